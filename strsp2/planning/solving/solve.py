"""From a problem to a checked result: pick an engine, optimise, break ties, check."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from itertools import chain, combinations
from weakref import WeakSet

from strsp2.base.errors import InputError, NoTimetable
from strsp2.base.fields import Number, simplest
from strsp2.planning.solving.dispatcher import dispatched
from strsp2.planning.solving.holding import held_at_origin
from strsp2.planning.solving.planned_order import PlannedOrder
from strsp2.planning.solving.previous import Previous
from strsp2.planning.solving.result import DEFAULT_TIME_LIMIT, Result, check_time_limit
from strsp2.railway.checking.checker import check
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
# Most days are proven within this, which is sooner than the dispatcher could play them through.
_QUICK_SECONDS = 0.15
# The dispatcher cannot be stopped, so it is left out if it would overrun the limit by more.
_DISPATCHED_LEGS_A_SECOND, _MOST_OVERRUN = 20_000, 0.5


def solve(
    problem: Problem,
    objective: str = DEFAULT_OBJECTIVE,
    time_limit: float = DEFAULT_TIME_LIMIT,
    *,
    should_stop: Callable[[], bool] | None = None,
    on_progress: Callable[[Result], None] | None = None,
    compile_first: bool = True,
    plan: Timetable | None = None,
    previous: Timetable | None = None,
    hold_at_origin: bool = False,
) -> Result:
    """The best timetable under `objective` that `time_limit` seconds allow, proven if they suffice.

    It is never worse than the dispatcher's, than first come, first served, or than `plan` in its
    own order, unless the limit is too short to work those out. Ties go to the least waiting and
    then to the least lateness, and no train waits if it could leave earlier with the others left
    in place. `should_stop` is asked many times a second, and ends the search as the limit does.
    `on_progress` receives each better timetable or bound, checked like the result.

    `previous` is a timetable that was shown before, for this problem or an earlier state of it.
    Its trains keep their order unless another is better on the objective, or waits less in all.
    With `hold_at_origin`, a train without calls leaves its origin as late as its arrival allows.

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
    search = Search(problem, objective, plan=plan, previous=previous, hold_at_origin=hold_at_origin)
    return search.run(time_limit, should_stop, on_progress, compile_first)


