"""The service days that an import takes: one, or all of them as kinds of day."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from operator import itemgetter
from typing import NamedTuple

from strsp2.base import limits
from strsp2.base.errors import InputError
from strsp2.base.fields import CLOSED, includes_kind, kinds_in
from strsp2.io.inference.corrections import corrected, on_day
from strsp2.io.inference.links import Link, set_links
from strsp2.io.inference.options import SAME_TRAIN, ImportOptions
from strsp2.io.inference.same_train import joined
from strsp2.io.listing import WEEKDAYS, Group, ListedTrain, Listing, distinct, left_out, quoted
from strsp2.io.tables.calendar import parse_weekdays
from strsp2.railway.line import Line
from strsp2.railway.season.calendar import Season, periods_of

# The work grows with the pairs of trains that are out together. A busy line has a few a train.
_MOST_PAIRS, _MOST_PAIRS_A_TRAIN = 20_000, 10


class Kind(NamedTuple):
    """A kind of day: the source's service `days` that are alike, and the `links` on each."""

    days: list[str]
    links: list[Link]


class Days(NamedTuple):
    """Each train of the `listing` is there once, and its `days` are kinds of the `season`.

    `kinds` is by name. A day that is taken alone has the name "". `joinings` are the notices of
    trains that were taken to be one.
    """

    listing: Listing
    season: Season
    kinds: Mapping[str, Kind]
    joinings: list[str]


def take_days(listing: Listing, options: ImportOptions, line: Line | None) -> Days:
    notices, joinings = list(listing.notices), list[str]()
    if options.kinds_of_day and not listing.days and listing.trains[0].entries:
        notices.append("The file has only one service day, so there are no kinds of day.")
        options = replace(options, kinds_of_day=False)
    elif options.kinds_of_day and not listing.days:
        listing = _by_heading(listing, options.every_day)
    days = listing.days if options.kinds_of_day else [options.day or next(iter(listing.days), "")]
    found: dict[object, tuple[Listing, Kind]] = {}
    for day in days:
        own = corrected(on_day(listing, day), options, line)
        _check_size(own)
        _check_traffic(own.trains)
        notices += [*own.notices, *left_out(own.omissions)]
        if SAME_TRAIN not in options.off:
            own, said = joined(own)
            joinings += said
        if own.trains:
            links = set_links(own.trains, own.workings)
            # Dates, or days of the week, that are alike make one kind. Days with a name stay apart.
            key = _likeness(own, links) if listing.dates or day in WEEKDAYS else day
            found.setdefault(key, (own, Kind([], links)))[1].days.append(day)
        if len(found) > limits.MAX_KINDS:
            limit = f"the limit of {limits.MAX_KINDS} kinds of day"
            raise InputError(f"More days differ than {limit}. Import one day, or fewer dates.")
    if not found:
        raise InputError("No train with times at two stations is left. Leave out less.")
    if options.kinds_of_day:
        trains, season, kinds = _as_kinds(list(found.values()), listing.dates)
        counts = (f"{k} ({sum(includes_kind(t.days, k) for t in trains):,})" for k in kinds)
        notices.append(f"Kinds of day, with their numbers of trains: {', '.join(counts)}.")
    else:
        trains = [replace(train, days=()) for train in own.trains]
        season, kinds = Season(), {"": Kind([day], links)}
        if others := [other for other in listing.days if other != day]:
            notices.append(
                f'The service day "{day}" was taken. The timetable also has {quoted(others)}. '
                "They can all be imported together, as kinds of day."
            )
    own = replace(own, trains=tuple(trains), notices=tuple(dict.fromkeys(notices)))
    _check_size(own)
    return Days(own, season, kinds, list(dict.fromkeys(joinings)))


def _check_size(listing: Listing) -> None:
    calls = sum(len(train.calls) for train in listing.trains)
    for what, count, most in (
        ("stations", len(listing.stations), limits.MAX_SEGMENTS + 1),
        ("trains", len(listing.trains), limits.MAX_TRAINS),
        ("calls", calls, limits.MAX_CALLS),
    ):
        if count > most:
            raise InputError(f"{count:,} {what} are over the limit of {most:,}: leave some out.")


def _check_traffic(trains: Sequence[ListedTrain]) -> None:
    starts = sorted((train.calls[0].leaves, train.calls[-1].arrives) for train in trains)
    pairs = sum(bisect_left(starts, (end,), at + 1) - at - 1 for at, (_, end) in enumerate(starts))
    most = max(_MOST_PAIRS, _MOST_PAIRS_A_TRAIN * len(trains))
    if pairs > most:
        raise InputError(
            f"{pairs:,} pairs of trains are under way at the same time, over the limit of "
            f"{most:,}. Leave out the trains of other days or lines, or take a shorter part."
        )


def _identity(train: ListedTrain) -> object:
    return train.name, train.type, train.calls


def _likeness(listing: Listing, links: list[Link]) -> object:
    trains = list(map(_identity, listing.trains))
    return frozenset(trains), frozenset((trains[a], trains[b]) for a, b, _ in links)


