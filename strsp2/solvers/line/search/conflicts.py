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
    scope, users = fork.scope, frame.users[fork.scope]
    moment, first, other = brief.state[0].horizon << MOMENT_BITS, frame.contenders[scope, 0], -1
    for own in frame.contenders[scope, : frame.counts[scope].contenders]:
        time = times[own.slot]
        if (time << MOMENT_BITS) + own.section < moment and time >= own.since:
            for rival in users[own.rivals_from : own.rivals_to]:
                near = (
                    (time <= times[rival]) & (times[rival] < time + own.block) & (rival != own.slot)
                )
                if near and _clash(brief, frame, times, own.slot, rival):
                    moment, first, other = (time << MOMENT_BITS) + own.section, own, rival
                    break
    fork.loop = 0
    for crowd in frame.crowds[scope, : frame.counts[scope].crowds]:
        moment = _overflow(brief, frame.stays[scope], times, crowd, moment, fork, members)
    if moment < end and not fork.loop:
        members[0], members[1], fork.members = first.slot, other, 2
        for rival in users[first.rivals_from : first.rivals_to]:
            if times[rival] >= first.since and fork.members < len(members):
                members[fork.members] = rival
                fork.members += _clashes_with_all(
                    brief, frame, times, rival, members[: fork.members]
                )
    return moment


@inlined
def _clashes_with_all(brief: Brief, frame: Frame, times: Row, own: int, others: Ints) -> bool:
    for other in others:
        one, two = (own, other) if times[own] <= times[other] else (other, own)
        if own == other or not _clash(brief, frame, times, one, two):
            return False
    return True


@inlined
def _clash(brief: Brief, frame: Frame, times: Row, first: int, second: int) -> bool:
    least = gap(brief.network, frame.slots[first].leg, frame.slots[second].leg)
    return times[second] - times[first] < least


@inlined
def _overflow(
    brief: Brief,
    stays: Records,
    times: Row,
    crowd: Records,
    moment: int,
    fork: Records,
    members: Ints,
) -> int:
    """If a stay begins in the full loop and must be seen to before `moment`, fill the fork.

    It is seen to when the first of the trains is about to leave, or patience runs out. The
    members are that stay and enough others to fill the loop. Return the earlier moment.
    """
    for own in range(crowd.stays_from, crowd.stays_to):
        sets_off = times[stays[own].comes]
        comes, count = max(crowd.since, sets_off + stays[own].after), 0
        if sets_off << MOMENT_BITS >= moment or not _covers(times, stays[own], comes):
            continue
        for stay in stays[crowd.stays_from : crowd.stays_to]:
            count += _covers(times, stay, comes)
        if count <= crowd.tracks:
            continue
        leaver, due = own, sets_off + brief.state[0].patience
        for at in range(crowd.stays_from, crowd.stays_to):
            if _covers(times, stays[at], comes) and times[stays[at].goes] < due:
                leaver, due = at, times[stays[at].goes]
        if (due + 1) << MOMENT_BITS <= moment:
            moment, fork.loop = ((due + 1) << MOMENT_BITS) - 1, crowd.loop
            members[0], members[1], fork.members = own, leaver, 1 + (leaver != own)
            for at in range(crowd.stays_from, crowd.stays_to):
                new = at != own and at != leaver and fork.members <= crowd.tracks
                if new and _covers(times, stays[at], comes):
                    members[fork.members] = at
                    fork.members += 1
    return moment


@inlined
def _covers(times: Row, stay: Records, time: int) -> bool:
    return (times[stay.comes] + stay.after <= time) & (time < times[stay.goes] + stay.until)
