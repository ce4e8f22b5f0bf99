"""Regular services: what a planner asks for, before any train has a time."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import cast

from strsp2.base import limits
from strsp2.base.errors import Fault, InputError
from strsp2.base.fields import Fields
from strsp2.base.limits import HOUR
from strsp2.base.times import format_duration, format_time
from strsp2.railway.changes.numbering import counted_on
from strsp2.railway.line import Line
from strsp2.railway.problem import Problem
from strsp2.railway.route import OUT, Route
from strsp2.railway.running.journey import Journey, Leg, route_of
from strsp2.railway.services.hours import Group, Hours, independent
from strsp2.railway.train import Train

DEFAULT_TIME_STEP = 30
DEFAULT_TURNAROUND = 300
# The search keeps a matrix with a row and a column for each leg of each service.
MOST_LEGS = 600
MOST_TRAINS_A_CYCLE = 500


@dataclass(frozen=True)
class Service:
    """One train each way `every` so many seconds, between two loops or ends.

    `turnaround` is the least at either end, unless `turnaround_back` gives another for `origin`.
    `max_wait` is the most that one train may lose. `leaves` and `leaves_back` fix the time of any
    one departure from `origin` or `destination`. The day's trains leave `origin` from `first`
    until `last`, and are numbered on from `number`. They get its `length_m`, `days` and `public`.
    """

    name: str
    every: int
    origin: str = ""
    destination: str = ""
    type: str = ""
    turnaround: int = DEFAULT_TURNAROUND
    max_wait: int | None = None
    leaves: int | None = None
    leaves_back: int | None = None
    first: int = 6 * HOUR
    last: int = 22 * HOUR
    number: str = ""
    turnaround_back: int | None = None
    length_m: float | None = None
    days: Sequence[str] = ()
    public: bool = True

    def __post_init__(self) -> None:
        fields = Fields(self, f'Service "{self.name}"')
        for name in ("name", "origin", "destination", "type", "number"):
            fields.text(name)
        for name in ("every", "turnaround", "first", "last"):
            fields.seconds(name)
        for name in ("max_wait", "leaves", "leaves_back", "turnaround_back"):
            fields.optional_seconds(name)
        fields.length("length_m")
        fields.kinds_of_day("days")
        fields.flag("public")
        if self.name == "":
            fields.fault("name", self.name, "give the service a name")
        fields.finish()

    @property
    def turnarounds(self) -> tuple[int, int]:
        """The least before its train out, and before its train back."""
        at_origin = self.turnaround if self.turnaround_back is None else self.turnaround_back
        return at_origin, self.turnaround

    @property
    def most_round_trips(self) -> int:
        """In its day. The pattern's minutes may leave room for one fewer."""
        return (self.last - self.first) // self.every + 1

    def hours(self, round_trip: int = 1, margin: int = 0) -> Hours:
        """By default, just the times within which its trains leave."""
        start, last = self.first, self.last
        if self.leaves is not None and self.every:
            start += (self.leaves - start) % self.every
            last = max(start, last - (last - self.leaves) % self.every)
        return Hours(start, last + margin, round_trip, frozenset(map(str.casefold, self.days)))

    def numbers(self, first: str) -> list[str]:
        """For its trains out and back in turn."""
        return [counted_on(first, by) for by in range(2 * self.most_round_trips)]

    def trains(self, line: Line) -> tuple[Train, Train]:
        """A train out and a train back, with no times. Raises `InputError` for a bad station."""
        start, end = line.route(OUT)
        origin = line.point_named(self.origin, "origin") if self.origin else None
        destination = (
            line.point_named(self.destination, "destination") if self.destination else None
        )
        if origin is None:
            origin = end if destination == start else start
        if destination is None:
            destination = start if origin == end else end

        def train(way: str, route: Route) -> Train:
            is_whole_line = {*route} == {start, end}  # Its two ends may have one name.
            a, b = ("" if is_whole_line else line.points[point] for point in route)
            own = {name: getattr(self, name) for name in ("type", "length_m", "days", "public")}
            return Train(f"{self.name} {way}", route.direction, origin=a, destination=b, **own)

        return train("out", Route(origin, destination)), train("back", Route(destination, origin))


