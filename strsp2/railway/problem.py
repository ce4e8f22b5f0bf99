"""A line, the trains that want it, and the gaps they must keep.

Every time is whole seconds from 00:00 of the first day. Each class checks its fields and raises
`InputError` with every fault it finds.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from operator import sub
from typing import get_args

from strsp2.base import limits
from strsp2.base.errors import InputError
from strsp2.base.fields import Fields
from strsp2.base.times import TimeStyle, format_time
from strsp2.railway.journey import Journey, Leg, journey_of, journeys_of
from strsp2.railway.line import Family, Line
from strsp2.railway.route import OUT, along
from strsp2.railway.train import Train
from strsp2.railway.turnarounds import turnaround_faults


@dataclass(frozen=True)
class Closure:
    """No train is on the line from `start` until `end`. It may arrive at start or leave at end.

    Only the segments between the two named points are shut; by default these are the two ends.
    """

    start: int
    end: int
    from_point: str = ""
    to_point: str = ""

    def __post_init__(self) -> None:
        fields = Fields(self, "Closure")
        fields.seconds("start")
        fields.seconds("end")
        fields.text("from_point")
        fields.text("to_point")
        if not fields.faults and self.end <= self.start:
            fields.fault("end", self.end, f"a closure must end after its start, {self.start}")
        fields.finish()

    def segments(self, line: Line) -> range:
        """The segments that it shuts. Raises `InputError` if its points do not fit the line."""
        ends = zip((self.from_point, self.to_point), line.route(OUT), strict=True)
        low, high = sorted(line.point_named(name) if name else end for name, end in ends)
        if low == high:
            raise InputError(f'it begins and ends at "{line.points[low]}". Give two points.')
        return range(low, high)


@dataclass(frozen=True)
class Problem:
    """Everything that decides a timetable. A closure may be given as a (start, end) pair.

    `time_style` and `first_day` only say how to show times. `notices` is what the reader assumed;
    it plays no part in comparing problems. `max_wait` limits the waiting of each train that has no
    limit of its own.
    """

    line: Line
    trains: Sequence[Train]
    closures: Sequence[Closure] = ()
    clearance: int = 0
    crossing_margin: int = 0
    time_style: TimeStyle = "clock"
    first_day: date | None = None
    notices: Sequence[str] = field(default=(), compare=False)
    max_wait: int | None = None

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
        fields.optional_seconds("max_wait")
        if self.time_style not in get_args(TimeStyle):
            fields.fault("time_style", self.time_style, "use clock, minutes or seconds")
        day = self.first_day
        if day is not None and not (type(day) is date and 1900 < day.year < 9000):
            fields.fault("first_day", day, "give a date after 1900, or none")
        fields.count("trains", len(self.trains), limits.MAX_TRAINS)
        fields.count("closures", len(self.closures), limits.MAX_CLOSURES)
        fields.count("calls", sum(len(train.calls) for train in self.trains), limits.MAX_CALLS)
        fields.faults.extend(self._train_faults())
        fields.finish()
        fields.faults.extend(self._closure_faults())
        try:
            legs = sum(len(journey.legs) for journey in self.journeys)
        except InputError as error:
            raise InputError([*fields.faults, *error.faults]) from None
        fields.count("runs of a train through a section", legs, limits.MAX_LEGS)
        fields.faults.extend(turnaround_faults(self.trains, self.journeys, self.line))
        fields.finish()
        self._check_cost_range()

    @cached_property
    def journeys(self) -> tuple[Journey, ...]:
        """How each train would run alone."""
        return journeys_of(self.trains, self.line)

    @cached_property
    def index(self) -> dict[str, int]:
        """Each train's place in `trains`, by name."""
        return {train.name: at for at, train in enumerate(self.trains)}

    @cached_property
    def is_one_machine(self) -> bool:
        """Whether it uses nothing but what the paper's reduction to one machine covers."""
        line, kinds = self.line, {train.type for train in self.trains} | {""}
        return not (
            line.loops
            or line.is_double(0)
            or any(line.stop(point, kind) for point in range(len(line.segments)) for kind in kinds)
            or any(len(closure.segments(line)) < len(line.segments) for closure in self.closures)
            or any(t.calls or t.after or self.longest_wait(t) is not None for t in self.trains)
        )

    def longest_wait(self, train: Train) -> int | None:
        return self.max_wait if train.max_wait is None else train.max_wait

    @property
    def track_margin(self) -> int:
        """How long a train keeps its track in a loop after it has left."""
        return max(self.clearance, 1)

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
        """The closures in order of time. Those of one place that overlap or touch are joined."""
        spans: list[Closure] = []
        latest: dict[range, int] = {}
        for closure in sorted(self.closures, key=lambda c: c.start):
            at = latest.get(closure.segments(self.line))
            if at is not None and closure.start <= spans[at].end:
                spans[at] = replace(spans[at], end=max(spans[at].end, closure.end))
            else:
                latest[closure.segments(self.line)] = len(spans)
                spans.append(closure)
        return tuple(spans)

    def gap(self, first: Family, second: Family) -> int:
        """The least time from one departure to the next, in the section that needs the longest.

        These gaps obey the triangle inequality, so on one section an order fixes the timetable.
        """
        return max(map(self.headway, self.legs(first), self.legs(second)))

    def legs(self, family: Family) -> tuple[Leg, ...]:
        """The legs of a train that runs the whole line at the line's times, by section."""
        if family not in self._legs:
            train = Train("any", family.direction, type=family.type)
            self._legs[family] = journey_of(train, self.line).legs[along(family.direction)]
        return self._legs[family]

    def headway(self, first: Leg, second: Leg) -> int:
        """The least time between two departures into one section; 0 if they never meet."""
        if (first, second) not in self._headways:
            self._headways[first, second] = self._headway(first, second)
        return self._headways[first, second]

    @cached_property
    def _legs(self) -> dict[Family, tuple[Leg, ...]]:
        return {}

    @cached_property
    def _headways(self) -> dict[tuple[Leg, Leg], int]:
        return {}

    def _headway(self, first: Leg, second: Leg) -> int:
        if first.route == second.route:
            return max(1, max(map(sub, first.clears, second.enters)) + self.clearance)
        if self.line.is_double(first.section):
            return 0
        return max(1, first.duration + self.clearance + self.crossing_margin)

    def _closure_faults(self) -> Iterator[str]:
        for closure in self.closures:
            try:
                closure.segments(self.line)
            except InputError as error:
                yield f"The closure from {format_time(closure.start, self.time_style)}: {error}"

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
        slowest = max((j.arrival - j.ready for j in self.journeys), default=0)
        turnaround = max((train.turnaround for train in self.trains), default=0)
        margins = len(self.line.sections) * (self.clearance + self.crossing_margin)
        step = slowest + turnaround + margins
        horizon = limits.MAX_TIME + len(self.trains) * step
        cost = horizon * sum(train.weight for train in self.trains) / self.weight_unit
        if cost > limits.MAX_COST or (horizon > limits.MAX_LINE_TIME and not self.is_one_machine):
            raise InputError(
                "The running times and weights together are too large to add up exactly: "
                "check the unit of the running times, or use smaller weights."
            )
