"""The line: segments from station 1 to station 2, their running times, loops and stops."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strsp2.base import limits
from strsp2.base.errors import Fault, InputError
from strsp2.base.fields import Fields, tidy_text
from strsp2.railway.route import DIRECTIONS, Route, along
from strsp2.railway.station import Station, Tracks, check_station, check_tracks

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

    A train that stops loses `braking` in the segment before and `starting` in the one after.
    `type_startings` and `type_brakings` have those of the types that differ.

    It also takes each field of a `Station`, for its far point as seen from station 1.
    """

    run_time: int
    run_time_back: int | None = None
    name: str = ""
    length_km: float | None = None
    type_times: Mapping[str, int | tuple[int, int]] = field(default_factory=dict, hash=False)
    station_tracks: Tracks = 1
    double_track: bool = False
    stop: int | None = None
    type_stops: Mapping[str, int] = field(default_factory=dict, hash=False)
    signal: bool = True
    approach: int | None = None
    type_approaches: Mapping[str, int] = field(default_factory=dict, hash=False)
    sidings: bool = True
    starting: int | None = None
    type_startings: Mapping[str, int] = field(default_factory=dict, hash=False)
    braking: int | None = None
    type_brakings: Mapping[str, int] = field(default_factory=dict, hash=False)
    entry_gap: int = 0
    loop_length_m: float | None = None
    lat: float | None = None
    lon: float | None = None

    def __post_init__(self) -> None:
        fields = Fields(self, f'Segment "{self.name}"' if self.name else "Segment")
        fields.text("name")
        fields.seconds("run_time", least=1)
        if self.run_time_back is None:
            fields.store("run_time_back", self.run_time)
        else:
            fields.seconds("run_time_back", least=1)
        fields.length("length_km")
        pairs, remedy = {}, "give a type's name and one time or two"
        for kind, times in fields.by_name("type_times", remedy).items():
            pair = tuple(times) if isinstance(times, tuple | list) else (times, times)
            if len(pair) == 2:
                pairs[kind] = tuple(fields.whole(f"run_time[{kind}]", t, least=1) for t in pair)
            else:
                fields.fault("type_times", {kind: times}, remedy)
        fields.store("type_times", pairs)
        fields.flag("double_track")
        fields.seconds_by_type("starting", "type_startings")
        fields.seconds_by_type("braking", "type_brakings")
        check_station(fields)
        fields.finish()

    @property
    def station(self) -> Station:
        """Its far point."""
        return Station(**{name: getattr(self, name) for name in Station.__dataclass_fields__})

    def with_station(self, station: Station) -> "Segment":
        return replace(self, **vars(station))

    def time(self, family: Family) -> int:
        """Seconds in this segment. A type with no time of its own here takes the default."""
        times = self.type_times.get(family.type, (self.run_time, self.run_time_back))
        assert isinstance(times, tuple)
        return times[DIRECTIONS.index(family.direction)] or self.run_time


# The fields of a segment that hold a value for each train type.
BY_TYPE = tuple(name for name in Segment.__dataclass_fields__ if name.startswith("type_"))


