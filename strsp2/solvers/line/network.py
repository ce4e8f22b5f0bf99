"""A line and the legs that must run on it, as arrays, and its rules as kernels can ask them.

Loops are numbered from 0 at station 1, and section s joins loops s and s + 1. The legs of a train
are numbered in a row, and so are the trains of a vehicle: those that turnarounds link.
"""

from collections import namedtuple
from typing import Any, NamedTuple

import numpy as np

from strsp2.solvers.arrays import Ints, Records, record
from strsp2.solvers.compiler import inlined

# The departure of a train that has no place in the timetable yet. Real times are under half of it.
GONE = 2**30

LEG = record(
    "train vehicle section origin target duration",
    "marks",  # where its times of clearing each segment begin in `Network.marks`
    "lag",  # the least time to the departure of its vehicle's next leg, or -1 if there is none
    "elapsed",  # the sum of all lags before it
    "earliest",  # its departure if its vehicle had the line to itself
    "first last",  # its train's first and last leg
    "pattern",  # shared by trains that run alike and have no turnaround; else -1
)
SECTION = record(
    "segments double",
    "reach",  # no departure is in the way of one that is this much later
    "closures_from closures_to",
    "legs_from",  # the number of legs in the sections before it
)
CLOSURE = record("start end", "low high")  # It shuts the segments low to high - 1 of its section.


class Network(NamedTuple):
    """`tracks` is 0 for a loop that cannot fill. A train keeps its track for `hold` on leaving."""

    legs: Records
    sections: Records
    closures: Records
    marks: Ints
    tracks: Ints
    clearance: int
    crossing: int
    hold: int

    def for_python(self) -> "Network":
        """The same, for kernels that are interpreted."""

        def rows(records: Records) -> Any:
            row: Any = namedtuple("row", records.dtype.names)  # type: ignore[misc]
            return list(map(row._make, records.tolist()))

        tables = map(rows, (self.legs, self.sections, self.closures))
        return Network(*tables, self.marks.tolist(), self.tracks.tolist(), *self[5:])  # type: ignore[call-arg]


def least_onward(legs: Records, values: Ints) -> Ints:
    """For each leg, the least of `values` over it and the later legs of its vehicle."""
    apart = legs["vehicle"] << 40
    return np.minimum.accumulate((values + apart)[::-1])[::-1] - apart


@inlined
def gap(network: Network, one: int, other: int) -> int:
    """The least time from the departure of one leg to that of another in its section.

    It is 0 only if the two never meet.
    """
    first, second = network.legs[one], network.legs[other]
    section = network.sections[first.section]
    if first.origin != second.origin:
        return (
            0 if section.double else max(1, first.duration + network.clearance + network.crossing)
        )
    most = network.marks[first.marks]
    for k in range(1, section.segments):
        most = max(most, network.marks[first.marks + k] - network.marks[second.marks + k - 1])
    return max(1, most + network.clearance)


@inlined
def open_from(network: Network, number: int, time: int) -> int:
    """The first departure at or after `time` on which a leg meets no closure."""
    leg = network.legs[number]
    section, before = network.sections[leg.section], -1
    while before != time:
        before = time
        for at in range(section.closures_from, section.closures_to):
            closure = network.closures[at]
            low, high = closure.low, closure.high
            if leg.origin > leg.target:
                low, high = section.segments - high, section.segments - low
            enters = network.marks[leg.marks + low - 1] if low else 0
            if closure.start < time + network.marks[leg.marks + high - 1]:
                time = max(time, closure.end - enters)
    return time
