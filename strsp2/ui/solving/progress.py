"""Showing a solve while it runs, stopping it, and giving it more time."""

import time
from collections.abc import Callable, Hashable, Sequence
from operator import is_not
from typing import Any, Generic, NamedTuple, TypeVar

import streamlit as st

from strsp2.base.errors import NoTimetable
from strsp2.planning.solving.result import DEFAULT_TIME_LIMIT, Result
from strsp2.planning.solving.variants import Variant
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.solving.background import JobPool, Start, give_a_moment
from strsp2.ui.solving.jobs import FunctionJob, Job, SolveJob, busy_tabs
from strsp2.ui.solving.keeping import Kept
from strsp2.ui.solving.turns import Redraws

J = TypeVar("J", bound=Job)

_LONGER, _LONGEST = 6, 3600
_LOOK_SECONDS, _TABS_AT_FULL_PACE = 0.4, 3

_redraws = Redraws()


class Snapshot(NamedTuple, Generic[J]):
    """What the solves had at one moment. The page draws this, and is redrawn when it changes.

    `outcomes` has an item for each job: its best result, why it ended without one, or None. The
    timetable that the draft keeps may stand in for a job's own, which is in `latest`.
    """

    solves: Sequence[J]
    outcomes: list[Any]
    running: int
    latest: Sequence[Any] = ()

    @classmethod
    def of(cls, solves: Sequence[J]) -> "Snapshot[J]":
        running = sum(not solve.done for solve in solves)
        outcomes = [solve.outcome for solve in solves]
        return cls(solves, outcomes, running, outcomes)

    @property
    def has_outcome(self) -> bool:
        return any(outcome is not None for outcome in self.outcomes)

    @property
    def results(self) -> list[Result]:
        return [outcome for outcome in self.outcomes if isinstance(outcome, Result)]

    @property
    def failure(self) -> NoTimetable | None:
        """Why a solve has no timetable, if one has none. A proof comes first."""
        failures = [outcome for outcome in self.outcomes if isinstance(outcome, NoTimetable)]
        return max(failures, key=lambda failure: failure.proven, default=None)


def asked_for(
    workspace: Workspace,
    problem: Problem,
    variants: Sequence[Variant | str],
    seconds: float | None = None,
) -> list[SolveJob]:
    """A text stands for that objective of `problem`. Each gets the draft's limit, or `seconds`."""
    asked = [Variant(problem, each) if isinstance(each, str) else each for each in variants]
    draft, kept = workspace.draft, Kept.of(workspace, problem)
    plan = Timetable.planned(problem, draft.plan) if draft.plan else None
    start = Start(plan, draft.hold_at_origin, kept.found, kept.result)
    return workspace.jobs.ask(
        problem, asked, draft.time_limit if seconds is None else seconds, start
    )


def solved(
    workspace: Workspace,
    problem: Problem,
    variants: Sequence[Variant | str],
    seconds: float | None = None,
) -> Snapshot[SolveJob]:
    """As `asked_for`. For the draft's objective, the timetable that it keeps has a say."""
    solves, kept = asked_for(workspace, problem, variants, seconds), Kept.of(workspace, problem)
    give_a_moment(solves)
    snapshot, own = Snapshot.of(solves), Variant(problem, workspace.draft.objective)
    outcomes = [
        kept.chosen(outcome if isinstance(outcome, Result) else None) or outcome
        if solve.variant == own
        else outcome
        for solve, outcome in zip(solves, snapshot.latest, strict=True)
    ]
    return snapshot._replace(outcomes=outcomes)


def worked(
    workspace: Workspace,
    key: Hashable,
    function: Callable[[FunctionJob], Any],
    text: str,
    seconds: float = DEFAULT_TIME_LIMIT,
) -> Snapshot[FunctionJob]:
    """Run `function` in the background, once for each `key`. `text` says what it is doing."""
    job = workspace.jobs.run(key, function, text, seconds)
    give_a_moment([job])
    return Snapshot.of([job])


