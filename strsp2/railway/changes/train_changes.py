"""A planner's changes to the trains. Each returns a new problem, or raises `InputError`."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from strsp2.base import limits
from strsp2.base.errors import InputError
from strsp2.base.sentences import with_full_stop
from strsp2.base.times import format_time
from strsp2.railway.changes.numbering import unused_numbers
from strsp2.railway.problem import Closure, Problem
from strsp2.railway.route import Route
from strsp2.railway.running.journey import Journey, journey_of, on_time
from strsp2.railway.season.kinds import without_lost_links
from strsp2.railway.timetable import Run, Timetable, Visit, visits_of
from strsp2.railway.train import Call, Train


def amended(problem: Problem, name: str, **fields: Any) -> Problem:
    """With other values in some of a train's fields, such as its weight or due time."""
    return _with_trains(problem, [replace(train_named(problem, name), **fields)])


def shifted(problem: Problem, name: str, seconds: int) -> Problem:
    """The train is planned so much later, or earlier: its calls and its due time move with it."""
    return _with_trains(problem, [_shifted(train_named(problem, name), name, seconds)])


def adopted(timetable: Timetable) -> Problem:
    """The timetable becomes the plan: each train has its times as calls, and a due time.

    No train then leaves before its printed time. Least stops stay as they were, so a late train
    may cut a stop that was only for a crossing. Such a stop is not public.
    """
    problem = timetable.problem
    trains = [with_its_times(run, problem, run.train.is_pinned) for run in timetable.runs]
    arrivals = {run.train.name: run.arrival for run in timetable.runs}
    due = [replace(t, due=arrivals[t.name]) if t.due is None else t for t in trains]
    return _with_trains(problem, due)


def pinned(timetable: Timetable, names: Collection[str]) -> Problem:
    """These trains want exactly the paths that they have in `timetable`, and may not wait."""
    problem = timetable.problem
    trains = [_pinned(run, problem) for run in timetable.runs if run.train.name in names]
    return _with_trains(problem, trains)


def unpinned(problem: Problem, names: Collection[str]) -> Problem:
    """These trains still want their paths, but can wait like any other, and cut their stops."""
    trains = [_without_pin(t) for t in problem.trains if t.name in names and t.is_pinned]
    return _with_trains(problem, trains) if trains else problem


def cancelled(problem: Problem, name: str) -> Problem:
    """A train that would have taken over its set no longer waits for any."""
    gone = train_named(problem, name)
    if problem.journeys[problem.index[name]].legs[0].begun:
        raise InputError(f"{name} has left, and can no longer be cancelled.")
    trains = [
        replace(train, after="", turnaround=0) if train.after == name else train
        for train in problem.trains
        if train is not gone
    ]
    reports = [report for report in problem.reports if report.train != name]
    return replace(problem, trains=without_lost_links(trains), reports=reports)


def stranded_set(problem: Problem, name: str) -> str:
    """Where cancelling this train leaves its set, in a sentence; "" if it shares it with none."""
    train, route = train_named(problem, name), problem.journeys[problem.index[name]].route
    origin, destination = (problem.line.points[point] for point in route)
    successor = next((each.name for each in problem.trains if each.after == name), "")
    if successor:
        return with_full_stop(
            f"Without {name}, its set stays at {origin}, but {successor} needs it at {destination}"
        )
    if train.after:
        return with_full_stop(
            f"Without {name}, its set ends the day at {origin}, not at {destination}"
        )
    return ""


def copied(problem: Problem, name: str, start: int) -> Problem:
    """With a train like this one that wants to leave at `start`, under the next free number."""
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
    return _keeping_the_past(problem, [*problem.trains, train])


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
    return on_time(train_named(problem, name), problem.line, problem.time_step).ready


def train_named(problem: Problem, name: str) -> Train:
    if name not in problem.index:
        raise InputError(f'There is no train "{name}". Choose one from the list.')
    return problem.trains[problem.index[name]]


def _with_trains(problem: Problem, changed: Sequence[Train]) -> Problem:
    by_name = {train.name: train for train in changed}
    return _keeping_the_past(problem, [by_name.get(t.name, t) for t in problem.trains])


def _keeping_the_past(problem: Problem, trains: Sequence[Train]) -> Problem:
    """The problem with these trains, whose first are its own, unless that changes the past."""
    if problem.now is None:
        return replace(problem, trains=trains)
    now = format_time(problem.now, problem.time_style)
    for at, train in enumerate(trains):
        old = problem.trains[at] if at < len(problem.trains) else None
        if old and train.ready == old.ready:
            continue
        if old and problem.journeys[at].legs[0].begun:
            raise InputError(f"{train.name} has left, so its start can no longer be changed.")
        if journey_of(train, problem.line).ready < problem.now:
            raise InputError(f"{train.name} would leave before now, {now}. Give a later time.")
    return replace(problem, trains=trains)


