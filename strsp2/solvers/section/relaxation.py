"""A quick lower bound at any size: the machine without its setups."""

import numpy as np

from strsp2.solvers.arrays import Ints
from strsp2.solvers.costs import MAX, SUM
from strsp2.solvers.section.task import Task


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
