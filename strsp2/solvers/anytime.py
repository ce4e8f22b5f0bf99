"""The order in which the algorithms take turns, so that stopping at any time leaves a good answer."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from strsp2.machine import Ints
from strsp2.solvers.clock import Clock
from strsp2.solvers.paper.choose import recurrence_for
from strsp2.solvers.relaxation import bound_without_setups
from strsp2.solvers.search.sweep import busy_periods, crowding, sweep, widest
from strsp2.solvers.slots import fill_slots
from strsp2.solvers.splitting import split_bounds
from strsp2.solvers.task import MAX, Solution, Task

_GROWTH = 4
# A pass takes roughly its width times the task's crowding. The first is kept to a blink.
_FIRST_EFFORT, _FIRST_WIDTH = 400_000, 256
# Wider beams than this seldom find better schedules, so the bounds get their turn first.
_BEAM_WIDTH = 1024
_BLOCK_JOBS = 60


def improvements(task: Task, best: Solution, clock: Clock) -> Iterator[Solution]:
    """Yield ever better solutions or bounds, until the last is proven or time runs out."""
    if recurrence := recurrence_for(task):
        order = recurrence.run(best.cost, clock.share(0.4))
        if order is not None:
            starts = fill_slots(task.machine, order, clock)
            yield Solution(starts, task.cost(starts), task.cost(starts), recurrence.method)
            return
    yield from _search(task, best, clock, split_blocks=True)


def first_width(task: Task, best: Solution) -> int:
    return min(max(1, _FIRST_EFFORT // crowding(task, best.starts)), _FIRST_WIDTH)


def _search(task: Task, best: Solution, clock: Clock, split_blocks: bool) -> Iterator[Solution]:
    """Beams for a good schedule, then bounds, then ever wider passes for the proof."""
    width, beams = first_width(task, best), clock.share(0.5)
    while clock.left:
        began = time.perf_counter()
        best = sweep(task, best, width, clock)
        seconds = time.perf_counter() - began
        if not best.proven:
            best = best.with_bound(bound_without_setups(task))
        yield best
        if best.proven:
            return
        width *= _GROWTH
        if width > _BEAM_WIDTH or seconds * _GROWTH * 1.5 > beams.left:
            break
    blocks = _blocks(task, best) if split_blocks else []
    if len(blocks) > 1:
        best = _by_blocks(task, best, blocks, clock.share(0.6))
        yield best
    else:
        for bound in split_bounds(task, best, clock):
            best = best.with_bound(bound)
            yield best
    while clock.left and not best.proven:
        width = min(width, widest(task))
        best = sweep(task, best, width, clock)
        yield best
        if width == widest(task):
            return
        width *= _GROWTH


def _blocks(task: Task, best: Solution) -> list[Ints]:
    """The jobs in groups of whole busy periods, which hardly affect each other."""
    period = busy_periods(task, best.starts)
    jobs, cuts = np.argsort(period, kind="stable"), [0]
    for cut in np.flatnonzero(np.diff(period[jobs])).tolist():
        if cut + 1 - cuts[-1] >= _BLOCK_JOBS and len(jobs) - cut > _BLOCK_JOBS:
            cuts.append(cut + 1)
    return np.split(jobs, cuts[1:])


def _by_blocks(task: Task, best: Solution, blocks: list[Ints], clock: Clock) -> Solution:
    """Solve each block as if it were alone: their bounds combine, and their orders may."""
    bounds, orders, jobs_left = [], [], task.machine.size
    for jobs in sorted(blocks, key=len):
        block, starts = task.only(jobs), best.starts[jobs]
        solution = Solution(starts, block.cost(starts), block.unavoidable, best.method)
        turn = clock.share(min(1.0, 3 * len(jobs) / jobs_left))
        *_, solution = solution, *_search(block, solution, turn, split_blocks=False)
        bounds.append(solution.bound)
        orders.append(jobs[solution.order])
        jobs_left -= len(jobs)
    orders.sort(key=lambda jobs: best.starts[jobs].min())
    starts = fill_slots(task.machine, np.concatenate(orders), clock)
    if task.cost(starts) < best.cost:
        best = replace(best, starts=starts, cost=task.cost(starts))
    return best.with_bound(max(bounds) if task.kind == MAX else sum(bounds))
