import numpy as np
import pytest

from benchmarks.days import random_day
from strsp2 import check
from strsp2.planning.solving.dispatcher import dispatched
from strsp2.railway.objectives import OBJECTIVES
from strsp2.solvers.clock import Clock
from strsp2.solvers.line.network import NEVER
from strsp2.solvers.line.progress import Progress
from strsp2.solvers.line.reduction import Reduction
from strsp2.solvers.line.rollouts import Rollouts
from strsp2.solvers.line.task import Task
from tests.support.lines import convoys, crowded, under_way, working


def rolled_out(problem, objective, runs):
    """The timetable of rollouts alone, or None if they find none."""
    reduction = Reduction(problem)
    task = Task.of(reduction.network, reduction.demand, OBJECTIVES[objective])
    rollouts = Rollouts(Progress(task, np.full(len(task.network.legs), NEVER)))
    for _ in range(runs):
        rollouts.run(Clock())
    return reduction.timetable(rollouts.progress.times) if rollouts.progress.found else None


@pytest.mark.parametrize("objective", ["weighted_tardiness", "makespan"])
def test_in_a_jam_they_beat_the_dispatcher_by_a_third(objective):
    problem, goal = random_day(12, 110, 2), OBJECTIVES[objective]
    found = rolled_out(problem, objective, runs=2)
    own, theirs = (goal.value(each) - goal.floor(problem) for each in (found, dispatched(problem)))
    assert own < 2 / 3 * theirs
    assert check(found) == []


@pytest.mark.parametrize("day", [crowded, convoys, working, under_way])
def test_under_every_rule_what_they_find_is_valid(day):
    problems = [problem for seed in range(25) if Reduction(problem := day(seed)).order]
    found = list(filter(None, (rolled_out(each, "total_completion", runs=5) for each in problems)))
    assert len(found) > len(problems) / 2
    assert not any(map(check, found))
