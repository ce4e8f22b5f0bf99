"""Solving a long list in blocks of whole busy periods, which hardly affect each other."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from strsp2.machine import Ints
from strsp2.solvers.clock import Clock
from strsp2.solvers.search.sweep import busy_periods
from strsp2.solvers.slots import fill_slots
from strsp2.solvers.task import Solution, Task

_LEAST_JOBS = 60


def blocks_of(task: Task, best: Solution) -> list[Ints]:
    period = busy_periods(task, best.starts)
    jobs, cuts = np.argsort(period, kind="stable"), [0]
    for cut in (np.flatnonzero(np.diff(period[jobs])) + 1).tolist():
        if min(cut - cuts[-1], len(jobs) - cut) >= _LEAST_JOBS:
            cuts.append(cut)
    return np.split(jobs, cuts[1:])


def solve_blocks(
    task: Task,
    best: Solution,
    improve: Callable[[Task, Solution, Clock], Solution],
    clock: Clock,
) -> Solution:
    """Improve each block of a sum or a count alone. The bounds add up; the orders often fit."""
    bounds, orders, jobs_left = [], [], task.machine.size
    for jobs in sorted(blocks_of(task, best), key=len):
        block, starts = task.only(jobs), best.starts[jobs]
        solution = Solution(starts, block.cost(starts), block.unavoidable, best.method)
        # Most blocks need far less than their share of the time, so each may take double.
        solution = improve(block, solution, clock.share(min(1.0, 2 * len(jobs) / jobs_left)))
        bounds.append(solution.bound)
        orders.append(jobs[solution.order])
        jobs_left -= len(jobs)
    orders.sort(key=lambda jobs: best.starts[jobs].min())
    starts = fill_slots(task.machine, np.concatenate(orders), clock)
    if task.cost(starts) < best.cost:
        best = replace(best, starts=starts, cost=task.cost(starts))
    return best.with_bound(sum(bounds))
