"""A plan run in its own order: every train is held just as long as those before it demand."""

import heapq
from bisect import insort
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from strsp2.base.errors import NoTimetable
from strsp2.base.fields import listed
from strsp2.railway.problem import Problem
from strsp2.railway.running.movement import LegId, Stay, running_line
from strsp2.railway.timetable import Timetable
from strsp2.railway.train_faults import circles

# A circle of trains that has put each of them back this often will go on doing so. Rounding to the
# time step can bring a delay back once.
_LAPS_OF_A_DEADLOCK = 3


class _Event(NamedTuple):
    """So many seconds after the departure of a leg, which is given by its number."""

    leg: int
    seconds: int


class _TrackUse(NamedTuple):
    """At `event`, which the plan has at `time`, a stay takes its track or frees it."""

    time: int
    takes: bool
    event: _Event
    stay: Stay


class _Merging(NamedTuple):
    """How much of each queue has been taken, who is `there` then, and the `last` step, if any."""

    heads: tuple[int, ...]
    there: frozenset[Stay]
    last: list[_TrackUse]


class PlannedOrder:
    """The order in which a plan sends trains into each section and gives them tracks in loops.

    The plan may have conflicts. If it has none, no delay can lead to a deadlock. Otherwise this or
    `run` may raise `NoTimetable`, with the trains that would wait for each other.
    """

    def __init__(self, plan: Timetable) -> None:
        self.problem = problem = plan.problem
        self._ids = [LegId(t, k) for t, times in enumerate(plan.leaves) for k in range(len(times))]
        self._number = {leg: number for number, leg in enumerate(self._ids)}
        self._legs = [leg for journey in problem.journeys for leg in journey.legs]
        self._planned = [time for times in plan.leaves for time in times]
        to_come = (number for number, leg in enumerate(self._legs) if not leg.ended)
        self._order = sorted(to_come, key=self._turn)
        self._after = self._predecessors()
        stays = defaultdict(list)
        for stay in problem.stays:
            stays[stay.point].append(stay)
        self._uses = {point: self._turns_at(point, stays[point]) for point in stays}
        for point in filter(problem.line.entry_gap, problem.line.loops):
            self._keep_entry_gaps(point)

    def run(self, problem: Problem | None = None, *, early: bool = False) -> Timetable:
        """No train leaves before its planned time, unless it may be `early`.

        Longest waits are not looked at. `problem` may differ from the plan's in when its trains
        are ready.
        """
        problem = problem or self.problem
        alone = (time for times in problem.behind_the_past() for time in times)
        times = [
            time if leg.begun else problem.open_from(leg, time if early else max(time, planned))
            for leg, time, planned in zip(self._legs, alone, self._planned, strict=True)
        ]
        times = self._with_stops(times, keeps_passing=early)
        leaves: list[list[int]] = [[] for _ in problem.trains]
        for (train, _), time in zip(self._ids, times, strict=True):
            leaves[train].append(time)
        return Timetable.of_legs(problem, leaves)

    def _with_stops(self, times: list[int], keeps_passing: bool) -> list[int]:
        """A train that is held where it was to pass makes a stop. If that ends in a deadlock, it
        waits further back instead, as the plan's own stops and passes always leave a way."""
        if not keeps_passing and any(leg.least_hold for leg in self._legs):
            with suppress(NoTimetable):
                return self._held_back(list(times), keeps_passing=False)
        return self._held_back(times, keeps_passing=True)

    def _turn(self, number: int) -> tuple[bool, int, str, int]:
        """Runs that have begun by `now` come first, in the order in which they left."""
        if (left := self._legs[number].left) is not None:
            return False, left, self.problem.trains[self._ids[number].train].name, number
        return True, self._planned[number], "", number

    def _predecessors(self) -> list[list[_Event]]:
        """For each leg, what its departure waits for: its own set, and the last train each way."""
        problem, after = self.problem, [list[_Event]() for _ in self._ids]
        last: dict[int, dict[int, int]] = defaultdict(dict)
        for number in self._order:
            (train, at), leg = self._ids[number], self._legs[number]
            if at and not leg.begun:
                stop = leg.least_hold if self._stops_before(number) else leg.stop
                after[number].append(self._arrival(LegId(train, at - 1), stop))
            elif not at and (before := problem.takes_over[train]) is not None:
                arriving = LegId(before, len(problem.journeys[before].legs) - 1)
                after[number].append(self._arrival(arriving, problem.trains[train].turnaround))
            for other in last[leg.section].values():
                if gap := problem.headway(self._legs[other], leg):
                    after[number].append(_Event(other, gap))
            last[leg.section][leg.route.direction] = number
        return after

    def _stops_before(self, number: int) -> bool:
        """Whether the plan has an added stop before this leg."""
        passes = self._planned[number - 1] + self._legs[number - 1].duration
        return self._legs[number].least_hold > 0 and self._planned[number] > passes

    def _keep_entry_gaps(self, point: int) -> None:
        """Trains enter the loop in the order in which they get its tracks, or else by time."""
        sides = defaultdict(list)
        for number in self._order:
            if self._legs[number].route.destination == point:
                sides[self._legs[number].section].append(number)
        by_time = heapq.merge(
            *sides.values(), key=lambda n: self._legs[n].arrival(self._planned[n])
        )
        by_turn = [u.event.leg for u in self._uses.get(point, ()) if u.takes and u.stay.arriving]
        last: dict[int, int] = {}
        for number in (n for n in by_turn or by_time if not self._legs[n].has_come):
            for other in last.values():
                gap = self.problem.entry_headway(self._legs[other], self._legs[number])
                if gap is not None:
                    self._after[number].append(_Event(other, gap))
            last[self._legs[number].section] = number

    def _arrival(self, leg: LegId, plus: int = 0) -> _Event:
        return _Event(self._number[leg], self._legs[self._number[leg]].duration + plus)

    def _turns_at(self, point: int, stays: Iterable[Stay]) -> list[_TrackUse]:
        """The order in which the tracks of a loop are taken and freed."""
        standing, by_track = [], defaultdict(list)
        for use in (use for stay in stays for use in self._uses_of(stay)):
            if (leg := self._legs[use.event.leg]).has_come:
                standing.append(use)
            else:
                by_track[running_line(leg, self.problem.line)].append(use)
        for queue in by_track.values():
            queue.sort(key=lambda use: (self._turn(use.event.leg), not use.takes))
        there = frozenset(use.stay for use in standing)
        return standing + self._merged(
            list(by_track.values()), there, self.problem.line.tracks[point]
        )

    def _merged(
        self, queues: Sequence[Sequence[_TrackUse]], standing: frozenset[Stay], tracks: int
    ) -> list[_TrackUse]:
        """The queues in one order for which the tracks suffice: by time, wherever that works.

        It is a depth-first search, which never has to turn back in a plan without conflicts.
        """
        order: list[_TrackUse] = []
        untried, seen, stuck = [_Merging((0,) * len(queues), standing, [])], set(), (-1, standing)
        while untried:
            heads, there, last = untried.pop()
            if heads in seen:
                continue
            seen.add(heads)
            order[sum(heads) - len(last) :] = last
            coming = {k: queues[k][at] for k, at in enumerate(heads) if at < len(queues[k])}
            if not coming:
                return order
            if len(order) > stuck[0]:
                stuck = len(order), there | {use.stay for use in coming.values()}
            for k, use in sorted(coming.items(), key=lambda each: each[1][:2], reverse=True):
                is_possible = len(there) < tracks if use.takes else use.stay in there
                if is_possible:
                    onward = (*heads[:k], heads[k] + 1, *heads[k + 1 :])
                    untried.append(_Merging(onward, there ^ {use.stay}, [use]))
        raise self._deadlock(stay.last.train for stay in stuck[1])

    def _uses_of(self, stay: Stay) -> Iterator[_TrackUse]:
        events = [self._arrival(stay.arriving)] if stay.arriving else []
        events += [_Event(self._number[stay.leaving], 0)] if stay.leaving else []
        frees = _Event(events[-1].leg, events[-1].seconds + self.problem.track_margin)
        for takes, event in ((True, events[0]), (False, frees)):
            yield _TrackUse(self._planned[event.leg] + event.seconds, takes, event, stay)

    def _held_back(self, times: list[int], keeps_passing: bool) -> list[int]:
        """Departures only ever rise, each no further than it must, until all rules are kept."""
        held_by, laps = dict[int, int](), Counter[int]()
        while True:
            held = set()
            for number, time, cause in self._demands(times, keeps_passing):
                if time > times[number]:
                    times[number] = self.problem.open_from(self._legs[number], time)
                    held_by[number] = cause
                    if times[number] > self.problem.on_step(time):
                        del held_by[number]  # A closure holds it, and that waits for nobody.
                    held.add(number)
            if not held:
                return times
            laps.update(held)
            suspects = {leg: by for leg, by in held_by.items() if laps[leg] >= _LAPS_OF_A_DEADLOCK}
            if circle := next(circles(suspects), None):
                raise self._deadlock(self._ids[number].train for number in circle)

    def _demands(self, times: Sequence[int], keeps_passing: bool) -> Iterator[tuple[int, int, int]]:
        """A leg, the earliest departure that another allows it, and that other leg."""
        for number in self._order:
            for other, seconds in self._after[number]:
                yield number, times[other] + seconds, other
            yield from self._whole_stop(number, times, keeps_passing)
        for point, uses in self._uses.items():
            # The n-th train to come needs n − tracks of those before it to have gone, whichever.
            freed: list[tuple[int, int]] = []
            must_have_gone = -self.problem.line.tracks[point]
            for _, takes, (leg, seconds), _ in uses:
                must_have_gone += takes
                if not takes:
                    insort(freed, (times[leg] + seconds, leg))
                elif must_have_gone > 0:
                    time, other = freed[must_have_gone - 1]
                    yield leg, time - seconds, other

    def _whole_stop(
        self, number: int, times: Sequence[int], keeps_passing: bool
    ) -> Iterator[tuple[int, int, int]]:
        """A hold before this leg that the train cannot make grows, or moves to the loop before."""
        leg, before = self._legs[number], number - 1
        if leg.least_hold or leg.too_long:
            hold = times[number] - self._legs[before].duration - leg.stop - times[before]
            if leg.too_long or (keeps_passing and not self._stops_before(number)):
                yield before, times[before] + hold, number
            elif 0 < hold < leg.least_hold:
                yield number, times[number] - hold + leg.least_hold, before

    def _deadlock(self, trains: Iterable[int]) -> NoTimetable:
        names = [self.problem.trains[train].name for train in sorted(set(trains))]
        return NoTimetable(
            f"The plan's order gives no timetable: {listed(names)} would wait for each other.",
            trains=names,
        )
