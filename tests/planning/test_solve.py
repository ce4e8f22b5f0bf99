import json
import subprocess
import sys
from decimal import Decimal
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import strsp2
from strsp2 import InputError, Line, Problem, Timetable, Train, check, solve
from strsp2.planning.solving import solve as solving
from strsp2.railway.objectives import OBJECTIVES
from strsp2.solvers.line.engine import LineEngine
from strsp2.solvers.section.engine import SectionEngine
from tests.support import oracle
from tests.support.problems import problems, traffic

WAITING = OBJECTIVES["total_completion"]


def assert_matches_every_order(problem):
    timetables = oracle.every_timetable(problem)
    for name, objective in OBJECTIVES.items():
        result = solve(problem, name)
        assert oracle.is_valid(problem, result.timetable.departures)
        assert result.optimal
        assert result.value == min(map(objective.value, timetables)), name


@settings(max_examples=120)
@given(problems())
def test_every_objective_matches_every_order(problem):
    assert_matches_every_order(problem)


@settings(max_examples=60)
@given(problems(extended=False))
def test_one_train_type_matches_every_order(problem):
    assert_matches_every_order(problem)


@settings(max_examples=60)
@given(problems(extended=False, together=True))
def test_trains_ready_together_match_every_order(problem):
    assert_matches_every_order(problem)


@pytest.mark.parametrize("extended", [False, True])
@pytest.mark.parametrize("headway", [0, 150, 300, 600])
def test_ten_trains_match_a_search_over_all_subsets(headway, extended):
    problem = traffic(10, headway, seed=headway, extended=extended)
    for name in OBJECTIVES:
        assert solve(problem, name).value == oracle.optimum_by_subsets(problem, name), name


def test_the_last_jobs_tail_counts_inside_the_makespan():
    problem = Problem(Line([6, 2, 2]), [Train("B", 2, ready=1), Train("A", 1, ready=0)])
    result = solve(problem, "makespan")
    assert result.value == 20
    assert [run.train.name for run in result.timetable.runs] == ["A", "B"]


def waiting_and_lateness(timetable):
    return WAITING.value(timetable), OBJECTIVES["total_tardiness"].value(timetable)


@settings(max_examples=60)
@given(problems(most=5), st.booleans())
def test_ties_go_to_the_least_waiting_and_then_to_the_least_lateness(problem, as_a_line):
    timetables = oracle.every_timetable(problem)
    for name in set(OBJECTIVES) - {"weighted_completion"}:
        with mock.patch.object(
            solving, "engine_for", lambda _: (SectionEngine, LineEngine)[as_a_line]
        ):
            result = solve(problem, name)
        equal = [t for t in timetables if OBJECTIVES[name].value(t) == result.value]
        if name in ("total_tardiness", "weighted_tardiness"):
            latest = {
                r.train: max(r.train.due, r.arrival)
                for r in result.timetable.runs
                if r.train.due is not None
            }
            equal = [
                t for t in equal if all(r.arrival <= latest.get(r.train, r.arrival) for r in t.runs)
            ]
        assert waiting_and_lateness(result.timetable) == min(map(waiting_and_lateness, equal)), name


@pytest.mark.parametrize("time_limit", [0, 10])
@pytest.mark.parametrize("name", OBJECTIVES)
def test_no_train_could_leave_earlier_on_its_own(name, time_limit):
    problem = traffic(16, 600, seed=5, extended=True)
    departures = list(solve(problem, name, time_limit).timetable.departures)
    tried = 0
    for i, train in enumerate(problem.trains):
        behind = [
            leaves + oracle.least_gap(problem, other, train)
            for leaves, other in zip(departures, problem.trains, strict=True)
        ]
        for time in {train.ready, problem.closures[0].end, *behind}:
            if time < departures[i]:
                assert not oracle.is_valid(problem, [*departures[:i], time, *departures[i + 1 :]])
                tried += time >= train.ready
    assert tried >= 5


def test_a_late_train_takes_a_free_slot():
    trains = [Train("hopeless", 1, 0, due=1), Train("evening", 2, 1000, due=1010)]
    assert solve(Problem(Line([10]), trains), "late_trains").timetable.departures == (0, 1000)


@pytest.mark.parametrize("name", OBJECTIVES)
def test_without_time_the_answer_is_valid_and_honest(name):
    problem = traffic(40, 250, seed=1)
    rushed, best = solve(problem, name, time_limit=0), solve(problem, name, time_limit=60)
    assert best.optimal
    assert not rushed.optimal
    assert check(rushed.timetable) == []
    assert rushed.lower_bound <= best.value <= rushed.value
    assert rushed.value <= OBJECTIVES[name].value(strsp2.first_come_first_served(problem))
    assert 0 < rushed.gap <= 1


def test_progress_only_improves_and_stopping_keeps_the_best():
    seen = []
    result = solve(
        traffic(300, 220, seed=2),
        "weighted_tardiness",
        time_limit=600,
        on_progress=seen.append,
        should_stop=lambda: len(seen) >= 3,
    )
    values, bounds = [r.value for r in seen], [r.lower_bound for r in seen]
    assert values == sorted(values, reverse=True)
    assert bounds == sorted(bounds)
    assert bounds[-1] <= result.lower_bound < result.value <= values[-1] < values[0]


def test_five_thousand_jammed_trains_get_a_valid_timetable():
    result = solve(traffic(5000, 200, seed=3), "weighted_tardiness", time_limit=0.5)
    assert len(result.timetable.runs) == 5000
    assert check(result.timetable) == []
    assert result.lower_bound < result.value


def test_weights_with_decimals_are_exact():
    trains = [Train("A", 1, weight=0.1), Train("B", 1, weight=0.2)]
    result = solve(Problem(Line([7]), trains), "weighted_completion")
    assert result.value == result.lower_bound == Decimal("2.8")
    assert json.loads(json.dumps(result.to_dict()))["value"] == 2.8


def test_no_trains():
    results = strsp2.compare(Problem(Line([60]), []))
    assert [(r.value, r.optimal, r.to_dict()["trains"]) for r in results] == 8 * [(0, True, [])]


@pytest.mark.parametrize("arguments", [("quickest",), ("makespan", -1), ("makespan", float("nan"))])
def test_bad_arguments(arguments):
    with pytest.raises(InputError):
        solve(traffic(2, 100, seed=0), *arguments)


def test_an_invalid_timetable_is_never_returned(monkeypatch):
    monkeypatch.setattr(
        "strsp2.solvers.section.reduction.Reduction.timetable",
        lambda self, order: Timetable.at_ready_times(self.problem),
    )
    with pytest.raises(RuntimeError, match="invalid timetable"):
        solve(traffic(5, 0, seed=0))


def test_importing_leaves_the_dashboards_libraries_alone():
    code = "import sys, strsp2; print({'streamlit', 'plotly'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
