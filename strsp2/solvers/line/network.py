"""A line and the legs that must run on it, as arrays, and its rules as kernels can ask them.

Loops are numbered from 0 at station 1, ends included, and section s joins loops s and s + 1. The
legs of a train are numbered in a row, and so are the trains of a set: those that turnarounds
link. A leg that has ended by now is not among them.

Where a train would pass a loop, its times are those of passing at speed, even if it is held there.
So every gap is a constant. All of them come from the legs' claims, which include the margins.
"""

from typing import NamedTuple

from strsp2.solvers.arrays import Ints, Records, record
from strsp2.solvers.compiler import inlined

# The time of what does not happen: a departure with no place in the timetable yet, or a deadline
# that a train does not have. Real times are under half of it.
NEVER = 2**30

# Where a leg begins: in a siding, where it is in nobody's way; on the track that its set took
# on the leg before; on a track that it holds now; or it has begun.
SIDING, ARRIVAL, STANDING, UNDER_WAY = range(4)

LEG = record(
    "train set section origin target duration start",
    "lead until",  # it needs its section from `lead` before it leaves, and `until` so long after
    "entry_until",  # so long after, a train may enter the target from the other side; 0 if any time
    "least_hold",  # a hold before it is 0 or at least this; NEVER if it is too long to be held
    "takes_track",  # so long after it leaves, it holds a track at the target; -NEVER if it does now
    "keeps",  # whether its set keeps its track at the target, for its next leg
    "step",  # its departure is a multiple of this
    "precedence",  # in its section, it goes before the legs with less; 0 unless under way
    "blocks",  # its first row of `Network.blocks`
    "barred_from barred_to",  # its rows of `Network.barred`
    "lag",  # the least time to the departure of its set's next leg, or -1 if there is none
    "elapsed",  # the sum of all lags before it
    "earliest",  # its departure if its set had the line to itself
    "first last",  # its train's first and last leg
    "pattern",  # shared by trains that run alike from a siding, and have no turnaround; else -1
)
SECTION = record(
    "blocks double",
    "lead shortest",  # the longest lead of its legs, and the least duration
    "under_way",  # whether a leg is
    "reach",  # no departure is in the way of one that is this much later
    "legs_from",  # the number of legs in the sections before it
)
SPAN = record("since until")
BLOCK = record("needs frees")  # so long after the leg leaves


class Network(NamedTuple):
    """`tracks` is 0 for a loop that cannot fill. `barred` has the departures that closures bar.

    No leg is in the way of one that leaves `reach` later, by any rule. `has_stop_rules` says
    whether any leg has a least hold or an entry gap.
    """

    legs: Records
    sections: Records
    barred: Records
    blocks: Records
    tracks: Ints
    track_margin: int
    step: int
    reach: int
    has_stop_rules: bool

    @property
    def reaches_back(self) -> bool:
        """Whether a way out of a conflict can be to delay a leg that has left long before."""
        return self.has_stop_rules or bool(self.tracks.any())

    def arrivals(self, times: Ints) -> Ints:
        """By leg, when it reaches its target at speed, or its train its destination."""
        return times + self.legs["duration"]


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
        return max(1, first.until + second.lead)
    most = 1
    for k in range(section.blocks):
        ahead, behind = network.blocks[first.blocks + k], network.blocks[second.blocks + k]
        most = max(most, ahead.frees - behind.needs)
    return most


@inlined
def entry_gap(network: Network, one: int, other: int) -> int:
    """The same for a leg in the section beyond its target. It may be negative, and is 0 both ways
    if they do not enter one loop that has an entry gap."""
    first, second = network.legs[one], network.legs[other]
    applies = first.target == second.target and first.entry_until and second.entry_until
    return first.entry_until - second.duration if applies else 0


@inlined
def section_beyond(leg: Records) -> int:
    """The section on the other side of its target."""
    return 2 * leg.target - 1 - leg.section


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
