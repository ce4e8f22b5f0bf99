"""Which parts of a line each trip uses, also where it passes stations without calling."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from strsp2.io.gtfs.day import Pattern, ServiceDay

# A slower train shows an express's way, unless it goes this much farther than the straight line.
_LONGEST_GUIDE = 1.6
# With no such train, an express may run over track that takes it no more than this share of the
# track's length out of its way.
_ASIDE = 0.15


class Point(NamedTuple):
    """A station on a trip's way. `at` counts its calls, and has a fraction between two of them."""

    at: float
    station: str

    @property
    def is_call(self) -> bool:
        return self.at % 1 == 0


Stretch = list[Point]


class Usage:
    """`course` is the line's stations, in order."""

    def __init__(self, service: ServiceDay, course: Sequence[str]) -> None:
        self._service, self._km = service, service.feed.stations.km
        self._position = {station: at for at, station in enumerate(course)}
        self._calling: dict[str, set[Pattern]] = defaultdict(set)
        for pattern in set(service.patterns.values()):
            for station in pattern:
                self._calling[station].add(pattern)
        self._near = {pattern for station in course for pattern in self._calling[station]}
        self._passed: dict[tuple[str, str], list[Point]] = {}
        patterns = set(service.patterns.values())
        self._stretches = {pattern: self._find_stretches(pattern) for pattern in patterns}

    def stretches(self, pattern: Pattern) -> list[Stretch]:
        """Each run along the line in one direction. Only its ends may lie between two calls."""
        return self._stretches[pattern]

    def doubtful(self) -> dict[str, int]:
        """For a notice, the count of trains that only the map suggests may use the line."""
        service, patterns = self._service, set(self._service.patterns.values())
        hops = {hop for pattern in patterns for hop in pairwise(pattern)}
        along = {hop for hop in hops if self._lies_along(*hop)}
        unsure = {p for p in patterns if along.intersection(pairwise(p)) and not self.stretches(p)}
        trips = (trip for trip, pattern in service.patterns.items() if pattern in unsure)
        text = "trains may run over the line without calling, by the map; they were left out"
        return {text: sum(map(service.frequencies.count, trips))}

    def _find_stretches(self, pattern: Pattern) -> list[Stretch]:
        stretches: list[Stretch] = []
        last, heading = None, 0
        for point in self._points(pattern):
            if point.station not in self._position:
                last, heading = None, 0
                continue
            step = self._position[point.station] - self._position[last.station] if last else 0
            if last and step * heading <= 0 and step:
                stretches.append([last])
            if step or heading:
                stretches[-1].append(point)
            last, heading = point, step or heading
        return [[s[0], *(p for p in s[1:-1] if p.is_call), s[-1]] for s in stretches]

    def _points(self, pattern: Pattern) -> Iterator[Point]:
        for at, hop in enumerate(pairwise(pattern)):
            yield Point(at, hop[0])
            if hop not in self._passed:
                self._passed[hop] = self._passes(*hop)
            yield from (Point(at + share, station) for share, station in self._passed[hop])
        yield Point(len(pattern) - 1, pattern[-1])

    def _passes(self, one: str, other: str) -> list[Point]:
        """The stations between two calls, going by the train that stops most between them."""
        if one == other or (one in self._position and other in self._position):
            return []
        patterns = self._calling[one] & self._calling[other] & self._near
        ways = [_between(pattern, one, other) for pattern in patterns]
        direct = _LONGEST_GUIDE * self._km(one, other)
        ways = [way for way in ways if not self._km(*way) > direct]
        way = max(sorted(ways), key=len, default=())
        steps = [max(self._km(*pair), 0.001) for pair in pairwise(way)]
        if math.isnan(sum(steps)):
            steps = [1] * len(steps)
        return [Point(sum(steps[:at]) / sum(steps), way[at]) for at in range(1, len(way) - 1)]

    def _lies_along(self, one: str, other: str) -> bool:
        """Whether the straight way between two calls leads along the line to one of its ends."""
        if other in self._position:
            one, other = other, one
        ends, direct = self._service.ends, self._km(one, other)
        parts = [(one, end) for end in ends] if one in self._position else [ends, ends[::-1]]
        return any(
            self._km(one, *part, other) - direct < _ASIDE * self._km(*part) for part in parts
        )


def _between(pattern: Pattern, one: str, other: str) -> Pattern:
    """The shortest part of the pattern that joins two of its stations, from `one` to `other`."""
    starts, ends = ([at for at, s in enumerate(pattern) if s == each] for each in (one, other))
    _, i, j = min((abs(i - j), i, j) for i in starts for j in ends)
    return pattern[i : j + 1] if i < j else pattern[j : i + 1][::-1]
