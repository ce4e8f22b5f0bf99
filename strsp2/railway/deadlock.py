"""Whether trains can still get past each other. Time plays no part here, only who holds a track."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from strsp2.railway.journey import Leg
from strsp2.railway.movement import LegId
from strsp2.railway.problem import Problem
from strsp2.railway.route import Route

# The next leg of each set that stands on a track or is under way. The others are in nobody's way.
_State = frozenset[LegId]
# A loop, or a section in one direction.
_Place = int | Route

_MOST_DEAD_ENDS = 500


class FacingLoops:
    """No loop is filled with trains of one direction if it would face one full of the other's.

    That rules out deadlock on a line that starts empty, where no set turns round on a track. The
    foremost train of one direction is stopped only by a loop full of the other, whose own foremost
    train then faces no such loop. Its move fills no loop with one direction, as it is the first.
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
    double track, it misses that the trains of two full loops can change places.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._next = {s.arriving: s.leaving for s in problem.stays if s.arriving and s.leaving}
        self._known: dict[_State, bool] = {frozenset(): True}
        self._ahead: dict[LegId, frozenset[_Place]] = {}
        standing = (leaving for came, leaving in self._next.items() if self._leg(came).ended)
        under_way = (
            LegId(train, at)
            for train, journey in enumerate(problem.journeys)
            for at, leg in enumerate(journey.legs)
            if leg.begun and not leg.ended
        )
        self._state = frozenset((*standing, *under_way))

    def allows(self, move: LegId) -> bool:
        return bool(self._exists(self._after(self._state, move)))

    def make(self, move: LegId) -> None:
        self._state = self._after(self._state, move)

    def locked(self) -> list[str]:
        """Trains that bar each other's way for good, and would not if any one were taken away."""
        if self._exists(self._state) is not False:
            return []
        locked = self._state
        for move in sorted(self._state):
            if self._exists(locked - {move}) is False:
                locked -= {move}
        return [self._problem.trains[move.train].name for move in sorted(locked)]

    def _exists(self, start: _State) -> bool | None:
        """Whether there is a way out, by depth-first search; None if that took too long."""
        path = [self._without_free_sets(start)]
        untried, dead_ends = [self._successors(path[0])], 0
        while path:
            if self._known.get(path[-1]):
                self._known.update(dict.fromkeys(path, True))
                return True
            state = None if path[-1] in self._known else next(untried[-1], None)
            if state is not None:
                path.append(state)
                untried.append(self._successors(state))
                continue
            dead_ends += path[-1] not in self._known
            if dead_ends > _MOST_DEAD_ENDS:
                return None
            self._known[path.pop()] = False
            untried.pop()
        return False

    def _successors(self, state: _State) -> Iterator[_State]:
        """Where one move leads, the most overdue first; nowhere, if some wait in a circle."""
        movable = {move for move in state if not self._is_barred(move, state)}
        stuck = state - movable
        while freed := {move for move in stuck if not self._is_barred(move, stuck)}:
            stuck -= freed
        journeys = self._problem.journeys
        by_time = sorted(movable, key=lambda move: (journeys[move.train].earliest[move.leg], move))
        for move in () if stuck else by_time:
            yield self._without_free_sets(self._after(state, move))

    def _without_free_sets(self, state: _State) -> _State:
        """A set with a clear way to its end may as well take it at once."""
        while free := [m for m in state if self._way(m).isdisjoint(self._taken(state - {m}))]:
            state = state.difference(free)
        return state

    def _is_barred(self, move: LegId, state: _State) -> bool:
        leg = self._leg(move)
        before_it = frozenset(m for m in state - {move} if not self._follows(m, move))
        return not self._taken(before_it).isdisjoint((leg.route, leg.route.destination))

    def _follows(self, move: LegId, other: LegId) -> bool:
        """Whether both are under way, and `move` behind `other`."""
        turns = [(self._leg(m).left, self._problem.trains[m.train].name) for m in (other, move)]
        both = self._leg(move).begun and self._leg(other).begun
        return both and turns[0] < turns[1]

    def _taken(self, state: _State) -> set[_Place]:
        """The loops that these sets fill, and the sections in which they are under way."""
        line, legs = self._problem.line, list(map(self._leg, state))
        standing = Counter(leg.route.origin for leg in legs if not leg.begun)
        taken: set[_Place] = {point for point, n in standing.items() if n >= line.tracks[point]}
        for leg in legs:
            if leg.begun:
                taken.add(leg.route)
                if not line.is_double(leg.section):
                    taken.add(Route(*reversed(leg.route)))
        return taken

    def _way(self, move: LegId) -> frozenset[_Place]:
        """Every place that a set needs from this leg on, until it is in nobody's way."""
        legs: list[LegId] = []
        onward: LegId | None = move
        while onward is not None and onward not in self._ahead:
            legs.append(onward)
            onward = self._next.get(onward)
        places = frozenset() if onward is None else self._ahead[onward]
        for leg in reversed(legs):
            route = self._leg(leg).route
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
    return WayOut(problem) if problem.now is not None or any(links) else FacingLoops(problem)


def trains_in_deadlock(problem: Problem) -> list[str]:
    """Trains that already bar each other's way at `now`, if any are found."""
    return WayOut(problem).locked()
