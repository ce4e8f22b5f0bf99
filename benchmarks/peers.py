"""Time to a proof: strsp2 beside DIDPPy and CP-SAT."""

from collections.abc import Iterator
from statistics import geometric_mean, median

from benchmarks.lists import random_list
from benchmarks.markdown import print_table
from benchmarks.peer_models import with_cp_sat, with_didppy
from strsp2 import Problem, solve
from strsp2.io.samples import samples
from strsp2.railway.objectives import OBJECTIVES
from strsp2.solvers.section.reduction import reduce
from strsp2.solvers.section.task import Task

LIMIT = 10


def run() -> None:
    busy = [random_list(100, "busy", seed) for seed in (1, 2, 3)]
    for title, problems in (("100 busy trains", busy), ("WKD", [samples()["wkd"].read()])):
        print_table([title, "strsp2", "DIDPPy", "CP-SAT", "Faster peer ÷ strsp2"], _rows(problems))


def _rows(problems: list[Problem]) -> Iterator[list[str]]:
    every_ratio = []
    for name in OBJECTIVES:
        measured = [_seconds(problem, name) for problem in problems]
        ratios = [min(peers) / ours for ours, *peers in measured]
        every_ratio += ratios
        yield [
            f"`{name}`",
            *map(_cell, zip(*measured, strict=True)),
            f"{geometric_mean(ratios):,.0f}",
        ]
    yield ["Geometric mean", "", "", "", f"{geometric_mean(every_ratio):,.0f}"]
    yield ["Least on any one list", "", "", "", f"{min(every_ratio):.1f}"]


def _seconds(problem: Problem, name: str) -> list[float]:
    """A peer with no proof counts as the limit. One with a proof must agree with strsp2."""
    results, reduction = [solve(problem, name, LIMIT) for _ in range(5)], reduce(problem)
    task = Task.of(reduction.machine, OBJECTIVES[name])
    optimum = task.cost(reduction.starts(results[0].timetable))
    outcomes = [peer(task, LIMIT) for peer in (with_didppy, with_cp_sat)]
    if not results[0].optimal or any(o.optimum not in (None, optimum) for o in outcomes):
        raise RuntimeError(f"{name}: strsp2 has {optimum}, the peers {outcomes}")
    peers = [LIMIT if outcome.optimum is None else outcome.seconds for outcome in outcomes]
    return [median(result.seconds for result in results), *peers]


def _cell(seconds: tuple[float, ...]) -> str:
    unproven = seconds.count(LIMIT)
    if unproven == len(seconds):
        return "–"
    return f"{geometric_mean(seconds):.2g}" + (f" ({unproven} unproven)" if unproven else "")
