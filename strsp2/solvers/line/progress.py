"""What is known about one task so far. The strategies share it, each from its own thread."""

import threading

import numpy as np

from strsp2.solvers.arrays import Ints
from strsp2.solvers.costs import INFINITE
from strsp2.solvers.line.fitting import tighten
from strsp2.solvers.line.relaxation import Relaxation
from strsp2.solvers.line.task import Task


class Progress:
    """`times` keeps every rule but perhaps the deadlines, in which case `cost` is INFINITE.

    `ahead[r]` is a bound on what the trains of rank r and higher cost in any timetable.
    """

    def __init__(self, task: Task, times: Ints) -> None:
        self.task, self.times, self.cost = task, times, task.cost(times)
        self.ahead = np.zeros(len(task.rank) + 1, np.int64)
        self.relaxation = Relaxation()
        self.ceiling = INFINITE  # A timetable that costs less than this is known to exist.
        self._lock = threading.Lock()

    @property
    def bound(self) -> int:
        return int(self.ahead[0])

    @property
    def to_beat(self) -> int:
        return min(self.cost, self.ceiling)

    @property
    def proven(self) -> bool:
        """Also true once it is known that no timetable keeps the deadlines."""
        return self.bound >= self.cost

    @property
    def found(self) -> bool:
        return self.cost < INFINITE

    def take(self, times: Ints) -> bool:
        """Complete these times, and keep them unless dearer. Return whether they are cheaper."""
        times = tighten(self.task.network, times)
        cost = self.task.cost(times)
        with self._lock:
            cheaper = cost < self.cost
            if cost <= self.cost:
                self.times, self.cost = times, cost
        return cheaper

    def learn_from(self, other: "Progress") -> None:
        """Take what another search of the same task has found, while no thread is at work."""
        if other.cost <= self.cost:
            self.times, self.cost = other.times, other.cost
        np.maximum(self.ahead, other.ahead, out=self.ahead)
        self.relaxation = other.relaxation

    def raise_bound(self, bound: int, from_rank: int = 0) -> None:
        with self._lock:
            np.maximum(self.ahead[: from_rank + 1], bound, out=self.ahead[: from_rank + 1])
