"""Raising the bound: from the evening backwards, and with as much memory as full loops demand."""

from collections.abc import Iterator

import numpy as np

from strsp2.solvers.arrays import Ints, Records
from strsp2.solvers.clock import Clock
from strsp2.solvers.line.fitting import fit_in_order
from strsp2.solvers.line.network import Network
from strsp2.solvers.line.progress import Progress
from strsp2.solvers.line.search.data import MEMORY, WIDEST
from strsp2.solvers.line.search.sweep import Pass, sweep

_MARGIN = 300


class Proofs:
    def __init__(self, progress: Progress) -> None:
        self.progress, self.width = progress, 256
        self.solved: set[int] = set()

    def improve(self, clock: Clock) -> Iterator[None]:
        progress = self.progress
        while clock.left and not progress.proven:
            count = len(progress.task.rank)
            for rank in range(count - 3, 0, -3):
                if rank not in self.solved and clock.left:
                    cost = progress.task.cost(progress.times, rank)
                    plan = Pass(
                        self.width,
                        cost,
                        progress.ahead.copy(),
                        rank,
                        progress.ahead[rank],
                        memories=progress.memories,
                    )
                    outcome = sweep(progress.task, plan, clock)
                    progress.raise_bound(outcome.bound, rank)
                    if outcome.exhaustive:
                        self.solved.add(rank)
                    yield
            self.whole_day(self.width, clock)
            yield
            if self.width == WIDEST:
                return
            self.width = min(WIDEST, 4 * self.width)

    def whole_day(self, width: int, clock: Clock) -> None:
        """Tighten the relaxation until its optimum is a timetable, or a label has to be cut."""
        progress, network = self.progress, self.progress.task.network
        while clock.left and not progress.proven:
            plan = Pass(
                width,
                progress.cost,
                progress.ahead.copy(),
                0,
                progress.bound,
                memories=progress.memories,
            )
            outcome = sweep(progress.task, plan, clock)
            progress.raise_bound(outcome.bound)
            if outcome.times is None:
                return
            progress.take(_mended(network, outcome.times))
            if not outcome.exhaustive:
                return
            progress.memories = np.append(
                progress.memories, _lacking(network, outcome.raises, progress.memories)
            )


def _mended(network: Network, times: Ints) -> Ints:
    return fit_in_order(network, times) if network.tracks.any() else times


def _lacking(network: Network, raises: Records, memories: Records) -> Records:
    """Memories for each raise that reached back to what had been forgotten."""
    new = []
    for _, leg, was, _, now in raises[raises["was"] < raises["now"]].tolist():
        section = network.legs["section"][leg]
        for near in range(max(0, section - 1), min(len(network.sections), section + 2)):
            known = (
                (memories["section"] == near)
                & (memories["since"] <= was)
                & (memories["until"] > now)
            )
            if not known.any():
                new.append((near, was - _MARGIN, now + _MARGIN))
    return np.array(new, MEMORY)
