"""Finding a label's first conflict, and the trains that take part in it."""

from strsp2.solvers.arrays import Ints, Records
from strsp2.solvers.compiler import inlined
from strsp2.solvers.line.network import gap
from strsp2.solvers.line.search.data import MOMENT_BITS, NO_LOOP, Active, Given, Row

# A full loop is seen to at the latest so long after a train has set off for it.
_LONGEST_DEFERRAL = 1200


@inlined
def first_conflict(
    given: Given, active: Active, times: Row, end: int, conflict: Records, members: Ints
) -> int:
    """Its moment, or the horizon if there is none. If it is before `end`, fill in `conflict`."""
    scope, users = conflict.scope, active.users[conflict.scope]
    moment, first, other = given.state[0].horizon << MOMENT_BITS, active.contenders[scope, 0], -1
    for own in active.contenders[scope, : active.counts[scope].contenders]:
        time = times[own.column]
        if (time << MOMENT_BITS) + own.section < moment and time >= own.since:
            for rival in users[own.rivals_from : own.rivals_to]:
                near = (time <= times[rival]) & (times[rival] < time + own.reach)
                if near & (rival != own.column) and _clash(given, active, times, own.column, rival):
                    moment, first, other = (time << MOMENT_BITS) + own.section, own, rival
                    break
    conflict.loop = NO_LOOP
    for loop in active.loops[scope, : active.counts[scope].loops]:
        moment = _overflow(active.stays[scope], times, loop, moment, conflict, members)
    if moment < end and conflict.loop == NO_LOOP:
        members[0], members[1], conflict.members = first.column, other, 2
        for rival in users[first.rivals_from : first.rivals_to]:
            so_far = members[: conflict.members]
            if times[rival] >= first.since and len(so_far) < len(members):
                members[len(so_far)] = rival
                conflict.members += _clashes_with_all(given, active, times, rival, so_far)
    return moment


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
            moment, conflict.loop = ((due + 1) << MOMENT_BITS) - 1, loop.number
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
