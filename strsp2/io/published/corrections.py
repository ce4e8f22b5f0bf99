"""What a user can put right in an import, before its loops are worked out and after."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Literal

from strsp2.base.errors import InputError
from strsp2.io.listing import ListedTrain, Listing
from strsp2.io.published.page import listed


@dataclass(frozen=True)
class Corrections:
    """`tracks` overrules what is inferred for a station, and `double_track` for the segment
    between two neighbouring stations, which are given in either order."""

    without_trains: Collection[str] = ()
    without_stations: Collection[str] = ()
    reverse: bool = False
    tracks: Mapping[str, int | Literal["unlimited"]] = field(default_factory=dict, hash=False)
    double_track: Mapping[tuple[str, str], bool] = field(default_factory=dict, hash=False)


def corrected(listing: Listing, corrections: Corrections) -> Listing:
    """Without what is left out, and the right way round. A train needs two calls to stay."""
    stations = [name for name in listing.stations if name not in corrections.without_stations]
    gone = set(listing.stations) - set(stations)
    trains = [
        _cut(train, gone)
        for train in listing.trains
        if train.name not in corrections.without_trains
    ]
    short = [train.name for train in trains if len(train.calls) < 2]
    if len(short) == len(trains):
        raise InputError("No train with times at two stations is left. Leave out less.")
    notices = (
        [f"Left out, as they no longer call at two stations: {listed(short)}."] if short else []
    )
    return replace(
        listing,
        stations=tuple(reversed(stations) if corrections.reverse else stations),
        trains=tuple(train for train in trains if len(train.calls) > 1),
        notices=(*listing.notices, *notices),
    )


def between(listing: Listing, origin: str | None, destination: str | None) -> Corrections:
    """What leaves the line from one station to another; by default these are its ends."""
    first = _place(listing, origin) if origin else 0
    last = _place(listing, destination) if destination else len(listing.stations) - 1
    if first == last:
        raise InputError(f'The line would begin and end at "{listing.stations[first]}". Give two.')
    low, high = sorted((first, last))
    outside = listing.stations[:low] + listing.stations[high + 1 :]
    return Corrections(without_stations=outside, reverse=first > last)


def _place(listing: Listing, name: str) -> int:
    if name not in listing.stations:
        (nearest,) = get_close_matches(name[:100], listing.stations, n=1, cutoff=0)
        raise InputError(f'The timetable has no station "{name}"; the nearest is "{nearest}".')
    return listing.stations.index(name)


def _cut(train: ListedTrain, gone: set[str]) -> ListedTrain:
    calls = [call for call in train.calls if call.station not in gone]
    if len(calls) > 1:
        calls[0] = replace(calls[0], arrival=None, departure=calls[0].leaves)
        calls[-1] = replace(calls[-1], arrival=calls[-1].arrives, departure=None)
    return replace(train, calls=tuple(calls))
