"""The line engine: fit the trains in, sweep the day for better timetables and a proof, map back."""

from collections.abc import Iterator, Sequence
from typing import ClassVar

import numpy as np

from strsp2.base.errors import NoTimetable
from strsp2.base.times import format_duration
from strsp2.railway.line import Line, Segment
from strsp2.railway.objectives import DEFAULT_OBJECTIVE, OBJECTIVES, Objective
from strsp2.railway.problem import Problem
from strsp2.railway.route import DIRECTIONS
from strsp2.railway.timetable import Timetable
from strsp2.railway.train import Train
from strsp2.solvers.arrays import Ints
from strsp2.solvers.clock import Clock
from strsp2.solvers.engine import Offer
from strsp2.solvers.line import fitting
from strsp2.solvers.line.anytime import Anytime
from strsp2.solvers.line.clash import clashing_trains, least_wait
from strsp2.solvers.line.reduction import Reduction
from strsp2.solvers.line.task import Task

FIRST_METHOD, METHOD = "one train at a time", "conflict sweep"
# Nobody should wait long for a tie to be broken, or to hear why there is no timetable.
_TIE_SECONDS, _CLASH_SECONDS = 0.3, 0.6
_FEW_LEGS = 60  # So small a tie is nearly always settled at once, and worth more time if not.


class LineEngine:
    name: ClassVar = "line"

    def __init__(self, problem: Problem, objective: Objective) -> None:
        self.reduction = Reduction(problem)
        network = self.reduction.network
        self.task = Task.of(network, self.reduction.demand, objective)
        self.first = fitting.fit_in_order(network, network.legs["earliest"])
        self.search = Anytime(self.task, self.first)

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
        return self.search.improve(clock)

    def finish(self, clock: Clock) -> Offer:
        progress = self.search.progress
        if progress.found and not self.task.is_waiting:
            waiting = Anytime(self.task.least_waiting(progress.times), progress.times)
            seconds = _TIE_SECONDS * (8 if len(progress.times) <= _FEW_LEGS else 1)
            progress.take(waiting.run(clock.within(seconds)).times)
        offer = self.offer()
        if offer is None:
            raise self._no_timetable(clock.within(_CLASH_SECONDS))
        return offer

    def _no_timetable(self, clock: Clock) -> NoTimetable:
        def judge(task: Task) -> tuple[bool | None, Ints]:
            progress = Anytime(task, self.first).run(clock.share(0.25))
            return (progress.found if progress.proven else None), progress.times

        trains, task = self.reduction.problem.trains, self.task.without_costs()
        proven, names = self.search.progress.proven, []
        text = "No timetable that keeps the longest waits was found in time; there may be one."
        if proven:
            names = [trains[self.reduction.order[t]].name for t in clashing_trains(task, judge)]
            more = f" and {len(names) - 12:,} more" if len(names) > 12 else ""
            whose = (
                f"that of {names[0]} cannot be kept"
                if len(names) == 1
                else f"those of {', '.join(names[:12])}{more} clash"
            )
            text = f"No timetable keeps the longest waits: {whose}."
        wait, is_least = least_wait(task, self.reduction.demand.alone, self.first, judge)
        remedy = (
            "The least limit that would do is {}."
            if proven and is_least
            else "A limit of {} would do."
        )
        return NoTimetable(f"{text} {remedy.format(format_duration(wait))}", proven, names, wait)

    @staticmethod
    def rehearse() -> None:
        problem = Problem(Line([Segment(2)]), [Train(str(way), way) for way in DIRECTIONS])
        LineEngine(problem, OBJECTIVES[DEFAULT_OBJECTIVE]).search.run(Clock())

    @staticmethod
    def first_come_first_served(problem: Problem) -> Timetable:
        reduction = Reduction(problem)
        network, order = reduction.network, reduction.order
        by_ready = np.lexsort((order, [problem.journeys[train].ready for train in order]))
        times = fitting.fit_in_order(network, network.legs["earliest"], np.argsort(by_ready))
        return reduction.timetable(times)

    @staticmethod
    def fit(plan: Timetable, order: Sequence[int]) -> Timetable:
        return LineEngine.first_come_first_served(plan.problem) if order else plan
