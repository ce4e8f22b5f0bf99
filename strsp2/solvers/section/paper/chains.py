"""The two families' jobs, each in the order that a lemma fixes."""

from typing import NamedTuple

import numpy as np

from strsp2.solvers.arrays import Ints
from strsp2.solvers.section.task import Task


class Chains(NamedTuple):
    """Row f lists family f's jobs; only the first `length[f]` entries of it count."""

    length: Ints
    job: Ints
    release: Ints
    limit: Ints
    weight: Ints
    lag: Ints


def chains_by(task: Task, key: Ints) -> Chains:
    """Sort each family by `key`. With one family, the second chain is empty."""
    machine = task.machine
    order = np.argsort(key, kind="stable")
    length = np.bincount(machine.family, minlength=2)
    job = np.zeros((2, length.max() + 1), dtype=np.int64)
    for family in (0, 1):
        job[family, : length[family]] = order[machine.family[order] == family]
    lag = np.broadcast_to(machine.lag, (2, 2)).copy()
    return Chains(length, job, machine.release[job], task.limit[job], task.weight[job], lag)


def merge(chains: Chains, family: int, after: np.ndarray, a: int, b: int) -> Ints:
    """The order of the last `a` and `b` jobs, starting with `family`.

    `after[a, b, f]` is the family that follows a job of f which was the first of the last a and b.
    """
    order, left = [], [a, b]
    while left[0] or left[1]:
        order.append(chains.job[family, chains.length[family] - left[family]])
        following = after[left[0], left[1], family]
        left[family] -= 1
        family = int(following)
    return np.array(order, dtype=np.int64)
