"""What if: a kept result beside the one for the problem as it is now."""

from dataclasses import replace

import streamlit as st

from strsp2.io.scenario.file import Baseline
from strsp2.planning.comparing.comparison import Entry
from strsp2.present.differences import before_and_after_frame, effect
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.problem import Problem
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.page import link
from strsp2.ui.solving.progress import proof_badge, show_progress, solved
from strsp2.ui.views.compare.objectives import show_moves
from strsp2.ui.views.timetable.longest_waits import show_clash
from strsp2.ui.widgets.graphs import show_graphs, view_controls
from strsp2.ui.widgets.messages import literal, show_table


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
            args=(Baseline(result.timetable, goal.name),),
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
    before, after = Entry("Before", baseline.timetable, ""), Entry("After", result.timetable, "")
    st.info(
        literal(effect(goal, baseline.timetable, result.timetable)), icon=":material/lightbulb:"
    )
    show_table(before_and_after_frame(baseline.timetable, result.timetable))
    with st.container(horizontal=True, vertical_alignment="center"):
        view = view_controls([before.timetable, after.timetable])
    show_graphs([view.graph(e.timetable, e.label, share=0.72) for e in (before, after)], "what-if")
    show_moves(before, after)
