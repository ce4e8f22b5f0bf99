"""Rules that decide no optimum in thousands of random days, each on a state that is set by hand."""

from types import SimpleNamespace as Record

from strsp2 import Line, Problem, Train
from strsp2.railway.objectives import OBJECTIVES
from strsp2.solvers.costs import MAX, SUM
from strsp2.solvers.interpreter import for_python, interpreted
from strsp2.solvers.line.reduction import Reduction
from strsp2.solvers.line.search import branching, dominance
from strsp2.solvers.line.search.data import IN_SECTION
from strsp2.solvers.line.task import Task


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
