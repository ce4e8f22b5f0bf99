"""Which train takes over the set of which, and how soon it can."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from strsp2.io.listing import LONGEST_PAUSE_AWAY, ListedTrain, Working
from strsp2.railway.season.kinds import with_one_successor
from strsp2.railway.train import Train

# A longer pause between two trains of a set is taken to be slack.
_LONGEST_TURNAROUND = 5 * 60


class Link(NamedTuple):
    """Two trains, by their places in a list. Between them, the set is `away` from the line for so
    many seconds."""

    first: int
    then: int
    away: int


def set_links(trains: Sequence[ListedTrain], workings: Sequence[Working]) -> list[Link]:
    """Each two trains that one set works in a row, if the second starts where the first ends.

    What the source says of a train's next working ranks above the name of its set.
    """
    by_time = sorted(range(len(trains)), key=lambda at: trains[at].calls[0].leaves)
    runs: dict[int, list[int]] = {}
    sets: dict[str, list[int]] = {}
    for at in by_time:
        for number in {entry.train for entry in trains[at].entries}:
            runs.setdefault(number, []).append(at)
        if trains[at].set:
            sets.setdefault(trains[at].set, []).append(at)
    stated = [(*pair, False) for own in runs.values() for pair in pairwise(own)]
    stated += _next_runs(runs, workings)
    goes_on = {runs[working.first][-1] for working in workings if working.first in runs}
    comes = {runs[working.then][0] for working in workings if working.then in runs}
    in_turn = (pair for own in sets.values() for pair in pairwise(own))
    stated += [(a, b, False) for a, b in in_turn if a not in goes_on and b not in comes]
    links: dict[int, Link] = {}
    given_up: set[int] = set()
    for first, then, works_elsewhere in stated:
        one, other = trains[first], trains[then]
        if first != then and other.can_follow(one) and first not in given_up and then not in links:
            away = other.calls[0].leaves - one.calls[-1].arrives
            if not works_elsewhere:
                running = one.beyond + other.before
                away = min(away, running + LONGEST_PAUSE_AWAY) if running else 0
            links[then] = Link(first, then, away)
            given_up.add(first)
    return [links[at] for at in by_time if at in links]


def linked(trains: Sequence[Train], links: Mapping[str, Sequence[Link]]) -> list[Train]:
    """Each after the train that brings its set, by kind of day. Its turnaround is the time that
    the set is away from the line, or else the shortest pause that any set has."""

    def pause(link: Link) -> int:
        return trains[link.then].ready - trains[link.first].calls[-1].arrives

    by_train: dict[int, dict[str, Link]] = {}
    for kind, own in links.items():
        for link in own:
            by_train.setdefault(link.then, {})[kind] = link
    least = min([_LONGEST_TURNAROUND, *(pause(link) for own in links.values() for link in own)])
    found = list(trains)
    for at, by_kind in by_train.items():
        after_on = {kind: trains[link.first].name for kind, link in by_kind.items()}
        names, after = set(after_on.values()), ""
        if len(names) == 1 and len(by_kind) == len(trains[at].days or links):
            after, after_on = names.pop(), {}
        turnaround = min(min(link.away, pause(link)) or least for link in by_kind.values())
        found[at] = replace(trains[at], after=after, after_on=after_on, turnaround=turnaround)
    return with_one_successor(found)


def _next_runs(
    runs: dict[int, list[int]], workings: Sequence[Working]
) -> Iterator[tuple[int, int, bool]]:
    """With whether the set works other trains between the two, which are not on the line."""
    following = {first: then for first, then, _ in reversed(workings)}
    for first in [number for number in runs if number in following]:
        then, works_elsewhere = following[first], False
        while then not in runs and then in following:
            then, works_elsewhere = following.pop(then), True
        if then in runs:
            yield runs[first][-1], runs[then][0], works_elsewhere
