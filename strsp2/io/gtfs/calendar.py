"""The days on which a feed's services run."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from strsp2.base.limits import MAX_CALENDAR_YEARS
from strsp2.io.files.sources import refuse
from strsp2.io.gtfs.archive import Archive
from strsp2.io.listing import WEEKDAYS

_WEEKDAYS = [day.lower() for day in WEEKDAYS]
_ADDED = "1"


class _Weekly(NamedTuple):
    service: str
    first: date
    last: date
    weekdays: list[int]


class Calendar:
    """Never lists the days, since a calendar may run until the year 9999."""

    def __init__(self, feed: Archive) -> None:
        self._name = feed.name
        rows = feed.table("calendar.txt", ["service_id", "start_date", "end_date", *_WEEKDAYS])
        firsts, lasts = (_dates(feed, "calendar.txt", rows[c]) for c in ("start_date", "end_date"))
        flags = rows[_WEEKDAYS].itertuples(index=False)
        weekdays = ([at for at, flag in enumerate(week) if flag == "1"] for week in flags)
        weekly = map(_Weekly, rows["service_id"], firsts, lasts, weekdays)
        self._weekly = [each for each in weekly if each.weekdays]
        rows = feed.table("calendar_dates.txt", ["date", "service_id", "exception_type"])
        days = _dates(feed, "calendar_dates.txt", rows["date"])
        self._changes: dict[date, dict[str, bool]] = {}
        for day, service, kind in zip(
            days, rows["service_id"], rows["exception_type"], strict=True
        ):
            self._changes.setdefault(day, {})[service] = kind == _ADDED

    def services(self, day: date) -> set[str]:
        """The ids of the services that run on `day`."""
        weekly = (w for w in self._weekly if w.first <= day <= w.last)
        runs = {w.service: True for w in weekly if day.weekday() in w.weekdays}
        return {service for service, yes in (runs | self._changes.get(day, {})).items() if yes}

    def require(self, first: date, last: date) -> dict[date, set[str]]:
        """The services of each date that has any. If none has, or they are too many, it raises."""
        if not 0 <= (last - first).days < 365 * MAX_CALENDAR_YEARS:
            remedy = f"Give a last date after the first, and within {MAX_CALENDAR_YEARS} years."
            raise refuse(self._name, f"cannot be read from {first} to {last}. {remedy}")
        days = map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1))
        found = {day: services for day in days if (services := self.services(day))}
        if not found:
            known = "from its calendar"
            if self.span:
                known = f"from {self.span[0]} to {self.span[1]}, such as {self.next_day(first)}"
            raise refuse(
                self._name, f"has no service {during(first, last)}. Choose a date {known}."
            )
        return found

    @cached_property
    def span(self) -> tuple[date, date] | None:
        """The first and the last day with any service."""
        first = min(self._days_met(date.min, 1), default=None)
        return (first, max(self._days_met(date.max, -1))) if first else None

    def next_day(self, day: date) -> date | None:
        """The first day with a service from `day` on; after the calendar's end, its first."""
        return min(self._days_met(day, 1), default=self.span[0] if self.span else None)

    def _days_met(self, start: date, step: int) -> Iterator[date]:
        """Days with a service, among them the first that is met on walking from `start`."""
        for day, changes in self._changes.items():
            if any(changes.values()) and (day - start).days * step >= 0:
                yield day
        for service, first, last, weekdays in self._weekly:
            first, last = (max(first, start), last) if step > 0 else (first, min(last, start))
            for day in map(
                date.fromordinal, range(first.toordinal(), last.toordinal() + 1)[::step]
            ):
                if day.weekday() in weekdays and self._changes.get(day, {}).get(service, True):
                    yield day
                    break


def during(first: date, last: date) -> str:
    return f"on {first}" if first == last else f"from {first} to {last}"


def _dates(feed: Archive, name: str, column: pd.Series) -> list[date]:
    days = {}
    for text in set(column):
        if len(text) == 8 and text.isdigit():
            with suppress(ValueError):
                days[text] = date.fromisoformat(text)
    feed.check(name, column, ~column.isin(list(days)), "GTFS writes a date as YYYYMMDD.")
    return [days[text] for text in column.tolist()]
