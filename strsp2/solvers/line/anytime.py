"""How the strategies take turns, so that stopping at any time leaves a good answer."""

from collections.abc import Iterator

from strsp2.solvers.arrays import Ints
from strsp2.solvers.clock import Clock
from strsp2.solvers.line.beams import Beams
from strsp2.solvers.line.progress import Progress
from strsp2.solvers.line.proofs import Proofs
from strsp2.solvers.line.task import Task
from strsp2.solvers.race import race


class Anytime:
    """Each call of `improve` goes on from where the last one stopped."""

    def __init__(self, task: Task, times: Ints) -> None:
        self.progress = Progress(task, times)
        self.beams, self.proofs = Beams(self.progress), Proofs(self.progress)
        self._begun = False

    def improve(self, clock: Clock) -> Iterator[None]:
        progress = self.progress
        if not (self._begun or progress.proven):
            self._begun = True
            self.beams.run(8, clock)
            yield
            self.proofs.whole_day(64, clock)
            yield
        if clock.left and not progress.proven:
            yield from race(clock, lambda: progress.proven, self.beams.improve, self.proofs.improve)

    def run(self, clock: Clock) -> Progress:
        for _ in self.improve(clock):
            pass
        return self.progress
