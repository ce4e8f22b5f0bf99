"""Why there is no timetable: trains in a deadlock, or longest waits that cannot all be kept."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import combinations, islice

import numpy as np

from strsp2.solvers.arrays import Ints
from strsp2.solvers.line.network import NEVER, SIDING, STANDING, UNDER_WAY
from strsp2.solvers.line.task import Task

# Whether a task has a timetable, with its times; None if that was not found out.
Judge = Callable[[Task], tuple[bool | None, Ints]]

_MOST_TRIALS = 200


def clashing_trains(task: Task, judge: Judge) -> list[int]:
    """Trains whose deadlines cannot all be kept, though they can if any one is lifted."""

    def clash(trains: Sequence[int]) -> bool:
        deadline = np.full_like(task.deadline, NEVER)
        deadline[list(trains)] = task.deadline[list(trains)]
        return judge(replace(task, deadline=deadline))[0] is False

    return _fewest([t for t in np.argsort(task.rank).tolist() if task.deadline[t] < NEVER], clash)


def locked_trains(task: Task, judge: Judge) -> list[int]:
    """Trains on the line that bar each other's way, and would not if any one were in a siding."""
    legs = task.network.legs
    on_line = legs[np.isin(legs["start"], (STANDING, UNDER_WAY))]

    def clash(trains: Sequence[int]) -> bool:
        fewer, away = legs.copy(), on_line["first"][~np.isin(on_line["train"], trains)]
        fewer["start"][away], fewer["precedence"][away] = SIDING, 0
        fewer["takes_track"][away] = legs["duration"][away]
        return judge(replace(task, network=task.network._replace(legs=fewer)))[0] is False

    return _fewest(on_line["train"][np.argsort(on_line["origin"])].tolist(), clash)


def _fewest(trains: list[int], clash: Callable[[Sequence[int]], bool]) -> list[int]:
    """The list is narrowed from both ends, then train by train; then smaller sets are tried.

    Whatever the judge leaves open stays in the set, so that it is always a clash.
    """
    found = _shortest_start(_shortest_start(trains, clash)[::-1], clash)[::-1]
    for train in found[1:-1]:
        others = [each for each in found if each != train]
        found = others if clash(others) else found
    smaller = (each for size in range(1, len(found)) for each in combinations(trains, size))
    return list(next(filter(clash, islice(smaller, _MOST_TRIALS)), found))


def _shortest_start(trains: list[int], clash: Callable[[Sequence[int]], bool]) -> list[int]:
    fine, clashing = 0, len(trains)
    while clashing - fine > 1:
        middle = (fine + clashing) // 2
        fine, clashing = (fine, middle) if clash(trains[:middle]) else (middle, clashing)
    return trains[:clashing]


def least_wait(task: Task, alone: Ints, times: Ints, judge: Judge) -> tuple[int, bool, Ints]:
    """A limit that does if every lower one is raised to it, whether it is proven the least, and
    the times that keep it.

    `alone` has each train's arrival with no wait, and `times` keeps all rules but the deadlines.
    """

    def needed(times: Ints) -> int:
        arrivals = task.arrivals(times)
        return int((arrivals - alone)[arrivals > task.deadline].max(initial=0))

    short, enough, proven = 0, needed(times), True
    while enough - short > 1:
        middle = (short + enough) // 2
        works, found = judge(replace(task, deadline=np.maximum(task.deadline, alone + middle)))
        short, enough, times = (short, needed(found), found) if works else (middle, enough, times)
        proven &= works is not None
    return enough, proven, times
