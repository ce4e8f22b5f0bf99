"""From a problem to a checked result: pick an engine, optimise, break ties, check."""

import time
from collections.abc import Callable, Iterable
from decimal import Decimal
from numbers import Real

from strsp2.base.errors import InputError
from strsp2.base.fields import Number, simplest
from strsp2.planning.result import DEFAULT_TIME_LIMIT, Result
from strsp2.railway.checker import check
from strsp2.railway.objectives import DEFAULT_OBJECTIVE, OBJECTIVES, Objective, objective_named
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable
from strsp2.solvers import warmup
from strsp2.solvers.clock import Clock
from strsp2.solvers.engine import Engine
from strsp2.solvers.section.engine import SectionEngine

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
    engine = engine_for(problem)(problem, goal)

    def report() -> None:
        if on_progress is not None:
            on_progress(_result(engine, goal, began))

    # Mapping back and checking take about twice as long as it took to get here.
    finishing = 2 * (time.perf_counter() - began)
    report()
    interpret = not (compile_first or warmup.is_loaded() or needs_compiler(problem))
    if not interpret:
        loading = time.perf_counter()
        if not warmup.wait(should_stop):
            return _result(engine, goal, began)
        began += time.perf_counter() - loading
    clock = Clock(began + max(time_limit - finishing, time_limit / 2), should_stop, interpret)
    for _ in engine.improve(clock.share(1 - _TIE_SHARE)):
        report()
    engine.break_ties(clock)
    return _result(engine, goal, began)


def compare(
    problem: Problem,
    objectives: Iterable[str] = tuple(OBJECTIVES),
    time_limit: float = DEFAULT_TIME_LIMIT,
    *,
    compile_first: bool = True,
) -> list[Result]:
    """A result for each objective, in the order given. Each has `time_limit` seconds to itself."""
    return [solve(problem, name, time_limit, compile_first=compile_first) for name in objectives]


def engine_for(problem: Problem) -> type[SectionEngine]:
    return SectionEngine


def needs_compiler(problem: Problem) -> bool:
    """Whether even `compile_first=False` uses the compiled solver."""
    return len(problem.trains) > INTERPRETED_TRAINS


def _result(engine: Engine, goal: Objective, began: float) -> Result:
    timetable, gap, method = engine.offer()
    if conflicts := check(timetable, limit=1):
        raise RuntimeError(f"strsp2 made an invalid timetable, which is a bug: {conflicts[0]}")
    unit: Number = timetable.problem.weight_unit if goal.weighted else Decimal(1)
    value = goal.value(timetable)
    bound = simplest(value - gap * unit)
    seconds = time.perf_counter() - began
    return Result(goal.name, value, bound, method, seconds, timetable)
