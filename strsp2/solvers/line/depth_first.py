"""Depth-first searches of a short day, each allowed more work than the last.

Where full loops tangle a few trains, these often finish long before the sweep can.
"""

import time

from strsp2.solvers.clock import Clock
from strsp2.solvers.line.progress import Progress
from strsp2.solvers.line.search.sweep import depth_first

_MOST_TRAINS = 14
_FIRST_WORK, _GROWTH = 20_000, 6


class DepthFirst:
    def __init__(self, progress: Progress) -> None:
        self.progress, self.work, self.seconds = progress, _FIRST_WORK, 0.0
        task = progress.task
        self.is_useful = bool(task.network.tracks.any()) and len(task.rank) <= _MOST_TRAINS

    def run(self, clock: Clock) -> None:
        progress, began = self.progress, time.perf_counter()
        outcome = depth_first(progress.task, progress.cost, progress.ahead, self.work, clock)
        if outcome.times is not None:
            progress.take(outcome.times)
        progress.raise_bound(outcome.bound)
        self.seconds += time.perf_counter() - began
        if outcome.work >= self.work:
            self.work *= _GROWTH
        elif clock.left:
            self.is_useful = False
