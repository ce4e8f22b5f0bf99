"""A line and the legs that must run on it, as arrays, and its rules as kernels can ask them.

Loops are numbered from 0 at station 1, and section s joins loops s and s + 1. The legs of a train
are numbered in a row, and so are the trains of a vehicle: those that turnarounds link.
"""

from typing import NamedTuple

from strsp2.solvers.arrays import Ints, Records, record
from strsp2.solvers.compiler import inlined

# The time of what does not happen: a departure with no place in the timetable yet, or a deadline
# that a train does not have. Real times are under half of it.
NEVER = 2**30
GONE = NEVER

LEG = record(
    "train vehicle section origin target duration",
    "blocks",  # where its times of leaving each block begin in `Network.blocks`
    "barred_from barred_to",  # its rows of `Network.barred`
    "lag",  # the least time to the departure of its vehicle's next leg, or -1 if there is none
    "elapsed",  # the sum of all lags before it
    "earliest",  # its departure if its vehicle had the line to itself
    "first last",  # its train's first and last leg
    "pattern",  # shared by trains that run alike and have no turnaround; else -1
)
SECTION = record(
    "blocks double",
    "reach",  # no departure is in the way of one that is this much later
    "legs_from",  # the number of legs in the sections before it
)
SPAN = record("since until")


class Network(NamedTuple):
    """`tracks` is 0 for a loop that cannot fill. `barred` has the departures that closures bar."""

    legs: Records
    sections: Records
    barred: Records
    blocks: Ints
    tracks: Ints
    clearance: int
    crossing: int
    track_margin: int


@inlined
def gap(network: Network, one: int, other: int) -> int:
    """The least time from the departure of one leg to that of another in its section.

    It is 0 only if the two never meet.
    """
    first, second = network.legs[one], network.legs[other]
    section = network.sections[first.section]
    if first.origin != second.origin:
        clears = first.duration + network.clearance + network.crossing
        return 0 if section.double else max(1, clears)
    most = network.blocks[first.blocks]
    for k in range(1, section.blocks):
        most = max(most, network.blocks[first.blocks + k] - network.blocks[second.blocks + k - 1])
    return max(1, most + network.clearance)


@inlined
def open_from(network: Network, number: int, time: int) -> int:
    """The first departure at or after `time` on which a leg meets no closure."""
    leg = network.legs[number]
    for span in network.barred[leg.barred_from : leg.barred_to]:
        if span.since <= time < span.until:
            time = span.until
    return time
