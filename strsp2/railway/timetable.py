"""Every train's departures, and what follows from them: arrivals, waits and their causes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from numbers import Integral
from typing import Any, NamedTuple, cast

from strsp2.base.errors import InputError
from strsp2.railway.line import Line
from strsp2.railway.problem import Closure, Problem
from strsp2.railway.running.claims import Span
from strsp2.railway.running.holds import Hold, Traffic
from strsp2.railway.running.journey import Journey, Leg, is_listed_stop, real_times
from strsp2.railway.train import Train

# By train name: its first departure, or its departures by station.
Plan = Mapping[str, int | Mapping[str, int]]


class Visit(NamedTuple):
    """A train at a point. It has no arrival at its origin and no departure at its destination."""

    point: int
    arrival: int | None
    departure: int | None


def visits_of(
    legs: Sequence[Leg], leaves: Sequence[int], closures: Sequence[tuple[Span, range]] = ()
) -> list[Visit]:
    """The real times at every point. A run that has begun loses its time outside the loop ahead,
    or else before one of the `closures`, if it is late enough to wait that out."""
    visits, arrival = [], None
    for leg, time, (left, ends) in zip(legs, leaves, real_times(legs, leaves), strict=True):
        visits.append(Visit(leg.route.origin, arrival, left))
        start = left if leg.begun else time
        waits_at = _waits_for_closure(leg, time, closures) if leg.begun else None
        for point, reaches, clears in zip(
            leg.route.points[1:-1], leg.reaches, leg.clears, strict=False
        ):
            comes, start = start + reaches, time if point == waits_at else start
            visits.append(Visit(point, min(comes, ends), min(start + clears, ends)))
        arrival = ends
    return [*visits, Visit(legs[-1].route.destination, arrival, None)]


def _waits_for_closure(leg: Leg, time: int, closures: Sequence[tuple[Span, range]]) -> int | None:
    """The point before the first closure that this run would meet, and need not."""
    way = zip(leg.route.points, leg.route.segments, leg.enters, leg.clears, strict=False)
    left = cast(int, leg.left)
    for point, segment, enters, clears in islice(way, 1, None):
        for (start, end), shut in closures:
            if segment in shut and start < time + clears and left + enters < end <= time + enters:
                return point
    return None


class _Ends(NamedTuple):
    train: Train
    departure: int
    arrival: int
    waits_for: Train | Closure | None


class Run(_Ends):
    """One train's journey as timed. `leaves[k]` is its time on `journey.legs[k]`.

    `waits_for` is the train or closure that causes its longest hold. It is None if the train is
    never held, or if a plan holds it back for no such reason. As a tuple it has only the fields of
    `_Ends`, which programs may unpack.
    """

    line: Line
    journey: Journey
    leaves: tuple[int, ...]
    holds: tuple[Hold, ...]
    closures: Sequence[tuple[Span, range]]

    @property
    def wait(self) -> int:
        """How much later it arrives than it would alone on an open line."""
        return self.arrival - self.journey.arrival

    @property
    def tardiness(self) -> int:
        return 0 if self.train.due is None else max(0, self.arrival - self.train.due)

    @property
    def visits(self) -> list[Visit]:
        """Every point on its way."""
        return visits_of(self.journey.legs, self.leaves, self.closures)

    @property
    def times(self) -> list[tuple[int, int]]:
        """By leg, its real departure and arrival."""
        return real_times(self.journey.legs, self.leaves)

    @property
    def added_stops(self) -> dict[int, int]:
        """By loop that it would have passed, the seconds that braking and starting cost it."""
        return {hold.point: hold.lost for hold in self.holds if hold.lost}

    def passes(self, point: int) -> bool:
        """Whether it runs through. A call with no time to stand may be a stop of under a minute."""
        return point in self._passed

    @cached_property
    def _passed(self) -> set[int]:
        stops = {call.station for call in self.train.calls if is_listed_stop(call)}
        brief = (visit.point for visit in self.visits if visit.arrival == visit.departure)
        return {point for point in brief if self.line.points[point] not in stops}


@dataclass(frozen=True)
class Timetable:
    """`departures[i]` is when `problem.trains[i]` leaves its origin. It may break the rules.

    `onward[i]` has its real departures from the loops after that. Where they are left out, or
    None, the train runs on unhindered. For a run that has begun by `now`, the time is its arrival
    less its running time; `runs` has the departure that was reported.
    """

    problem: Problem
    departures: Sequence[int]
    onward: Sequence[Sequence[int | None]] = ()

    def __post_init__(self) -> None:
        given, count = tuple(self.departures), len(self.problem.trains)
        if len(given) != count or not all(isinstance(t, int | Integral) for t in given):
            raise InputError(f"Give {count} departures in whole seconds, one for each train.")
        object.__setattr__(self, "departures", tuple(map(int, given)))
        if len(self.onward) not in (0, count):
            raise InputError(f"Give onward departures for all {count} trains, or for none.")
        if len(self.onward) or self.problem.line.loops:
            self._keep([(first, *self._onward(at)) for at, first in enumerate(self.departures)])

    def _keep(self, leaves: Sequence[tuple[int, ...]]) -> None:
        """Set `leaves`, and from them `departures` and `onward`."""
        onward = [times[1:] for times in leaves]
        for at, journey in enumerate(self.problem.journeys if self.problem.line.has_losses else ()):
            timed = zip(journey.legs, leaves[at], real_times(journey.legs, leaves[at]), strict=True)
            onward[at] = tuple(time if leg.begun else real[0] for leg, time, real in timed)[1:]
        object.__setattr__(self, "departures", tuple(times[0] for times in leaves))
        object.__setattr__(self, "leaves", tuple(leaves))
        object.__setattr__(self, "onward", tuple(onward) if any(onward) else ())

    def _onward(self, index: int) -> Iterator[int]:
        """The train's times on its legs after the first."""
        train, (_, legs, earliest) = self.problem.trains[index], self.problem.journeys[index]
        given = list(self.onward[index] if len(self.onward) else ()) or [None] * (len(legs) - 1)
        if len(given) != len(legs) - 1 or not all(
            isinstance(t, int | Integral | None) for t in given
        ):
            raise InputError(
                f'Train "{train.name}": give {len(legs) - 1} onward departures in whole seconds, '
                "one for each loop on its way."
            )
        time = self.departures[index]
        for at, planned in enumerate(given, 1):
            if planned is not None:
                is_held = planned > time + legs[at - 1].duration
                time = int(planned) + (legs[at].starting if is_held else 0)
            else:
                time = self.problem.on_step(time + legs[at - 1].duration + legs[at].stop)
                if legs[at].begun:
                    time = earliest[at]
                elif train.calls or self.problem.now is not None:
                    time = max(time, earliest[at])
            yield time

    @classmethod
    def of_legs(cls, problem: Problem, leaves: Sequence[Sequence[int]]) -> "Timetable":
        """The timetable with these `leaves`."""
        if list(map(len, leaves)) != [len(journey.legs) for journey in problem.journeys]:
            raise InputError("Give each train a time for each section on its way.")
        # The constructor would read them as real departures, and takes far longer.
        timetable = object.__new__(cls)
        object.__setattr__(timetable, "problem", problem)
        timetable._keep([tuple(map(int, times)) for times in leaves])
        return timetable

    @classmethod
    def at_ready_times(cls, problem: Problem) -> "Timetable":
        """The plan in which no train waits, conflicts and all."""
        return cls(problem, [journey.earliest[0] for journey in problem.journeys])

    @classmethod
    def planned(cls, problem: Problem, departures: Plan) -> "Timetable":
        """The plan with these departures. Wherever it has none, a train leaves when it can.

        What has happened by `now` overrules it.
        """
        first, onward = [], []
        for train, journey in zip(problem.trains, problem.journeys, strict=True):
            origin, *loops = (problem.line.points[leg.route.origin] for leg in journey.legs)
            given = departures.get(train.name, {})
            by_station = given if isinstance(given, Mapping) else {origin: given}
            times: list[Any] = [by_station.get(origin, journey.earliest[0])]
            times += [by_station.get(name) if given is by_station else None for name in loops]
            for at, (leg, earliest) in enumerate(zip(journey.legs, journey.earliest, strict=True)):
                if leg.ended or (leg.begun and times[at] in (None, leg.left)):
                    times[at] = earliest
            first.append(times[0])
            onward.append(times[1:])
        return cls(problem, first, onward)

    def as_plan(self) -> dict[str, int | dict[str, int]]:
        """What `planned` takes to make this timetable again. It outlasts changes to the line."""
        problem, plan = self.problem, dict[str, int | dict[str, int]]()
        unhindered = Timetable(problem, self.departures).leaves
        for at, (train, times) in enumerate(zip(problem.trains, self.leaves, strict=True)):
            loops = (problem.line.points[leg.route.origin] for leg in problem.journeys[at].legs)
            departures = times[0], *cast(Sequence[int], self.onward[at] if self.onward else ())
            by_station = dict(zip(loops, departures, strict=True))
            plan[train.name] = times[0] if times == unhindered[at] else by_station
        return plan

    @cached_property
    def leaves(self) -> tuple[tuple[int, ...], ...]:
        """By train and leg, the time that the rules count from: its departure, or after an added
        stop the time at which a train at speed would pass, to run on as this one does."""
        return tuple((first,) for first in self.departures)

    @cached_property
    def arrivals(self) -> tuple[int, ...]:
        """By train, the arrival at its destination."""
        pairs = zip(self.leaves, self.problem.journeys, strict=True)
        return tuple(times[-1] + journey.legs[-1].duration for times, journey in pairs)

    @cached_property
    def waits(self) -> tuple[int, ...]:
        """By train, how much later it arrives than it would alone on an open line."""
        pairs = zip(self.arrivals, self.problem.journeys, strict=True)
        return tuple(arrival - journey.arrival for arrival, journey in pairs)

    @cached_property
    def waits_for_sets(self) -> tuple[int, ...]:
        """By train, the part of its waiting in which its own set was not yet there and ready."""
        problem, found = self.problem, []
        for at, before in enumerate(problem.takes_over):
            turned = 0 if before is None else self.arrivals[before] + problem.trains[at].turnaround
            late = problem.on_step(turned) - problem.journeys[at].ready
            found.append(max(0, min(late, self.waits[at])))
        return tuple(found)

    @cached_property
    def runs(self) -> tuple[Run, ...]:
        """The journeys in order of departure; trains that leave together keep the list's order."""
        problem, runs = self.problem, []
        traffic = Traffic(problem, self.leaves)
        for at, (train, journey) in enumerate(zip(problem.trains, problem.journeys, strict=True)):
            holds, left = tuple(traffic.holds(at)), journey.legs[0].left
            cause = max(holds, key=lambda hold: hold.cost).cause if holds else None
            run = Run(
                train, self.departures[at] if left is None else left, self.arrivals[at], cause
            )
            run.line, run.journey, run.leaves = problem.line, journey, self.leaves[at]
            run.holds, run.closures = holds, problem.shut
            runs.append(run)
        return tuple(sorted(runs, key=lambda run: run.departure))

    def reason(self, run: Run) -> str:
        """Why `run` waits, such as "waits 6 min at Mill to cross IC 12"; "" if it does not."""
        return "; ".join(hold.words(self.problem) for hold in run.holds)
