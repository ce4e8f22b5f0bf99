"""The optimised timetable: key figures, the train graph with its changes, and the table."""

from dataclasses import replace

import streamlit as st

from strsp2.planning.comparison import Entry, yardstick
from strsp2.planning.dispatcher import dispatch_rule
from strsp2.planning.result import Result
from strsp2.present.tables import change_text, relevant_objectives, timetable_frame
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.solving.progress import proof_badge, show_progress, solved
from strsp2.ui.views.timetable.day_changes import show_day_changes
from strsp2.ui.views.timetable.downloads import show_downloads
from strsp2.ui.views.timetable.editing import OnScreen
from strsp2.ui.views.timetable.longest_waits import show_clash, show_long_wait
from strsp2.ui.views.timetable.plan import current_plan
from strsp2.ui.views.timetable.train_changes import show_train
from strsp2.ui.widgets.graphs import (
    GraphView,
    as_last_seen,
    is_narrow,
    listen_to,
    show_graphs,
    view_controls,
)
from strsp2.ui.widgets.inputs import draft_input
from strsp2.ui.widgets.messages import show_table

_CHART, _GRAPH_SHARE = "train-graph", 0.74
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
    draft_input(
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
    result = next(iter(snapshot.results), None)
    timetable = _last_good(problem, result)
    shown = timetable and OnScreen(workspace, problem, timetable)
    # On a phone everything is stacked, and the graph would be below the fold.
    order = ["summary", "notes", "controls", "graph"]
    if is_narrow():
        order = ["notes", "graph", "controls", "summary"]
    places = {name: st.container(gap="xsmall") for name in order}
    choice, figures = places["summary"].columns([1, 3.6], gap="medium")
    with choice.container(gap="xsmall"):
        objective_picker(workspace)
        if result:
            proof_badge(result, bool(snapshot.running))
        elif shown:
            st.badge("The graph is out of date", icon=":material/history:", color="orange")
    with places["notes"]:
        show_progress(workspace, snapshot)
        show_clash(workspace, problem, snapshot.failure, shown.apply if shown else None)
        if shown and result and not snapshot.running:
            show_long_wait(shown)
        if goal.needs_due_times and all(train.due is None for train in problem.trains):
            st.info("No train has a due time, so none can be late. This timetable waits least.")
    if not shown:
        return
    with places["controls"].container(horizontal=True, vertical_alignment="center"):
        view = as_last_seen(
            view_controls([shown.timetable], "Find or click a train"), shown.timetable
        )
        st.space("stretch")
        show_day_changes(shown)
        if result:
            show_downloads(workspace.draft.title, result)
    with places["graph"]:
        _graph_and_panel(shown, view)
    if result:
        with figures:
            _key_figures(result, current_plan(workspace, problem))
        show_table(timetable_frame(result.timetable))
    listen_to(_CHART, view.axis)


def _last_good(problem: Problem, result: Result | None) -> Timetable | None:
    """Without a result, the last timetable that was shown for these stations."""
    if result:
        st.session_state["last-good"] = result.timetable
    last = st.session_state.get("last-good")
    return last if last and last.problem.line.points == problem.line.points else None


def _graph_and_panel(shown: OnScreen, view: GraphView) -> None:
    title = "" if shown.is_current else "Out of date: the last timetable that kept every rule"
    graph = view.graph(shown.timetable, title)
    if not view.train:
        with st.container():
            shown.show_consequences()
        show_graphs([graph], _CHART)
        return
    left, right = st.columns([_GRAPH_SHARE, 1 - _GRAPH_SHARE])
    with left:
        width = graph.width if is_narrow() else int(graph.width * _GRAPH_SHARE)
        show_graphs([replace(graph, width=width)], _CHART)
    with right.container(gap="xsmall"):
        shown.show_consequences()
        show_train(shown, view.train)


def _key_figures(result: Result, plan: Timetable | None) -> None:
    """The objective's own measure first, each against the user's plan or the dispatcher."""
    problem = result.timetable.problem
    ours, theirs = Entry.of(result).scores, yardstick(problem, plan)
    hint = f"The change is against: {theirs.label.lower()} ({theirs.status})."
    if plan is None:
        hint += f" {dispatch_rule(problem)}"
    relevant = {goal.name for goal in relevant_objectives(problem)} - {result.objective}
    names = [result.objective, *(name for name in _KEY_FIGURES if name in relevant)]
    for column, goal in zip(st.columns(4), map(OBJECTIVES.__getitem__, names), strict=False):
        change = ours[goal.name] - theirs.scores[goal.name]
        column.metric(
            goal.measure,
            goal.format(ours[goal.name], problem),
            change_text(goal, change, problem),
            delta_color="inverse" if change and theirs.valid else "off",
            delta_arrow="auto" if change else "off",
            delta_description=f"vs {theirs.short}",
            help=hint,
        )
