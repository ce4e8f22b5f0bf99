"""Solves that run while the page stays usable: two at a time, and none of them twice."""

import threading
import time
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace

from strsp2.planning.result import Result
from strsp2.planning.solve import needs_compiler, solve
from strsp2.railway.problem import Problem
from strsp2.solvers import warmup

_WORKERS = 2
_TRAINS_KEPT = 60_000
_MOST_KEPT = 200


class SolveJob:
    """One objective for one problem. `result` is the best so far, and only ever improves."""

    def __init__(
        self, problem: Problem, objective: str, time_limit: float, result: Result | None = None
    ) -> None:
        self.problem, self.objective, self.time_limit = problem, objective, time_limit
        self.result = result
        self.began: float | None = None
        self.stopped = threading.Event()
        self.future: Future[None] = Future()

    @property
    def done(self) -> bool:
        return self.future.done()

    @property
    def waits_for_compiler(self) -> bool:
        return not (self.done or warmup.is_loaded()) and needs_compiler(self.problem)

    @property
    def progress(self) -> float:
        """The share of its time that it has used."""
        if self.done or self.began is None:
            return float(self.done)
        return min(1.0, (time.monotonic() - self.began) / max(self.time_limit, 0.1))

    def run(self) -> None:
        final = solve(
            self.problem,
            self.objective,
            self.time_limit,
            should_stop=self._should_stop,
            on_progress=self._offer,
            compile_first=False,
        )
        self._offer(final)

    def _should_stop(self) -> bool:
        if self.began is None and not self.waits_for_compiler:
            self.began = time.monotonic()
        return self.stopped.is_set()

    def _offer(self, new: Result) -> None:
        old = self.result
        if old is not None:
            better = new if new.value <= old.value else old
            new = replace(better, lower_bound=max(old.lower_bound, new.lower_bound))
        self.result = new


class JobPool:
    """Solves are looked up by the problem itself, so no stale result can pass as current."""

    def __init__(self) -> None:
        self._pool = ThreadPoolExecutor(_WORKERS, thread_name_prefix="strsp2-solve")
        self._solves: dict[tuple[Problem, str], SolveJob] = {}
        self._lock = threading.RLock()

    def request(
        self, problem: Problem, objectives: Sequence[str], time_limit: float
    ) -> list[SolveJob]:
        """Start what is new, in this order, and cancel all unfinished work that is in its way."""
        with self._lock:
            known = {name: self._solves.pop((problem, name), None) for name in objectives}
            self.cancel(unless=None if None in known.values() else problem)
            for name, found in known.items():
                self._solves[problem, name] = found or self._start(
                    SolveJob(problem, name, time_limit)
                )
            self._forget_oldest(keep=len(known))
            return [self._solves[problem, name] for name in objectives]

    def cancel(self, unless: Problem | None = None) -> None:
        """Drop the unfinished solves, except those of the problem `unless`."""
        with self._lock:
            for key, running in list(self._solves.items()):
                if not running.done and running.problem != unless:
                    running.stopped.set()
                    running.future.cancel()
                    del self._solves[key]

    def search_longer(self, solves: Sequence[SolveJob], time_limit: float) -> None:
        with self._lock:
            for old in solves:
                old.stopped.set()
                longer = SolveJob(old.problem, old.objective, time_limit, old.result)
                self._solves[old.problem, old.objective] = self._start(longer)

    def _start(self, new: SolveJob) -> SolveJob:
        new.future = self._pool.submit(new.run)
        return new

    def _forget_oldest(self, keep: int) -> None:
        trains = sum(len(problem.trains) for problem, _ in self._solves)
        for key in list(self._solves)[:-keep]:
            if self._solves[key].done and (trains > _TRAINS_KEPT or len(self._solves) > _MOST_KEPT):
                trains -= len(self._solves.pop(key).problem.trains)


def give_a_moment(solves: Sequence[SolveJob], seconds: float = 0.4) -> None:
    """Most solves end within this, which spares the page a second drawing. Bugs surface here."""
    for finished in wait([each.future for each in solves], seconds).done:
        if not finished.cancelled():
            finished.result()
