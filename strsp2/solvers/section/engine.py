"""The section engine: reduce to one machine, order the jobs, and map back."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import ClassVar

import numpy as np

from strsp2.railway.line import Line, Segment
from strsp2.railway.objectives import OBJECTIVES, Objective
from strsp2.railway.problem import Problem
from strsp2.railway.route import DIRECTIONS
from strsp2.railway.timetable import Timetable
from strsp2.railway.train import Train
from strsp2.solvers.clock import Clock
from strsp2.solvers.engine import Offer
from strsp2.solvers.section.anytime import Anytime
from strsp2.solvers.section.reduction import reduce
from strsp2.solvers.section.task import Task
from strsp2.solvers.section.ties import break_ties

GIVEN = "a timetable that was given"


class SectionEngine:
    name: ClassVar = "section"

    def __init__(self, problem: Problem, objective: Objective) -> None:
        self.reduction = reduce(problem)
        self.search = Anytime(Task.of(self.reduction.machine, objective))

    @property
    def standing(self) -> tuple[int, int]:
        return self.search.best.cost, self.search.best.bound

    def offer(self) -> Offer:
        best = self.search.best
        timetable = self.reduction.timetable(best.order.tolist())
        return Offer(timetable, best.cost - best.bound, best.method)

    def take(self, timetable: Timetable) -> None:
        task, order = self.search.task, np.argsort(self.reduction.starts(timetable))
        self.search.take(task.solution(task.machine.starts(order.tolist()), method=GIVEN))

    def improve(self, clock: Clock) -> Iterator[None]:
        return self.search.improve(clock)

    def finish(self, clock: Clock) -> Offer:
        task, best = self.search.task, self.search.repeatable(clock.share(0.7))
        starts = break_ties(task, best.starts, clock)
        self.search.best = task.solution(starts, best.bound, best.method)
        return self.offer()

    @staticmethod
    def rehearse() -> None:
        apart = [Train(str(way), way, way, due=way + 5, weight=way) for way in DIRECTIONS]
        together = [replace(train, ready=0) for train in apart]
        for trains, objective in product((apart, together), OBJECTIVES.values()):
            list(SectionEngine(Problem(Line([Segment(2)]), trains), objective).improve(Clock()))

    @staticmethod
    def first_come_first_served(problem: Problem) -> Timetable:
        ready = [train.ready for train in problem.trains]
        return reduce(problem).timetable(np.argsort(ready, kind="stable").tolist())
