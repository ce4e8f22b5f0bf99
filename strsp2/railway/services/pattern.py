"""A pattern: the times of regular services, which repeat for ever, and the trains of its day."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, count, pairwise
from string import ascii_uppercase
from typing import Any, NamedTuple

from strsp2.base.errors import InputError
from strsp2.base.times import format_time
from strsp2.railway.changes.train_changes import adopted, pinned
from strsp2.railway.line import Line
from strsp2.railway.problem import HOUR, Problem
from strsp2.railway.route import OUT, Route
from strsp2.railway.running.journey import Leg
from strsp2.railway.services.service import Service, Specification
from strsp2.railway.timetable import Timetable, Visit


class Series(NamedTuple):
    """A service's trains in one direction. One of them leaves on `legs[k]` at `leaves[k]`."""

    legs: tuple[Leg, ...]
    leaves: tuple[int, ...]

    @property
    def route(self) -> Route:
        return Route(self.legs[0].route.origin, self.legs[-1].route.destination)

    @property
    def departure(self) -> int:
        return self.leaves[0]

    @property
    def arrival(self) -> int:
        return self.leaves[-1] + self.legs[-1].duration

    @property
    def journey_time(self) -> int:
        return self.arrival - self.departure

    @property
    def wait(self) -> int:
        """What each train loses on the way."""
        return self.journey_time - sum(leg.stop + leg.duration for leg in self.legs)

    @property
    def visits(self) -> list[Visit]:
        timed = list(zip(self.legs, self.leaves, strict=True))
        arrivals = [time + offset for leg, time in timed for offset in leg.reaches]
        departures = [time + offset for leg, time in timed for offset in leg.enters]
        return list(map(Visit, self.route.points, [None, *arrivals], [*departures, None]))

    def stays(self, line: Line) -> dict[Route, tuple[int, int]]:
        """From and until when it is in each loop on its way, and on each double track."""
        timed, found = list(zip(self.legs, self.leaves, strict=True)), {}
        for (before, left), (leg, leaves) in pairwise(timed):
            found[Route(leg.route.origin, leg.route.origin)] = left + before.duration, leaves
        for leg, leaves in timed:
            if line.is_double(leg.section):
                found[line.sections[leg.section]] = leaves + 1, leaves + leg.duration - 1
        return found

    def later(self, seconds: int) -> "Series":
        return Series(self.legs, tuple(time + seconds for time in self.leaves))


class Working(NamedTuple):
    """How a service is worked: a train `out`, and the train `back` that its set then forms."""

    service: Service
    out: Series
    back: Series

    @property
    def spares(self) -> tuple[int, int]:
        """The time beyond the least turnaround, at the destination and at the origin."""
        every, least = self.service.every, self.service.turnaround
        return (
            (self.back.departure - self.out.arrival - least) % every,
            (self.out.departure - self.back.arrival - least) % every,
        )

    @property
    def sets(self) -> int:
        standing = 2 * self.service.turnaround + sum(self.spares)
        return (self.out.journey_time + self.back.journey_time + standing) // self.service.every

    def round_trips(self, first: int, last: int) -> list[Series]:
        """The trains out that leave within these times, each followed by its train back."""
        start = first + (self.out.departure - first) % self.service.every
        shifts = (time - self.out.departure for time in range(start, last + 1, self.service.every))
        return [series.later(shift) for shift in shifts for series in (self.out, self.back)]


class Crossing(NamedTuple):
    """Two opposing series meet at a loop, or on double track: the `place` has its two ends."""

    place: Route
    services: tuple[str, ...]


