"""Fitting trains in one at a time, each as early as the others allow. This cannot fail."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from strsp2.solvers.arrays import Ints
from strsp2.solvers.compiler import helper, inlined, interpreted, kernel
from strsp2.solvers.line.network import NEVER, Network, gap, open_from

# Up to this many legs, plain Python is done before the kernels here could be compiled.
_INTERPRETED_LEGS = 2_500
# Trains that hold each other can make room in turns, and seldom need more than a few.
_MOST_ROUNDS = 30
_MOST_LEGS_IN_ALL_ROUNDS = 150_000  # which keeps the longest lists to their time limit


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
    _run(_run_through, network, times)
    return times


def fit_in_order(network: Network, floor: Ints, preference: Ints | None = None) -> Ints:
    """Fit the trains in by their first departure in `floor`, none of their legs earlier than that.

    Ties go to the lower `preference`, which is by train. If `floor` keeps the rules, it comes back.
    Trains that are NEVER stay so.
    """
    floor = run_through(network, floor)
    order, times = _by_departure(network, floor, preference), np.full_like(floor, NEVER)
    _run(_fit, network, order[floor[order] < NEVER], floor, times, _nothing_booked(network))
    return times


def tighten(network: Network, times: Ints) -> Ints:
    """Move trains earlier until none can be moved alone, and fit in those that are NEVER."""
    earliest, times = network.legs["earliest"].copy(), times.copy()
    for _ in range(min(_MOST_ROUNDS, _MOST_LEGS_IN_ALL_ROUNDS // len(times))):
        order = _by_departure(network, np.where(times < NEVER, times, NEVER + earliest), None)
        before = times.sum()
        _run(_fit, network, order, earliest, times, _nothing_booked(network))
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


def _run(function: Callable[..., None], network: Network, *arguments: Any) -> None:
    if function.overloads or len(network.legs) > _INTERPRETED_LEGS:  # type: ignore[attr-defined]
        function(network, *arguments)
    else:
        interpreted(function)(network.for_python(), *arguments)


def load(network: Network) -> None:
    """From now on use the compiled kernels at any size."""
    times = network.legs["earliest"].copy()
    _run_through(network, times)
    _fit(network, times[:0], times, np.full_like(times, NEVER), _nothing_booked(network))


@kernel
def _run_through(network: Network, times: Ints) -> None:
    for leg in range(len(times)):
        if leg and network.legs[leg - 1].lag >= 0:
            times[leg] = max(times[leg], times[leg - 1] + network.legs[leg - 1].lag)
        times[leg] = open_from(network, leg, times[leg])


@kernel
def _fit(network: Network, order: Ints, floor: Ints, times: Ints, booked: Booked) -> None:
    """Cancel each train's booking, if it has one, and book it again as early as it can go.

    Trains that have times come first in `order`. None is booked before it is needed, so all
    changes are near the ends of the rows.
    """
    on = min(1, len(order))  # Numba would compile the helpers anew for each constant.
    posted, margin = 0, network.clearance + network.crossing + network.track_margin
    for first in order:
        last = network.legs[first].last
        clear = min(NEVER, times[last] + network.legs[last].duration + margin + 1)
        while posted < len(order) and times[order[posted]] < clear:
            _book(network, order[posted], times, booked, on)
            posted += 1
        if times[first] < NEVER:
            _book(network, first, times, booked, -on)
        else:
            posted = len(order)
        _route(network, first, floor, times, booked)
        _book(network, first, times, booked, on)


@helper
def _route(network: Network, first: int, floor: Ints, times: Ints, booked: Booked) -> None:
    """Times only rise, each no further than it must, so the path found is the earliest."""
    last = network.legs[first].last
    for at in range(first, last + 1):
        times[at] = floor[at]
    at = first
    while at <= last:
        leg = network.legs[at]
        if at and network.legs[at - 1].lag >= 0:
            times[at] = max(times[at], times[at - 1] + network.legs[at - 1].lag)
        times[at] = _section_free(network, at, times, booked)
        comes = times[at] if at == first else times[at - 1] + network.legs[at - 1].duration
        room = _room_from(network, leg.origin, comes, times[at] + network.track_margin, booked)
        if room > comes:
            at = max(first, at - 1)
            times[at] += room - comes
            continue
        arrives = times[at] + leg.duration
        room = _room_from(network, leg.target, arrives, arrives + network.track_margin, booked)
        times[at] += room - arrives
        if room == arrives:
            at += 1


@inlined
def _section_free(network: Network, leg: int, times: Ints, booked: Booked) -> int:
    """The first departure from `times[leg]` on that clashes with no train and no closure."""
    number = network.legs[leg].section
    section, time, before = network.sections[number], times[leg], -1
    users = booked.users[section.legs_from : section.legs_from + booked.user_count[number]]
    while before != time:
        before = time = open_from(network, leg, time)
        low, high = 0, len(users)
        while low < high:
            middle = (low + high) >> 1
            if times[users[middle]] + section.reach <= time:
                low = middle + 1
            else:
                high = middle
        for user in users[low:]:
            if times[user] >= time + section.reach:
                break
            if times[user] < time + gap(network, leg, user):
                time = max(time, times[user] + gap(network, user, leg))
    return time


@inlined
def _room_from(network: Network, loop: int, since: int, until: int, booked: Booked) -> int:
    """`since` if the loop has a track for all of this stay, or else the end of a full spell in it.

    It is full from the (i + tracks)-th taking of a track until the (i + 1)-th freeing.
    """
    tracks, count = network.tracks[loop], booked.stay_count[loop]
    if tracks:
        taken, freed = booked.taken[loop], booked.freed[loop]
        for at in range(_rank(freed, count, since), count - tracks + 1):
            if taken[at + tracks - 1] >= until:
                break
            if taken[at + tracks - 1] < freed[at]:
                return freed[at]
    return since


@helper
def _book(network: Network, first: int, times: Ints, booked: Booked, change: int) -> None:
    """Book a train (`change` 1), or cancel its booking (-1)."""
    comes, last = times[first], network.legs[first].last
    for at in range(first, last + 1):
        leg = network.legs[at]
        users = booked.users[network.sections[leg.section].legs_from :]
        _book_user(users, booked.user_count[leg.section], at, times, change)
        booked.user_count[leg.section] += change
        _book_stay(network, leg.origin, comes, times[at], booked, change)
        comes = times[at] + leg.duration
    _book_stay(network, network.legs[last].target, comes, comes, booked, change)


@inlined
def _book_user(users: Ints, count: int, leg: int, times: Ints, change: int) -> None:
    at = count
    if change > 0:
        while at and times[users[at - 1]] > times[leg]:
            users[at] = users[at - 1]
            at -= 1
        users[at] = leg
    else:
        moving = -1
        while moving != leg:
            at -= 1
            users[at], moving = moving, users[at]


@helper
def _book_stay(
    network: Network, loop: int, comes: int, leaves: int, booked: Booked, change: int
) -> None:
    if network.tracks[loop]:
        _book_time(booked.taken[loop], booked.stay_count[loop], comes, change)
        _book_time(
            booked.freed[loop], booked.stay_count[loop], leaves + network.track_margin, change
        )
        booked.stay_count[loop] += change


@inlined
def _book_time(times: Ints, count: int, time: int, change: int) -> None:
    place = _rank(times, count, time)
    if change > 0:
        for at in range(count, place, -1):
            times[at] = times[at - 1]
        times[place] = time
    else:
        for at in range(place, count):
            times[at - 1] = times[at]


@inlined
def _rank(times: Ints, count: int, time: int) -> int:
    """How many of the first `count`, which rise, are at or before `time`."""
    low, high = 0, count
    while low < high:
        middle = (low + high) >> 1
        if times[middle] <= time:
            low = middle + 1
        else:
            high = middle
    return low
