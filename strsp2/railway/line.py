"""The line: segments from station 1 to station 2, their running times, loops and stops."""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from difflib import get_close_matches
from functools import cached_property
from itertools import pairwise
from numbers import Real
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strsp2.base import limits
from strsp2.base.errors import Fault, InputError
from strsp2.base.fields import Fields, tidy_text
from strsp2.railway.route import DIRECTIONS, Route, along

# What `Line.tracks` has for a loop or an end without a limit: no list can fill it.
UNLIMITED = limits.MAX_TRAINS + 1


class Family(NamedTuple):
    """Trains of one type and direction: they share their running times."""

    type: str
    direction: int


@dataclass(frozen=True)
class Segment:
    """The track between two points.

    `run_time` is from station 1 and `run_time_back` from station 2 (the same, if left out).
    `type_times` maps a train type to its own time, or to its (from station 1, from station 2).

    The rest describes its far point, seen from station 1. `station_tracks` is how many trains fit
    there: two or more, or "unlimited", make it a loop. `stop` is the least stop there, both ways,
    and `type_stops` has those of the types that differ. Without a `signal` there, this segment and
    the next are one block. A train that need not stop at a loop needs the track beyond it for its
    `approach` before it passes. Without `sidings`, a set that turns round there keeps its track.
    """

    run_time: int
    run_time_back: int | None = None
    name: str = ""
    length_km: float | None = None
    type_times: Mapping[str, int | tuple[int, int]] = field(default_factory=dict, hash=False)
    station_tracks: int | Literal["unlimited"] = 1
    double_track: bool = False
    stop: int | None = None
    type_stops: Mapping[str, int] = field(default_factory=dict, hash=False)
    signal: bool = True
    approach: int | None = None
    type_approaches: Mapping[str, int] = field(default_factory=dict, hash=False)
    sidings: bool = True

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
        self._check_station(fields)
        fields.finish()

    def _check_station(self, fields: Fields) -> None:
        _check_tracks(fields, "station_tracks")
        for name in ("double_track", "signal", "sidings"):
            fields.flag(name)
        for name, by_type in (("stop", "type_stops"), ("approach", "type_approaches")):
            fields.optional_seconds(name)
            times = {}
            for kind, time in getattr(self, by_type).items():
                if isinstance(kind, str) and tidy_text(kind):
                    times[tidy_text(kind)] = fields.whole(f"{name}[{kind}]", time, least=0)
                else:
                    fields.fault(by_type, {kind: time}, f"give a type's name and its {name}")
            fields.store(by_type, times)

    def time(self, family: Family) -> int:
        """Seconds in this segment. A type with no time of its own here takes the default."""
        times = self.type_times.get(family.type, (self.run_time, self.run_time_back))
        assert isinstance(times, tuple)
        return times[DIRECTIONS.index(family.direction)] or self.run_time


def _check_tracks(fields: Fields, name: str) -> None:
    tracks = getattr(fields.owner, name)
    if tracks in range(1, limits.MAX_TRACKS + 1) and not isinstance(tracks, bool):
        fields.store(name, int(tracks))
    elif tracks != "unlimited":
        remedy = f'give a whole number from 1 to {limits.MAX_TRACKS}, or "unlimited"'
        fields.fault(name, tracks, remedy)


