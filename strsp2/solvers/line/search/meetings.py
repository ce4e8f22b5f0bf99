"""Who may meet whom in a frame: the rivals for each section, and the crowds at each loop.

Each list is made in two scopes. The past is free of conflicts, and so can be left out of the
search for one until a raise has reached back into it.
"""

from strsp2.solvers.arrays import Records
from strsp2.solvers.compiler import helper, inlined
from strsp2.solvers.line.search.data import MOMENT_BITS, WITH_PAST, Brief, Frame


@inlined
def loop_horizon(frame: Frame, loop: int) -> int:
    return max(frame.horizons[loop - 1], frame.horizons[loop])


@helper
def list_rivals(brief: Brief, frame: Frame, scope: int) -> None:
    """Sort the slots by section, and list as contenders those that share theirs."""
    state, ends, users = brief.state[0], frame.heads, frame.users[scope]
    now = state.now >> MOMENT_BITS
    ends[:] = 0
    for slot in frame.slots[: state.slots]:
        ends[slot.section + 1] += slot.high >= (slot.since if scope == WITH_PAST else now)
    for section in range(1, len(ends)):
        ends[section] += ends[section - 1]
    count = 0
    for at in range(state.slots):
        slot, contender = frame.slots[at], frame.contenders[scope, count]
        contender.slot, contender.section, contender.since = at, slot.section, slot.since
        contender.block = slot.block
        contender.rivals_from, contender.rivals_to = ends[slot.section], ends[slot.section + 1]
        listed = slot.high >= (slot.since if scope == WITH_PAST else now)
        count += listed and contender.rivals_to - contender.rivals_from > 1
    for contender in frame.contenders[scope, :count]:
        users[ends[contender.section]] = contender.slot
        ends[contender.section] += 1
    frame.counts[scope].contenders = count


@helper
def list_crowds(brief: Brief, frame: Frame, scope: int) -> None:
    """List each watched loop that more trains want than fit, with their stays."""
    state, tracks, stays = brief.state[0], brief.network.tracks, frame.stays[scope]
    _chain_stays(brief, frame)
    count = listed = 0
    for loop in range(1, len(tracks) - 1):
        crowd, at = frame.crowds[scope, count], frame.heads[loop]
        crowd.loop, crowd.stays_from, crowd.tracks = loop, listed, tracks[loop]
        crowd.since = loop_horizon(frame, loop)
        since = crowd.since if scope == WITH_PAST else state.now >> MOMENT_BITS
        while at >= 0:
            stays[listed] = stay = frame.stays[-1, at]
            listed += frame.slots[stay.goes].high + stay.until > since
            at = stay.next
        crowd.stays_to = listed
        count += listed - crowd.stays_from > crowd.tracks and _is_watched(brief, loop)
    frame.counts[scope].crowds = count


@inlined
def _chain_stays(brief: Brief, frame: Frame) -> None:
    """Put all stays in the last row of `frame.stays`, chained by loop from `frame.heads`."""
    state, network, count = brief.state[0], brief.network, 0
    frame.heads[:] = -1
    for at in range(state.slots):
        slot = frame.slots[at]
        leg = network.legs[slot.leg]
        if slot.low < state.horizon and network.tracks[leg.origin] and slot.leg == leg.first:
            stay = _chain(frame, count, leg.origin)
            stay.comes, stay.after, stay.goes, stay.until = at, 0, at, network.hold
            count += 1
        if slot.low < state.horizon and network.tracks[leg.target]:
            stay = _chain(frame, count, leg.target)
            stay.comes, stay.after, stay.goes, stay.until = at, leg.duration, at + 1, network.hold
            if slot.leg == leg.last:
                stay.goes, stay.until = at, leg.duration + network.hold
            count += 1


@inlined
def _chain(frame: Frame, count: int, loop: int) -> Records:
    stay = frame.stays[-1, count]
    stay.next, frame.heads[loop] = frame.heads[loop], count
    return stay


@inlined
def _is_watched(brief: Brief, loop: int) -> bool:
    state = brief.state[0]
    for watch in brief.watches:
        if (
            watch.loop == loop
            and watch.since < state.horizon
            and state.now >> MOMENT_BITS < watch.until
        ):
            return True
    return state.recall > 0
