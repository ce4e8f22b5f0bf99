"""Fitting trains in one at a time, each as early as the others allow. This cannot fail."""

from typing import NamedTuple

import numpy as np

from strsp2.solvers.arrays import Ints
from strsp2.solvers.compiler import helper, inlined, kernel
from strsp2.solvers.line.network import NEVER, Network, gap, open_from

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
    order, times = _by_departure(network, floor, preference), np.full_like(floor, NEVER)
    _fit(network, order[floor[order] < NEVER], floor, times, _nothing_booked(network))
    return times


def tighten(network: Network, times: Ints) -> Ints:
    """Move trains earlier until none can be moved alone, and fit in those that leave NEVER."""
    earliest, times = network.legs["earliest"].copy(), times.copy()
    for _ in range(min(_MOST_ROUNDS, _MOST_LEGS_IN_ALL_ROUNDS // len(times))):
        order = _by_departure(network, np.where(times < NEVER, times, NEVER + earliest), None)
        before = times.sum()
        _fit(network, order, earliest, times, _nothing_booked(network))
        if times.sum() == before:
            break
    return times


def _by_departure(network: Network, times: Ints, preference: Ints | None) -> Ints:
    """Each train's first leg. A train never comes before the one whose vehicles it takes over."""
    first = np.unique(network.legs["first"])
    if preference is None:
        return first[np.argsort(times[first], kind="stable")]
    vehicle = network.legs["vehicle"][first]
    tied = (np.diff(vehicle, prepend=-1) == 0) & (np.diff(times[first], prepend=-1) == 0)
    return first[np.lexsort((np.where(tied, len(first), preference), times[first]))]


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
def _fit(network: Network, order: Ints, floor: Ints, times: Ints, booked: Booked) -> None:
    """Cancel each train's booking, if it has one, and book it again as early as it can go.

    Trains that have times come first in `order`. None is booked before it is needed, so all
    changes are near the ends of the rows.
    """
    add = min(1, len(order))  # Numba would compile the helpers anew for each constant.
    done, margin = 0, network.clearance + network.crossing + network.track_margin
    for first in order:
        last = network.legs[first].last
        clear = min(NEVER, times[last] + network.legs[last].duration + margin + 1)
        while done < len(order) and times[order[done]] < clear:
            _book(network, order[done], times, booked, add)
            done += 1
        if times[first] < NEVER:
            _book(network, first, times, booked, -add)
        else:
            done = len(order)
        _route(network, first, floor, times, booked)
        _book(network, first, times, booked, add)


@helper
def _route(network: Network, first: int, floor: Ints, times: Ints, booked: Booked) -> None:
    """Times only rise, each no further than it must, so the path found is the earliest."""
    at, last = first, network.legs[first].last
    for number in range(first, last + 1):
        times[number] = floor[number]
    while at <= last:
        leg = network.legs[at]
        times[at] = _section_free(network, at, _follow_on(network, at, times), booked)
        comes = times[at] if at == first else times[at - 1] + network.legs[at - 1].duration
        room = _room_from(network, leg.origin, comes, times[at], booked)
        if room > comes:
            at = max(first, at - 1)
            times[at] += room - comes
            continue
        arrives = times[at] + leg.duration
        room = _room_from(network, leg.target, arrives, arrives, booked)
        times[at] += room - arrives
        if room == arrives:
            at += 1


@inlined
def _section_free(network: Network, leg: int, time: int, booked: Booked) -> int:
    """The first departure from `time` on that clashes with no train and no closure."""
    number, before = network.legs[leg].section, -1
    section, count = network.sections[number], booked.user_count[number]
    users = booked.users[section.legs_from : section.legs_from + count]
    while before != time:
        before = time = open_from(network, leg, time)
        for user in users[_rank(users, count, (time - section.reach) << _LEG_BITS) :]:
            leaves, other = user >> _LEG_BITS, user & ((1 << _LEG_BITS) - 1)
            if leaves >= time + section.reach:
                break
            if leaves < time + gap(network, leg, other):
                time = max(time, leaves + gap(network, other, leg))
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


@helper
def _book(network: Network, first: int, times: Ints, booked: Booked, change: int) -> None:
    """Book a train (`change` 1), or cancel its booking (-1)."""
    comes, last = times[first], network.legs[first].last
    for at in range(first, last + 1):
        leg = network.legs[at]
        users = booked.users[network.sections[leg.section].legs_from :]
        _enter(users, booked.user_count[leg.section], (times[at] << _LEG_BITS) + at, change)
        booked.user_count[leg.section] += change
        _book_stay(network, leg.origin, comes, times[at], booked, change)
        comes = times[at] + leg.duration
    _book_stay(network, network.legs[last].target, comes, comes, booked, change)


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
