"""Whole lines: beside general solvers, on hard days, over many days, and at the limits."""

import os
import time
import tracemalloc
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path
from statistics import geometric_mean, median

from benchmarks import norway
from benchmarks.days import physical_day, random_day
from benchmarks.markdown import print_table
from benchmarks.memory import peak_megabytes
from strsp2 import NoTimetable, Problem, Result, solve
from strsp2.io.samples import samples
from strsp2.planning.solving.dispatcher import dispatched
from strsp2.railway.objectives import OBJECTIVES
from strsp2.solvers.line.reduction import Reduction
from strsp2.solvers.line.task import Task

_PEER_HEADER = ["strsp2 (s)", "CP-SAT (s)", "HiGHS (s)", "Faster peer ÷ strsp2"]


def peers() -> None:
    brasov = samples()["brasov"].read()
    late = [replace(t, ready=t.ready + 1500 * (at % 4 == 0)) for at, t in enumerate(brasov.trains)]
    days = {
        "Braşov, every fourth train 25 min late": replace(brasov, trains=late),
        **{
            f"{n} loops, {count} trains": random_day(n, count, 1)
            for n, count in ((2, 40), (3, 50), (6, 40), (9, 40))
        },
    }
    print_table(["Least waiting", *_PEER_HEADER], _beside_peers(days, "total_completion"))


def physical() -> None:
    days = {
        f"{n} loops, {count} trains": physical_day(n, count, 1)
        for n, count in ((2, 30), (2, 40), (3, 40), (4, 40), (6, 40))
    }
    print_table(["Rules 14 to 16", *_PEER_HEADER], _beside_peers(days, "total_completion", 10))


def snapshots(folder: Path) -> None:
    problems = norway.read_folder(folder)
    results = {name: solve(problem, norway.OBJECTIVE) for name, problem in problems.items()}
    proofs = [result.seconds for result in results.values() if result.optimal]
    figures = [f"{len(proofs)} of {len(results)}", f"{median(proofs):.2g}", f"{max(proofs):.2g}"]
    print_table(["Proven in 10 s", "Median (s)", "Slowest proof (s)"], [figures])
    rows = (
        [n, r.value, r.lower_bound, f"{r.seconds:.2g}"] for n, r in results.items() if r.seconds > 1
    )
    print_table(["Over 1 s", "Value", "Bound", "Seconds"], rows)
    chosen = {n: p for n, p in problems.items() if n.endswith((" A1", " A2", " A9", " B7", " B11"))}
    print_table(["Snapshot", *_PEER_HEADER], _beside_peers(chosen, norway.OBJECTIVE))


def _beside_peers(
    problems: dict[str, Problem], objective: str, limit: float = 3
) -> Iterator[list[str]]:
    """A peer with no proof counts as its limit. One with a proof must agree with strsp2."""
    from benchmarks.line_models import Data, best_of_both, cp_sat, highs

    ratios = []
    for name, problem in problems.items():
        results, reduction = [solve(problem, objective) for _ in range(5)], Reduction(problem)
        task = Task.of(reduction.network, reduction.demand, OBJECTIVES[objective])
        optimum = task.cost(reduction.times(results[0].timetable))
        outcomes = [best_of_both(Data(task, optimum), peer, limit) for peer in (cp_sat, highs)]
        if not results[0].optimal or any(o.proven and o.cost != optimum for o in outcomes):
            raise RuntimeError(f"{name}: strsp2 has {optimum}, the peers {outcomes}")
        ours = median(result.seconds for result in results)
        ratios.append(min(o.seconds if o.proven else limit for o in outcomes) / ours)
        theirs = (f"{o.seconds:.2g}" if o.proven else "–" for o in outcomes)
        yield [name, f"{ours:.2g}", *theirs, f"{ratios[-1]:,.0f}"]
    yield ["Geometric mean", "", "", "", f"{geometric_mean(ratios):,.0f}"]


