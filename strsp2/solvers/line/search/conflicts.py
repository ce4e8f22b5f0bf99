"""Who may meet whom in a step, and a label's first conflict among them.

The rivals for each section and the stays at each loop are listed in two scopes. The past is free
of conflicts, and so can be left out of the search for one until a delay has reached back into it.
"""

from strsp2.solvers.arrays import Ints, Records
from strsp2.solvers.compiler import helper, inlined
from strsp2.solvers.line.network import NEVER, SIDING, STANDING, gap
from strsp2.solvers.line.search.data import (
    FULL_LOOP,
    IN_SECTION,
    MOMENT_BITS,
    WITH_PAST,
    Active,
    Given,
    Row,
)
from strsp2.solvers.line.search.stops import close_entries, short_hold

# A full loop is seen to at the latest so long after a train has set off for it.
_LONGEST_DEFERRAL = 1200


@inlined
def loop_since(active: Active, loop: int) -> int:
    """The time before which it does not matter whether the loop is full."""
    return max(active.since[loop - 1], active.since[loop])


@helper
def list_rivals(given: Given, active: Active, scope: int) -> None:
    """Sort the columns by section, and list as contenders those that share theirs."""
    state, ends, users = given.state[0], active.heads, active.users[scope]
    now = state.now >> MOMENT_BITS
    ends[:] = 0
    for column in active.columns[: state.columns]:
        ends[column.section + 1] += column.high >= (column.since if scope == WITH_PAST else now)
    for section in range(1, len(ends)):
        ends[section] += ends[section - 1]
    count = 0
    for at in range(state.columns):
        column, contender = active.columns[at], active.contenders[scope, count]
        contender.column, contender.section, contender.since = at, column.section, column.since
        contender.reach = column.reach
        contender.rivals_from, contender.rivals_to = ends[column.section], ends[column.section + 1]
        listed = column.high >= (column.since if scope == WITH_PAST else now)
        count += listed and contender.rivals_to - contender.rivals_from > 1
    for contender in active.contenders[scope, :count]:
        users[ends[contender.section]] = contender.column
        ends[contender.section] += 1
    active.counts[scope].contenders = count


@helper
def list_loops(given: Given, active: Active, scope: int) -> None:
    """List each watched loop that more trains want than fit, with their stays."""
    state, tracks, stays = given.state[0], given.network.tracks, active.stays[scope]
    _link_stays(given, active)
    count = listed = 0
    for number in range(len(tracks)):
        loop, at = active.loops[scope, count], active.heads[number]
        loop.number, loop.stays_from, loop.tracks = number, listed, tracks[number]
        loop.since = loop_since(active, number)
        since = loop.since if scope == WITH_PAST else state.now >> MOMENT_BITS
        while at >= 0:
            stays[listed] = stay = active.stays[-1, at]
            listed += active.columns[stay.goes].high + stay.until > since
            at = stay.next
        loop.stays_to = listed
        count += listed - loop.stays_from > loop.tracks and _is_watched(given, number)
    active.counts[scope].loops = count


@inlined
def _link_stays(given: Given, active: Active) -> None:
    """Put all stays in the last row of `active.stays`, linked by loop from `active.heads`."""
    state, network, count = given.state[0], given.network, 0
    active.heads[:] = -1
    for at in range(state.columns):
        column = active.columns[at]
        leg = network.legs[column.leg]
        is_near = column.low < state.horizon
        takes_track = leg.start == STANDING or (leg.start == SIDING and is_near)
        if network.tracks[leg.origin] and takes_track:
            stay = _link(active, count, leg.origin)
            stay.comes, stay.after = at, -NEVER if leg.start == STANDING else 0
            stay.goes, stay.until = at, network.track_margin
            count += 1
        if network.tracks[leg.target] and (is_near or leg.takes_track < 0):
            stay = _link(active, count, leg.target)
            stay.comes, stay.after = at, leg.takes_track
            stay.goes, stay.until = at + 1, network.track_margin
            if not leg.keeps:
                stay.goes, stay.until = at, leg.duration + network.track_margin
            count += 1


@inlined
def _link(active: Active, count: int, loop: int) -> Records:
    stay = active.stays[-1, count]
    stay.next, active.heads[loop] = active.heads[loop], count
    return stay


@inlined
def _is_watched(given: Given, loop: int) -> bool:
    state, now = given.state[0], given.state[0].now >> MOMENT_BITS
    for watch in given.watches:
        if watch.loop == loop and watch.since < state.horizon and now < watch.until:
            return True
    return state.look_back > 0


