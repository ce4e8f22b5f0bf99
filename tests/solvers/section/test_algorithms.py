"""The algorithms held against each other, on lists too long to try every order."""

from dataclasses import replace

import numpy as np
import pytest

from strsp2 import solve
from strsp2.railway.objectives import OBJECTIVES
from strsp2.solvers.clock import Clock
from strsp2.solvers.section import blocks
from strsp2.solvers.section.anytime import Anytime
from strsp2.solvers.section.blocks import Tails
from strsp2.solvers.section.bounds import (
    _GROUPINGS,
    _split,
    bound_without_setups,
    split_bounds,
    subset_bounds,
    weight_levels,
)
from strsp2.solvers.section.dispatch import dispatch
from strsp2.solvers.section.reduction import reduce
from strsp2.solvers.section.search.sweep import sweep, widest
from strsp2.solvers.section.task import Task
from tests.support.problems import traffic

WITH_READY_TIMES = ["makespan", "total_completion"]
READY_TOGETHER = ["weighted_completion", "total_tardiness", "late_trains", "weighted_late_trains"]


def task_of(problem, name):
    return Task.of(reduce(problem).machine, OBJECTIVES[name])


def searched(task, best=None, clock=None):
    best = sweep(task, best or dispatch(task), widest(task), clock or Clock())
    assert best.proven
    return best


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("name", "headway"),
    [(name, headway) for name in WITH_READY_TIMES for headway in (0, 250, 700)]
    + [(name, 0) for name in READY_TOGETHER],
)
def test_the_recurrences_agree_with_the_search(name, headway, seed):
    task = task_of(traffic(50, headway, seed), name)
    search = Anytime(task)
    list(search.improve(Clock()))
    solution = search.best
    assert solution.method.startswith("polynomial")
    assert solution.cost == searched(task).cost


@pytest.mark.parametrize("name", READY_TOGETHER)
def test_ready_times_send_the_other_problems_to_the_search(name):
    assert solve(traffic(20, 300, seed=0), name).method == "label search"


def test_the_search_takes_over_when_a_recurrence_has_no_room(monkeypatch):
    problem = traffic(40, 0, seed=0)
    expected = solve(problem, "total_tardiness").value
    monkeypatch.setattr("strsp2.solvers.section.paper.fronts._MOST_IN_LAYER", 3)
    result = solve(problem, "total_tardiness", time_limit=60)
    assert (result.method, result.value, result.optimal) == ("label search", expected, True)


@pytest.mark.parametrize("extended", [False, True])
@pytest.mark.parametrize("name", OBJECTIVES)
def test_no_bound_passes_the_optimum(name, extended):
    for seed, headway in enumerate([0, 200, 300, 500]):
        task = task_of(traffic(24, headway, seed, extended), name)
        start, optimum = dispatch(task), searched(task).cost
        beams = [
            sweep(task, start, width, Clock(), stop) for width in (1, 5) for stop in (False, True)
        ]
        assert all(beam.bound <= optimum <= beam.cost for beam in beams)
        assert bound_without_setups(task) <= optimum
        bounds = list(split_bounds(task, start, Clock()))
        assert bool(bounds) == OBJECTIVES[name].weighted
        assert max(bounds, default=0) <= optimum


def test_splitting_the_weights_comes_close_on_a_jam():
    task = task_of(traffic(60, 240, seed=1), "weighted_completion")
    bounds, optimum = list(split_bounds(task, dispatch(task), Clock())), searched(task).cost
    assert bound_without_setups(task) < bounds[0] < bounds[-1] <= optimum
    assert bounds[-1] > 0.85 * optimum


@pytest.mark.parametrize("heaviest", [2, 3, 5, 7, 10, 60])
def test_no_split_counts_a_weight_twice(heaviest):
    weight = np.arange(120) % heaviest + 1
    levels = [step * (weight >= level) for level, step in weight_levels(weight, 10)]
    for groups in _GROUPINGS:
        parts = np.array(_split(weight, levels, groups))
        assert (parts >= 0).all()
        assert (sum(levels) <= parts.sum(axis=0)).all()
        assert (parts.sum(axis=0) <= weight).all()


