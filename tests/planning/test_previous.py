"""A timetable does not change by itself: not with the clock, with names, or for a tie."""

import itertools
import random
from dataclasses import replace

import pytest

from benchmarks.days import random_day
from strsp2 import Line, Problem, Segment, Timetable, Train, solve
from strsp2.railway.objectives import OBJECTIVES
from tests.support.problems import traffic

LINES = {
    "two stations": Line([240, 300, 240]),
    "loops": Line([Segment(240, station_tracks=2), Segment(300, station_tracks=2), Segment(240)]),
}


def symmetric(line, seed, pairs=4):
    """Each train has a twin that runs the other way."""
    times = sorted(random.Random(seed).sample(range(0, 3600, 60), pairs))
    trains = [Train(f"{t}/{way}", way, t, t + 1200) for t in times for way in (1, 2)]
    return Problem(line, trains, clearance=30)


def mirrored(timetable):
    twins = [timetable.leaves[at ^ 1] for at in range(len(timetable.leaves))]
    return Timetable.of_legs(timetable.problem, twins)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("line", LINES)
def test_the_mirror_image_of_a_result_comes_back_unchanged(line, objective):
    for seed in range(3):
        problem = symmetric(LINES[line], seed)
        result = solve(problem, objective)
        mirror = mirrored(result.timetable)
        again = solve(problem, objective, previous=mirror)
        assert mirror != result.timetable
        assert (again.timetable, again.optimal) == (mirror, True)


@pytest.mark.parametrize("line", LINES)
def test_a_change_in_the_morning_leaves_the_ties_of_the_evening_alone(line):
    evening = [Train(f"{t}/{way}", way, t) for t in (40_000, 50_000) for way in (1, 2)]
    before = Problem(LINES[line], [*evening, Train("A", 1, 0), Train("B", 2, 60)], clearance=30)
    morning = [Train("A", 1, 3000), Train("B", 2, 60), Train("New", 1, 100)]
    after = replace(before, trains=[*evening, *morning])
    best, first = solve(after, "total_completion"), solve(before, "total_completion").timetable
    for flips in itertools.product((0, 1), repeat=2):
        leaves = [first.leaves[at ^ flips[at // 2]] for at in range(4)]
        previous = Timetable.of_legs(before, [*leaves, *first.leaves[4:]])
        result = solve(after, "total_completion", previous=previous)
        assert (list(result.timetable.leaves[:4]), result.value) == (leaves, best.value)


def test_a_train_does_not_go_on_waiting_for_one_that_is_cancelled():
    trains = [Train("A", 1, 0), Train("B", 2, 0), Train("C", 2, 900)]
    previous = solve(Problem(LINES["loops"], trains), "total_completion").timetable
    for rest in itertools.combinations(trains, 2):
        problem = Problem(LINES["loops"], rest)
        kept = solve(problem, "total_completion", previous=previous)
        assert kept.value == solve(problem, "total_completion").value
        assert all(hold.kind != "planned" for run in kept.timetable.runs for hold in run.holds)


def test_with_no_time_the_result_is_no_worse_than_the_previous_one():
    problem = random_day(4, 36, seed=2)
    best = solve(problem, "total_completion")
    assert solve(problem, "total_completion", 0).value > best.value
    assert solve(problem, "total_completion", 0, previous=best.timetable).value == best.value


@pytest.mark.parametrize("objective", ["total_completion", "late_trains", "max_tardiness"])
@pytest.mark.parametrize("problem", [random_day(4, 40, seed=3), traffic(60, 500, seed=1)])
def test_a_proven_result_depends_neither_on_the_clock_nor_on_names(problem, objective, monkeypatch):
    monkeypatch.setattr("strsp2.solvers.line.repeatable._OPENING", 0)  # The threads prove it.
    result = solve(problem, objective, 60)
    monkeypatch.setattr("strsp2.planning.solving.solve._QUICK_SECONDS", 0)  # as on a slow machine
    renamed = [replace(t, name=f"X{1000 - at}") for at, t in enumerate(problem.trains)]
    again = solve(replace(problem, trains=renamed), objective, 600, on_progress=lambda _: None)
    assert result.optimal
    assert again.timetable.leaves == result.timetable.leaves
