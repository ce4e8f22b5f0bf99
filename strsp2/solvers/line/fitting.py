"""Fitting trains in one at a time, each as early as the others allow.

Trains that keep one track between them are fitted together, as a chain. Any other train is a chain
of one. A chain goes by the number of its first leg. Fitting can fail only for a chain that is on
the line already; then every time is NEVER.
"""

from typing import NamedTuple

import numpy as np

from strsp2.solvers.arrays import Ints
from strsp2.solvers.compiler import helper, inlined, kernel
from strsp2.solvers.line.network import (
    ARRIVAL,
    NEVER,
    SIDING,
    STANDING,
    UNDER_WAY,
    Network,
    entry_gap,
    gap,
    open_from,
    section_beyond,
)

# Trains that hold each other can make room in turns, and seldom need more than a few.
_MOST_ROUNDS = 30
_MOST_LEGS_IN_ALL_ROUNDS = 150_000  # which keeps the longest lists to their time limit
_LEG_BITS = 20  # A section's bookings are a departure and then a leg, in one number.


class Booked(NamedTuple):
    """What has been placed, in rising order of time: each section's legs (from its `legs_from`),
    and for loop p, in row p, when tracks are taken and, apart from that, when they are freed."""

    users: Ints
    user_count: Ints
    taken: Ints
    freed: Ints
    stay_count: Ints


def run_through(network: Network, floor: Ints) -> Ints:
    """The earliest times, from `floor` on, if each set had the line to itself."""
    times = floor.copy()
    _run_through(network, times)
    return times


def fit_in_order(
    network: Network, floor: Ints, preference: Ints | None = None, urgent: Ints | None = None
) -> Ints:
    """Fit the trains in by their first departure in `floor`, none of their legs earlier than that.

    Ties go to the lower `preference`, which is by train. If `floor` keeps the rules, it comes back.
    Trains that leave NEVER stay so. The sets that are `urgent` go before all others in sidings.
    """
    floor = run_through(network, floor)
    chains = _in_order(network, floor, preference)
    if urgent is not None:
        legs = network.legs[chains]
        can_wait = (legs["start"] == SIDING) & ~np.isin(legs["set"], urgent)
        chains = chains[np.argsort(can_wait, kind="stable")]
    last = np.flatnonzero(network.legs["keeps"] == 0)
    placed = floor[last[np.searchsorted(last, chains)]] < NEVER
    return _fitted(network, chains[placed], floor, np.full_like(floor, NEVER))


