import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import pytest

from strsp2 import InputError, Line, Problem, Train
from strsp2.planning.solving.solve import Search
from strsp2.planning.solving.variants import Variant
from strsp2.railway.objectives import OBJECTIVES
from strsp2.solvers import warmup
from strsp2.ui.solving import background, jobs, turns
from strsp2.ui.solving.background import JobPool, give_a_moment
from tests.support.problems import traffic

ROOT = Path(__file__).parents[2]
EASY, HARD = traffic(20, 700, seed=1), traffic(400, 200, seed=2)
SLOW = "weighted_tardiness"


@pytest.fixture
def solver(monkeypatch):
    warmup.load()
    monkeypatch.setattr(background, "_longer", {})
    yield JobPool()
    left = list(jobs.unfinished)
    jobs._drop_all()
    give_a_moment(left, 60)


def request(pool, problem, objectives, seconds):
    return pool.ask(problem, [Variant(problem, name) for name in objectives], seconds)


def searching_longer(solver):
    first = request(solver, HARD, [SLOW], 0.1)
    give_a_moment(first, 60)
    solver.search_longer(first, 600)
    return first[0], request(solver, HARD, [SLOW], 0.1)[0]


def test_unchanged_input_is_not_solved_again(solver):
    first = request(solver, EASY, ["makespan", SLOW], 10)
    give_a_moment(first, 60)
    assert all(solve.result.optimal for solve in first)
    assert request(solver, replace(EASY), [SLOW], 10) == first[1:]


def test_an_edit_cancels_stale_work(solver):
    stale = request(solver, HARD, [SLOW, "weighted_completion", "total_tardiness"], 600)
    fresh = request(solver, EASY, [SLOW], 600)
    give_a_moment(stale + fresh, 60)
    assert all(solve.done for solve in stale + fresh)
    assert fresh[0].result.timetable.problem == EASY
    assert request(solver, HARD, [SLOW], 600) != stale[:1]


def test_searching_longer_goes_on_with_the_same_search(solver, monkeypatch):
    searches, run = set(), Search.run
    monkeypatch.setattr(Search, "run", lambda *given: searches.add(given[0]) or run(*given))
    first, longer = searching_longer(solver)
    give_a_moment([longer], 0.3)
    longer.stop()
    give_a_moment([longer], 60)
    assert (longer.done, longer.time_limit, len(searches)) == (True, 600, 1)
    assert first.result.lower_bound <= longer.result.lower_bound < longer.result.value
    assert longer.result.value <= first.result.value


def test_a_longer_search_outlasts_another_objective_and_the_connection(solver):
    _, longer = searching_longer(solver)
    request(solver, HARD, ["makespan"], 0.1)
    assert request(solver, HARD, [SLOW], 0.1) == [longer]
    solver.cancel()
    assert request(JobPool(), replace(HARD), [SLOW], 0.1) == [longer]
    assert not longer.stopped


def test_an_edit_stops_a_longer_search_in_the_last_tab_and_undo_finds_its_result(solver):
    _, longer = searching_longer(solver)
    other = JobPool()
    request(other, HARD, [SLOW], 0.1)
    solver.follow(EASY)
    assert not longer.stopped
    request(other, EASY, [SLOW], 10)
    give_a_moment([longer], 60)
    assert longer.done
    assert request(solver, HARD, [SLOW], 0.1) == [longer]


def test_a_higher_time_limit_gives_an_open_result_the_rest(solver):
    give_a_moment(request(solver, HARD, [SLOW], 0.1), 60)
    (more,) = request(solver, HARD, [SLOW], 600)
    assert (more.time_limit, more.result is None) == (599.9, False)


def test_variants_run_on_until_their_subject_changes(solver):
    (variant,) = solver.ask(EASY, [Variant(HARD, SLOW)], 600)
    solver.follow(EASY)
    assert not variant.stopped
    solver.follow(HARD)
    assert variant.stopped


def test_no_timetable_is_an_outcome(solver):
    problem = Problem(Line([60]), [Train("A", 1), Train("B", 2)], max_wait=10)
    (solve,) = request(solver, problem, [SLOW], 60)
    give_a_moment([solve], 60)
    assert (solve.result, solve.is_settled, solve.failure.least_wait) == (None, True, 60)


