"""Solves that run while the page stays usable, none of them twice."""

import threading
import time
from collections.abc import Sequence
from concurrent.futures import Future, wait
from dataclasses import replace

from strsp2.base.errors import NoTimetable
from strsp2.planning.result import Result
from strsp2.planning.solve import Search, is_compiling
from strsp2.planning.variants import Variant, is_proven
from strsp2.railway.problem import Problem
from strsp2.solvers import warmup
from strsp2.ui.solving.turns import Tab, Ticket, Turns

_TRAINS_KEPT = 60_000
_MOST_KEPT = 300
# What a solve that was interrupted at its very end gets, to break its ties.
_LAST_SECONDS = 0.3
_COMPILER_POLL_SECONDS = 0.1

_turns = Turns()
_lock = threading.RLock()
# The longer searches belong to the server, so that they outlast a connection.
_longer: dict[Variant, "SolveJob"] = {}
_unfinished: set["SolveJob"] = set()


class SolveJob:
    """One objective for one problem, going on from `earlier` if that is given.

    `result` is the best so far, and only ever improves. If it ends with none, `failure` says why.
    """

    def __init__(
        self, variant: Variant, time_limit: float, tab: Tab, earlier: "SolveJob | None" = None
    ) -> None:
        self.problem, self.objective = variant
        self.time_limit = time_limit
        self.total_limit: float = time_limit + (earlier.total_limit if earlier else 0)
        self.result: Result | None = earlier.result if earlier else None
        self.failure: NoTimetable | None = None
        self.future: Future[None] = Future()
        self.watchers: set[JobPool] = set()
        self.stopped = self._dropped = self._interrupted = self._began_uncompiled = False
        self._search: Search = earlier._search if earlier else Search(*variant)
        self._ticket = Ticket(tab)
        _unfinished.add(self)
        _turns.join(self._ticket)
        threading.Thread(target=self._work, name="strsp2-solve", daemon=True).start()

    @property
    def done(self) -> bool:
        return self.future.done()

    @property
    def outcome(self) -> Result | NoTimetable | None:
        return self.result or self.failure

    @property
    def is_settled(self) -> bool:
        """Whether more time would change nothing: there is a proof, of an optimum or of none."""
        return self.outcome is not None and is_proven(self.outcome)

    @property
    def waits_for_compiler(self) -> bool:
        return self._began_uncompiled and not self.done and is_compiling(self.problem)

    @property
    def is_running(self) -> bool:
        return self._ticket.began is not None

    @property
    def seconds(self) -> float:
        """How long it has run, without the time in which it waited."""
        return self._ticket.used

    @property
    def progress(self) -> float:
        """The share of its time that it has used."""
        return 1.0 if self.done else min(1.0, self.seconds / max(self.time_limit, 0.1))

    def stop(self, drop: bool = False) -> None:
        """Unless it is dropped, one that has not begun still gives its first timetable."""
        self._dropped |= drop
        self.stopped = True
        _turns.wake()

    def _work(self) -> None:
        try:
            while self._take_turn() or self._wait_for_compiler():
                _turns.join(self._ticket)
            self.future.set_result(None)
        except BaseException as error:
            self.future.set_exception(error)
        finally:
            _unfinished.discard(self)

    def _wait_for_compiler(self) -> bool:
        """What plain Python has left open gets its whole time again. Return whether it is to."""
        if not self._began_uncompiled or self.is_settled:
            return False
        while is_compiling(self.problem) and not self.stopped:
            time.sleep(_COMPILER_POLL_SECONDS)
        self._began_uncompiled, self._ticket.used_before, self.failure = False, 0.0, None
        return not self.stopped

    def _take_turn(self) -> bool:
        """Return whether it needs another."""
        self._interrupted = False
        try:
            if _turns.wait(self._ticket, self._gives_up):
                self._began_uncompiled |= is_compiling(self.problem)
                left = max(self.time_limit - self.seconds, min(self.time_limit, _LAST_SECONDS))
                self._offer(self._search.run(left, self._should_stop, self._offer, False))
        except NoTimetable as failure:
            if not self._interrupted:
                self.failure = failure
        finally:
            _turns.leave(self._ticket)
        return self._interrupted

    def _gives_up(self) -> bool:
        return self._dropped or (self.stopped and self.result is not None)

    def _should_stop(self) -> bool:
        if not (self.stopped or self._interrupted):
            self._interrupted = _turns.is_over(self._ticket)
        return self.stopped or self._interrupted

    def _offer(self, new: Result) -> None:
        old = self.result
        if old is not None:
            better = new if new.value <= old.value else old
            new = replace(better, lower_bound=max(old.lower_bound, new.lower_bound))
        self.result = new


