"""Work that runs in a thread of its own while the page stays usable, taking turns with the rest."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from strsp2.base.errors import InputError, NoTimetable
from strsp2.planning.solving.result import Result
from strsp2.planning.solving.solve import Search, is_compiling
from strsp2.planning.solving.variants import Variant, is_proven
from strsp2.solvers import warmup
from strsp2.ui.solving.turns import Tab, Ticket, Turns

# What a solve that was interrupted at its very end gets, to break its ties.
_LAST_SECONDS = 0.3
_COMPILER_POLL_SECONDS, _LOAD_AFTER_SECONDS = 0.1, 4

_turns = Turns()
unfinished: set["Job"] = set()


class Job:
    """`outcome` is what it has so far: a result, the error that says why there is none, or None."""

    def __init__(self, time_limit: float, tab: Tab) -> None:
        self.time_limit, self.stopped, self._dropped = time_limit, False, False
        self.future: Future[None] = Future()
        self._ticket = Ticket(tab)
        unfinished.add(self)
        _turns.join(self._ticket)
        threading.Thread(target=self._run, name="strsp2-job", daemon=True).start()

    @property
    def outcome(self) -> Any:
        raise NotImplementedError

    @property
    def done(self) -> bool:
        return self.future.done()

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
        """Unless it is dropped, one that has not begun still gives its first outcome."""
        self._dropped |= drop
        self.stopped = True
        _turns.wake()

    def _work(self) -> None:
        raise NotImplementedError

    def _run(self) -> None:
        try:
            try:
                self._work()
            finally:
                _turns.leave(self._ticket)
            self.future.set_result(None)
        except BaseException as error:
            self.future.set_exception(error)
        finally:
            unfinished.discard(self)

    def _wait_for_turn(self) -> bool:
        """Return whether it is still wanted."""
        return _turns.wait(
            self._ticket, lambda: self._dropped or (self.stopped and self.outcome is not None)
        )


class FunctionJob(Job):
    """Any function. It is given the job, whose `should_stop` it asks often, from one thread."""

    def __init__(
        self, function: Callable[["FunctionJob"], Any], text: str, time_limit: float, tab: Tab
    ) -> None:
        self._function, self.text = function, text
        self._outcome: Any = None
        self._share: float | None = None
        super().__init__(time_limit, tab)

    @property
    def outcome(self) -> Any:
        return self._outcome

    @property
    def progress(self) -> float:
        return super().progress if self.done or self._share is None else self._share

    def report(self, outcome: Any, share_done: float | None = None) -> None:
        self._outcome, self._share = outcome, share_done

    def should_stop(self) -> bool:
        """When its turn is over, this waits for the next."""
        if not self.stopped and _turns.is_over(self._ticket):
            _turns.leave(self._ticket)
            _turns.join(self._ticket)
            _turns.wait(self._ticket, lambda: self.stopped)
        return self.stopped

    def _work(self) -> None:
        if self._wait_for_turn():
            try:
                self._outcome = self._function(self)
            except (InputError, NoTimetable) as error:
                self._outcome = error


class SolveJob(Job):
    """Time for a search, after `earlier_limit` seconds that it has had. It pauses between turns.

    One that `is_over` had its time before a reload, and only stands for its result.
    """

    def __init__(
        self,
        search: Search,
        time_limit: float,
        tab: Tab,
        earlier_limit: float = 0,
        is_over: bool = False,
    ) -> None:
        self.search, self.variant = search, Variant(search.problem, search.goal.name)
        self.problem, self.objective = self.variant
        self.total_limit = earlier_limit + time_limit
        self.failure: NoTimetable | None = None
        self.watchers: set[object] = set()
        self._interrupted = self._began_uncompiled = False
        self._is_over = is_over
        super().__init__(time_limit, tab)

    @property
    def result(self) -> Result | None:
        return self.search.best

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

    def _work(self) -> None:
        while not self._is_over and (self._take_turn() or self._wait_for_compiler()):
            _turns.join(self._ticket)

    def _take_turn(self) -> bool:
        """Return whether it needs another."""
        self._interrupted = False
        try:
            if self._wait_for_turn():
                self._began_uncompiled |= is_compiling(self.problem)
                left = max(self.time_limit - self.seconds, min(self.time_limit, _LAST_SECONDS))
                # Each report makes the search keep a better `best`.
                self.search.run(left, self._should_stop, lambda _: None, False)
        except NoTimetable as failure:
            if not self._interrupted:
                self.failure = failure
        _turns.leave(self._ticket)
        return self._interrupted

    def _wait_for_compiler(self) -> bool:
        """What plain Python has left open gets its whole time again. Return whether it is to."""
        if not self._began_uncompiled or self.is_settled:
            return False
        while is_compiling(self.problem) and not self.stopped:
            time.sleep(_COMPILER_POLL_SECONDS)
        if not self.stopped:
            self._began_uncompiled, self._ticket.used_before, self.failure = False, 0.0, None
        return not self.stopped

    def _should_stop(self) -> bool:
        self._interrupted = not self.stopped and (self._interrupted or _turns.is_over(self._ticket))
        return self.stopped or self._interrupted


def busy_tabs() -> int:
    return len({id(job._ticket.tab) for job in list(unfinished)})


def load_solvers_soon() -> None:
    """The first page is drawn without them, and sooner if it has both cores."""
    later = threading.Timer(_LOAD_AFTER_SECONDS, warmup.load_in_background)
    later.daemon = True
    later.start()

    def end() -> None:
        """Loading starts threads, which Python refuses once it has begun to exit."""
        later.cancel()
        later.join(_LOAD_AFTER_SECONDS)

    threading._register_atexit(end)  # type: ignore[attr-defined]


def _drop_all() -> None:
    for job in list(unfinished):
        job.stop(drop=True)
    warmup.stop_compiling()


# Python waits for the kernels' threads before it calls what `atexit` has registered.
threading._register_atexit(_drop_all)  # type: ignore[attr-defined]