def _as_kinds(
    found: list[tuple[Listing, Kind]], dates: Mapping[date, str]
) -> tuple[list[ListedTrain], Season, dict[str, Kind]]:
    """A train that has other times on another kind of day has that kind after its name."""

    def dates_of(kind: Kind) -> list[date]:
        return [each for each, day in dates.items() if day in kind.days]

    found = sorted(found, key=lambda each: -len(dates_of(each[1])))
    names = distinct(_names([(kind.days, dates_of(kind)) for _, kind in found]))
    for name in (name for name in names if name.casefold() == CLOSED):
        raise InputError(
            f'"{name}" cannot be a kind of day, as a calendar means no trains by it. Rename it in '
            "the file, or leave its trains out."
        )
    trains, places = list[ListedTrain](), dict[object, int]()
    taken, kinds = set[str](), dict[str, Kind]()
    for name, (listing, kind) in zip(names, found, strict=True):
        own = [places.setdefault(_identity(train), len(places)) for train in listing.trains]
        for at, train in zip(own, listing.trains, strict=True):
            if at == len(trains):
                called = f"{train.name} ({name})" if train.name in taken else train.name
                trains.append(replace(train, name=called, days=()))
                taken.add(train.name)
            entries = tuple(dict.fromkeys(trains[at].entries + train.entries))
            trains[at] = replace(trains[at], days=(*trains[at].days, name), entries=entries)
        kinds[name] = Kind(kind.days, [Link(own[a], own[b], away) for a, b, away in kind.links])
    # No days stand for all, but a kind that no train names would be lost to a list of trains.
    if {name for t in trains if list(t.days) != names for name in t.days} == set(names):
        trains = [replace(t, days=()) if list(t.days) == names else t for t in trains]
    calendar = {each: name for name, kind in kinds.items() for each in dates_of(kind)}
    return trains, Season(names, periods_of(calendar)), kinds


def _names(kinds: list[tuple[list[str], list[date]]]) -> Iterator[str]:
    """Of kinds with these service days and dates. A weekday names only the kind that has it most.

    >>> list(_names([(["Monday", "Tuesday", "Wednesday", "Friday"], []), (["Red, 2"], [])]))
    ['Mon-Wed+Fri', 'Red 2']
    """
    counts = [
        Counter([WEEKDAYS[each.weekday()] for each in dates] or days) for days, dates in kinds
    ]
    for (days, dates), own in zip(kinds, counts, strict=True):
        usual = [day for day in WEEKDAYS if own[day] and own is max(counts, key=itemgetter(day))]
        yield _week(usual) or ("Special" if dates else " ".join(kinds_in(days)) or "Timetable")


def _week(weekdays: list[str]) -> str:
    if len(weekdays) == len(WEEKDAYS):
        return "Daily"
    marks = "".join(str(at) if day in weekdays else " " for at, day in enumerate(WEEKDAYS))
    runs = ([WEEKDAYS[int(day)][:3] for day in run] for run in marks.split())
    return "+".join(f"{run[0]}-{run[-1]}" if run[2:] else "+".join(run) for run in runs)


def days_heading(groups: Iterable[Group]) -> list[Group]:
    """The groups under the heading that gives the service days. None, if that is in doubt."""
    headings: dict[str, list[Group]] = {}
    for group in groups:
        headings.setdefault(group.heading, []).append(group)
    sure = [own for heading, own in headings.items() if heading.casefold() == "days"]
    sure += [own for own in headings.values() if all(parse_weekdays(g.value) for g in own)]
    sortings = {frozenset(group.trains for group in own) for own in headings.values()}
    return next(iter(sure or (headings.values() if len(sortings) == 1 else ())), [])


def _by_heading(listing: Listing, every_day: Collection[str]) -> Listing:
    """Each value is a day, or several with commas between, unless all are days of the week."""
    groups = days_heading(listing.groups)
    if not groups:
        remedy = "Say which row or column has the days, as with --read-as row:2=days."
        raise InputError(f"It is not clear on which days the trains run. {remedy}")
    values = [group.value for group in groups]
    for value in set(every_day).difference(values):
        raise InputError(f'No train has "{value}" as its days. There are {quoted(values)}.')
    weeks = {value: parse_weekdays(value) or [] for value in values if value not in every_day}
    if all(weeks.values()):
        days_of = {value: [WEEKDAYS[day] for day in week] for value, week in weeks.items()}
        days: tuple[str, ...] = WEEKDAYS
    else:
        days_of = {v: list(kinds_in(v)) for v, week in weeks.items() if len(week) < len(WEEKDAYS)}
        days = kinds_in(days_of)
    runs_on = {
        train: tuple(day for day in days if includes_kind(days_of.get(group.value, ()), day))
        for group in groups
        for train in group.trains
    }
    trains = tuple(replace(train, days=runs_on.get(train.name, ())) for train in listing.trains)
    return replace(listing, trains=trains, days=days)
