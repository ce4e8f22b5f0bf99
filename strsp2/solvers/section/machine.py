"""The single-machine problem that the solvers work on. It knows nothing of trains."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from strsp2.solvers.arrays import Ints
from strsp2.solvers.compiler import inlined

# Stands for "no due time" and "no deadline": later than any start, and safe to add to.
NEVER = 2**50


@dataclass(frozen=True, eq=False)
class Machine:
    """Jobs in families on one machine, with setups between families.

    Per job: `family`, `release`, `due` (for its completion, or NEVER) and a whole `weight`.
    Per family: `processing`, the `head` before and the `tail` after the machine, and `blocked`,
    sorted and disjoint (from, until) pairs: no job of the family starts in [from, until).
    """

    family: Ints
    release: Ints
    due: Ints
    weight: Ints
    processing: Ints
    head: Ints
    tail: Ints
    setup: Ints
    blocked: tuple[tuple[tuple[int, int], ...], ...]

    @property
    def size(self) -> int:
        return len(self.family)

    @cached_property
    def lag(self) -> Ints:
        """`lag[f, g]`: the least time from the start of a job of f to that of the next, of g."""
        return self.processing[:, None] + self.setup

    @cached_property
    def earliest(self) -> Ints:
        """Each job's start if it had the machine to itself."""
        if not any(self.blocked):
            return self.release
        jobs = zip(self.family.tolist(), self.release.tolist(), strict=True)
        return np.array([self.open_from(*job) for job in jobs], dtype=np.int64)

    def only(self, jobs: Ints) -> "Machine":
        """The same machine with `jobs` alone, renumbered in that order."""
        return replace(
            self,
            family=self.family[jobs],
            release=self.release[jobs],
            due=self.due[jobs],
            weight=self.weight[jobs],
        )

    def open_from(self, family: int, time: int) -> int:
        """The first start at or after `time` that is not blocked."""
        spans = self.blocked[family]
        index = bisect_right(spans, (time, NEVER)) if spans else 0
        return max(time, spans[index - 1][1]) if index else time

    def starts(self, order: Iterable[int]) -> Ints:
        """Each job's start, by job, when all start as early as `order` allows."""
        family, release, lag = self.family.tolist(), self.release.tolist(), self.lag.tolist()
        starts, last = [0] * self.size, None
        for job in order:
            time = release[job]
            if last is not None:
                time = max(time, starts[last] + lag[family[last]][family[job]])
            starts[job], last = self.open_from(family[job], time), job
        return np.array(starts, dtype=np.int64)


class Rules(NamedTuple):
    """The machine as kernels read it.

    `lag` has one more row, of zeros, for "no job yet". The blocked spans end in NEVER.
    """

    lag: Ints
    blocked_from: Ints
    blocked_until: Ints


def rules_of(machine: Machine) -> Rules:
    families = len(machine.blocked)
    spans = np.full((2, families, max(map(len, machine.blocked), default=0) + 1), NEVER)
    for family, blocked in enumerate(machine.blocked):
        if blocked:
            spans[:, family, : len(blocked)] = np.transpose(blocked)
    lag = np.zeros((families + 1, families), dtype=np.int64)
    lag[:families] = machine.lag
    return Rules(lag, spans[0], spans[1])


@inlined
def open_from(rules: Rules, family: int, time: int) -> int:
    """`Machine.open_from` for kernels."""
    low, high = 0, rules.blocked_until.shape[1] - 1
    while low < high:
        middle = (low + high) >> 1
        if rules.blocked_until[family, middle] <= time:
            low = middle + 1
        else:
            high = middle
    if rules.blocked_from[family, low] <= time:
        return max(time, rules.blocked_until[family, low])
    return time
