"""Each pass of the sweep against an exhaustive search, with no other search to hide its faults."""

from functools import partial
from itertools import product

import numpy as np
import pytest

from strsp2 import check, solve
from strsp2.railway.objectives import OBJECTIVES
from strsp2.solvers.clock import Clock
from strsp2.solvers.costs import INFINITE
from strsp2.solvers.line.beams import PRICES
from strsp2.solvers.line.network import NEVER
from strsp2.solvers.line.progress import Progress
from strsp2.solvers.line.proofs import Proofs
from strsp2.solvers.line.reduction import Reduction
from strsp2.solvers.line.relaxation import Relaxation
from strsp2.solvers.line.search.sweep import Pass, sweep
from strsp2.solvers.line.task import Task
from tests.mutants.line import MUTANTS
from tests.mutants.mutant import with_days_of
from tests.support import optima
from tests.support.line_oracle import least_of_each, value
from tests.support.lines import (
    convoys,
    crowded,
    extreme,
    off_the_step,
    physical,
    physical_now,
    under_way,
    waiting_convoys,
    working,
)

DAYS = {
    "crowded": crowded,
    "duties": partial(crowded, duties=True),
    "convoys": convoys,
    "working": working,
    "under_way": under_way,
    "waiting": waiting_convoys,
    "off_the_step": off_the_step,
    "extreme": extreme,
    "physical": physical,
    "physical_now": physical_now,
    "six": partial(crowded, count=6),
}
WIDE = 4096  # No pass over so few trains has to cut a label.
RULES_FROM_THE_START = {
    "search.sweep._FEW_CHILDREN": 0,
    "proofs._FIRST_WIDTH": 1,
    "proofs._STRIDE": 1,
    "proofs._REACH": 2,
}
WATCH_ENDS_TOO_SOON = "six-133-total_completion"
SEEDED = [
    f"{kind}-{4 * turn + at}-{objective}"
    for kind in DAYS
    if kind != "six"  # The oracle can take minutes over these.
    for turn, objective in enumerate(OBJECTIVES)
    for at in range(4)
]


@pytest.fixture(autouse=True)
def _every_rule(monkeypatch):
    """Rules that only pay on a long day apply from the first label on."""
    for name, setting in RULES_FROM_THE_START.items():
        monkeypatch.setattr(f"strsp2.solvers.line.{name}", setting)


def least_costs(reduction, task, objective):
    """By rank, the least that the trains from there on cost in any timetable, by the oracle."""
    problem, by_rank = reduction.problem, np.array(reduction.order)[np.argsort(task.rank)]
    alone = reduction.timetable(task.network.legs["earliest"]).arrivals
    unit = problem.weight_unit if OBJECTIVES[objective].weighted else 1
    floor = value(objective, problem.trains, alone)

    def costs(arrivals):
        mixed, found = list(alone), [0]
        for train in by_rank[::-1]:
            mixed[train] = arrivals[train]
            found.append(int((value(objective, problem.trains, mixed) - floor) / unit))
        return found[::-1]

    return np.array(least_of_each(problem, costs) or [INFINITE] * len(by_rank) + [0])


@pytest.mark.parametrize("day", with_days_of(MUTANTS, "sweep", [*SEEDED, WATCH_ENDS_TOO_SOON]))
def test_the_sweep_is_sound(day):
    kind, seed, objective = day.split("-")
    reduction = Reduction(DAYS[kind](int(seed)))
    if reduction.order:
        task = Task.of(reduction.network, reduction.demand, OBJECTIVES[objective])
        least = least_costs(reduction, task, objective)
        assert_every_pass_gives_a_bound(task, least)
        assert_the_rounds_end_in_the_optimum(reduction, task, least)


def assert_every_pass_gives_a_bound(task, least):
    """With nothing known, only the rules prune. With `least` known, so does a bound 1 too high."""
    optimum, unknown, relaxation = least[0], np.zeros_like(least), Relaxation()

    def run(width, best, ahead, **more):
        outcome = sweep(task, Pass(width, best, ahead, relaxation, **more), Clock())
        assert outcome.bound <= optimum
        return outcome

    while True:
        run(WIDE, INFINITE, least)
        run(WIDE, min(INFINITE, optimum + 1), least)
        outcome = run(WIDE, INFINITE, unknown)
        if outcome.bound == optimum:
            break
        tighter = relaxation.against(task.network, outcome.times, outcome.delays)
        assert tighter is not relaxation, "Its optimum is too cheap, but it finds no fault in it."
        relaxation = tighter
    for width, ahead in product((1, 2), (unknown, least)):
        run(width, INFINITE, ahead)
    run(WIDE, INFINITE, unknown, prices=PRICES[task.kind])
    run(1, INFINITE, unknown, most_work=3)
    assert run(1, INFINITE, unknown, most_work=10**7).bound == optimum


def assert_the_rounds_end_in_the_optimum(reduction, task, least):
    progress = Progress(task, np.full(len(task.network.legs), NEVER))
    proofs = Proofs(progress)
    while not progress.proven:
        assert proofs.run(Clock())
        assert (progress.ahead <= least).all()
    assert progress.cost == least[0]
    assert not progress.found or check(reduction.timetable(progress.times)) == []


@pytest.mark.parametrize("name", optima.DAYS)
def test_a_longer_day_is_proven_at_the_optimum_that_cp_sat_has(name):
    for objective, optimum in optima.stored()[name].items():
        result = solve(optima.DAYS[name](), objective, 60)
        assert (result.value, result.lower_bound) == (optimum, optimum)
