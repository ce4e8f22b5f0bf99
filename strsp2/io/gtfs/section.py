"""From the journeys between two stations to a line and its trains."""

from collections import Counter
from collections.abc import Callable, Iterator
from datetime import date
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

import numpy as np

from strsp2.base.errors import log_notices
from strsp2.base.times import format_duration
from strsp2.io.files.sources import File
from strsp2.io.gtfs.course import find_course
from strsp2.io.gtfs.day import Pattern, ServiceDay, train_names
from strsp2.io.gtfs.feed import Feed
from strsp2.io.gtfs.usage import Usage
from strsp2.io.listing import DEFAULT_TOLERANCE, distinct
from strsp2.railway.line import Family, Line, Segment
from strsp2.railway.problem import Problem
from strsp2.railway.route import BACK, DIRECTIONS, OUT, along
from strsp2.railway.train import Train


class Passage(NamedTuple):
    """One journey from end to end. `offsets` counts from its `departure` to each of its `stops`.

    The offsets are those of its departures, so they include the stops, and of its last arrival.
    """

    trip: str
    name: str
    direction: int
    departure: int
    stops: Pattern
    offsets: tuple[int, ...]
    is_timed: bool


def read_gtfs(
    feed: File,
    origin: str,
    destination: str,
    day: date,
    tolerance: int = DEFAULT_TOLERANCE,
    *,
    buses: bool = False,
) -> Problem:
    """The line between two stops, given by id or name, and its trains on one service day.

    A train is due `tolerance` seconds after its published arrival. What was assumed and left out is
    in the problem's `notices`, and is logged as a warning.
    """
    problem = import_section(Feed(feed), origin, destination, day, tolerance, buses)
    log_notices(problem.notices)
    return problem


def import_section(
    feed: Feed,
    origin: str,
    destination: str,
    day: date,
    tolerance: int = DEFAULT_TOLERANCE,
    buses: bool = False,
) -> Problem:
    """`read_gtfs` for a feed that is open already."""
    service = ServiceDay(feed, origin, destination, day, buses)
    passages = _passages(service)
    if not passages:
        raise service.no_trains()
    stops = _stops(passages)
    line = _line(stops, passages, feed.stations.name)
    names = train_names([p.name for p in passages], (p.departure for p in passages))
    trains = [
        Train(name, p.direction, p.departure, p.departure + p.offsets[-1] + tolerance)
        for name, p in zip(names, passages, strict=True)
    ]
    return Problem(line, trains, notices=list(_notices(service, passages, stops, line, tolerance)))


def _passages(service: ServiceDay) -> list[Passage]:
    legs = {trip: service.legs(pattern) for trip, pattern in service.patterns.items()}
    passages: list[Passage] = []
    for trip, times in service.times([trip for trip in legs if legs[trip]]).items():
        pattern, name = service.patterns[trip], service.trips[trip].name
        shifts = service.frequencies.shifts(trip, times.departures[0])
        for first, last in legs[trip]:
            leaves, span = times.departures[first], slice(first, last + 1)
            way = OUT if pattern[first] == service.ends[0] else BACK
            moments = [*times.departures[first:last], times.arrivals[last]]
            offsets, is_timed = tuple(t - leaves for t in moments), all(times.given[span])
            passages += [
                Passage(trip, name, way, leaves + shift, pattern[span], offsets, is_timed)
                for shift in shifts
            ]
        service.check_count(len(passages))
    return sorted(passages, key=lambda passage: passage.departure)


def _from_station_1(passage: Passage) -> tuple[str, ...]:
    return passage.stops[along(passage.direction)]


def _stops(passages: list[Passage]) -> list[str]:
    """Every stop that any train calls at, if their order is clear; else the longest pattern's."""
    patterns = Counter(map(_from_station_1, passages))
    neighbours = {pair for pattern in patterns for pair in pairwise(pattern) if pair[0] != pair[1]}
    graph: TopologicalSorter[str] = TopologicalSorter()
    for before, after in sorted(neighbours):
        graph.add(after, before)
    try:
        merged = list(graph.static_order())
        if merged and neighbours.issuperset(pairwise(merged)):
            return merged
    except CycleError:
        pass
    longest = max(patterns, key=lambda pattern: (len(pattern), patterns[pattern]))
    return [longest[0], *dict.fromkeys(longest[1:-1]), longest[-1]]