@dataclass(frozen=True)
class Line:
    """Segments from station 1 to station 2; a plain number stands for `Segment(number)`.

    `points` names station 1, each signal and station 2. A blank or missing name gets a default.
    `from_tracks` and `to_tracks` limit the tracks at station 1 and 2, which then have no sidings.

    >>> Line([360, 120]).points
    ('Station 1', 'Signal 1', 'Station 2')
    """

    segments: Sequence[Segment]
    points: Sequence[str] = ()
    from_tracks: int | None = None
    to_tracks: int | None = None

    def __post_init__(self) -> None:
        fields = Fields(self, "Line")
        segments = tuple(s if isinstance(s, Segment) else Segment(s) for s in self.segments)
        fields.store("segments", segments)
        if not segments:
            fields.faults.append("The line has no segments: give at least one running time.")
        fields.count("segments", len(segments), limits.MAX_SEGMENTS)
        fields.count("train types", len(self.types), limits.MAX_TYPES)
        for name in ("from_tracks", "to_tracks"):
            if getattr(self, name) in (None, "unlimited"):
                fields.store(name, None)
            else:
                _check_tracks(fields, name)
        defaults = ["Station 1", *(f"Signal {q}" for q in range(1, len(segments))), "Station 2"]
        given = tuple(self.points) or defaults
        if len(given) != len(defaults) or not all(isinstance(name, str) for name in given):
            fields.fault("points", given, f"give {len(defaults)} names, one more than the segments")
        fields.finish()
        names = zip(map(tidy_text, given), defaults, strict=True)
        fields.store("points", tuple(name or default for name, default in names))
        fields.faults.extend(self._point_faults())
        fields.finish()

    def _point_faults(self) -> Iterator[Fault]:
        for point, (before, after) in enumerate(pairwise(self.segments), 1):
            if before.double_track != after.double_track and not self.is_loop(point):
                yield Fault(
                    f'Double track begins or ends at "{self.points[point]}", which has no loop. '
                    "Give it two tracks or more, or carry the double track on to the next loop.",
                    field="double_track",
                    position=point,
                )
            if self.is_loop(point) and not before.signal:
                yield Fault(
                    f'"{self.points[point]}" is a loop, and a loop always has a signal. '
                    "Give it one, or take the loop away.",
                    field="signal",
                    position=point - 1,
                )

    @cached_property
    def types(self) -> tuple[str, ...]:
        """The named train types, in alphabetical order. The default type is ""."""
        by_type = ((*s.type_times, *s.type_stops, *s.type_approaches) for s in self.segments)
        return tuple(sorted({kind for kinds in by_type for kind in kinds}))

    @cached_property
    def tracks(self) -> tuple[int, ...]:
        """How many trains fit at each point."""
        inside = (segment.station_tracks for segment in self.segments[:-1])
        tracks = (self.from_tracks, *inside, self.to_tracks)
        return tuple(count if isinstance(count, int) else UNLIMITED for count in tracks)

    def is_end(self, point: int) -> bool:
        return point in (0, len(self.segments))

    def is_loop(self, point: int) -> bool:
        """Whether trains can start, end and wait there. The two ends count."""
        return self.tracks[point] > 1 or self.is_end(point)

    def has_signal(self, point: int) -> bool:
        """Whether a block ends there."""
        return self.is_end(point) or self.segments[point - 1].signal

    def has_sidings(self, point: int) -> bool:
        """Whether a set that turns round at this loop or end frees its track meanwhile."""
        if self.is_end(point):
            return self.tracks[point] == UNLIMITED
        return self.segments[point - 1].sidings

    @property
    def is_token_worked(self) -> bool:
        """Whether every section is one block, and so holds one train at a time."""
        return all(self.is_loop(p) or not self.has_signal(p) for p in range(len(self.segments)))

    @cached_property
    def loops(self) -> tuple[int, ...]:
        """The loops inside the line."""
        return tuple(filter(self.is_loop, range(1, len(self.segments))))

    @cached_property
    def sections(self) -> tuple[Route, ...]:
        """From each loop or end to the next, listed from station 1."""
        return tuple(Route(*ends) for ends in pairwise((0, *self.loops, len(self.segments))))

    @cached_property
    def section_of(self) -> tuple[int, ...]:
        """The section in which each segment lies."""
        return tuple(at for at, section in enumerate(self.sections) for _ in section.segments)

    def is_double(self, section: int) -> bool:
        return self.segments[self.sections[section].origin].double_track

    def section_name(self, section: int) -> str:
        return " – ".join(self.points[point] for point in self.sections[section])

    def stop(self, point: int, kind: str = "") -> int | None:
        """The least stop of this type at a point inside the line, if the line gives one."""
        if self.is_end(point):
            return None
        return self.segments[point - 1].type_stops.get(kind, self.segments[point - 1].stop)

    def approach(self, point: int, kind: str = "") -> int:
        """The approach time of this type. It is 0 but at a loop inside the line."""
        if self.is_end(point) or not self.is_loop(point):
            return 0
        segment = self.segments[point - 1]
        return segment.type_approaches.get(kind, segment.approach or 0)

    def point_named(self, name: str, field: str | None = None, position: int | None = None) -> int:
        """Unless just one point is called so, raises `InputError` with a fault in that `field`."""
        found = self._points_by_name.get(name, [])
        if len(found) == 1:
            return found[0]
        reason = f'{len(found)} points of the line are named "{name}". Give each its own name.'
        if not found:
            folded = {point.casefold(): point for point in self.points}
            (nearest,) = get_close_matches(name.casefold()[:100], folded, n=1, cutoff=0)
            reason = (
                f'the line has no station "{name}"; the nearest name is "{folded[nearest]}". '
                "Correct the name, or add the station to the line."
            )
        raise InputError(Fault(reason, field=field, position=position))

    @cached_property
    def known_legs(self) -> dict[Hashable, Any]:
        """Where `journey_of` keeps what it has worked out on this line."""
        return {}

    @cached_property
    def _points_by_name(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for point, name in enumerate(self.points):
            found.setdefault(name, []).append(point)
        return found

    def route(self, direction: int) -> Route:
        return Route(*[0, len(self.segments)][along(direction)])

    def origin(self, direction: int) -> str:
        return self.points[self.route(direction).origin]

    def destination(self, direction: int) -> str:
        return self.points[self.route(direction).destination]

    def segment_name(self, index: int) -> str:
        return self.segments[index].name or f"{self.points[index]} – {self.points[index + 1]}"

    def block_name(self, segment: int) -> str:
        """The name of the block that this segment is, or is part of."""
        first = next(filter(self.has_signal, range(segment, -1, -1)))
        last = next(filter(self.has_signal, range(segment + 1, len(self.points))))
        if last - first == 1:
            return self.segment_name(segment)
        return f"{self.points[first]} – {self.points[last]}"

    def passing_times(self, family: Family) -> NDArray[np.int64]:
        """Seconds until a train that never stops passes each point, listed from station 1."""
        return self._passing_times[family]

    def running_time(self, family: Family) -> int:
        """Seconds from end to end without a stop: the paper's P."""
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
