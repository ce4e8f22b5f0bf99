"""Fitting trains in one at a time, each as early as the others allow.

Trains that keep one track between them are fitted together. Such a chain, or a train on its own,
is a trip, and goes by the number of its first leg. Fitting can fail only for a trip that is on the
line already; then every time is NEVER.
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
    gap,
    open_from,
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
    """The earliest times, from `floor` on, if each vehicle had the line to itself."""
    times = floor.copy()
    _run_through(network, times)
    return times


def fit_in_order(network: Network, floor: Ints, preference: Ints | None = None) -> Ints:
    """Fit the trains in by their first departure in `floor`, none of their legs earlier than that.

    Ties go to the lower `preference`, which is by train. If `floor` keeps the rules, it comes back.
    Trains that leave NEVER stay so.
    """
    floor = run_through(network, floor)
    trips = _in_order(network, floor, preference)
    last = np.flatnonzero(network.legs["keeps"] == 0)
    placed = floor[last[np.searchsorted(last, trips)]] < NEVER
    return _fitted(network, trips[placed], floor, np.full_like(floor, NEVER))


def tighten(network: Network, times: Ints) -> Ints:
    """Move trips earlier until none can be moved alone, and fit in those that leave NEVER."""
    earliest = network.legs["earliest"].copy()
    for _ in range(min(_MOST_ROUNDS, _MOST_LEGS_IN_ALL_ROUNDS // len(times))):
        trips = _in_order(network, np.where(times < NEVER, times, NEVER + earliest), None)
        before, times = times, _fitted(network, trips, earliest, times)
        if (times == before).all():
            break
    return times


def _in_order(network: Network, times: Ints, preference: Ints | None) -> Ints:
    """The trips that are on the line, and then the others, each by departure."""
    trips = np.flatnonzero(network.legs["start"] != ARRIVAL)
    legs, departures = network.legs[trips], times[trips]
    ties = trips
    if preference is not None:
        # A trip never comes before the one whose vehicle it takes over.
        tied = (np.diff(legs["vehicle"], prepend=-1) == 0) & (np.diff(departures, prepend=-1) == 0)
        ties = np.where(tied, len(preference), preference[legs["train"]])
    return trips[np.lexsort((ties, departures, legs["start"] == SIDING))]


def _fitted(network: Network, trips: Ints, floor: Ints, times: Ints) -> Ints:
    """A trip on the line that finds its way barred is put first, and fitting begins again."""
    for _ in range(1 + 2 * np.count_nonzero(network.legs["start"][trips] != SIDING)):
        trial = times.copy()
        barred = _fit(network, trips, floor, trial, _nothing_booked(network))
        if barred < 0:
            return trial
        trips = np.append(barred, trips[trips != barred])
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
    """The leg's time, or later if its vehicle is not there yet."""
    lag = network.legs[leg - 1].lag
    return times[leg] if lag < 0 else max(times[leg], times[leg - 1] + lag)


@kernel
def _fit(network: Network, trips: Ints, floor: Ints, times: Ints, booked: Booked) -> int:
    """Cancel each trip's booking, if it has one, and book it again as early as it can go.

    Trips that have times come first. None is booked before it is needed, so all changes are near
    the ends of the rows. Return the trip that could not be booked, or -1.
    """
    add = min(1, len(trips))  # Numba would compile the helpers anew for each constant.
    done, margin = 0, network.clearance + network.crossing + network.track_margin
    for first in trips:
        last = _last_leg(network, first)
        clear = times[last] + network.legs[last].duration + margin
        while done < len(trips) and times[trips[done]] < NEVER:
            if times[trips[done]] > clear and network.legs[trips[done]].start == SIDING:
                break
            _book_trip(network, trips[done], times, booked, add)
            done += 1
        if times[first] < NEVER:
            _book_trip(network, first, times, booked, -add)
        else:
            done = len(trips)
        for leg in range(first, last + 1):
            times[leg] = floor[leg]
        if not _route(network, first, last, times, booked, add):
            return first
    return -1


@inlined
def _route(network: Network, first: int, last: int, times: Ints, booked: Booked, add: int) -> bool:
    """Book the earliest path, if there is one. Times only rise, each no further than it must."""
    at = first
    while at <= last:
        leg = network.legs[at]
        times[at] = _section_free(network, at, _follow_on(network, at, times), booked)
        comes, arrives = _comes(network, at, times), times[at] + leg.duration
        too_soon = _room_from(network, leg.origin, comes, times[at], booked) - comes
        if times[at] == NEVER or (too_soon and leg.start == STANDING):
            return False
        if too_soon and leg.start == ARRIVAL:
            at -= 1
            _book_leg(network, at, times, booked, -add)
        elif not too_soon or leg.start == UNDER_WAY:
            too_soon = _room_from(network, leg.target, arrives, arrives, booked) - arrives
        times[at] += too_soon
        if not too_soon:
            _book_leg(network, at, times, booked, add)
            at += 1
    return True


@inlined
def _last_leg(network: Network, leg: int) -> int:
    while network.legs[leg].keeps:
        leg += 1
    return leg


@inlined
def _comes(network: Network, leg: int, times: Ints) -> int:
    """Since when the leg's vehicle holds the track that it leaves."""
    if network.legs[leg].start == ARRIVAL:
        return times[leg - 1] + network.legs[leg - 1].duration
    return -NEVER if network.legs[leg].start == STANDING else times[leg]


@inlined
def _section_free(network: Network, leg: int, time: int, booked: Booked) -> int:
    """The first departure from `time` on that clashes with no train and no closure."""
    number, before = network.legs[leg].section, -NEVER
    section, count = network.sections[number], booked.user_count[number]
    users = booked.users[section.legs_from : section.legs_from + count]
    # A leg that is under way goes first, however late it is.
    reach = NEVER if section.under_way else section.reach
    while before != time:
        before = time = open_from(network, leg, time)
        for user in users[_rank(users, count, (time - reach) << _LEG_BITS) :]:
            leaves, other = user >> _LEG_BITS, user & ((1 << _LEG_BITS) - 1)
            if leaves >= time + reach:
                break
            if leaves < time + gap(network, leg, other):
                time = min(NEVER, max(time, leaves + gap(network, other, leg)))
    return time


@inlined
def _room_from(network: Network, loop: int, comes: int, leaves: int, booked: Booked) -> int:
    """`comes` if the loop has a track for all of this stay, or else the end of a full spell in it.

    It is full from the (i + tracks)-th taking of a track until the (i + 1)-th freeing.
    """
    tracks, count = network.tracks[loop], booked.stay_count[loop]
    if tracks:
        taken, freed = booked.taken[loop], booked.freed[loop]
        for at in range(_rank(freed, count, comes), count - tracks + 1):
            if taken[at + tracks - 1] >= leaves + network.track_margin:
                break
            if taken[at + tracks - 1] < freed[at]:
                return freed[at]
    return comes


@inlined
def _book_trip(network: Network, first: int, times: Ints, booked: Booked, change: int) -> None:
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
    place = _rank(row, count, value)
    if change > 0:
        for at in range(count, place, -1):
            row[at] = row[at - 1]
        row[place] = value
    else:
        for at in range(place, count):
            row[at - 1] = row[at]


@inlined
def _rank(row: Ints, count: int, value: int) -> int:
    """How many of the first `count`, which rise, are at most `value`."""
    low, high = 0, count
    while low < high:
        middle = (low + high) >> 1
        if row[middle] <= value:
            low = middle + 1
        else:
            high = middle
    return low
