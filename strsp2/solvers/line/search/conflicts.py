"""Finding a label's first conflict, and the trains that take part in it."""

from strsp2.solvers.arrays import Ints, Records
from strsp2.solvers.compiler import inlined
from strsp2.solvers.line.network import gap
from strsp2.solvers.line.search.data import MOMENT_BITS, Brief, Frame, Row


@inlined
def first_conflict(
    brief: Brief, frame: Frame, times: Row, end: int, fork: Records, members: Ints
) -> int:
    """Its moment, or the frame's horizon if there is none. If it is before `end`, fill the fork."""
    state = brief.state[0]
    moment, one, other = state.horizon << MOMENT_BITS, -1, -1
    for at in frame.watched[: state.watched]:
        slot, time = frame.slots[at], times[at]
        own = (time << MOMENT_BITS) + slot.section
        if own < moment and time >= slot.since:
            for rival in frame.users[slot.rivals_from : slot.rivals_to]:
                near = 0 <= times[rival] - time < slot.block and rival != at
                if near and times[rival] - time < gap(
                    brief.network, slot.leg, frame.slots[rival].leg
                ):
                    moment, one, other = own, at, rival
                    break
    fork.loop = False
    for crowd in frame.crowds[: state.crowds]:
        for at in range(crowd.stays_from, crowd.stays_to):
            own = times[frame.stays[at].comes] << MOMENT_BITS
            if own < moment and _overflows(frame, times, crowd, at, members):
                moment, fork.loop, fork.members = own, True, crowd.tracks + 1
    if moment < end and not fork.loop:
        members[0], members[1] = one, other
        fork.members = _clique(brief, frame, times, members)
    return moment


@inlined
def _overflows(frame: Frame, times: Row, crowd: Records, own: int, members: Ints) -> bool:
    """Whether a stay begins in a full loop. If so, `members` has it and those that fill it."""
    comes, count = times[frame.stays[own].comes] + frame.stays[own].after, 0
    for stay in frame.stays[crowd.stays_from : crowd.stays_to]:
        count += _covers(times, stay, comes)
    if count <= crowd.tracks or comes < crowd.since:
        return False
    members[0], count = own, 1
    for at in range(crowd.stays_from, crowd.stays_to):
        if at != own and count <= crowd.tracks and _covers(times, frame.stays[at], comes):
            members[count] = at
            count += 1
    return True


@inlined
def _covers(times: Row, stay: Records, time: int) -> bool:
    return (times[stay.comes] + stay.after <= time) & (time < times[stay.goes] + stay.until)


@inlined
def _clique(brief: Brief, frame: Frame, times: Row, members: Ints) -> int:
    """Add to the two members each slot that clashes with all members. Return how many there are."""
    first, count = frame.slots[members[0]], 2
    for rival in frame.users[first.rivals_from : first.rivals_to]:
        joins = times[rival] >= first.since and count < len(members)
        for member in members[:count]:
            joins = joins and rival != member and clash(brief, frame, times, member, rival)
        if joins:
            members[count] = rival
            count += 1
    return count


@inlined
def clash(brief: Brief, frame: Frame, times: Row, one: int, other: int) -> bool:
    if times[one] > times[other]:
        one, other = other, one
    return times[other] - times[one] < gap(
        brief.network, frame.slots[one].leg, frame.slots[other].leg
    )
