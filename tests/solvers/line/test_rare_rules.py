"""Rules that decide no optimum in thousands of random days, each on a state that is set by hand."""

import random
from types import SimpleNamespace as Record

import numpy as np
import pytest

from strsp2 import Closure, Line, Problem, Segment, Train, solve
from strsp2.railway.objectives import OBJECTIVES
from strsp2.solvers.costs import MAX, SUM
from strsp2.solvers.interpreter import for_python, interpreted
from strsp2.solvers.line.reduction import Reduction
from strsp2.solvers.line.relaxation import Relaxation
from strsp2.solvers.line.search import active as layout
from strsp2.solvers.line.search import branching, data, dominance, stops, sweep
from strsp2.solvers.line.search.data import IN_SECTION
from strsp2.solvers.line.task import Task
from tests.support.lines import physical


def after_sending_a_first(back, closures=(), steps=(1, 1)):
    """A and B both want to leave at 5, and take 60 s. An earlier order keeps A from leaving more
    than `back` seconds before B, as a full loop's can. None if that is taken for a deadlock."""
    problem = Problem(Line([60]), [Train("A", 1, 5), Train("B", 1, 5)], closures)
    reduction = Reduction(problem)
    task = Task.of(reduction.network, reduction.demand, OBJECTIVES["total_completion"])
    state = Record(kind=SUM, now=0, look_back=0, shut=True, trains=0)
    network = for_python(task.network._replace(step=max(steps)))
    given = Record(state=[state], network=network, terms=for_python(task.terms))
    columns = [Record(leg=leg, step=step, lag=-1) for leg, step in enumerate(steps)]
    conflict = Record(scope=0, kind=IN_SECTION, orders=1, members=2, choice=0)
    times, orders = [5, 5], [Record(first=1, second=0, gap=-back), Record()]
    active, take_choice = Record(columns=columns, trains=[]), interpreted(branching.take_choice)
    return times if take_choice(given, active, times, conflict, [0, 1], orders) >= 0 else None


def test_a_delay_that_comes_back_is_a_deadlock():
    assert (after_sending_a_first(back=60), after_sending_a_first(back=59)) == ([5, 65], None)


def test_not_if_it_comes_of_a_closure():
    assert after_sending_a_first(back=280, closures=[(100, 300)]) == [20, 300]


def test_nor_if_it_comes_of_rounding():
    assert after_sending_a_first(back=100, steps=(1, 60)) == [20, 120]


def test_a_label_takes_over_the_lower_bound_of_one_that_it_dominates():
    own, other = Record(cost=1, bound=9), Record(cost=2, bound=4)
    given = Record(state=[Record(side=0, columns=1, kind=MAX)])
    pool = Record(labels={(0, 0): own}, times=[[10]])
    assert interpreted(dominance.absorbs)(given, Record(forget=[0]), pool, 0, [20], other)
    assert own.bound == 4


def step_of_a_proof(task, now, remembered):
    """The sweep at `now`, with every leg still active and one section's past remembered."""
    relaxation = Relaxation(memories=np.array([(remembered, 0, 2 * now)], data.MEMORY))
    plan = sweep.Pass(1, 0, np.zeros(len(task.rank) + 1, np.int64), relaxation)
    given = sweep._given(task, plan)
    given.state["now"] = now << data.MOMENT_BITS
    active = data.allocate(task.network, sweep._sets(task, task.at_stake), 1)[0]
    given, active = for_python(given), for_python(active)
    interpreted(layout.lay_out)(given, active)
    interpreted(layout.set_forgetting)(given, active, now)
    return given, active


@pytest.mark.parametrize("find", ["short_hold", "close_entries"])
def test_no_leg_that_dominance_forgets_is_part_of_a_conflict(find):
    rng, first_of, found = random.Random(0), interpreted(getattr(stops, find)), 0
    for seed in range(30):
        reduction = Reduction(physical(seed))
        task = Task.of(reduction.network, reduction.demand, OBJECTIVES["total_completion"])
        legs = task.network.legs
        now = int(np.quantile(legs["earliest"], 0.5 if seed % 2 else 1)) + 1
        remembered = int(rng.choice(legs["section"]))
        given, active = step_of_a_proof(task, now, remembered)
        columns = active.columns[: given.state[0].columns]
        for _ in range(30):
            times, members = [c.earliest + rng.randint(0, now // 4) for c in columns], [-1, -1]
            first_of(given, active, times, 2**60, Record(), members)
            if members[0] >= 0:
                found += 1
                assert all(times[at] >= active.forget[at] for at in members), seed
    assert found > 50


def test_a_train_overtakes_its_like_if_they_are_too_close_to_swap():
    """Both must be at Mill by 1020, when the way on opens. Only the second can pass it then."""
    line = Line(
        [Segment(10, station_tracks=2), Segment(10, starting=100)], ["Alby", "Mill", "Cove"]
    )
    closures = [Closure(1020, 5000, "Alby", "Mill"), Closure(0, 920, "Mill", "Cove")]
    problem = Problem(line, [Train("A", 1, 1000), Train("B", 1, 1010)], closures)
    assert solve(problem, "total_completion").timetable.arrivals == (1140, 1030)
