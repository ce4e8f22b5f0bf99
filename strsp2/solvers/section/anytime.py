"""How the algorithms take turns, so that stopping at any time leaves a good answer."""

import threading
import time
from collections.abc import Iterator
from dataclasses import replace

from strsp2.solvers.clock import Clock, race
from strsp2.solvers.compiler import is_compiled
from strsp2.solvers.costs import MAX
from strsp2.solvers.section.blocks import Tails, solve_blocks
from strsp2.solvers.section.bounds import bound_without_setups, split_bounds, subset_bounds
from strsp2.solvers.section.dispatch import dispatch
from strsp2.solvers.section.paper.choose import recurrence_for
from strsp2.solvers.section.search.rounds import run_rounds
from strsp2.solvers.section.search.sweep import first_width, sweep, total_queue, widest
from strsp2.solvers.section.slots import fill_slots
from strsp2.solvers.section.task import Solution, Task

# Wider beams than this seldom find better schedules, so from here the passes head for the proof.
_BEAM_WIDTH = 1024
_BEAM_GROWTH, _PROOF_GROWTH = 4, 12
_BLOCK_SIZES = (30, 100)
_MOST_EFFORT = 40_000_000  # of a pass that finds an optimum again: about two seconds
# As plain Python, the label search mostly proves a longer list sooner than the recurrences do.
_LONG_LIST = 100


class Anytime:
    """`best` only ever improves. Each call of `improve` goes on from where the last one stopped."""

    def __init__(self, task: Task) -> None:
        self.task, self.best = task, dispatch(task)
        self._opening = self.best  # what `_begin` has found, which no other thread has a part in
        self._width = 0  # of the next pass
        self._bounds, self._tails = Bounds(task), Tails(task)
        # With no weights to split, the thread for the bounds is free to take the tails.
        self._splits = task.weight.min() < task.weight.max()
        self._lock = threading.Lock()

    def improve(self, clock: Clock) -> Iterator[None]:
        """Yield whenever `best` may have changed, until it is proven or time runs out."""
        if not self._width:
            self._opening = self._begin(self._opening, clock)
            self.take(self._opening)
            yield
        if clock.left and not self.best.proven:
            yield from race(clock, lambda: self.best.proven, self._widen, self._raise_bound)

    def repeatable(self, clock: Clock) -> Solution:
        """`best`, or if that is proven, the optimum that does not depend on the clock.

        Which one the threads came upon does. So passes of fixed widths look for one again.
        """
        if not self.best.proven:
            return self.best
        found, width = (
            self._opening.with_bound(self.best.cost),
            first_width(self.task, self._opening),
        )
        while not found.proven:
            width = _BEAM_GROWTH * width
            if not clock.left or width * total_queue(self.task, found.starts) > _MOST_EFFORT:
                return self.best
            found = sweep(self.task, found, min(width, widest(self.task)), clock)
        return replace(found, method=self.best.method)

    def _begin(self, best: Solution, clock: Clock) -> Solution:
        task, recurrence = self.task, recurrence_for(self.task)
        if recurrence and task.machine.size > _LONG_LIST and not is_compiled(run_rounds):
            best = sweep(task, best, first_width(task, best), clock.share(0.25))
            if best.proven:
                return best
        order = recurrence.run(best.cost, clock.share(0.5)) if recurrence else None
        if recurrence and order is not None:
            starts = fill_slots(task.machine, order)
            return task.solution(starts, task.cost(starts), recurrence.method)
        width = first_width(task, best)
        best = sweep(task, best, width, clock.share(0.9))
        self._width = min(4 * width, widest(task)) if clock.left else 0
        return best if best.proven else best.with_bound(bound_without_setups(task))

    def take(self, news: Solution) -> None:
        with self._lock:
            better = news.proven or news.cost < self.best.cost
            best, other = (news, self.best) if better else (self.best, news)
            self.best = best.with_bound(other.bound)

    def _widen(self, clock: Clock) -> Iterator[None]:
        while clock.left and not self.best.proven and self._width <= widest(self.task):
            if self._splits and self._width > _BEAM_WIDTH and self._tails.is_useful:
                news = self._tails.rise(self.best, clock)
            else:
                news, self._width = _wider(self.task, self.best, self._width, clock)
            self.take(news)
            yield

    def _raise_bound(self, clock: Clock) -> Iterator[None]:
        for news in self._bounds.rise(self.best, clock):
            self.take(news)
            yield
        while clock.left and self._tails.is_useful and not self._splits:
            self.take(self._tails.rise(self.best, clock))
            yield


def _wider(task: Task, best: Solution, width: int, clock: Clock) -> tuple[Solution, int]:
    """One pass, and the width of the next: sized to end in the time left, up to what memory allows.

    A pass that was stopped keeps its width, and the widest is followed by one that is too wide.
    """
    began = time.perf_counter()
    news = sweep(task, best, width, clock)
    most = _BEAM_GROWTH if width < _BEAM_WIDTH else _PROOF_GROWTH
    wider = int(width * clock.growth(time.perf_counter() - began, most))
    if not clock.left:
        return news, width
    return news, wider if width == widest(task) else min(wider, widest(task))


class Bounds:
    """The ways to a bound, in turn. One that has run to its end is not run again."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self._sizes = [size for size in _BLOCK_SIZES if task.machine.size > 2 * size]
        self._parts: dict[bytes, int] = {}

    def rise(self, best: Solution, clock: Clock) -> Iterator[Solution]:
        task = self.task
        if task.kind == MAX:
            yield from map(best.with_bound, subset_bounds(task, best, clock))
            return
        # Small blocks are quick, and close if the queue often empties. If not, split the weights.
        while self._sizes and clock.left:
            share = clock.share(0.5)
            best = solve_blocks(task, best, self._sizes[0], _improve_block, share)
            yield best
            self._sizes = [] if best.bound < best.cost / 2 else self._sizes[1:]
        yield from map(best.with_bound, split_bounds(task, best, clock, self._parts))


def _improve_block(task: Task, best: Solution, clock: Clock) -> Solution:
    best = best.with_bound(bound_without_setups(task))
    share, width = clock.share(0.4), first_width(task, best)
    while share.left and not best.proven and width <= widest(task):
        best, width = _wider(task, best, width, share)
    if not best.proven:
        best = best.with_bound(max(split_bounds(task, best, clock), default=0))
    return best
