"""A tab's jobs, looked up by what they work on, so that none is done twice."""

import threading
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import wait
from typing import Any, NamedTuple

from strsp2.planning.solving.found import Found
from strsp2.planning.solving.result import Result
from strsp2.planning.solving.solve import Search
from strsp2.planning.solving.variants import Variant
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable
from strsp2.ui.solving.jobs import FunctionJob, Job, SolveJob
from strsp2.ui.solving.turns import Tab

_TRAINS_KEPT, _SOLVES_KEPT, _FUNCTIONS_KEPT = 60_000, 300, 8

_lock = threading.RLock()
# The longer searches belong to the server, so that they outlast a connection.
_longer: dict[tuple[Problem, str, bool], SolveJob] = {}


class Start(NamedTuple):
    """What the searches for a problem begin from: the user's `plan`, and what was shown `before`.

    `result` is that timetable, if it was found for this very problem.
    """

    plan: Timetable | None = None
    hold_at_origin: bool = False
    before: Found | None = None
    result: Result | None = None


class JobPool:
    """One tab's solves, looked up by the problem itself, so no stale result can pass as current."""

    def __init__(self) -> None:
        self._solves: dict[Variant, SolveJob] = {}
        self._tab = Tab()
        self._subject: Problem | None = None
        self._start = Start()
        self._functions: dict[Hashable, FunctionJob] = {}
        self._draft_problem: Problem | None = None

    def ask(
        self,
        subject: Problem,
        variants: Sequence[Variant],
        time_limit: float,
        start: Start | None = None,
    ) -> list[SolveJob]:
        """Start what is new, in this order, and cancel all unfinished work that is in its way.

        They are variants of `subject`, and are cancelled when it changes.
        """
        with _lock:
            old = self._start
            self._start = start or Start(hold_at_origin=old.hold_at_origin)
            if self._start.hold_at_origin != old.hold_at_origin:
                self._move_on()
                self._solves = {}
            if subject == self._subject and self._start.plan and self._start.plan != old.plan:
                self._drop_unfinished()  # They, and those that ended open, may be worse than it.
                self._solves = {v: job for v, job in self._solves.items() if job.is_settled}
            known = {variant: self._take(variant) for variant in variants}
            if subject != self._subject:
                self._move_on()
            self._subject = subject
            if None in known.values():
                self._drop_unfinished()
            self._solves |= {variant: job for variant, job in known.items() if job}
            for variant, found in known.items():
                job = found or self._begin(variant, time_limit)
                self._solves[variant] = self._with_time(job, time_limit)
                self._solves[variant].watchers.add(self)
            _forget_oldest(self._solves, keep=len(known))
            return [self._solves[variant] for variant in variants]

    def run(
        self, key: Hashable, function: Callable[[FunctionJob], Any], text: str, time_limit: float
    ) -> FunctionJob:
        """The job kept under `key`, or a new one, which cancels any other that is unfinished."""
        with _lock:
            job = self._functions.pop(key, None)
            if job is None:
                self._drop_functions()
                job = FunctionJob(function, text, time_limit, self._tab)
            self._functions = dict([*self._functions.items(), (key, job)][-_FUNCTIONS_KEPT:])
            return job

    def follow(self, problem: Problem | None) -> None:
        """Drop the unfinished jobs that are not for the draft's problem; None if it has faults."""
        with _lock:
            if problem != self._draft_problem:
                self._drop_functions()
            if problem is None:
                self._leave_solves()
            elif problem != self._subject:
                self._move_on()
            self._draft_problem = problem

    def cancel(self) -> None:
        """Drop the unfinished jobs, as the tab is away. Its longer searches go on."""
        with _lock:
            self._drop_functions()
            self._leave_solves()

    def search_longer(self, solves: Sequence[SolveJob], time_limit: float) -> None:
        """Go on with those that have ended, unless another tab does so already."""
        with _lock:
            for old in solves:
                job = _longer.pop(self._key(old.variant), old)
                if job.done:
                    job = SolveJob(job.search, time_limit, self._tab, job.total_limit)
                job.watchers.add(self)
                _longer[self._key(job.variant)] = self._solves[job.variant] = job
            _forget_oldest(_longer, keep=len(solves))

    def _key(self, variant: Variant) -> tuple[Problem, str, bool]:
        """A search serves another tab only if that holds trains at their origins alike."""
        return *variant, self._start.hold_at_origin

    def _take(self, variant: Variant) -> SolveJob | None:
        own = self._solves.pop(variant, None)
        job = _longer.get(self._key(variant), own)
        if own is not None and own is not job:
            own.stop(drop=True)
        return job

    def _begin(self, variant: Variant, limit: float) -> SolveJob:
        """The objectives of one problem are offered each other's timetables."""
        problem, objective = variant
        plan, hold, before, result = self._start
        if problem != self._subject:
            plan = before = result = None
        previous = before.timetable(problem) if before else None
        search = Search(problem, objective, plan=plan, previous=previous, hold_at_origin=hold)
        searched = before.searched if before and result and result.objective == objective else 0
        if searched:
            search.best = result
        for name in OBJECTIVES:
            if other := self._solves.get(Variant(problem, name)):
                search.share_with(other.search)
        return SolveJob(search, searched or limit, self._tab, is_over=bool(searched))

    def _with_time(self, job: SolveJob, limit: float) -> SolveJob:
        """One that ended open with less time than `limit` gets the rest."""
        is_final = job.stopped or job.is_settled or self._key(job.variant) in _longer
        if job.done and not is_final and job.total_limit < limit - 0.001:
            return SolveJob(job.search, limit - job.total_limit, self._tab, job.total_limit)
        return job

    def _drop_functions(self) -> None:
        for key, job in list(self._functions.items()):
            if not job.done:
                self._functions.pop(key).stop(drop=True)

    def _leave_solves(self) -> None:
        self._drop_unfinished()
        for job in self._solves.values():
            job.watchers.discard(self)

    def _move_on(self) -> None:
        self._leave_solves()
        for job in self._solves.values():
            if not (job.done or job.watchers):
                job.stop()

    def _drop_unfinished(self) -> None:
        for variant, job in list(self._solves.items()):
            if not job.done and job not in _longer.values():
                job.stop(drop=True)
                del self._solves[variant]


def give_a_moment(solves: Sequence[Job], seconds: float = 0.4) -> None:
    """Most solves end within this, which spares the page a second drawing. Bugs surface here."""
    for finished in wait([each.future for each in solves], seconds).done:
        finished.result()


def _forget_oldest(solves: dict[Any, SolveJob], keep: int) -> None:
    trains = sum(len(job.problem.trains) for job in solves.values())
    for variant, job in list(solves.items())[:-keep]:
        if job.done and (trains > _TRAINS_KEPT or len(solves) > _SOLVES_KEPT):
            trains -= len(solves.pop(variant).problem.trains)
