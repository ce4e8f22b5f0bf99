"""The optimised timetable: key figures, train graph, table and downloads."""

import streamlit as st

from strsp2.io.files.delimited import write_csv
from strsp2.io.tables.results import timetable_sheet, timetable_workbook
from strsp2.planning.comparison import Entry
from strsp2.planning.explain import story
from strsp2.planning.result import Result
from strsp2.planning.yardsticks import first_come_first_served
from strsp2.present.frames import change_text, telling_objectives, timetable_frame
from strsp2.present.report import report
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.problem import Problem
from strsp2.ui.graphs import show_graphs, view_controls
from strsp2.ui.messages import literal, show_table
from strsp2.ui.progress import proof_badge, show_progress, solved
from strsp2.ui.widgets import bound, download
from strsp2.ui.workspace import Workspace

_KEY_FIGURES = (
    "total_completion",
    "late_trains",
    "max_tardiness",
    "makespan",
    "weighted_completion",
)


def objective_picker(workspace: Workspace) -> None:
    hint = "\n".join(f"- **{goal.label}.** {goal.description}" for goal in OBJECTIVES.values())
    labels = {name: goal.label for name, goal in OBJECTIVES.items()}
    bound(
        workspace,
        st.selectbox,
        "Objective",
        "objective",
        options=labels,
        format_func=labels.get,
        help=hint,
    )


def show_optimised(workspace: Workspace, problem: Problem) -> None:
    goal = OBJECTIVES[workspace.draft.objective]
    snapshot = solved(workspace, problem, [goal.name])
    choice, figures = st.columns([1, 3.6], gap="medium")
    with choice.container(gap="xsmall"):
        objective_picker(workspace)
        for result in snapshot.results:
            proof_badge(result, bool(snapshot.running))
    show_progress(workspace, snapshot)
    if not snapshot.results:
        return
    result = snapshot.results[0]
    with figures:
        _key_figures(result)
    with st.container():
        if goal.needs_due_times and all(train.due is None for train in problem.trains):
            st.info("No train has a due time, so none can be late. This timetable waits least.")
    with st.container(horizontal=True, vertical_alignment="center"):
        view = view_controls([result.timetable])
        st.space("stretch")
        _downloads(workspace.draft.title, result)
    with st.container():
        if view.train:
            st.info(literal(story(result.timetable, view.train)), icon=":material/train:")
    show_graphs([view.graph(result.timetable)], "train-graph")
    show_table(timetable_frame(result.timetable))


def _key_figures(result: Result) -> None:
    """The objective's own measure first, each against first come, first served."""
    problem = result.timetable.problem
    ours, plain = Entry.of(result).scores, first_come_first_served(problem)
    telling = [goal.name for goal in telling_objectives(problem)]
    names = list(dict.fromkeys([result.objective, *(n for n in _KEY_FIGURES if n in telling)]))[:4]
    for column, goal in zip(st.columns(4), map(OBJECTIVES.__getitem__, names), strict=False):
        change = ours[goal.name] - goal.score(plain)
        column.metric(
            goal.measure,
            goal.format(ours[goal.name], problem),
            change_text(goal, change, problem),
            delta_color="inverse" if change else "off",
            delta_arrow="auto" if change else "off",
            delta_description="vs first come",
            help="The change is against first come, first served: trains go as they become ready.",
        )


def _downloads(title: str, result: Result) -> None:
    timetable, name = result.timetable, f"{title or 'timetable'} {result.objective}"
    with st.popover("Download", icon=":material/download:", key="downloads"):
        for label, make, suffix in (
            ("Timetable as CSV", lambda: write_csv(timetable_sheet(timetable)), "csv"),
            ("Timetable as XLSX", lambda: timetable_workbook(timetable), "xlsx"),
            ("Report as HTML, for printing", lambda: report(title, result), "html"),
        ):
            download(label, make, f"{name}.{suffix}", width="stretch")
        st.caption("For the graph alone, use its camera button. **Scenario** chooses SVG or PNG.")