class Search:
    """One objective for one problem. Each `run` goes on from where the last one stopped.

    `best` is its best result so far, and only ever improves. No run ends worse than one of
    `starts` that keeps the rules. They are the plan and the dispatchers' timetables unless given.
    `previous` and `hold_at_origin` are as in `solve`.
    """

    def __init__(
        self,
        problem: Problem,
        objective: str = DEFAULT_OBJECTIVE,
        starts: Iterable[Timetable] | None = None,
        plan: Timetable | None = None,
        *,
        previous: Timetable | None = None,
        hold_at_origin: bool = False,
    ) -> None:
        if plan is not None and plan.problem != problem:
            raise InputError("The plan is a timetable of another problem: give one of this one.")
        self.problem, self.goal = problem, objective_named(objective)
        self._kind = engine_for(problem)
        self.best: Result | None = None
        self._starts = _starts(problem, plan) if starts is None else iter(starts)
        self._offered: deque[Timetable] = deque()
        self._previous = None if previous is None else Previous(previous, problem, self.goal)
        self._hold_at_origin = hold_at_origin
        self._reported: Timetable | None = None
        self._peers: WeakSet[Search] = WeakSet()
        self._engine: Engine | None = None
        self._has_run_uncompiled, self._began = False, 0.0
        self._lock = threading.Lock()

    def share_with(self, other: "Search") -> None:
        """From now on each is offered what the other ends a run with. They have one problem."""
        for giver, taker in ((self, other), (other, self)):
            with giver._lock:
                giver._peers.add(taker)
            if giver.best:
                taker._take(giver.best)

    def run(
        self,
        time_limit: float,
        should_stop: Callable[[], bool] | None = None,
        on_progress: Callable[[Result], None] | None = None,
        compile_first: bool = True,
        break_ties: bool = True,
    ) -> Result:
        """As `solve`. Only one run at a time."""
        check_time_limit(time_limit)
        self._began = time.perf_counter()
        if all(journey.legs[-1].ended for journey in self.problem.journeys):
            over = Timetable.of_legs(self.problem, [j.earliest for j in self.problem.journeys])
            return self._keep(self._result(Offer(over, 0, "no trains")))
        if compile_first and not (on_progress or should_stop):
            warmup.load(self._kind)
            self._began = time.perf_counter()
        if not self._engine:
            self._engine = self._kind(self.problem, self.goal)
            if self._previous:
                self._offered += (s for s in self._previous.starts() if not check(s, limit=1))
                self._feed_engine(with_starts=False)
        # Mapping back and checking take about twice as long as it took to get here.
        finishing = 2 * (time.perf_counter() - self._began)
        self._report(on_progress)
        if compile_first or not warmup.is_compiling(self._kind):
            self._began += _wait_for_compiler(self._kind, should_stop)
        clock = Clock(self._began + max(time_limit - finishing, time_limit / 2), should_stop)
        standing = self._engine.standing
        legs = sum(len(journey.legs) for journey in self.problem.journeys)
        has_time = legs / _DISPATCHED_LEGS_A_SECOND <= time_limit + _MOST_OVERRUN
        for _ in chain([None], self._improve(clock.share(1 - _TIE_SHARE))):
            is_slow = time.perf_counter() - self._began > _QUICK_SECONDS
            self._feed_engine(with_starts=has_time and is_slow)
            if self._engine.standing != standing:
                standing = self._engine.standing
                self._report(on_progress)
        self._feed_engine(with_starts=has_time)
        offer = None if break_ties else self._engine.offer()
        result = self._conclude(offer or self._engine.finish(clock))
        with self._lock:
            peers = list(self._peers)
        for peer in peers:
            peer._take(result)
        return result

    def _conclude(self, offer: Offer) -> Result:
        """What was reported on the way depends on the clock, so a proven result replaces it."""
        result = self._result(offer)
        result = self._keep(result, replaces=self._reported if result.optimal else None)
        timetable = result.timetable
        if self._previous:
            timetable = self._previous.restored(timetable)
            timetable = self._previous.unchanged(timetable, self._hold_at_origin) or timetable
        if self._hold_at_origin:
            timetable = held_at_origin(timetable)
        if timetable is not result.timetable:
            _verify(timetable)
            value, seconds = self.goal.value(timetable), time.perf_counter() - self._began
            result = replace(result, timetable=timetable, value=value, seconds=seconds)
            with self._lock:
                self.best = result
        return result

    def _improve(self, clock: Clock) -> Iterator[None]:
        """As plain Python until the kernels are compiled, and afresh from then on: an engine sizes
        its passes by how long the earlier ones took."""
        assert self._engine
        if not warmup.is_compiled(self._kind):
            self._has_run_uncompiled = True
            yield from self._engine.improve(clock.unless(lambda: warmup.is_compiled(self._kind)))
        if not warmup.is_compiled(self._kind):
            return
        if self._has_run_uncompiled and not self._is_proven:
            if offer := self._engine.offer():
                self._offered.append(self._keep(self._result(offer)).timetable)
            self._engine, self._has_run_uncompiled = self._kind(self.problem, self.goal), False
            yield
        yield from self._engine.improve(clock)

    @property
    def _is_proven(self) -> bool:
        assert self._engine
        cost, bound = self._engine.standing
        return bound >= cost

    def _feed_engine(self, with_starts: bool) -> None:
        assert self._engine
        if with_starts and not self._is_proven:
            self._offered += (start for start in self._starts if not check(start, limit=1))
        while self._offered and not self._is_proven:
            self._engine.take(self._offered.popleft())

    def _take(self, theirs: Result) -> None:
        """Another objective's result, whose timetable may be better under this one too."""
        value, floor = self.goal.value(theirs.timetable), self.goal.floor(self.problem)
        own = replace(theirs, objective=self.goal.name, value=value, lower_bound=floor)
        if self._keep(own, is_own=False).timetable is theirs.timetable:
            self._offered.append(theirs.timetable)

    def _keep(self, new: Result, is_own: bool = True, replaces: Timetable | None = None) -> Result:
        """Join it with `best`: the better timetable, and the higher bound."""
        with self._lock:
            if (old := self.best) and old.timetable is not replaces:
                latest, other = (new, old) if is_own else (old, new)
                better = min(latest, other, key=merit)
                bound = max(old.lower_bound, new.lower_bound)
                if better is not latest or bound != latest.lower_bound:
                    timetable, value = better.timetable, better.value
                    latest = replace(latest, timetable=timetable, value=value, lower_bound=bound)
                new = latest
            self.best = new
            return new

    def _report(self, on_progress: Callable[[Result], None] | None) -> None:
        if on_progress and self._engine and (offer := self._engine.offer()):
            best = self._keep(self._result(offer))
            if best.timetable is offer.timetable:
                self._reported = best.timetable
            on_progress(best)

    def _result(self, offer: Offer) -> Result:
        _verify(offer.timetable)
        unit: Number = self.problem.weight_unit if self.goal.weighted else Decimal(1)
        value, seconds = self.goal.value(offer.timetable), time.perf_counter() - self._began
        bound = simplest(value - offer.gap * unit)
        return Result(self.goal.name, value, bound, offer.method, seconds, offer.timetable)


