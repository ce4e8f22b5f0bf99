"""How the algorithms take turns, so that stopping at any time leaves a good answer."""

import time
from collections.abc import Iterator
from functools import partial

from strsp2.solvers.clock import Clock
from strsp2.solvers.section.blocks import solve_blocks
from strsp2.solvers.section.paper.choose import recurrence_for
from strsp2.solvers.section.race import race
from strsp2.solvers.section.relaxation import bound_without_setups
from strsp2.solvers.section.search.sweep import first_width, sweep, widest
from strsp2.solvers.section.slots import fill_slots
from strsp2.solvers.section.splitting import split_bounds
from strsp2.solvers.section.task import MAX, Solution, Task
from strsp2.solvers.section.windows import window_bounds

# Wider beams than this seldom find better schedules, so from here the passes head for the proof.
_BEAM_WIDTH = 1024
_BLOCK_SIZES = (30, 100)


def improvements(task: Task, best: Solution, clock: Clock) -> Iterator[Solution]:
    """Yield ever better solutions or bounds, until the last is proven or time runs out."""
    if recurrence := recurrence_for(task):
        order = recurrence.run(best.cost, clock.share(0.5))
        if order is not None:
            starts = fill_slots(task.machine, order, clock)
            yield Solution(starts, task.cost(starts), task.cost(starts), recurrence.method)
            return
    width = first_width(task, best)
    best = sweep(task, best, width, clock.share(0.9))
    if not best.proven:
        best = best.with_bound(bound_without_setups(task))
    yield best
    if clock.left and not best.proven:
        wider = partial(_widen, task, best, 4 * width)
        yield from race(best, clock, wider, partial(_raise_bound, task, best))


def _widen(task: Task, best: Solution, width: int, clock: Clock) -> Iterator[Solution]:
    """Ever wider passes, up to what memory allows, each sized to end within the time left."""
    while clock.left and not best.proven:
        began = time.perf_counter()
        best = sweep(task, best, min(width, widest(task)), clock)
        affordable = (0.8 * clock.left / (time.perf_counter() - began)) ** 0.85
        yield best
        if width >= widest(task):
            return
        width = int(width * min(max(2, affordable), 4 if width < _BEAM_WIDTH else 12))


def _raise_bound(task: Task, best: Solution, clock: Clock) -> Iterator[Solution]:
    if task.kind == MAX:
        yield from map(best.with_bound, window_bounds(task, best, clock))
        return
    # Small blocks are quick, and close if the queue often empties. If not, the weights are split.
    for size in _BLOCK_SIZES:
        if task.machine.size > 2 * size and clock.left:
            best = solve_blocks(task, best, size, _improve_block, clock.share(0.5))
            yield best
        if best.bound < best.cost / 2:
            break
    yield from map(best.with_bound, split_bounds(task, best, clock))


def _improve_block(task: Task, best: Solution, clock: Clock) -> Solution:
    best = best.with_bound(bound_without_setups(task))
    for better in _widen(task, best, first_width(task, best), clock.share(0.4)):
        best = better
    if not best.proven:
        best = best.with_bound(max(split_bounds(task, best, clock), default=0))
    return best
