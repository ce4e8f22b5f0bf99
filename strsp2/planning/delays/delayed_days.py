"""Days on which trains start late by chance, and the best that replanning can make of each."""

import math
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from numbers import Real
from typing import Any, TypeVar

from strsp2.base.errors import InputError
from strsp2.base.fields import Fields
from strsp2.planning.delays.estimates import LEAST_DAYS
from strsp2.planning.solving.cores import Stop, on_all_cores
from strsp2.planning.solving.result import Result
from strsp2.planning.solving.solve import Search, is_compiling
from strsp2.railway.changes.train_changes import adopted
from strsp2.railway.checking.checker import check
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable
from strsp2.railway.train import Train

T = TypeVar("T")

MOST_DAYS, LONGEST_MEAN = 10_000, 6 * 3600


@dataclass(frozen=True)
class LateStart:
    """A train starts late with `chance` percent, by an exponential time of `mean` seconds."""

    chance: float = 50
    mean: int = 180

    def __post_init__(self) -> None:
        fields = Fields(self, "Late start")
        if not (isinstance(self.chance, Real) and 0 <= self.chance <= 100):
            fields.fault("chance", self.chance, "give a percentage from 0 to 100")
        fields.seconds("mean")
        if not fields.faults and self.mean > LONGEST_MEAN:
            fields.fault("mean", self.mean, f"give at most {LONGEST_MEAN // 3600} hours")
        fields.finish()


@dataclass(frozen=True)
class DelayedDays:
    """`count` days, drawn from `seed`.

    `late_starts` is by train type. "" stands for the default type, and for any that is not named.
    A train is on time if it arrives no more than `on_time` seconds after its printed time. Each
    solve of a day gets `time_limit` seconds.
    """

    count: int = 200
    seed: int = 1
    late_starts: Mapping[str, LateStart] = field(default_factory=dict, hash=False)
    on_time: int = 300
    time_limit: float = 1.0

    def __post_init__(self) -> None:
        fields = Fields(self, "Delayed days")
        if not (isinstance(self.count, int) and LEAST_DAYS <= self.count <= MOST_DAYS):
            fields.fault("count", self.count, f"give from {LEAST_DAYS} to {MOST_DAYS:,} days")
        if not isinstance(self.seed, int):
            fields.fault("seed", self.seed, "give a whole number")
        starts = self.late_starts
        if not (isinstance(starts, Mapping) and {*map(type, starts.values())} <= {LateStart}):
            fields.fault("late_starts", starts, "give a LateStart for each type")
        fields.seconds("on_time")
        if not (isinstance(self.time_limit, Real) and self.time_limit >= 0):
            fields.fault("time_limit", self.time_limit, "give a number of seconds, 0 or more")
        fields.finish()

    def late_start(self, kind: str) -> LateStart:
        return self.late_starts.get(kind) or self.late_starts.get("") or _USUAL

    def delay(self, train: Train, day: int) -> int:
        """It depends on the train's name and type alone, so all timetables get the same days."""
        draw, start = random.Random(f"{self.seed}/{day}/{train.name}"), self.late_start(train.type)
        is_late, size = 100 * draw.random() < start.chance, -math.log(1 - draw.random())
        return round(size * start.mean) if is_late else 0

    def problem(self, plan: Problem, day: int) -> Problem:
        """The plan with that day's late starts."""
        trains = []
        for train, journey in zip(plan.trains, plan.journeys, strict=True):
            delay = self.delay(train, day)
            trains.append(replace(train, ready=journey.ready + delay) if delay else train)
        return replace(plan, trains=trains)

    def check_types(self, *problems: Problem) -> None:
        """Raises `InputError` for late starts of a type that none of their lines has."""
        types = sorted({kind for problem in problems for kind in problem.line.types})
        if unknown := set(self.late_starts) - {"", *types}:
            known = ", ".join(f'"{kind}"' for kind in types) or "none"
            raise InputError(
                f'Late starts are given for the type "{min(unknown)}", which the line does not '
                f"have (it has: {known}). Correct the name, or leave it out."
            )

    def issued(self, timetable: Timetable) -> Timetable:
        """The timetable as the plan that those days upset, with nothing pinned.

        Alone, a train would now keep its printed times, less what its own late start costs it. So
        its waiting is just the delay that others pass on to it.
        """
        self._check(timetable)
        plan = adopted(timetable)
        trains = [
            replace(train, due=arrival + self.on_time, max_wait=None)
            for train, arrival in zip(plan.trains, timetable.arrivals, strict=True)
        ]
        return Timetable.at_ready_times(replace(plan, trains=trains, max_wait=None))

    def solved(self, problem: Problem, objective: str, stop: Stop, *starts: Timetable) -> Result:
        search = Search(problem, objective, starts or None)
        return search.run(self.time_limit, stop, compile_first=False, break_ties=False)

    def each_day(
        self, run: Callable[[Any, int, Stop], T], cases: Sequence[Any], plan: Problem, stop: Stop
    ) -> Iterator[list[T]]:
        """Day by day, `run(case, day, stop)` for each case."""
        task, count = partial(_one_case, run, cases), self.count * len(cases)
        results = on_all_cores(task, count, stop, may_share=lambda: not is_compiling(plan))
        # The same iterator, once for each case: a day that was stopped half-way is left out.
        return map(list, zip(*[results] * len(cases), strict=False))

    def _check(self, timetable: Timetable) -> None:
        problem = timetable.problem
        if not problem.trains:
            raise InputError("There are no trains to delay. Add some first.")
        if problem.now is not None:
            raise InputError("Delays are tried on a whole day. Clear the time now first.")
        if conflict := next((c for c in check(timetable) if c.kind != "wait"), None):
            raise InputError(
                f"The timetable does not run even without delays. {conflict} Mend that first."
            )


_USUAL = LateStart()


def late_starts_of(stored: Mapping[str, Mapping[str, Any]]) -> dict[str, LateStart]:
    """From a scenario's form of them. What a type leaves out is as for the default type."""
    usual = stored.get("", {})
    return {kind: LateStart(**{**usual, **own}) for kind, own in stored.items()}


def _one_case(run: Callable[[Any, int, Stop], T], cases: Sequence[Any], task: int, stop: Stop) -> T:
    day, case = divmod(task, len(cases))
    return run(cases[case], day, stop)
