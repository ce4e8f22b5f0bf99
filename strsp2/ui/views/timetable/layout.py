"""What the page shows of a timetable, whether that is a result or the user's own plan."""

from dataclasses import replace
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from strsp2.base.times import format_duration
from strsp2.planning.comparing.comparison import DISPATCHER, Entry
from strsp2.planning.explaining.machines import schedules
from strsp2.planning.solving.dispatcher import dispatch_rule
from strsp2.present.charts.gantt import gantt
from strsp2.present.charts.train_graph import TrainGraph
from strsp2.present.tables import change_text, relevant_objectives, timetable_frame
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.services.sets import set_numbers
from strsp2.ui.views.timetable.conflicts import show_conflict_list
from strsp2.ui.views.timetable.day_changes import ADOPTION, show_day_changes
from strsp2.ui.views.timetable.downloads import show_downloads
from strsp2.ui.views.timetable.editing import OnScreen
from strsp2.ui.views.timetable.now import NOW, clear_button, now_controls
from strsp2.ui.views.timetable.orders import sheet_of, show_dangers, show_orders
from strsp2.ui.views.timetable.train_changes import show_train
from strsp2.ui.views.timetable.working import show_working_timetable
from strsp2.ui.widgets.graphs import (
    GraphView,
    as_last_seen,
    is_narrow,
    listen_to,
    show_panels,
    view_controls,
)
from strsp2.ui.widgets.messages import show_table

_CHART, _GRAPH_SHARE = "train-graph", 0.74
_MEASURES_SHOWN = 4
_KEY_FIGURES = (
    "total_completion",
    "late_trains",
    "max_tardiness",
    "makespan",
    "weighted_completion",
)


class Places(NamedTuple):
    """`source` is for the controls that say which timetable this is."""

    dangers: DeltaGenerator
    source: DeltaGenerator
    figures: DeltaGenerator
    notes: DeltaGenerator
    controls: DeltaGenerator
    graph: DeltaGenerator
    under_graph: DeltaGenerator
    reports: DeltaGenerator

    @classmethod
    def lay_out(cls) -> "Places":
        # On a phone everything is stacked, and the graph would be below the fold.
        order = ["summary", "notes", "controls", "graph", "under_graph", "reports"]
        if is_narrow():
            order = ["notes", "graph", "controls", "under_graph", "reports", "summary"]
        places = {name: st.container(gap="xsmall") for name in ("dangers", *order)}
        source, figures = places.pop("summary").columns([1, 3.6], gap="medium")
        return cls(
            source=source.container(gap="xsmall"), figures=figures.container(gap="xsmall"), **places
        )


def show_timetable(shown: OnScreen, places: Places, yardstick: Entry | None = None) -> None:
    """The page of the paper's problem keeps replanning and the working timetable one step away."""
    is_plain_list = shown.problem.is_one_machine
    first_conflict = min((conflict.start for conflict in shown.conflicts), default=None)
    with places.controls.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        view = view_controls([shown.timetable], "Find or click a train", first_conflict)
        view = as_last_seen(view, shown.timetable)
        st.space("stretch")
        if not is_plain_list:
            now_controls(shown)
        if shown.problem.now is not None:
            clear_button(shown.workspace)
        show_day_changes(shown)
        if shown.is_current:
            show_downloads(shown)
    with places.controls.container():
        NOW.show()
        ADOPTION.show()
    with places.graph:
        _graph_and_panel(shown, view)
    if shown.is_current:
        if not shown.conflicts:
            with places.figures:
                _key_figures(shown, yardstick)
        is_replan = shown.problem.now is not None and not shown.is_plan
        sheet = sheet_of(shown) if is_replan else None
        with places.dangers:
            show_dangers(shown, sheet)
        with places.under_graph.container():
            show_conflict_list(shown.conflicts, shown.problem, view.train)
            if sheet:
                show_orders(shown, sheet)
        if not is_plain_list:
            show_working_timetable(shown, view.axis.window)
        st.subheader("Trains", anchor=False)
        show_table(timetable_frame(shown.timetable))
        if is_plain_list:
            with st.expander("Working timetable"):
                show_working_timetable(shown, view.axis.window)
    listen_to(_CHART, view.axis)


def _graph_and_panel(shown: OnScreen, view: GraphView) -> None:
    title = "" if shown.is_current else "Out of date: the last timetable that kept every rule"
    graph = view.graph(shown.timetable, title, shown.conflicts)
    if not view.train:
        with st.container():
            shown.show_consequences()
        _show_charts(graph)
        return
    left, right = st.columns([_GRAPH_SHARE, 1 - _GRAPH_SHARE])
    with left:
        width = graph.width if is_narrow() else int(graph.width * _GRAPH_SHARE)
        _show_charts(replace(graph, width=width))
    with right.container(gap="xsmall"):
        shown.show_consequences()
        show_train(shown, view.train)


def _show_charts(graph: TrainGraph) -> None:
    panels, problem = [graph.panel()], graph.timetable.problem
    if problem.is_one_machine and not graph.conflicts:
        panels.append(gantt(schedules(graph.timetable), graph.axis, is_narrow(), with_jobs=False))
    show_panels(panels, graph.axis, _CHART)


def _key_figures(shown: OnScreen, yardstick: Entry | None) -> None:
    """The objective's own measure comes first. A yardstick that breaks a rule is not used."""
    problem, scores, own = shown.problem, shown.entry.scores, shown.workspace.draft.objective
    relevant = {goal.name for goal in relevant_objectives(problem)} - {own}
    names = [own, *(name for name in _KEY_FIGURES if name in relevant)][:_MEASURES_SHOWN]
    sets = max(set_numbers(problem).values(), default=0)
    is_the_same = yardstick is not None and yardstick.timetable.leaves == shown.timetable.leaves
    columns = st.columns(_MEASURES_SHOWN + bool(sets))
    for column, goal in zip(columns, map(OBJECTIVES.__getitem__, names), strict=False):
        figure = goal.measure, goal.format(scores[goal.name], problem)
        if is_the_same or not (yardstick and yardstick.valid):
            column.metric(*figure)
            continue
        change = scores[goal.name] - yardstick.scores[goal.name]
        column.metric(
            *figure,
            change_text(goal, change, problem),
            delta_color="inverse" if change else "off",
            delta_arrow="auto" if change else "off",
            delta_description=f"vs {yardstick.short}",
            help=_what_it_is(yardstick),
        )
    if sets:
        columns[len(names)].metric("Sets", f"{sets:,}", help="A train with no link counts as one.")
    if "total_completion" in names and (for_sets := sum(shown.timetable.waits_for_sets)):
        st.caption(f"Trains wait {format_duration(for_sets)} of the total for their own sets.")
    if yardstick and is_the_same:
        st.caption(f"{yardstick.label} gives these very times.", help=_what_it_is(yardstick))
    elif yardstick and not yardstick.valid:
        st.caption(f"No gain is shown against {yardstick.label.lower()}: it {yardstick.status}.")
    elif not (yardstick or shown.is_plan):
        st.caption("No gain is shown: without optimising, trains would bar each other's way.")


def _what_it_is(yardstick: Entry) -> str:
    rule = dispatch_rule(yardstick.timetable.problem) if yardstick.label == DISPATCHER else ""
    return f"Gains are measured against: {yardstick.label.lower()} ({yardstick.status}). {rule}"
