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
from strsp2.railway.train import Call, Train


@dataclass(frozen=True, eq=False)
class Leg:
    """A run through one section, after a least `stop`. Trains that run alike share their legs.

    `reaches` and `clears` are seconds from its departure, for each point after the first. They
    differ only at a halt, where the train keeps the segment behind it blocked until it leaves.
    `blocks` has only those of `clears` at which a block ends. It needs the section for `approach`
    seconds before it departs, and its calls do not let it depart before `booked`.

    Where the train `passes` a loop, its times are those of passing at speed, even if it is held
    there. An added stop costs `starting` at the leg's origin and `braking` at its destination, so
    a hold before the leg is 0 or at least `least_hold`. If it is `too_long` for the loop at its
    origin it is never held there, and the leg before has its stop there as `overhang`.

    A run that has begun by `now` has the time at which it `left`. For the gaps, it departs as
    much before its arrival as it takes. If that arrival is before `now` too, it has `ended`. But
    a train that has `arrived` in too short a loop is still in the section, and counts as under way.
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
    arrived: int | None = None
    passes: bool = False
    starting: int = 0
    braking: int = 0
    least_hold: int = 0
    too_long: bool = False
    overhang: int | None = None
    entry_gap: int = 0

    @property
    def begun(self) -> bool:
        return self.left is not None

    @property
    def has_come(self) -> bool:
        """Whether it reached the loop ahead before `now`."""
        return self.ended or self.arrived is not None

    @property
    def duration(self) -> int:
        return self.reaches[-1]

    @property
    def enters(self) -> tuple[int, ...]:
        """Seconds from its departure until it enters each segment."""
        return (0, *self.clears[:-1])

    def arrival(self, time: int) -> int:
        """When it takes its track in the loop ahead. `real_times` has when it stands there."""
        return time + self.duration if self.arrived is None else self.arrived

    def time_for(self, arrival: int, stops: bool = False) -> int:
        """The leg's time if it really arrives then, to stop or to pass."""
        return arrival - self.duration - (self.braking if stops else 0)

    def lengthened(self, at_start: int = 0, at_end: int = 0) -> "Leg":
        def later(times: tuple[int, ...]) -> tuple[int, ...]:
            return *(time + at_start for time in times[:-1]), times[-1] + at_start + at_end

        reaches, clears, blocks = map(later, (self.reaches, self.clears, self.blocks))
        return replace(self, reaches=reaches, clears=clears, blocks=blocks)


def real_times(legs: Sequence[Leg], leaves: Sequence[int]) -> list[tuple[int, int]]:
    """By leg, when the train departs and arrives: the times of standing still, or of passing.

    A hold that is too short for a stop still shows as one, of no length.
    """
    timed = list(zip(legs, leaves, strict=True))
    departures = [time if leg.left is None else leg.left for leg, time in timed]
    arrivals = [leg.arrival(time) for leg, time in timed]
    for at, (leg, time) in enumerate(timed[1:], 1):
        if leg.least_hold and time > (passes := arrivals[at - 1]):
            departures[at] = max(time - leg.starting, passes + 1)
            arrivals[at - 1] = min(passes + legs[at - 1].braking, departures[at])
    return list(zip(departures, arrivals, strict=True))


class Journey(NamedTuple):
    """`earliest[k]` is when the train leaves on `legs[k]` if nothing is in its way."""

    route: Route
    legs: tuple[Leg, ...]
    earliest: tuple[int, ...]

    @property
    def ready(self) -> int:
        """When it can leave its origin, or when it did."""
        left = self.legs[0].left
        return self.earliest[0] if left is None else left

    @property
    def arrival(self) -> int:
        return self.earliest[-1] + self.legs[-1].duration

    def stretch(self, first: int) -> list[tuple[int, Leg]]:
        """The legs from this one up to where the train can be held again, each with its time
        after the first's. There are several only if it is too long for a loop."""
        found = [(0, self.legs[first])]
        while found[-1][1].overhang is not None:
            (time, before), leg = found[-1], self.legs[first + len(found)]
            found.append((time + before.duration + leg.stop, leg))
        return found


class _Wanted(NamedTuple):
    arrival: int
    departure: int
    least_stop: int
    pinned: bool = False
    is_listed_stop: bool = False

    @property
    def stops(self) -> bool:
        return self.is_listed_stop or self.arrival < self.departure or self.least_stop > 0


