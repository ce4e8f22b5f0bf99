"""A departure for every train, and what follows from it: arrivals, waits and their causes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import NamedTuple

from strsp2.base.errors import InputError
from strsp2.base.times import format_duration, format_time
from strsp2.railway.problem import Closure, Problem
from strsp2.railway.train import Train


class Run(NamedTuple):
    """One train's journey. `waits_for` is the train or closure that fixes its departure.

    It is None if the train leaves when ready, or if a plan holds it back for no such reason.
    """

    train: Train
    departure: int
    arrival: int
    waits_for: Train | Closure | None

    @property
    def wait(self) -> int:
        return self.departure - self.train.ready

    @property
    def tardiness(self) -> int:
        return 0 if self.train.due is None else max(0, self.arrival - self.train.due)


@dataclass(frozen=True)
class Timetable:
    """`departures[i]` belongs to `problem.trains[i]`. It may break the rules: see `check`."""

    problem: Problem
    departures: Sequence[int]

    def __post_init__(self) -> None:
        given, count = tuple(self.departures), len(self.problem.trains)
        if len(given) != count or not all(isinstance(t, int | Integral) for t in given):
            raise InputError(f"Give {count} departures in whole seconds, one for each train.")
        object.__setattr__(self, "departures", tuple(map(int, given)))

    @classmethod
    def at_ready_times(cls, problem: Problem) -> "Timetable":
        """The plan in which no train waits, conflicts and all."""
        return cls(problem, [train.ready for train in problem.trains])

    @classmethod
    def planned(cls, problem: Problem, departures: Mapping[str, int]) -> "Timetable":
        """The plan with these departures by train name. Any other train leaves when ready."""
        return cls(problem, [departures.get(train.name, train.ready) for train in problem.trains])

    @cached_property
    def runs(self) -> tuple[Run, ...]:
        """The journeys in order of departure; trains that leave together keep the list's order."""
        problem = self.problem
        reopenings = {closure.end: closure for closure in problem.closed_spans}
        runs: list[Run] = []
        pairs = zip(problem.trains, self.departures, strict=True)
        for train, departure in sorted(pairs, key=lambda pair: pair[1]):
            cause: Train | Closure | None = None
            if departure > train.ready:
                cause = reopenings.get(departure)
                if runs and departure - runs[-1].departure == problem.gap(
                    runs[-1].train.family, train.family
                ):
                    cause = runs[-1].train
            arrival = departure + problem.line.running_time(train.family)
            runs.append(Run(train, departure, arrival, cause))
        return tuple(runs)

    def reason(self, run: Run) -> str:
        """Why `run` waits, such as "waits 12 min for IC 12 to arrive"; "" if it does not."""
        if run.wait <= 0:
            return ""
        waits, cause = f"waits {format_duration(run.wait)}", run.waits_for
        if isinstance(cause, Closure):
            reopens = format_time(cause.end, self.problem.time_style)
            return f"{waits} for the closure that ends at {reopens}"
        if cause is None:
            return f"{waits} as planned"
        opposing = cause.direction != run.train.direction
        return f"{waits} for {cause.name} to {'arrive' if opposing else 'get far enough ahead'}"
