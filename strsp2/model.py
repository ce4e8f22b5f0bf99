"""The railway: a line of segments, the trains that want it, and the gaps they must keep.

Every time is whole seconds from 00:00 of the first day. Each class checks its fields and raises
`InputError` with every fault it finds.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cached_property
from numbers import Real
from typing import NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from strsp2 import limits
from strsp2.errors import InputError
from strsp2.fields import WEIGHT_REMEDY, Fields, Number, exact_weight, tidy_text
from strsp2.times import TimeStyle


class Family(NamedTuple):
    """Trains of one type and direction: they share their running times."""

    type: str
    direction: int


@dataclass(frozen=True)
class Segment:
    """The track between two signals.

    `run_time` is from station 1 and `run_time_back` from station 2 (the same, if left out).
    `type_times` maps a train type to its own time, or to its (from station 1, from station 2).
    """

    run_time: int
    run_time_back: int | None = None
    name: str = ""
    length_km: float | None = None
    type_times: Mapping[str, int | tuple[int, int]] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        check = Fields(self, f'Segment "{self.name}"' if self.name else "Segment")
        check.text("name")
        check.seconds("run_time", least=1)
        if self.run_time_back is None:
            check.store("run_time_back", self.run_time)
        else:
            check.seconds("run_time_back", least=1)
        if self.length_km is not None:
            if isinstance(self.length_km, Real | Decimal) and 0 < float(self.length_km) < math.inf:
                check.store("length_km", float(self.length_km))
            else:
                check.fault("length_km", self.length_km, "give a length above 0, or none")
        pairs = {}
        for kind, times in self.type_times.items():
            pair = tuple(times) if isinstance(times, tuple | list) else (times, times)
            if not (isinstance(kind, str) and tidy_text(kind)) or len(pair) != 2:
                check.fault("type_times", {kind: times}, "give a type's name and one time or two")
            else:
                label = f"run_time[{kind}]"
                pairs[tidy_text(kind)] = tuple(check.whole(label, t, least=1) for t in pair)
        check.store("type_times", pairs)
        check.finish()

    def time(self, family: Family) -> int:
        """Seconds in this segment. A type with no time of its own here takes the default."""
        times = self.type_times.get(family.type, (self.run_time, self.run_time_back))
        assert isinstance(times, tuple)
        return times[family.direction - 1] or self.run_time


@dataclass(frozen=True)
class Line:
    """Segments from station 1 to station 2; a plain number stands for `Segment(number)`.

    `points` names station 1, each signal and station 2. A blank or missing name gets a default.

    >>> Line([360, 120]).points
    ('Station 1', 'Signal 1', 'Station 2')
    """

    segments: Sequence[Segment]
    points: Sequence[str] = ()

    def __post_init__(self) -> None:
        check = Fields(self, "Line")
        segments = tuple(s if isinstance(s, Segment) else Segment(s) for s in self.segments)
        check.store("segments", segments)
        if not segments:
            check.faults.append("The line has no segments: give at least one running time.")
        check.count("segments", len(segments), limits.MAX_SEGMENTS)
        check.count("train types", len(self.types), limits.MAX_TYPES)
        defaults = ["Station 1", *(f"Signal {q}" for q in range(1, len(segments))), "Station 2"]
        given = tuple(self.points) or defaults
        if len(given) != len(defaults) or not all(isinstance(name, str) for name in given):
            check.fault("points", given, f"give {len(defaults)} names, one more than the segments")
        check.finish()
        names = zip(map(tidy_text, given), defaults, strict=True)
        check.store("points", tuple(name or default for name, default in names))

    @cached_property
    def types(self) -> tuple[str, ...]:
        """The named train types, in alphabetical order. The default type is ""."""
        return tuple(sorted({kind for segment in self.segments for kind in segment.type_times}))

    def origin(self, direction: int) -> str:
        return self.points[0 if direction == 1 else -1]

    def destination(self, direction: int) -> str:
        return self.origin(3 - direction)

    def segment_name(self, index: int) -> str:
        return self.segments[index].name or f"{self.points[index]} – {self.points[index + 1]}"

    def passing_times(self, family: Family) -> NDArray[np.int64]:
        """Seconds from its departure until a train passes each point, listed from station 1."""
        return self._passing_times[family]

    def running_time(self, family: Family) -> int:
        """Seconds from end to end: the paper's P."""
        return self._running_times[family]

    @cached_property
    def _passing_times(self) -> dict[Family, NDArray[np.int64]]:
        table = {}
        for family in (Family(kind, way) for kind in ("", *self.types) for way in (1, 2)):
            times = np.cumsum([0, *(s.time(family) for s in self.segments)], dtype=np.int64)
            table[family] = times if family.direction == 1 else times[-1] - times
            table[family].flags.writeable = False
        return table

    @cached_property
    def _running_times(self) -> dict[Family, int]:
        return {family: int(times.max()) for family, times in self._passing_times.items()}


@dataclass(frozen=True)
class Train:
    """A train that wants the line. Direction 1 leaves station 1, and 2 leaves station 2.

    `weight` may be any kind of number. It is stored exactly, as an int or else a Decimal.
    """

    name: str
    direction: int
    ready: int = 0
    due: int | None = None
    weight: Number = 1
    type: str = ""

    def __post_init__(self) -> None:
        check = Fields(self, f'Train "{self.name}"')
        check.text("type")
        check.text("name")
        if self.name == "":
            check.fault("name", self.name, "give the train a name")
        if isinstance(self.direction, Real) and self.direction in (1, 2):
            check.store("direction", 1 if self.direction == 1 else 2)
        else:
            check.fault("direction", self.direction, "use 1 (leaves station 1) or 2")
        check.seconds("ready")
        if self.due is not None:
            check.seconds("due")
        weight = exact_weight(self.weight)
        if weight is None:
            check.fault("weight", self.weight, WEIGHT_REMEDY)
        check.store("weight", weight)
        check.finish()

    @cached_property
    def family(self) -> Family:
        return Family(self.type, self.direction)


@dataclass(frozen=True)
class Closure:
    """No train is on the line from `start` until `end`. It may arrive at start or leave at end."""

    start: int
    end: int

    def __post_init__(self) -> None:
        check = Fields(self, "Closure")
        check.seconds("start")
        check.seconds("end")
        if not check.faults and self.end <= self.start:
            check.fault("end", self.end, f"a closure must end after its start, {self.start}")
        check.finish()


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
        check = Fields(self, "Problem")
        check.store("trains", tuple(self.trains))
        check.store("notices", tuple(self.notices))
        closures = (c if isinstance(c, Closure) else Closure(*c) for c in self.closures or ())
        check.store("closures", tuple(closures))
        if not isinstance(self.line, Line) or not all(isinstance(t, Train) for t in self.trains):
            raise InputError("A Problem takes a Line and then a list of Train objects.")
        check.seconds("clearance")
        check.seconds("crossing_margin")
        if self.time_style not in get_args(TimeStyle):
            check.fault("time_style", self.time_style, "use clock, minutes or seconds")
        day = self.first_day
        if day is not None and not (type(day) is date and 1900 < day.year < 9000):
            check.fault("first_day", day, "give a date after 1900, or none")
        check.count("trains", len(self.trains), limits.MAX_TRAINS)
        check.count("closures", len(self.closures), limits.MAX_CLOSURES)
        check.faults.extend(self._train_faults())
        check.finish()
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
        along = slice(None, None, 1 if first.direction == 1 else -1)
        leaves = self.line.passing_times(first)[along][1:]
        enters = self.line.passing_times(second)[along][:-1]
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
