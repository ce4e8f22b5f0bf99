"""A pattern's trains among those that stay: which minutes disturb them least, and what is left."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from strsp2.base.errors import NoTimetable
from strsp2.base.limits import DAY
from strsp2.planning.patterns.search import equally_good
from strsp2.planning.solving.solve import Search
from strsp2.railway.checking.checker import check
from strsp2.railway.problem import Problem
from strsp2.railway.running.journey import Leg, rounded_up
from strsp2.railway.season.kinds import kinds_of, on_day, runs_on
from strsp2.railway.services.hours import independent
from strsp2.railway.services.pattern import Pattern, Working
from strsp2.railway.timetable import Timetable
from strsp2.solvers.arrays import Ints
from strsp2.solvers.clock import Clock

_MOST_SHIFTS, _MOST_SOLVED, _MOST_CLASHES = 60, 20, 200
_SECONDS_A_SOLVE = 0.5
# A train gives way to at most so many of each series before one section, in an estimate.
_ROUNDS = 2


class MadeDay(NamedTuple):
    """`problem` has the pattern's trains after those that stay. `waits` names the trains that then
    wait, the longest first. With a `failure` no timetable was found, and `clashes` may say why."""

    pattern: Pattern
    problem: Problem
    waits: dict[str, int]
    failure: NoTimetable | None = None
    clashes: Sequence[str] = ()

    @property
    def disturbance(self) -> float:
        return np.inf if self.failure else sum(self.waits.values())


def made_day(
    pattern: Pattern, staying: Problem, pin: bool, clock: Clock, seconds: float = _SECONDS_A_SOLVE
) -> MadeDay:
    """Each kind of day is solved for the least waiting, for up to so many `seconds`."""
    problem, waits = pattern.added_to(staying, pin=pin), dict[str, int]()
    for day in (on_day(problem, kind) for kind in kinds_of(problem) or [""]):
        search = Search(day, "total_completion")
        try:
            found = search.run(min(clock.left, seconds), compile_first=False, break_ties=False)
        except NoTimetable as failure:
            return MadeDay(pattern, problem, {}, failure.with_traceback(None), _clashes(day))
        for train, wait in zip(day.trains, found.timetable.waits, strict=True):
            if wait > waits.get(train.name, 0):
                waits[train.name] = wait
    return MadeDay(pattern, problem, dict(sorted(waits.items(), key=lambda each: -each[1])))


def least_disturbing(pattern: Pattern, staying: Problem, pin: bool, clock: Clock) -> MadeDay:
    """Of patterns as good as this, the best found for the trains and closures that stay.

    All are estimated, and the most promising are solved. Fixed departures are kept.
    """
    best = made_day(pattern, staying, pin, clock)
    for group in independent(pattern.hours):
        if not best.disturbance:
            break
        workings = dict(enumerate(best.pattern.workings))
        options = equally_good(best.pattern, group, clock.share(0.3))
        for estimate, chosen in _promising(options, staying, pattern):
            # The estimate is of a pinned pattern. One that can give way may do far better.
            if (estimate if pin else 0) >= best.disturbance or not clock.left:
                break
            workings.update(zip(group, chosen, strict=True))
            tried = replace(pattern, workings=tuple(workings.values()))
            best = min(best, made_day(tried, staying, pin, clock), key=lambda d: d.disturbance)
    return best


def _clashes(day: Problem) -> list[str]:
    """The conflicts in which no train can give way."""
    fixed = replace(day, trains=[replace(t, after="") for t in day.trains if t.is_pinned])
    return [conflict.message for conflict in check(Timetable.at_ready_times(fixed), _MOST_CLASHES)]


def _promising(
    options: Sequence[tuple[Working, ...]], staying: Problem, pattern: Pattern
) -> Iterator[tuple[int, tuple[Working, ...]]]:
    """Each way of moving the services together gives its best option, with the estimate of it."""
    services, problem = [working.service for working in options[0]], pattern.specification.problem
    is_free = all(each.leaves is None and each.leaves_back is None for each in services)
    cycle = max(each.every for each in services)
    apart = problem.on_step(rounded_up(-(-cycle // _MOST_SHIFTS), 60))
    shifts = np.arange(0, cycle if is_free else 1, apart)
    options = sorted(options, key=lambda workings: -min(min(w.spares) for w in workings))
    days = [(kind, on_day(staying, kind)) for kind in kinds_of(staying, services=services) or [""]]
    estimates = np.max([_estimates(options, shifts, day, kind) for kind, day in days], axis=0)
    # With fixed departures there is one shift, and then every option is worth a look.
    rows, columns = np.indices(estimates.shape).reshape(2, -1)
    if is_free:
        rows, columns = estimates.argmin(axis=0), np.arange(len(shifts))
    for at in np.argsort(estimates[rows, columns], kind="stable")[:_MOST_SOLVED]:
        row, shift = rows[at], int(shifts[columns[at]])
        yield int(estimates[row, columns[at]]), tuple(w.later(shift) for w in options[row])


class _Runs(NamedTuple):
    """A series on one leg. `first` and `trains` have a row an option, and a column a shift."""

    leg: Leg
    first: Ints
    trains: Ints
    every: int

    def last_before(self, time: Ints | int) -> Ints:
        """The time of the last that leaves before then, or else one long ago."""
        number = np.minimum((time - 1 - self.first) // self.every, self.trains - 1)
        return np.where(number >= 0, self.first + number * self.every, -DAY)


def _estimates(
    options: Sequence[tuple[Working, ...]], shifts: Ints, day: Problem, kind: str
) -> Ints:
    """What the day's trains would wait if each met only the pattern, and no loop were ever full.

    A whole day is added for each closure met, pinned train moved, or service left with no train.
    """
    total, by_section = np.zeros((len(options), len(shifts)), int), defaultdict(list)
    for runs in _runs(options, shifts, kind):
        by_section[runs.leg.section].append(runs)
        total += DAY * (runs.trains < 1)
        for since, until in day.barred(runs.leg):
            total += DAY * (runs.last_before(until) >= since)
    for train, (_, legs, earliest) in zip(day.trains, day.journeys, strict=True):
        time = np.zeros_like(total)
        for at, leg in enumerate(legs):
            time = np.maximum(earliest[at], time + (legs[at - 1].duration + leg.stop if at else 0))
            for runs in by_section[leg.section] * _ROUNDS:
                if behind := day.headway(runs.leg, leg):
                    in_the_way = runs.last_before(time + day.headway(leg, runs.leg))
                    time = np.maximum(time, in_the_way + behind)
        for runs in by_section[legs[0].section]:
            if runs.leg.route == legs[0].route:
                stands_in = runs.last_before(earliest[0] + 1) == earliest[0]
                time = np.where(stands_in, earliest[-1], time)
        total += (time - earliest[-1]) + DAY * train.is_pinned * (time > earliest[-1])
    return total


def _runs(options: Sequence[tuple[Working, ...]], shifts: Ints, kind: str) -> Iterator[_Runs]:
    for workings in zip(*options, strict=True):
        service, out, back = workings[0]
        if runs_on(service, kind):
            leaves = np.array([w.out.leaves + w.back.leaves for w in workings])
            first = service.first + (leaves[:, :1] + shifts - service.first) % service.every
            count = (service.last - first) // service.every + 1
            for leg, times in zip(out.legs + back.legs, leaves.T, strict=True):
                yield _Runs(leg, first + (times - leaves[:, 0])[:, None], count, service.every)
