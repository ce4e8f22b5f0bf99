"""Raising the bound: by sweeps of growing width, and on a short day by depth-first search."""

import threading
from typing import NamedTuple

from strsp2.solvers.clock import Clock
from strsp2.solvers.line.fitting import fit_in_order
from strsp2.solvers.line.progress import Progress
from strsp2.solvers.line.search.data import WIDEST
from strsp2.solvers.line.search.sweep import Pass, Swept, sweep

_FIRST_WIDTH, _GROWTH = 64, 4
# The trains from one pass of a round to the next. Wide passes head for a proof, but if a round of
# fair width leaves a wide gap, none is in sight, and a pass for every train delays the bound more.
_STRIDE, _FAIR_WIDTH, _WIDE_GAP = 3, 1024, 0.17
_REACH = 60  # trains after which such a pass relies on the bounds that it was given
_MOST_TRAINS, _FIRST_WORK, _WORK_GROWTH = 14, 20_000, 6  # of the depth-first search


class _Try(NamedTuple):
    width: int
    seconds: float


class Proofs:
    """Rounds of passes, from which several threads may take at once.

    A round takes the day from the evening backwards: it bounds the last few trains, then with that
    bound a few more, and so on up to the whole day.
    """

    def __init__(self, progress: Progress) -> None:
        self.progress, self.width = progress, _FIRST_WIDTH
        # By rank, the last pass of each part of the day that is not solved yet.
        self._open = dict.fromkeys(range(0, len(progress.task.rank), _STRIDE), _Try(1, 0.0))
        self._stride = _STRIDE
        self._queue: list[int] = []
        self._busy: set[int] = set()
        self._is_last_round = False
        self._lock = threading.Lock()

    def run(self, clock: Clock, workers: int = 1) -> bool:
        """Make the next pass. Return False if there is none worth making now."""
        rank, width = self._next(clock.left, workers)
        if not width:
            return False
        began = clock.now
        solved = self._pass(rank, width, clock).exhaustive if rank else self.whole_day(width, clock)
        with self._lock:
            self._busy.remove(rank)
            if solved:
                del self._open[rank]
            elif clock.left:
                self._open[rank] = _Try(width, clock.now - began)
            else:
                self._queue.append(rank)
        return True

    def go_on_from(self, other: "Proofs") -> None:
        """Take over its round. The bounds that it has found must be known here too."""
        self.width, self._stride = other.width, other._stride
        self._open, self._queue = dict(other._open), list(other._queue)

    def whole_day(self, width: int, clock: Clock) -> bool:
        """Tighten the relaxation until its optimum is a timetable. Return False if too narrow."""
        progress, network = self.progress, self.progress.task.network
        while clock.left and not progress.proven:
            outcome = self._pass(0, width, clock)
            times, before = outcome.times, progress.relaxation
            if times is not None:
                progress.take(fit_in_order(network, times) if network.reaches_back else times)
            if times is not None and outcome.exhaustive and not progress.proven:
                progress.relaxation = before.against(network, times, outcome.delays)
            if progress.relaxation is before:
                break
        return progress.proven

    def _pass(self, rank: int, width: int, clock: Clock) -> Swept:
        progress = self.progress
        last = rank + _REACH if rank else len(progress.ahead)
        best = min(progress.task.cost(progress.times, rank), progress.ceiling)
        plan = Pass(width, best, progress.ahead, progress.relaxation, rank, last)
        outcome = sweep(progress.task, plan, clock)
        progress.raise_bound(outcome.bound, rank)
        return outcome

    def _next(self, seconds: float, workers: int) -> tuple[int, int]:
        """A rank and a width, 0 if there is nothing to do. The last round fills the time."""
        with self._lock:
            if not self._queue:
                self._begin_round(seconds * workers)
            if not self._queue:
                return 0, 0
            # The last passes of a round wait for each other's bounds, so they count as one by one.
            affordable = self._affordable(seconds * (workers if len(self._queue) > 4 else 1))
            width = int(min(affordable, WIDEST if self._is_last_round else self.width))
            self._busy.add(self._queue[-1])
            return self._queue.pop(), max(width, _FIRST_WIDTH)

    def _begin_round(self, seconds: float) -> None:
        progress, self._queue = self.progress, self._waiting()
        is_far = progress.found and progress.bound < (1 - _WIDE_GAP) * progress.cost
        has_time = self._affordable(seconds) > _STRIDE * self.width
        if is_far and has_time and self._stride > 1 and self.width >= _FAIR_WIDTH:
            ranks, self._stride = range(len(progress.task.rank)), 1
            nearest = {rank: self._open.get(rank - rank % _STRIDE) for rank in ranks}
            self._open = {rank: last for rank, last in nearest.items() if last}
            self._queue = self._waiting()
        if self._queue and self._affordable(seconds) <= self._open[self._queue[0]].width:
            self._queue = []
        if self._queue:
            self.width = min(WIDEST, _GROWTH * self.width)
            self._is_last_round = self._affordable(seconds) < _GROWTH * self.width

    def _waiting(self) -> list[int]:
        return [r for r, last in self._open.items() if last.width < WIDEST and r not in self._busy]

    def _affordable(self, seconds: float) -> float:
        """The width at which the rest of the round would end in time, with some to spare."""
        pace = sum(self._open[rank].seconds / self._open[rank].width for rank in self._queue)
        return 0.75 * seconds / pace if pace else float("inf")


class DepthFirst:
    """Searches of a short day, each allowed more work than the last.

    Where full loops tangle a few trains, these often finish long before the sweep can.
    """

    def __init__(self, progress: Progress) -> None:
        self.progress, self.work, self._has_ended = progress, _FIRST_WORK, False

    @property
    def is_useful(self) -> bool:
        task = self.progress.task
        is_short = task.network.reaches_back and task.at_stake[task.last].sum() <= _MOST_TRAINS
        return bool(is_short) and not self._has_ended

    def run(self, clock: Clock) -> None:
        progress = self.progress
        plan = Pass(1, progress.to_beat, progress.ahead, most_work=self.work)
        outcome = sweep(progress.task, plan, clock)
        if outcome.times is not None:
            progress.take(outcome.times)
        progress.raise_bound(outcome.bound)
        if outcome.work >= self.work:
            self.work *= _WORK_GROWTH
        elif clock.left:
            self._has_ended = True
