"""A timetable replayed on the track: who is in each segment, section and loop, and when."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strsp2.railway.route import OUT, along
from strsp2.railway.timetable import Timetable

Seconds = NDArray[np.int64]

# A train enters a place that is not on its way at ABSENT, and leaves it at -ABSENT.
ABSENT = 2**60


class Occupation:
    """Arrays with a row a train, and a column a section (`departs`, `arrives`, `free`) or a
    segment (`enters`, `clears`). `free` is when the train itself could have departed."""

    def __init__(self, timetable: Timetable) -> None:
        self.problem = problem = timetable.problem
        line, journeys = problem.line, problem.journeys
        self.outward = np.array([train.direction == OUT for train in problem.trains])
        self.section_of = np.array(line.section_of)
        shapes = {legs: at for at, legs in enumerate(dict.fromkeys(j.legs for j in journeys))}
        entered = [[ABSENT] * len(line.segments) for _ in shapes]
        left = [[-ABSENT] * len(line.segments) for _ in shapes]
        for legs, at in shapes.items():
            first, last = legs[0].route.origin, legs[-1].route.destination
            on_way, way = slice(min(first, last), max(first, last)), along(legs[0].route.direction)
            entered[at][on_way] = [offset for leg in legs for offset in leg.enters][way]
            left[at][on_way] = [offset for leg in legs for offset in leg.clears][way]
        rows = np.repeat(np.arange(len(journeys)), [len(journey.legs) for journey in journeys])
        every_leg = [leg for journey in journeys for leg in journey.legs]
        cells = rows, np.array([leg.section for leg in every_leg])
        departs = np.array([time for times in timetable.leaves for time in times])
        arrives = departs + [leg.reaches[-1] for leg in every_leg]
        free = np.array([time for journey in journeys for time in journey.earliest])
        stood = np.append(0, arrives[:-1]) + [leg.stop for leg in every_leg]
        free = np.where(np.diff(rows, prepend=-1), free, np.maximum(free, stood))

        def by_section(times: Seconds, elsewhere: int) -> Seconds:
            table = np.full((len(journeys), len(line.sections)), elsewhere)
            table[cells] = times
            return table

        self.departs, self.arrives = by_section(departs, ABSENT), by_section(arrives, -ABSENT)
        self.free = by_section(free, -ABSENT)
        start = self.by_segment(by_section(departs, 0))
        shape = [shapes[journey.legs] for journey in journeys]
        self.enters, self.clears = start + np.array(entered)[shape], start + np.array(left)[shape]

    def by_segment(self, by_section: NDArray[Any]) -> NDArray[Any]:
        """With one section, its column broadcasts as it is."""
        return by_section if by_section.shape[1] == 1 else by_section[:, self.section_of]

    @cached_property
    def stays(self) -> tuple[Seconds, Seconds]:
        """From and until when each train holds a track, with a column for each loop inside."""
        out = self.outward[:, None]
        arrives = np.where(out, self.arrives[:, :-1], self.arrives[:, 1:])
        departs = np.where(out, self.departs[:, 1:], self.departs[:, :-1])
        since = np.where(arrives == -ABSENT, departs, arrives)
        until = np.where(departs == ABSENT, since, np.maximum(since, departs))
        return since, until + self.problem.track_margin
