"""A train with calls runs at its own times. These changes bring the line's times to bear on it."""

from collections.abc import Collection, Container
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from strsp2.railway.line import Line
from strsp2.railway.problem import Problem
from strsp2.railway.route import BACK, OUT, Route, along
from strsp2.railway.running.journey import Journey, is_listed_stop, journey_of, share_of
from strsp2.railway.train import Call, Train


class _Stop(NamedTuple):
    """What a change of the line does to a train at one point."""

    longer: int = 0
    stopped: bool = True
    stops: bool = True


def following_the_line(problem: Problem, old: Line) -> Problem:
    """The calls change by as much as the running times, losses and stops have since the `old` line.

    Later calls move with them. Due times stay, and so do runs that have begun by `now`.
    """
    pairs = zip(problem.trains, problem.journeys, strict=True)
    trains = [
        _following(train, journey, old, problem.line) if train.calls else train
        for train, journey in pairs
    ]
    return problem if tuple(trains) == problem.trains else replace(problem, trains=trains)


def retimed(problem: Problem, names: Collection[str]) -> Problem:
    """These trains take the line's running times. Their stops and their first departure stay."""
    pairs = zip(problem.trains, problem.journeys, strict=True)
    trains = [
        _retimed(train, journey, problem) if train.calls and train.name in names else train
        for train, journey in pairs
    ]
    return replace(problem, trains=trains)


def lengthened(problem: Problem, old_end: int) -> Problem:
    """The trains that start or end at that point do so at the last station. Their times stay."""
    line, last = problem.line, len(problem.line.segments)

    def longer(train: Train, journey: Journey) -> Train:
        if old_end == journey.route.destination and train.direction == OUT:
            run = replace(train, destination=line.points[last])
            more = journey_of(run, line).arrival - journey_of(train, line).arrival
            return replace(run, due=None if train.due is None else train.due + more)
        if old_end == journey.route.origin and train.direction == BACK:
            run = replace(train, origin=line.points[last], ready=0)
            ahead = journey_of(replace(run, calls=()), line)
            (joins,) = (at for at, leg in enumerate(ahead.legs) if leg.route.origin == old_end)
            return replace(run, ready=max(0, train.ready - ahead.earliest[joins]))
        return train

    return replace(problem, trains=list(map(longer, problem.trains, problem.journeys)))


def _retimed(train: Train, journey: Journey, problem: Problem) -> Train:
    line, calls = problem.line, [train.calls[0]]
    called = _calls_by_point(train, line)
    stops = {*journey.route, *(point for point, call in called.items() if _is_a_stop(call))}
    to_come = _points_to_come(journey)
    for before, point in pairwise(called):
        call = called[point]
        if point in to_come[1:]:
            arrival = calls[-1].leaves + _line_time(line, train, Route(before, point), stops)
            arrival = problem.on_step(arrival) if line.is_loop(point) else arrival
            call = _timed(call, arrival, arrival + call.leaves - call.arrives)
        calls.append(call)
    return replace(train, calls=calls)


def _following(train: Train, journey: Journey, old: Line, line: Line) -> Train:
    called, to_come = _calls_by_point(train, line), _points_to_come(journey)
    # Points are matched by name. Between two that both lines have, the times can be compared.
    was = {p: old.points.index(line.points[p]) for p in to_come if _is_on_both(p, line, old)}
    first, last = next(iter(called)), next(reversed(called))
    between_calls = set(Route(first, last).points) - called.keys()
    changes = {
        point: _stop_change(
            called.get(point),
            point in between_calls,
            old.stop(was[point], train.type) or 0,
            line.stop(point, train.type) or 0,
        )
        for point in was
        if point not in journey.route
    }
    stopped = {was[point] for point in was if changes.get(point, _Stop()).stopped}
    stops = {point for point in was if changes.get(point, _Stop()).stops}

    calls: dict[int, Call] = {}
    shift, previous = 0, None
    # A train that was cut short may have calls beyond its ends, which only move along.
    for point in sorted({*journey.route.points, *called})[along(train.direction)]:
        if point in was and previous is not None:
            then = Route(was[previous], was[point])
            if then.direction == train.direction:
                shift += _line_time(line, train, Route(previous, point), stops)
                shift -= _line_time(old, train, then, stopped)
        previous = point if point in was else previous
        change, call = changes.get(point, _Stop()), called.get(point)
        if call is None and change.longer and point in between_calls:
            call = _passing_call(train, line, called, point)
        if call is None:
            shift += change.longer
            continue
        arrival = call.arrives + shift
        if calls:
            # However much quicker the line has become, no segment takes less than a second.
            before = next(reversed(calls))
            least = calls[before].leaves + abs(point - before)
            arrival = max(arrival, min(least, call.arrives))
        calls[point] = _restopped(call, arrival, change)
        shift = calls[point].leaves - call.leaves
    return replace(train, calls=tuple(calls.values()))


def _stop_change(call: Call | None, is_between_calls: bool, old: int, new: int) -> _Stop:
    """A changed stop does not concern a train that passes where its type would stop."""
    if call is None and not is_between_calls:
        return _Stop(new - old, old > 0, new > 0)
    stopped = call is not None and _is_a_stop(call)
    if old == new or (old and not stopped):
        return _Stop(0, stopped, stopped)
    stands = call.leaves - call.arrives if call else 0
    longer = max(new - old, -stands)
    return _Stop(longer, stopped, new > 0 or stands + longer > 0)


def _restopped(call: Call, arrival: int, change: _Stop) -> Call:
    call = _timed(call, arrival, arrival + call.leaves - call.arrives + change.longer)
    if change.stopped and not change.stops:
        return replace(call, stop=0)
    if not change.longer:
        return call
    least = None if call.stop is None else max(0, call.stop + change.longer)
    return replace(call, stop=least, estimated=False)


def _passing_call(train: Train, line: Line, called: dict[int, Call], point: int) -> Call:
    """A call for a point that the train passes between two of its calls."""
    before, after = next(pair for pair in pairwise(called) if point in Route(*pair).points)
    part, whole = (_line_time(line, train, Route(before, end), ()) for end in (point, after))
    leaves = called[before].leaves
    time = leaves + share_of(called[after].arrives - leaves, part, whole)
    return Call(line.points[point], time, time)


def _timed(call: Call, arrival: int, departure: int) -> Call:
    """A call that gives only one of its times goes on doing so while they are the same."""
    if arrival != departure:
        return replace(call, arrival=arrival, departure=departure)
    return replace(
        call,
        arrival=None if call.arrival is None else arrival,
        departure=None if call.departure is None else departure,
    )


def _line_time(line: Line, train: Train, route: Route, stops: Container[int]) -> int:
    """From leaving one point to reaching another without a stop between."""
    segments = route.segments
    seconds = sum(line.segments[segment].time(train.family) for segment in segments)
    if route.origin in stops:
        seconds += line.starting(segments[0], train.type)
    if route.destination in stops:
        seconds += line.braking(segments[-1], train.type)
    return seconds


def _is_a_stop(call: Call) -> bool:
    return call.leaves > call.arrives or is_listed_stop(call)


def _calls_by_point(train: Train, line: Line) -> dict[int, Call]:
    return {line.point_named(call.station): call for call in train.calls}


def _points_to_come(journey: Journey) -> range:
    """From where its first run that has not begun starts."""
    start = next((leg.route.origin for leg in journey.legs if not leg.begun), None)
    return range(0) if start is None else Route(start, journey.route.destination).points


def _is_on_both(point: int, line: Line, old: Line) -> bool:
    name = line.points[point]
    return line.points.count(name) == old.points.count(name) == 1
