"""The order of the stations along the line, from the orders in which they are listed."""

from collections.abc import Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from statistics import mean, median

from strsp2.base.errors import InputError
from strsp2.io.listing import quoted
from strsp2.railway.train import Call

Trains = Sequence[Sequence[Call]]
_REMEDY = "Import one line at a time: leave out the stations, trains or sheets of the others."


def line_order(
    sequences: Iterable[Sequence[str]], trains: Trains, kilometres: Mapping[str, float]
) -> tuple[list[str], list[str]]:
    """The stations, the way round that the first sequence has them, and notices.

    No sequence needs to have them all. Raises `InputError` if they do not lie on one line.
    """
    aligned = _aligned([list(names) for names in dict.fromkeys(map(tuple, sequences))])
    before: dict[str, dict[str, None]] = {name: {} for names in aligned for name in names}
    for first, second in (pair for names in aligned for pair in pairwise(names)):
        before[second][first] = None
    try:
        order = list(TopologicalSorter(before).static_order())
    except CycleError as error:
        ring = quoted(error.args[1][:-1])
        raise InputError(
            f"This is not one line: trains call at {ring} in different orders, as they would on "
            f"a ring or on different routes. {_REMEDY}"
        ) from None
    if all(first in before[second] for first, second in pairwise(order)):
        return order, []
    _refuse_branches(before, kilometres)
    order = _by_distance(order, before, trains, kilometres)
    unsure = [pair for pair in pairwise(order) if pair[0] not in before[pair[1]]]
    if kilometres.keys() >= set(order):
        return order, []
    return order, [
        f'No train calls at both "{first}" and "{second}". They were taken to lie on one line, '
        "in the order that the running times suggest."
        for first, second in unsure
    ]


def _aligned(sequences: list[list[str]]) -> list[list[str]]:
    """Each sequence turned to run the way of the first."""
    aligned, left = sequences[:1], sequences[1:]
    while left:
        later = _later_stations(aligned)
        ways = [(names, _way(names, later)) for names in left]
        if not any(way for _, way in ways):
            ways = _joined_at_an_end(left, later)
        aligned += [names[::way] for names, way in ways if way]
        left = [names for names, way in ways if not way]
    return aligned


def _later_stations(sequences: list[list[str]]) -> dict[str, set[str]]:
    """For each station, all that are known to come after it."""
    later: dict[str, set[str]] = {name: set() for names in sequences for name in names}
    for first, second in (pair for names in sequences for pair in pairwise(names)):
        later[first].add(second)
    for via, beyond in later.items():
        for names in later.values():
            if via in names:
                names |= beyond
    return later


def _way(names: list[str], later: dict[str, set[str]]) -> int:
    """1 if it runs with the known order, -1 if against it, and 0 if that cannot be told yet."""
    known = [name for name in names if name in later]
    votes = sum((b in later[a]) - (a in later[b]) for a, b in pairwise(known))
    if not votes and len(known) > 1:
        votes = (known[-1] in later[known[0]]) - (known[0] in later[known[-1]])
    return (votes > 0) - (votes < 0)


def _joined_at_an_end(
    left: list[list[str]], later: dict[str, set[str]]
) -> list[tuple[list[str], int]]:
    """A sequence that shares one station with the rest goes on from there, away from them."""
    touching = [names for names in left if later.keys() & set(names)]
    if not touching:
        raise InputError(
            f"This is not one line: no train links {quoted(left[0])} with {quoted(later)}. "
            f"{_REMEDY}"
        )
    chosen = max(touching, key=lambda names: not all(later.get(n, True) for n in names))
    shared = next(name for name in chosen if name in later)
    leads_away = chosen[0] == shared
    at_far_end = not later[shared]
    way = 1 if leads_away == at_far_end else -1
    return [(names, way if names is chosen else 0) for names in left]


def _refuse_branches(before: dict[str, dict[str, None]], kilometres: Mapping[str, float]) -> None:
    """A line has two ends. Distances can show that a third lies on the way to another."""
    passed = {name for names in before.values() for name in names}
    ends = [name for name in before if not before[name] or name not in passed]
    if len(ends) > 2 and not kilometres.keys() >= before.keys():
        raise InputError(
            f"This is a network, not one line: it branches, and has ends at {quoted(ends)}. "
            f"{_REMEDY}"
        )


def _by_distance(
    order: list[str],
    before: dict[str, dict[str, None]],
    trains: Trains,
    kilometres: Mapping[str, float],
) -> list[str]:
    """In order of kilometres if all have them, or else of running time from the first station."""
    if kilometres.keys() >= set(order):
        rising = sum(kilometres[b] - kilometres[a] for b in order for a in before[b]) > 0
        return sorted(order, key=kilometres.__getitem__, reverse=not rising)
    runs: dict[frozenset[str], list[int]] = {}
    for first, second in (pair for train in trains for pair in pairwise(train)):
        ends = frozenset((first.station, second.station))
        runs.setdefault(ends, []).append(second.arrives - first.leaves)
    place: dict[str, float] = {}
    for name in order:
        ways = [place[a] + median(runs.get(frozenset((a, name)), [0])) for a in before[name]]
        place[name] = max([mean(ways or [0]), *(place[a] + 1 for a in before[name])])
    return sorted(order, key=place.__getitem__)
