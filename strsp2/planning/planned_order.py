"""A plan run in its own order: every train is held just as long as those before it demand."""

import heapq
import math
from bisect import insort
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from strsp2.base.errors import NoTimetable
from strsp2.base.fields import listed
from strsp2.railway.journey import Leg
from strsp2.railway.movement import LegId, Stay
from strsp2.railway.problem import Problem
from strsp2.railway.reports import behind_the_past
from strsp2.railway.timetable import Timetable
from strsp2.railway.train_faults import circles

# A circle of trains that has put each of them back this often will go on doing so.
_LAPS_OF_A_DEADLOCK = 3


class _Event(NamedTuple):
    """So many seconds after the departure of a leg, which is given by its number."""

    leg: int
    seconds: int


class _Claim(NamedTuple):
    """A train `comes` to a loop. The plan has those in `gone` leave since the last one came.

    Of all that have left by the plan, `spare` may still be there.
    """

    comes: _Event
    gone: list[_Event]
    spare: int


class PlannedOrder:
    """The order in which a plan sends trains into each section and gives them tracks in loops.

    The plan may have conflicts. If it has none, no delay can lead to a deadlock.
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
        # The order at loops must agree with that in the sections, also where the plan's does not.
        spaced = self._settled(self._planned, [], lambda _, time: time)
        self._loops = list(self._claims(spaced))

    def run(self, problem: Problem | None = None) -> Timetable:
        """No train leaves before its planned time. Longest waits are not looked at.

        `problem` may differ from the plan's in when its trains are ready. Raises `NoTimetable`
        if the order ends in a deadlock.
        """
        problem = problem or self.problem
        alone = (time for times in behind_the_past(problem) for time in times)
        earliest = [
            time if leg.begun else max(time, planned)
            for leg, time, planned in zip(self._legs, alone, self._planned, strict=True)
        ]
        times = self._settled(earliest, self._loops, problem.open_from)
        return Timetable.of_legs(problem, self._by_train(times))

    def _turn(self, number: int) -> tuple[bool, int, str]:
        """Runs that have begun by `now` come first, in the order in which they left."""
        if (left := self._legs[number].left) is not None:
            return False, left, self.problem.trains[self._ids[number].train].name
        return True, self._planned[number], ""

    def _predecessors(self) -> list[list[_Event]]:
        """For each leg, what its departure waits for: its own set, and the last train each way."""
        problem, after = self.problem, [list[_Event]() for _ in self._ids]
        last: dict[int, dict[int, int]] = defaultdict(dict)
        for number in self._order:
            (train, at), leg = self._ids[number], self._legs[number]
            if at and not leg.begun:
                after[number].append(self._arrival(LegId(train, at - 1), leg.stop))
            elif not at and (before := problem.takes_over[train]) is not None:
                arriving = LegId(before, len(problem.journeys[before].legs) - 1)
                after[number].append(self._arrival(arriving, problem.trains[train].turnaround))
            for other in last[leg.section].values():
                if gap := problem.headway(self._legs[other], leg):
                    after[number].append(_Event(other, gap))
            last[leg.section][leg.route.direction] = number
        return after

    def _arrival(self, leg: LegId, plus: int = 0) -> _Event:
        return _Event(self._number[leg], self._legs[self._number[leg]].duration + plus)

    def _ends(self, stay: Stay) -> tuple[_Event, _Event]:
        """When its track is taken, and when it is free again."""
        events = [self._arrival(stay.arriving)] if stay.arriving else []
        events += [_Event(self._number[stay.leaving], 0)] if stay.leaving else []
        return events[0], _Event(events[-1].leg, events[-1].seconds + self.problem.track_margin)

    def _claims(self, times: Sequence[int]) -> Iterator[list[_Claim]]:
        """For each loop that can fill, its trains in the order in which they come."""
        stays = defaultdict(list)
        for stay in self.problem.stays:
            comes, frees = self._ends(stay)
            is_there = self._legs[comes.leg].ended
            time = -math.inf if is_there else times[comes.leg] + comes.seconds
            stays[stay.point].append((time, comes, frees))
        for point, visitors in stays.items():
            others = self.problem.line.tracks[point] - 1
            claims, there = [], list[tuple[int, _Event]]()
            for time, comes, frees in sorted(visitors):
                gone = []
                while there and (there[0][0] <= time or len(there) > others):
                    gone.append(heapq.heappop(there)[1])
                claims.append(_Claim(comes, gone, others - len(there)))
                heapq.heappush(there, (times[frees.leg] + frees.seconds, frees))
            yield claims

    def _settled(
        self,
        earliest: Iterable[int],
        loops: Sequence[Sequence[_Claim]],
        open_from: Callable[[Leg, int], int],
    ) -> list[int]:
        """Departures only ever rise, each no further than it must, until all rules are kept."""
        times = list(map(open_from, self._legs, earliest))
        held_by, laps = dict[int, int](), Counter[int]()
        while True:
            held = []
            for number, time, cause in self._demands(times, loops):
                if time > times[number]:
                    times[number] = open_from(self._legs[number], time)
                    held_by[number] = cause
                    held.append(number)
            if not held:
                return times
            laps.update(set(held))
            suspects = {leg: by for leg, by in held_by.items() if laps[leg] >= _LAPS_OF_A_DEADLOCK}
            if circle := next(circles(suspects), None):
                raise self._deadlock(circle)

    def _demands(
        self, times: Sequence[int], loops: Sequence[Sequence[_Claim]]
    ) -> Iterator[tuple[int, int, int]]:
        """A leg, the earliest departure that another allows it, and that other leg."""
        for number in self._order:
            for other, seconds in self._after[number]:
                yield number, times[other] + seconds, other
        for claims in loops:
            freed: list[tuple[int, int]] = []  # in order of time
            for comes, gone, spare in claims:
                for leg, seconds in gone:
                    insort(freed, (times[leg] + seconds, leg))
                if len(freed) > spare:
                    time, other = freed[-1 - spare]
                    yield comes.leg, time - comes.seconds, other

    def _by_train(self, times: Sequence[int]) -> list[list[int]]:
        leaves: list[list[int]] = [[] for _ in self.problem.trains]
        for (train, _), time in zip(self._ids, times, strict=True):
            leaves[train].append(time)
        return leaves

    def _deadlock(self, circle: list[int]) -> NoTimetable:
        trains = sorted({self._ids[number].train for number in circle})
        names = [self.problem.trains[train].name for train in trains]
        return NoTimetable(
            f"The plan's order gives no timetable: {listed(names)} would wait for each other.",
            trains=names,
        )
