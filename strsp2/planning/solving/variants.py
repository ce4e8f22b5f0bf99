"""Solving many variants of a problem as one job: other objectives, other tracks, other limits."""

from collections.abc import Sequence
from typing import NamedTuple

from strsp2.base.errors import NoTimetable
from strsp2.planning.solving.result import Result
from strsp2.planning.solving.solve import solve
from strsp2.railway.problem import Problem

Outcome = Result | NoTimetable

_LEAST_SECONDS = 0.9


class Variant(NamedTuple):
    problem: Problem
    objective: str


def seconds_each(time_limit: float, variants: int) -> float:
    """The variants share the time limit, but none gets too little to be worth comparing."""
    return max(time_limit / variants, min(time_limit, _LEAST_SECONDS))


def solve_variants(variants: Sequence[Variant], time_limit: float) -> list[Outcome]:
    """In about `time_limit` seconds in all. A variant that has no timetable stops no other."""
    seconds, outcomes = seconds_each(time_limit, len(variants)), list[Outcome]()
    for problem, objective in variants:
        try:
            outcomes.append(solve(problem, objective, seconds, compile_first=False))
        except NoTimetable as failure:
            outcomes.append(failure)
    return outcomes


def is_proven(outcome: Outcome) -> bool:
    """Whether more time would change nothing: there is a proof, of an optimum or of none."""
    return outcome.optimal if isinstance(outcome, Result) else outcome.proven