@dataclass(frozen=True)
class Pattern:
    """`optimal` says that no pattern has fewer sets, nor as many and less waiting."""

    specification: Specification
    workings: tuple[Working, ...]
    optimal: bool = False

    @property
    def line(self) -> Line:
        return self.specification.problem.line

    @property
    def sets(self) -> int:
        return sum(working.sets for working in self.workings)

    @property
    def waiting(self) -> int:
        """The seconds that all trains of one cycle lose on their way."""
        cycle = self.specification.cycle
        return sum((w.out.wait + w.back.wait) * cycle // w.service.every for w in self.workings)

    @property
    def least_spare(self) -> int:
        """The seconds to spare in the tightest turnaround."""
        return min(spare for working in self.workings for spare in working.spares)

    @property
    def journey_times(self) -> int:
        """The seconds that all trains of one cycle are on their way."""
        cycle = self.specification.cycle
        return sum(
            (w.out.journey_time + w.back.journey_time) * cycle // w.service.every
            for w in self.workings
        )

    @property
    def crossings(self) -> list[Crossing]:
        """In the order of the line. A set that turns round crosses nothing."""
        every_series = [(w.service, series) for w in self.workings for series in (w.out, w.back)]
        found = set[Crossing]()
        for (first, a), (second, b) in combinations(every_series, 2):
            if a.route.direction != b.route.direction:
                own, others = a.stays(self.line), b.stays(self.line)
                found |= {
                    Crossing(place, (first.name, second.name))
                    for place in own.keys() & others.keys()
                    if _ever_overlap(own[place], others[place], math.gcd(first.every, second.every))
                }
        return sorted(found)

    @cached_property
    def problem(self) -> Problem:
        """The day: every train pinned to its calls, and linked to the next working of its set."""
        return self.added_to(self.specification.problem)

    def to_dict(self) -> dict[str, Any]:
        def calls(series: Series) -> list[dict[str, Any]]:
            return [
                {"station": self.line.points[point], "arrival": arrival, "departure": departure}
                for point, arrival, departure in series.visits
            ]

        services = [
            {"service": w.service.name, "sets": w.sets, "out": calls(w.out), "back": calls(w.back)}
            for w in self.workings
        ]
        figures = {"sets": self.sets, "waiting": self.waiting, "optimal": self.optimal}
        return figures | {"services": services}

    def day(self, taken: Collection[str] = ()) -> Timetable:
        """The day's trains, without calls. None has a name that is `taken`."""
        numbers = _numbers(self.specification, taken)
        return self._timetable(
            [
                list(zip(names, w.round_trips(w.service.first, w.service.last), strict=False))
                for w, names in zip(self.workings, numbers, strict=True)
            ]
        )

    def added_to(
        self, problem: Problem, replacing: Collection[str] = (), pin: bool = True
    ) -> Problem:
        """`problem` with the day's trains after its own, and without the trains to be replaced."""
        others = [
            replace(train, after="", turnaround=0) if train.after in replacing else train
            for train in problem.trains
            if train.name not in replacing
        ]
        if problem.now is not None:
            raise InputError("A day is made as a whole. Clear the time now first.")
        day = self.day({train.name for train in others})
        made = adopted(day)
        if pin:
            made = pinned(Timetable.of_legs(made, day.leaves), made.index)
        if not others:
            problem = replace(problem, time_step=made.time_step, time_style="clock")
        return replace(problem, trains=[*others, *made.trains])

    def excerpt(self) -> tuple[Timetable, tuple[int, int]]:
        """Every train that runs in one cycle, or in an hour if that is longer, and those times."""
        round_trip = max(working.sets * working.service.every for working in self.workings)
        start = max(self.workings[0].service.first, round_trip + HOUR) // HOUR * HOUR
        end = start + max(self.specification.cycle, HOUR)
        trains = [
            [(_label(w.service, each), each) for each in w.round_trips(start - round_trip, end)]
            for w in self.workings
        ]
        return self._timetable(trains), (start, end)

    def _timetable(self, named: Sequence[Sequence[tuple[str, Series]]]) -> Timetable:
        """`named` has each service's trains, out and back in turn."""
        rows = []
        for working, listed in zip(self.workings, named, strict=True):
            models, sets = working.service.trains(self.line), working.sets
            for at, (name, series) in enumerate(listed):
                train = replace(models[at % 2], name=name, ready=series.departure)
                before = at - 1 if at % 2 else at - 2 * sets + 1
                if before >= 0:
                    link = listed[before][0]
                    train = replace(train, after=link, turnaround=working.service.turnaround)
                rows.append((train, series.leaves))
        rows.sort(key=lambda row: row[0].ready)
        problem = replace(self.specification.problem, trains=[train for train, _ in rows])
        return Timetable.of_legs(problem, [leaves for _, leaves in rows])


def _ever_overlap(first: tuple[int, int], second: tuple[int, int], period: int) -> bool:
    """Whether two spans have an instant in common, if one is moved by whole periods."""
    (start, end), (other_start, other_end) = first, second
    return (end - other_start) % period <= (end - start) + (other_end - other_start)


def _label(service: Service, series: Series) -> str:
    arrow = "↓" if series.route.direction == OUT else "↑"
    return f"{service.name} {format_time(series.departure)} {arrow}"


def _numbers(specification: Specification, taken: Collection[str]) -> list[list[str]]:
    """A service with no number gets a free letter, and odd numbers away from station 1."""
    services, used = specification.services, set(taken)
    numbers = {s: s.numbers(s.number) for s in services if s.number}
    for service, names in numbers.items():
        if clash := next((name for name in names if name in used), None):
            raise InputError(
                f'Service "{service.name}" would have a train {clash}, but there is one already. '
                "Give the service another number, or rename that train."
            )
    used.update(*numbers.values())
    for service, (out, _) in zip(services, specification.legs, strict=True):
        if not service.number:
            start = "01" if out[0].route.direction == OUT else "02"
            codes = (f"{digit}{letter}" for digit in count(1) for letter in ascii_uppercase)
            code = next(c for c in codes if not any(name.startswith(c) for name in used))
            numbers[service] = service.numbers(code + start)
            used.update(numbers[service])
    return [numbers[service] for service in services]
