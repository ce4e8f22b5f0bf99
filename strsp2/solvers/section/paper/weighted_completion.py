"""Problem 3, weighted completion time with all jobs ready together, in O(n²)."""

import numpy as np

from strsp2.solvers.arrays import Ints
from strsp2.solvers.compiler import kernel
from strsp2.solvers.section.paper.chains import Chains, chains_by, merge
from strsp2.solvers.section.task import Task

_IMPOSSIBLE = 2**62


def order_by_weight(task: Task) -> Ints:
    """By Lemma 5 each family goes heaviest first.

    The machine never idles, so each lag delays exactly the jobs still to come and costs the lag
    times their weight. Time therefore leaves the state. With the last a and b jobs to do, the
    first of them of family f and starting at 0:

        cost[a, b, f] = min over g of  lag[f, g] × (weight of the others) + cost[the others, g]
    """
    chains = chains_by(task, -task.weight)
    a, b = chains.length.tolist()
    after = np.zeros((a + 1, b + 1, 2), dtype=np.uint8)
    cost = np.empty((2, b + 1, 2), dtype=np.int64)
    _fill(chains, cost, after)
    first = int(np.argmin(cost[a & 1, b] + chains.release[:, 0] * task.weight.sum()))
    return merge(chains, first, after, a, b)


@kernel
def _fill(chains: Chains, cost: Ints, after: np.ndarray) -> None:
    """Only two rows of `cost` are kept: row a is at a & 1."""
    weight_a = 0
    for a in range(chains.length[0] + 1):
        weight_a += chains.weight[0, chains.length[0] - a] if a else 0
        weight = weight_a
        for b in range(chains.length[1] + 1):
            weight += chains.weight[1, chains.length[1] - b] if b else 0
            for f in range(2):
                left = b if f else a
                best = 0 if left and a + b == 1 else _IMPOSSIBLE
                if left and a + b > 1:
                    others = weight - chains.weight[f, chains.length[f] - left]
                    for g in range(2):
                        total = chains.lag[f, g] * others + cost[(a - 1 + f) & 1, b - f, g]
                        if total < best:
                            best, after[a, b, f] = total, g
                cost[a & 1, b, f] = best
