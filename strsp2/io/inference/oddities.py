"""What looks wrong in a listed timetable, though it could be read."""

from collections.abc import Iterator
from itertools import pairwise
from math import inf
from statistics import median_low

from strsp2.base.times import format_duration, format_time
from strsp2.io.inference.running import runs_of
from strsp2.io.listing import Listing, quoted
from strsp2.railway.route import Route

# A run is odd if it takes three times the usual or a third of it, and the difference is more than
# a wait for a crossing would make.
_ODD_FACTOR, _ODD_SLOWER, _ODD_QUICKER = 3, 20 * 60, 4 * 60
_MOST_NAMED = 5
# An express takes at least this share of a stopping train's time to a station short of its own.
_EXPRESS_SHARE = 0.75


def oddities(listing: Listing) -> Iterator[str]:
    odd = list(_odd_runs(listing))
    yield from odd[:_MOST_NAMED]
    if odd[_MOST_NAMED:]:
        yield f"{len(odd) - _MOST_NAMED:,} more runs are as far from those of the other trains."
    yield from _branches(listing)
    if not any(train.days for train in listing.trains):
        yield from _several_days(listing)


def _several_days(listing: Listing) -> Iterator[str]:
    """No word tells days from other kinds of train in every language, so all are named."""
    taken, values = {train.name for train in listing.trains}, dict[str, list[str]]()
    for group in listing.groups:
        if taken.intersection(group.trains) and taken.difference(group.trains):
            values.setdefault(group.heading, []).append(group.value)
    if kinds := "; ".join(f"{heading}: {quoted(own)}" for heading, own in values.items()):
        yield (
            f"The timetable tells kinds of trains apart ({kinds}), which was not used. If these "
            "are service days, take them as kinds of day or leave out the other days: together, "
            "their trains can call for loops that the line does not have."
        )


def _odd_runs(listing: Listing) -> Iterator[str]:
    runs = runs_of(listing.trains, listing.stations)
    both_ways = {route: times + runs.get(Route(*route[::-1]), []) for route, times in runs.items()}
    usual = {route: median_low(times) for route, times in both_ways.items() if times[1:]}
    place = {name: at for at, name in enumerate(listing.stations)}
    for train in listing.trains:
        for first, second in pairwise(train.calls):
            run = second.arrives - first.leaves
            others = usual.get(Route(place[first.station], place[second.station]), run)
            is_slow = run > max(_ODD_FACTOR * others, others + _ODD_SLOWER)
            if is_slow or run < min(others / _ODD_FACTOR, others - _ODD_QUICKER):
                yield (
                    f'"{train.name}" takes {format_duration(run)} from {first.station} at '
                    f"{format_time(first.leaves)} to {second.station} at "
                    f"{format_time(second.arrives)}, where the other trains take "
                    f"{format_duration(others)}. Check the two times."
                )


def _branches(listing: Listing) -> Iterator[str]:
    """A station from which no train goes on is on a branch, if the trains that leave it out get
    beyond it much sooner than any get to it."""
    for stations in (listing.stations, listing.stations[::-1]):
        runs: dict[tuple[int, int], int] = {}
        for route, times in runs_of(listing.trains, stations).items():
            runs[min(route), max(route)] = min(*times, runs.get((min(route), max(route)), times[0]))
        for end in sorted({high for _, high in runs} - {low for low, _ in runs}):
            beyond = {high for low, high in runs if low < end < high}
            branch = [end]
            while _quickest(runs, branch[0], beyond) == inf and (
                before := [low for low, high in runs if high == branch[0]]
            ):
                branch.insert(0, max(before))
            there = sum(runs[ends] for ends in pairwise(branch))
            if _quickest(runs, branch[0], beyond) < _EXPRESS_SHARE * there:
                yield (
                    f"{quoted(stations[at] for at in branch[1:])} may be on a branch from "
                    f"{stations[branch[0]]}, and not on this line: the trains that do not call "
                    "there are too quick to pass that way. If so, leave them out."
                )


def _quickest(runs: dict[tuple[int, int], int], start: int, goals: set[int]) -> float:
    """The least running time from one station to any of some others further on."""
    reached = {start: 0.0}
    for (low, high), time in sorted(runs.items()):
        if low in reached:
            reached[high] = min(reached[low] + time, reached.get(high, inf))
    return min((reached[goal] for goal in goals if goal in reached), default=inf)
