"""What a careful dispatcher does without looking ahead: a day played through, event by event.

A train is given its track in the next loop before it leaves, and never sent into a deadlock. One
that is too long for that loop is given the whole stretch to the next loop that it fits.
"""

import heapq
from collections import defaultdict
from collections.abc import Hashable
from functools import lru_cache
from typing import NamedTuple

from strsp2.base.errors import NoTimetable
from strsp2.base.fields import listed
from strsp2.railway.checking.checker import check
from strsp2.railway.problem import Problem
from strsp2.railway.running.deadlock import deadlock_rule, trains_in_deadlock
from strsp2.railway.running.journey import Leg
from strsp2.railway.running.movement import LegId, running_line
from strsp2.railway.timetable import Timetable

_RULE = (
    "A careful dispatcher sends each train as soon as the track is clear, without looking ahead. "
    "Trains that are waiting follow each other while the track runs their way; then goes the one "
    "that has waited longest."
)
_LOOP_RULE = (
    "A train leaves only if a track is free for it in the next loop, and never into a deadlock."
)
_LENGTH_RULE = "A long train needs the way clear to the next loop that it fits."
_LIMITS_RULE = "Pins and longest waits are not looked at, so its timetable may break them."

# A `running_line`: what one signaller gives to one train at a time.
_Track = tuple[int, int]


class _Waiting(NamedTuple):
    since: int
    train: int


class _Loops:
    """The tracks of the loops that can fill. Each is held until a known time, or by a train that
    has yet to be sent on."""

    def __init__(self, problem: Problem) -> None:
        line = problem.line
        tight = list(filter(problem.can_fill, (0, *line.loops, len(line.segments))))
        self._free_at = {point: [0] * line.tracks[point] for point in tight}
        # From when until when a track that is kept for a train on its way is still empty.
        self._spare: dict[int, list[tuple[int, int]]] = defaultdict(list)
        self._margin = problem.track_margin

    def is_full(self, point: int) -> bool:
        """Whether every track is held by a train that has yet to be sent on."""
        return self._free_at.get(point) == []

    def free_at(self, point: int) -> int:
        return min(self._free_at.get(point, [0]))

    def spare(self, point: int, time: int) -> tuple[int, int] | None:
        """A track that a train from the siding can run through before its own train comes."""
        fits = (gap for gap in self._spare[point] if gap[0] <= time <= gap[1] - self._margin)
        return next(fits, None)

    def start(self, point: int, time: int) -> bool:
        """Take a track for a train that starts here. Returns whether it has to be released."""
        self._spare[point] = [gap for gap in self._spare[point] if gap[1] > time]
        gap = self.spare(point, time)
        if gap is None:
            self.take(point, time)
        else:
            self._spare[point].remove(gap)
            self._spare[point].append((time + self._margin, gap[1]))
        return gap is None

    def take(self, point: int, time: int) -> None:
        """Of the tracks that are free by `time`, it takes the one that was freed last."""
        if point in self._free_at:
            freed = max(each for each in self._free_at[point] if each <= time)
            self._free_at[point].remove(freed)
            self._spare[point].append((freed, time))

    def release(self, point: int, leaves: int) -> None:
        if point in self._free_at:
            self._free_at[point].append(leaves + self._margin)


