"""How a train would run alone on an open line: its route, in rigid legs from loop to loop."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from strsp2.base.errors import InputError
from strsp2.base.times import format_time
from strsp2.railway.line import Family, Line
from strsp2.railway.route import Route, along
from strsp2.railway.train import Train


@dataclass(frozen=True, eq=False)
class Leg:
    """A run through one section, after a least `stop`. Trains that run alike share their legs.

    `reaches` and `clears` are seconds from its departure, for each point after the first. They
    differ only at a halt, where the train keeps the segment behind it blocked until it leaves.
    """

    section: int
    route: Route
    stop: int
    reaches: tuple[int, ...]
    clears: tuple[int, ...]

    @property
    def duration(self) -> int:
        return self.reaches[-1]

    @property
    def enters(self) -> tuple[int, ...]:
        """Seconds from its departure until it enters each segment."""
        return (0, *self.clears[:-1])


class Journey(NamedTuple):
    """`earliest[k]` is when the train leaves on `legs[k]` if nothing is in its way."""

    route: Route
    legs: tuple[Leg, ...]
    earliest: tuple[int, ...]

    @property
    def ready(self) -> int:
        return self.earliest[0]

    @property
    def arrival(self) -> int:
        return self.earliest[-1] + self.legs[-1].duration


class _Wanted(NamedTuple):
    arrival: int
    departure: int
    least_stop: int


def route_of(train: Train, line: Line) -> Route:
    """Raises `InputError` if the train cannot start or end where it says."""
    first, last = (train.calls[0].station, train.calls[-1].station) if train.calls[1:] else ("", "")
    names, ends = (train.origin or first, train.destination or last), line.route(train.direction)
    route = Route(*(line.point_named(n) if n else end for n, end in zip(names, ends, strict=True)))
    origin, destination = (line.points[point] for point in route)
    for verb, point in zip(("starts", "ends"), route, strict=True):
        if not line.is_loop(point):
            raise InputError(
                f'it {verb} at "{line.points[point]}", where there is no loop. Give that station '
                "two tracks or more, or choose a loop or an end of the line."
            )
    if route.origin == route.destination:
        raise InputError(f'it starts and ends at "{origin}". Give another destination.')
    if route.direction != train.direction:
        raise InputError(
            f'it runs from "{origin}" to "{destination}", which is direction {route.direction}, '
            f"not {train.direction}. Correct the direction or the stations."
        )
    return route


def journey_of(train: Train, line: Line) -> Journey:
    """Raises `InputError` if the train's stations or calls do not fit the line."""
    route = route_of(train, line)
    wanted = _wanted_times(train, line, route)
    legs, earliest, free = [], [], train.ready
    for first, last in pairwise(filter(line.is_loop, route.points)):
        part, start = Route(first, last), wanted[first]
        reaches = tuple(wanted[point].arrival - start.departure for point in part.points[1:])
        clears = (*(wanted[p].departure - start.departure for p in part.points[1:-1]), reaches[-1])
        stop = 0 if first == route.origin else start.least_stop
        legs.append(Leg(line.section_of[min(part)], part, stop, reaches, clears))
        earliest.append(max(start.departure, free + stop))
        free = earliest[-1] + reaches[-1]
    return Journey(route, tuple(legs), tuple(earliest))


def on_time(train: Train, line: Line) -> Journey:
    """As `journey_of`, but at the times of its calls even if the train is ready too late."""
    return journey_of(replace(train, ready=0) if train.calls else train, line)


def journeys_of(trains: Sequence[Train], line: Line) -> tuple[Journey, ...]:
    """Raises `InputError` with a fault for each train that does not fit the line."""
    journeys, faults = [], list[str]()
    patterns: dict[tuple[Family, str, str], Journey] = {}
    for train in trains:
        key = train.family, train.origin, train.destination
        try:
            if train.calls:
                journeys.append(journey_of(train, line))
                continue
            if key not in patterns:
                patterns[key] = journey_of(train, line)
        except InputError as error:
            faults.extend(f'Train "{train.name}": {fault}' for fault in error.faults)
            continue
        route, legs, earliest = patterns[key]
        shift = train.ready - earliest[0]
        journeys.append(Journey(route, legs, tuple([time + shift for time in earliest])))
    if faults:
        raise InputError(faults)
    return tuple(journeys)


def _wanted_times(train: Train, line: Line, route: Route) -> dict[int, _Wanted]:
    """By point. Before its first call and after its last, a train runs at the line's times."""
    passing = line.passing_times(train.family).tolist()
    wanted = _called(train, line) or {route.origin: _Wanted(train.ready, train.ready, 0)}
    called = list(wanted)
    for first, last in pairwise(called):
        leaves, whole = wanted[first].departure, passing[last] - passing[first]
        for point in Route(first, last).points[1:-1]:
            share = (wanted[last].arrival - leaves) * (passing[point] - passing[first])
            time = leaves + (2 * share + whole) // (2 * whole)
            wanted[point] = _Wanted(time, time, 0)
    if passing[route.destination] > passing[called[-1]]:
        for before, point in pairwise(Route(called[-1], route.destination).points):
            time = wanted[before].departure + passing[point] - passing[before]
            stop = line.stop(point, train.type) or 0
            wanted[point] = _Wanted(time, time + stop, stop)
    if passing[route.origin] < passing[called[0]]:
        for after, point in pairwise(Route(called[0], route.origin).points):
            time = wanted[after].arrival - passing[after] + passing[point]
            stop = line.stop(point, train.type) or 0
            wanted[point] = _Wanted(time - stop, time, stop)
    return wanted


def _called(train: Train, line: Line) -> dict[int, _Wanted]:
    points = [line.point_named(call.station) for call in train.calls]
    if faults := list(_order_faults(train, points)):
        raise InputError(faults[0])
    wanted = {}
    for point, call in zip(points, train.calls, strict=True):
        stands, usual = call.leaves - call.arrives, line.stop(point, train.type)
        least = stands if usual is None else min(usual, stands)
        wanted[point] = _Wanted(
            call.arrives, call.leaves, least if call.stop is None else call.stop
        )
    return wanted


def _order_faults(train: Train, points: list[int]) -> Iterator[str]:
    for (before, call), step in zip(pairwise(train.calls), pairwise(points), strict=True):
        low, high = list(step)[along(train.direction)]
        if low >= high:
            yield (
                f'its call at "{call.station}" is listed after that at "{before.station}", but is '
                "not further on its way. List the calls in the order of the line, each once."
            )
        elif call.arrives < before.leaves:
            yield (
                f'it reaches "{call.station}" at {format_time(call.arrives)}, before it leaves '
                f'"{before.station}" at {format_time(before.leaves)}. Correct one of the times.'
            )
