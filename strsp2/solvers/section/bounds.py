"""Lower bounds from easier tasks: without setups, with the weights split, or with fewer jobs."""

from collections.abc import Iterator

import numpy as np

from strsp2.solvers.arrays import Ints
from strsp2.solvers.clock import Clock
from strsp2.solvers.costs import MAX, SUM
from strsp2.solvers.section.search.sweep import sweep, widest
from strsp2.solvers.section.task import Solution, Task

_FIRST_JOBS, _GROWTH = 16, 1.4
_LEVELS = 10
# Each grouping joins some levels, 1 being the lowest; the levels that it does not name are one more
# part. Levels 1 and 2 hold the most jobs, so they stay apart and take on others slowly. Of the
# groupings tried on random jams, these closed the most gap for their time. Any grouping is valid.
_GROUPINGS = (
    ((1,), (4,), (2, 5)),
    ((1, 4), (2, 5)),
    ((1, 3, 4), (2, 5, 6, 7)),
    ((1, 3, 4),),
    ((1, 3, 4, 6),),
)


def weight_levels(weight: Ints, most: int) -> list[tuple[int, int]]:
    """Up to `most` (level, step) pairs, lowest first.

    The steps of the levels that a weight reaches add up to it, or to less if there are more than
    `most` different weights.
    """
    levels = np.unique(weight)
    if len(levels) > most:
        levels = np.unique(np.sort(weight)[np.arange(most) * len(weight) // most])
    return list(zip(levels.tolist(), np.diff(levels, prepend=0).tolist(), strict=True))


def bound_without_setups(task: Task) -> int:
    """For each weight level, bound the unweighted cost of the jobs at least that heavy.

    Either all of them share the machine at the shortest lags, or each family has it to itself.
    """
    family, total = task.machine.family, 0
    for level, step in weight_levels(task.weight, 32):
        heavy = task.weight >= level
        apart = [_in_slots(task, heavy & (family == f)) for f in np.unique(family[heavy])]
        total += step * max(_in_slots(task, heavy), max(apart) if task.kind == MAX else sum(apart))
    return total


def _in_slots(task: Task, chosen: np.ndarray) -> int:
    """The unweighted cost if the k-th job by limit got the earliest conceivable k-th start."""
    family = task.machine.family[chosen]
    release, limit = np.sort(task.machine.earliest[chosen]), np.sort(task.limit[chosen])
    lag = np.sort(task.machine.lag[:, np.unique(family)].min(axis=1)[family])
    before = np.arange(len(family))
    slots = np.maximum(
        before * lag[0] + np.maximum.accumulate(release - before * lag[0]),
        release[0] + lag.cumsum() - lag,
    )
    if task.kind == SUM:
        return int(np.maximum(0, slots - limit).sum())
    if task.kind == MAX:
        return max(0, int((slots - limit).max()))
    # Of the k jobs due first, only as many are on time as there are slots by the k-th limit.
    return max(0, int((before + 1 - np.searchsorted(slots, limit, side="right")).max()))


def split_bounds(
    task: Task, best: Solution, clock: Clock, solved: dict[bytes, int] | None = None
) -> Iterator[int]:
    """Yield bounds from ever coarser splits, until one is too hard or time runs out.

    If each job's weight is split over several tasks, their optima add up to no more than the whole
    task's: each part may choose its own schedule. A part with few different weights is far easier
    to solve, and one with both light and heavy levels wants much the same schedule as the whole.
    `solved` keeps the optima of the parts from one call to the next.
    """
    levels = [step * (task.weight >= level) for level, step in weight_levels(task.weight, _LEVELS)]
    if len(levels) < 2 or not clock.left:
        return
    parts = _Parts(task, best, clock, {} if solved is None else solved)
    yield sum(parts.bound(weight) for weight in reversed(levels))
    for groups in _GROUPINGS:
        bound = sum(parts.bound(weight) for weight in _split(task.weight, levels, groups))
        if parts.too_hard:
            return
        yield bound


def _split(weight: Ints, levels: list[Ints], groups: tuple[tuple[int, ...], ...]) -> list[Ints]:
    """A weight for each group of levels and for the rest, adding up to no more than `weight`.

    The rest also takes whatever its jobs weigh between one level and the next.
    """
    numbers = np.arange(1, len(levels) + 1)
    named = [np.isin(numbers, group) @ np.array(levels) for group in groups]
    in_rest = sum(levels) > sum(named)
    return [np.where(in_rest, weight - sum(named), 0), *reversed(named)]


class _Parts:
    """Solves each part once. After one proves too hard, the rest get the quick bound only."""

    def __init__(self, task: Task, best: Solution, clock: Clock, solved: dict[bytes, int]) -> None:
        self.task, self.best, self.clock, self.solved = task, best, clock, solved
        self.known = dict(solved)
        self.too_hard = False

    def bound(self, weight: Ints) -> int:
        if weight.any() and weight.tobytes() not in self.known:
            jobs = np.flatnonzero(weight)
            part = self.task.only(jobs, weight[jobs])
            solution = part.solution(self.best.starts[jobs], bound_without_setups(part))
            if not self.too_hard:
                solution = sweep(part, solution, widest(part), self.clock, stop_at_cut=True)
                self.too_hard = not solution.proven
            self.known[weight.tobytes()] = solution.bound
            if solution.proven:
                self.solved[weight.tobytes()] = solution.bound
        return self.known.get(weight.tobytes(), 0)


def subset_bounds(task: Task, best: Solution, clock: Clock) -> Iterator[int]:
    """Solve ever more of the jobs released just before the worst job starts.

    Leaving jobs out can only lower a largest overrun.
    """
    worst = np.argmax(best.starts - task.limit)
    earlier = np.flatnonzero(task.machine.release <= best.starts[worst])
    latest_first = earlier[np.argsort(-task.machine.release[earlier])]
    count, bound = _FIRST_JOBS, best.bound
    while count < len(latest_first) and clock.left:
        jobs = latest_first[:count]
        part = task.only(jobs)
        solution = part.solution(best.starts[jobs], bound)
        solution = sweep(part, solution, widest(part), clock, stop_at_cut=True)
        bound = solution.bound
        yield bound
        if not solution.proven:
            return
        count = int(count * _GROWTH)
