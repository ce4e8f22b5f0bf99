"""The time that a solve has left, and running a kernel within it."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

T = TypeVar("T")

POLL_SECONDS = 0.01


@dataclass(frozen=True)
class Clock:
    """Runs out at `until` on `time.perf_counter`, or when `should_stop` says so."""

    until: float = math.inf
    should_stop: Callable[[], bool] | None = None

    @property
    def left(self) -> float:
        stopped = self.should_stop is not None and self.should_stop()
        return 0.0 if stopped else max(0.0, self.until - time.perf_counter())

    def share(self, fraction: float) -> "Clock":
        """A clock that runs out after this fraction of what is left."""
        return replace(self, until=time.perf_counter() + fraction * self.left)

    def within(self, seconds: float) -> "Clock":
        """A clock that runs out after so long at the latest."""
        return replace(self, until=min(self.until, time.perf_counter() + seconds))

    def watch(self, kernel: Callable[..., T], *arguments: Any) -> T:
        """Run a kernel whose last argument is `halt`; it must return soon after `halt[0]` is set.

        The kernel gets a thread of its own so that this one can watch the time and take Ctrl-C.
        """
        halt = np.array([not self.left], dtype=np.int64)
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(kernel, *arguments, halt)
            try:
                while self.left and not running.done():
                    wait([running], POLL_SECONDS)
            finally:
                halt[0] = 1
            return running.result()
