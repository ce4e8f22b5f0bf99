"""What a careful dispatcher does without looking ahead: a day played through, event by event.

A train is given its track in the next loop before it leaves. No loop is filled with trains of one
direction if it would face a loop that is full of the other's. That rules out deadlock: the foremost
train of one direction is stopped only by a loop full of the other, whose own foremost train then
faces no such loop. Its move fills no loop with one direction, since it is the first there.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from strsp2.railway.checker import check
from strsp2.railway.journey import Leg
from strsp2.railway.problem import Problem
from strsp2.railway.route import Route
from strsp2.railway.timetable import Timetable

_RULE = (
    "A careful dispatcher sends each train as soon as the track is clear, without looking ahead. "
    "Trains that are waiting follow each other while the track runs their way; then goes the one "
    "that has waited longest."
)
_LOOP_RULE = (
    "A train leaves only if a track is free for it in the next loop, and never into a deadlock."
)

# A section, and on double track also a direction: what one signaller gives to one train at a time.
_Track = tuple[int, int]


class _Waiting(NamedTuple):
    since: int
    train: int


class _Loops:
    """The tracks of the loops that can fill. Each is held until a known time, or by a train that
    has yet to be sent on."""

    def __init__(self, problem: Problem) -> None:
        line = problem.line
        tight = list(filter(problem.can_fill, line.loops))
        self._free_at = {point: [0] * line.tracks[point] for point in tight}
        self._directions: dict[int, list[int]] = {point: [] for point in tight}
        # From when until when a track that is kept for a train on its way is still empty.
        self._spare: dict[int, list[tuple[int, int]]] = defaultdict(list)
        self._margin = problem.track_margin
        self.one_way: dict[int, int] = {}  # the loops that are full of one direction

    def free_at(self, point: int) -> float:
        return min(self._free_at.get(point, [-math.inf]), default=math.inf)

    def spare(self, point: int, time: int) -> tuple[int, int] | None:
        """A track that a train from the siding can run through before its own train comes."""
        fits = (gap for gap in self._spare[point] if gap[0] <= time <= gap[1] - self._margin)
        return next(fits, None)

    def start(self, point: int, time: int, direction: int) -> bool:
        """Take a track for a train that starts here. Returns whether it has to be released."""
        self._spare[point] = [gap for gap in self._spare[point] if gap[1] > time]
        gap = self.spare(point, time)
        if gap is None:
            self.take(point, time, direction)
        else:
            self._spare[point].remove(gap)
            self._spare[point].append((time + self._margin, gap[1]))
        return gap is None

    def would_lock(self, route: Route) -> bool:
        """Whether one more train standing at the route's end would make two full loops face."""
        point, way = route.destination, route.direction
        if len(self._free_at.get(point, ())) != 1 or set(self._directions[point]) != {way}:
            return False
        return any(
            other != way and Route(point, there).direction == way
            for there, other in self.one_way.items()
        )

    def take(self, point: int, time: int, direction: int) -> None:
        """Of the tracks that are free by `time`, it takes the one that was freed last."""
        if point in self._free_at:
            free, directions = self._free_at[point], self._directions[point]
            freed = max(each for each in free if each <= time)
            free.remove(freed)
            self._spare[point].append((freed, time))
            directions.append(direction)
            if not free and set(directions) == {direction}:
                self.one_way[point] = direction

    def release(self, point: int, time: int, direction: int) -> None:
        if point in self._free_at:
            self._free_at[point].append(time)
            self._directions[point].remove(direction)
            self.one_way.pop(point, None)


