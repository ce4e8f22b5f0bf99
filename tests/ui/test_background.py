from dataclasses import replace

import pytest

from strsp2.solvers import warmup
from strsp2.ui.background import JobPool, give_a_moment
from tests.support.problems import traffic

EASY, HARD = traffic(20, 700, seed=1), traffic(400, 200, seed=2)
SLOW = "weighted_tardiness"


@pytest.fixture
def solver():
    warmup.load()
    solver = JobPool()
    yield solver
    solver.cancel()


def test_unchanged_input_is_not_solved_again(solver):
    first = solver.request(EASY, ["makespan", SLOW], 10)
    give_a_moment(first, 60)
    assert all(solve.result.optimal for solve in first)
    assert solver.request(replace(EASY), [SLOW], 10) == first[1:]


def test_an_edit_cancels_stale_work(solver):
    stale = solver.request(HARD, [SLOW, "weighted_completion", "total_tardiness"], 600)
    fresh = solver.request(EASY, [SLOW], 600)
    give_a_moment(stale[:2] + fresh, 60)
    assert all(solve.done for solve in stale + fresh)
    assert fresh[0].result.timetable.problem == EASY
    assert solver.request(HARD, [SLOW], 600) != stale[:1]


def test_stopping_keeps_the_best_and_searching_longer_starts_from_it(solver):
    (solve,) = solver.request(HARD, [SLOW], 0.3)
    give_a_moment([solve], 60)
    solver.search_longer([solve], 600)
    (longer,) = solver.request(HARD, [SLOW], 0.3)
    longer.stopped.set()
    give_a_moment([longer], 60)
    assert (longer.done, longer.time_limit) == (True, 600)
    assert solve.result.lower_bound <= longer.result.lower_bound < longer.result.value
    assert longer.result.value <= solve.result.value
