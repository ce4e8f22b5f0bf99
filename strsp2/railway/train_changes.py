"""A planner's changes to the trains. Each returns a new problem, or raises `InputError`."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from strsp2.base import limits
from strsp2.base.errors import InputError
from strsp2.base.times import format_time
from strsp2.railway.journey import journey_of, on_time
from strsp2.railway.line import Line
from strsp2.railway.problem import Closure, Problem
from strsp2.railway.route import Route
from strsp2.railway.timetable import Run, Timetable
from strsp2.railway.train import Call, Train


def amended(problem: Problem, name: str, **fields: Any) -> Problem:
    """With other values in some of a train's fields, such as its weight or due time."""
    return _with_trains(problem, [replace(_train(problem, name), **fields)])


def delayed(problem: Problem, name: str, seconds: int) -> Problem:
    """The train is ready so much later. Its calls and its due time stay, so it runs late."""
    ready = journey_of(_train(problem, name), problem.line).ready
    return amended(problem, name, ready=ready + seconds)


def pinned(timetable: Timetable, names: Collection[str]) -> Problem:
    """These trains want exactly the paths that they have in `timetable`, and may not wait."""
    line, runs = timetable.problem.line, timetable.runs
    trains = [_pinned(run, line) for run in runs if run.train.name in names]
    return _with_trains(timetable.problem, trains)


def unpinned(problem: Problem, names: Collection[str]) -> Problem:
    """These trains still want their paths, but can be made to wait like any other."""
    pins = (train for train in problem.trains if train.name in names and train.max_wait == 0)
    return _with_trains(problem, [replace(train, max_wait=None) for train in pins])


def cancelled(problem: Problem, name: str) -> Problem:
    """A train that would have taken over its vehicles no longer waits for any."""
    gone = _train(problem, name)
    trains = [
        replace(train, after="", turnaround=0) if train.after == name else train
        for train in problem.trains
        if train is not gone
    ]
    return replace(problem, trains=trains)


def copied(problem: Problem, name: str, start: int) -> Problem:
    """With a train like this one that wants to leave at `start`."""
    return _with_copies(problem, name, [start])


def repeated(problem: Problem, name: str, every: int, until: int) -> Problem:
    """With a copy `every` so many seconds after the train, the last no later than `until`."""
    if every <= 0:
        raise InputError("A train cannot be repeated every 0 min. Give a longer interval.")
    first = wanted_start(problem, name) + every
    starts = range(first, until + 1, every)
    if not starts:
        raise InputError(
            f"The first copy would leave at {format_time(first, problem.time_style)}, which is "
            f"after {format_time(until, problem.time_style)}. Give a later time."
        )
    if len(problem.trains) + len(starts) > limits.MAX_TRAINS:
        raise InputError(
            f"{len(starts):,} copies would pass the limit of {limits.MAX_TRAINS:,} trains. "
            "Give a longer interval or an earlier time."
        )
    return _with_copies(problem, name, starts)


def added(problem: Problem, name: str, route: Route, ready: int, **fields: Any) -> Problem:
    """With a new train that runs at the line's times."""
    line = problem.line
    if route.origin == route.destination:
        raise InputError(
            f'The train starts and ends at "{line.points[route.origin]}". Give two stations.'
        )
    origin, destination = (line.points[point] if point in line.loops else "" for point in route)
    train = Train(name, route.direction, ready, origin=origin, destination=destination, **fields)
    return replace(problem, trains=[*problem.trains, train])


def closed(problem: Problem, closure: Closure) -> Problem:
    return replace(problem, closures=[*problem.closures, closure])


def waits_raised(problem: Problem, seconds: int) -> Problem:
    """Every longest wait that is lower than `seconds`, a pin's too, is raised to it."""

    def raised(limit: int | None) -> int | None:
        return None if limit is None else max(limit, seconds)

    trains = [replace(train, max_wait=raised(train.max_wait)) for train in problem.trains]
    return replace(problem, trains=trains, max_wait=raised(problem.max_wait))


def wanted_start(problem: Problem, name: str) -> int:
    """When the train would leave if it were not running late."""
    return on_time(_train(problem, name), problem.line).ready


def _train(problem: Problem, name: str) -> Train:
    if name not in problem.index:
        raise InputError(f'There is no train "{name}". Choose one from the list.')
    return problem.trains[problem.index[name]]


def _with_trains(problem: Problem, changed: Sequence[Train]) -> Problem:
    by_name = {train.name: train for train in changed}
    return replace(problem, trains=[by_name.get(train.name, train) for train in problem.trains])


def _pinned(run: Run, line: Line) -> Train:
    """A train runs rigidly through a section, so with only one its departure says everything."""
    calls = tuple(_calls_as_run(run, line)) if run.leaves[1:] else run.train.calls
    return replace(run.train, ready=run.departure, calls=calls, max_wait=0)


def _calls_as_run(run: Run, line: Line) -> Iterator[Call]:
    known = {call.station for call in run.train.calls if not call.estimated}
    for point, arrival, departure in run.visits:
        station = line.points[point]
        stands = None if arrival is None or departure is None else departure - arrival
        # No call could name a signal that shares its name, and the train passes it as before.
        if line.is_loop(point) or stands or line.points.count(station) == 1:
            estimated = bool(known) and station not in known and stands == 0
            stop = stands if line.is_loop(point) else None
            yield Call(station, arrival, departure, stop, estimated)


def _with_copies(problem: Problem, name: str, starts: Sequence[int]) -> Problem:
    """A copy has vehicles of its own, runs on time and is not pinned."""
    model, start = _train(problem, name), wanted_start(problem, name)
    model = replace(model, ready=start, after="", turnaround=0, max_wait=model.max_wait or None)
    numbered = (f"{name} ({number})" for number in count(2))
    names = (new for new in numbered if new not in problem.index)
    copies = (_shifted(model, new, time - start) for time, new in zip(starts, names, strict=False))
    return replace(problem, trains=[*problem.trains, *copies])


def _shifted(train: Train, name: str, seconds: int) -> Train:
    def moved(time: int | None) -> int | None:
        return None if time is None else max(0, time + seconds)

    calls = [
        replace(call, arrival=moved(call.arrival), departure=moved(call.departure))
        for call in train.calls
    ]
    return replace(train, name=name, ready=train.ready + seconds, due=moved(train.due), calls=calls)
