"""From a problem to a checked result: reduce, optimise, break ties, map back, check."""

import time
from collections.abc import Callable, Iterable
from decimal import Decimal
from numbers import Real

from strsp2.check import check
from strsp2.errors import InputError
from strsp2.fields import Number, simplest
from strsp2.model import Problem
from strsp2.objectives import DEFAULT_OBJECTIVE, OBJECTIVES, Objective, objective_named
from strsp2.reduction import Reduction, reduce
from strsp2.result import DEFAULT_TIME_LIMIT, Result
from strsp2.solvers import warmup
from strsp2.solvers.anytime import improvements
from strsp2.solvers.clock import Clock
from strsp2.solvers.dispatch import dispatch
from strsp2.solvers.paper.choose import recurrence_for
from strsp2.solvers.search import sweep
from strsp2.solvers.task import Solution, Task
from strsp2.solvers.ties import break_ties
from strsp2.timetable import Timetable

# Up to this many trains, plain Python is done long before the compiler would be.
INTERPRETED_TRAINS = 12
# The share of the time limit that is held back for breaking ties.
_TIE_SHARE = 0.04


def solve(
    problem: Problem,
    objective: str = DEFAULT_OBJECTIVE,
    time_limit: float = DEFAULT_TIME_LIMIT,
    *,
    should_stop: Callable[[], bool] | None = None,
    on_progress: Callable[[Result], None] | None = None,
    compile_first: bool = True,
) -> Result:
    """The best timetable under `objective` that `time_limit` seconds allow, proven if they suffice.

    Ties go to the timetable that waits least, and no train waits if it could leave earlier with
    the others left in place. `should_stop` is asked many times a second, and ends the search as the
    limit does. `on_progress` receives each better timetable or bound, checked like the result.

    The first call in a process loads the compiled solver, or compiles it after an install; that
    time is not counted. With `compile_first=False` a short list is solved without it.

    >>> from strsp2 import Line, Problem, Train
    >>> problem = Problem(Line([6, 2, 2]), [Train("A", 1, ready=0), Train("B", 2, ready=1)])
    >>> result = solve(problem, "makespan")
    >>> result.value, result.optimal
    (20, True)
    """
    goal = objective_named(objective)
    if not isinstance(time_limit, Real) or not float(time_limit) >= 0:
        raise InputError(f"The time limit is {time_limit!r}: give a number of seconds, 0 or more.")
    began = time.perf_counter()
    if not problem.trains:
        return Result(objective, 0, 0, "no trains", 0.0, Timetable(problem, ()))
    reduction = reduce(problem)
    task = Task.of(reduction.machine, goal)
    best = dispatch(task)

    def report(solution: Solution) -> None:
        if on_progress is not None:
            on_progress(_result(reduction, goal, solution, began))

    # Mapping back and checking take about twice as long as it took to get here.
    finishing = 2 * (time.perf_counter() - began)
    report(best)
    interpret = not (compile_first or warmup.is_loaded() or needs_compiler(problem))
    if not interpret:
        loading = time.perf_counter()
        if not warmup.wait(should_stop):
            return _result(reduction, goal, best, began)
        began += time.perf_counter() - loading
    clock = Clock(began + max(time_limit - finishing, time_limit / 2), should_stop, interpret)
    for better in improvements(task, best, clock.share(1 - _TIE_SHARE)):
        if (better.cost, better.bound) != (best.cost, best.bound):
            report(better)
        best = better
    starts = break_ties(task, best.starts, clock)
    final = Solution(starts, task.cost(starts), best.bound, best.method)
    return _result(reduction, goal, final, began)


def compare(
    problem: Problem,
    objectives: Iterable[str] = tuple(OBJECTIVES),
    time_limit: float = DEFAULT_TIME_LIMIT,
    *,
    compile_first: bool = True,
) -> list[Result]:
    """A result for each objective, in the order given. Each has `time_limit` seconds to itself."""
    return [solve(problem, name, time_limit, compile_first=compile_first) for name in objectives]


def methods(reduction: Reduction) -> dict[str, str]:
    """By objective, the method that `solve` turns to first."""
    found = {n: recurrence_for(Task.of(reduction.machine, goal)) for n, goal in OBJECTIVES.items()}
    return {name: each.method if each else sweep.METHOD for name, each in found.items()}


def needs_compiler(problem: Problem) -> bool:
    """Whether even `compile_first=False` uses the compiled solver."""
    return len(problem.trains) > INTERPRETED_TRAINS


def _result(reduction: Reduction, goal: Objective, solution: Solution, began: float) -> Result:
    timetable = reduction.timetable(solution.order.tolist())
    if conflicts := check(timetable, limit=1):
        raise RuntimeError(f"strsp2 made an invalid timetable, which is a bug: {conflicts[0]}")
    unit: Number = reduction.problem.weight_unit if goal.weighted else Decimal(1)
    value = goal.value(timetable)
    bound = simplest(value - (solution.cost - solution.bound) * unit)
    seconds = time.perf_counter() - began
    return Result(goal.name, value, bound, solution.method, seconds, timetable)