def test_ten_tabs_share_three_places_and_a_quick_solve_gets_through(solver, monkeypatch):
    monkeypatch.setattr(turns, "QUICK_SECONDS", 0.2)
    hard = [request(JobPool(), HARD, [SLOW], 600)[0] for _ in range(10)]
    assert sum(solve.is_running for solve in hard) <= turns.PLACES
    quick = request(solver, EASY, ["makespan"], 600)
    give_a_moment(quick, 60)
    assert quick[0].result.optimal
    assert all(solve.result and not solve.done for solve in hard[:8])


def test_a_solve_that_waits_for_the_compiler_has_a_timetable_and_holds_no_place(
    solver, monkeypatch
):
    compiling = [True]
    monkeypatch.setattr(jobs, "is_compiling", lambda problem: bool(compiling))
    waiting = request(JobPool(), HARD, [SLOW, "weighted_tardiness", "total_tardiness"], 0.05)
    quick = request(solver, EASY, ["makespan"], 600)
    give_a_moment(quick, 60)
    assert quick[0].result.optimal
    assert waiting[0].waits_for_compiler
    compiling.clear()
    give_a_moment(waiting, 60)
    assert all(solve.done and solve.result for solve in waiting)


def test_the_objectives_of_one_problem_are_offered_each_others_timetables(solver):
    solves = request(solver, traffic(60, 200, seed=2), OBJECTIVES, 0)
    give_a_moment(solves, 60)
    for solve in solves:
        scores = [OBJECTIVES[solve.objective].value(other.result.timetable) for other in solves]
        assert solve.result.value == min(scores)


def count_until_stopped(job):
    while not job.should_stop():
        job.report("so far", 0.5)
        time.sleep(0.005)
    return "stopped"


def test_a_function_runs_once_for_its_key_and_keeps_what_it_had_when_stopped(solver):
    job = solver.run("key", count_until_stopped, "Counting…", 600)
    while job.outcome is None:
        time.sleep(0.005)
    assert (job.outcome, job.progress, job.done) == ("so far", 0.5, False)
    job.stop()
    give_a_moment([job], 60)
    assert solver.run("key", count_until_stopped, "Counting…", 600).outcome == "stopped"


def test_a_function_is_cancelled_by_another_key_or_an_edit_but_not_by_a_redrawing(solver):
    solver.follow(EASY)
    first, second = (solver.run(key, count_until_stopped, "", 600) for key in (1, 2))
    solver.follow(EASY)
    assert (first.stopped, second.stopped) == (True, False)
    solver.follow(HARD)
    assert second.stopped


def test_a_functions_refusal_is_its_outcome(solver):
    job = solver.run("key", lambda _: Line([]), "", 600)
    give_a_moment([job], 60)
    assert isinstance(job.outcome, InputError)


def test_the_program_ends_while_a_search_runs(solver):
    code = (
        "from tests.ui.test_background import *; warmup.load();"
        "give_a_moment([searching_longer(JobPool())[1]], 0.5)"
    )
    ended = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, timeout=100)
    assert (ended.returncode, ended.stderr) == (0, b"")


EXIT_WHILE_LOADING = """
import threading, time
from concurrent.futures import ThreadPoolExecutor
from strsp2.solvers import warmup
from strsp2.ui.solving import jobs

def load():
    jobs._LOAD_AFTER_SECONDS = 60
    has_begun.set()
    time.sleep(0.3)
    ThreadPoolExecutor(1).submit(print, "loaded").result()

has_begun, jobs._LOAD_AFTER_SECONDS, warmup.load_in_background = threading.Event(), 0, load
jobs.load_solvers_soon()
has_begun.wait()
"""


def test_a_server_that_stops_while_it_loads_the_solvers_ends_quietly():
    ended = subprocess.run(
        [sys.executable, "-c", EXIT_WHILE_LOADING], capture_output=True, text=True, check=True
    )
    assert (ended.stdout, "Traceback" in ended.stderr) == ("loaded\n", False)
