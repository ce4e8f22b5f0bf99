"""The time that a solve has left, and running kernels and threads within it."""

import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from strsp2.solvers.compiler import is_compiled

T = TypeVar("T")

POLL_SECONDS = 0.01


@dataclass
class Meter:
    """Work done, in the seconds that it would take on an ordinary machine."""

    seconds: float = 0.0


@dataclass(frozen=True)
class Clock:
    """Runs out when `now` reaches `until`, or when `should_stop` says so.

    With a `meter` it goes by work done, so a search that reads it does the same on every run.
    """

    until: float = math.inf
    should_stop: Callable[[], bool] | None = None
    meter: Meter | None = None

    @property
    def now(self) -> float:
        return self.meter.seconds if self.meter else time.perf_counter()

    @property
    def left(self) -> float:
        stopped = self.should_stop is not None and self.should_stop()
        return 0.0 if stopped else max(0.0, self.until - self.now)

    def share(self, fraction: float) -> "Clock":
        """A clock that runs out after this fraction of what is left."""
        return replace(self, until=self.now + fraction * self.left)

    def within(self, seconds: float) -> "Clock":
        """A clock that runs out after so long at the latest."""
        return replace(self, until=min(self.until, self.now + seconds))

    def unless(self, is_over: Callable[[], bool]) -> "Clock":
        """A clock that also runs out when `is_over` says so."""
        return replace(self, should_stop=lambda: not self.left or is_over())

    def counted(self, seconds: float) -> "Clock":
        """A clock that runs out after so many seconds' worth of work, or with this one."""
        return Clock(seconds, lambda: not self.left, Meter())

    def count(self, seconds: float) -> None:
        if self.meter:
            self.meter.seconds += seconds

    def growth(self, seconds: float, most: float) -> float:
        """How many times wider than one that took `seconds` the next pass should be.

        It is to end in the time left, with some to spare: time grows a little faster than width.
        """
        return min(most, max(2, (0.8 * self.left / seconds) ** 0.85))

    def watch(self, kernel: Callable[..., T], *arguments: Any, is_brief: bool = False) -> T:
        """Run a kernel whose last argument is `halt`; it must return soon after `halt[0]` is set.

        The kernel gets a thread of its own so that this one can watch the time and take Ctrl-C.
        That costs more than a call that `is_brief`, which as machine code is left to end.
        """
        halt = np.array([not self.left], dtype=np.int64)
        if is_brief and is_compiled(kernel):
            return kernel(*arguments, halt)
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(kernel, *arguments, halt)
            try:
                while self.left and not running.done():
                    wait([running], POLL_SECONDS)
            finally:
                halt[0] = 1
            return running.result()


# It works on state that it shares with the others, and yields whenever that may have changed.
Strategy = Callable[[Clock], Iterable[object]]


def race(clock: Clock, is_won: Callable[[], bool], *strategies: Strategy) -> Iterator[None]:
    """Yield when a strategy has, until all have ended. They are stopped as soon as `is_won`.

    Only the caller's thread reads `clock`.
    """
    news, over = threading.Event(), threading.Event()

    def follow(strategy: Strategy) -> None:
        for _ in strategy(replace(clock, should_stop=lambda: over.is_set() or is_won())):
            news.set()

    with ThreadPoolExecutor(len(strategies)) as pool:
        running = [pool.submit(follow, strategy) for strategy in strategies]
        for runner in running:
            runner.add_done_callback(lambda _: news.set())
        try:
            while not all(runner.done() for runner in running):
                if not clock.left:
                    over.set()
                if news.wait(POLL_SECONDS):
                    news.clear()
                    yield
        finally:
            over.set()
    for runner in running:
        runner.result()
    yield