def is_listed_stop(call: Call) -> bool:
    """A call with no time to stand is a stop of under a minute, unless it is estimated or has a
    least stop of 0."""
    return not call.estimated and call.stop != 0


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
    way = train.family, train.origin, train.destination
    key = *way, train.calls, train.length_m, is_pinned, time_step
    found = line.known_legs.get(key)
    if found is None:
        if len(line.known_legs) > MAX_TRAINS:
            line.known_legs.clear()
        route = route_of(train, line)
        found = line.known_legs[key] = route, tuple(_legs(train, line, route, time_step))
    return found


def _legs(train: Train, line: Line, route: Route, time_step: int) -> Iterator[Leg]:
    wanted = _wanted_times(train, line, route)
    inner = list(filter(line.is_loop, route.points[1:-1]))
    too_short = {point for point in inner if not line.fits(point, train.length_m)}
    passed = {point for point in inner if not wanted[point].stops}
    may_add_stop = passed - too_short
    stops = {p: rounded_up(_least_stop(wanted[p], p in too_short), time_step) for p in inner}
    braking = 0
    for first, last in pairwise((route.origin, *inner, route.destination)):
        part, start = Route(first, last), wanted[first]
        halts = part.points[1:-1]
        duration = rounded_up(wanted[last].arrival - start.departure, time_step)
        reaches = (*(wanted[point].arrival - start.departure for point in halts), duration)
        clears = (*(wanted[point].departure - start.departure for point in halts), duration)
        blocks = tuple(compress(clears, map(line.has_signal, part.points[1:]))) if halts else clears
        must_stop = stops[first] if first in too_short else start.least_stop
        approach = 0 if first == route.origin or must_stop else line.approach(first, train.type)
        starts, brakes = losses(line, part, train.type, time_step)
        starting = starts if first in may_add_stop else 0
        lost, braking = braking + starting, brakes if last in may_add_stop else 0
        yield Leg(
            *(line.section_of[min(part)], part, stops.get(first, 0), reaches, clears, blocks),
            approach=approach,
            booked=start.departure if train.calls else 0,
            passes=first in passed,
            starting=starting,
            braking=braking,
            least_hold=lost + 1 if lost else 0,
            too_long=first in too_short,
            overhang=stops[last] if last in too_short else None,
            entry_gap=line.entry_gap(last),
        )


def _least_stop(wanted: _Wanted, is_too_long: bool) -> int:
    stands = wanted.departure - wanted.arrival
    return stands if is_too_long else max(wanted.least_stop, stands if wanted.pinned else 0)


def losses(line: Line, route: Route, kind: str, time_step: int = 1) -> tuple[int, int]:
    """What a train of this type loses on a route by starting from a stand, and by ending in one."""
    starting = line.starting(route.segments[0], kind)
    braking = line.braking(route.segments[-1], kind)
    return rounded_up(starting, time_step), rounded_up(braking, time_step)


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
    """By point. Before its first call and after its last, a train runs at the line's times, and
    loses time wherever it stops. Calls hold their losses already."""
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

    def stop_at(point: int) -> int:
        return line.stop(point, train.type) or 0

    def run(first: int, last: int) -> int:
        starts, brakes = (
            p in route or (wanted[p].stops if p in called else stop_at(p) > 0)
            for p in (first, last)
        )
        starting, braking = losses(line, Route(first, last), train.type)
        lost = (starting if starts else 0) + (braking if brakes else 0)
        return int(passing[last] - passing[first] + lost)

    if passing[route.destination] > passing[called[-1]]:
        for before, point in pairwise(Route(called[-1], route.destination).points):
            time = wanted[before].departure + run(before, point)
            wanted[point] = _Wanted(time, time + stop_at(point), stop_at(point))
    if passing[route.origin] < passing[called[0]]:
        for after, point in pairwise(Route(called[0], route.origin).points):
            time = wanted[after].arrival - run(point, after)
            wanted[point] = _Wanted(time - stop_at(point), time, stop_at(point))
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
        pinned = call.pinned and train.is_pinned
        wanted[point] = _Wanted(call.arrives, call.leaves, least, pinned, is_listed_stop(call))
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