@dataclass(frozen=True)
class Specification:
    """Services on a line. Of `problem`, only the line, the margins and the time step are kept."""

    problem: Problem
    services: Sequence[Service]

    def __post_init__(self) -> None:
        fields, given = Fields(self, "Services"), self.problem
        margins = given.clearance, given.crossing_margin
        fields.store("problem", Problem(given.line, (), (), *margins, time_step=given.time_step))
        fields.store("services", tuple(self.services))
        if not all(isinstance(service, Service) for service in self.services):
            raise InputError("Give the services as a table, or as a list of Service objects.")
        if not self.services:
            raise InputError("There are no services. Give at least one, with its interval.")
        fields.count("services", len(self.services), limits.MAX_SERVICES)
        fields.finish()
        fields.faults.extend(service_faults(self.services, given.line, given.time_step))
        fields.finish()
        legs = sum(len(way) for ways in self.legs for way in ways)
        fields.count("runs of a service through a section", legs, MOST_LEGS)
        in_cycle = max(map(self.trains_in_cycle, independent(self.hours)))
        fields.count("trains in a cycle", in_cycle, MOST_TRAINS_A_CYCLE)
        in_day = sum(2 * service.most_round_trips for service in self.services)
        fields.count("trains in the day", in_day, limits.MAX_TRAINS)
        fields.finish()

    @property
    def cycle(self) -> int:
        """The longest interval. While services are on the line together, all repeats after it."""
        return max(service.every for service in self.services)

    def trains_in_cycle(self, services: Iterable[int]) -> int:
        """Of these services, until their minutes all repeat."""
        intervals = [self.services[at].every for at in services]
        return sum(2 * math.lcm(*intervals) // every for every in intervals)

    @cached_property
    def journeys(self) -> tuple[tuple[Journey, ...], ...]:
        """For each service, its journey out and its journey back."""
        ways = (service.trains(self.problem.line) for service in self.services)
        return tuple(replace(self.problem, trains=trains).journeys for trains in ways)

    @cached_property
    def legs(self) -> tuple[tuple[tuple[Leg, ...], tuple[Leg, ...]], ...]:
        """For each service, its legs out and its legs back."""
        return tuple((out.legs, back.legs) for out, back in self.journeys)

    @cached_property
    def hours(self) -> Group:
        """If no train waits, and each set turns round as soon as it can."""
        return {
            at: service.hours(
                sum(way.arrival - way.ready for way in self.journeys[at]) + service.turnaround,
                self.margin,
            )
            for at, service in enumerate(self.services)
        }

    def gaps(self, a: Leg, b: Leg) -> tuple[int, int] | None:
        """The least time from `a` until `b`, and from `b` until `a`. None if any times will do."""
        if a.section == b.section:
            after = self.problem.headway(a, b)
            return (after, self.problem.headway(b, a)) if after else None
        if not a.entry_gap or (entering := self.problem.entry_headway(a, b)) is None:
            return None
        return entering, cast(int, self.problem.entry_headway(b, a))

    @cached_property
    def margin(self) -> int:
        """So long after a train's last arrival, it hinders no train that then starts."""
        legs = {leg for ways in self.legs for way in ways for leg in way}
        beyond = (gaps[0] - a.duration for a in legs for b in legs if (gaps := self.gaps(a, b)))
        return max(self.problem.track_margin, *beyond)


def with_usual_step(problem: Problem) -> Problem:
    """Its line and margins, with the default time step for services if it has none."""
    step = DEFAULT_TIME_STEP if problem.time_step == 1 else problem.time_step
    return Problem(problem.line, (), (), problem.clearance, problem.crossing_margin, time_step=step)


def service_faults(services: Sequence[Service], line: Line, time_step: int) -> list[Fault]:
    """Each has the `position` of its service, and the `field` at fault."""
    found = [
        (at, *fault)
        for at, service in enumerate(services)
        for fault in (*_place_faults(service, line), *_time_faults(service, time_step))
    ]
    return [
        Fault(message).about(f'Service "{services[at].name}"', position=at, field=field)
        for at, field, message in found or _clashes(services)
    ]


def _place_faults(service: Service, line: Line) -> Iterator[tuple[str, str]]:
    if service.type and service.type not in line.types:
        known = ", ".join(f'"{kind}"' for kind in line.types) or "none"
        yield (
            "type",
            f'the line has no train type "{service.type}" (it has: {known}). '
            "Add the type to the line, or clear it here.",
        )
    try:
        route_of(service.trains(line)[0], line)
    except InputError as error:
        yield from ((fault.field or "destination", fault.reason) for fault in error.faults)


def _time_faults(service: Service, time_step: int) -> Iterator[tuple[str, str]]:
    if not 0 < service.every <= limits.DAY:
        yield "every", "the interval must be above 0, and at most 24 h. Give one such as 60 min."
    for field in ("every", "leaves", "leaves_back"):
        seconds, show = (
            getattr(service, field),
            format_duration if field == "every" else format_time,
        )
        if seconds and seconds % time_step:
            yield (
                field,
                f"{show(seconds)} is not a whole number of time steps of "
                f"{format_duration(time_step)}. Give {show(seconds + -seconds % time_step)}, "
                "or choose another step.",
            )
    for field in ("turnaround", "turnaround_back"):
        if (getattr(service, field) or 0) > limits.DAY:
            yield field, "a turnaround can be 24 h at most. Check the value and its unit."
    if service.last < service.first:
        yield "last", f"the day cannot end before it begins, at {format_time(service.first)}."
    elif service.every and 2 * service.most_round_trips > limits.MAX_TRAINS:
        yield (
            "every",
            f"a train each way every {format_duration(service.every)} makes a day of more than "
            f"{limits.MAX_TRAINS:,} trains. Give a longer interval, or a shorter day.",
        )
    if service.number and not any(map(str.isdecimal, service.number)):
        yield "number", f'"{service.number}" cannot be counted on. Give one such as 101 or 1A01.'


def _clashes(services: Sequence[Service]) -> Iterator[tuple[int, str, str]]:
    longest = max((service.every for service in services), default=0)
    for at, service in enumerate(services):
        cycle = max(other.every for other in services if other.hours().meets(service.hours()))
        if cycle % service.every and longest % service.every:
            yield (
                at,
                "every",
                f"its interval of {format_duration(service.every)} does not divide the longest, "
                f"{format_duration(cycle)}. Choose intervals that do, such as 30, 60 and 120 min, "
                "or give the services different hours.",
            )
    for (_, first), (at, second) in combinations(enumerate(services), 2):
        if first.name == second.name:
            yield at, "name", "an earlier service has the same name. Give each its own."
        if first.number and second.number:
            shared = set(first.numbers(first.number)) & set(second.numbers(second.number))
            if shared:
                yield (
                    at,
                    "number",
                    f'"{first.name}" also has a train {min(shared)}. Give numbers further apart.',
                )
