"""How beams and proofs take turns, so that stopping at any time leaves a good answer."""

import time
from collections.abc import Iterator

from strsp2.solvers.arrays import Ints
from strsp2.solvers.clock import POLL_SECONDS, Clock
from strsp2.solvers.line.beams import Beams
from strsp2.solvers.line.descents import Descents
from strsp2.solvers.line.progress import Progress
from strsp2.solvers.line.proofs import Proofs
from strsp2.solvers.line.task import Task
from strsp2.solvers.race import race

# Most small days are proven by one pass of this width, before any thread is started.
_QUICK_WIDTH = 128
# Once two beams in a row have found nothing, they get this share of their thread's time.
_STALE_SHARE = 0.25
_DESCENT_SHARE = 0.6


class Anytime:
    """Each call of `improve` goes on from where the last one stopped."""

    def __init__(self, task: Task, times: Ints) -> None:
        self.progress = Progress(task, times)
        self.beams, self.proofs = Beams(self.progress), Proofs(self.progress)
        self.descents = Descents(self.progress)
        self._begun, self._seconds = False, 0.0
        self._working: set[str] = set()

    def improve(self, clock: Clock) -> Iterator[None]:
        progress = self.progress
        if clock.left and not (self._begun or progress.proven):
            if self.descents.is_useful:
                self.descents.run(clock)
            if not progress.proven:
                self.beams.run(clock)
            yield
            self.proofs.whole_day(_QUICK_WIDTH, clock.share(0.05))
            self._begun = True
            yield
        if clock.left and not progress.proven:
            self._working = {"beams", "proofs"}
            yield from race(clock, lambda: progress.proven, self._search, self._prove)

    def run(self, clock: Clock) -> Progress:
        for _ in self.improve(clock):
            pass
        return self.progress

    def _search(self, clock: Clock) -> Iterator[None]:
        """Descents and beams while they pay, and between them passes of the proof."""
        beams, descents = self.beams, self.descents
        while clock.left and self._working:
            began, useful = time.perf_counter(), beams.is_useful(clock)
            due = beams.misses < 2 or beams.seconds < _STALE_SHARE * self._seconds
            if descents.is_useful and descents.seconds < _DESCENT_SHARE * self._seconds:
                descents.run(clock)
            elif useful and due:
                self._note("beams", True)
                beams.run(clock)
            elif not self.proofs.run(clock, workers=2):
                self._note("beams", useful or descents.is_useful)
                if useful or descents.is_useful:
                    (beams if useful else descents).run(clock)
            self._seconds += time.perf_counter() - began
            yield

    def _prove(self, clock: Clock) -> Iterator[None]:
        while clock.left and self._working:
            self._note(
                "proofs",
                self.proofs.run(
                    clock, workers=1 if self.beams.is_useful(clock) and self.beams.misses < 2 else 2
                ),
            )
            yield

    def _note(self, thread: str, has_work: bool) -> None:
        """An idle thread waits, as the other may yet make work. If neither has any, both end."""
        if has_work:
            self._working.add(thread)
        else:
            self._working.discard(thread)
            time.sleep(POLL_SECONDS / 5)