def test_splitting_copes_with_many_different_weights():
    problem = traffic(25, 240, seed=2)
    trains = [replace(t, weight=round(0.37 * i + 0.011, 3)) for i, t in enumerate(problem.trains)]
    task = task_of(replace(problem, trains=trains), "weighted_tardiness")
    assert 0 < max(split_bounds(task, dispatch(task), Clock())) <= searched(task).cost


@pytest.mark.parametrize("name", ["weighted_tardiness", "weighted_late_trains"])
def test_blocks_give_a_bound_and_a_schedule(name):
    task = task_of(traffic(300, 800, seed=3, extended=True), name)
    start = dispatch(task)
    assert sorted(np.concatenate(blocks.blocks_of(task, start, 30))) == list(range(300))
    solution = blocks.solve_blocks(task, start, 30, searched, Clock())
    assert 0 < solution.bound <= searched(task).cost <= solution.cost < start.cost


@pytest.mark.parametrize("name", ["total_completion", "weighted_tardiness"])
def test_tails_give_true_bounds_at_any_width_and_then_a_proof(name, monkeypatch):
    monkeypatch.setattr("strsp2.solvers.section.blocks._FIRST_WIDTH", 2)
    for seed in range(8):
        task = task_of(traffic(32, 500, seed, extended=True), name)
        tails, best, optimum, bounds = Tails(task), dispatch(task), searched(task).cost, []
        while not best.proven:
            best = tails.rise(best, Clock())
            bounds.append(best.bound)
        assert 0 < bounds[0] < bounds[-1] == best.cost == optimum
        assert 0 < tails.ahead.max() <= optimum


def test_no_block_is_begun_once_the_time_is_up():
    task, begun = task_of(traffic(300, 240, seed=3), "weighted_tardiness"), []
    start = dispatch(task)

    def improve(block, solution, _):
        begun.append(block)
        return searched(block, solution)

    clock = Clock(should_stop=lambda: len(begun) >= 2)
    solution = blocks.solve_blocks(task, start, 30, improve, clock)
    assert len(begun) == 2 < len(blocks.blocks_of(task, start, 30))
    assert 0 < solution.bound < solution.cost <= start.cost


def test_the_weights_are_not_split_once_the_time_is_up():
    task = task_of(traffic(60, 240, seed=1), "weighted_completion")
    assert list(split_bounds(task, dispatch(task), Clock(until=0))) == []


@pytest.mark.parametrize("name", ["makespan", "max_tardiness"])
def test_subsets_bound_a_largest_overrun(name):
    for seed in range(4):
        task = task_of(traffic(50, 350, seed, extended=True), name)
        bounds = list(subset_bounds(task, dispatch(task), Clock()))
        assert bounds == sorted(bounds)
        assert task.unavoidable < bounds[-1] <= searched(task).cost


def test_a_search_that_runs_out_of_labels_claims_no_proof(monkeypatch):
    task = task_of(traffic(40, 240, seed=1), "weighted_tardiness")
    optimum = searched(task).cost
    monkeypatch.setattr("strsp2.solvers.section.search.data._LABEL_BYTES", 20_000)
    cramped = sweep(task, dispatch(task), 10_000, Clock())
    assert cramped.bound < optimum <= cramped.cost


def test_one_runners_schedule_and_anothers_bound_make_a_proof():
    task = task_of(traffic(20, 240, seed=1), "weighted_tardiness")
    search, best = Anytime(task), searched(task)
    search.take(search.best.with_bound(best.cost))
    assert not search.best.proven
    search.take(replace(best, bound=0))
    assert (search.best.cost, search.best.proven) == (best.cost, True)


@pytest.mark.parametrize("headway", [0, 200])
@pytest.mark.parametrize("name", OBJECTIVES)
def test_interpreted_kernels_give_the_compiled_answer(name, headway, request):
    task = task_of(traffic(12, headway, seed=4, extended=bool(headway)), name)
    compiled, search = searched(task), Anytime(task)
    request.getfixturevalue("plain_python")
    list(search.improve(Clock()))
    assert (search.best.cost, search.best.proven) == (compiled.cost, True)
