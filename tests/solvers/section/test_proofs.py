"""Each recurrence, pass and bound against an exhaustive search, with nothing to hide a fault."""

from dataclasses import replace
from functools import cache
from itertools import product
from unittest import mock

import pytest

from strsp2.railway.objectives import OBJECTIVES
from strsp2.solvers.clock import Clock
from strsp2.solvers.costs import INFINITE, MAX
from strsp2.solvers.section.blocks import Tails, solve_blocks
from strsp2.solvers.section.bounds import bound_without_setups, split_bounds, subset_bounds
from strsp2.solvers.section.paper.choose import recurrence_for
from strsp2.solvers.section.reduction import reduce
from strsp2.solvers.section.search import data
from strsp2.solvers.section.search.sweep import sweep
from strsp2.solvers.section.slots import fill_slots
from strsp2.solvers.section.task import Task
from tests.mutants.mutant import with_days_of
from tests.mutants.section import MUTANTS
from tests.support.oracle import optimum_by_subsets
from tests.support.problems import short_queue, traffic

DAYS = {
    "short": short_queue,
    "traffic": lambda seed: traffic(8, 300, seed, extended=True),
    "ten": lambda seed: short_queue(seed, 10),
}
WIDE = 4096  # No pass over so few jobs has to cut a label.
RULES_FROM_THE_START = {"bounds._FIRST_JOBS": 3, "blocks._FIRST_WIDTH": 1}
FEW_LABELS, MARKS = (data, "_LABEL_BYTES", 2500), data._marks
SEEDED = [
    f"{kind}-{4 * turn + at}-{objective}"
    for kind in ("short", "traffic")
    for turn, objective in enumerate(OBJECTIVES)
    for at in range(4)
]


@pytest.fixture(autouse=True)
def _every_rule(monkeypatch):
    for name, setting in RULES_FROM_THE_START.items():
        monkeypatch.setattr(f"strsp2.solvers.section.{name}", setting)


def no_marks(task):
    """On a short list, the index alone would keep most false dominators away."""
    marks, entries = MARKS(task)
    return 0 * marks, entries


@cache
def task_of(day):
    """With the solution that takes the jobs as listed, and the least cost."""
    kind, seed, objective = day.split("-")
    problem, goal = DAYS[kind](int(seed)), OBJECTIVES[objective]
    reduction, as_listed = reduce(problem), list(range(len(problem.trains)))
    task = Task.of(reduction.machine, goal)
    first = task.solution(task.machine.starts(as_listed))
    excess = goal.value(reduction.timetable(as_listed)) - optimum_by_subsets(problem, objective)
    return task, first, first.cost - int(excess / (problem.weight_unit if goal.weighted else 1))


@pytest.mark.parametrize("day", with_days_of(MUTANTS, "recurrence", SEEDED))
def test_a_recurrence_gives_the_optimum(day):
    task, _, optimum = task_of(day)
    if recurrence := recurrence_for(task):
        for ceiling in (INFINITE, optimum):
            assert task.cost(fill_slots(task.machine, recurrence.run(ceiling, Clock()))) == optimum


@pytest.mark.parametrize("day", with_days_of(MUTANTS, "search", SEEDED))
def test_a_wide_search_proves_the_optimum(day):
    """With nothing to beat, only the rules prune. Then a bound that is 1 too high does too."""
    task, first, optimum = task_of(day)
    for to_beat, marks in product((INFINITE, optimum + 1), (MARKS, no_marks)):
        with mock.patch.object(data, "_marks", marks):
            assert sweep(task, replace(first, cost=to_beat), WIDE, Clock()).bound == optimum


@pytest.mark.parametrize("day", with_days_of(MUTANTS, "bound", SEEDED))
def test_no_bound_is_above_the_optimum(day):
    task, first, optimum = task_of(day)
    with mock.patch.object(*FEW_LABELS):
        assert all(bound <= optimum for bound in bounds(task, first))
    assert all(bound <= optimum for bound in bounds(task, first))


def bounds(task, first):
    def narrow(part, best, clock):
        return sweep(part, best, 1, clock)

    yield bound_without_setups(task)
    yield narrow(task, first, Clock()).bound
    yield sweep(task, first, 2, Clock(), stop_at_cut=True).bound
    if task.kind == MAX:
        yield from subset_bounds(task, first, Clock())
    else:
        yield from split_bounds(task, first, Clock())
        yield solve_blocks(task, first, 3, narrow, Clock()).bound
    tails = Tails(task)
    for _ in range(3):
        if tails.is_useful:
            yield tails.rise(first, Clock()).bound
