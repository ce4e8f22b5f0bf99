"""A line and the legs that must run on it, as arrays, and its rules as kernels can ask them.

Loops are numbered from 0 at station 1, ends included, and section s joins loops s and s + 1. The
legs of a train are numbered in a row, and so are the trains of a vehicle: those that turnarounds
link. A leg that has ended by now is not among them.
"""

from typing import NamedTuple

from strsp2.solvers.arrays import Ints, Records, record
from strsp2.solvers.compiler import inlined

# The time of what does not happen: a departure with no place in the timetable yet, or a deadline
# that a train does not have. Real times are under half of it.
NEVER = 2**30

# Where a leg begins: in a siding, where it is in nobody's way; on the track that its vehicle took
# on the leg before; on a track that it holds now; or it has begun.
SIDING, ARRIVAL, STANDING, UNDER_WAY = range(4)

LEG = record(
    "train vehicle section origin target duration approach start",
    "keeps",  # whether its vehicle keeps its track at the target, for its next leg
    "step",  # its departure is a multiple of this
    "precedence",  # in its section, it goes before the legs with less; 0 unless under way
    "blocks",  # where its times of leaving each block begin in `Network.blocks`
    "barred_from barred_to",  # its rows of `Network.barred`
    "lag",  # the least time to the departure of its vehicle's next leg, or -1 if there is none
    "elapsed",  # the sum of all lags before it
    "earliest",  # its departure if its vehicle had the line to itself
    "first last",  # its train's first and last leg
    "pattern",  # shared by trains that run alike from a siding, and have no turnaround; else -1
)
SECTION = record(
    "blocks double",
    "approach",  # the longest of its legs'
    "under_way",  # whether a leg is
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
    step: int


@inlined
def gap(network: Network, one: int, other: int) -> int:
    """The least time from the departure of one leg to that of another in its section.

    It is 0 only if the two never meet, and NEVER if the other must go first.
    """
    first, second = network.legs[one], network.legs[other]
    section = network.sections[first.section]
    opposing = first.origin != second.origin
    if opposing and section.double:
        return 0
    if first.precedence < second.precedence:
        return NEVER
    if opposing:
        return max(1, first.duration + network.clearance + network.crossing + second.approach)
    most = network.blocks[first.blocks] + second.approach
    for k in range(1, section.blocks):
        most = max(most, network.blocks[first.blocks + k] - network.blocks[second.blocks + k - 1])
    return max(1, most + network.clearance)


@inlined
def on_step(time: int, step: int) -> int:
    """Rounded up, but no further than NEVER."""
    return min(NEVER, time + -time % step if step > 1 else time)


@inlined
def open_from(network: Network, number: int, time: int) -> int:
    """The first departure at or after `time` that is on the step and meets no closure."""
    leg = network.legs[number]
    time = on_step(time, leg.step)
    for span in network.barred[leg.barred_from : leg.barred_to]:
        if span.since <= time < span.until:
            time = on_step(span.until, leg.step)
    return time
