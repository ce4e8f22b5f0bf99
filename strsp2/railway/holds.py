"""Where a train stands longer than it has to, and what keeps it there."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

from strsp2.base.times import format_duration, format_time
from strsp2.railway.journey import Leg
from strsp2.railway.problem import Closure, Problem
from strsp2.railway.route import Route
from strsp2.railway.train import Train

HoldKind = Literal[
    "arrive", "cross", "follow", "pass", "turnaround", "closure", "full", "siding", "planned"
]


class Hold(NamedTuple):
    """The train could have left on `leg` at `start`, and leaves at `end`.

    `cause` is the last thing in its way. At a full loop that is the train whose track it gets.
    """

    leg: Leg
    start: int
    end: int
    kind: HoldKind
    cause: Train | Closure | None

    @property
    def point(self) -> int:
        return self.leg.route.origin

    def words(self, problem: Problem) -> str:
        """Such as "waits 6 min at Mill to cross IC 12". Without loops, no place is named."""
        points, length = problem.line.points, format_duration(self.end - self.start)
        place = f" at {points[self.point]}" if problem.line.loops else ""
        if self.kind == "full":
            return f"is held{place} because {points[self.leg.route.destination]} is full ({length})"
        if isinstance(self.cause, Closure):
            why = f"for the closure that ends at {format_time(self.cause.end, problem.time_style)}"
        else:
            why = _WHY[self.kind].format(self.cause.name) if self.cause else "as planned"
        return f"waits {length}{place} {why}"


_WHY = {
    "arrive": "for {} to arrive",
    "cross": "to cross {}",
    "follow": "for {} to get far enough ahead",
    "pass": "to let {} pass",
    "siding": "in the siding until {} frees a track",
    "turnaround": "for {} to arrive and turn round",
}


class _Passage(NamedTuple):
    """`since` is when the train came to the point that it leaves."""

    departure: int
    train: int
    since: int
    leg: Leg


class Traffic:
    """Who uses each section and loop when. `leaves[i][k]` is train i's departure on its leg k."""

    def __init__(self, problem: Problem, leaves: Sequence[Sequence[int]]) -> None:
        self.problem, self.leaves = problem, leaves
        self.passages: dict[Route, list[_Passage]] = {}
        for train, (journey, times) in enumerate(zip(problem.journeys, leaves, strict=True)):
            since = journey.ready
            for leg, time in zip(journey.legs, times, strict=True):
                self.passages.setdefault(leg.route, []).append(_Passage(time, train, since, leg))
                since = time + leg.duration
        for passages in self.passages.values():
            passages.sort()

    @cached_property
    def vacated(self) -> dict[tuple[int, int], Train]:
        """By loop and time, the train that frees a track."""
        problem, found = self.problem, {}
        for stay in problem.stays:
            _, until = stay.span(problem.journeys, self.leaves, problem.track_margin)
            found[stay.point, until] = problem.trains[stay.last.train]
        return found

    def holds(self, train: int) -> Iterator[Hold]:
        journey = self.problem.journeys[train]
        since = journey.ready
        for leg, earliest, time in zip(
            journey.legs, journey.earliest, self.leaves[train], strict=True
        ):
            free = max(earliest, since + leg.stop)
            if time > free:
                yield Hold(leg, free, time, *self._cause(_Passage(time, train, since, leg)))
            since = time + leg.duration

    def _cause(self, own: _Passage) -> tuple[HoldKind, Train | Closure | None]:
        problem, leg = self.problem, own.leg
        for route in (Route(*reversed(leg.route)), leg.route):
            passages = self.passages.get(route, [])
            earlier = bisect_left(passages, (own.departure,))
            other = passages[earlier - 1] if earlier else None
            if other and own.departure - other.departure == problem.headway(other.leg, leg):
                return self._meeting(own, other), problem.trains[other.train]
        before = problem.takes_over[own.train]
        if before is not None and leg is problem.journeys[own.train].legs[0]:
            arrival = self.leaves[before][-1] + problem.journeys[before].legs[-1].duration
            if own.departure == arrival + problem.trains[own.train].turnaround:
                return "turnaround", problem.trains[before]
        for closure in problem.closed_spans:
            if closure.end - own.departure in leg.enters:
                segment = leg.route.segments[leg.enters.index(closure.end - own.departure)]
                if segment in closure.segments(problem.line):
                    return "closure", closure
        return self._full_loop(own)

    def _full_loop(self, own: _Passage) -> tuple[HoldKind, Train | None]:
        """The loop ahead, or at a train's origin the loop that it must draw into from a siding."""
        origin, destination = own.leg.route
        if ahead := self.vacated.get((destination, own.departure + own.leg.duration)):
            return "full", ahead
        starts = origin == self.problem.journeys[own.train].route.origin
        if starts and (here := self.vacated.get((origin, own.departure))):
            return "siding", here
        return "planned", None

    def _meeting(self, own: _Passage, other: _Passage) -> HoldKind:
        here, theirs = own.leg.route.origin, self.problem.journeys[other.train].route
        if here in theirs:
            return "follow" if other.leg.route == own.leg.route else "arrive"
        if other.leg.route != own.leg.route:
            return "cross"
        return "pass" if other.since > own.since else "follow"
