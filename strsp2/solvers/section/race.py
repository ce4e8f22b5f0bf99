"""Running several ways of improving a solution at once, a thread each."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from queue import Empty, SimpleQueue

from strsp2.solvers.clock import POLL_SECONDS, Clock
from strsp2.solvers.section.task import Solution

Strategy = Callable[[Clock], Iterable[Solution]]


def race(best: Solution, clock: Clock, *strategies: Strategy) -> Iterator[Solution]:
    """Yield the cheapest solution so far with the highest bound so far, whoever found them.

    All strategies are stopped as soon as those two meet. Only the caller's thread reads `clock`.
    """
    found: SimpleQueue[Solution] = SimpleQueue()
    over = threading.Event()

    def follow(strategy: Strategy) -> None:
        for solution in strategy(replace(clock, should_stop=over.is_set)):
            found.put(solution)

    with ThreadPoolExecutor(len(strategies)) as pool:
        running = [pool.submit(follow, strategy) for strategy in strategies]
        try:
            while not (all(runner.done() for runner in running) and found.empty()):
                if best.proven or not clock.left:
                    over.set()
                try:
                    news = found.get(timeout=POLL_SECONDS)
                except Empty:
                    continue
                if news.cost < best.cost or news.bound > best.bound:
                    best, other = (news, best) if news.cost < best.cost else (best, news)
                    best = best.with_bound(other.bound)
                    yield best
        finally:
            over.set()
    for runner in running:
        runner.result()
