"""Bounds from parts of a list: its blocks, or its tails from the end backwards.

Alone, a part costs no more than it does among the other jobs.
"""

import time
from collections.abc import Callable

import numpy as np

from strsp2.solvers.arrays import Ints
from strsp2.solvers.clock import Clock
from strsp2.solvers.costs import SUM
from strsp2.solvers.section.search.sweep import sweep, widest
from strsp2.solvers.section.slots import fill_slots
from strsp2.solvers.section.task import Solution, Task

# A few wide passes close more of the gap than many narrow ones.
_TAILS, _FIRST_WIDTH, _GROWTH = 4, 1000, 12
_MOST_JOBS = 250


def blocks_of(task: Task, best: Solution, size: int) -> list[Ints]:
    """About `size` jobs each, by release, cut where the fewest earlier jobs are still waiting."""
    jobs, cuts = np.argsort(task.machine.earliest, kind="stable"), [0]
    waiting = np.arange(len(jobs)) - np.searchsorted(
        np.sort(best.starts), task.machine.earliest[jobs]
    )
    while len(jobs) - cuts[-1] > 4 * size // 3:
        first = cuts[-1] + 2 * size // 3
        cuts.append(first + int(np.argmin(waiting[first : first + 2 * size // 3])))
    return np.split(jobs, cuts[1:])


def solve_blocks(
    task: Task,
    best: Solution,
    size: int,
    improve: Callable[[Task, Solution, Clock], Solution],
    clock: Clock,
) -> Solution:
    """Improve each block of a sum or a count alone. The bounds add up; the orders often fit.

    The blocks for which no time is left stay as they are.
    """
    bounds, orders, jobs_left = [], [], task.machine.size
    for jobs in sorted(blocks_of(task, best, size), key=len):
        block = task.only(jobs)
        solution = block.solution(best.starts[jobs], block.unavoidable)
        if clock.left:
            # Most blocks need far less than their share of the time, so each may take double.
            solution = improve(block, solution, clock.share(min(1.0, 2 * len(jobs) / jobs_left)))
        bounds.append(solution.bound)
        orders.append(jobs[solution.order])
        jobs_left -= len(jobs)
    orders.sort(key=lambda jobs: best.starts[jobs].min())
    starts = fill_slots(task.machine, np.concatenate(orders))
    if task.cost(starts) < best.cost:
        best = task.solution(starts, best.bound, best.method)
    return best.with_bound(sum(bounds))


class Tails:
    """What a tail of the list costs prunes the search of the rest, for a sum.

    That pays where train types or closures cause short queues. In one long jam it does not.
    """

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
            wider = int(self._width * clock.growth(time.perf_counter() - began, _GROWTH))
            self._width = 0 if self._width == widest(task) else min(wider, widest(task))
        return best

    def _bound_tail(self, cut: int, best: Solution, clock: Clock) -> None:
        release = self.task.machine.earliest
        if cut in self._solved or not clock.left:
            return
        jobs = np.flatnonzero(release >= cut)
        tail = self.task.only(jobs)
        known = tail.solution(best.starts[jobs])
        known = sweep(tail, known, self._width, clock, ahead=self.ahead[jobs])
        self.ahead = np.maximum(self.ahead, known.bound * (release <= cut))
        if known.proven:
            self._solved.add(cut)
