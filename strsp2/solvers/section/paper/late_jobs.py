"""Problem 5, the number of late jobs with all jobs ready together, in O(n²)."""

import numpy as np

from strsp2.solvers.arrays import Ints
from strsp2.solvers.compiler import kernel
from strsp2.solvers.section.paper.chains import Chains, chains_by, merge
from strsp2.solvers.section.task import Task

_IMPOSSIBLE = -(2**60)


def most_on_time(task: Task) -> Ints:
    """The order of a largest set of jobs that can all be on time.

    By Lemma 7 that set is the last a and b jobs of the families, by due time. Working backwards,
    the latest start that keeps them on time, if the first of them is of family f, is

        latest[a, b, f] = min(that job's limit, max over g of latest[the others, g] − lag[f, g])

    and the answer is the largest a + b for which this is not before the release. (The paper asks
    for the largest x + y, its indices of the first jobs on time. It means the smallest.)
    """
    chains = chains_by(task, task.limit)
    after = np.zeros((*(chains.length + 1), 2), dtype=np.uint8)
    latest = np.empty((2, chains.length[1] + 1, 2), dtype=np.int64)
    a, b, first = _fill(chains, latest, after)
    return merge(chains, first, after, a, b)


@kernel
def _fill(chains: Chains, latest: Ints, after: np.ndarray) -> tuple[int, int, int]:
    """Only two rows of `latest` are kept: row a is at a & 1."""
    most = (0, 0, 0)
    for a in range(chains.length[0] + 1):
        for b in range(chains.length[1] + 1):
            for f in range(2):
                left, start = b if f else a, _IMPOSSIBLE
                if left:
                    for g in range(2):
                        before = latest[(a - 1 + f) & 1, b - f, g] - chains.lag[f, g]
                        if before > start:
                            start, after[a, b, f] = before, g
                    limit = chains.limit[f, chains.length[f] - left]
                    start = limit if a + b == 1 else min(start, limit)
                latest[a & 1, b, f] = start
                if start >= chains.release[f, 0] and a + b > most[0] + most[1]:
                    most = (a, b, f)
    return most
