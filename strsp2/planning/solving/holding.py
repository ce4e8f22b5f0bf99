"""Trains wait at their origins rather than on the way, wherever that changes no arrival."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise

import numpy as np

from strsp2.base.limits import MAX_LINE_TIME
from strsp2.railway.running.claims import Span, joined, reach
from strsp2.railway.running.journey import Leg
from strsp2.railway.running.movement import LegId
from strsp2.railway.timetable import Timetable

# Item n has the times on a leg from which its train can finish with at most n added stops.
_Choices = list[list[Span]]


def held_at_origin(timetable: Timetable) -> Timetable:
    """No train without calls could then leave later and arrive at the same time, with the others
    as they are. Of such paths each has one with the fewest added stops.

    `timetable` must have no conflict. With a time `now` it comes back as it is.
    """
    problem = timetable.problem
    if problem.now is not None or not problem.line.loops:
        return timetable
    day = _Day(timetable)
    trains = [at for at, train in enumerate(problem.trains) if not train.calls]
    trains.sort(key=timetable.departures.__getitem__, reverse=True)
    # Each change puts a departure back or saves a stop, so this ends.
    while sum(map(day.improve, trains)):
        pass
    return Timetable.of_legs(problem, day.leaves)


class _Day:
    def __init__(self, timetable: Timetable) -> None:
        self.problem = problem = timetable.problem
        self.leaves = [list(times) for times in timetable.leaves]
        self._legs = [leg for journey in problem.journeys for leg in journey.legs]
        self._first = [0, *accumulate(map(len, self.leaves))]
        self._times = np.array([time for times in self.leaves for time in times])
        self._sections = np.array([leg.section for leg in self._legs])
        longest_entry_gap = max(map(problem.line.entry_gap, problem.line.loops))
        self._reach = reach(map(problem.claim, set(self._legs))) + longest_entry_gap
        self._spans = np.array([self._span(at) for at in range(len(problem.stays))]).reshape(-1, 2)
        self._points = np.array([stay.point for stay in problem.stays])
        self._stay_before = {stay.leaving: at for at, stay in enumerate(problem.stays)}

    def improve(self, train: int) -> bool:
        """Give the train its best path among the others. Returns whether that is a new one."""
        legs, old = self.problem.journeys[train].legs, self.leaves[train]
        lags = (before.duration + leg.stop for before, leg in pairwise(legs))
        soonest = list(accumulate(lags, initial=old[0]))
        if (slack := old[-1] - soonest[-1]) == 0:
            return False
        windows = [(time, time + slack + 1) for time in soonest]
        tracks = [self._free_tracks(LegId(train, at), each) for at, each in enumerate(windows)]
        choices: list[_Choices] = [[[(old[-1], old[-1] + 1)]]]
        for at in reversed(range(len(legs) - 1)):
            clear = self._clear(train, at, windows[at])
            arrivals = self._arrivals(legs[at + 1], choices[0], tracks[at + 1])
            sooner = (
                [(a - legs[at].duration, b - legs[at].duration) for a, b in each]
                for each in arrivals
            )
            choices.insert(0, [self._shared(each, clear) for each in sooner])
        new = self._path(train, choices, tracks)
        if (new[0], -_added_stops(legs, new)) <= (old[0], -_added_stops(legs, old)):
            return False
        self.leaves[train] = self._times[self._first[train] : self._first[train + 1]] = new
        for at in range(len(legs)):
            if (stay := self._stay_before.get(LegId(train, at))) is not None:
                self._spans[stay] = self._span(stay)
        return True

    def _arrivals(self, leg: Leg, choices: _Choices, tracks: list[Span]) -> _Choices:
        """The arrivals at the loop before `leg` from which the train can go on at those times."""
        found: _Choices = [[] for _ in range(len(choices) + 1)]
        for stops, times in enumerate(choices):
            for since, until in tracks:
                if not (leaves := self._shared(times, [(since + leg.stop, until)])):
                    continue
                found[stops] += [(first - leg.stop, end - leg.stop) for first, end in leaves]
                if not leg.too_long:
                    found[stops + leg.passes].append((since, leaves[-1][1] - _least_stand(leg)))
        return list(accumulate(map(joined, found), lambda fewer, more: joined(fewer + more)))

    def _path(self, train: int, choices: list[_Choices], tracks: list[list[Span]]) -> list[int]:
        """It leaves as late as it can, and then each loop as soon as its count of stops allows."""
        legs, starts = self.problem.journeys[train].legs, tracks[0]
        latest = [self._shared(times, starts)[-1:] for times in choices[0]]
        stops = next(n for n, last in enumerate(latest) if last and last[0][1] == latest[-1][0][1])
        path = [latest[stops][0][1] - 1]
        for before, leg, onward, free in zip(legs, legs[1:], choices[1:], tracks[1:], strict=False):
            arrives = path[-1] + before.duration
            until = next(until for since, until in free if since <= arrives < until)
            at_once = arrives + leg.stop
            if at_once < until and self._shared(
                onward[min(stops, len(onward) - 1)], [(at_once, at_once + 1)]
            ):
                path.append(at_once)
            else:
                stops -= leg.passes
                held = [(arrives + _least_stand(leg), until)]
                path.append(self._shared(onward[min(stops, len(onward) - 1)], held)[0][0])
        return path

    def _clear(self, train: int, at: int, window: Span) -> list[Span]:
        """The times in `window` at which this leg is in the way of no other train or closure."""
        problem, leg = self.problem, self.problem.journeys[train].legs[at]
        near = abs(self._sections - leg.section) <= (1 if leg.entry_gap else 0)
        near &= (window[0] - self._reach < self._times) & (self._times < window[1] + self._reach)
        near[self._first[train] : self._first[train + 1]] = False
        barred = list(problem.barred(leg))
        for number in np.flatnonzero(near).tolist():
            other, time = self._legs[number], int(self._times[number])
            gap = problem.headway if other.section == leg.section else problem.entry_headway
            before, after = gap(leg, other), gap(other, leg)
            if before is not None and after is not None:
                barred.append((time - before + 1, time + after))
        earliest = problem.journeys[train].earliest[at]
        return list(_without((max(window[0], earliest), window[1]), joined(barred)))

    def _free_tracks(self, leg: LegId, window: Span) -> list[Span]:
        """The spans within which the train may come to the loop before this leg and leave it."""
        problem, own, always = self.problem, self._stay_before.get(leg), (0, MAX_LINE_TIME)
        if own is None:
            return [always]
        stay, margin, (since, until) = problem.stays[own], problem.track_margin, self._spans.T
        # Nothing of the stay is before its present start, or the least stop before the window.
        start = min(int(since[own]), window[0] - problem.journeys[leg.train].legs[leg.leg].stop)
        others = (self._points == stay.point) & (start < until) & (since < window[1] + margin)
        others[own] = False
        full = _crowded(self._spans[others].tolist(), problem.line.tracks[stay.point])
        free = [(first, end - margin + 1) for first, end in _without(always, full)]
        if leg.leg == 0 and stay.arriving:  # Its set has the track until it leaves.
            return [(first, end) for first, end in free if first <= since[own] < end]
        return [(first, end) for first, end in free if first < end]

    def _shared(self, these: list[Span], those: list[Span]) -> list[Span]:
        """The whole time steps that are in both. Each span ends 1 s after its last."""
        step, on_step = self.problem.time_step, self.problem.on_step
        both = ((max(a, c), min(b, d)) for a, b in these for c, d in those)
        return joined((on_step(since), on_step(until) - step + 1) for since, until in both)

    def _span(self, stay: int) -> Span:
        problem = self.problem
        return problem.stays[stay].span(problem.journeys, self.leaves, problem.track_margin)


def _least_stand(leg: Leg) -> int:
    """From arriving to leaving, if it is held."""
    return leg.stop + max(leg.least_hold, 1)


def _added_stops(legs: tuple[Leg, ...], times: list[int]) -> int:
    timed = pairwise(zip(legs, times, strict=True))
    return sum(leg.passes and time > before.arrival(left) for (before, left), (leg, time) in timed)


def _crowded(stays: Iterable[Span], tracks: int) -> list[Span]:
    """When these stays take all the tracks."""
    changes = defaultdict[int, int](int)
    for since, until in stays:
        changes[since] += 1
        changes[until] -= 1
    times = sorted(changes)
    taken = accumulate(changes[time] for time in times)
    return [span for span, count in zip(pairwise(times), taken, strict=False) if count >= tracks]


def _without(whole: Span, barred: Iterable[Span]) -> Iterator[Span]:
    """What is left of `whole`. `barred` is in order."""
    start, end = whole
    for since, until in [*barred, (end, end)]:
        if start < min(since, end):
            yield start, min(since, end)
        start = max(start, until)
