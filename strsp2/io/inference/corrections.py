"""What a user can put right in an import, before its line is worked out and after."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from itertools import pairwise, product

from strsp2.base.errors import InputError
from strsp2.io.inference.options import ImportOptions
from strsp2.io.listing import (
    ListedTrain,
    Listing,
    StatedRun,
    named,
    quoted,
    spelling,
    station_called,
)
from strsp2.railway.line import Line


def on_day(listing: Listing, day: str) -> Listing:
    """The trains of one service day, by default the first, each with a name of its own."""
    if day and day not in listing.days:
        known = f"It has {quoted(listing.days)}." if listing.days else "Leave the day out."
        raise InputError(f'The timetable has no service day "{day}". {known}')
    day = day or next(iter(listing.days), "")
    listing = replace(
        listing,
        trains=tuple(each for each in listing.trains if day in (each.days or [day])),
        workings=tuple(each for each in listing.workings if day in (each.days or [day])),
        omissions=tuple(each for each in listing.omissions if day in (each.days or [day])),
    )
    return named(listing)


def listed_trains(listing: Listing, options: ImportOptions) -> list[ListedTrain]:
    """Those of the days that are taken, under the names by which they can be left out."""
    days = listing.days if options.kinds_of_day or listing.dates else ()
    days = days or (options.day if listing.days else "",)
    return [train for day in days for train in on_day(listing, day).trains]


def corrected(listing: Listing, options: ImportOptions, line: Line | None) -> Listing:
    """A day's trains without what is left out, and the right way round or on the user's `line`."""
    groups = (
        g for g in listing.groups if [g.heading, g.value] in map(list, options.without_groups)
    )
    unwanted = {*options.without_trains, *(train for group in groups for train in group.trains)}
    gone = {e.train for train in listing.trains if train.name in unwanted for e in train.entries}
    listing = replace(
        listing,
        trains=tuple(train for train in listing.trains if train.name not in unwanted),
        workings=tuple(working for working in listing.workings if working.first not in gone),
    )
    stations = [name for name in listing.stations if name not in options.without_stations]
    listing = _at_stations(listing, {s: s for s in stations})
    if line:
        return _on_line(listing, line)
    return replace(listing, stations=listing.stations[::-1]) if options.reverse else listing


def between(listing: Listing, options: ImportOptions) -> ImportOptions:
    """With all left out that is not from the origin to the destination."""
    first = _place(listing, options.origin) if options.origin else 0
    last = (
        _place(listing, options.destination) if options.destination else len(listing.stations) - 1
    )
    if first == last:
        raise InputError(f'The line would begin and end at "{listing.stations[first]}". Give two.')
    low, high = sorted((first, last))
    outside = listing.stations[:low] + listing.stations[high + 1 :]
    return replace(
        options,
        without_stations=[*options.without_stations, *outside],
        reverse=options.reverse != (first > last),
    )


def _place(listing: Listing, name: str) -> int:
    return listing.stations.index(station_called(name, listing.stations))


def _at_stations(listing: Listing, names: Mapping[str, str]) -> Listing:
    """With these stations only, under their new names. A train needs two calls to stay."""
    trains = [_cut(train, names) for train in listing.trains]
    short = [train.name for train in trains if len(train.calls) < 2]
    notices = list(listing.notices)
    if short:
        notices.append(f"Left out, as they no longer call at two stations: {quoted(short)}.")
    return replace(
        _with_segments_joined(listing, names),
        stations=tuple(names.values()),
        trains=tuple(train for train in trains if len(train.calls) > 1),
        notices=tuple(notices),
    )


def _with_segments_joined(listing: Listing, kept: Collection[str]) -> Listing:
    """What is stated of the segments on either side of a station holds for the two as one."""
    double, rulers = {}, {kind: dict(ruler) for kind, ruler in listing.rulers.items()}
    for first, last in pairwise(at for at, name in enumerate(listing.stations) if name in kept):
        way = listing.stations[first : last + 1]
        stated = {listing.double_track.get(frozenset(pair)) for pair in pairwise(way)}
        if False in stated or stated == {True}:
            double[frozenset((way[0], way[-1]))] = False not in stated
        for ruler, along in product(rulers.values(), (way, way[::-1])):
            if all(pair in ruler for pair in pairwise(along)):
                runs = [ruler[pair] for pair in pairwise(along)]
                whole = StatedRun(sum(r.run for r in runs), runs[0].starting, runs[-1].braking)
                ruler[along[0], along[-1]] = whole
    return replace(listing, double_track=double, rulers=rulers)


def _cut(train: ListedTrain, names: Mapping[str, str]) -> ListedTrain:
    calls = [
        call if names[call.station] == call.station else replace(call, station=names[call.station])
        for call in train.calls
        if call.station in names
    ]
    if len(calls) < 2:
        return replace(train, calls=tuple(calls))
    entries = (e._replace(station=names.get(e.station, e.station)) for e in train.entries)
    return replace(
        train.with_calls(calls),
        entries=tuple(entries),
        before=train.before + calls[0].leaves - train.calls[0].leaves,
        beyond=train.beyond + train.calls[-1].arrives - calls[-1].arrives,
    )


def _on_line(listing: Listing, line: Line) -> Listing:
    """With the stations and the types as the user's line names them, and without the others."""
    stations = _matched(listing.stations, line.points)
    places = [line.point_named(name) for name in stations.values()]
    if len(places) < 2:
        raise InputError(
            f"Your line has {quoted(line.points)}, and the timetable {quoted(listing.stations)}. "
            "They need two stations in common: correct the names, or let the line be inferred."
        )
    if sorted(set(places)) not in (places, places[::-1]):
        raise InputError(
            f"The timetable has the stations {quoted(stations)} in another order than your line. "
            "Correct the line, or leave out the station that is out of place."
        )
    kinds = list(dict.fromkeys(train.type for train in listing.trains if train.type))
    types = _matched(kinds, line.types)
    notices = list(listing.notices)
    if missing := [name for name in listing.stations if name not in stations]:
        notices.append(f"Left out, as they are not on your line: the stations {quoted(missing)}.")
    if missing := [kind for kind in kinds if kind not in types]:
        notices.append(f"Your line lacks the types {quoted(missing)}, so their trains have none.")
    trains = tuple(replace(train, type=types.get(train.type, "")) for train in listing.trains)
    return _at_stations(replace(listing, trains=trains, notices=tuple(notices)), stations)


def _matched(names: Iterable[str], known: Collection[str]) -> dict[str, str]:
    """Each name that is known, or is spelt much like just one that is."""
    counts = Counter(map(spelling, known))
    alike = {spelling(name): name for name in known if counts[spelling(name)] == 1}
    found = {name: name if name in known else alike.get(spelling(name)) for name in names}
    return {name: match for name, match in found.items() if match}
