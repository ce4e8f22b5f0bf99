"""Solving a long list in blocks. Alone, each costs no more than it does among the others."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from strsp2.solvers.arrays import Ints
from strsp2.solvers.clock import Clock
from strsp2.solvers.section.slots import fill_slots
from strsp2.solvers.section.task import Solution, Task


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
        block, starts = task.only(jobs), best.starts[jobs]
        solution = Solution(starts, block.cost(starts), block.unavoidable, best.method)
        if clock.left:
            # Most blocks need far less than their share of the time, so each may take double.
            solution = improve(block, solution, clock.share(min(1.0, 2 * len(jobs) / jobs_left)))
        bounds.append(solution.bound)
        orders.append(jobs[solution.order])
        jobs_left -= len(jobs)
    orders.sort(key=lambda jobs: best.starts[jobs].min())
    starts = fill_slots(task.machine, np.concatenate(orders))
    if task.cost(starts) < best.cost:
        best = replace(best, starts=starts, cost=task.cost(starts))
    return best.with_bound(sum(bounds))
