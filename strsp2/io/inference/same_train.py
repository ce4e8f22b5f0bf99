"""One train under two numbers: listed twice, coupled to another, or running on under a new one."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, takewhile

from strsp2.io.inference.links import set_links
from strsp2.io.inference.paths import MINUTE
from strsp2.io.listing import ListedTrain, Listing, distinct, quoted

# A set that stands longer than this before it goes on has ended one train and begins another.
_LONGEST_CHANGE_OF_NUMBER = 10 * MINUTE


def joined(listing: Listing) -> tuple[Listing, list[str]]:
    """With each such train once, and a notice for each kind that was found."""
    trains, coupled = _without_couplings(listing.trains)
    trains, renumbered = _running_on(trains, listing)
    notices = []
    if coupled:
        notices.append(
            "Trains that keep the same times were taken to be coupled or listed twice, and count "
            f"once where they run together ({len(coupled):,} in all): {_examples(coupled)}."
        )
    if renumbered:
        notices.append(
            "A set that runs on under a new number is one train "
            f"({len(renumbered):,} in all): {_examples(renumbered)}."
        )
    names = distinct(train.name for train in trains)
    trains = [replace(train, name=name) for train, name in zip(trains, names, strict=True)]
    return replace(listing, trains=tuple(trains)), notices


def _examples(found: Sequence[str]) -> str:
    return "; ".join(found[:3]) + ("; …" if found[3:] else "")


def _without_couplings(listed: Sequence[ListedTrain]) -> tuple[list[ListedTrain], list[str]]:
    """The longer train is kept whole, and the other keeps only what it runs alone."""
    kept: dict[int, ListedTrain] = {}
    leaving: dict[tuple[str, int], list[int]] = {}  # By station and minute, the kept trains.
    said = []
    queue = sorted(enumerate(listed), key=lambda each: (*_detail(each[1]), -each[0]))
    while queue:
        at, train = queue.pop()
        near = ((c.station, c.leaves // MINUTE + m) for c in train.calls[:-1] for m in (0, -1, 1))
        others = (other for key in near for other in leaving.get(key, ()))
        shared = ((other, _run_together(kept[other], train)) for other in dict.fromkeys(others))
        other, together = next((each for each in shared if each[1]), (at, range(0)))
        if together:
            ends = (train.calls[together[end]].station for end in (0, -1))
            said.append(f"{quoted([kept[other].name, train.name])} from {' to '.join(ends)}")
            kept[other], alone = _coupled(kept[other], train, together)
            queue += [(at + n * len(listed), part) for n, part in enumerate(alone, 1)]
        else:
            while at in kept:
                at += len(listed)
            kept[at] = train
        for call in kept[other if together else at].calls[:-1]:
            key = call.station, call.leaves // MINUTE
            leaving.setdefault(key, []).append(other if together else at)
    return [kept[at] for at in sorted(kept)], said


def _detail(train: ListedTrain) -> tuple[int, bool]:
    """Its number of calls, and whether its times are finer than a minute."""
    return len(train.calls), any(
        call.arrives % MINUTE or call.leaves % MINUTE for call in train.calls
    )


def _apart(one: int, other: int) -> int:
    """In seconds, or 0 if one may be the other as rounded to the minute."""
    is_rounded = abs(one - other) < MINUTE and not (one % MINUTE and other % MINUTE)
    return 0 if is_rounded else abs(one - other)


def _run_together(main: ListedTrain, train: ListedTrain) -> range:
    """The calls of `train` over which it runs with `main`: from the first station that both have,
    or up to the last. Most of their times must be the same, and none over a minute apart."""
    theirs = {call.station: call for call in main.calls}
    common = [at for at, call in enumerate(train.calls) if call.station in theirs]
    apart = {
        (first, last): max(
            _apart(train.calls[first].leaves, theirs[train.calls[first].station].leaves),
            _apart(train.calls[last].arrives, theirs[train.calls[last].station].arrives),
        )
        for first, last in pairwise(common)
    }
    order = [call.station for call in main.calls]
    if not apart or order.index(train.calls[common[0]].station) > order.index(
        train.calls[common[1]].station
    ):
        return range(0)
    for runs in (list(apart), list(apart)[::-1]):
        alike = list(takewhile(lambda run: apart[run] <= MINUTE, runs))
        if sum(apart[run] == 0 for run in alike) > len(alike) / 2:
            return range(min(alike)[0], max(alike)[1] + 1)
    return range(0)


def _coupled(
    main: ListedTrain, train: ListedTrain, together: range
) -> tuple[ListedTrain, list[ListedTrain]]:
    """The main train, which takes over what the other runs beyond its ends, and the parts of the
    other that are left."""
    calls, alone = list(main.calls), []
    main = replace(main, entries=main.entries + train.entries)
    before, after = train.calls[: together[0] + 1], train.calls[together[-1] :]
    if before[1:] and before[-1].station == calls[0].station:
        calls[:1], main = before, replace(main, before=train.before)
    elif before[1:]:
        alone.append(replace(train.with_calls(before), beyond=0))
    if after[1:] and after[0].station == calls[-1].station:
        calls[-1:], main = after, replace(main, beyond=train.beyond)
    elif after[1:]:
        alone.append(replace(train.with_calls(after), before=0))
    if alone:
        return main.with_calls(calls), alone
    is_twin = train.name.startswith(f"{main.name} (")
    name = main.name if is_twin else f"{main.name} + {train.name}"
    return replace(main.with_calls(calls), name=name), []


def _running_on(
    trains: Sequence[ListedTrain], listing: Listing
) -> tuple[list[ListedTrain], list[str]]:
    place = {name: at for at, name in enumerate(listing.stations)}
    kept, said = dict(enumerate(trains)), list[str]()
    for before, at, away in reversed(set_links(trains, listing.workings)):
        first, second = kept[before], kept[at]
        ends, starts = first.calls[-1], second.calls[0]
        start, turn, end = (place[c.station] for c in (first.calls[0], ends, second.calls[-1]))
        goes_on = start < turn < end or start > turn > end
        if goes_on and not away and starts.leaves - ends.arrives <= _LONGEST_CHANGE_OF_NUMBER:
            through = replace(ends, departure=starts.leaves)
            calls = (*first.calls[:-1], through, *second.calls[1:])
            kept[before] = replace(
                first,
                name=f"{first.name} / {second.name}",
                calls=calls,
                entries=first.entries + second.entries,
                beyond=second.beyond,
            )
            del kept[at]
            said.insert(0, f'"{first.name}" as "{trains[at].name}" from {ends.station}')
    return list(kept.values()), said
