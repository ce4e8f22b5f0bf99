"""A published timetable as it was read from any source, before its line is worked out."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from difflib import get_close_matches
from typing import NamedTuple
from unicodedata import normalize

from strsp2.base.errors import InputError
from strsp2.base.fields import listed
from strsp2.base.times import format_time
from strsp2.io.cells.field import plain
from strsp2.railway.train import Call

# How long after its published arrival a train is due.
DEFAULT_TOLERANCE = 180
# A set that stands off the line for longer than this has time to spare.
LONGEST_PAUSE_AWAY = 30 * 60
# The service days of a source that goes by the week. A date then picks one of them.
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
# Romanian has a comma under these letters, which older code pages lack.
COMMA_FOR_CEDILLA = str.maketrans("şţŞŢ", "șțȘȚ")
_WITHOUT_STROKE = str.maketrans("łŁøØđĐı", "lLoOdDi")


Neighbours = frozenset[str]  # The two stations of a segment.


class Entry(NamedTuple):
    """Where a train's passage through a station stands in the source. `train` tells the source's
    trains apart, and `row` counts that train's own stations there."""

    station: str
    train: int
    row: int


class Working(NamedTuple):
    """The source says that the set of one of its trains `then` works another, on these `days` or
    on all. Trains are known by the numbers that their entries have."""

    first: int
    then: int
    days: tuple[str, ...] = ()


class Omission(NamedTuple):
    """A train of these `days`, or of all, that could not be listed."""

    train: str
    why: str
    days: tuple[str, ...] = ()


class StatedRun(NamedTuple):
    """The seconds from pass to pass, and those lost by starting before it and by stopping after."""

    run: int
    starting: int
    braking: int


Ruler = Mapping[tuple[str, str], StatedRun]


@dataclass(frozen=True)
class ListedTrain:
    """A run in one direction. Its name may be empty, or be that of another.

    `calls` are in order of travel, and only where the source gives a time. One that the source
    marks as approximate is `estimated`. A pass, or a stop not for passengers, has `stop=0`.
    The trains of one `set` are worked by the same vehicles. `days` are those of the listing's on
    which it runs; none means all. It is under way off the line for the seconds `before` its first
    call, and `beyond` its last.
    """

    name: str
    calls: tuple[Call, ...]
    type: str = ""
    set: str = ""
    days: tuple[str, ...] = ()
    entries: tuple[Entry, ...] = ()
    before: int = 0
    beyond: int = 0

    def with_calls(self, calls: Sequence[Call]) -> "ListedTrain":
        return replace(self, calls=as_journey(calls))

    def shares_a_day(self, other: "ListedTrain") -> bool:
        return not (self.days and other.days) or not set(self.days).isdisjoint(other.days)

    def can_follow(self, other: "ListedTrain") -> bool:
        """Whether it starts where the other ends, and no sooner."""
        ends, starts = other.calls[-1], self.calls[0]
        return ends.station == starts.station and ends.arrives <= starts.leaves


class Group(NamedTuple):
    """Trains of which the timetable says one thing, such as "Days": "Mo-Fr"."""

    heading: str
    value: str
    trains: tuple[str, ...]


@dataclass(frozen=True)
class Listing:
    """`stations` are in order along the line, each with a name of its own.

    `tracks`, `double_track` and `positions` have only what the source states. So has `rulers`, by
    type and then from station to station; that of the type "" is for any train. `colours` is by
    type, as #rrggbb. Where a source does not say which headings are service `days`, it has
    `groups` instead. `dates` gives a feed's dates their days. `elsewhere` has the stations of an
    editor's other lines, and `rows` the places of each station in its list.
    """

    stations: tuple[str, ...]
    trains: tuple[ListedTrain, ...]
    kilometres: Mapping[str, float] = field(default_factory=dict, hash=False)
    notices: tuple[str, ...] = ()
    tracks: Mapping[str, int] = field(default_factory=dict, hash=False)
    double_track: Mapping[Neighbours, bool] = field(default_factory=dict, hash=False)
    colours: Mapping[str, str] = field(default_factory=dict, hash=False)
    days: tuple[str, ...] = ()
    groups: tuple[Group, ...] = ()
    workings: tuple[Working, ...] = ()
    omissions: tuple[Omission, ...] = ()
    rulers: Mapping[str, Ruler] = field(default_factory=dict, hash=False)
    positions: Mapping[str, tuple[float, float]] = field(default_factory=dict, hash=False)
    dates: Mapping[date, str] = field(default_factory=dict, hash=False)
    elsewhere: tuple[str, ...] = ()
    rows: Mapping[str, tuple[int, ...]] = field(default_factory=dict, hash=False)


