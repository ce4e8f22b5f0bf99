"""Running many small tasks on all cores.

Small solves spend most of their time in Python, so threads would not help. The calling thread
starts on the tasks at once, and other processes join in when they are ready.
"""

import pickle
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future, wait
from functools import cached_property, lru_cache
from itertools import islice
from typing import Any, Generic, TypeVar

import loky

from strsp2.solvers.clock import POLL_SECONDS

T = TypeVar("T")

Stop = Callable[[], bool]

# Each process takes some 200 MB, and a few seconds to start.
_MOST_WORKERS, _WORTH_SECONDS, _IDLE_SECONDS = 3, 1.0, 120
# A worker cannot be stopped within a batch, so batches are short. It has the next in hand.
_BATCH_SECONDS, _BATCHES_EACH = 0.1, 2


def on_all_cores(
    task: Callable[[int, Stop], T], count: int, should_stop: Stop, may_share: Callable[[], bool]
) -> Iterator[T]:
    """The results of tasks 0 to `count` - 1, in that order, until `should_stop` says so.

    `task` must be picklable. No other process is used until `may_share` allows it.
    """
    tasks, done = _Tasks(task, count), dict[int, T]()
    for number in range(count):
        while number not in done:
            if may_share():
                tasks.hand_out()
            done |= tasks.run_one(should_stop) or tasks.collect(POLL_SECONDS)
            done |= tasks.collect()
            if should_stop():
                return
        if should_stop():
            return
        yield done.pop(number)


class _Tasks(Generic[T]):
    """The tasks that nobody has begun, and the batches that the workers have."""

    def __init__(self, task: Callable[[int, Stop], T], count: int) -> None:
        self.task, self.waiting = task, deque(range(count))
        self.batches: dict[Future[list[T]], list[int]] = {}
        self.workers = min(loky.cpu_count() - 1, _MOST_WORKERS)
        self.own_count, self.own_seconds = 0, 0.0

    def run_one(self, should_stop: Stop) -> dict[int, T]:
        if not self.waiting:
            return {}
        number, began = self.waiting.popleft(), time.perf_counter()
        result = self.task(number, should_stop)
        self.own_count += 1
        self.own_seconds += time.perf_counter() - began
        return {number: result}

    def hand_out(self) -> None:
        if not (self.workers and self.own_count):
            return
        pace = self.own_seconds / self.own_count
        try:
            if not self.batches and pace * len(self.waiting) < _WORTH_SECONDS:
                return
            ready = sum(trial.done() for trial in self._trial_runs)
            size = max(1, int(_BATCH_SECONDS / pace))
            while len(self.batches) < _BATCHES_EACH * ready and len(self.waiting) > 2 * size:
                batch = list(islice(self.waiting, size))
                self.batches[self._submit(batch)] = batch
                for _ in batch:
                    self.waiting.popleft()
        except (OSError, BrokenExecutor):
            self.workers = 0

    def collect(self, seconds: float = 0) -> dict[int, T]:
        """If a worker has died, its tasks go back, and the calling thread does all the rest."""
        results: dict[int, T] = {}
        for future in wait(self.batches, seconds).done:
            batch = self.batches.pop(future)
            try:
                results.update(zip(batch, future.result(), strict=True))
            except (BrokenExecutor, CancelledError):
                self.waiting.extendleft(reversed(batch))
                self.workers = 0
        return results

    @cached_property
    def _trial_runs(self) -> list[Future[list[T]]]:
        """A worker that has repeated the first task has started, and has loaded the solver."""
        return [self._submit([0]) for _ in range(self.workers)]

    @cached_property
    def _pickled(self) -> bytes:
        return pickle.dumps(self.task)

    def _submit(self, batch: list[int]) -> Future[list[T]]:
        pool = loky.get_reusable_executor(self.workers, timeout=_IDLE_SECONDS)
        return pool.submit(_run_batch, self._pickled, batch)


def _run_batch(pickled: bytes, batch: list[int]) -> list[Any]:
    task = _unpickled(pickled)
    return [task(number, lambda: False) for number in batch]


_unpickled = lru_cache(maxsize=2)(pickle.loads)