def _verify(timetable: Timetable) -> None:
    if conflicts := check(timetable, limit=1):
        raise RuntimeError(f"strsp2 made an invalid timetable, which is a bug: {conflicts[0]}")


def merit(result: Result) -> tuple[Number, ...]:
    """The lower the better: the value, then the waiting, then the lateness."""
    lateness = OBJECTIVES["total_tardiness"].value(result.timetable)
    return result.value, sum(result.timetable.arrivals), lateness


def _starts(problem: Problem, plan: Timetable | None) -> Iterator[Timetable]:
    """What a planner has without a search. Each is worked out only when it is asked for."""
    with suppress(NoTimetable):
        yield dispatched(problem)
    with suppress(NoTimetable):
        yield engine_for(problem).first_come_first_served(problem)
    if plan is not None:
        with suppress(NoTimetable):
            yield PlannedOrder(plan).run()


def compare(
    problem: Problem,
    objectives: Iterable[str] = tuple(OBJECTIVES),
    time_limit: float = DEFAULT_TIME_LIMIT,
    *,
    compile_first: bool = True,
    plan: Timetable | None = None,
    hold_at_origin: bool = False,
) -> list[Result]:
    """A result for each objective, in the order given. Each has `time_limit` seconds to itself.

    Each is offered the timetables of the others, so none is beaten on its own measure.
    """
    searches = [
        Search(problem, name, plan=plan, hold_at_origin=hold_at_origin) for name in objectives
    ]
    for one, other in combinations(searches, 2):
        one.share_with(other)
    # Least waiting goes first, as it is a good start for every other objective.
    for search in sorted(searches, key=lambda search: not search.goal.sums_arrivals):
        search.run(time_limit, compile_first=compile_first)
    return [search.best for search in searches if search.best]


def engine_for(problem: Problem) -> type[Engine]:
    """The one place that picks an engine."""
    return SectionEngine if problem.is_one_machine else LineEngine


def is_compiling(problem: Problem) -> bool:
    """Whether this problem's engine runs as plain Python while it is compiled in the background."""
    return warmup.is_compiling(engine_for(problem))


def _wait_for_compiler(kind: type[Engine], should_stop: Callable[[], bool] | None) -> float:
    """Return the seconds that it took."""
    began = time.perf_counter()
    while should_stop and warmup.is_compiling(kind) and not should_stop():
        time.sleep(POLL_SECONDS)
    if not (should_stop and warmup.is_compiling(kind)):
        warmup.load(kind)
    return time.perf_counter() - began