def named(listing: Listing) -> Listing:
    """With a name of its own for each train, and a notice of those that were made up."""
    given = Counter(train.name for train in listing.trains)
    names = distinct(
        train.name or f"{format_time(train.calls[0].leaves)} from {train.calls[0].station}"
        for train in listing.trains
    )
    trains = [replace(train, name=name) for train, name in zip(listing.trains, names, strict=True)]
    notices = list(listing.notices)
    if given[""]:
        notices.append("Trains that have no number were named after their departure.")
    pairs = zip(listing.trains, trains, strict=True)
    if renamed := [new.name for old, new in pairs if old.name not in ("", new.name)]:
        notices.append(
            f"Some numbers are used more than once, so these were named {quoted(renamed)}."
        )
    return replace(listing, trains=tuple(trains), notices=tuple(notices))


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with a number after each that has come before.

    >>> distinct(["A", "A", "A (2)", "A"])
    ['A', 'A (3)', 'A (2)', 'A (4)']
    """
    found = list(names)
    taken, last_number = set(found), dict[str, int]()
    for at, name in enumerate(found):
        if name in last_number:
            while found[at] in taken:
                last_number[name] += 1
                found[at] = f"{name} ({last_number[name]})"
            taken.add(found[at])
        else:
            last_number[name] = 1
    return found


def as_journey(calls: Sequence[Call]) -> tuple[Call, ...]:
    """The first with no arrival, and the last with no departure."""
    first = replace(calls[0], arrival=None, departure=calls[0].leaves, stop=None)
    last = replace(calls[-1], arrival=calls[-1].arrives, departure=None, stop=None)
    return first, *calls[1:-1], last


def later(call: Call, seconds: int) -> Call:
    arrival, departure = (
        None if t is None else t + seconds for t in (call.arrival, call.departure)
    )
    return replace(call, arrival=arrival, departure=departure)


def spelling(name: str) -> str:
    """What two ways to type one name have in common. Accents can tell two stations apart, but
    case, spaces, full stops, and the kind of dash or apostrophe do not.

    >>> spelling("St. Mary’s") == spelling("ST MARY'S"), spelling("Mühle") == spelling("Muhle")
    (True, False)
    >>> spelling("Braşov") == spelling("Brașov")
    True
    """
    letters = re.sub(r"""[\s.\-‐-―−'‘’‛ʼʻ′´`"“”„«»]""", "", name)
    return normalize("NFKC", letters).casefold().translate(COMMA_FOR_CEDILLA)


def unaccented(name: str) -> str:
    """
    >>> unaccented("Łódź Żabieniec"), unaccented("Brașov"), unaccented("かぎ")
    ('Lodz Zabieniec', 'Brasov', 'かぎ')
    """
    bare = re.sub("[\u0300-\u036f]", "", normalize("NFD", name))
    return normalize("NFC", bare).translate(_WITHOUT_STROKE)


def searchable(name: str) -> str:
    """What is left to compare when a user looks for a name."""
    return plain(unaccented(name))


def station_called(name: str, stations: Sequence[str]) -> str:
    """The one that a user means. Case and accents count only where they tell two apart."""
    alike = [station for station in stations if searchable(station) == searchable(name)]
    if name in stations or len(alike) == 1:
        return name if name in stations else alike[0]
    (nearest,) = get_close_matches(name[:100], stations, n=1, cutoff=0)
    raise InputError(f'The timetable has no station "{name}"; the nearest is "{nearest}".')


def left_out(omissions: Iterable[Omission]) -> list[str]:
    """A notice for each reason."""
    names: dict[str, list[str]] = {}
    for train, why, _ in omissions:
        names.setdefault(why, []).append(train or "unnamed")
    return [f"Left out trains {why}: {quoted(own)}." for why, own in names.items()]


def quoted(names: Iterable[str], most: int = 6) -> str:
    """The first few, in quotes."""
    return listed([f'"{name}"' for name in names], most)