def show_progress(workspace: Workspace, shown: Snapshot, noun: str = "objectives") -> None:
    """A bar and a stop button while any solve runs; afterwards, an offer if any is unproven."""
    unproven = [s for s in shown.solves if isinstance(s, SolveJob) and not s.is_settled]
    with st.container():
        if shown.running:
            pause = _LOOK_SECONDS * max(1, busy_tabs() / _TABS_AT_FULL_PACE)
            st.fragment(_watch, run_every=pause)(workspace.jobs, shown, noun, [], pause)
        elif unproven:
            seconds = longer_than(max(solve.time_limit for solve in unproven))
            with st.container(horizontal=True, vertical_alignment="center"):
                st.button(
                    f"Search longer ({seconds:g} s)",
                    icon=":material/more_time:",
                    on_click=workspace.jobs.search_longer,
                    args=(unproven, seconds),
                )
                st.caption(_what_is_open(unproven))


def longer_than(seconds: float) -> float:
    """The time that “Search longer” offers after a search of so long."""
    return min(_LONGEST, _LONGER * max(1, seconds))


def proof_badge(result: Result, running: bool) -> None:
    if result.optimal:
        hint = "No timetable does better on this objective."
        st.badge("Proven optimal", icon=":material/verified:", color="green", help=hint)
    else:
        label = "Best so far" if running else "Best found"
        st.badge(f"{label}: {result.status}", icon=":material/hourglass_top:", color="orange")


def _what_is_open(unproven: Sequence[SolveJob]) -> str:
    result = unproven[0].result
    if len(unproven) > 1:
        return f"{len(unproven)} results are the best found, but are not proven optimal."
    if result is None:
        return "It is not proven that no timetable exists."
    goal, problem = OBJECTIVES[result.objective], result.timetable.problem
    bound = goal.format(goal.shown(result.lower_bound, problem), problem)
    return f"“{goal.label}” is not proven optimal. What is proven: no timetable beats {bound}."


def _what_is_going_on(solves: Sequence[Job], noun: str) -> str:
    if any(isinstance(solve, SolveJob) and solve.waits_for_compiler for solve in solves):
        return (
            "Searching slowly while the solver is compiled, which happens once after an install "
            "and takes about a minute…"
        )
    if not any(solve.is_running for solve in solves) and not all(solve.done for solve in solves):
        return "Waiting for its turn: other searches are running…"
    if isinstance(solves[0], FunctionJob):
        return solves[0].text
    if len(solves) > 1:
        return f"Solved {sum(solve.done for solve in solves)} of {len(solves)} {noun}…"
    return "Searching for better timetables and for a proof…"


def _is_time_to_draw(
    tab: object, now: Snapshot, shown: Snapshot, looks: Sequence[float], pause: float
) -> bool:
    """The first result and the last are urgent. How long the page takes to draw is what the second
    look waited for."""
    seconds = looks[1] - looks[0] - pause if looks[1:] else 0
    if not now.running or (now.has_outcome and not shown.has_outcome):
        return _redraws.claim(tab, seconds, is_urgent=True)
    is_new = now.running != shown.running or any(map(is_not, now.latest, shown.latest))
    has_rested = len(looks) > 1 and looks[-1] - looks[1] >= 2 * seconds
    return is_new and has_rested and _redraws.claim(tab, seconds, is_urgent=False)


def _watch(tab: JobPool, shown: Snapshot, noun: str, looks: list[float], pause: float) -> None:
    looks.append(time.monotonic())
    now, solves = Snapshot.of(shown.solves), shown.solves
    if _is_time_to_draw(tab, now, shown, looks, pause):
        st.rerun()
    text = _what_is_going_on(solves, noun)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.progress(sum(solve.progress for solve in solves) / len(solves), text)
        st.button(
            "Stop",
            icon=":material/stop:",
            on_click=_stop,
            args=(solves,),
            help="Keep the best so far",
        )


def _stop(solves: Sequence[Job]) -> None:
    for solve in solves:
        solve.stop()
