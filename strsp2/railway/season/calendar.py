"""The calendar, and what else belongs to a season as a whole."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

from strsp2.base import limits
from strsp2.base.errors import InputError
from strsp2.base.fields import CLOSED, Fields, kinds_in

_WEEK = range(7)


@dataclass(frozen=True)
class Period:
    """A row of the calendar: from `first` until `last`, these `weekdays` are of one kind.

    `kind` may be "closed". Monday is 0, and no weekdays at all stands for the whole week.
    """

    kind: str
    first: date
    last: date | None = None
    weekdays: Sequence[int] = ()

    def __post_init__(self) -> None:
        fields = Fields(self, "Calendar")
        fields.text("kind")
        if not fields.faults and kinds_in(self.kind) != (self.kind,):
            fields.fault("kind", self.kind, f'give one kind of day, or "{CLOSED}"')
        fields.store("last", self.last or self.first)
        for name in ("first", "last"):
            day = getattr(self, name)
            if not (type(day) is date and 1900 < day.year < 9000):
                fields.fault(name, day, "give a date after 1900")
        if isinstance(self.weekdays, list | tuple) and all(day in _WEEK for day in self.weekdays):
            fields.store("weekdays", tuple(day for day in _WEEK if day in self.weekdays))
        else:
            fields.fault("weekdays", self.weekdays, "give a list from 0 (Monday) to 6 (Sunday)")
        if not fields.faults and self.until < self.first:
            fields.refuse("last", f"it ends before it begins, on {self.first}. Give a later date.")
        fields.finish()

    @property
    def until(self) -> date:
        return self.last or self.first

    @property
    def is_closed(self) -> bool:
        return self.kind.casefold() == CLOSED

    def ordinals(self) -> Iterator[int]:
        """Its dates as `date.toordinal` numbers them, weekday by weekday."""
        for weekday in self.weekdays or _WEEK:
            first = self.first.toordinal() + (weekday - self.first.weekday()) % 7
            yield from range(first, self.until.toordinal() + 1, 7)


@dataclass(frozen=True)
class Season:
    """`kinds` orders the kinds of day, and keeps those that no train or date names yet.

    A later row of the `calendar` overrules an earlier one. The rest is for the GTFS feed.
    """

    kinds: Sequence[str] = ()
    calendar: Sequence[Period] = ()
    operator: str = ""
    url: str = ""
    timezone: str = ""

    def __post_init__(self) -> None:
        fields = Fields(self, "Season")
        fields.kinds_of_day("kinds")
        for name in ("operator", "url", "timezone"):
            fields.text(name)
        fields.store("calendar", tuple(self.calendar))
        if not all(isinstance(period, Period) for period in self.calendar):
            raise InputError("Give the calendar as a list of Period objects.")
        fields.count("calendar rows", len(self.calendar), limits.MAX_CALENDAR_ROWS)
        fields.finish()
        fields.count("kinds of day", len(self.named_kinds), limits.MAX_KINDS)
        if self.calendar:
            first = min(period.first for period in self.calendar)
            last = max(period.until for period in self.calendar)
            years = last.year - first.year - ((last.month, last.day) < (first.month, first.day))
            if years >= limits.MAX_CALENDAR_YEARS:
                fields.faults.append(
                    f"The calendar runs from {first} to {last}, over the limit of "
                    f"{limits.MAX_CALENDAR_YEARS} years. Check the dates, or remove some rows."
                )
        fields.finish()

    @cached_property
    def named_kinds(self) -> tuple[str, ...]:
        """`kinds`, and then any others in the calendar."""
        return kinds_in([*self.kinds, *(p.kind for p in self.calendar if not p.is_closed)])

    @cached_property
    def dates(self) -> dict[date, str]:
        """Each date that has a kind, in order. The kinds are spelt as in `named_kinds`."""
        spelt = {kind.casefold(): kind for kind in self.named_kinds}
        found: dict[int, str | None] = {}
        for period in self.calendar:
            found |= dict.fromkeys(period.ordinals(), spelt.get(period.kind.casefold()))
        return {date.fromordinal(day): kind for day, kind in sorted(found.items()) if kind}


def periods_of(dates: Mapping[date, str]) -> tuple[Period, ...]:
    """A short calendar that gives just these dates their kinds.

    Each weekday has a usual kind, or none. The rows for those come first, and then the exceptions.
    """
    if not dates:
        return ()
    days = list(_dates(min(dates), max(dates)))
    kind_of = {day: dates.get(day, CLOSED) for day in days}
    usual = {}
    for weekday in _WEEK:
        kinds = [kind for day, kind in kind_of.items() if day.weekday() == weekday]
        usual[weekday] = max(dict.fromkeys(kinds), key=kinds.count, default=CLOSED)
    periods = []
    for kind in dict.fromkeys(kind for kind in usual.values() if kind != CLOSED):
        own = [day for day in days if usual[day.weekday()] == kind]
        weekdays = [weekday for weekday in _WEEK if usual[weekday] == kind]
        periods.append(Period(kind, own[0], own[-1], weekdays if len(weekdays) < 7 else ()))
    exceptions: list[Period] = []
    for day, kind in kind_of.items():
        last = exceptions[-1] if exceptions else None
        if kind == usual[day.weekday()]:
            continue
        if last and {kind_of[each] for each in _dates(last.until, day)} == {kind}:
            exceptions[-1] = Period(kind, last.first, day)
        else:
            exceptions.append(Period(kind, day))
    return (*periods, *exceptions)


def _dates(first: date, last: date) -> Iterator[date]:
    return (first + timedelta(days) for days in range((last - first).days + 1))
