"""A replay of the railway's rules, segment by segment.

It reads the segments' own running times, and neither the gap table nor the reduction, so that a
mistake in those cannot hide here.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Literal

import numpy as np

from strsp2.base.times import format_duration, format_time
from strsp2.railway.route import OUT
from strsp2.railway.timetable import Timetable


@dataclass(frozen=True)
class Conflict:
    """A broken rule: `trains` (names, by departure) break it from `start` to `end`.

    `seconds` is how much later the last of them must leave to mend it. `segment` is the index of
    the segment where it happens; for a train's own faults, the first on its way.
    """

    kind: Literal["early", "closure", "opposing", "following"]
    trains: tuple[str, ...]
    segment: int
    start: int
    end: int
    seconds: int
    message: str


def check(timetable: Timetable, limit: int | None = None) -> list[Conflict]:
    """The conflicts in `timetable` in order of departure, at most `limit` of them.

    An empty list means that the timetable is valid. Each pair of trains is listed once.
    """
    if not timetable.problem.trains:
        return []
    return list(islice(_Replay(timetable).conflicts(), limit))


class _Replay:
    """When each train (a row, by departure) enters and leaves each segment (a column)."""

    def __init__(self, timetable: Timetable) -> None:
        self.problem = problem = timetable.problem
        order = np.argsort(timetable.departures, kind="stable")
        self.trains = [problem.trains[i] for i in order]
        self.departure = np.array(timetable.departures, dtype=np.int64)[order]
        self.outward = np.array([train.direction == OUT for train in self.trains])
        row = {family: i for i, family in enumerate(problem.families)}
        times = np.array([[s.time(family) for s in problem.line.segments] for family in row])
        leaves = np.where(
            [[family.direction == OUT] for family in row],
            times.cumsum(axis=1),
            times[:, ::-1].cumsum(axis=1)[:, ::-1],
        )
        rows = [row[train.family] for train in self.trains]
        self.leave = self.departure[:, None] + leaves[rows]
        self.enter = self.leave - times[rows]
        self.arrival = self.leave.max(axis=1)
        self.line_free = self.arrival + problem.clearance + problem.crossing_margin

    def conflicts(self) -> Iterator[Conflict]:
        for j in np.flatnonzero(self._suspects()).tolist():
            yield from self._own_faults(j)
            for i in np.flatnonzero(self.line_free[:j] > self.departure[j]).tolist():
                same_way = self.outward[i] == self.outward[j]
                yield from self._following(i, j) if same_way else self._opposing(i, j)

    def _suspects(self) -> np.ndarray:
        """Which trains break a rule alone or with an earlier train, without trying every pair."""
        suspect = self.departure < [train.ready for train in self.trains]
        for closure in self.problem.closures:
            suspect |= (self.departure < closure.end) & (closure.start < self.arrival)
        for way in (self.outward, ~self.outward):
            rows = np.flatnonzero(way)
            blocked = np.maximum.accumulate(self.leave[rows]) + self.problem.clearance
            suspect[rows[1:]] |= (self.enter[rows[1:]] < blocked[:-1]).any(axis=1)
            free = np.maximum.accumulate(np.where(way, self.line_free, np.iinfo(np.int64).min))
            suspect |= ~way & (self.departure < free)
        return suspect

    def _own_faults(self, j: int) -> Iterator[Conflict]:
        train, leaves, arrives = self.trains[j], int(self.departure[j]), int(self.arrival[j])
        names, first = (train.name,), int(self.enter[j].argmin())
        if leaves < train.ready:
            short = train.ready - leaves
            text = (
                f"{train.name} leaves {self.problem.line.origin(train.direction)} at "
                f"{self._at(leaves)}, {format_duration(short)} before it is ready."
            )
            yield Conflict("early", names, first, leaves, train.ready, short, text)
        for closure in self.problem.closures:
            start, end = max(leaves, closure.start), min(arrives, closure.end)
            if start < end:
                text = (
                    f"{train.name} is on the line for {format_duration(end - start)} of the "
                    f"closure from {self._at(closure.start)} to {self._at(closure.end)}."
                )
                yield Conflict("closure", names, first, start, end, closure.end - leaves, text)

    def _opposing(self, i: int, j: int) -> Iterator[Conflict]:
        first, second, line = self.trains[i], self.trains[j], self.problem.line
        leaves, arrives = int(self.departure[j]), int(self.arrival[i])
        short = int(self.line_free[i]) - leaves
        shared = np.minimum(self.leave[i], self.leave[j]) - np.maximum(self.enter[i], self.enter[j])
        segment = int(shared.argmax())
        text = f"{second.name} leaves {line.origin(second.direction)} at {self._at(leaves)}, "
        if leaves < arrives:
            text += (
                f"but {first.name} only arrives there at {self._at(arrives)}: they would meet in "
                f"{line.segment_name(segment)}."
            )
        else:
            text += f"inside the safety margin after {first.name} arrives at {self._at(arrives)}."
        text += f" It must leave {format_duration(short)} later."
        names = (first.name, second.name)
        yield Conflict("opposing", names, segment, leaves, leaves + short, short, text)

    def _following(self, i: int, j: int) -> Iterator[Conflict]:
        shortfall = self.leave[i] + self.problem.clearance - self.enter[j]
        segment = int(shortfall.argmax())
        enters, short = int(self.enter[j, segment]), int(shortfall[segment])
        if short > 0:
            first, second = self.trains[i].name, self.trains[j].name
            text = (
                f"{second} enters {self.problem.line.segment_name(segment)} at {self._at(enters)}, "
                f"but {first} only clears it at {self._at(enters + short)}. "
                f"It must leave {format_duration(short)} later."
            )
            names = (first, second)
            yield Conflict("following", names, segment, enters, enters + short, short, text)

    def _at(self, seconds: int) -> str:
        return format_time(seconds, self.problem.time_style)
