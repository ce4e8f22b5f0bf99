"""A line, the trains that want it, and the gaps they must keep.

Every time is whole seconds from 00:00 of the first day. Each class checks its fields and raises
`InputError` with every fault it finds.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import get_args

from strsp2.base import limits
from strsp2.base.errors import InputError
from strsp2.base.fields import Fields
from strsp2.base.times import TimeStyle
from strsp2.railway.line import Family, Line
from strsp2.railway.route import along
from strsp2.railway.train import Train


@dataclass(frozen=True)
class Closure:
    """No train is on the line from `start` until `end`. It may arrive at start or leave at end."""

    start: int
    end: int

    def __post_init__(self) -> None:
        fields = Fields(self, "Closure")
        fields.seconds("start")
        fields.seconds("end")
        if not fields.faults and self.end <= self.start:
            fields.fault("end", self.end, f"a closure must end after its start, {self.start}")
        fields.finish()


@dataclass(frozen=True)
class Problem:
    """Everything that decides a timetable. A closure may be given as a (start, end) pair.

    `time_style` and `first_day` only say how to show times. `notices` is what the reader assumed;
    it plays no part in comparing problems.
    """

    line: Line
    trains: Sequence[Train]
    closures: Sequence[Closure] = ()
    clearance: int = 0
    crossing_margin: int = 0
    time_style: TimeStyle = "clock"
    first_day: date | None = None
    notices: Sequence[str] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        fields = Fields(self, "Problem")
        fields.store("trains", tuple(self.trains))
        fields.store("notices", tuple(self.notices))
        closures = (c if isinstance(c, Closure) else Closure(*c) for c in self.closures or ())
        fields.store("closures", tuple(closures))
        if not isinstance(self.line, Line) or not all(isinstance(t, Train) for t in self.trains):
            raise InputError("A Problem takes a Line and then a list of Train objects.")
        fields.seconds("clearance")
        fields.seconds("crossing_margin")
        if self.time_style not in get_args(TimeStyle):
            fields.fault("time_style", self.time_style, "use clock, minutes or seconds")
        day = self.first_day
        if day is not None and not (type(day) is date and 1900 < day.year < 9000):
            fields.fault("first_day", day, "give a date after 1900, or none")
        fields.count("trains", len(self.trains), limits.MAX_TRAINS)
        fields.count("closures", len(self.closures), limits.MAX_CLOSURES)
        fields.faults.extend(self._train_faults())
        fields.finish()
        self._check_cost_range()

    @cached_property
    def families(self) -> tuple[Family, ...]:
        """The families that have trains, by type and then direction."""
        return tuple(sorted({train.family for train in self.trains}))

    @cached_property
    def weight_unit(self) -> Decimal:
        """The largest weight of which all the trains' weights are whole multiples."""
        scale = 10**limits.WEIGHT_DECIMALS
        weights = {train.weight for train in self.trains}
        return Decimal(math.gcd(*(int(weight * scale) for weight in weights)) or scale) / scale

    @cached_property
    def closed_spans(self) -> tuple[Closure, ...]:
        """The closures in order of time, with those that overlap or touch joined into one."""
        spans: list[Closure] = []
        for closure in sorted(self.closures, key=lambda c: c.start):
            if spans and closure.start <= spans[-1].end:
                spans[-1] = Closure(spans[-1].start, max(spans[-1].end, closure.end))
            else:
                spans.append(closure)
        return tuple(spans)

    def gap(self, first: Family, second: Family) -> int:
        """The least time from one departure to the next.

        These gaps obey the triangle inequality, so an order of the trains fixes the timetable.
        """
        if (first, second) not in self._gaps:
            self._gaps[first, second] = self._least_gap(first, second) + self.clearance
        return self._gaps[first, second]

    @cached_property
    def _gaps(self) -> dict[tuple[Family, Family], int]:
        return {}

    def _least_gap(self, first: Family, second: Family) -> int:
        if first.direction != second.direction:
            return self.line.running_time(first) + self.crossing_margin
        leaves = self.line.passing_times(first)[along(first.direction)][1:]
        enters = self.line.passing_times(second)[along(first.direction)][:-1]
        return int((leaves - enters).max())

    def _train_faults(self) -> Iterator[str]:
        for name, count in Counter(train.name for train in self.trains).items():
            if count > 1:
                yield f'{count} trains are named "{name}": give each its own name.'
        known = ", ".join(f'"{kind}"' for kind in self.line.types) or "none"
        for train in self.trains:
            if train.type and train.type not in self.line.types:
                yield (
                    f'Train "{train.name}": the line has no running times for type "{train.type}" '
                    f"(it has: {known}). Add run_time[{train.type}] to the line, or clear the type."
                )

    def _check_cost_range(self) -> None:
        slowest = max((self.line.running_time(f) for f in self.families), default=0)
        step = slowest + self.clearance + self.crossing_margin
        horizon = limits.MAX_TIME + len(self.trains) * step
        if (
            horizon * sum(train.weight for train in self.trains) / self.weight_unit
            > limits.MAX_COST
        ):
            raise InputError(
                "The running times and weights together are too large to add up exactly: "
                "check the unit of the running times, or use smaller weights."
            )