class _Day:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.loops, self.rule = problem, _Loops(problem), deadlock_rule(problem)
        self.earliest = problem.behind_the_past()
        self.leaves = [
            [time for leg, time in zip(legs, earliest, strict=True) if leg.ended]
            for _, legs, earliest in problem.journeys
        ]
        # The legs after which a set stays on its track, and those with which it leaves it.
        stands = [stay for stay in problem.stays if stay.arriving and stay.leaving]
        self.stays_after = {stay.arriving for stay in stands}
        self.stands_before = {stay.leaving for stay in stands}
        # Trains in sidings queue by direction. One that holds a track must never wait behind one
        # that cannot go, and so has a queue of its own.
        self.queues: dict[_Track, dict[Hashable, list[_Waiting]]] = defaultdict(dict)
        self.under_way: dict[_Track, list[int]] = defaultdict(list)  # at `now`, the foremost first
        self.sent: dict[_Track, dict[int, tuple[int, Leg]]] = defaultdict(dict)  # the last each way
        self.stalled: dict[int | None, set[_Track]] = defaultdict(set)  # by loop; None for a lock
        # By loop with an entry gap, the legs that have been sent towards it, with their times.
        self.entering: dict[int, list[tuple[int, Leg]]] = defaultdict(list)
        self.agenda: list[tuple[int, _Track]] = []

    def play(self) -> list[list[int]]:
        """The departures by train. Some are missing if the day ends in a deadlock."""
        self._begin(self.problem.now or 0)
        while self.agenda:
            now, track = event = heapq.heappop(self.agenda)
            if not (self.agenda and self.agenda[0] == event):
                self._decide(track, now)
        return self.leaves

    def _begin(self, now: int) -> None:
        problem, begun = self.problem, []
        for train, (journey, before) in enumerate(
            zip(problem.journeys, problem.takes_over, strict=True)
        ):
            if journey.legs[-1].ended or (
                before is not None and not problem.journeys[before].legs[-1].ended
            ):
                continue
            leg = self._leg(train)
            if leg.left is not None:
                begun.append((leg.left, problem.trains[train].name, train))
                if leg.has_come:
                    self.loops.take(leg.route.destination, now)
                continue
            if self._move(train) in self.stands_before:
                self.loops.take(leg.route.origin, now)
            turnaround = problem.trains[train].turnaround
            self._queue(
                train, 0 if before is None else problem.journeys[before].arrival + turnaround
            )
        for *_, train in sorted(begun):
            self.under_way[running_line(self._leg(train), problem.line)].append(train)
        for track in list(self.under_way):
            self._bring_in(track, now)

    def _move(self, train: int) -> LegId:
        return LegId(train, len(self.leaves[train]))

    def _leg(self, train: int) -> Leg:
        return self.problem.journeys[train].legs[len(self.leaves[train])]

    def _stretch(self, train: int) -> list[tuple[int, Leg]]:
        return self.problem.journeys[train].stretch(len(self.leaves[train]))

    def _queue(self, train: int, since: int) -> None:
        leg, move = self._leg(train), self._move(train)
        since, track = (
            max(since, self.earliest[train][move.leg]),
            running_line(leg, self.problem.line),
        )
        queue = train if move in self.stands_before else (leg.route, move.leg == 0)
        heapq.heappush(self.queues[track].setdefault(queue, []), _Waiting(since, train))
        heapq.heappush(self.agenda, (since, track))

    def _bring_in(self, track: _Track, now: int) -> None:
        """Give the trains under way their tracks. One that has none is held outside the loop."""
        trains = self.under_way[track]
        while trains:
            train, leg = trains[0], self._leg(trains[0])
            stands = (leg.overhang or 0) if leg.has_come else 0
            if (time := self._soonest(track, train, leg.time_for(now - stands))) is None:
                return
            trains.pop(0)
            self._send(train, self._open_from(train, time), now)

    def _decide(self, track: _Track, now: int) -> None:
        if self.under_way[track]:
            self._bring_in(track, now)
        queues = self.queues[track]
        ready = [key for key, queue in queues.items() if queue[0].since <= now]
        if len(ready) > 1:
            ready.sort(key=lambda key: self._rank(track, queues[key][0]))
        for key in () if self.under_way[track] else ready:
            train = queues[key][0].train
            time = self._soonest(track, train, now)
            if time is None:
                continue
            is_open = self._open_from(train, time)
            heapq.heappush(self.agenda, (is_open, track))
            if is_open == now:
                heapq.heappop(queues[key])
                if not queues[key]:
                    del queues[key]
                self._send(train, now, now)
            if is_open == time:
                return

    def _rank(self, track: _Track, waiting: _Waiting) -> tuple[bool, _Waiting]:
        """First a train that was waiting when the signal cleared behind the last one."""
        leg, sent = self._leg(waiting.train), self.sent[track]
        if not sent:
            return True, waiting
        left, last = sent[next(reversed(sent))]
        cleared = left + self.problem.headway(last, leg)
        return not (last.route == leg.route and waiting.since <= cleared), waiting

    def _soonest(self, track: _Track, train: int, since: int) -> int | None:
        """When it can leave, closures and entry gaps apart; None until another has made room."""
        (_, leg), *_ = stretch = self._stretch(train)
        move, loops, origin, time = self._move(train), self.loops, leg.route.origin, since
        for at, (later, each) in enumerate(stretch, move.leg):
            ahead, line = each.route.destination, running_line(each, self.problem.line)
            is_full = loops.is_full(ahead) and not each.has_come
            if is_full or (each is not leg and self.under_way[line]):
                self.stalled[ahead if is_full else None].add(track)
                return None
            time = max(time, self.earliest[train][at] - later)
            for left, last in self.sent[line].values():
                time = max(time, left + self.problem.headway(last, each) - later)
            if not each.has_come:
                time = max(time, each.time_for(loops.free_at(ahead)) - later)
        if not self.rule.allows(move):
            self.stalled[None].add(track)
            return None
        if leg.begun:
            return time
        time = self.problem.on_step(time)
        if leg.least_hold:
            passes = self.problem.journeys[train].legs[move.leg - 1].arrival(self.leaves[train][-1])
            if time > passes:
                time = self.problem.on_step(max(time, passes + leg.least_hold))
        if move in self.stands_before or loops.spare(origin, time):
            return time
        if loops.is_full(origin):
            self.stalled[origin].add(track)
            return None
        return self.problem.on_step(max(time, loops.free_at(origin)))

    def _open_from(self, train: int, time: int) -> int:
        """The first time from this one at which it meets no closure, and keeps the entry gaps."""
        problem, start = self.problem, time
        for later, leg in self._stretch(train):
            time = problem.open_from(leg, time + later) - later
            for left, other in self.entering[leg.route.destination]:
                after, before = problem.entry_headway(other, leg), problem.entry_headway(leg, other)
                if after is not None and before is not None and time + later + before > left:
                    time = max(time, left + after - later)
        return time if time == start else self._open_from(train, time)

    def _send(self, train: int, leaves: int, now: int) -> None:
        move, stretch = self._move(train), self._stretch(train)
        first, loops = self._leg(train), self.loops
        self.rule.make(move)
        self._wake(None, now)
        if not first.begun and (move in self.stands_before or loops.start(first.route[0], leaves)):
            loops.release(first.route.origin, leaves)
            self._wake(first.route.origin, now)
        for later, leg in stretch:
            if leg is not first:
                loops.release(leg.route.origin, leaves + later)
                self._wake(leg.route.origin, now)
            self._book(train, leg, leaves + later)
        destination, arrival = leg.route.destination, leg.arrival(leaves + later)
        if LegId(train, len(self.leaves[train]) - 1) not in self.stays_after:
            loops.release(destination, arrival)
            self._wake(destination, now)
        if leg is not self.problem.journeys[train].legs[-1]:
            self._queue(train, arrival + self._leg(train).stop)
        elif (successor := self.problem.hands_over[train]) is not None:
            self._queue(successor, arrival + self.problem.trains[successor].turnaround)

    def _book(self, train: int, leg: Leg, time: int) -> None:
        """Give it the section, and a track in the loop ahead."""
        sent = self.sent[running_line(leg, self.problem.line)]
        sent.pop(leg.route.direction, None)
        sent[leg.route.direction] = time, leg
        self.leaves[train].append(time)
        if leg.entry_gap:
            self.entering[leg.route.destination].append((time, leg))
        if not leg.has_come:
            self.loops.take(leg.route.destination, leg.arrival(time))

    def _wake(self, cause: int | None, now: int) -> None:
        for track in self.stalled.pop(cause, ()):
            heapq.heappush(self.agenda, (now, track))


