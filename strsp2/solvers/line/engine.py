"""The line engine: fit the trains in, sweep the day for better timetables and a proof, map back."""

from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar, cast

import numpy as np

from strsp2.base.errors import NoTimetable
from strsp2.base.fields import listed
from strsp2.base.times import format_duration
from strsp2.railway.line import Line, Segment
from strsp2.railway.objectives import DEFAULT_OBJECTIVE, OBJECTIVES, Objective
from strsp2.railway.problem import Problem
from strsp2.railway.route import DIRECTIONS
from strsp2.railway.timetable import Timetable
from strsp2.railway.train import Train
from strsp2.solvers.arrays import Ints
from strsp2.solvers.clock import Clock
from strsp2.solvers.costs import INFINITE
from strsp2.solvers.engine import Offer
from strsp2.solvers.line import fitting
from strsp2.solvers.line.anytime import Anytime
from strsp2.solvers.line.clash import Judge, clashing_trains, least_wait, locked_trains
from strsp2.solvers.line.network import NEVER
from strsp2.solvers.line.reduction import Reduction
from strsp2.solvers.line.repeatable import Repeatable
from strsp2.solvers.line.task import Task
from strsp2.solvers.line.ties import break_ties

FIRST_METHOD, METHOD = "one train at a time", "conflict sweep"
_CLASH_SECONDS = 0.6  # Nobody should wait long to hear why there is no timetable.
_NO_WAY_OUT = "No way out for the trains that are on the line was found {}; there may be one."


