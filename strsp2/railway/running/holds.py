"""Where a train stands longer than it has to, and what keeps it there."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain
from operator import attrgetter
from typing import Literal, NamedTuple

from strsp2.base.times import format_duration
from strsp2.railway.problem import Closure, Problem
from strsp2.railway.route import Route
from strsp2.railway.running.claims import barred_departures
from strsp2.railway.running.journey import Leg, real_times
from strsp2.railway.train import Train

HoldKind = Literal[
    "arrive",
    "cross",
    "follow",
    "pass",
    "turnaround",
    "closure",
    "entry",
    "full",
    "platform",
    "siding",
    "outside",
    "instead",
    "planned",
]


class Hold(NamedTuple):
    """The train could have left on `leg` at `start`, and leaves at `end`.

    One that is under way at `now` is held "outside" the loop ahead, and the times are arrivals.
    `cause` is the last thing in its way. At a full loop that is the train whose track it gets.
    That is in its way on a `later` leg, if it waits here so as not to wait there. If it
    is held there too, that hold has the reason, and this one is of the kind "instead".

    In an added stop it stands from `start` to `end`, and has `lost` more by braking and starting.
    """

    leg: Leg
    start: int
    end: int
    kind: HoldKind
    cause: Train | Closure | None
    later: Leg | None = None
    lost: int = 0

    @property
    def point(self) -> int:
        return self.leg.route.destination if self.kind == "outside" else self.leg.route.origin

    @property
    def length(self) -> int:
        return self.end - self.start

    @property
    def cost(self) -> int:
        return self.length + self.lost

    def words(self, problem: Problem) -> str:
        """Such as "waits 6 min at Mill to cross IC 12". Without loops, no place is named."""
        added = f" (an added stop, which costs {format_duration(self.lost)} more)"
        return self._words(problem) + (added if self.lost else "")

    def _words(self, problem: Problem) -> str:
        line, length = problem.line, format_duration(self.length)
        place = f" at {line.points[self.point]}" if line.loops else ""
        origin, destination = (self.later or self.leg).route
        ahead = line.points[destination]
        if self.kind == "full":
            return f"is held{place} because {ahead} is full ({length})"
        if self.kind == "platform":
            platform = "the platform" if line.tracks[destination] == 1 else "a platform"
            return f"is held{place} until {platform} at {ahead} is free ({length})"
        if self.kind == "outside":
            name = self.cause.name if isinstance(self.cause, Train) else ""
            why = f" until {name} is out of its way" if name else ""
            return f"is held outside {line.points[self.point]}{why} ({length})"
        if self.kind == "instead":
            return f"waits {length}{place} rather than at {line.points[origin]}"
        if isinstance(self.cause, Closure):
            why = f"for the closure that ends at {problem.time_text(self.cause.end)}"
        else:
            why = _WHY[self.kind].format(self.cause.name, ahead) if self.cause else "as planned"
        if self.later and self.kind != "entry":
            short = ", which is too short for it," if self.later.too_long else ""
            place += f" rather than at {line.points[origin]}{short}"
        return f"waits {length}{place} {why}"


_WHY = {
    "arrive": "for {} to arrive",
    "cross": "to cross {}",
    "entry": "so as to enter {1} a safe time after {0}",
    "follow": "for {} to get far enough ahead",
    "pass": "to let {} pass",
    "siding": "for {} to free a track for it",
    "turnaround": "for {} to arrive and turn round",
}


class _Passage(NamedTuple):
    """`turn` is its place in the section's order. `since` is when it came to where it leaves."""

    turn: int
    departure: int
    train: int
    since: int
    leg: Leg