class _Day:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.loops = problem, _Loops(problem)
        self.leaves: list[list[int]] = [[] for _ in problem.trains]
        # Trains that start at a loop wait in a siding, so they must not bar those that stand in it.
        self.queues: dict[_Track, dict[tuple[int, bool], list[_Waiting]]] = defaultdict(dict)
        self.sent: dict[_Track, dict[int, tuple[int, Leg]]] = defaultdict(dict)  # the last each way
        self.stalled: dict[int | None, set[_Track]] = defaultdict(set)  # by loop; None for a lock
        self.agenda: list[tuple[int, _Track]] = []

    def play(self) -> list[list[int]]:
        for at, train in enumerate(self.problem.trains):
            if not train.after:
                self._queue(at, self.problem.journeys[at].ready)
        while self.agenda:
            now, track = event = heapq.heappop(self.agenda)
            if not (self.agenda and self.agenda[0] == event):
                self._decide(track, now)
        return self.leaves

    def _leg(self, train: int) -> Leg:
        return self.problem.journeys[train].legs[len(self.leaves[train])]

    def _queue(self, train: int, since: int) -> None:
        leg, done = self._leg(train), len(self.leaves[train])
        since, way = max(since, self.problem.journeys[train].earliest[done]), leg.route.direction
        track = leg.section, way if self.problem.line.is_double(leg.section) else 0
        heapq.heappush(self.queues[track].setdefault((way, not done), []), _Waiting(since, train))
        heapq.heappush(self.agenda, (since, track))

    def _decide(self, track: _Track, now: int) -> None:
        for queue in sorted(self._ready(track, now), key=lambda q: self._rank(track, q[0])):
            time = self._soonest(track, queue[0].train, now)
            if time is None:
                continue
            is_open = self.problem.open_from(self._leg(queue[0].train), time)
            heapq.heappush(self.agenda, (is_open, track))
            if is_open == now:
                self._send(track, heapq.heappop(queue).train, now)
            if is_open == time:
                return

    def _ready(self, track: _Track, now: int) -> Iterator[list[_Waiting]]:
        return (queue for queue in self.queues[track].values() if queue and queue[0].since <= now)

    def _rank(self, track: _Track, waiting: _Waiting) -> tuple[bool, _Waiting]:
        """First a train that was waiting when the signal cleared behind the last one."""
        leg, sent = self._leg(waiting.train), self.sent[track]
        if not sent:
            return True, waiting
        left, last = sent[next(reversed(sent))]
        cleared = left + self.problem.headway(last, leg)
        return not (last.route == leg.route and waiting.since <= cleared), waiting

    def _soonest(self, track: _Track, train: int, now: int) -> int | None:
        """When it can leave, closures apart; None until another train has made room."""
        leg, loops = self._leg(train), self.loops
        origin, destination = leg.route
        needs = {destination: loops.free_at(destination) - leg.duration}
        gaps = [left + self.problem.headway(last, leg) for left, last in self.sent[track].values()]
        clear = max(now, needs[destination], *gaps)
        if not (self.leaves[train] or (clear < math.inf and loops.spare(origin, int(clear)))):
            needs[origin] = loops.free_at(origin)
        full: list[int | None] = [point for point, time in needs.items() if time == math.inf]
        if leg is not self.problem.journeys[train].legs[-1] and loops.would_lock(leg.route):
            full += [None, destination]
        for point in full:
            self.stalled[point].add(track)
        return None if full else int(max(clear, *needs.values()))

    def _send(self, track: _Track, train: int, now: int) -> None:
        leg, legs = self._leg(train), self.problem.journeys[train].legs
        (origin, destination), way, arrival = leg.route, leg.route.direction, now + leg.duration
        self.sent[track].pop(way, None)
        self.sent[track][way] = now, leg
        if self.leaves[train] or self.loops.start(origin, now, way):
            self._release(origin, now, way, now)
        self.leaves[train].append(now)
        self.loops.take(destination, arrival, way)
        if leg is not legs[-1]:
            self._queue(train, arrival + self._leg(train).stop)
            return
        self._release(destination, arrival, way, now)
        if (successor := self.problem.hands_over[train]) is not None:
            self._queue(successor, arrival + self.problem.trains[successor].turnaround)

    def _release(self, point: int, leaves: int, way: int, now: int) -> None:
        causes = [point, None] if point in self.loops.one_way else [point]
        self.loops.release(point, leaves + self.problem.track_margin, way)
        for cause in causes:
            for track in self.stalled.pop(cause, ()):
                heapq.heappush(self.agenda, (now, track))


@lru_cache(maxsize=16)
def dispatched(problem: Problem) -> Timetable:
    """A timetable that keeps every rule but the longest waits: the wanted times, if they do."""
    wanted = Timetable.at_ready_times(problem)
    if not check(wanted, limit=1):
        return wanted
    return Timetable.of_legs(problem, _Day(problem).play())


def dispatch_rule(problem: Problem) -> str:
    """The dispatcher's rule in words, as far as it matters on this line."""
    return f"{_RULE} {_LOOP_RULE}" if problem.line.loops else _RULE
