"""How time and memory grow, and what happens at the limits."""

import os
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import mean, median

from benchmarks.lists import Load, random_list
from benchmarks.markdown import print_table
from benchmarks.memory import peak_megabytes
from strsp2 import Problem, solve
from strsp2.railway.objectives import OBJECTIVES


def growth() -> None:
    small, large = ([random_list(n, "light", seed) for seed in (1, 2, 3)] for n in (200, 2000))
    rows = []
    for name in OBJECTIVES:
        seconds, memory = (
            [mean(measure(problem, name) for problem in problems) for problems in (small, large)]
            for measure in (_seconds, _bytes)
        )
        ratios = (f"{b / a:.1f}" for a, b in (seconds, memory))
        rows.append([f"`{name}`", *(f"{s:.2g}" for s in seconds), *ratios])
    print_table(["Light traffic", "200 trains (s)", "2,000 trains (s)", "Time ×", "Memory ×"], rows)


def extremes() -> None:
    cases: list[tuple[str, int, Load, int, int, float]] = [
        ("5,000 jammed", 5000, "jam", 1, 0, 3),
        ("5,000 ready together", 5000, "batch", 1, 0, 3),
        ("5,000 jammed, 16 types, 200 segments", 5000, "jam", 16, 200, 1),
        ("The same, with no time at all", 5000, "jam", 16, 200, 0),
        ("300 jammed, weighted tardiness only", 300, "jam", 1, 0, 120),
    ]
    header = ["List", "Limit (s)", "Most over it (s)", "Proven", "Largest gap", "Peak memory (MB)"]
    # A process each, so that its peak is that list's own.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        print_table(header, ([c[0], *pool.submit(_extreme, *c[1:]).result()] for c in cases))


def _seconds(problem: Problem, name: str) -> float:
    return median(solve(problem, name).seconds for _ in range(7))


def _bytes(problem: Problem, name: str) -> float:
    tracemalloc.start()
    solve(problem, name)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _extreme(count: int, load: Load, types: int, segments: int, limit: float) -> list[str]:
    problem, over, results = random_list(count, load, 1, types, segments), 0.0, []
    solve(random_list(2, load, 1))
    for name in OBJECTIVES if limit < 10 else ["weighted_tardiness"]:
        began = time.perf_counter()
        results.append(solve(problem, name, limit))
        over = max(over, time.perf_counter() - began - limit)
    proven = f"{sum(result.optimal for result in results)} of {len(results)}"
    return [
        f"{limit:g}",
        f"{over:.2f}",
        proven,
        f"{max(r.gap for r in results):.0%}",
        f"{peak_megabytes(os.getpid()):.0f}",
    ]
