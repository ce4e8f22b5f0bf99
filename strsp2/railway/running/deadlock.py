"""Whether trains can still get past each other. Time plays no part here, only who holds a track."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

from strsp2.railway.problem import Problem
from strsp2.railway.route import Route
from strsp2.railway.running.journey import Leg
from strsp2.railway.running.movement import LegId

# The next leg of each set that stands on a track or is under way. The others are in nobody's way.
_State = frozenset[LegId]
# A loop, or a section in one direction.
_Place = int | Route

# How many states a search may open. Refusing a move for want of a way out costs a wait at worst,
# since the first move of the last way found is always allowed. The start has no such fallback.
_STATES_FOR_A_MOVE, _STATES_FOR_THE_START = 4, 3_000


class FacingLoops:
    """No loop is filled with trains of one direction if it would face one full of the other's.

    That rules out deadlock on a line that starts empty, where no set turns round on a track and
    every train fits every loop. The foremost train of one direction is stopped only by a loop full
    of the other, whose own foremost train then faces no such loop. Its move fills no loop with one
    direction, as it is the first.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._standing: dict[int, list[int]] = defaultdict(list)  # by loop, the trains' directions
        self._one_way: dict[int, int] = {}  # the loops that are full of one direction

    def allows(self, move: LegId) -> bool:
        legs = self._problem.journeys[move.train].legs
        point, way = legs[move.leg].route.destination, legs[move.leg].route.direction
        if move.leg + 1 == len(legs) or not self._is_full_of(way, point, more=1):
            return True
        facing = (there for there, other in self._one_way.items() if other != way)
        return not any(Route(point, there).direction == way for there in facing)

    def make(self, move: LegId) -> None:
        legs = self._problem.journeys[move.train].legs
        (origin, destination), way = legs[move.leg].route, legs[move.leg].route.direction
        if move.leg:
            self._standing[origin].remove(way)
            self._one_way.pop(origin, None)
        if move.leg + 1 < len(legs):
            self._standing[destination].append(way)
            if self._is_full_of(way, destination):
                self._one_way[destination] = way

    def _is_full_of(self, way: int, point: int, more: int = 0) -> bool:
        return self._standing[point].count(way) + more == self._problem.line.tracks[point]


