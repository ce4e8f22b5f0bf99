"""A published timetable as it was read from any source, before its line is worked out."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple
from unicodedata import normalize

from strsp2.base.fields import listed, unused_name
from strsp2.base.times import format_time
from strsp2.railway.train import Call

# How long after its published arrival a train is due.
DEFAULT_TOLERANCE = 180
# The service days of a source that goes by the week. A date then picks one of them.
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


@dataclass(frozen=True)
class ListedTrain:
    """A run in one direction. Its name may be empty, or be that of another.

    `calls` are in order of travel, and only where the source gives a time. One that the source
    marks as approximate is `estimated`. A pass, or a stop not for passengers, has `stop=0`.
    The trains of one `set` are worked by the same vehicles. `days` are those of the listing's on
    which it runs; none means all.
    """

    name: str
    calls: tuple[Call, ...]
    type: str = ""
    set: str = ""
    days: tuple[str, ...] = ()

    def with_calls(self, calls: Sequence[Call]) -> "ListedTrain":
        return replace(self, calls=as_journey(calls))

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

    `tracks` has the stations whose tracks the source states, and `double_track` the neighbours
    that it joins by two. `colours` is by type, as #rrggbb. Of the service `days`, one is imported.
    Where a source does not say which headings are days, it has `groups` instead.
    """

    stations: tuple[str, ...]
    trains: tuple[ListedTrain, ...]
    kilometres: Mapping[str, float] = field(default_factory=dict, hash=False)
    notices: tuple[str, ...] = ()
    tracks: Mapping[str, int] = field(default_factory=dict, hash=False)
    double_track: tuple[tuple[str, str], ...] = ()
    colours: Mapping[str, str] = field(default_factory=dict, hash=False)
    days: tuple[str, ...] = ()
    groups: tuple[Group, ...] = ()


def named(listing: Listing) -> Listing:
    """With a name of its own for each train, and a notice of those that were made up."""
    given, used, trains = Counter(train.name for train in listing.trains), set[str](), []
    for train in listing.trains:
        start = train.calls[0]
        name = train.name or f"{format_time(start.leaves)} from {start.station}"
        name = unused_name(name, used.union(given)) if name in used else name
        used.add(name)
        trains.append(replace(train, name=name))
    notices = list(listing.notices)
    if given[""]:
        notices.append("Trains that have no number were named after their departure.")
    pairs = zip(listing.trains, trains, strict=True)
    if renamed := [new.name for old, new in pairs if old.name not in ("", new.name)]:
        notices.append(
            f"Some numbers are used more than once, so these were named {quoted(renamed)}."
        )
    return replace(listing, trains=tuple(trains), notices=tuple(notices))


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
    """
    return normalize("NFKC", re.sub(r"""[\s.\-‐-―−'‘’‛ʼʻ′´`"“”„«»]""", "", name)).casefold()


def quoted(names: Iterable[str], most: int = 6) -> str:
    """The first few, in quotes."""
    return listed([f'"{name}"' for name in names], most)