class LineEngine:
    name: ClassVar = "line"

    def __init__(self, problem: Problem, objective: Objective) -> None:
        self.reduction = Reduction(problem)
        self.task = Task.of(self.reduction.network, self.reduction.demand, objective)
        self.first = self._first_fit()
        self.search = Anytime(self.task, self.first)
        self._repeatable: Repeatable | None = None

    @property
    def standing(self) -> tuple[int, int]:
        return self.search.progress.cost, self.search.progress.bound

    def offer(self) -> Offer | None:
        times, bound = self.search.progress.times, self.search.progress.bound
        if not self.search.progress.found:
            return None
        method = FIRST_METHOD if times is self.first else METHOD
        return Offer(self.reduction.timetable(times), max(0, self.task.cost(times) - bound), method)

    def take(self, timetable: Timetable) -> None:
        self.search.progress.take(self.reduction.times(timetable))

    def improve(self, clock: Clock) -> Iterator[None]:
        if not (self.search.progress.found or self._has_way_out or self.search.progress.proven):
            self._find_way_out(clock)
            yield
        if not self._repeatable:
            self._repeatable = Repeatable(self.task, self.first)
            for opening in self._repeatable.open(clock):
                self.search.go_on_from(opening)
                yield
        yield from self.search.improve(clock)

    def finish(self, clock: Clock) -> Offer:
        progress = self.search.progress
        if not progress.found:
            explain = self._clash if self._has_way_out else self._deadlock
            failure = explain(clock.within(_CLASH_SECONDS))
            if not progress.found:  # Looking for the least limit may come upon a timetable.
                raise failure
        if progress.proven and self._repeatable:
            again = self._repeatable.timetable(progress.cost, clock.share(0.7))
            progress.times = progress.times if again is None else again
        break_ties(progress, self.reduction.demand, clock)
        return cast(Offer, self.offer())

    def _first_fit(self) -> Ints:
        """If the order of departure breaks a longest wait, the pinned trains are tried first."""
        task, legs = self.task, self.task.network.legs
        times = fitting.fit_in_order(task.network, legs["earliest"])
        pinned = legs["set"][task.last][task.deadline <= task.soonest]
        if len(pinned) and task.cost(times) == INFINITE:
            other = fitting.fit_in_order(task.network, legs["earliest"], urgent=pinned)
            return other if task.cost(other) < INFINITE else times
        return times

    @property
    def _has_way_out(self) -> bool:
        """Whether a timetable is known that keeps every rule but perhaps the longest waits."""
        return bool((self.first < NEVER).all())

    @property
    def _way_out(self) -> Task:
        """No train in a siding has anything to lose here, so only those on the line take part."""
        return replace(self.task.without_costs(), deadline=np.full_like(self.task.deadline, NEVER))

    def _find_way_out(self, clock: Clock) -> None:
        found = Anytime(self._way_out, self.first).run(clock)
        if found.found:
            self.first = found.times
            self.search.progress.take(found.times)
        elif found.proven:
            self.search.progress.raise_bound(INFINITE)

    def _judge(self, clock: Clock) -> Judge:
        def judge(task: Task) -> tuple[bool | None, Ints]:
            progress = Anytime(task, self.first).run(clock.share(0.25))
            return (progress.found if progress.proven else None), progress.times

        return judge

    def _names(self, trains: list[int]) -> list[str]:
        return [self.reduction.problem.trains[self.reduction.order[at]].name for at in trains]

    def _deadlock(self, clock: Clock) -> NoTimetable:
        if not self.search.progress.proven:
            return NoTimetable(_NO_WAY_OUT.format("in time"))
        names = self._names(locked_trains(self._way_out, self._judge(clock)))
        text = (
            f"{listed(names)} are in a deadlock: they bar each other's way for good. "
            "Correct their reports, or set one of them back."
        )
        return NoTimetable(text, proven=True, trains=names)

    def _clash(self, clock: Clock) -> NoTimetable:
        task, judge = self.task.without_costs(), self._judge(clock)
        proven, names = self.search.progress.proven, []
        if proven:
            names = self._names(clashing_trains(task, judge))
        text = _clash_text(self.reduction.problem, names)
        wait, is_least, times = least_wait(task, self.reduction.demand.alone, self.first, judge)
        self.search.progress.take(times)
        remedy = f"A limit of {format_duration(wait)} would do."
        if proven and is_least:
            remedy = f"The least limit that would do is {format_duration(wait)}."
        return NoTimetable(f"{text} {remedy}", proven, names, wait)

    @staticmethod
    def rehearse() -> None:
        problem = Problem(Line([Segment(2)]), [Train(str(way), way) for way in DIRECTIONS])
        search = LineEngine(problem, OBJECTIVES[DEFAULT_OBJECTIVE]).search
        search.run(Clock())
        search.rollouts.run(Clock())

    @staticmethod
    def first_come_first_served(problem: Problem) -> Timetable:
        reduction = Reduction(problem)
        if not reduction.order:
            return reduction.timetable(np.empty(0, np.int64))
        network, order = reduction.network, reduction.order
        by_ready = np.lexsort((order, [problem.journeys[train].ready for train in order]))
        times = fitting.fit_in_order(network, network.legs["earliest"], np.argsort(by_ready))
        if (times == NEVER).any():
            raise NoTimetable(_NO_WAY_OUT.format("one train at a time"))
        return reduction.timetable(times)


def _clash_text(problem: Problem, names: list[str]) -> str:
    """`names` is empty if no clash is proven. A user who only pinned trains is told of pins."""
    limited = [t for t in problem.trains if problem.longest_wait(t) is not None]
    pinned = [t.name for t in limited if t.is_pinned and (t.name in names or not names)]
    if not names:
        kept = "pins" if len(pinned) == len(limited) else "longest waits"
        return f"No timetable that keeps the {kept} was found in time; there may be one."
    if len(pinned) == len(names) == 1:
        return f"{names[0]} is pinned, and its path cannot be kept."
    if len(pinned) == len(names):
        return f"The pinned trains {listed(names)} clash: no timetable keeps all their paths."
    why = f"those of {listed(names)} clash" if names[1:] else f"that of {names[0]} cannot be kept"
    pins = f" {listed(pinned)} {'are' if pinned[1:] else 'is'} pinned." if pinned else ""
    return f"No timetable keeps the longest waits: {why}.{pins}"
