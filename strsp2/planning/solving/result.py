"""What `solve` returns."""

import math
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

from strsp2.base.errors import InputError
from strsp2.base.fields import Number
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.timetable import Timetable

DEFAULT_TIME_LIMIT = 10.0


def check_time_limit(time_limit: float) -> None:
    if not isinstance(time_limit, Real) or not float(time_limit) >= 0:
        raise InputError(f"The time limit is {time_limit!r}: give a number of seconds, 0 or more.")


@dataclass(frozen=True)
class Result:
    """A checked timetable, its value, and a bound below which no timetable lies.

    `value` and `lower_bound` are exact: ints, or Decimals where the weights have decimals.
    """

    objective: str
    value: Number
    lower_bound: Number
    method: str
    seconds: float
    timetable: Timetable

    @property
    def optimal(self) -> bool:
        """True only with a proof: the bound has reached the value."""
        return self.lower_bound == self.value

    @cached_property
    def gap(self) -> float:
        """The share of the value, above that at which no train waits, that might yet be saved."""
        if self.optimal:
            return 0.0
        floor = OBJECTIVES[self.objective].floor(self.timetable.problem)
        return float(self.value - self.lower_bound) / float(self.value - floor)

    @property
    def status(self) -> str:
        """Whether it is proven, or how far from the optimum the value may be."""
        return (
            "proven optimal"
            if self.optimal
            else f"not proven, gap {math.ceil(self.gap * 1000) / 10}%"
        )

    def to_dict(self) -> dict[str, Any]:
        """The result for JSON, with the trains in order of departure."""
        points = self.timetable.problem.line.points
        return {
            "objective": self.objective,
            "value": _plain(self.value),
            "lower_bound": _plain(self.lower_bound),
            "optimal": self.optimal,
            "method": self.method,
            "seconds": round(self.seconds, 6),
            "trains": [
                {
                    "train": run.train.name,
                    "direction": run.train.direction,
                    "departure": run.departure,
                    "arrival": run.arrival,
                    "wait": run.wait,
                    "reason": self.timetable.reason(run),
                    "calls": [
                        {"station": points[point], "arrival": arrival, "departure": departure}
                        for point, arrival, departure in run.visits
                    ],
                }
                for run in self.timetable.runs
            ],
        }


def _plain(number: Number) -> int | float:
    return number if isinstance(number, int) else float(number)
