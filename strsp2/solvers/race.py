"""Running several ways of improving one solution at once, a thread each."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from strsp2.solvers.clock import POLL_SECONDS, Clock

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
