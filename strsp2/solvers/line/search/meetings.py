"""Who may meet whom in a step: the rivals for each section, and the stays at each loop.

Each list is made in two scopes. The past is free of conflicts, and so can be left out of the
search for one until a raise has reached back into it.
"""

from strsp2.solvers.arrays import Records
from strsp2.solvers.compiler import helper, inlined
from strsp2.solvers.line.search.data import MOMENT_BITS, WITH_PAST, Active, Given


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
    _chain_stays(given, active)
    count = listed = 0
    for number in range(1, len(tracks) - 1):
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
def _chain_stays(given: Given, active: Active) -> None:
    """Put all stays in the last row of `active.stays`, chained by loop from `active.heads`."""
    state, network, count = given.state[0], given.network, 0
    active.heads[:] = -1
    for at in range(state.columns):
        column = active.columns[at]
        leg = network.legs[column.leg]
        if column.low < state.horizon and network.tracks[leg.origin] and column.leg == leg.first:
            stay = _chain(active, count, leg.origin)
            stay.comes, stay.after, stay.goes, stay.until = at, 0, at, network.track_margin
            count += 1
        if column.low < state.horizon and network.tracks[leg.target]:
            stay = _chain(active, count, leg.target)
            stay.comes, stay.after, stay.goes, stay.until = (
                at,
                leg.duration,
                at + 1,
                network.track_margin,
            )
            if column.leg == leg.last:
                stay.goes, stay.until = at, leg.duration + network.track_margin
            count += 1


@inlined
def _chain(active: Active, count: int, loop: int) -> Records:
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
