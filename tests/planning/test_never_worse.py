"""No result is worse than a timetable that is known already, however little time there is."""

import pytest

from benchmarks.days import random_day
from strsp2 import check, compare, first_come_first_served, solve
from strsp2.io.samples import samples
from strsp2.planning.solving.dispatcher import dispatched
from strsp2.railway.objectives import OBJECTIVES
from tests.support.problems import traffic

HEAVY = {
    "one section": traffic(150, 200, seed=1, extended=True),
    "8 loops": random_day(8, 90, 1),
    "20 loops": random_day(20, 50, 2),
}


@pytest.mark.parametrize("name", HEAVY)
def test_than_the_dispatchers_or_first_come_first_served(name):
    known = dispatched(HEAVY[name]), first_come_first_served(HEAVY[name])
    for objective in ("makespan", "weighted_tardiness", "late_trains"):
        least = min(map(OBJECTIVES[objective].value, known))
        assert solve(HEAVY[name], objective, 0).value <= least


def test_than_the_plan():
    problem = HEAVY["8 loops"]
    seen = [solve(problem, time_limit=0)]
    plan = solve(
        problem,
        time_limit=60,
        on_progress=seen.append,
        should_stop=lambda: seen[-1].value < seen[0].value,
    )
    assert solve(problem, time_limit=0, plan=plan.timetable).value <= plan.value < seen[0].value


def test_than_another_objectives():
    results = compare(HEAVY["20 loops"], time_limit=0.05)
    for own in results:
        assert check(own.timetable) == []
        assert own.value == min(OBJECTIVES[own.objective].value(r.timetable) for r in results)


def test_of_the_sets_of_late_trains_one_that_waits_little_is_chosen():
    result = solve(samples()["wkd"].read(), "late_trains", 60)
    assert result.optimal
    assert sum(result.timetable.waits) <= 30 * 3600