class JobPool:
    """One tab's solves, looked up by the problem itself, so no stale result can pass as current."""

    def __init__(self) -> None:
        self._solves: dict[Variant, SolveJob] = {}
        self._tab = Tab()
        self._subject: Problem | None = None

    def request(self, problem: Problem, names: Sequence[str], limit: float) -> list[SolveJob]:
        return self.ask(problem, [Variant(problem, name) for name in names], limit)

    def ask(
        self, subject: Problem, variants: Sequence[Variant], time_limit: float
    ) -> list[SolveJob]:
        """Start what is new, in this order, and cancel all unfinished work that is in its way.

        They are variants of `subject`, and are cancelled when it changes.
        """
        with _lock:
            known = {variant: self._take(variant) for variant in variants}
            if subject != self._subject:
                self._move_on()
            self._subject = subject
            if None in known.values():
                self._drop_unfinished()
            for variant, found in known.items():
                self._solves[variant] = self._with_time(variant, found, time_limit)
                self._solves[variant].watchers.add(self)
            _forget_oldest(self._solves, keep=len(known))
            return [self._solves[variant] for variant in variants]

    def cancel(self, unless: Problem | None = None) -> None:
        """Drop the unfinished solves, except those for the problem `unless`.

        A longer search goes on while its tab is away, and is stopped for another problem only.
        """
        with _lock:
            if unless is None:
                self._drop_unfinished()
                for job in self._solves.values():
                    job.watchers.discard(self)
            elif unless != self._subject:
                self._move_on()

    def search_longer(self, solves: Sequence[SolveJob], time_limit: float) -> None:
        """Go on with those that have ended, unless another tab does so already."""
        with _lock:
            for old in solves:
                variant = Variant(old.problem, old.objective)
                job = _longer.pop(variant, old)
                if job.done:
                    job = SolveJob(variant, time_limit, self._tab, job)
                job.watchers.add(self)
                _longer[variant] = self._solves[variant] = job
            _forget_oldest(_longer, keep=len(solves))

    def _take(self, variant: Variant) -> SolveJob | None:
        own = self._solves.pop(variant, None)
        job = _longer.get(variant, own)
        if own is not None and own is not job:
            own.stop(drop=True)
        return job

    def _with_time(self, variant: Variant, job: SolveJob | None, limit: float) -> SolveJob:
        """One that ended open with less time than `limit` gets the rest."""
        if job is None:
            return SolveJob(variant, limit, self._tab)
        is_final = job.stopped or job.is_settled or variant in _longer
        if job.done and not is_final and job.total_limit < limit - 0.001:
            return SolveJob(variant, limit - job.total_limit, self._tab, job)
        return job

    def _move_on(self) -> None:
        self._drop_unfinished()
        for job in self._solves.values():
            job.watchers.discard(self)
            if not (job.done or job.watchers):
                job.stop()

    def _drop_unfinished(self) -> None:
        for variant, job in list(self._solves.items()):
            if not job.done and _longer.get(variant) is not job:
                job.stop(drop=True)
                del self._solves[variant]


def give_a_moment(solves: Sequence[SolveJob], seconds: float = 0.4) -> None:
    """Most solves end within this, which spares the page a second drawing. Bugs surface here."""
    for finished in wait([each.future for each in solves], seconds).done:
        finished.result()


def busy_tabs() -> int:
    return len({id(job._ticket.tab) for job in list(_unfinished)})


def _forget_oldest(solves: dict[Variant, SolveJob], keep: int) -> None:
    trains = sum(len(problem.trains) for problem, _ in solves)
    for variant, job in list(solves.items())[:-keep]:
        if job.done and (trains > _TRAINS_KEPT or len(solves) > _MOST_KEPT):
            trains -= len(solves.pop(variant).problem.trains)


def _drop_all() -> None:
    for job in list(_unfinished):
        job.stop(drop=True)
    warmup.stop_compiling()


# Python waits for the kernels' threads before it calls what `atexit` has registered.
threading._register_atexit(_drop_all)  # type: ignore[attr-defined]
