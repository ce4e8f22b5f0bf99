"""The figures on which timetables are compared, and axes that show them as people write them."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from strsp2.base.fields import Number
from strsp2.base.times import format_duration
from strsp2.planning.comparing.comparison import Entry
from strsp2.railway.objectives import Objective, Penalty
from strsp2.railway.problem import Problem

_TICKS = 6
_TIME_STEPS = (1, 5, 15, 30, 60, 120, 300, 600, 900, 1800)


class Measure(NamedTuple):
    title: str
    of: Callable[[Entry], Number]
    format: Callable[[Number], str]
    is_count: bool = False

    @classmethod
    def scored_by(cls, goal: Objective, problem: Problem) -> "Measure":
        return cls(
            goal.measure,
            lambda entry: entry.scores[goal.name],
            partial(goal.format, problem=problem),
            goal.penalty is Penalty.LATE,
        )

    def axis(self, values: Sequence[Number]) -> dict[str, Any]:
        """Round ticks, and some room around the values."""
        low, high = float(min(values)), float(max(values))
        span = high - low or (4 if self.is_count else 240)
        step, low, high = self._step(span / _TICKS), low - span / 10, high + span / 10
        ticks = list(range(max(0, math.ceil(low / step)) * step, math.floor(high) + 1, step))
        return {
            "title": {"text": self.title},
            "range": [low, high],
            "tickvals": ticks,
            "ticktext": list(map(self.format, ticks)),
            "showgrid": True,
            "zeroline": False,
            "fixedrange": True,
        }

    def _step(self, least: float) -> int:
        unit, small = (1, ()) if self.is_count else (3600, _TIME_STEPS)
        large = (unit * digit * 10**power for power in range(19) for digit in (1, 2, 5))
        return next(step for step in (*small, *large) if step >= least)


LONGEST_WAIT = Measure("Longest wait", lambda entry: entry.longest_wait, format_duration)