@dataclass(frozen=True)
class Line:
    """Segments from station 1 to station 2; a plain number stands for `Segment(number)`.

    `points` names station 1, each signal and station 2. A blank or missing name gets a default.
    `from_tracks` and `to_tracks` limit the tracks at station 1 and 2, which then have no sidings.
    `from_lat` and `from_lon` are station 1's position.

    >>> Line([360, 120]).points
    ('Station 1', 'Signal 1', 'Station 2')
    """

    segments: Sequence[Segment]
    points: Sequence[str] = ()
    from_tracks: int | None = None
    to_tracks: int | None = None
    from_lat: float | None = None
    from_lon: float | None = None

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
                check_tracks(fields, name)
        fields.position("from_lat", "from_lon")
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
        by_type = (getattr(segment, name) for segment in self.segments for name in BY_TYPE)
        return tuple(sorted({kind for kinds in by_type for kind in kinds}))

    @cached_property
    def stations(self) -> tuple[Station, ...]:
        """One for each point. Of an end, only its tracks and its position count."""
        last = self.segments[-1]
        return (
            Station(self.from_tracks or "unlimited", lat=self.from_lat, lon=self.from_lon),
            *(segment.station for segment in self.segments[:-1]),
            Station(self.to_tracks or "unlimited", lat=last.lat, lon=last.lon),
        )

    def with_station(self, point: int, **changes: Any) -> "Line":
        """With these fields of the `Station` at a point changed."""
        if point == 0:
            own = {f"from_{name.removeprefix('station_')}": changes[name] for name in changes}
            return replace(self, **own)
        tracks = self.to_tracks
        if self.is_end(point):
            tracks = changes.pop("station_tracks", tracks)
        segments = list(self.segments)
        segments[point - 1] = replace(segments[point - 1], **changes)
        return replace(self, segments=segments, to_tracks=tracks)

    @cached_property
    def tracks(self) -> tuple[int, ...]:
        """How many trains fit at each point."""
        tracks = (station.station_tracks for station in self.stations)
        return tuple(count if isinstance(count, int) else UNLIMITED for count in tracks)

    def is_end(self, point: int) -> bool:
        return point in (0, len(self.segments))

    def is_loop(self, point: int) -> bool:
        """Whether trains can start, end and wait there. The two ends count."""
        return self.tracks[point] > 1 or self.is_end(point)

    def has_signal(self, point: int) -> bool:
        """Whether a block ends there."""
        return self.stations[point].signal

    def has_sidings(self, point: int) -> bool:
        """Whether a set that turns round at this loop or end frees its track meanwhile."""
        if self.is_end(point):
            return self.tracks[point] == UNLIMITED
        return self.stations[point].sidings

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
        return self.stations[point].type_stops.get(kind, self.stations[point].stop)

    def approach(self, point: int, kind: str = "") -> int:
        """The approach time of this type. It is 0 but at a loop inside the line."""
        station = self.stations[point]
        return (
            station.type_approaches.get(kind, station.approach or 0) if self.is_loop(point) else 0
        )

    def starting(self, segment: int, kind: str = "") -> int:
        """What this type loses in a segment if it has stopped before it."""
        return self.segments[segment].type_startings.get(kind, self.segments[segment].starting or 0)

    def braking(self, segment: int, kind: str = "") -> int:
        """What this type loses in a segment if it stops after it."""
        return self.segments[segment].type_brakings.get(kind, self.segments[segment].braking or 0)

    @cached_property
    def has_losses(self) -> bool:
        """Whether stopping costs any type time anywhere."""
        places = product(range(len(self.segments)), ("", *self.types))
        return any(self.starting(*place) or self.braking(*place) for place in places)

    def entry_gap(self, point: int) -> int:
        """The least time between arrivals from the two sides. It is 0 but at a loop inside."""
        return self.stations[point].entry_gap if self.is_loop(point) else 0

    def fits(self, point: int, length_m: float | None) -> bool:
        """False only at a loop inside the line that is shorter than a train of this length."""
        room = self.stations[point].loop_length_m
        return room is None or length_m is None or length_m <= room or not self.is_loop(point)

    def position(self, point: int) -> tuple[float, float] | None:
        """Latitude and longitude, if it has both."""
        lat, lon = self.stations[point].lat, self.stations[point].lon
        return None if lat is None or lon is None else (lat, lon)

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
        return int(self._passing_times[family].max())

    @cached_property
    def _passing_times(self) -> dict[Family, NDArray[np.int64]]:
        table = {}
        for family in (Family(kind, way) for kind in ("", *self.types) for way in DIRECTIONS):
            way = along(family.direction)
            table[family] = np.cumsum([0, *(s.time(family) for s in self.segments[way])])[way]
            table[family].flags.writeable = False
        return table
