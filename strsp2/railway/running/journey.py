"""How a train would run alone on an open line: its route, in rigid legs from loop to loop."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress, pairwise
from typing import NamedTuple

from strsp2.base.errors import Fault, InputError
from strsp2.base.limits import MAX_TRAINS
from strsp2.base.times import format_time
from strsp2.railway.line import Line
from strsp2.railway.route import Route
from strsp2.railway.train import Train


@dataclass(frozen=True, eq=False)
class Leg:
    """A run through one section, after a least `stop`. Trains that run alike share their legs.

    `reaches` and `clears` are seconds from its departure, for each point after the first. They
    differ only at a halt, where the train keeps the segment behind it blocked until it leaves.
    `blocks` has only those of `clears` at which a block ends. It needs the section for `approach`
    seconds before it departs, and its calls do not let it depart before `booked`.

    A run that has begun by `now` has the time at which it `left`. For the gaps, it departs as
    much before its arrival as it takes. If that arrival is before `now` too, it has `ended`.
    """

    section: int
    route: Route
    stop: int
    reaches: tuple[int, ...]
    clears: tuple[int, ...]
    blocks: tuple[int, ...]
    approach: int = 0
    booked: int = 0
    left: int | None = None
    ended: bool = False

    @property
    def begun(self) -> bool:
        return self.left is not None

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
    pinned: bool = False


def rounded_up(seconds: int, step: int) -> int:
    return seconds + -seconds % step


def share_of(seconds: int, part: int, whole: int) -> int:
    """`seconds` × `part` ÷ `whole`, to the nearest second."""
    return (2 * seconds * part + whole) // (2 * whole)


def route_of(train: Train, line: Line) -> Route:
    """Raises `InputError` if the train cannot start or end where it says."""
    route = Route(_end_point(train, line, "origin"), _end_point(train, line, "destination"))
    origin, destination = (line.points[point] for point in route)
    if route.origin == route.destination:
        reason = f'it starts and ends at "{origin}". Give another destination.'
        raise InputError(Fault(reason, field="destination"))
    if route.direction != train.direction:
        reason = (
            f'it runs from "{origin}" to "{destination}", which is direction {route.direction}, '
            f"not {train.direction}. Correct the direction or the stations."
        )
        raise InputError(Fault(reason, field="direction"))
    return route


def _end_point(train: Train, line: Line, field: str) -> int:
    """Its "origin" or "destination": as named, or by its calls, or else that end of the line."""
    verb, call = ("starts", 0) if field == "origin" else ("ends", len(train.calls) - 1)
    name, position = getattr(train, field), None
    if not name and len(train.calls) < 2:
        return int(getattr(line.route(train.direction), field))
    if not name:
        name, field, position = train.calls[call].station, "calls", call
    point = line.point_named(name, field, position)
    if not line.is_loop(point):
        reason = (
            f'it {verb} at "{name}", where there is no loop. Give that station two tracks or '
            "more, or choose a loop or an end of the line."
        )
        raise InputError(Fault(reason, field=field, position=position))
    return point


def journey_of(train: Train, line: Line, time_step: int = 1) -> Journey:
    """Raises `InputError` if the train's stations or calls do not fit the line."""
    route, legs = _known_legs(train, line, time_step)
    earliest, arrives = [], train.ready
    for leg in legs:
        earliest.append(rounded_up(max(leg.booked, arrives + leg.stop), time_step))
        arrives = earliest[-1] + leg.duration
    return Journey(route, legs, tuple(earliest))


def _known_legs(train: Train, line: Line, time_step: int) -> tuple[Route, tuple[Leg, ...]]:
    """Legs do not depend on when a train is ready. So trains that run alike share them, and a
    day that differs from the last only in its delays works none out again."""
    is_pinned = train.is_pinned and bool(train.calls)
    key = train.family, train.origin, train.destination, train.calls, is_pinned, time_step
    found = line.known_legs.get(key)
    if found is None:
        if len(line.known_legs) > MAX_TRAINS:
            line.known_legs.clear()
        route = route_of(train, line)
        found = line.known_legs[key] = route, tuple(_legs(train, line, route, time_step))
    return found


