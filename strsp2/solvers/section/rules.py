"""The machine's rules as arrays that kernels can read."""

from typing import NamedTuple

import numpy as np

from strsp2.solvers.arrays import Ints
from strsp2.solvers.compiler import inlined
from strsp2.solvers.section.machine import NEVER, Machine


class Rules(NamedTuple):
    """`lag` has one more row, of zeros, for "no job yet". The blocked spans end in NEVER."""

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
