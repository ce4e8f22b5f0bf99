"""The same optimum on every run. Which one two threads come upon first depends on the clock.

So each solve opens with one thread that goes by work done, and that proves most days. If the two
threads have to finish the proof, that one goes on until it has a timetable of the same cost.
"""

from collections.abc import Iterator

from strsp2.solvers.arrays import Ints
from strsp2.solvers.clock import Clock
from strsp2.solvers.line.anytime import Anytime, by_work
from strsp2.solvers.line.task import Task

# In seconds of work: the opening makes no pass after so long, and sizes them as if it had so long.
_OPENING, _HORIZON = 0.08, 3.0
_MOST_SECONDS = 2.0  # of work to find an optimum again
_OPENING_SHARE = 0.3  # of the time limit, at the most


class Repeatable:
    """A search that is told nothing that depends on the clock, except at last the optimum."""

    def __init__(self, task: Task, first: Ints) -> None:
        self._task, self._first = task, first
        self._opened: Anytime | None = None

    def open(self, clock: Clock) -> Iterator[Anytime]:
        """Yield the search after each pass. One that the time limit cuts short is not kept."""
        search, clock = Anytime(self._task, self._first), clock.share(_OPENING_SHARE)
        work = clock.counted(_HORIZON)
        for _ in search.improve(work):
            yield search
            if work.now > _OPENING:
                break
        if clock.left:
            self._opened = search

    def timetable(self, optimum: int, clock: Clock) -> Ints | None:
        """Times that cost `optimum`, or None if they take too long to find."""
        if not self._opened:
            for _ in self.open(clock):
                pass
        if not self._opened:
            return None
        progress = self._opened.progress
        progress.raise_bound(optimum)
        if not progress.proven:
            progress.ceiling = optimum + 1
            self._opened.run(by_work(clock, _MOST_SECONDS))
        return progress.times if progress.proven else None
