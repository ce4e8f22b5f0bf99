"""A pattern: the times of regular services, which repeat for ever, and the trains of its day."""

import math
from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, count
from string import ascii_uppercase
from typing import Any, NamedTuple, cast

from strsp2.base.errors import InputError
from strsp2.base.limits import HOUR
from strsp2.base.times import format_time
from strsp2.railway.changes.train_changes import adopted, pinned
from strsp2.railway.line import Line
from strsp2.railway.problem import Problem
from strsp2.railway.route import OUT, Route
from strsp2.railway.running.claims import Span
from strsp2.railway.running.journey import Leg
from strsp2.railway.season.kinds import kinds_of, on_day, without_lost_links
from strsp2.railway.services.hours import Group, together
from strsp2.railway.services.service import Service, Specification
from strsp2.railway.services.sets import linked_by, sets_of
from strsp2.railway.timetable import Timetable, Visit, visits_of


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
        return self.legs[-1].arrival(self.leaves[-1])

    @property
    def journey_time(self) -> int:
        return self.arrival - self.departure

    @property
    def wait(self) -> int:
        """What each train loses on the way."""
        return self.journey_time - sum(leg.stop + leg.duration for leg in self.legs)

    @property
    def visits(self) -> list[Visit]:
        return visits_of(self.legs, self.leaves)

    def stays(self, line: Line) -> dict[Route, Span]:
        """From and until when it is in each loop on its way, and on each double track."""
        at_loops = [cast(tuple[int, int, int], v) for v in self.visits if line.is_loop(v.point)]
        found = {Route(point, point): (comes, leaves) for point, comes, leaves in at_loops[1:-1]}
        for leg, (_, _, left), (_, comes, _) in zip(
            self.legs, at_loops, at_loops[1:], strict=False
        ):
            if line.is_double(leg.section):
                found[line.sections[leg.section]] = left + 1, comes - 1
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
        every, (at_origin, at_destination) = self.service.every, self.service.turnarounds
        return (
            (self.back.departure - self.out.arrival - at_destination) % every,
            (self.out.departure - self.back.arrival - at_origin) % every,
        )

    @property
    def round_trip(self) -> int:
        """From its departure until its set is back."""
        return self.back.arrival - self.out.departure

    @property
    def sets(self) -> int:
        return -(-(self.round_trip + self.service.turnarounds[0]) // self.service.every)

    def turns(self, line: Line) -> dict[Route, Span]:
        """From and until when its set keeps a track in a loop inside the line, to turn round."""
        again = self.out.departure + self.sets * self.service.every
        spans = (self.back.arrival, again), (self.out.arrival, self.back.departure)
        return {
            Route(point, point): span
            for point, span in zip(self.out.route, spans, strict=True)
            if point in line.loops and not line.has_sidings(point)
        }

    def later(self, seconds: int) -> "Working":
        return Working(self.service, self.out.later(seconds), self.back.later(seconds))

    def round_trips(self, first: int, last: int) -> list[Series]:
        """The trains out that leave within these times, each followed by its train back."""
        start = first + (self.out.departure - first) % self.service.every
        shifts = (time - self.out.departure for time in range(start, last + 1, self.service.every))
        return [series.later(shift) for shift in shifts for series in (self.out, self.back)]


class Crossing(NamedTuple):
    """Two series meet at a loop, or on double track: the `place` has its two ends."""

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
        return self._in_a_cycle(lambda w: w.out.wait + w.back.wait)

    @property
    def least_spare(self) -> int:
        """The seconds to spare in the tightest turnaround."""
        return min(spare for working in self.workings for spare in working.spares)

    @property
    def journey_times(self) -> int:
        """The seconds that all trains of one cycle are on their way."""
        return self._in_a_cycle(lambda w: w.out.journey_time + w.back.journey_time)

    def _in_a_cycle(self, seconds: Callable[[Working], int]) -> int:
        return sum(seconds(w) * self.specification.cycle // w.service.every for w in self.workings)

    @property
    def hours(self) -> Group:
        margin = self.specification.margin
        return {at: w.service.hours(w.round_trip, margin) for at, w in enumerate(self.workings)}

    @property
    def crossings(self) -> list[Crossing]:
        """In the order of the line. A set that keeps its track to turn round meets any other."""
        line, hours, found = self.line, self.hours, set[Crossing]()
        stays = [
            (at, way, spans)
            for at, w in enumerate(self.workings)
            for way, spans in [
                *((series.route.direction, series.stays(line)) for series in (w.out, w.back)),
                (None, w.turns(line)),
            ]
        ]
        for (a, way, own), (b, other_way, others) in combinations(stays, 2):
            if (way is None or way != other_way) and hours[a].meets(hours[b]):
                first, second = self.workings[a].service, self.workings[b].service
                found |= {
                    Crossing(place, (first.name, second.name))
                    for place in own.keys() & others.keys()
                    if _ever_overlap(own[place], others[place], math.gcd(first.every, second.every))
                }
        return sorted(found)

    @cached_property
    def days(self) -> list[Timetable]:
        """The trains of each kind of day, without calls."""
        whole = self.day()
        plan = whole.as_plan() if (kinds := kinds_of(whole.problem)) else {}
        return [Timetable.planned(on_day(whole.problem, kind), plan) for kind in kinds] or [whole]

    @property
    def sets_in_day(self) -> int:
        """Those of the busiest day. Short hours, or sharing, can make them fewer than `sets`."""
        return max(len(sets_of(day.problem)) for day in self.days)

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
        return figures | {"services": services, "sets_in_day": self.sets_in_day}

    def day(self, taken: Collection[str] = ()) -> Timetable:
        """The day's trains, without calls. None has a name that is `taken`.

        A set that one service is done with goes on to another that has the same kind of train.
        """
        named = [
            list(zip(names, w.round_trips(w.service.first, w.service.last), strict=False))
            for w, names in zip(self.workings, _numbers(self.specification, taken), strict=True)
        ]
        day = self._timetable(self.workings, named)
        if not self.workings[1:]:
            return day
        pairs = zip(self.workings, named, strict=True)
        least = {name: w.service.turnarounds[0] for w, trains in pairs for name, _ in trains}
        # A set must be gone from its platform for all who come, and those may have waited.
        timed = pinned(day, day.problem.index)
        links = linked_by(timed, lambda t: least[t.name], lambda t: (t.type, t.length_m, t.days))
        trains = [
            replace(train, after=link.after, turnaround=link.turnaround)
            for train, link in zip(day.problem.trains, links.trains, strict=True)
        ]
        return Timetable.of_legs(replace(day.problem, trains=trains), day.leaves)

    def added_to(
        self, problem: Problem, replacing: Collection[str] = (), pin: bool = True
    ) -> Problem:
        """`problem` with the day's trains after its own, and without the trains to be replaced.

        One of its own that leaves just when a like train of the day would stands in for that.
        """
        if problem.now is not None:
            raise InputError("A day is made as a whole. Clear the time now first.")
        problem = without(problem, replacing)
        made = adopted(self.day(problem.index))
        if pin:
            made = pinned(Timetable.at_ready_times(made), made.index)
        if not problem.trains:
            problem = replace(problem, time_step=made.time_step, time_style="clock")
        trains = {train.name: train for train in problem.trains}
        own = {slot: name for name, slot in _slots(problem).items()}
        names = {name: own.get(slot, name) for name, slot in _slots(made).items()}
        for new in made.trains:
            kept = trains.get(names[new.name], new)
            if new.after:
                kept = replace(kept, after=names[new.after], turnaround=new.turnaround)
            trains[kept.name] = kept
        return replace(problem, trains=list(trains.values()))

    @property
    def periods(self) -> list[tuple[Working, ...]]:
        """Each largest choice of services that are on the line together, the earliest first."""
        return [tuple(self.workings[at] for at in each) for each in together(self.hours)]

    def excerpt(self, period: int = 0) -> tuple[Timetable, tuple[int, int]]:
        """The trains in one cycle of a period, or in an hour if that is longer, and those times."""
        workings = self.periods[period]
        round_trip = max(working.sets * working.service.every for working in workings)
        start = max(*(w.service.first for w in workings), round_trip + HOUR) // HOUR * HOUR
        end = start + max(*(working.service.every for working in workings), HOUR)
        trains = [
            [(_label(w.service, each), each) for each in w.round_trips(start - round_trip, end)]
            for w in workings
        ]
        return self._timetable(workings, trains), (start, end)

    def _timetable(
        self, workings: Sequence[Working], named: Sequence[Sequence[tuple[str, Series]]]
    ) -> Timetable:
        """`named` has each service's trains, out and back in turn."""
        rows = []
        for working, listed in zip(workings, named, strict=True):
            models, sets = working.service.trains(self.line), working.sets
            for at, (name, series) in enumerate(listed):
                train = replace(models[at % 2], name=name, ready=series.departure)
                before = at - 1 if at % 2 else at - 2 * sets + 1
                if before >= 0:
                    least = working.service.turnarounds[at % 2]
                    train = replace(train, after=listed[before][0], turnaround=least)
                rows.append((train, series.leaves))
        rows.sort(key=lambda row: row[0].ready)
        problem = replace(self.specification.problem, trains=[train for train, _ in rows])
        return Timetable.of_legs(problem, [leaves for _, leaves in rows])


def without(problem: Problem, names: Collection[str]) -> Problem:
    """Without these trains, and the links to them."""
    kept = [train for train in problem.trains if train.name not in names]
    return replace(problem, trains=without_lost_links(kept))


def _slots(problem: Problem) -> dict[str, Hashable]:
    """By train name, its route, departure, type and kinds of day."""
    pairs = zip(problem.trains, problem.journeys, strict=True)
    return {train.name: (j.route, j.ready, train.type, train.days) for train, j in pairs}


def _ever_overlap(first: Span, second: Span, period: int) -> bool:
    """Whether two spans have an instant in common, if one is moved by whole periods."""
    (start, end), (other_start, other_end) = first, second
    return (end - other_start) % period <= (end - start) + (other_end - other_start)


def _label(service: Service, series: Series) -> str:
    arrow = "↓" if series.route.direction == OUT else "↑"
    return f"{format_time(series.departure)} {arrow} {service.name}"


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
