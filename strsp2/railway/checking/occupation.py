"""A timetable replayed on the track: who is in each segment, section and loop, and when."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strsp2.railway.problem import Problem, remembered
from strsp2.railway.route import OUT, along
from strsp2.railway.running.journey import Leg
from strsp2.railway.timetable import Timetable

Seconds = NDArray[np.int64]

# A train enters a place that is not on its way at ABSENT, and leaves it at -ABSENT.
ABSENT = 2**60


class _Legs:
    """What no timetable changes: every leg in a row, and some of it by train and section.

    `enters` and `clears` have a row for each `shape` of journey, in seconds from each leg's time.
    """

    def __init__(self, problem: Problem) -> None:
        line, journeys = problem.line, problem.journeys
        self.outward = np.array([train.direction == OUT for train in problem.trains])
        shapes = {legs: at for at, legs in enumerate(dict.fromkeys(j.legs for j in journeys))}
        self.shape = [shapes[journey.legs] for journey in journeys]
        quits = {leg: _quits(leg, problem.clearance) for legs in shapes for leg in legs}
        self.enters = np.full((len(shapes), len(line.segments)), ABSENT)
        self.clears = -self.enters
        for legs, at in shapes.items():
            ends = legs[0].route.origin, legs[-1].route.destination
            on_way, way = (at, slice(*sorted(ends))), along(legs[0].route.direction)
            self.enters[on_way] = [t for leg in legs for t in (-leg.starting, *leg.enters[1:])][way]
            self.clears[on_way] = [t for leg in legs for t in (*leg.clears[:-1], quits[leg])][way]
        rows = np.repeat(np.arange(len(journeys)), [len(journey.legs) for journey in journeys])
        every = [leg for journey in journeys for leg in journey.legs]
        self._size = len(journeys), len(line.sections)
        self._cells = rows, np.array([leg.section for leg in every])
        self.earliest = np.array([time for journey in journeys for time in journey.earliest])
        self.duration, self.stop, self.starting, self.quits = np.array(
            [(leg.reaches[-1], leg.stop, leg.starting, quits[leg]) for leg in every]
        ).T
        left = np.array([ABSENT if leg.left is None else leg.left for leg in every])
        self.has_to_come = (np.diff(rows, prepend=-1) == 0) & (left == ABSENT)
        self.left = self.by_section(left, ABSENT)
        self.approach = self.by_section([leg.approach for leg in every], 0)
        self.ended = self.by_section([leg.ended for leg in every], False)

    def by_section(self, times: ArrayLike, elsewhere: int) -> NDArray[Any]:
        table = np.full(self._size, elsewhere)
        table[self._cells] = times
        return table


@remembered
def _legs_of(problem: Problem) -> _Legs:
    return _Legs(problem)


def _quits(leg: Leg, clearance: int) -> int:
    """A train that is too long for the loop ahead is in the section while it stands there."""
    if leg.overhang is None:
        return leg.reaches[-1] + leg.braking
    return leg.reaches[-1] + leg.overhang + (1 if clearance == 0 else 0)


class Occupation:
    """Arrays with a row a train, and a column a section or a segment.

    By section: `departs`, `arrives`, `free` (when the train itself could have departed), its
    `approach`, and for runs that began before `now`, `left` and `ended`. The times are those of
    passing at speed. So that it could stop, a train `takes` a section sooner and `quits` it later.
    By segment: `enters` and `clears`, which allow for that, and the same for the block that the
    segment is part of: `needs_block`, which includes the approach, and `clears_block`.
    """

    def __init__(self, timetable: Timetable) -> None:
        self.problem = timetable.problem
        legs = _legs_of(self.problem)
        self.outward, self.section_of = legs.outward, np.array(self.problem.line.section_of)
        self.left, self.approach, self.ended = legs.left, legs.approach, legs.ended
        departs = np.array([time for times in timetable.leaves for time in times])
        arrives = departs + legs.duration
        stood = np.append(0, arrives[:-1]) + legs.stop
        free = np.where(legs.has_to_come, np.maximum(legs.earliest, stood), legs.earliest)
        self.departs, self.free = legs.by_section(departs, ABSENT), legs.by_section(free, -ABSENT)
        self.arrives = legs.by_section(arrives, -ABSENT)
        self.takes = legs.by_section(departs - legs.starting, ABSENT)
        self.quits = legs.by_section(departs + legs.quits, -ABSENT)
        start = self.by_segment(legs.by_section(departs, 0))
        self.enters, self.clears = start + legs.enters[legs.shape], start + legs.clears[legs.shape]
        self.needs_block, self.clears_block = self._by_block()

    def _by_block(self) -> tuple[Seconds, Seconds]:
        line, needs, clears = self.problem.line, self.enters, self.clears
        signals = np.flatnonzero(list(map(line.has_signal, range(len(line.points)))))
        block_of = np.repeat(np.arange(len(signals) - 1), np.diff(signals))
        if len(signals) < len(line.points):
            needs = np.minimum.reduceat(needs, signals[:-1], axis=1)[:, block_of]
            clears = np.maximum.reduceat(clears, signals[:-1], axis=1)[:, block_of]
        if self.approach.any():
            at_loop = np.array(list(map(line.is_loop, signals.tolist())))
            is_first = np.where(self.outward[:, None], at_loop[block_of], at_loop[block_of + 1])
            needs = needs - is_first * self.by_segment(self.approach)
        return needs, clears

    def by_segment(self, by_section: NDArray[Any]) -> NDArray[Any]:
        """With one section, its column broadcasts as it is."""
        return by_section if by_section.shape[1] == 1 else by_section[:, self.section_of]

    def stays(self, point: int) -> tuple[Seconds, Seconds]:
        """From and until when each train holds a track at a loop or an end."""
        problem, line = self.problem, self.problem.line
        after = (0, *line.loops, len(line.segments)).index(point)  # the section that begins there
        behind, ahead = after - self.outward, after - ~self.outward

        def at(table: NDArray[Any], sections: Seconds, off_the_line: int) -> NDArray[Any]:
            found = table[np.arange(len(table)), sections % len(line.sections)]
            return np.where((sections >= 0) & (sections < len(line.sections)), found, off_the_line)

        arrives, departs = at(self.arrives, behind, -ABSENT), at(self.departs, ahead, ABSENT)
        for j, journey in enumerate(problem.journeys if problem.now is not None else ()):
            for leg in journey.legs:
                if leg.arrived is not None and leg.route.destination == point:
                    arrives[j] = leg.arrived
        since = np.where(arrives == -ABSENT, departs, arrives)
        has_left, has_ended = at(self.left, ahead, ABSENT) < ABSENT, at(self.ended, behind, False)
        gone = np.where(departs == ABSENT, has_ended, has_left)
        for j, train in enumerate(() if line.has_sidings(point) else problem.trains):
            if train.after and problem.journeys[j].route.origin == point and not has_left[j]:
                i = problem.index[train.after]
                departs[i], gone[i], gone[j] = departs[j], False, True
        until = np.where(departs == ABSENT, since, np.maximum(since, departs))
        since, until = np.where(gone, ABSENT, [since, until])
        return since, until + max(problem.clearance, 1)
