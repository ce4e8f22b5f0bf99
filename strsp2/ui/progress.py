"""Showing a solve while it runs, stopping it, and giving it more time."""

from collections.abc import Sequence
from typing import NamedTuple

import streamlit as st

from strsp2.planning.result import Result
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.problem import Problem
from strsp2.solvers import warmup
from strsp2.ui.background import SolveJob, give_a_moment
from strsp2.ui.workspace import Workspace

_LONGER, _LONGEST = 6, 3600


class Snapshot(NamedTuple):
    """What the solves had at one moment. The page draws this, and is redrawn when it changes."""

    solves: Sequence[SolveJob]
    results: list[Result]
    running: int

    @classmethod
    def of(cls, solves: Sequence[SolveJob]) -> "Snapshot":
        running = sum(not solve.done for solve in solves)
        return cls(solves, [solve.result for solve in solves if solve.result], running)


def solved(workspace: Workspace, problem: Problem, objectives: Sequence[str]) -> Snapshot:
    solves = workspace.jobs.request(problem, objectives, workspace.draft.time_limit)
    give_a_moment(solves)
    return Snapshot.of(solves)


def show_progress(workspace: Workspace, shown: Snapshot) -> None:
    """A bar and a stop button while any solve runs; afterwards, an offer if any is unproven."""
    unproven = [s for s in shown.solves if not (s.result and s.result.optimal)]
    with st.container():
        if shown.running:
            _watch(shown)
        elif unproven:
            seconds = min(_LONGEST, _LONGER * max(1, *(solve.time_limit for solve in unproven)))
            with st.container(horizontal=True, vertical_alignment="center"):
                st.button(
                    f"Search longer ({seconds:g} s)",
                    icon=":material/more_time:",
                    on_click=workspace.jobs.search_longer,
                    args=(unproven, seconds),
                )
                st.caption(_what_is_open(shown.results))


def proof_badge(result: Result, running: bool) -> None:
    if result.optimal:
        hint = f"No timetable does better on this objective. Method: {result.method}."
        st.badge("Proven optimal", icon=":material/verified:", color="green", help=hint)
    else:
        label = "Best so far" if running else "Best found"
        st.badge(f"{label}: {result.status}", icon=":material/hourglass_top:", color="orange")


def _what_is_open(results: Sequence[Result]) -> str:
    open_results = [result for result in results if not result.optimal]
    if len(open_results) != 1:
        return f"{len(open_results)} results are the best found, but are not proven optimal."
    goal, problem = OBJECTIVES[open_results[0].objective], open_results[0].timetable.problem
    bound = goal.format(goal.shown(open_results[0].lower_bound, problem), problem)
    return f"“{goal.label}” is not proven optimal. What is proven: no timetable beats {bound}."


@st.fragment(run_every=0.4)
def _watch(shown: Snapshot) -> None:
    now, solves = Snapshot.of(shown.solves), shown.solves
    if now.running != shown.running or list(map(id, now.results)) != list(map(id, shown.results)):
        st.rerun()
    text = "Searching for better timetables and for a proof…"
    if len(solves) > 1:
        text = f"Solved {len(solves) - now.running} of {len(solves)} objectives…"
    if any(solve.waits_for_compiler for solve in solves):
        text = (
            "Loading the solver…"
            if warmup.is_cached()
            else "Compiling the solver, which happens once after an install and takes under a "
            "minute. Until then you see a valid timetable from a simple rule."
        )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.progress(sum(solve.progress for solve in solves) / len(solves), text)
        st.button(
            "Stop",
            icon=":material/stop:",
            on_click=_stop,
            args=(solves,),
            help="Keep the best so far",
        )


def _stop(solves: Sequence[SolveJob]) -> None:
    for solve in solves:
        solve.stopped.set()