@inlined
def first_conflict(
    given: Given, active: Active, times: Row, end: int, conflict: Records, members: Ints
) -> int:
    """Its moment, or the horizon if there is none. If it is before `end`, fill in `conflict`."""
    scope, users = conflict.scope, active.users[conflict.scope]
    contenders = active.contenders[scope, : active.counts[scope].contenders]
    if given.state[0].depth_first:
        moment, place, other = _worst_clash(given, active, times, contenders, users)
    else:
        moment, place, other = _first_clash(given, active, times, contenders, users)
    conflict.kind = IN_SECTION
    for loop in active.loops[scope, : active.counts[scope].loops]:
        moment = _overflow(active.stays[scope], times, loop, moment, conflict, members)
    if given.network.has_stop_rules:
        moment = close_entries(given, active, times, moment, conflict, members)
        moment = short_hold(given, active, times, moment, conflict, members)
    if moment < end and conflict.kind == IN_SECTION:
        first = contenders[place]
        members[0], members[1], conflict.members = first.column, other, 2
        for rival in users[first.rivals_from : first.rivals_to]:
            so_far = members[: conflict.members]
            if times[rival] >= first.since and len(so_far) < len(members):
                members[len(so_far)] = rival
                conflict.members += _clashes_with_all(given, active, times, rival, so_far)
    return moment


@inlined
def _first_clash(
    given: Given, active: Active, times: Row, contenders: Records, users: Ints
) -> tuple[int, int, int]:
    """Its moment or the horizon, the place of its contender in the list, and the rival's column."""
    moment, place, other = given.state[0].horizon << MOMENT_BITS, 0, 0
    for at in range(len(contenders)):
        own = contenders[at]
        time = times[own.column]
        if (time << MOMENT_BITS) + own.section < moment and time >= own.since:
            for rival in users[own.rivals_from : own.rivals_to]:
                near = (time <= times[rival]) & (times[rival] < time + own.reach)
                if near & (rival != own.column) and _clash(given, active, times, own.column, rival):
                    moment, place, other = (time << MOMENT_BITS) + own.section, at, rival
                    break
    return moment, place, other


@helper
def _worst_clash(
    given: Given, active: Active, times: Row, contenders: Records, users: Ints
) -> tuple[int, int, int]:
    """The same where one step takes the whole day, so that any clash may come next. The one whose
    cheaper way out is the longest delay raises the bound soonest."""
    state, network = given.state[0], given.network
    moment, place, other, longest = state.horizon << MOMENT_BITS, 0, 0, 0
    for at in range(len(contenders)):
        own = contenders[at]
        time, leg = times[own.column], active.columns[own.column].leg
        for rival in users[own.rivals_from : own.rivals_to]:
            apart, theirs = times[rival] - time, active.columns[rival].leg
            if 0 <= apart < own.reach - longest and rival != own.column and times[rival] < NEVER:
                delay = min(gap(network, leg, theirs) - apart, gap(network, theirs, leg) + apart)
                if delay > longest:
                    moment, place, other, longest = state.now, at, rival, delay
    return moment, place, other


@inlined
def _clashes_with_all(given: Given, active: Active, times: Row, own: int, others: Ints) -> bool:
    for other in others:
        one, two = (own, other) if times[own] <= times[other] else (other, own)
        if own == other or not _clash(given, active, times, one, two):
            return False
    return True


@inlined
def _clash(given: Given, active: Active, times: Row, first: int, second: int) -> bool:
    least = gap(given.network, active.columns[first].leg, active.columns[second].leg)
    return times[second] - times[first] < least


@inlined
def _overflow(
    stays: Records, times: Row, loop: Records, moment: int, conflict: Records, members: Ints
) -> int:
    """If a stay begins in the full loop and must be seen to before `moment`, fill in `conflict`.

    It is seen to when the first of the trains is about to leave. The members are that stay and
    enough others to fill the loop. Return the earlier moment.
    """
    for own in range(loop.stays_from, loop.stays_to):
        sets_off = times[stays[own].comes]
        comes, count = max(loop.since, sets_off + stays[own].after), 0
        if sets_off << MOMENT_BITS >= moment or not _covers(times, stays[own], comes):
            continue
        for stay in stays[loop.stays_from : loop.stays_to]:
            count += _covers(times, stay, comes)
        if count <= loop.tracks:
            continue
        leaver, due = own, sets_off + _LONGEST_DEFERRAL
        for at in range(loop.stays_from, loop.stays_to):
            if _covers(times, stays[at], comes) and times[stays[at].goes] < due:
                leaver, due = at, times[stays[at].goes]
        if (due + 1) << MOMENT_BITS <= moment:
            moment = ((due + 1) << MOMENT_BITS) - 1
            conflict.kind, conflict.loop = FULL_LOOP, loop.number
            members[0], members[1], conflict.members = own, leaver, 1 + (leaver != own)
            for at in range(loop.stays_from, loop.stays_to):
                new = at != own and at != leaver and conflict.members <= loop.tracks
                if new and _covers(times, stays[at], comes):
                    members[conflict.members] = at
                    conflict.members += 1
    return moment


@inlined
def _covers(times: Row, stay: Records, time: int) -> bool:
    return (times[stay.comes] + stay.after <= time) & (time < times[stay.goes] + stay.until)