def _legs(train: Train, line: Line, route: Route, time_step: int) -> Iterator[Leg]:
    wanted = _wanted_times(train, line, route)
    for first, last in pairwise(filter(line.is_loop, route.points)):
        part, start = Route(first, last), wanted[first]
        halts = part.points[1:-1]
        duration = rounded_up(wanted[last].arrival - start.departure, time_step)
        reaches = (*(wanted[point].arrival - start.departure for point in halts), duration)
        clears = (*(wanted[point].departure - start.departure for point in halts), duration)
        blocks = tuple(compress(clears, map(line.has_signal, part.points[1:]))) if halts else clears
        stop = approach = 0
        if first != route.origin:
            stands = start.departure - start.arrival if start.pinned else 0
            stop = rounded_up(max(start.least_stop, stands), time_step)
            approach = 0 if start.least_stop else line.approach(first, train.type)
        booked = start.departure if train.calls else 0
        section = line.section_of[min(part)]
        yield Leg(section, part, stop, reaches, clears, blocks, approach, booked)


def on_time(train: Train, line: Line, time_step: int = 1) -> Journey:
    """As `journey_of`, but at the times of its calls even if the train is ready too late."""
    return journey_of(replace(train, ready=0) if train.calls else train, line, time_step)


def journeys_of(
    trains: Sequence[Train], line: Line, time_step: int = 1
) -> Iterator[Journey | Fault]:
    """For each train its journey, or what keeps it from having one."""
    for train in trains:
        try:
            if train.type and train.type not in line.types:
                raise InputError(_unknown_type(train.type, line))
            yield journey_of(train, line, time_step)
        except InputError as error:
            yield error.faults[0].about_train(train.name)


def _unknown_type(kind: str, line: Line) -> Fault:
    known = ", ".join(f'"{each}"' for each in line.types) or "none"
    return Fault(
        f'the line has no running times for type "{kind}" (it has: {known}). '
        f"Add run_time[{kind}] to the line, or clear the type.",
        field="type",
    )


def _wanted_times(train: Train, line: Line, route: Route) -> dict[int, _Wanted]:
    """By point. Before its first call and after its last, a train runs at the line's times."""
    passing = line.passing_times(train.family).tolist()
    wanted = _called(train, line) or {route.origin: _Wanted(train.ready, train.ready, 0)}
    called = list(wanted)
    for first, last in pairwise(called):
        leaves, whole = wanted[first].departure, passing[last] - passing[first]
        for point in Route(first, last).points[1:-1]:
            time = leaves + share_of(
                wanted[last].arrival - leaves, passing[point] - passing[first], whole
            )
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
    points = [line.point_named(call.station, "calls", at) for at, call in enumerate(train.calls)]
    for at in range(1, len(points)):
        _check_order(train, at, Route(points[at - 1], points[at]))
    wanted = {}
    for point, call in zip(points, train.calls, strict=True):
        stands, usual = call.leaves - call.arrives, line.stop(point, train.type)
        least = stands if usual is None else min(usual, stands)
        least = least if call.stop is None else call.stop
        wanted[point] = _Wanted(call.arrives, call.leaves, least, call.pinned and train.is_pinned)
    return wanted


def _check_order(train: Train, at: int, step: Route) -> None:
    """That call `at` can follow the one before it, which is `step` away."""
    before, call = train.calls[at - 1], train.calls[at]
    if step.origin == step.destination or step.direction != train.direction:
        reason = (
            f'its call at "{call.station}" is listed after that at "{before.station}", but is '
            "not further on its way. List the calls in the order of the line, each once."
        )
        raise InputError(Fault(reason, field="calls", position=at))
    if call.arrives < before.leaves:
        reason = (
            f'it reaches "{call.station}" at {format_time(call.arrives)}, before it leaves '
            f'"{before.station}" at {format_time(before.leaves)}. Correct one of the times.'
        )
        raise InputError(Fault(reason, field="arrival", position=at))