def _line(stops: list[str], passages: list[Passage], name: Callable[[str], str]) -> Line:
    """A stop that trains pass in the same minute as the one before is no end of a segment."""
    one, two = (_typical(stops, [p for p in passages if p.direction == way]) for way in DIRECTIONS)
    out, back = _filled(one or two, two or one), _filled(two or one, one or two)
    kept = [0]
    for q in range(1, len(stops) - 1):
        if all(times[kept[-1]] < times[q] < times[-1] for times in (out, back)):
            kept.append(q)
    kept.append(len(stops) - 1)
    segments = [
        Segment(max(1, out[b] - out[a]), max(1, back[b] - back[a])) for a, b in pairwise(kept)
    ]
    return Line(segments, distinct(name(stops[q]) for q in kept))


def _typical(stops: list[str], passages: list[Passage]) -> list[float]:
    """The median time between station 1 and each stop, NaN where none calls; [] with no trains.

    Only the trains that call most often count, since skipping stops makes a train quicker.
    """
    if not passages:
        return []
    calls = [len(set(stops).intersection(p.stops)) for p in passages]
    most = max(calls)
    times: list[list[int]] = [[] for _ in stops]
    for passage in (p for p, n in zip(passages, calls, strict=True) if n == most):
        offsets = passage.offsets
        ahead = offsets if passage.direction == OUT else [offsets[-1] - t for t in offsets[::-1]]
        between = dict(zip(_from_station_1(passage)[1:-1], ahead[1:-1], strict=True))
        for at_stop, time in zip(
            times, [0, *map(between.get, stops[1:-1]), ahead[-1]], strict=True
        ):
            at_stop += [] if time is None else [time]
    return [median_low(at_stop) if at_stop else np.nan for at_stop in times]


def _filled(times: list[float], guide: list[float]) -> list[int]:
    """Place the stops with no time in proportion to `guide`, or evenly where that has none too."""
    steps = np.arange(len(times))
    known, guided = ~np.isnan(times), ~np.isnan(guide)
    ahead = np.interp(steps, steps[guided], np.array(guide)[guided]) + steps * 1e-6
    return np.interp(ahead, ahead[known], np.array(times)[known]).round().astype(int).tolist()


def _left_out(service: ServiceDay) -> dict[str, int]:
    """Count the other trains that use the track."""
    usage = Usage(service, find_course(service))
    part = through = 0
    for trip, pattern in service.patterns.items():
        legs = service.legs(pattern)
        for stretch in usage.stretches(pattern):
            middle = (stretch[0].at + stretch[-1].at) / 2
            if any(first <= middle <= last for first, last in legs):
                continue
            if {stretch[0].station, stretch[-1].station} == set(service.ends):
                through += service.frequencies.count(trip)
            else:
                part += service.frequencies.count(trip)
    return {
        "trips that cover only part of the line were left out": part,
        "trains that run over the line without calling at both ends were left out": through,
        **usage.doubtful(),
    }


def _notices(
    service: ServiceDay, passages: list[Passage], stops: list[str], line: Line, tolerance: int
) -> Iterator[str]:
    day, on_line = service.day, set(stops)
    ways = Counter(passage.direction for passage in passages)
    yield (
        f"{ways[OUT]} trains leave {line.origin(OUT)} and {ways[BACK]} leave {line.origin(BACK)} "
        f"on the service day {day}. Trains of the day before that run past midnight are not "
        "included."
    )
    yield (
        "Assumed: one track, with a segment between neighbouring stops and the median running "
        "times in each direction, stops included. A train is ready at its published departure, "
        f"is due {format_duration(tolerance)} after its published arrival, and has weight 1."
    )
    typical = {way: line.running_time(Family("", way)) for way in DIRECTIONS}
    counts = {
        **_left_out(service),
        "trains skip stops in between; they are kept": sum(
            bool(on_line - set(p.stops)) for p in passages
        ),
        "trains also call at stops off this line, and may go another way; they are kept": sum(
            not on_line.issuperset(p.stops) for p in passages
        ),
        "trains are published as quicker or slower than the median, but run at it here": sum(
            p.offsets[-1] != typical[p.direction] for p in passages
        ),
        "trains have blank times, which were interpolated": sum(not p.is_timed for p in passages),
        "trains come from frequencies, taken as exact intervals": sum(
            p.trip in service.frequencies.periods for p in passages
        ),
        "stops have no running time to a neighbour and end no segment": len(stops)
        - len(line.points),
    }
    yield from service.notices(counts)
