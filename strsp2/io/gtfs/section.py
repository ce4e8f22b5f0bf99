"""From the journeys between two stations to a line and its trains."""

from collections import Counter
from collections.abc import Iterator
from datetime import date
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from statistics import median_low

import numpy as np

from strsp2.base.errors import InputError, log_notices
from strsp2.base.fields import tidy_text, unused_name
from strsp2.base.times import format_duration, format_time
from strsp2.io.files.sources import File, refuse
from strsp2.io.gtfs.feed import Feed
from strsp2.io.gtfs.passages import Passage, Traffic, find_traffic
from strsp2.railway.line import Family, Line, Segment
from strsp2.railway.problem import Problem
from strsp2.railway.route import DIRECTIONS, OUT, along
from strsp2.railway.train import Train

DEFAULT_TOLERANCE = 180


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
    if not isinstance(day, date):
        raise InputError(f"The service day is {day!r}: give a datetime.date.")
    first, second = feed.find_station(origin), feed.find_station(destination)
    if first & second:
        raise refuse(feed.name, f'"{origin}" and "{destination}" are one station. Choose two.')
    if not feed.services(day):
        known = f"from {feed.days[0]} to {feed.days[-1]}" if feed.days else "from its calendar"
        raise refuse(feed.name, f"has no service on {day}. Choose a date {known}.")
    traffic = find_traffic(feed, dict.fromkeys(first, 1) | dict.fromkeys(second, 2), day, buses)
    if not traffic.passages:
        remedy = "Choose other stations or another date."
        if traffic.left_out["bus"]:
            remedy = f"{traffic.left_out['bus']} buses do: include buses to use them."
        between = f'between "{origin}" and "{destination}" on {day}'
        raise refuse(feed.name, f"no train runs {between}. {remedy}")
    stops = _stops(traffic.passages)
    line = _line(stops, traffic.passages)
    trains = [
        Train(name, p.direction, p.departure, p.departure + p.offsets[-1] + tolerance)
        for name, p in zip(_names(traffic.passages), traffic.passages, strict=True)
    ]
    return Problem(line, trains, notices=list(_notices(traffic, stops, line, day, tolerance)))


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


def _line(stops: list[str], passages: list[Passage]) -> Line:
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
    return Line(segments, [stops[q] for q in kept])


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


def _names(passages: list[Passage]) -> Iterator[str]:
    """A name that several journeys share gets the time of departure after it."""
    shared, used = Counter(passage.name for passage in passages), set[str]()
    for passage in passages:
        name = tidy_text(passage.name)
        if shared[passage.name] > 1 or not name:
            name = f"{name} {format_time(passage.departure)}".strip()
        name = unused_name(name, used)
        used.add(name)
        yield name


def _notices(
    traffic: Traffic, stops: list[str], line: Line, day: date, tolerance: int
) -> Iterator[str]:
    passages, on_line = traffic.passages, set(stops)
    ways = Counter(passage.direction for passage in passages)
    yield (
        f"{ways[1]} trains leave {line.origin(1)} and {ways[2]} leave {line.origin(2)} on the "
        f"service day {day}. Trains of the day before that run past midnight are not included."
    )
    yield (
        "Assumed: one track, with a segment between neighbouring stops and the median running "
        "times in each direction, stops included. A train is ready at its published departure, "
        f"is due {format_duration(tolerance)} after its published arrival, and has weight 1."
    )
    typical = {way: line.running_time(Family("", way)) for way in DIRECTIONS}
    counts = {
        "bus journeys were left out; include buses to use them": traffic.left_out["bus"],
        "journeys by neither rail nor bus were left out": traffic.left_out["other"],
        "trips that cover only part of the line were left out": sum(
            len(calls & on_line) > 1 for calls in traffic.others
        ),
        "trains skip stops in between; they are kept": sum(
            bool(on_line - set(p.stops)) for p in passages
        ),
        "trains also call at stops off this line, and may go another way; they are kept": sum(
            not on_line.issuperset(p.stops) for p in passages
        ),
        "trains are published as quicker or slower than the median, but run at it here": sum(
            p.offsets[-1] != typical[p.direction] for p in passages
        ),
        "trains have blank times, which were interpolated": traffic.interpolated,
        "trains come from frequencies, taken as exact intervals": traffic.by_frequency,
        "stops have no running time to a neighbour and end no segment": len(stops)
        - len(line.points),
    }
    yield from (f"{number:,} {text}." for text, number in counts.items() if number)
