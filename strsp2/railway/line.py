"""The line: segments from station 1 to station 2, and their running times."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from numbers import Real
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strsp2.base import limits
from strsp2.base.fields import Fields, tidy_text
from strsp2.railway.route import DIRECTIONS, Route, along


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
        fields = Fields(self, f'Segment "{self.name}"' if self.name else "Segment")
        fields.text("name")
        fields.seconds("run_time", least=1)
        if self.run_time_back is None:
            fields.store("run_time_back", self.run_time)
        else:
            fields.seconds("run_time_back", least=1)
        if self.length_km is not None:
            if isinstance(self.length_km, Real | Decimal) and 0 < float(self.length_km) < math.inf:
                fields.store("length_km", float(self.length_km))
            else:
                fields.fault("length_km", self.length_km, "give a length above 0, or none")
        pairs = {}
        for kind, times in self.type_times.items():
            pair = tuple(times) if isinstance(times, tuple | list) else (times, times)
            if not (isinstance(kind, str) and tidy_text(kind)) or len(pair) != 2:
                fields.fault("type_times", {kind: times}, "give a type's name and one time or two")
            else:
                label = f"run_time[{kind}]"
                pairs[tidy_text(kind)] = tuple(fields.whole(label, t, least=1) for t in pair)
        fields.store("type_times", pairs)
        fields.finish()

    def time(self, family: Family) -> int:
        """Seconds in this segment. A type with no time of its own here takes the default."""
        times = self.type_times.get(family.type, (self.run_time, self.run_time_back))
        assert isinstance(times, tuple)
        return times[DIRECTIONS.index(family.direction)] or self.run_time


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
        fields = Fields(self, "Line")
        segments = tuple(s if isinstance(s, Segment) else Segment(s) for s in self.segments)
        fields.store("segments", segments)
        if not segments:
            fields.faults.append("The line has no segments: give at least one running time.")
        fields.count("segments", len(segments), limits.MAX_SEGMENTS)
        fields.count("train types", len(self.types), limits.MAX_TYPES)
        defaults = ["Station 1", *(f"Signal {q}" for q in range(1, len(segments))), "Station 2"]
        given = tuple(self.points) or defaults
        if len(given) != len(defaults) or not all(isinstance(name, str) for name in given):
            fields.fault("points", given, f"give {len(defaults)} names, one more than the segments")
        fields.finish()
        names = zip(map(tidy_text, given), defaults, strict=True)
        fields.store("points", tuple(name or default for name, default in names))

    @cached_property
    def types(self) -> tuple[str, ...]:
        """The named train types, in alphabetical order. The default type is ""."""
        return tuple(sorted({kind for segment in self.segments for kind in segment.type_times}))

    def route(self, direction: int) -> Route:
        return Route(*[0, len(self.segments)][along(direction)])

    def origin(self, direction: int) -> str:
        return self.points[self.route(direction).origin]

    def destination(self, direction: int) -> str:
        return self.points[self.route(direction).destination]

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
        for family in (Family(kind, way) for kind in ("", *self.types) for way in DIRECTIONS):
            way = along(family.direction)
            table[family] = np.cumsum([0, *(s.time(family) for s in self.segments[way])])[way]
            table[family].flags.writeable = False
        return table

    @cached_property
    def _running_times(self) -> dict[Family, int]:
        return {family: int(times.max()) for family, times in self._passing_times.items()}
