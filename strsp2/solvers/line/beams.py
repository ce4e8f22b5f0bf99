"""Looking for better timetables: passes that keep only the most promising labels."""

import random
import time
from collections.abc import Iterator

from strsp2.solvers.clock import Clock
from strsp2.solvers.costs import COUNT
from strsp2.solvers.line.progress import Progress
from strsp2.solvers.line.search.data import WIDEST
from strsp2.solvers.line.search.sweep import Pass, sweep


class Beams:
    def __init__(self, progress: Progress) -> None:
        self.progress, self.width = progress, 8
        self.random = random.Random(0)

    def improve(self, clock: Clock) -> Iterator[None]:
        while clock.left and not self.progress.proven:
            began = time.perf_counter()
            better = self.run(self.width, clock)
            if not better and clock.left > 4 * (time.perf_counter() - began):
                self.width = min(WIDEST, 2 * self.width)
            yield

    def run(self, width: int, clock: Clock) -> bool:
        progress = self.progress
        plan = Pass(
            width,
            progress.cost,
            progress.ahead.copy(),
            0,
            progress.bound,
            progress.times,
            self.prices(),
            progress.memories,
        )
        outcome = sweep(progress.task, plan, clock)
        progress.raise_bound(outcome.bound)
        return outcome.times is not None and progress.take(outcome.times)

    def prices(self) -> tuple[float, ...]:
        scale = 1 / 1000 if self.progress.task.kind == COUNT else 1
        return 0.2 * scale, 0.5 * scale, 0, 0, 0
