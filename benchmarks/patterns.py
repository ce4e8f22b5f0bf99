"""Regular services: the search beside CP-SAT, with more services, and the next questions."""

import math
import statistics
import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from benchmarks.markdown import print_table
from benchmarks.pattern_wishes import random_specification
from strsp2.planning.patterns.variants import at_sites, at_usual_intervals, try_patterns
from strsp2.railway.services.service import Specification
from strsp2.solvers.clock import Clock
from strsp2.solvers.pattern.engine import PatternEngine
from strsp2.solvers.pattern.reduction import Reduction
from strsp2.solvers.pattern.task import MIDNIGHT

LIMIT = 5.0
_SEEDS = range(4)


class PatternRun(NamedTuple):
    """`best` is the sets and the waiting. Without a proof, `seconds` is the limit."""

    best: tuple[int, int] | None
    proven: bool
    seconds: float


def peers() -> None:
    """Two services. Neither time includes building the model."""
    rows, ratios = [], []
    for loops in range(3, 10):
        wishes = [random_specification(loops, 2, 100 * loops + seed) for seed in _SEEDS]
        own, theirs = [_search(wish) for wish in wishes], [_cp_sat(wish) for wish in wishes]
        for ours, peer in zip(own, theirs, strict=True):
            assert not (ours.proven and peer.proven) or ours.best == peer.best, (loops, ours, peer)
            ratios.append(peer.seconds / ours.seconds)
        sooner = f"{statistics.geometric_mean(ratios[-len(wishes) :]):,.0f}×"
        rows.append(
            [loops, sum(o.best is not None for o in own), *_cells(own), *_cells(theirs), sooner]
        )
    print_table(["Loops", "Possible", "Proven", "ms", "CP-SAT proven", "CP-SAT ms", "Sooner"], rows)
    print(
        f"Geometric mean of {len(ratios)}: {statistics.geometric_mean(ratios):,.0f} times sooner\n"
    )


def growth() -> None:
    """A hundred wishes on 3 to 9 loops for each number of services."""
    rows = []
    for services in range(1, 5):
        outcomes = [_search(random_specification(3 + n % 7, services, n)) for n in range(100)]
        times = sorted(1000 * outcome.seconds for outcome in outcomes)
        counts = sum(o.best is not None for o in outcomes), sum(o.proven for o in outcomes)
        rows.append([services, *counts, f"{times[50]:.1f}", f"{times[90]:.0f}"])
    print_table(["Services", "Possible", "Proven", "Median ms", "9 in 10 within, ms"], rows)


def questions() -> None:
    """What the Services page works out for one service on 15 loops, ties and checks included."""
    rows = []
    for seed in _SEEDS:
        wish = random_specification(15, 1, seed)
        for minutes in (15, 30, 60):
            asked = replace(wish, services=[replace(wish.services[0], every=60 * minutes)])
            sites = at_sites(asked)
            seconds = _seconds_for(at_usual_intervals(asked, 0)), _seconds_for(sites)
            rows.append([seed, minutes, len(sites), *(f"{each:.2f}" for each in seconds)])
    print_table(["Line", "Every, min", "Places", "Intervals, s", "Ranking, s"], rows)


def _seconds_for(variants: Mapping[Any, Specification]) -> float:
    began = time.perf_counter()
    for _ in try_patterns(variants, LIMIT, lambda: False):
        pass
    return time.perf_counter() - began


def _cells(outcomes: list[PatternRun]) -> tuple[str, str]:
    mean = statistics.geometric_mean(outcome.seconds for outcome in outcomes)
    return (
        f"{sum(outcome.proven for outcome in outcomes)} of {len(outcomes)}",
        f"{1000 * mean:,.1f}",
    )


def _search(specification: Specification) -> PatternRun:
    engine = PatternEngine(specification)
    began = time.perf_counter()
    engine.search(Clock(began + LIMIT))
    seconds, pattern = time.perf_counter() - began, engine.pattern
    return PatternRun(
        (pattern.sets, pattern.waiting) if pattern else None, engine.is_proven, min(seconds, LIMIT)
    )


def _cp_sat(specification: Specification) -> PatternRun:
    """The usual model of periodic events, with the same limits and windows as the search has."""
    reduction, model = (
        Reduction(
            specification, specification.hours, range(len(specification.problem.line.sections))
        ),
        cp_model.CpModel(),
    )
    task, matrix = reduction.task, reduction.task.matrix.tolist()
    times = [
        model.new_int_var(-matrix[at][MIDNIGHT], matrix[MIDNIGHT][at], "")
        for at in range(len(matrix))
    ]
    for trip in reduction.trips:
        for at in range(trip.start, trip.end):
            model.add_linear_constraint(
                times[at + 1] - times[at], -matrix[at + 1][at], matrix[at][at + 1]
            )
    for first, second, most in reduction.limits:
        model.add(times[second] - times[first] <= most)
    periods = {}
    for first, second, low, width, period in task.windows.tolist():
        fewest, most = (
            (-matrix[second][first] - low) // period,
            (matrix[first][second] - low) // period,
        )
        periods[first, second] = model.new_int_var(fewest, most, "")
        apart = times[second] - times[first] - period * periods[first, second]
        model.add_linear_constraint(apart, low, low + max(width, 0))
    for tracks, start, stop, cycle in task.stations.tolist():
        stays = [
            _stays(model, times, matrix, stay, cycle) for stay in task.stays[start:stop].tolist()
        ]
        intervals = [interval for each in stays for interval in each]
        model.add_cumulative(intervals, [1] * len(intervals), tracks)
    sets = sum(periods[trip.start, trip.end] for trip in reduction.trips)
    waiting = sum(
        n * (times[last] - times[first] - least) for first, last, least, n in task.series.tolist()
    )
    a_set = 1 + sum(n * matrix[first][last] for first, last, _, n in task.series.tolist())
    model.minimize(a_set * sets + waiting)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = LIMIT, 2
    status = solver.solve(model)
    best = None
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        best = solver.value(sets), solver.value(waiting) * reduction.step
    proven = status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return PatternRun(best, proven, solver.wall_time if proven else LIMIT)


def _stays(
    model: cp_model.CpModel,
    times: list[Any],
    matrix: list[list[int]],
    stay: tuple[int, ...],
    cycle: int,
) -> list[Any]:
    """Every repetition of a stay that can reach into the first cycle."""
    comes, comes_after, leaves, leaves_after, period = stay
    longest = matrix[comes][leaves] + leaves_after - comes_after
    start, length = model.new_int_var(0, period - 1, ""), model.new_int_var(1, longest, "")
    end = model.new_int_var(1, period + longest, "")
    periods = model.new_int_var(0, (matrix[MIDNIGHT][comes] + comes_after) // period, "")
    model.add(start == times[comes] + comes_after - period * periods)
    model.add(length == times[leaves] + leaves_after - times[comes] - comes_after)
    shifts = range(-math.ceil(longest / period) * period, cycle, period)
    return [model.new_interval_var(start + shift, length, end + shift, "") for shift in shifts]
