"""Improving the best timetable a few trains at a time, from morning to evening and round again.

The others may be delayed but not brought forward, so little is left to decide. That works where
beams lose their way: on overloaded lines, and on days too long for a wide pass.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from strsp2.solvers.arrays import Ints
from strsp2.solvers.clock import Clock
from strsp2.solvers.costs import SUM
from strsp2.solvers.line.beams import PRICES
from strsp2.solvers.line.fitting import fit_in_order
from strsp2.solvers.line.network import NEVER
from strsp2.solvers.line.progress import Progress
from strsp2.solvers.line.relaxation import Relaxation
from strsp2.solvers.line.search.sweep import Pass, sweep
from strsp2.solvers.line.task import Task

_FIRST_SIZE, _LARGEST = 2, 16
_KNOCK_ON = 3600  # For so long after the last free train, delays to others are counted.
_MOST_MISSES = 12  # neighbourhoods in a row without a gain


class Neighbourhoods:
    """A neighbourhood frees `size` trains. After a round without gain, they grow."""

    def __init__(self, progress: Progress) -> None:
        self.progress, self.size = progress, _FIRST_SIZE
        self._begin = self._misses = 0

    @property
    def is_useful(self) -> bool:
        return self.progress.found and self.size <= min(_LARGEST, len(self.progress.task.rank) // 3)

    @property
    def is_paying(self) -> bool:
        return self._misses < _MOST_MISSES

    def run(self, clock: Clock) -> None:
        progress = self.progress
        task, times, trains = progress.task, progress.times, len(progress.task.rank)
        free = (self._begin <= task.rank) & (task.rank < self._begin + self.size)
        part, near = _around(task, times, free)
        ahead = np.zeros(trains + 1, np.int64)
        if task.kind == SUM:
            late = np.maximum(0, part.soonest - part.limit)
            ahead[:-1] = (part.weight * late)[np.argsort(-part.rank)].cumsum()[::-1]
        plan = Pass(self.size**2 // 2, part.cost(times), ahead, Relaxation())
        found = sweep(part, replace(plan, guide=times, prices=PRICES[task.kind]), clock).times
        gained = found is not None and progress.take(
            fit_in_order(task.network, np.where(near[task.network.legs["train"]], found, times))
        )
        self._misses = 0 if gained else self._misses + 1
        self._begin += self.size // 2
        if self._begin >= trains:
            if self._misses * self.size >= trains:
                self.size += 2
            self._begin = 0


def _around(task: Task, times: Ints, free: NDArray[np.bool_]) -> tuple[Task, NDArray[np.bool_]]:
    """The task of the free trains and of those near them in time, and which trains are in it."""
    legs, arrivals = task.network.legs.copy(), task.arrivals(times)
    first = legs["first"][task.last]
    since, until = legs["earliest"][first][free].min(), arrivals[free].max() + _KNOCK_ON
    near = (arrivals >= since) & (times[first] <= until)
    legs["earliest"] = np.where(free[legs["train"]], legs["earliest"], times)
    weight, deadline = task.weight * near, np.where(near, task.deadline, NEVER)
    part = replace(task, network=task.network._replace(legs=legs), weight=weight, deadline=deadline)
    if task.lateness:
        due = np.where(near, task.lateness.due, NEVER)
        part = replace(part, lateness=task.lateness._replace(due=due))
    return part, near