class Traffic:
    """Who uses each section and loop when. `leaves[i][k]` is train i's departure on its leg k."""

    def __init__(self, problem: Problem, leaves: Sequence[Sequence[int]]) -> None:
        self.problem, self.leaves = problem, leaves
        self._by_train = [list(self._passages(train)) for train in range(len(leaves))]
        self._by_route: dict[Route, list[_Passage]] = {}
        for passage in sorted(chain(*self._by_train), key=attrgetter("turn", "departure")):
            self._by_route.setdefault(passage.leg.route, []).append(passage)

    def _passages(self, train: int) -> Iterator[_Passage]:
        journey = self.problem.journeys[train]
        since = journey.earliest[0]
        for leg, time in zip(journey.legs, self.leaves[train], strict=True):
            yield _Passage(time if leg.left is None else leg.left, time, train, since, leg)
            since = leg.arrival(time)

    def holds(self, train: int) -> Iterator[Hold]:
        _, legs, earliest = self.problem.journeys[train]
        for at, (own, alone) in enumerate(zip(self._by_train[train], earliest, strict=True)):
            leg, time = own.leg, own.departure
            free = alone if leg.begun else self.problem.on_step(max(alone, own.since + leg.stop))
            if time <= free or leg.arrived is not None:
                continue
            kind, cause, later = self._cause(train, at)
            if leg.begun:
                yield Hold(leg, leg.arrival(free), leg.arrival(time), "outside", cause)
            elif leg.least_hold:
                (_, start), (end, _) = real_times(legs, self.leaves[train])[at - 1 : at + 1]
                yield Hold(leg, start, end, kind, cause, later, time - own.since - (end - start))
            else:
                yield Hold(leg, free, time, kind, cause, later)

    def _cause(self, train: int, at: int) -> tuple[HoldKind, Train | Closure | None, Leg | None]:
        """What let the train go on this leg, or else on the first later one that anything did."""
        for own in self._by_train[train][at:]:
            # It may have been free to go since the last time step, or have had to make a stop.
            since = own.departure - (1 if own.leg.begun else self.problem.time_step)
            if own.leg.least_hold and since < own.since + own.leg.least_hold:
                since = min(since, own.since)
            for allowed, kind, cause in self._obstacles(own):
                if since < allowed <= own.departure:
                    if own is self._by_train[train][at]:
                        return kind, cause, None
                    is_held = own.departure > own.since + own.leg.stop
                    return "instead" if is_held else kind, cause, own.leg
        return "planned", None, None

    def _obstacles(self, own: _Passage) -> Iterator[tuple[int, HoldKind, Train | Closure]]:
        """What could have held it, each with the departure from which it no longer does."""
        problem, leg = self.problem, own.leg
        for route in (Route(*reversed(leg.route)), leg.route):
            passages = self._by_route.get(route, [])
            if earlier := bisect_left(passages, (own.turn,)):
                other = passages[earlier - 1]
                if gap := problem.headway(other.leg, leg):
                    kind = self._meeting(own, other)
                    yield other.departure + gap, kind, problem.trains[other.train]
        starts, before = own is self._by_train[own.train][0], problem.takes_over[own.train]
        if starts and before is not None:
            last = self._by_train[before][-1]
            ready = last.departure + last.leg.duration + problem.trains[own.train].turnaround
            yield ready, "turnaround", problem.trains[before]
        for closure, shut in zip(problem.closed_spans, problem.shut, strict=True):
            for _, until in barred_departures(leg, [shut], problem.clearance):
                yield until, "closure", closure
        origin, destination = leg.route
        for other in self._from_the_other_side(leg):
            if (entry := problem.entry_headway(other.leg, leg)) is not None:
                yield other.departure + entry, "entry", problem.trains[other.train]
        for time, train in self._last_freed(destination, own.departure + leg.duration):
            kind = "platform" if problem.line.is_end(destination) else "full"
            yield time - leg.duration, kind, train
        for time, train in self._last_freed(origin, own.departure) if starts else ():
            yield time, "siding", train

    def _from_the_other_side(self, leg: Leg) -> Iterator[_Passage]:
        for route, passages in self._by_route.items() if leg.entry_gap else ():
            if route.destination == leg.route.destination and route != leg.route:
                yield from passages

    def _last_freed(self, point: int, time: int) -> Iterator[tuple[int, Train]]:
        """When a track there was last freed by `time`, and by whom, if ever."""
        freed = self._freed.get(point, [])
        if count := bisect_left(freed, (time + 1,)):
            yield freed[count - 1][0], self.problem.trains[freed[count - 1][1]]

    @cached_property
    def _freed(self) -> dict[int, list[tuple[int, int]]]:
        problem, found = self.problem, dict[int, list[tuple[int, int]]]()
        for stay in problem.stays:
            _, until = stay.span(problem.journeys, self.leaves, problem.track_margin)
            found.setdefault(stay.point, []).append((until, stay.last.train))
        return {point: sorted(freed) for point, freed in found.items()}

    def _meeting(self, own: _Passage, other: _Passage) -> HoldKind:
        here, theirs = own.leg.route.origin, self.problem.journeys[other.train].route
        if here in theirs:
            return "follow" if other.leg.route == own.leg.route else "arrive"
        if other.leg.route != own.leg.route:
            return "cross"
        return "pass" if other.since > own.since else "follow"
