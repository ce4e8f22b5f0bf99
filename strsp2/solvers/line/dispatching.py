"""Sending trains on one leg at a time, as a dispatcher does, so that the line never locks.

A train has its track in the next loop before it leaves, and no loop is filled with trains of one
direction if it would face one full of the other's. Trains that are on the line at a time `now` are
taken to start from a siding, and long ones to fit in every loop. So the times are only a proposal,
which has yet to be fitted in.
"""

from typing import NamedTuple

import numpy as np

from strsp2.solvers.arrays import Ints, Records, record
from strsp2.solvers.compiler import inlined
from strsp2.solvers.line.network import (
    ARRIVAL,
    NEVER,
    Network,
    entry_gap,
    gap,
    open_from,
    section_beyond,
)

SET = record(
    "leg end",  # its next leg, and the one after its last
    "section",  # of that leg; GONE if it has none
    "ready",  # when it could leave if it were alone from here on
    "time",  # when it can leave; NEVER while it has no track to go to
    "held_until",  # it lets another go first, if that comes by then; else 0
)
SENT = record("leg time")
TALLY = record(
    "low high",  # the sets before `low` are done, and those from `high` on have yet to come
    "now cost waiting overdue",
)
GONE = -NEVER
_NOTICE = 1800  # A set is known of so long before it can leave.


class Dispatch(NamedTuple):
    """How far a day has got.

    `sent` has the last leg into each section, and `standing` counts the trains in each loop; both
    have two rows a place, the second for those that run outward. `free_from` is by loop and track,
    and NEVER while a train holds it.
    """

    sets: Records
    sent: Records
    free_from: Ints
    standing: Ints
    tally: Records


def sets_of(network: Network) -> Records:
    """As they are at the start, in the order in which they come."""
    legs = network.legs
    first = np.flatnonzero(np.diff(legs["set"], prepend=-1))
    sets = np.zeros(len(first), SET)
    sets["leg"], sets["end"] = first, np.append(first[1:], len(legs))
    sets["section"] = legs["section"][first]
    sets["ready"] = sets["time"] = legs["earliest"][first]
    return sets[np.argsort(sets["time"], kind="stable")]


def empty_dispatch(network: Network, sets: int) -> Dispatch:
    loops = len(network.tracks)
    return Dispatch(
        np.zeros(sets, SET),
        np.full(2 * loops, -1, SENT),
        np.full((loops, network.tracks.max()), -NEVER),
        np.zeros(2 * loops, np.int64),
        np.zeros(1, TALLY),
    )


@inlined
def copy_dispatch(day: Dispatch, into: Dispatch) -> None:
    into.tally[0] = day.tally[0]
    for at in range(day.tally[0].low, day.tally[0].high):
        into.sets[at] = day.sets[at]
    for at in range(len(day.sent)):
        into.sent[at], into.standing[at] = day.sent[at], day.standing[at]
    for loop in range(len(day.free_from)):
        for track in range(day.free_from.shape[1]):
            into.free_from[loop, track] = day.free_from[loop, track]


@inlined
def next_to_go(network: Network, to_come: Records, day: Dispatch) -> int:
    """The set whose turn it is, or -1 if none can move."""
    tally = day.tally[0]
    while True:
        first, turn = -1, NEVER
        for at in range(tally.low, tally.high):
            own = max(day.sets[at].time, day.sets[at].held_until)
            if own < turn:
                first, turn = at, own
        if tally.high < len(to_come) and to_come[tally.high].time < turn + _NOTICE:
            day.sets[tally.high] = to_come[tally.high]
            tally.high += 1
        elif first < 0:
            return first
        else:
            train_set = day.sets[first]
            before, train_set.time = train_set.time, _soonest(network, day, train_set)
            if train_set.time == before:
                tally.now = max(tally.now, turn)
                return first


@inlined
def send(network: Network, day: Dispatch, number: int) -> None:
    """Let a set run its next leg, and work out anew when those near it can leave."""
    tally, train_set = day.tally[0], day.sets[number]
    leg, time, margin = network.legs[train_set.leg], train_set.time, network.track_margin
    outward, arrives = int(leg.origin < leg.target), time + leg.duration
    sent = day.sent[2 * leg.section + outward]
    sent.leg, sent.time = train_set.leg, time
    was_standing = leg.start == ARRIVAL
    _use_track(network, day, leg.origin, NEVER if was_standing else time, time + margin)
    _use_track(network, day, leg.target, arrives, NEVER if leg.keeps else arrives + margin)
    day.standing[2 * leg.origin + outward] -= was_standing
    train_set.leg += 1
    if train_set.leg == train_set.end:
        train_set.section, train_set.time = GONE, NEVER
    else:
        onward = network.legs[train_set.leg]
        train_set.section, train_set.ready = onward.section, max(onward.earliest, time + leg.lag)
        day.standing[2 * leg.target + (onward.origin < onward.target)] += leg.keeps
    while tally.low < tally.high and day.sets[tally.low].section == GONE:
        tally.low += 1
    train_set.held_until = 0
    for other in day.sets[tally.low : tally.high]:
        if other.section == leg.section:
            other.held_until = 0
        if other.section != GONE and (abs(other.section - leg.section) < 2 or other.time == NEVER):
            other.time = _soonest(network, day, other)


@inlined
def _soonest(network: Network, day: Dispatch, train_set: Records) -> int:
    leg, time = network.legs[train_set.leg], train_set.ready
    for sent in day.sent[2 * leg.section : 2 * leg.section + 2]:
        least = gap(network, sent.leg, train_set.leg) if sent.leg >= 0 else 0
        if least:
            time = max(time, sent.time + least)
    if network.tracks[leg.origin] and leg.start != ARRIVAL:
        time = max(time, _first_free(network, day, leg.origin))
    if network.tracks[leg.target]:
        free = _first_free(network, day, leg.target)
        if free == NEVER or (leg.keeps and _would_lock(network, day, leg)):
            return NEVER
        time = max(time, free - leg.duration)
    if leg.entry_until:
        sent = day.sent[2 * section_beyond(leg) + (leg.origin > leg.target)]
        if sent.leg >= 0 and sent.time < time + entry_gap(network, train_set.leg, sent.leg):
            time = max(time, sent.time + entry_gap(network, sent.leg, train_set.leg))
    if time > train_set.ready and leg.least_hold < NEVER:
        time = max(time, train_set.ready + leg.least_hold)
    return open_from(network, train_set.leg, time)


@inlined
def _first_free(network: Network, day: Dispatch, loop: int) -> int:
    time = NEVER
    for track in range(network.tracks[loop]):
        time = min(time, day.free_from[loop, track])
    return time


@inlined
def _would_lock(network: Network, day: Dispatch, leg: Records) -> bool:
    outward = int(leg.origin < leg.target)
    if day.standing[2 * leg.target + outward] + 1 < network.tracks[leg.target]:
        return False
    low, high = (leg.target + 1, len(network.tracks)) if outward else (0, leg.target)
    for loop in range(low, high):
        if 0 < network.tracks[loop] == day.standing[2 * loop + 1 - outward]:
            return True
    return False


@inlined
def _use_track(network: Network, day: Dispatch, loop: int, since: int, until: int) -> None:
    """Of the tracks that are free by `since`, the one freed last is now taken `until`."""
    chosen, free_from = -1, day.free_from[loop]
    for track in range(network.tracks[loop]):
        if free_from[track] <= since and (chosen < 0 or free_from[track] > free_from[chosen]):
            chosen = track
    if chosen >= 0:
        free_from[chosen] = until