def with_its_times(run: Run, problem: Problem, pin: bool = False) -> Train:
    """The train, wanting the times that it has. Runs that have begun keep their printed times."""
    train, line = _without_pin(run.train), problem.line
    alone = on_time(train, line, problem.time_step)
    given = {call.station: call for call in train.calls if not call.estimated}
    own = {call.station: call for call in train.calls}
    onward = {leg.route.origin: leg for leg in alone.legs[1:]}
    calls = []
    for point, arrival, departure in _printed_visits(run, alone):
        station, leg = line.points[point], onward.get(point)
        stands = None if arrival is None or departure is None else departure - arrival
        # No call could name a signal that shares its name, and the train passes it as before.
        if not (line.is_loop(point) or stands or line.points.count(station) == 1):
            continue
        stop = leg.stop if leg else None
        estimated = bool(given) and station not in given and stands == 0
        if stands == 0 and not stop:
            stop = 0 if station not in given or given[station].stop == 0 else None
            if leg and not leg.passes and line.has_losses:
                # A stop that was cut to nothing still has its losses, and needs no more.
                stop, estimated = None, False
        held = pin and stop is not None and (stands or 0) > stop
        call = Call(station, arrival, departure, stop, estimated, held)
        if station in own:
            call = replace(call, public=own[station].public, note=own[station].note)
        calls.append(replace(call, public=False) if stands and leg and leg.passes else call)
    ready = train.ready if run.journey.legs[0].begun else run.departure
    return replace(train, ready=ready, calls=calls, max_wait=0 if pin else train.max_wait)


def _printed_visits(run: Run, alone: Journey) -> list[Visit]:
    """Its visits, but with the runs that have begun as `alone` has them, or as much sooner as the
    later ones need. A long train keeps its stop in a short loop, so the run before it moves."""
    count = sum(leg.begun for leg in run.journey.legs)
    if not count:
        return run.visits
    legs, leaves = alone.legs[:count], list(alone.earliest[:count])
    latest = goes_on = run.times[count][0] if count < len(alone.legs) else None
    for at in reversed(range(count)):
        if latest is not None:
            overhang = legs[at].overhang
            soon_enough = legs[at].time_for(latest - (overhang or 0))
            leaves[at] = min(leaves[at], soon_enough) if overhang is None else soon_enough
        latest = leaves[at]
    *before, last = visits_of(legs, leaves)
    return [*before, last._replace(departure=goes_on), *run.visits[len(before) + 1 :]]


def _pinned(run: Run, problem: Problem) -> Train:
    """A train runs rigidly through a section, so with only one its departure says everything."""
    train = with_its_times(run, problem, pin=True)
    return train if run.leaves[1:] else replace(train, calls=run.train.calls)


def _without_pin(train: Train) -> Train:
    if not train.is_pinned:
        return train
    calls = [replace(call, pinned=False) for call in train.calls]
    return replace(train, max_wait=None, calls=calls)


def _with_copies(problem: Problem, name: str, starts: Sequence[int]) -> Problem:
    """A copy runs on time and is not pinned. It has the model's turnarounds, wherever the train
    before or after the model has a counterpart that is as much later and has no such link yet."""
    model, start = _without_pin(train_named(problem, name)), wanted_start(problem, name)
    successor = next((train for train in problem.trains if train.after == name), None)
    trains = {train.name: train for train in problem.trains}
    handing_over = {train.after for train in problem.trains}
    paths = {train.name: _path(train, problem) for train in problem.trains}
    by_path = {path: each for each, path in paths.items()}

    def counterpart(of: str, seconds: int) -> str:
        route, kind, leaves = paths[of]
        return by_path.get((route, kind, leaves + seconds), "")

    for time, new in zip(starts, unused_numbers(name, problem.index), strict=False):
        alone = replace(model, ready=start, after="", after_on={}, turnaround=0, set="")
        copy = _shifted(alone, new, time - start)
        before = model.after and counterpart(model.after, time - start)
        if before and before not in handing_over:
            copy = replace(copy, after=before, turnaround=model.turnaround)
        trains[new] = copy
        following = successor and counterpart(successor.name, time - start)
        if successor and following and not trains[following].after:
            trains[following] = replace(
                trains[following], after=new, turnaround=successor.turnaround
            )
    return _keeping_the_past(problem, list(trains.values()))


def _path(train: Train, problem: Problem) -> tuple[Route, str, int]:
    journey = on_time(train, problem.line, problem.time_step)
    return journey.route, train.type, journey.ready


def _shifted(train: Train, name: str, seconds: int) -> Train:
    def moved(time: int | None) -> int | None:
        return None if time is None else max(0, time + seconds)

    calls = [
        replace(call, arrival=moved(call.arrival), departure=moved(call.departure))
        for call in train.calls
    ]
    return replace(train, name=name, ready=train.ready + seconds, due=moved(train.due), calls=calls)
