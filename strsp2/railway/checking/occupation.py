"""A timetable replayed on the track: who is in each segment, section and loop, and when."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strsp2.railway.route import OUT, along
from strsp2.railway.running.journey import Leg
from strsp2.railway.timetable import Timetable

Seconds = NDArray[np.int64]

# A train enters a place that is not on its way at ABSENT, and leaves it at -ABSENT.
ABSENT = 2**60


class Occupation:
    """Arrays with a row a train, and a column a section or a segment.

    By section: `departs`, `arrives`, `free` (when the train itself could have departed), its
    `approach`, and for runs that began before `now`, `left` and `ended`. The times are those of
    passing at speed. So that it could stop, a train `takes` a section sooner and `quits` it later.
    By segment: `enters` and `clears`, which allow for that, and the same for the block that the
    segment is part of: `needs_block`, which includes the approach, and `clears_block`.
    """

    def __init__(self, timetable: Timetable) -> None:
        self.problem = problem = timetable.problem
        line, journeys = problem.line, problem.journeys
        self.outward = np.array([train.direction == OUT for train in problem.trains])
        self.section_of = np.array(line.section_of)
        shapes = {legs: at for at, legs in enumerate(dict.fromkeys(j.legs for j in journeys))}
        quits = {leg: self._quits(leg) for legs in shapes for leg in legs}
        entered = [[ABSENT] * len(line.segments) for _ in shapes]
        left = [[-ABSENT] * len(line.segments) for _ in shapes]
        for legs, at in shapes.items():
            first, last = legs[0].route.origin, legs[-1].route.destination
            on_way, way = slice(min(first, last), max(first, last)), along(legs[0].route.direction)
            entered[at][on_way] = [t for leg in legs for t in (-leg.starting, *leg.enters[1:])][way]
            left[at][on_way] = [t for leg in legs for t in (*leg.clears[:-1], quits[leg])][way]
        rows = np.repeat(np.arange(len(journeys)), [len(journey.legs) for journey in journeys])
        every_leg = [leg for journey in journeys for leg in journey.legs]
        cells = rows, np.array([leg.section for leg in every_leg])
        departs = np.array([time for times in timetable.leaves for time in times])
        arrives = departs + [leg.reaches[-1] for leg in every_leg]
        free = np.array([time for journey in journeys for time in journey.earliest])
        stood = np.append(0, arrives[:-1]) + [leg.stop for leg in every_leg]
        began = np.array([ABSENT if leg.left is None else leg.left for leg in every_leg])
        has_come = (np.diff(rows, prepend=-1) == 0) & (began == ABSENT)
        free = np.where(has_come, np.maximum(free, stood), free)

        def by_section(times: ArrayLike, elsewhere: int) -> NDArray[Any]:
            table = np.full((len(journeys), len(line.sections)), elsewhere)
            table[cells] = times
            return table

        self.departs, self.arrives = by_section(departs, ABSENT), by_section(arrives, -ABSENT)
        self.takes, self.quits = self.departs, self.arrives
        if any(leg.starting or time != leg.duration for leg, time in quits.items()):
            self.takes = by_section(departs - [leg.starting for leg in every_leg], ABSENT)
            self.quits = by_section(departs + [quits[leg] for leg in every_leg], -ABSENT)
        self.free, self.left = by_section(free, -ABSENT), by_section(began, ABSENT)
        self.approach = by_section([leg.approach for leg in every_leg], 0)
        self.ended = by_section([leg.ended for leg in every_leg], False)
        start = self.by_segment(by_section(departs, 0))
        shape = [shapes[journey.legs] for journey in journeys]
        self.enters, self.clears = start + np.array(entered)[shape], start + np.array(left)[shape]
        self.needs_block, self.clears_block = self._by_block()

    def _quits(self, leg: Leg) -> int:
        """A train that is too long for the loop ahead is in the section while it stands there."""
        if leg.overhang is None:
            return leg.reaches[-1] + leg.braking
        return leg.reaches[-1] + leg.overhang + (1 if self.problem.clearance == 0 else 0)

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
