"""Lists that take real work: jams, and busy lines with three types of train."""

from benchmarks.lists import random_list
from benchmarks.markdown import print_table
from strsp2 import Problem, solve
from strsp2.railway.objectives import OBJECTIVES

SEEDS = range(1, 6)
HEADER = [
    "Proven in 10 s",
    "Slowest proof (s)",
    "Largest gap at 10 s",
    "At 3 s, above the best found",
]


def jams() -> None:
    for count in (100, 200):
        _table(f"{count} jammed trains", [random_list(count, "jam", seed) for seed in SEEDS])


def types() -> None:
    _table("100 busy trains, three types", [random_list(100, "busy", seed, 3) for seed in SEEDS])


def _table(title: str, problems: list[Problem]) -> None:
    print_table([title, *HEADER], (_row(problems, name) for name in OBJECTIVES))


def _row(problems: list[Problem], name: str) -> list[str]:
    """The best found is the optimum, or else the best of 30 s."""
    results, excess = [solve(problem, name, 10) for problem in problems], 0.0
    for problem, result in zip(problems, results, strict=True):
        if result.seconds > 2:
            best = (
                result.value
                if result.optimal
                else min(result.value, solve(problem, name, 30).value)
            )
            above_floor = float(best - OBJECTIVES[name].floor(problem)) or 1
            excess = max(excess, float(solve(problem, name, 3).value - best) / above_floor)
    proofs = [result.seconds for result in results if result.optimal]
    return [
        f"`{name}`",
        f"{len(proofs)} of {len(results)}",
        f"{max(proofs):.2g}" if proofs else "–",
        f"{max(result.gap for result in results):.1%}",
        f"{excess:.2%}",
    ]