def tighten(network: Network, times: Ints) -> Ints:
    """Move chains earlier until none can be moved alone, and fit in those that leave NEVER."""
    earliest = network.legs["earliest"].copy()
    for _ in range(min(_MOST_ROUNDS, _MOST_LEGS_IN_ALL_ROUNDS // len(times))):
        chains = _in_order(network, np.where(times < NEVER, times, NEVER + earliest), None)
        before, times = times, _fitted(network, chains, earliest, times)
        if (times == before).all():
            break
    return times


def _in_order(network: Network, times: Ints, preference: Ints | None) -> Ints:
    """The chains that are on the line, and then the others, each by departure."""
    chains = np.flatnonzero(network.legs["start"] != ARRIVAL)
    legs, departures = network.legs[chains], times[chains]
    ties = chains
    if preference is not None:
        # A chain never comes before the one whose set it takes over.
        tied = (np.diff(legs["set"], prepend=-1) == 0) & (np.diff(departures, prepend=-1) == 0)
        ties = np.where(tied, len(preference), preference[legs["train"]])
    return chains[np.lexsort((ties, departures, legs["start"] == SIDING))]


def _fitted(network: Network, chains: Ints, floor: Ints, times: Ints) -> Ints:
    """A chain on the line that finds its way barred is put first, and fitting begins again."""
    for _ in range(1 + 2 * np.count_nonzero(network.legs["start"][chains] != SIDING)):
        trial = times.copy()
        barred = _fit(network, chains, floor, times, trial, _nothing_booked(network))
        if barred < 0:
            return trial
        chains = np.append(barred, chains[chains != barred])
    return np.full_like(times, NEVER)


def _nothing_booked(network: Network) -> Booked:
    loops, trains = len(network.tracks), network.legs["train"][-1] + 1
    stays = np.empty((2, loops, trains if network.tracks.any() else 0), np.int64)
    users, counts = np.empty(len(network.legs), np.int64), np.zeros((2, loops), np.int64)
    return Booked(users, counts[0], stays[0], stays[1], counts[1])


@kernel
def _run_through(network: Network, times: Ints) -> None:
    for leg in range(len(times)):
        times[leg] = open_from(network, leg, _follow_on(network, leg, times))


@inlined
def _follow_on(network: Network, leg: int, times: Ints) -> int:
    """The leg's time, or later if its set is not there yet."""
    lag = network.legs[leg - 1].lag
    return times[leg] if lag < 0 else max(times[leg], times[leg - 1] + lag)


@kernel
def _fit(
    network: Network, chains: Ints, floor: Ints, old: Ints, times: Ints, booked: Booked
) -> int:
    """Cancel each chain's booking, if it has one, and book it again as early as it can go.

    `times` begins as `old`. Chains that have times come first. None is booked before it is needed,
    so all changes are near the ends of the rows. Return the chain that could not be booked, or -1.
    """
    add = min(1, len(chains))  # Numba would compile the helpers anew for each constant.
    done = 0
    for first in chains:
        last = _last_leg(network, first)
        clear = times[last] + network.reach
        while done < len(chains) and times[chains[done]] < NEVER:
            if times[chains[done]] > clear and network.legs[chains[done]].start == SIDING:
                break
            _book_chain(network, chains[done], times, booked, add)
            done += 1
        if times[first] < NEVER:
            _book_chain(network, first, times, booked, -add)
        else:
            done = len(chains)
        for leg in range(first, last + 1):
            times[leg] = floor[leg]
        end = _route(network, first, last, times, booked, add)
        if old[first] < NEVER and (end <= last or _is_later(network, first, last, times, old)):
            for leg in range(first, end):
                _book_leg(network, leg, times, booked, -add)
            for leg in range(first, last + 1):
                times[leg] = old[leg]
            _book_chain(network, first, times, booked, add)
        elif end <= last:
            return first
    return -1


@inlined
def _is_later(network: Network, first: int, last: int, times: Ints, old: Ints) -> bool:
    """Whether a train of the chain arrives later than it did. Only least holds can cause that."""
    for leg in range(first, last + 1):
        if leg == network.legs[leg].last and times[leg] > old[leg]:
            return True
    return False


@inlined
def _route(network: Network, first: int, last: int, times: Ints, booked: Booked, add: int) -> int:
    """Book the earliest path. Return the leg after the last one booked, which is `last` + 1 unless
    the way is barred. Times only rise, each no further than it must."""
    at = first
    while at <= last:
        leg = network.legs[at]
        times[at] = _way_free(network, at, _follow_on(network, at, times), booked)
        hold = _short_hold(network, at, times[at], times)
        if hold and times[at] < NEVER:
            longer = _until_it_can_pass(network, at, times, booked)
            times[at] += longer
            if not longer:
                at -= 1
                _book_leg(network, at, times, booked, -add)
                times[at] += hold
            continue
        comes, arrives = _comes(network, at, times), times[at] + leg.duration
        too_soon = _room_from(network, leg.origin, comes, times[at], booked) - comes
        if times[at] == NEVER or (too_soon and leg.start == STANDING):
            return at
        if too_soon and leg.start == ARRIVAL:
            at -= 1
            _book_leg(network, at, times, booked, -add)
        elif not too_soon or leg.start == UNDER_WAY:
            too_soon = _room_from(network, leg.target, arrives, arrives, booked) - arrives
        times[at] += too_soon
        if not too_soon:
            _book_leg(network, at, times, booked, add)
            at += 1
    return at


@inlined
def _short_hold(network: Network, leg: int, time: int, times: Ints) -> int:
    """The hold before the leg if it leaves at `time`, where that is too short to stop; else 0."""
    hold = time - times[leg - 1] - network.legs[leg - 1].lag
    return hold if 0 < hold < network.legs[leg].least_hold else 0


@helper
def _until_it_can_pass(network: Network, leg: int, times: Ints, booked: Booked) -> int:
    """0 if the short hold before the leg can move back to where the train may be held. Otherwise
    how much later the leg must be, until the way there is free or the train can stop."""
    hold, until_it_can_stop = _short_hold(network, leg, times[leg], times), NEVER
    while hold:
        until_it_can_stop = min(until_it_can_stop, network.legs[leg].least_hold - hold)
        leg -= 1
        time = times[leg] + hold
        barred = _way_free(network, leg, time, booked) - time
        if barred:
            return min(until_it_can_stop, barred)
        hold = _short_hold(network, leg, time, times)
    return 0


@inlined
def _last_leg(network: Network, leg: int) -> int:
    while network.legs[leg].keeps:
        leg += 1
    return leg


@inlined
def _comes(network: Network, leg: int, times: Ints) -> int:
    """Since when the leg's set holds the track that it leaves."""
    if network.legs[leg].start == ARRIVAL:
        return times[leg - 1] + network.legs[leg - 1].takes_track
    return -NEVER if network.legs[leg].start == STANDING else times[leg]


@helper
def _way_free(network: Network, leg: int, time: int, booked: Booked) -> int:
    """The first departure from `time` on that clashes with no other leg and no closure."""
    own, before = network.legs[leg], -NEVER
    while before != time:
        before = time = open_from(network, leg, time)
        time = _clear_of(network, leg, time, own.section, booked)
        if own.entry_until:
            time = _clear_of(network, leg, time, section_beyond(own), booked)
    return time


@inlined
def _clear_of(network: Network, leg: int, time: int, number: int, booked: Booked) -> int:
    """Go behind each leg that it clashes with in a section: its own, or the one beyond."""
    section, count = network.sections[number], booked.user_count[number]
    users = booked.users[section.legs_from : section.legs_from + count]
    is_own = number == network.legs[leg].section
    reach = section.reach if is_own else network.reach
    if section.under_way:
        reach = NEVER  # A leg that is under way goes first, however late it is.
    for user in users[_count_up_to(users, count, (time - reach) << _LEG_BITS) :]:
        leaves, other = user >> _LEG_BITS, user & ((1 << _LEG_BITS) - 1)
        if leaves >= time + reach:
            break
        ahead = gap(network, leg, other) if is_own else entry_gap(network, leg, other)
        if leaves < time + ahead and other != leg:
            behind = gap(network, other, leg) if is_own else entry_gap(network, other, leg)
            time = min(NEVER, max(time, leaves + behind))
    return time


@inlined
def _room_from(network: Network, loop: int, comes: int, leaves: int, booked: Booked) -> int:
    """`comes` if the loop has a track for all of this stay, or else the end of a full spell in it.

    It is full from the (i + tracks)-th taking of a track until the (i + 1)-th freeing.
    """
    tracks, count = network.tracks[loop], booked.stay_count[loop]
    if tracks:
        taken, freed = booked.taken[loop], booked.freed[loop]
        for at in range(_count_up_to(freed, count, comes), count - tracks + 1):
            if taken[at + tracks - 1] >= leaves + network.track_margin:
                break
            if taken[at + tracks - 1] < freed[at]:
                return freed[at]
    return comes


@inlined
def _book_chain(network: Network, first: int, times: Ints, booked: Booked, change: int) -> None:
    for leg in range(first, _last_leg(network, first) + 1):
        _book_leg(network, leg, times, booked, change)


@helper
def _book_leg(network: Network, number: int, times: Ints, booked: Booked, change: int) -> None:
    """Book its section and the stays that end with it (`change` 1), or cancel that (-1)."""
    leg, leaves = network.legs[number], times[number]
    users = booked.users[network.sections[leg.section].legs_from :]
    _enter(users, booked.user_count[leg.section], (leaves << _LEG_BITS) + number, change)
    booked.user_count[leg.section] += change
    if leg.start != UNDER_WAY:
        _book_stay(network, leg.origin, _comes(network, number, times), leaves, booked, change)
    if not leg.keeps:
        arrives = leaves + leg.duration
        _book_stay(network, leg.target, arrives, arrives, booked, change)


@helper
def _book_stay(
    network: Network, loop: int, comes: int, leaves: int, booked: Booked, change: int
) -> None:
    if network.tracks[loop]:
        _enter(booked.taken[loop], booked.stay_count[loop], comes, change)
        _enter(booked.freed[loop], booked.stay_count[loop], leaves + network.track_margin, change)
        booked.stay_count[loop] += change


@inlined
def _enter(row: Ints, count: int, value: int, change: int) -> None:
    """Put a value among the first `count` of a row, which rise, or take it out."""
    place = _count_up_to(row, count, value)
    if change > 0:
        for at in range(count, place, -1):
            row[at] = row[at - 1]
        row[place] = value
    else:
        for at in range(place, count):
            row[at - 1] = row[at]


@inlined
def _count_up_to(row: Ints, count: int, value: int) -> int:
    """How many of the first `count`, which rise, are at most `value`."""
    low, high = 0, count
    while low < high:
        middle = (low + high) >> 1
        if row[middle] <= value:
            low = middle + 1
        else:
            high = middle
    return low
