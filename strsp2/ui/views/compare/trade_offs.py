"""What one aim costs in another: the timetables on two measures, and the price of short waits."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import streamlit as st

from strsp2.planning.comparing.comparison import FIRST_COME, Entry, references
from strsp2.planning.comparing.tightening import curve, limits_to_try
from strsp2.planning.solving.result import Result
from strsp2.planning.solving.variants import Outcome, Variant
from strsp2.present.charts.measures import LONGEST_WAIT, Measure
from strsp2.present.charts.trade_off import trade_off
from strsp2.present.charts.wait_curve import price, wait_curve
from strsp2.present.tables import relevant_objectives
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.problem import Problem
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.solving.progress import Snapshot, show_progress, solved
from strsp2.ui.solving.turns import QUICK_SECONDS
from strsp2.ui.views.compare.objectives import IN_ORDER, entries_of
from strsp2.ui.views.timetable.longest_waits import show_clash
from strsp2.ui.views.timetable.optimised import objective_picker
from strsp2.ui.views.timetable.plan import current_plan
from strsp2.ui.widgets.graphs import show_chart


def show_trade_offs(workspace: Workspace, problem: Problem) -> None:
    objective = workspace.draft.objective
    names = [objective, *(name for name in IN_ORDER if name != objective)]
    subject, limits = st.session_state.get("limits-tried", (None, None))
    limits = limits if subject == (problem, objective) else None
    # Until the limits are chosen, 0 is tried: its failure tells the least one that will do.
    limited = [Variant(_limited(problem, limit), objective) for limit in limits or [0]]
    snapshot = solved(workspace, problem, [*names, *limited])
    jobs = snapshot.solves
    today, tried = snapshot.outcomes[0], snapshot.outcomes[len(names) :]
    has_had_a_look = jobs[0].done or jobs[0].seconds >= QUICK_SECONDS
    if limits is None and isinstance(today, Result) and tried[0] and has_had_a_look:
        st.session_state["limits-tried"] = (problem, objective), limits_to_try(today, tried[0])
        st.rerun()
    whole = Snapshot(jobs[: len(names)], snapshot.outcomes[: len(names)], 0)
    show_progress(workspace, snapshot, "timetables")
    if not whole.results:
        show_clash(workspace, problem, whole.failure)
        return
    left, right = st.columns(2, gap="large")
    with left:
        others = references(problem, current_plan(workspace, problem))
        _two_measures(problem, entries_of(whole) + [e for e in others if e.label != FIRST_COME])
    with right:
        st.subheader("The price of shorter waits", anchor=False)
        objective_picker(workspace)
        if limits is not None and isinstance(today, Result):
            known = [(limit, each) for limit, each in zip(limits, tried, strict=False) if each]
            _curve(today, known, bool(snapshot.running))


@lru_cache(maxsize=16)
def _limited(problem: Problem, limit: int) -> Problem:
    return replace(problem, max_wait=limit)


def _two_measures(problem: Problem, entries: Sequence[Entry]) -> None:
    st.subheader("One aim against another", anchor=False)
    scored = (Measure.scored_by(goal, problem) for goal in relevant_objectives(problem))
    measures = {measure.title: measure for measure in (*scored, LONGEST_WAIT)}
    late = OBJECTIVES["late_trains"].measure
    defaults = {
        "Across": OBJECTIVES["total_completion"].measure,
        "Up": late if late in measures else LONGEST_WAIT.title,
    }
    chosen = [
        column.selectbox(
            label,
            list(measures),
            list(measures).index(default),
            key=f"measure-{label}-{'-'.join(measures)}",
            persist_state="session",
        )
        for column, (label, default) in zip(st.columns(2), defaults.items(), strict=True)
    ]
    st.caption("Lower and further left is better. No timetable here beats a filled point.")
    show_chart(trade_off(entries, *(measures[title] for title in chosen)), "trade-off", False)


def _curve(today: Result, tried: Sequence[tuple[int, Outcome]], running: bool) -> None:
    steps = curve(today, tried)
    measure = Measure.scored_by(OBJECTIVES[today.objective], today.timetable.problem)
    if steps[1:]:
        st.caption("Each point is the best timetable in which no train waits longer than that.")
        show_chart(wait_curve(steps, measure), "longest-wait", False)
    if not running:
        st.info(price(steps, measure), icon=":material/lightbulb:")
