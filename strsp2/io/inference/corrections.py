"""What a user can put right in an import, before its line is worked out and after."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Literal

from strsp2.base.errors import InputError
from strsp2.io.listing import ListedTrain, Listing, named, quoted, spelling
from strsp2.railway.line import Line

SAME_TRAIN, ROUNDING, WAITS = "same-train", "rounding", "waits"
UNLISTED_LOOPS, SIGNALS, DOUBLE_TRACK = "unlisted-loops", "signals", "double-track"
# What can explain a clash in the published times, from the cheapest.
INFERENCES = {
    SAME_TRAIN: "One train under two numbers",
    ROUNDING: "Rounding to the minute",
    WAITS: "Waits that the table hides",
    UNLISTED_LOOPS: "Loops that are not listed",
    SIGNALS: "Signals between stations",
    DOUBLE_TRACK: "Double track",
}

Tracks = Mapping[str, int | Literal["unlimited"]]


@dataclass(frozen=True)
class Corrections:
    """`tracks` overrules what is inferred for a station, and `double_track` for the segment
    between two neighbouring stations, which are given in either order. With a `line`, no track is
    inferred at all.

    `day` is one of the listing's service days; by default the first. `off` names the `INFERENCES`
    that are not to be made.
    """

    without_trains: Collection[str] = ()
    without_stations: Collection[str] = ()
    reverse: bool = False
    tracks: Tracks = field(default_factory=dict, hash=False)
    double_track: Mapping[tuple[str, str], bool] = field(default_factory=dict, hash=False)
    day: str = ""
    off: Collection[str] = ()
    token_working: bool = False
    line: Line | None = None

    def __post_init__(self) -> None:
        for name in self.off:
            if name not in INFERENCES:
                raise InputError(f'There is no inference "{name}". Give {quoted(INFERENCES)}.')


def on_day(listing: Listing, day: str) -> Listing:
    """The trains of one service day, each with a name of its own."""
    if day and day not in listing.days:
        known = f"It has {quoted(listing.days)}." if listing.days else "Leave the day out."
        raise InputError(f'The timetable has no service day "{day}". {known}')
    if listing.days[1:]:
        day = day or listing.days[0]
        others = quoted(other for other in listing.days if other != day)
        trains = [train for train in listing.trains if day in (train.days or [day])]
        notice = f'The service day "{day}" was taken. The timetable also has {others}.'
        listing = replace(listing, trains=tuple(trains), notices=(*listing.notices, notice))
    return named(listing)


def corrected(listing: Listing, corrections: Corrections) -> Listing:
    """The day's trains without what is left out, and the right way round."""
    listing = on_day(listing, corrections.day)
    wanted = [train for train in listing.trains if train.name not in corrections.without_trains]
    stations = [name for name in listing.stations if name not in corrections.without_stations]
    listing = _at_stations(replace(listing, trains=tuple(wanted)), {s: s for s in stations})
    if corrections.line:
        return _on_line(listing, corrections.line)
    return replace(listing, stations=listing.stations[::-1]) if corrections.reverse else listing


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


def _at_stations(listing: Listing, names: Mapping[str, str]) -> Listing:
    """With these stations only, under their new names. A train needs two calls to stay."""
    trains = [_cut(train, names) for train in listing.trains]
    short = [train.name for train in trains if len(train.calls) < 2]
    if len(short) == len(trains):
        raise InputError("No train with times at two stations is left. Leave out less.")
    notices = list(listing.notices)
    if short:
        notices.append(f"Left out, as they no longer call at two stations: {quoted(short)}.")
    return replace(
        listing,
        stations=tuple(names.values()),
        trains=tuple(train for train in trains if len(train.calls) > 1),
        notices=tuple(notices),
    )


def _cut(train: ListedTrain, names: Mapping[str, str]) -> ListedTrain:
    calls = [
        call if names[call.station] == call.station else replace(call, station=names[call.station])
        for call in train.calls
        if call.station in names
    ]
    return train.with_calls(calls) if calls[1:] else replace(train, calls=tuple(calls))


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
