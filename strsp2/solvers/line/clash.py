"""When the longest waits cannot be kept: whose they are, and what would do instead."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import combinations, islice

import numpy as np

from strsp2.solvers.arrays import Ints
from strsp2.solvers.line.network import NEVER
from strsp2.solvers.line.task import Task

# Whether a task's deadlines can be kept, with times that do; None if that was not found out.
Judge = Callable[[Task], tuple[bool | None, Ints]]

_MOST_TRIALS = 200


def clashing_trains(task: Task, judge: Judge) -> list[int]:
    """Trains whose deadlines cannot all be kept, though they can if any one is lifted.

    The set is narrowed in time, then train by train; then smaller ones are tried, if they are few.
    Whatever the judge leaves open stays in the set, so that it is always a clash.
    """

    def clash(trains: Sequence[int]) -> bool:
        deadline = np.full_like(task.deadline, NEVER)
        deadline[list(trains)] = task.deadline[list(trains)]
        return judge(replace(task, deadline=deadline))[0] is False

    limited = [t for t in np.argsort(task.rank).tolist() if task.deadline[t] < NEVER]
    found = _shortest_start(_shortest_start(limited, clash)[::-1], clash)[::-1]
    for train in found[1:-1]:
        others = [each for each in found if each != train]
        found = others if clash(others) else found
    smaller = (each for size in range(1, len(found)) for each in combinations(limited, size))
    return list(next(filter(clash, islice(smaller, _MOST_TRIALS)), found))


def _shortest_start(trains: list[int], clash: Callable[[Sequence[int]], bool]) -> list[int]:
    fine, clashing = 0, len(trains)
    while clashing - fine > 1:
        middle = (fine + clashing) // 2
        fine, clashing = (fine, middle) if clash(trains[:middle]) else (middle, clashing)
    return trains[:clashing]


def least_wait(task: Task, alone: Ints, times: Ints, judge: Judge) -> tuple[int, bool]:
    """A limit that does if every lower one is raised to it, and whether it is proven the least.

    `alone` has each train's arrival with no wait, and `times` keeps all rules but the deadlines.
    """

    def needed(times: Ints) -> int:
        arrivals = task.arrivals(times)
        return int((arrivals - alone)[arrivals > task.deadline].max(initial=0))

    short, enough, proven = 0, needed(times), True
    while enough - short > 1:
        middle = (short + enough) // 2
        works, times = judge(replace(task, deadline=np.maximum(task.deadline, alone + middle)))
        short, enough = (short, needed(times)) if works else (middle, enough)
        proven &= works is not None
    return enough, proven
