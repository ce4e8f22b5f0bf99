"""A controller's changes: setting the time now, and delaying a train where it is."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from strsp2.base.errors import InputError
from strsp2.base.fields import listed
from strsp2.railway.changes import train_changes
from strsp2.railway.problem import Closure, Problem
from strsp2.railway.reports import Report
from strsp2.railway.running.journey import Leg, on_time
from strsp2.railway.timetable import Run, Timetable


class Approach(NamedTuple):
    """A train that is under way on `leg`, which has a closed track from `point` on.

    It `reaches` that point then if nothing has delayed it, and is `expected` there as reported.
    """

    run: Run
    leg: Leg
    closure: Closure
    point: int
    reaches: int
    expected: int
    is_short_of_it: bool

    @property
    def is_held(self) -> bool:
        return self.expected >= self.closure.end


def from_now(timetable: Timetable, now: int) -> Problem:
    """The timetable's movements before `now` are what has happened, and all pins are lifted.

    If no time was set before, the timetable also becomes the plan. Otherwise the plan stays, and
    so do the reported delays that reach beyond `now`.
    """
    problem = timetable.problem
    reported = {(report.train, report.station): report for report in problem.reports}
    reports = [report for run in timetable.runs for report in _reports(run, now, reported)]
    plan = train_changes.adopted(timetable) if problem.now is None else problem
    return replace(train_changes.unpinned(plan, plan.index), now=now, reports=reports)


def carried_on(timetable: Timetable, problem: Problem) -> Timetable:
    """The same real times, in the `problem` that `from_now` made of the timetable."""
    runs, leaves = {run.train.name: run for run in timetable.runs}, []
    for train, (_, legs, earliest) in zip(problem.trains, problem.journeys, strict=True):
        times = runs[train.name].times
        leaves.append([departure for departure, _ in times])
        for at, leg in enumerate(legs):
            if leg.begun:
                stops = any(departure > times[at][1] for departure, _ in times[at + 1 : at + 2])
                leaves[-1][at] = max(earliest[at], leg.time_for(times[at][1], stops))
    return Timetable(problem, [times[0] for times in leaves], [times[1:] for times in leaves])


def dropped_delays(before: Problem, after: Problem) -> dict[str, int]:
    """By train, the time that it had lost under way on runs which, `after`, it has yet to begin."""
    lost = dict[str, int]()
    for train, old, new in zip(before.trains, before.journeys, after.journeys, strict=True):
        for leg, time, later in zip(old.legs, old.earliest, new.legs, strict=True):
            if leg.left is not None and time > leg.left and not later.begun:
                lost[train.name] = lost.get(train.name, 0) + time - leg.left
    return lost


def whole_day(problem: Problem) -> Problem:
    return problem if problem.now is None else replace(problem, now=None, reports=())


def printed_plan(problem: Problem) -> Timetable:
    """The whole day with every train on time: at the times of its calls, or when it is ready."""
    journeys = (on_time(train, problem.line, problem.time_step) for train in problem.trains)
    return Timetable.of_legs(whole_day(problem), [journey.earliest for journey in journeys])


def delayed(timetable: Timetable, name: str, seconds: int, station: str | None = None) -> Problem:
    """The train leaves `station` so much later than in the timetable, and its pin is lifted.

    By default it is delayed where it is: it starts later, stands longer or arrives later. With no
    time now, a delay on the way becomes part of its calls. Its due time stays.
    """
    problem = train_changes.unpinned(timetable.problem, [name])
    train_changes.train_named(problem, name)
    run = next(run for run in timetable.runs if run.train.name == name)
    at = _leg_to_delay(run, station)
    leg, (leaves, arrives) = run.journey.legs[at], run.times[at]
    origin, destination = (problem.line.points[point] for point in leg.route)
    if leg.begun:
        return _with_report(problem, run, destination, arrival=arrives + seconds)
    if problem.now is not None:
        return _with_report(problem, run, origin, departure=leaves + seconds)
    if at == 0:
        return train_changes.amended(problem, name, ready=leaves + seconds)
    if leg.too_long:
        raise InputError(f"{name} is too long to be held at {origin}. Delay it at another station.")
    # It comes as in the timetable, stands for long enough to have stopped, and goes on unhindered.
    onward: list[int | None] = [departure for departure, _ in run.times[1:at]]
    stopped = run.journey.legs[at - 1].arrival(run.leaves[at - 1]) + leg.least_hold - leg.starting
    onward += [
        problem.on_step(max(leaves + seconds, stopped)),
        *(None for _ in run.times[at + 1 :]),
    ]
    alone = replace(problem, trains=[replace(run.train, after="", after_on={})])
    (later,) = Timetable(alone, [run.departure], [onward]).runs
    train = train_changes.with_its_times(later, alone)
    return train_changes.amended(problem, name, calls=train.calls, ready=train.ready)


def approaches_to_closures(timetable: Timetable) -> Iterator[Approach]:
    """No closure stops a run that has begun, so someone has to. A train that is late may have
    lost its time anywhere on the way."""
    problem = timetable.problem
    closures = [each for each in problem.closures if each.end > (problem.now or 0)]
    for run in timetable.runs if closures else ():
        for leg, reported, time in zip(
            run.journey.legs, run.journey.earliest, run.leaves, strict=True
        ):
            if leg.left is None or leg.has_come:
                continue
            for closure in closures:
                shut = closure.segments(problem.line)
                steps = enumerate(pairwise(leg.route.points))
                closed = [at for at, ends in steps if min(ends) in shut]
                if not closed:
                    continue
                enters, clears = leg.enters[closed[0]], leg.clears[closed[-1]]
                leaves = clears + (time if clears == leg.duration else reported)
                if leg.left + enters < closure.end and leaves > closure.start:
                    point, reaches = leg.route.points[closed[0]], leg.left + enters
                    is_short = reaches >= (problem.now or 0)
                    yield Approach(run, leg, closure, point, reaches, reported + enters, is_short)


def held_short(problem: Problem, approach: Approach) -> Problem:
    """The train is reported to go on through the closed track only when that opens."""
    run, leg = approach.run, approach.leg
    onward = leg.duration - leg.enters[leg.route.points.index(approach.point)]
    ahead = problem.line.points[leg.route.destination]
    return _with_report(problem, run, ahead, arrival=approach.closure.end + onward)


def whereabouts(problem: Problem, name: str) -> str:
    """Where the train is at `now`, such as "stands at Mill"."""
    journey, points = problem.journeys[problem.index[name]], problem.line.points
    leg = next((leg for leg in journey.legs if not leg.has_come), None)
    if leg is None:
        return f"has arrived at {points[journey.route.destination]}"
    origin, destination = (points[point] for point in leg.route)
    if leg.begun:
        return f"is under way from {origin} to {destination}"
    return f"has not left {origin}" if leg is journey.legs[0] else f"stands at {origin}"


def _leg_to_delay(run: Run, station: str | None) -> int:
    name, legs = run.train.name, run.journey.legs
    if legs[-1].has_come:
        raise InputError(f"{name} has arrived, and can no longer be delayed.")
    if not station:
        return sum(leg.has_come for leg in legs)
    ahead = {run.line.points[leg.route.origin]: at for at, leg in enumerate(legs) if not leg.begun}
    if station not in ahead:
        remedy = f"It has one at {listed(list(ahead))}." if ahead else "Delay it where it is."
        raise InputError(f'{name} has no departure from a loop at "{station}" to come. {remedy}')
    return ahead[station]


def _reports(run: Run, now: int, earlier: dict[tuple[str, str], Report]) -> Iterator[Report]:
    """Its times before `now`. Of the later ones, only what keeps it from being further on."""
    name, legs = run.train.name, run.journey.legs
    visits = [visit for visit in run.visits if run.line.is_loop(visit.point)]
    left = None  # when it left the loop before, if it has
    for at, (point, arrival, departure) in enumerate(visits):
        station = run.line.points[point]
        old = earlier.get((name, station))
        if point in run.added_stops and arrival is not None:
            is_braking = legs[at - 1].arrival(run.leaves[at - 1]) < now <= arrival
            if is_braking:
                # A departure after it would have passed says that it stops there, come what may.
                yield Report(name, station, arrival, max(arrival + 1, (old and old.departure) or 0))
                left = None
                continue
        if arrival is not None and arrival >= now:
            expected = (old and old.arrival) or 0
            leg = legs[at - 1]
            starting = leg.starting if leg.route.origin in run.added_stops else 0
            is_overdue = left is not None and leg.arrival(left + starting) < now
            is_delayed = left is not None and expected >= now
            arrival = max(now, expected) if is_overdue or is_delayed else None
        left = departure if departure is not None and departure < now else None
        if departure is not None and left is None:
            expected = (old and old.departure) or 0
            is_overdue = at == 0 and (run.journey.ready < now or expected > 0)
            departure = max(now, expected) if is_overdue or expected >= now else None
        if arrival is not None or departure is not None:
            yield Report(name, station, arrival, departure)


def _with_report(problem: Problem, run: Run, station: str, **time: Any) -> Problem:
    """A train that had no report is also given those of its past, which it would otherwise lose."""
    name, reports = run.train.name, {(r.train, r.station): r for r in problem.reports}
    if not any(train == name for train, _ in reports):
        reports |= {(name, r.station): r for r in _reports(run, problem.now or 0, {})}
    old = reports.get((name, station))
    reports[name, station] = replace(old, **time) if old else Report(name, station, **time)
    return replace(problem, reports=list(reports.values()))
