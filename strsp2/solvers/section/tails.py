"""Lower bounds on a sum from the end backwards: what a tail of the list costs prunes the rest."""

import time

import numpy as np

from strsp2.solvers.clock import Clock
from strsp2.solvers.costs import SUM
from strsp2.solvers.section.blocks import blocks_of
from strsp2.solvers.section.search.sweep import sweep, widest
from strsp2.solvers.section.task import Solution, Task

# A few wide passes close more of the gap than many narrow ones.
_TAILS, _FIRST_WIDTH, _GROWTH = 4, 1000, 12
_MOST_JOBS = 250


class Tails:
    """They pay where train types or closures cause short queues. In one long jam they do not."""

    def __init__(self, task: Task) -> None:
        machine = task.machine
        self.task, self.ahead = task, np.zeros_like(task.limit)
        is_mixed = len(machine.lag) > 2 or any(machine.blocked)
        suits = task.kind == SUM and is_mixed and machine.size <= _MOST_JOBS
        self._width = _FIRST_WIDTH if suits else 0
        self._solved: set[int] = set()

    @property
    def is_useful(self) -> bool:
        return self._width > 0

    def rise(self, best: Solution, clock: Clock) -> Solution:
        """One round of passes. The next is sized to end in the time left."""
        task, began = self.task, time.perf_counter()
        blocks = blocks_of(task, best, max(3, task.machine.size // _TAILS))
        for cut in sorted(int(task.machine.earliest[jobs].min()) for jobs in blocks)[:0:-1]:
            self._bound_tail(cut, best, clock)
        best = sweep(task, best, self._width, clock, ahead=self.ahead)
        if clock.left:
            affordable = (0.9 * clock.left / (time.perf_counter() - began)) ** 0.85
            wider = int(self._width * min(max(1.5, affordable), _GROWTH))
            self._width = 0 if self._width == widest(task) else min(wider, widest(task))
        return best

    def _bound_tail(self, cut: int, best: Solution, clock: Clock) -> None:
        release = self.task.machine.earliest
        if cut in self._solved or not clock.left:
            return
        jobs = np.flatnonzero(release >= cut)
        tail, starts = self.task.only(jobs), best.starts[jobs]
        known = Solution(starts, tail.cost(starts), 0, "")
        known = sweep(tail, known, self._width, clock, ahead=self.ahead[jobs])
        self.ahead = np.maximum(self.ahead, known.bound * (release <= cut))
        if known.proven:
            self._solved.add(cut)
