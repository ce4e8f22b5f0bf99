"""The line that a DISPLIB problem runs on. The files name only resources, so it is worked out from
the trains' paths, on which stations and sections alternate."""

from collections import defaultdict
from itertools import pairwise
from typing import Any, NamedTuple

from benchmarks.displib.rules import resources
from strsp2 import Line, Segment

Place = frozenset[str]  # a station or a section, known by its tracks


class NotALine(Exception):
    """The problem has something for which a line has no place."""


class Stage(NamedTuple):
    """A train's time at one place. It may take any of `operations`, which is one for each track."""

    place: Place
    earliest: int
    duration: int
    operations: tuple[int, ...] = ()


def stages_of(operations: list[dict[str, Any]]) -> list[Stage]:
    """The first and the last are at no place: they only begin and end the train's path."""
    stages, choice = [], (0,)
    while choice:
        options = [operations[number] for number in choice]
        kinds = {
            (o.get("start_lb", 0), o.get("min_duration", 0), *o["successors"]) for o in options
        }
        if len(kinds) > 1 or any(len(resources(option)) > 1 for option in options):
            raise NotALine("its trains have more to choose than a track")
        earliest, duration, *following = kinds.pop()
        tracks = frozenset(track for option in options for track in resources(option))
        stages.append(Stage(tracks, earliest, duration, choice))
        choice = tuple(following)
    return stages


class Layout:
    """`points` numbers the stations of the main line from 1, which leaves room for an end on either
    side. Where there are branches, the main line is the way of the longest train."""

    def __init__(self, paths: list[list[Stage]]) -> None:
        ways = [[stage.place for stage in path[1:-1]] for path in paths]
        self.neighbours: dict[Place, set[Place]] = defaultdict(set)
        for one, other in (pair for way in ways for pair in pairwise(way)):
            self.neighbours[one].add(other)
            self.neighbours[other].add(one)
        self.stations = self._stations()
        main = self.stations
        if any(len(self._next_stations(station)) > 2 for station in main):
            longest = max(ways, key=len)
            main = main.intersection(longest)
        self.points = {station: at for at, station in enumerate(self._in_a_row(main), 1)}
        self.tracks = [0, *map(len, self.points), 0]

    @property
    def line(self) -> Line:
        """Its running times are never used, as every train has calls."""
        row = list(self.points)
        between = [self.neighbours[one] & self.neighbours[other] for one, other in pairwise(row)]
        double = [False, *(len(sections) > 1 for sections in between)]
        segments = [
            Segment(1, station_tracks=len(station), double_track=is_double)
            for station, is_double in zip(row, double, strict=True)
        ]
        return Line([*segments, Segment(1)], [str(point) for point in range(len(self.tracks))])

    def beyond(self, point: int, section: Place) -> int:
        """The point at the other end of a section that adjoins this one."""
        known = (self.points[each] for each in self.neighbours[section] if each in self.points)
        return next((far for far in known if far != point), point - 1 if point == 1 else point + 1)

    def _stations(self) -> set[Place]:
        """The place with the most tracks is one, and so is every second place from there."""
        stations: set[Place] = set()
        reached = {max(self.neighbours, key=len)}
        while reached:
            stations |= reached
            reached = {
                far for station in reached for far in self._next_stations(station)
            } - stations
        if any(self.neighbours[station] & stations for station in stations):
            raise NotALine("its stations and sections do not alternate")
        return stations

    def _next_stations(self, station: Place) -> set[Place]:
        return {far for near in self.neighbours[station] for far in self.neighbours[near]} - {
            station
        }

    def _in_a_row(self, stations: set[Place]) -> list[Place]:
        ends = [station for station in stations if len(self._next_stations(station) & stations) < 2]
        row = sorted(ends, key=sorted)[:1]
        while row and (onward := self._next_stations(row[-1]) & stations - set(row)):
            row.append(onward.pop())
        if len(row) != len(stations):
            raise NotALine("its stations do not lie in a row")
        return row
