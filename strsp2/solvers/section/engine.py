"""The section engine: reduce to one machine, order the jobs, and map back."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from strsp2.railway.objectives import Objective
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable
from strsp2.solvers.clock import Clock
from strsp2.solvers.engine import Offer
from strsp2.solvers.section.anytime import improvements
from strsp2.solvers.section.dispatch import dispatch
from strsp2.solvers.section.reduction import reduce
from strsp2.solvers.section.task import Task
from strsp2.solvers.section.ties import break_ties


class SectionEngine:
    def __init__(self, problem: Problem, objective: Objective) -> None:
        self.reduction = reduce(problem)
        self.task = Task.of(self.reduction.machine, objective)
        self.best = dispatch(self.task)

    def offer(self) -> Offer:
        timetable = self.reduction.timetable(self.best.order.tolist())
        return Offer(timetable, self.best.cost - self.best.bound, self.best.method)

    def improve(self, clock: Clock) -> Iterator[None]:
        for better in improvements(self.task, self.best, clock):
            before, self.best = self.best, better
            if (better.cost, better.bound) != (before.cost, before.bound):
                yield

    def break_ties(self, clock: Clock) -> None:
        starts = break_ties(self.task, self.best.starts, clock)
        self.best = replace(self.best, starts=starts, cost=self.task.cost(starts))

    @staticmethod
    def fit(plan: Timetable, order: Sequence[int]) -> Timetable:
        """The trains in `order`, each as early as it can go but no earlier than planned."""
        reduction = reduce(plan.problem)
        release = np.maximum(reduction.machine.release, reduction.starts(plan))
        held = replace(reduction.machine, release=release)
        return replace(reduction, machine=held).timetable(order)
