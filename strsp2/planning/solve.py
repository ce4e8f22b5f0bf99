"""From a problem to a checked result: pick an engine, optimise, break ties, check."""

import time
from collections.abc import Callable, Iterable
from decimal import Decimal
from numbers import Real

from strsp2.base.errors import InputError, NoTimetable
from strsp2.base.fields import Number, simplest
from strsp2.planning.result import DEFAULT_TIME_LIMIT, Result
from strsp2.railway.checker import check
from strsp2.railway.objectives import DEFAULT_OBJECTIVE, OBJECTIVES, objective_named
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable
from strsp2.solvers import warmup
from strsp2.solvers.clock import POLL_SECONDS, Clock
from strsp2.solvers.engine import Engine, Offer
from strsp2.solvers.line.engine import LineEngine
from strsp2.solvers.section.engine import SectionEngine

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

    Waiting is then cut as far as keeping what was achieved allows (the same trains stay on time),
    and no train waits if it could leave earlier with the others left in place. `should_stop` is
    asked many times a second, and ends the search as the limit does. `on_progress` receives each
    better timetable or bound, checked like the result.

    The first call in a process loads the compiled solver, or compiles it after an install; that
    time is not counted. With `compile_first=False` it is compiled by a process of its own, and
    until then the search runs as plain Python, which is enough for an ordinary day.
    Raises `NoTimetable` if it finds none that keeps the longest waits.

    >>> from strsp2 import Line, Problem, Train
    >>> problem = Problem(Line([6, 2, 2]), [Train("A", 1, ready=0), Train("B", 2, ready=1)])
    >>> result = solve(problem, "makespan")
    >>> result.value, result.optimal
    (20, True)
    """
    return Search(problem, objective).run(time_limit, should_stop, on_progress, compile_first)


class Search:
    """One objective for one problem. Each `run` goes on from where the last one stopped.

    Between runs it keeps little: the best timetable, the bounds, and how wide the search had got.
    """

    def __init__(self, problem: Problem, objective: str = DEFAULT_OBJECTIVE) -> None:
        self.problem, self.goal = problem, objective_named(objective)
        self._engine: Engine | None = None
        self._began = 0.0

    def run(
        self,
        time_limit: float,
        should_stop: Callable[[], bool] | None = None,
        on_progress: Callable[[Result], None] | None = None,
        compile_first: bool = True,
    ) -> Result:
        """As `solve`. Only one run at a time."""
        if not isinstance(time_limit, Real) or not float(time_limit) >= 0:
            raise InputError(
                f"The time limit is {time_limit!r}: give a number of seconds, 0 or more."
            )
        if not self.problem.trains:
            return Result(self.goal.name, 0, 0, "no trains", 0.0, Timetable(self.problem, ()))
        kind = engine_for(self.problem)
        if compile_first and not (on_progress or should_stop):
            warmup.load(kind)
        self._began = time.perf_counter()
        engine = self._engine = self._engine or kind(self.problem, self.goal)
        # Mapping back and checking take about twice as long as it took to get here.
        finishing = 2 * (time.perf_counter() - self._began)
        self._report(engine, on_progress)
        loading = time.perf_counter()
        if compile_first or not warmup.is_compiling(kind):
            _wait_for_compiler(kind, should_stop)
        self._began += time.perf_counter() - loading
        until = self._began + max(time_limit - finishing, time_limit / 2)
        clock, standing = Clock(until, should_stop), engine.standing
        for _ in engine.improve(clock.share(1 - _TIE_SHARE)):
            if engine.standing != standing:
                standing = engine.standing
                self._report(engine, on_progress)
        return self._result(engine.finish(clock))

    def _report(self, engine: Engine, on_progress: Callable[[Result], None] | None) -> None:
        offer = on_progress and engine.offer()
        if on_progress and offer:
            on_progress(self._result(offer))

    def _result(self, offer: Offer | None) -> Result:
        if offer is None:
            raise NoTimetable("The search was stopped before it had found a timetable.")
        if conflicts := check(offer.timetable, limit=1):
            raise RuntimeError(f"strsp2 made an invalid timetable, which is a bug: {conflicts[0]}")
        unit: Number = self.problem.weight_unit if self.goal.weighted else Decimal(1)
        value, seconds = self.goal.value(offer.timetable), time.perf_counter() - self._began
        bound = simplest(value - offer.gap * unit)
        return Result(self.goal.name, value, bound, offer.method, seconds, offer.timetable)


def compare(
    problem: Problem,
    objectives: Iterable[str] = tuple(OBJECTIVES),
    time_limit: float = DEFAULT_TIME_LIMIT,
    *,
    compile_first: bool = True,
) -> list[Result]:
    """A result for each objective, in the order given. Each has `time_limit` seconds to itself."""
    return [solve(problem, name, time_limit, compile_first=compile_first) for name in objectives]


def engine_for(problem: Problem) -> type[Engine]:
    """The one place that picks an engine."""
    return SectionEngine if problem.is_one_machine else LineEngine


def is_compiling(problem: Problem) -> bool:
    """Whether this problem's engine runs as plain Python while it is compiled in the background."""
    return warmup.is_compiling(engine_for(problem))


needs_compiler = is_compiling


def _wait_for_compiler(kind: type[Engine], should_stop: Callable[[], bool] | None) -> None:
    while should_stop and warmup.is_compiling(kind):
        if should_stop():
            return
        time.sleep(POLL_SECONDS)
    warmup.load(kind)
