"""What if: a kept result beside the one for the problem as it is now."""

from dataclasses import replace
from functools import partial

import streamlit as st

from strsp2.io.scenario.file import Baseline
from strsp2.planning.comparing.comparison import Entry
from strsp2.planning.delays.study import run_study
from strsp2.planning.solving.result import Result
from strsp2.present.case import assumptions, case_frame, case_page
from strsp2.present.differences import before_and_after_frame, effect, is_another_railway
from strsp2.railway.objectives import OBJECTIVES, Objective
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.page import link
from strsp2.ui.solving.progress import proof_badge, show_progress, solved
from strsp2.ui.views.compare.delayed_days import days_menu, run_days
from strsp2.ui.views.compare.objectives import show_moves
from strsp2.ui.views.timetable.longest_waits import show_clash
from strsp2.ui.views.timetable.printing import print_button
from strsp2.ui.widgets.graphs import show_graphs, view_controls
from strsp2.ui.widgets.inputs import download
from strsp2.ui.widgets.messages import literal, show_table
from strsp2.ui.widgets.titles import line_title


def remark_on_baseline(workspace: Workspace, problem: Problem) -> str:
    """Warn if the baseline cannot be compared with this problem. Return the remark, or else ""."""
    baseline, kind, remark = workspace.draft.baseline, workspace.kind_of_day, ""
    assert baseline
    if is_another_railway(line := baseline.timetable.problem.line, problem.line):
        remark = (
            f"The baseline is of another railway, {line_title(line)}, so the figures say little."
        )
    elif baseline.kind_of_day and baseline.kind_of_day.casefold() != kind.casefold():
        remark = f"The baseline is of {baseline.kind_of_day}, and this is {kind or 'every day'}."
    if remark:
        st.warning(f"{literal(remark)} You can keep a new baseline under **What if**.")
    return remark


def show_what_if(workspace: Workspace, problem: Problem) -> None:
    baseline = workspace.draft.baseline
    goal = OBJECTIVES[baseline.objective if baseline else workspace.draft.objective]
    snapshot = solved(workspace, problem, [goal.name])
    show_progress(workspace, snapshot)
    if not snapshot.results:
        show_clash(workspace, problem, snapshot.failure)
        if baseline and snapshot.failure:
            st.caption("The baseline is kept. It is compared as soon as there is a timetable.")
        return
    result = snapshot.results[0]

    def keep(new: Baseline | None) -> None:
        workspace.replace(replace(workspace.draft, baseline=new), "changing the baseline")

    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Keep the current result as the baseline",
            type="secondary" if baseline else "primary",
            on_click=keep,
            args=(Baseline(result.timetable, goal.name, workspace.kind_of_day),),
        )
        if baseline:
            st.button("Remove the baseline", on_click=keep, args=(None,))
            link(workspace, "Line", "Change the line")
            link(workspace, "Trains", "Change the trains")
        st.space("stretch")
        proof_badge(result, bool(snapshot.running))
    if baseline is None:
        st.info(
            f"Keep today's “{goal.label}” timetable as a baseline. Then change anything: split the "
            "bottleneck with a new signal, add a closure, add trains. Before and after appear here."
        )
        return
    if baseline.timetable == result.timetable:
        st.info("The baseline is kept. Now change the line or the trains, and come back here.")
        return
    remark = remark_on_baseline(workspace, problem)
    before, after = Entry("Before", baseline.timetable, ""), Entry("After", result.timetable, "")
    st.info(
        literal(effect(goal, baseline.timetable, result.timetable)), icon=":material/lightbulb:"
    )
    if not snapshot.running:
        _show_case(workspace, goal, baseline.timetable, result, remark)
    with st.expander("Every measure"):
        show_table(before_and_after_frame(baseline.timetable, result.timetable))
    with st.container(horizontal=True, vertical_alignment="center"):
        view = view_controls([before.timetable, after.timetable])
    show_graphs([view.graph(e.timetable, e.label, share=0.72) for e in (before, after)], "what-if")
    show_moves(before, after)


def _show_case(
    workspace: Workspace, goal: Objective, before: Timetable, result: Result, remark: str
) -> None:
    after = result.timetable
    row = st.container(horizontal=True, vertical_alignment="center")
    with row:
        days = days_menu(workspace, before.problem, after.problem)
    both = {"Before": before, "After": after}
    study = run_days(workspace, days, (before, after), partial(run_study, both, best_case=False))
    frame, notes = case_frame(before, after, study), f"{remark} {assumptions(goal, study)}".strip()
    notes += "" if result.optimal else " The timetable afterwards is not proven optimal."
    show_table(frame)
    st.caption(literal(notes))
    title, styles = workspace.draft.title, workspace.draft.styles
    page = partial(case_page, title, workspace.kind_of_day, before, after, frame, notes, styles)
    with row:
        print_button("Print the case", page)
        download("Save it", page, "before-and-after.html")
