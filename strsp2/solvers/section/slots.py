"""From an order of jobs to starts that leave no usable slot empty."""

import numpy as np

from strsp2.solvers.arrays import Ints
from strsp2.solvers.compiler import kernel
from strsp2.solvers.section.machine import Machine, Rules, open_from, rules_of


def fill_slots(machine: Machine, order: Ints) -> Ints:
    """Place the jobs of `order`, then the others by release, each in the first slot it fits.

    No job starts later than in `order` itself, and none could start earlier with the others left
    in place: a job that did not fit among the jobs placed before it does not fit among all. O(n²).
    """
    rest = np.ones(machine.size, dtype=bool)
    rest[order] = False
    others = np.flatnonzero(rest)
    jobs = np.concatenate([order, others[np.argsort(machine.release[others], kind="stable")]])
    starts, placed = np.empty_like(jobs), np.empty_like(jobs)
    _place(rules_of(machine), machine.family, machine.release, jobs, starts, placed)
    return starts


@kernel
def _place(
    rules: Rules, family: Ints, release: Ints, jobs: Ints, starts: Ints, placed: Ints
) -> None:
    """`placed[:count]` holds the jobs that have a start, in order of start."""
    for count in range(len(jobs)):
        job = jobs[count]
        own = family[job]
        slot = count
        while slot > 0 and starts[placed[slot - 1]] > release[job]:
            slot -= 1
        while True:
            start = release[job]
            if slot > 0:
                before = placed[slot - 1]
                start = max(start, starts[before] + rules.lag[family[before], own])
            if slot == count:
                break
            latest = starts[placed[slot]] - rules.lag[own, family[placed[slot]]]
            if start <= latest and open_from(rules, own, start) <= latest:
                break
            slot += 1
        for later in range(count, slot, -1):
            placed[later] = placed[later - 1]
        placed[slot] = job
        starts[job] = open_from(rules, own, start)
