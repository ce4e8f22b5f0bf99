"""Longest waits: when one is called for, and what an objective costs as it is tightened."""

import math
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from strsp2.base.errors import NoTimetable
from strsp2.base.fields import Number
from strsp2.planning.comparing.comparison import yardstick
from strsp2.planning.solving.result import Result
from strsp2.planning.solving.variants import Outcome
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.timetable import Run, Timetable

_LONG_WAIT, _TIMES_THE_USUAL = 45 * 60, 4
_LIMIT_STEP, _USUAL_LIMIT = 15 * 60, 3600
_STEPS = 6
_ROUND_SECONDS = (3600, 1800, 900, 300, 60, 30, 10, 5, 1)


class Outlier(NamedTuple):
    """A train that waits far longer than the others, and a longest wait to try."""

    run: Run
    limit: int


class Step(NamedTuple):
    """Under this longest wait, the best figure found; None if no timetable was."""

    limit: int
    figure: Number | None
    proven: bool


def outlier(timetable: Timetable) -> Outlier | None:
    """None if the wait is within a limit that the user has set: they have thought about it."""
    runs = sorted(timetable.runs, key=lambda run: -run.wait)
    if len(runs) < 2 or timetable.problem.longest_wait(runs[0].train) is not None:
        return None
    usual = median(run.wait for run in runs[1:])
    if runs[0].wait < max(_LONG_WAIT, _TIMES_THE_USUAL * usual):
        return None
    limit = int(max(2 * usual, min(runs[0].wait / 2, _USUAL_LIMIT)))
    return Outlier(runs[0], -(-limit // _LIMIT_STEP) * _LIMIT_STEP)


def wait_needed(timetable: Timetable) -> int:
    """The least limit for all trains that this keeps. A train's own limit overrules that one."""
    pairs = zip(timetable.problem.trains, timetable.waits, strict=True)
    return max((wait for train, wait in pairs if train.max_wait is None), default=0)


def limits_to_try(today: Result, without_waiting: Outcome) -> list[int]:
    """Round limits below what today's timetable needs, and the least that is known to do.

    `without_waiting` is the outcome under a limit of 0, which tells that least limit. If it had
    too little time to find a good one, the dispatcher's timetable may need less.
    """
    most = wait_needed(today.timetable)
    known = without_waiting.least_wait if isinstance(without_waiting, NoTimetable) else 0
    by_rule = yardstick(today.timetable.problem)
    least = min(most, most if known is None else known)
    if by_rule:
        least = min(least, wait_needed(by_rule.timetable))
    if not most:
        return []
    low = 0.85 * least if least else most / 8
    spread = (low * (most / low) ** (step / _STEPS) for step in range(_STEPS))
    return sorted({least, *map(_rounded, spread)} - {most})


def curve(today: Result, tried: Sequence[tuple[int, Outcome]]) -> list[Step]:
    """From the tightest limit to today's timetable. A timetable also counts for every looser limit
    than it needs, and a bound for every tighter one than it was proven under."""
    most = wait_needed(today.timetable)
    tighter = sorted((pair for pair in tried if pair[0] < most), key=lambda pair: pair[0])
    outcomes = [*tighter, (most, today)]
    results = [outcome for _, outcome in outcomes if isinstance(outcome, Result)]
    found = [(wait_needed(result.timetable), _shown(result, result.value)) for result in results]
    steps = []
    for at, (limit, _) in enumerate(outcomes):
        best = min((each for needs, each in found if needs <= limit), default=None)
        bound = max(_bound(outcome) for _, outcome in outcomes[at:])
        steps.append(Step(limit, best, bound >= (math.inf if best is None else best)))
    return steps


def _bound(outcome: Outcome) -> Number | float:
    if isinstance(outcome, Result):
        return _shown(outcome, outcome.lower_bound)
    return math.inf if outcome.proven else -math.inf


def _shown(result: Result, value: Number) -> Number:
    return OBJECTIVES[result.objective].shown(value, result.timetable.problem)


def _rounded(seconds: float) -> int:
    """Down to a round time, by less than a sixth."""
    unit = next((unit for unit in _ROUND_SECONDS if unit <= seconds / 6), 1)
    return int(seconds // unit * unit)