@lru_cache(maxsize=16)
def dispatched(problem: Problem) -> Timetable:
    """A timetable that keeps every rule but the longest waits: the wanted times, if they do.

    Raises `NoTimetable` if the trains are in a deadlock at `now`, or no way out of it is found.
    """
    wanted = Timetable.at_ready_times(problem)
    if not check(wanted, limit=1):
        return wanted
    leaves = _Day(problem).play()
    if all(len(times) == len(j.legs) for times, j in zip(leaves, problem.journeys, strict=True)):
        return Timetable.of_legs(problem, leaves)
    locked = trains_in_deadlock(problem)
    why = (
        f"{listed(locked)} bar each other's way" if locked else "it finds no way to get all through"
    )
    raise NoTimetable(f"The dispatcher gives no timetable: {why}.", trains=locked)


def dispatch_rule(problem: Problem) -> str:
    """The dispatcher's rule in words, as far as it matters on this line."""
    has_limits = any(problem.longest_wait(train) is not None for train in problem.trains)
    has_long = any(leg.too_long for journey in problem.journeys for leg in journey.legs)
    rules = {_RULE: True, _LOOP_RULE: problem.line.loops, _LENGTH_RULE: has_long}
    rules[_LIMITS_RULE] = has_limits
    return " ".join(rule for rule, applies in rules.items() if applies)