def days() -> None:
    names = ("total_completion", "weighted_tardiness", "late_trains", "max_tardiness")
    rows = (
        [
            f"{loops} loops, {count} trains",
            *(_verdict(random_day(loops, count, 1), n) for n in names),
        ]
        for loops, count in ((3, 60), (6, 52), (12, 52), (20, 52))
    )
    print_table(["Seconds to a proof, or the gap at 10 s", *(f"`{name}`" for name in names)], rows)
    wkd = samples()["wkd"].read()
    rows = (
        [f"{minutes} min", *(_verdict(replace(wkd, max_wait=60 * minutes), n) for n in OBJECTIVES)]
        for minutes in (60, 10)
    )
    print_table(["WKD, longest wait", *(f"`{name}`" for name in OBJECTIVES)], rows)


def _verdict(problem: Problem, objective: str) -> str:
    began = time.perf_counter()
    try:
        result = solve(problem, objective)
    except NoTimetable as error:
        return (
            f"{'impossible' if error.proven else 'none found'}, {time.perf_counter() - began:.2g}"
        )
    return f"{result.seconds:.2g}" if result.optimal else f"{result.gap:.0%}"


def overload() -> None:
    """Each value is taken above its floor, and as a share of the dispatcher's."""
    names, rows = ("total_completion", "weighted_tardiness", "makespan", "late_trains"), []
    for loops, count in ((12, 110), (25, 70), (40, 60)):
        problem = random_day(loops, count, 1)
        by_hand, shares = dispatched(problem), []
        for goal in map(OBJECTIVES.__getitem__, names):
            own, floor = solve(problem, goal.name, 3).value, goal.floor(problem)
            shares.append(f"{(own - floor) / (goal.value(by_hand) - floor):.0%}")
        rows.append([f"{loops} loops, {count} trains", *shares])
    print_table(["At 3 s, of the dispatcher's", *(f"`{name}`" for name in names)], rows)


def many_days() -> None:
    rows = []
    for seed in (1, 2, 3):
        one, ten = (_to_within_a_percent(random_day(6, 52, seed, count)) for count in (1, 10))
        ratios = (f"{large / small:.1f}" for small, large in zip(one, ten, strict=True))
        rows.append([str(seed), f"{one[0]:.2g}", f"{ten[0]:.2g}", *ratios])
    print_table(
        ["6 loops, 52 trains a day: seed", "1 day (s)", "10 days (s)", "Time ×", "Memory ×"], rows
    )


def _to_within_a_percent(problem: Problem) -> tuple[float, float]:
    """The seconds and bytes that it takes to report a waiting within 1% of the best in 10 s."""
    goal, reports = OBJECTIVES["total_completion"], list[Result]()
    floor = goal.floor(problem)
    enough = float(floor) + 1.01 * float(solve(problem, goal.name).value - floor)

    def is_close() -> bool:
        return bool(reports) and reports[-1].value <= enough

    def seconds() -> float:
        reports.clear()
        solve(problem, goal.name, 60, on_progress=reports.append, should_stop=is_close)
        return next(report.seconds for report in reports if report.value <= enough)

    taken = median(seconds() for _ in range(3))
    tracemalloc.start()
    seconds()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return taken, peak


def extremes() -> None:
    cases = [
        ("500 trains in 5 days, 60 stations", 58, 100, 5, 10),
        ("500 trains in a day, 60 stations", 58, 500, 1, 3),
        ("5,000 trains in 100 days, 20 loops", 20, 50, 100, 10),
    ]
    header = ["Line", "Limit (s)", "Over it (s)", "First timetable (s)", "Gap", "Peak memory (MB)"]
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        print_table(header, ([c[0], *pool.submit(_extreme, *c[1:]).result()] for c in cases))


def _extreme(loops: int, count: int, days: int, limit: float) -> list[str]:
    solve(random_day(1, 4, 1))
    problem = random_day(loops, count, 1, days)
    first = solve(problem, time_limit=0).seconds
    began = time.perf_counter()
    result = solve(problem, time_limit=limit)
    over = max(0.0, time.perf_counter() - began - limit)
    return [
        f"{limit:g}",
        f"{over:.2f}",
        f"{first:.2f}",
        f"{result.gap:.0%}",
        f"{peak_megabytes(os.getpid()):.0f}",
    ]