class WayOut:
    """A move is allowed only if some order of moves then takes every train to its destination.

    That is searched for, one train and one section at a time. It is exact on single track. On
    double track, it misses that the trains of two full loops can change places. A move of a
    long train takes it on through every loop that is too short for it.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        goes_on = {s.arriving: s.leaving for s in problem.stays if s.arriving and s.leaving}
        self._legs = {
            LegId(train, at): [leg for _, leg in journey.stretch(at)]
            for train, journey in enumerate(problem.journeys)
            for at, first in enumerate(journey.legs)
            if not first.ended
        }
        last = {m: LegId(m.train, m.leg + len(legs) - 1) for m, legs in self._legs.items()}
        self._next = {move: goes_on[leg] for move, leg in last.items() if leg in goes_on}
        self._known: dict[_State, bool] = {frozenset(): True}
        self._given_up: set[_State] = set()
        self._ahead: dict[LegId, frozenset[_Place]] = {}
        standing = (leaving for came, leaving in goes_on.items() if self._leg(came).ended)
        under_way = (
            LegId(train, at)
            for train, journey in enumerate(problem.journeys)
            for at, leg in enumerate(journey.legs)
            if leg.begun and not leg.ended
        )
        self._state = frozenset((*standing, *under_way))
        self._is_locked = self._exists(self._state, _STATES_FOR_THE_START) is False

    def allows(self, move: LegId) -> bool:
        return bool(self._exists(self._after(self._state, move), _STATES_FOR_A_MOVE))

    def make(self, move: LegId) -> None:
        self._state = self._after(self._state, move)

    def locked(self) -> list[str]:
        """Trains that bar each other's way for good, and would not if any one were taken away."""
        if not self._is_locked:
            return []
        locked = self._state
        for move in sorted(self._state):
            if self._exists(locked - {move}, _STATES_FOR_THE_START) is False:
                locked -= {move}
        return [self._problem.trains[move.train].name for move in sorted(locked)]

    def _exists(self, start: _State, most_states: int) -> bool | None:
        """Whether there is a way out, by depth-first search; None if that took too long."""
        start = self._without_free_sets(start)
        if start in self._given_up and start not in self._known:
            return None
        path, untried = [start], [self._successors(start)]
        while path:
            if self._known.get(path[-1]):
                self._known.update(dict.fromkeys(path, True))
                return True
            state = None if path[-1] in self._known else next(untried[-1], None)
            if state is None:
                self._known[path.pop()] = False
                untried.pop()
            elif state in self._known or (most_states := most_states - 1) > 0:
                path.append(state)
                untried.append(self._successors(state))
            else:
                self._given_up.add(start)
                return None
        return False

    def _successors(self, state: _State) -> Iterator[_State]:
        """Where one move leads; nowhere, if some sets wait for each other in a circle.

        Moves out of a full loop come first, and those that fill one last.
        """
        barred = stuck = self._barred(state)
        while stuck != (still := self._barred(stuck)):
            stuck = still
        tracks = self._problem.line.tracks
        standing = Counter(leg.route.origin for leg in map(self._leg, state) if not leg.begun)

        def full_loops_gained(move: LegId) -> tuple[int, LegId]:
            origin, destination = self._leg(move).route[0], self._legs[move][-1].route[1]
            fills = move in self._next and standing[destination] + 1 == tracks[destination]
            frees = self._leg(move).begun or standing[origin] == tracks[origin]
            return fills - frees, move

        for move in () if stuck else sorted(state - barred, key=full_loops_gained):
            yield self._without_free_sets(self._after(state, move))

    def _without_free_sets(self, state: _State) -> _State:
        """A set with a clear way to its end may as well take it at once."""
        while state != (blocked := self._blocked(state)):
            state = blocked
        return state

    def _blocked(self, state: _State) -> _State:
        """The sets that have others somewhere in their way."""
        taken = self._taken(state)

        def is_blocked(move: LegId) -> bool:
            for place in self._way(move).intersection(taken):
                # A set that leaves a full loop has made room for its own return.
                if move not in taken[place] or (isinstance(place, Route) and taken[place][1:]):
                    return True
            return False

        return frozenset(filter(is_blocked, state))

    def _barred(self, state: _State) -> _State:
        """The sets whose next leg the others bar."""
        taken = self._taken(state)

        def is_barred(move: LegId) -> bool:
            for leg in self._legs[move]:
                ahead = (other for other in taken.get(leg.route, ()) if other != move)
                if any(not leg.begun or self._turn(other) < self._turn(move) for other in ahead):
                    return True
                if leg.route.destination in taken and not leg.has_come:
                    return True
            return False

        return frozenset(filter(is_barred, state))

    def _turn(self, move: LegId) -> tuple[float, str]:
        left = self._leg(move).left
        return math.inf if left is None else left, self._problem.trains[move.train].name

    def _taken(self, state: _State) -> dict[_Place, list[LegId]]:
        """The full loops, and the sections in which trains are under way, each with those sets."""
        line, found = self._problem.line, defaultdict[_Place, list[LegId]](list)
        for move in state:
            leg = self._leg(move)
            found[leg.route if leg.begun else leg.route.origin].append(move)
            if leg.has_come:
                found[leg.route.destination].append(move)
            if leg.begun and not line.is_double(leg.section):
                found[Route(*reversed(leg.route))].append(move)
        return {
            place: sets
            for place, sets in found.items()
            if isinstance(place, Route) or len(sets) >= line.tracks[place]
        }

    def _way(self, move: LegId) -> frozenset[_Place]:
        """Every place that a set needs from this leg on, until it is in nobody's way."""
        legs: list[LegId] = []
        onward: LegId | None = move
        while onward is not None and onward not in self._ahead:
            legs.append(onward)
            onward = self._next.get(onward)
        places = frozenset() if onward is None else self._ahead[onward]
        for leg in reversed(legs):
            for route in (each.route for each in self._legs[leg]):
                places = places if route in places else places | {route, route.destination}
            self._ahead[leg] = places
        return places

    def _after(self, state: _State, move: LegId) -> _State:
        return state - {move} | ({self._next[move]} if move in self._next else set())

    def _leg(self, move: LegId) -> Leg:
        return self._problem.journeys[move.train].legs[move.leg]


def deadlock_rule(problem: Problem) -> FacingLoops | WayOut:
    """The simple rule wherever it is enough."""
    links = (s for s in problem.stays if s.arriving and s.arriving.train != s.last.train)
    long_trains = (leg.too_long for journey in problem.journeys for leg in journey.legs)
    is_enough = problem.now is None and not any(links) and not any(long_trains)
    return FacingLoops(problem) if is_enough else WayOut(problem)


def trains_in_deadlock(problem: Problem) -> list[str]:
    """Trains that already bar each other's way at `now`, if any are found."""
    return WayOut(problem).locked()
