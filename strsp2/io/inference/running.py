"""Rough running times of the listed trains, and a line with no loops that has them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest
from statistics import median_low

from strsp2.io.listing import ListedTrain, Listing
from strsp2.railway.line import Family, Line, Segment
from strsp2.railway.route import DIRECTIONS, OUT, Route

# Two halts can have the same printed minute, but no run takes no time.
SHORTEST_RUN = 30
# However slow the stopping trains are on a part of its way, an express has this share of its time
# in proportion left for the rest.
_LEAST_SHARE = 0.5

Runs = dict[Route, list[int]]


def runs_of(trains: Iterable[ListedTrain], points: Sequence[str]) -> Runs:
    """The seconds that the trains take from each of their calls to the next, by route."""
    place = {name: at for at, name in enumerate(points)}
    runs: Runs = {}
    for first, second in (pair for train in trains for pair in pairwise(train.calls)):
        route = Route(place[first.station], place[second.station])
        runs.setdefault(route, []).append(max(SHORTEST_RUN, second.arrives - first.leaves))
    return runs


def plain_line(listing: Listing) -> Line:
    """Single track with no loops and no types, and the median running times in each direction."""
    lengths, runs = _lengths(listing), runs_of(listing.trains, listing.stations)
    medians = {route: median_low(times) for route, times in runs.items()}
    either_way = _shared_out(medians, lengths or [1.0] * (len(listing.stations) - 1))
    out, back = (
        _shared_out({r: time for r, time in medians.items() if r.direction == way}, either_way)
        for way in DIRECTIONS
    )
    segments = zip_longest(out, back, lengths or [])
    return Line([Segment(a, b, length_km=km) for a, b, km in segments], listing.stations)


def quick_times(trains: Iterable[ListedTrain], line: Line) -> list[int]:
    """By segment, the time of a train that does not wait: the lower quartile of both directions.

    The median would not do, as every train of one direction may wait for a crossing.
    """
    both_ways: Runs = {}
    for route, times in runs_of(trains, line.points).items():
        both_ways.setdefault(Route(*sorted(route)), []).extend(times)
    quartiles = {route: sorted(times)[len(times) // 4] for route, times in both_ways.items()}
    return _shared_out(quartiles, [segment.time(Family("", OUT)) for segment in line.segments])


def _shared_out(runs: dict[Route, int], guide: Sequence[float]) -> list[int]:
    """A time for each segment. Shorter runs come first, and what is left of a longer one goes to
    its other segments in proportion to `guide`. So does the pace, where no train runs."""
    times: dict[int, float] = {}
    for route in sorted(runs, key=lambda route: len(route.segments)):
        unknown = [segment for segment in route.segments if segment not in times]
        left = runs[route] - sum(times.get(segment, 0) for segment in route.segments)
        share = sum(guide[segment] for segment in unknown)
        least = _LEAST_SHARE * runs[route] * share / sum(guide[s] for s in route.segments)
        times |= {segment: max(left, least) * guide[segment] / share for segment in unknown}
    pace = sum(times.values()) / sum(guide[segment] for segment in times) if times else 1
    return [max(1, round(times.get(at, pace * each))) for at, each in enumerate(guide)]


def _lengths(listing: Listing) -> list[float] | None:
    """Of the segments, if every station has its kilometres and they run one way."""
    if not all(name in listing.kilometres for name in listing.stations):
        return None
    steps = [b - a for a, b in pairwise(listing.kilometres[name] for name in listing.stations)]
    found = [round(abs(each), 3) for each in steps]
    return found if min(found) > 0 and (min(steps) > 0 or max(steps) < 0) else None


def split(
    line: Line, index: int, shares: Sequence[float], names: Sequence[str], tracks: int = 1
) -> Line:
    """With new points in a segment, each at a share of its running time from its start."""
    whole, parts = line.segments[index], []
    for since, until in pairwise([0, *shares, 1]):
        out, back = (
            max(1, round(time * until) - round(time * since))
            for time in (whole.time(Family("", way)) for way in DIRECTIONS)
        )
        length = whole.length_km and max(0.001, round(whole.length_km * (until - since), 3))
        part = replace(whole, run_time=out, run_time_back=back, length_km=length)
        parts.append(part if until == 1 else replace(part, station_tracks=tracks))
    return replace(
        line,
        segments=[*line.segments[:index], *parts, *line.segments[index + 1 :]],
        points=[*line.points[: index + 1], *names, *line.points[index + 1 :]],
    )
