"""Which stations lie on the line between two, and in what order. GTFS knows only trips."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from itertools import pairwise

from strsp2.io.gtfs.day import Pattern, ServiceDay
from strsp2.io.gtfs.stations import Stations

# How much longer the way between two stations may become by another that lies on it, if a train
# calls at all three, and if trains only end there from either side.
_BEND, _BEND_UNSEEN = 1.6, 1.2

Neighbours = dict[str, set[str]]


def find_course(service: ServiceDay) -> list[str]:
    """The stations from one end to the other; none if no trains connect them.

    It starts from the through train that calls where most others do, or failing that from the
    shortest chain of trains, and takes in the stations that other trains serve on the way.
    """
    stations, (origin, destination) = service.feed.stations, service.ends
    patterns = [pattern for pattern, _ in Counter(service.patterns.values()).most_common()]
    neighbours: Neighbours = defaultdict(set)
    for one, other in (pair for pattern in patterns for pair in pairwise(pattern)):
        neighbours[one].add(other)
        neighbours[other].add(one)
    course = _main_pattern(service) or _shortest(stations, neighbours, origin, destination)
    known = 0
    while len(course) > known:
        known = len(course)
        course = _with_calls_between(stations, course, patterns)
        course = _with_termini(stations, course, neighbours)
    return course


def _main_pattern(service: ServiceDay) -> list[str]:
    through = [
        pattern[i : j + 1] if pattern[i] == service.ends[0] else pattern[i : j + 1][::-1]
        for pattern in service.patterns.values()
        for i, j in service.legs(pattern)
    ]
    calls = Counter(station for pattern in through for station in set(pattern))
    best = max(through, key=lambda pattern: sum(calls[s] for s in set(pattern)), default=())
    return list(dict.fromkeys(best))


def _with_calls_between(
    stations: Stations, course: list[str], patterns: list[Pattern]
) -> list[str]:
    for pattern in patterns:
        for first, *between, last in list(_excursions(pattern, set(course))):
            i, j = course.index(first), course.index(last)
            new = [station for station in dict.fromkeys(between) if station not in course]
            i, j, new = (i, j, new) if i < j else (j, i, new[::-1])
            course = course[:i] + _merged(stations, course[i : j + 1], new) + course[j + 1 :]
    return course


def _excursions(pattern: Pattern, known: Collection[str]) -> Iterator[Pattern]:
    """Each part of the pattern that leads from one known station over unknown ones to another."""
    places = [at for at, station in enumerate(pattern) if station in known]
    for i, j in pairwise(places):
        if j > i + 1 and pattern[i] != pattern[j]:
            yield pattern[i : j + 1]


def _merged(stations: Stations, known: list[str], new: list[str]) -> list[str]:
    """`known` with all the `new` stations put in, or with none if they lie along another way."""
    if len(known) == 2:
        merged = [known[0], *new, known[1]]
        return known if stations.km(*merged) > _BEND * stations.km(*known) else merged
    if math.isnan(stations.km(*known, *new)):
        return known
    merged, at = list(known), 0
    for station in new:
        gaps = range(at, len(merged) - 1)
        at = 1 + min((_bend(stations, merged[g], station, merged[g + 1]), g) for g in gaps)[1]
        if _bend(stations, merged[at - 1], station, merged[at]) > _BEND_UNSEEN:
            return known
        merged.insert(at, station)
    return merged


def _bend(stations: Stations, before: str, station: str, after: str) -> float:
    return stations.km(before, station, after) / max(stations.km(before, after), 0.001)


def _with_termini(stations: Stations, course: list[str], neighbours: Neighbours) -> list[str]:
    """Take in stations that through trains pass, while others run to them from both sides."""
    result = course[:1]
    for one, other in pairwise(course):
        most = _BEND_UNSEEN * stations.km(one, other)
        barred = {*course, *result} - {other}
        around = neighbours | {one: neighbours[one] - {other}}
        way = [] if math.isnan(most) else _shortest(stations, around, one, other, most, barred)
        result += way[1:] if stations.km(*way) <= most and way else [other]
    return result


def _shortest(
    stations: Stations,
    neighbours: Neighbours,
    start: str,
    end: str,
    most: float = math.inf,
    barred: Collection[str] = (),
) -> list[str]:
    """Dijkstra's search, up to `most` km. A step without coordinates counts as 1 km."""
    queue, seen = [(0.0, [start])], set()
    while queue and queue[0][0] <= most:
        length, way = heapq.heappop(queue)
        if way[-1] == end:
            return way
        if way[-1] not in seen:
            seen.add(way[-1])
            for station in neighbours[way[-1]].difference(barred, seen):
                step = stations.km(way[-1], station)
                heapq.heappush(queue, (length + (1 if math.isnan(step) else step), [*way, station]))
    return []
