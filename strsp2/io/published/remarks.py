"""What a table says of its trains besides their times: types, sets, and kinds such as days."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from strsp2.io.listing import Group, ListedTrain, Listing
from strsp2.io.published.words import meaning

Remarks = Mapping[str, str]  # Of one train, by heading.

# A heading with more values than this does not sort the trains into kinds.
_MOST_KINDS = 12
_PLATFORMS = {"", "1", "2", "3", "4"}


def with_remarks(listing: Listing, remarks: Sequence[Remarks]) -> Listing:
    """With the types, sets and groups of its trains, each of which has a name of its own."""
    trains = listing.trains
    found, groups, notices = list(trains), list[Group](), list(listing.notices)
    for heading in dict.fromkeys(heading for said in remarks for heading in said):
        values = [said.get(heading, "") for said in remarks]
        if meaning(heading) == "type":
            found = [replace(t, type=t.type or v) for t, v in zip(found, values, strict=True)]
            notices.append(f'The trains\' types were taken from "{heading}".')
        elif sets := _sets(heading, values, trains) or _workings(values, trains):
            found = [replace(t, set=s or t.set) for t, s in zip(found, sets, strict=True)]
            notices.append(f'Which set works which train was taken from "{heading}".')
        elif meaning(heading) == "set":
            notices.append(f'"{heading}" was not used: no set in it goes on from where it ends.')
        else:
            groups += _groups(heading, values, trains, listing.stations)
    return replace(listing, trains=tuple(found), groups=tuple(groups), notices=tuple(notices))


def _sets(heading: str, values: list[str], trains: Sequence[ListedTrain]) -> list[str]:
    """The values, if they name sets. Under a heading that does not say so, every train of a value
    must go on from where the one before ends, and two values must be out at the same time."""
    workings: dict[str, list[ListedTrain]] = {}
    for value, train in sorted(
        zip(values, trains, strict=True), key=lambda v: v[1].calls[0].leaves
    ):
        if value:
            workings.setdefault(value, []).append(train)
    links = [
        second.can_follow(first) for own in workings.values() for first, second in pairwise(own)
    ]
    if meaning(heading) == "set":
        return values if any(links) else []
    spans = [(own[0].calls[0].leaves, own[-1].calls[-1].arrives) for own in workings.values()]
    overlap = any(second[0] < first[1] for first, second in pairwise(spans))
    are_named = all(any(map(str.isdigit, value)) or len(value) == 1 for value in workings)
    return values if all(links) and len(links) > len(workings) and overlap and are_named else []


def _workings(values: list[str], trains: Sequence[ListedTrain]) -> list[str]:
    """A set for each train, if most values name the train that its set works next, or before."""
    by_name = {train.name: train for train in trains}
    before = {}
    for train, value in zip(trains, values, strict=True):
        if other := by_name.get(value):
            if other.can_follow(train):
                before[other.name] = train.name
            elif train.can_follow(other):
                before[train.name] = other.name
    if len(before) <= sum(map(bool, values)) / 2:
        return []
    sets: dict[str, str] = {}
    for train in sorted(trains, key=lambda train: train.calls[0].leaves):
        sets[train.name] = sets.get(before.get(train.name, ""), train.name)
    return [sets[train.name] for train in trains]


def _groups(
    heading: str, values: list[str], trains: Sequence[ListedTrain], stations: Sequence[str]
) -> Iterator[Group]:
    """If the heading sorts the trains into a few kinds, and not by direction, place or count."""
    kinds: dict[str, list[ListedTrain]] = {}
    for value, train in zip(values, trains, strict=True):
        kinds.setdefault(value, []).append(train)
    is_count = len(kinds) == len(trains) and all(map(str.isdecimal, kinds))
    are_places = kinds.keys() & set(stations) or kinds.keys() <= _PLATFORMS
    if is_count or are_places or not 1 < len(kinds) <= _MOST_KINDS:
        return
    place = {name: at for at, name in enumerate(stations)}
    ways = [
        {place[train.calls[0].station] < place[train.calls[-1].station] for train in kind}
        for kind in kinds.values()
    ]
    if ways not in ([{True}, {False}], [{False}, {True}]):
        for value, kind in kinds.items():
            if value:
                yield Group(heading, value, tuple(train.name for train in kind))
