"""How the searches and proofs take turns, so that stopping at any time leaves a good answer."""

import time
from collections import defaultdict
from collections.abc import Iterator

from strsp2.solvers.arrays import Ints
from strsp2.solvers.clock import POLL_SECONDS, Clock, race
from strsp2.solvers.compiler import is_compiled
from strsp2.solvers.line.beams import Beams
from strsp2.solvers.line.neighbourhoods import Neighbourhoods
from strsp2.solvers.line.progress import Progress
from strsp2.solvers.line.proofs import DepthFirst, Proofs
from strsp2.solvers.line.rollouts import Rollouts
from strsp2.solvers.line.search.steps import run_steps
from strsp2.solvers.line.task import Task

# Most small days are proven by one pass of this width, before any thread is started. It may take
# this share of the time, or so many seconds if that is more.
_QUICK_WIDTH, _QUICK_SHARE, _QUICK_SECONDS = 128, 0.05, 0.05
# Shares of the first thread's time. The last two are what a search gets once it has stopped paying.
_DEPTH_FIRST_SHARE, _BEAM_SHARE, _LOCAL_SHARE = 0.6, 0.25, 0.06

_Search = Beams | DepthFirst | Neighbourhoods | Rollouts


def by_work(clock: Clock, seconds: float) -> Clock:
    """So many seconds' worth of work. As plain Python that would take minutes, so it is cut."""
    return (clock if is_compiled(run_steps) else clock.within(seconds)).counted(seconds)


class Anytime:
    """Each call of `improve` goes on from where the last one stopped.

    It has two threads, or one if its clock goes by work: then it does the same on every run.
    """

    def __init__(self, task: Task, times: Ints) -> None:
        self.progress = progress = Progress(task, times)
        self.beams, self.proofs = Beams(progress), Proofs(progress)
        self.depth_first, self.neighbourhoods = DepthFirst(progress), Neighbourhoods(progress)
        self.rollouts = Rollouts(progress)
        self._begun, self._is_searching = False, False
        self._spent = defaultdict[object, float](float)  # the first thread's seconds, by search
        self._working: set[str] = set()

    def improve(self, clock: Clock) -> Iterator[None]:
        progress = self.progress
        if clock.left and not (self._begun or progress.proven):
            if self.depth_first.is_useful:
                self._run(self.depth_first, clock)
            if not progress.proven:
                self._run(self.beams, clock)
                yield
                self.proofs.whole_day(
                    _QUICK_WIDTH, clock.within(max(_QUICK_SHARE * clock.left, _QUICK_SECONDS))
                )
            self._begun = True
            yield
        if clock.meter:
            while clock.left and not progress.proven and self._take_turn(clock, threads=1):
                yield
        elif clock.left and not progress.proven:
            self._working = {"searches", "proofs"}
            yield from race(clock, lambda: progress.proven, self._search, self._prove)

    def run(self, clock: Clock) -> Progress:
        for _ in self.improve(clock):
            pass
        return self.progress

    def go_on_from(self, other: "Anytime") -> None:
        """Skip the passes that the other has made. It is left as it is."""
        self.progress.learn_from(other.progress)
        self.proofs.go_on_from(other.proofs)
        self._begun, self.depth_first.work = other._begun, other.depth_first.work
        self.beams.width, self.beams.misses = other.beams.width, other.beams.misses

    def _search(self, clock: Clock) -> Iterator[None]:
        while clock.left and self._working:
            self._note("searches", self._take_turn(clock, threads=2))
            yield

    def _take_turn(self, clock: Clock, threads: int) -> bool:
        """The search that is due; if none is, a pass of the proof; failing that, any search.

        With no thread of its own, the proof gets half of the work. Return False if all is done.
        """
        began, (useful, due) = clock.now, self._searches(clock)
        is_owed = threads == 1 and self._has_had_less(self.proofs, 0.5)
        if (is_owed or not due) and self.proofs.run(clock, threads):
            self._spent[self.proofs] += clock.now - began
            return True
        if useful:
            self._run((due or useful)[0], clock)
        return bool(useful)

    def _run(self, search: _Search, clock: Clock) -> None:
        began, self._is_searching = clock.now, True
        search.run(clock)
        self._spent[search] += clock.now - began
        self._is_searching = False

    def _has_had_less(self, search: object, share: float) -> bool:
        return self._spent[search] < share * sum(self._spent.values())

    def _searches(self, clock: Clock) -> tuple[list[_Search], list[_Search]]:
        """Those that can still find something, and those of them whose turn it is.

        Beams lead while they pay. Then the other two do, the one that has had less time first.
        """
        beams = self.beams
        beams_fit = beams.is_useful(clock)
        beams_pay = beams_fit and beams.is_paying
        is_due: dict[_Search, bool] = {}
        if self.depth_first.is_useful:
            is_due[self.depth_first] = self._has_had_less(self.depth_first, _DEPTH_FIRST_SHARE)
        local_searches: list[Rollouts | Neighbourhoods] = [self.rollouts, self.neighbourhoods]
        for local in sorted(local_searches, key=self._spent.__getitem__):
            if local.is_useful and (beams.misses or not beams_fit):
                leads = local.is_paying and not beams_pay
                is_due[local] = leads or self._has_had_less(local, _LOCAL_SHARE)
        if beams_fit:
            is_due[beams] = beams_pay or self._has_had_less(beams, _BEAM_SHARE)
        return list(is_due), [search for search in is_due if is_due[search]]

    def _prove(self, clock: Clock) -> Iterator[None]:
        while clock.left and self._working:
            self._note("proofs", self.proofs.run(clock, workers=1 if self._is_searching else 2))
            yield

    def _note(self, thread: str, has_work: bool) -> None:
        """An idle thread waits, as the other may yet make work. If neither has any, both end."""
        if has_work:
            self._working.add(thread)
        else:
            self._working.discard(thread)
            time.sleep(POLL_SECONDS / 5)
