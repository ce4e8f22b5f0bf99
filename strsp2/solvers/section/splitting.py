"""Lower bounds from splitting the weights.

If each job's weight is split over several tasks, their optima add up to no more than the whole
task's: each part may choose its own schedule. A part with few different weights is far easier to
solve, and a part that holds both light and heavy levels wants much the same schedule as the whole.
"""

from collections.abc import Iterator

import numpy as np

from strsp2.solvers.arrays import Ints
from strsp2.solvers.clock import Clock
from strsp2.solvers.section.relaxation import bound_without_setups, weight_levels
from strsp2.solvers.section.search.sweep import sweep, widest
from strsp2.solvers.section.task import Solution, Task

_LEVELS = 10
# Each rung groups the levels, 1 being the lowest; the levels that it does not name are one more
# part. Levels 1 and 2 hold the most jobs, so they stay apart and take on others slowly. Of the
# groupings tried on random jams, these closed the most gap for their time. Any grouping is valid.
_RUNGS = (
    ((1,), (4,), (2, 5)),
    ((1, 4), (2, 5)),
    ((1, 3, 4), (2, 5, 6, 7)),
    ((1, 3, 4),),
    ((1, 3, 4, 6),),
)


def split_bounds(
    task: Task, best: Solution, clock: Clock, solved: dict[bytes, int] | None = None
) -> Iterator[int]:
    """Yield bounds from ever coarser splits, until one is too hard or time runs out.

    `solved` keeps the optima of the parts from one call to the next.
    """
    levels = [step * (task.weight >= level) for level, step in weight_levels(task.weight, _LEVELS)]
    if len(levels) < 2 or not clock.left:
        return
    parts = _Parts(task, best, clock, {} if solved is None else solved)
    yield sum(parts.bound(weight) for weight in reversed(levels))
    for groups in _RUNGS:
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
            part, starts = self.task.only(jobs, weight[jobs]), self.best.starts[jobs]
            solution = Solution(starts, part.cost(starts), bound_without_setups(part), "")
            if not self.too_hard:
                solution = sweep(part, solution, widest(part), self.clock, stop_at_cut=True)
                self.too_hard = not solution.proven
            self.known[weight.tobytes()] = solution.bound
            if solution.proven:
                self.solved[weight.tobytes()] = solution.bound
        return self.known.get(weight.tobytes(), 0)
