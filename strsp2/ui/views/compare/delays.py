"""How one timetable, or two, stand up to days on which trains start late."""

from functools import partial
from typing import Any

import streamlit as st

from strsp2.planning.comparing.comparison import FIRST_COME, HAS_CONFLICTS, references
from strsp2.planning.delays.study import Crossing, DelayStudy, study_delays
from strsp2.present import delays as words
from strsp2.present.charts.marks import Mark
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.solving.progress import show_progress, solved
from strsp2.ui.views.compare.delayed_days import days_menu, run_days
from strsp2.ui.views.compare.what_if import remark_on_baseline
from strsp2.ui.views.timetable.longest_waits import show_clash
from strsp2.ui.views.timetable.plan import current_plan
from strsp2.ui.widgets.graphs import show_graphs, view_controls
from strsp2.ui.widgets.messages import literal, show_table

_BASELINE = "The baseline"
_AIMS = {goal.label: name for name, goal in OBJECTIVES.items()}


def show_delays(workspace: Workspace, problem: Problem) -> None:
    ready = _ready_made(workspace, problem)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        labels = _chosen(OBJECTIVES[workspace.draft.objective].label, [*_AIMS, *ready])
        days = days_menu(
            workspace, problem, *(ready[each].problem for each in labels if each in ready)
        )
    if _BASELINE in labels:
        remark_on_baseline(workspace, problem)
    aims = [label for label in labels if label in _AIMS]
    if aims:
        snapshot = solved(workspace, problem, [_AIMS[label] for label in aims])
        if snapshot.running:
            show_progress(workspace, snapshot)
            return
        if snapshot.failure:
            show_clash(workspace, problem, snapshot.failure)
            return
        ready |= {aim: each.timetable for aim, each in zip(aims, snapshot.results, strict=False)}
    timetables = {label: ready[label] for label in labels}
    study = run_days(workspace, days, tuple(timetables.items()), partial(study_delays, timetables))
    if study is None:
        return
    st.info(literal(words.finding(study)), icon=":material/lightbulb:")
    if study.days:
        show_table(words.figures_frame(study))
        st.caption(f"{words.definitions(days)} {words.method(days, study.days, study.unproven)}")
        _weak_places(study)


def _ready_made(workspace: Workspace, problem: Problem) -> dict[str, Timetable]:
    """The timetables that need no solving."""
    entries = references(problem, current_plan(workspace, problem))
    usable = (e for e in entries if e.label != FIRST_COME and e.status != HAS_CONFLICTS)
    timetables = {entry.label: entry.timetable for entry in usable}
    if baseline := workspace.draft.baseline:
        timetables[_BASELINE] = baseline.timetable
    return timetables


def _chosen(usual: str, labels: list[str]) -> list[str]:
    kept: dict[str, Any] = {"width": 240, "persist_state": "session"}
    first = st.selectbox("Timetable", labels, labels.index(usual), key=f"delayed-{usual}", **kept)
    others = [label for label in labels if label != first]
    second = st.selectbox(
        "Compare with", others, None, placeholder="No other", key="delayed-too", **kept
    )
    return [first, second] if second else [first]


def _weak_places(study: DelayStudy) -> None:
    weak = {label: each for label, each in study.timetables.items() if each.trains}
    if not weak:
        return
    st.subheader("Where delay is passed on", anchor=False)
    with st.container(horizontal=True, vertical_alignment="center"):
        view = view_controls([each.timetable for each in weak.values()])
    graphs = []
    for label, each in weak.items():
        crossings = enumerate(words.worst_crossings(each), 1)
        marks = [_mark(each.timetable, crossing, number) for number, crossing in crossings]
        bold = set(words.worst_trains(each))
        graphs.append(view.graph(each.timetable, label, share=0.8, marks=marks, stressed=bold))
    show_graphs(graphs, "delays")
    for label, each in weak.items():
        st.caption(f"“{label}”, order kept: these trains are bold, and these crossings numbered.")
        trains, crossings_column = st.columns([1, 2])
        with trains:
            show_table(words.trains_frame(each))
        with crossings_column:
            if each.crossings:
                show_table(words.crossings_frame(each))


def _mark(timetable: Timetable, crossing: Crossing, number: int) -> Mark:
    """When the later of the two trains is to reach the station."""
    station, *names = crossing
    time, point = max(
        (visit.departure if visit.arrival is None else visit.arrival, visit.point)
        for run in timetable.runs
        if run.train.name in names
        for visit in run.visits
        if timetable.problem.line.points[visit.point] == station
    )
    return Mark(point, time or 0, str(number), f"{' and '.join(names)} at {station}")
