"""The calendar: a row for each run of dates of one kind of day."""

import re
from collections.abc import Sequence
from datetime import date

from strsp2.base.errors import InputError, log_notices
from strsp2.io.cells.asides import skip_asides
from strsp2.io.cells.dates import read_dates
from strsp2.io.cells.field import plain
from strsp2.io.cells.layouts import CALENDAR
from strsp2.io.cells.outline import ReadOptions
from strsp2.io.cells.table import Source, Table
from strsp2.io.files.grid import Sheet
from strsp2.railway.season.calendar import Period, Season

_WEEKDAYS = "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"
_GROUPS = {"weekdays": range(5), "weekend": (5, 6), "weekends": (5, 6), "daily": range(7)}
_GROUPS["all"] = _GROUPS["daily"]
_COLUMNS = {"first": "from", "last": "to"}


def load_calendar(source: Source, encoding: str | None = None) -> tuple[Period, ...]:
    """Raises `InputError` with every fault. What was assumed is logged."""
    table = Table.open(source, CALENDAR, ReadOptions(encoding=encoding))
    periods = read_calendar(table)
    table.require_valid()
    log_notices(f"{table.grid.name}: {notice}" for notice in table.notices)
    return periods


def read_calendar(table: Table) -> tuple[Period, ...]:
    """The valid rows; the others leave faults in `table`. Beyond a limit there are none."""
    skip_asides(table)
    kinds, dates, weekdays = table.texts("kind"), _dates(table), _weekdays(table)
    table.require("kind", {at for at, kind in enumerate(kinds) if kind}, "kind of day")
    table.require("from", dates["from"], "first date")
    periods = {}
    for at in (at for at in dates["from"] if not table.has_fault(at)):
        try:
            periods[at] = Period(kinds[at], dates["from"][at], dates["to"].get(at), weekdays[at])
        except InputError as error:
            name = error.faults[0].field or ""
            table.blame(error.faults[0], at, _COLUMNS.get(name, name))
    idle = [table.cell(at, "weekdays") for at, p in periods.items() if not any(p.ordinals())]
    table.remark(idle, "none of the row's dates is such a day, so it has no effect.")
    try:
        return tuple(Season(calendar=list(periods.values())).calendar)
    except InputError as error:
        table.fault(str(error))
        return ()


def calendar_sheet(periods: Sequence[Period]) -> Sheet:
    rows: Sheet = [
        [p.kind, str(p.first), "" if p.until == p.first else str(p.until), _weekdays_text(p)]
        for p in periods
    ]
    return [[field.name for field in CALENDAR.fields], *rows]


def parse_weekdays(text: str) -> list[int] | None:
    """
    >>> parse_weekdays("Sat, Sun"), parse_weekdays("Fri - Mon"), parse_weekdays("Tues and Thurs")
    ([5, 6], [4, 5, 6, 0], [1, 3])
    """
    found: list[int] = []
    joined = re.sub(r"\s*(?:[-–—]|\bto\b)\s*", "-", text[:200].casefold())
    for word in filter(None, re.split(r"[\s,;/&+]+|\band\b", joined)):
        if word in _GROUPS:
            found += _GROUPS[word]
            continue
        ends = [_weekday(name) for name in word.split("-")]
        first, last = ends[0], ends[-1]
        if first is None or last is None or len(ends) > 2:
            return None
        found += [(first + days) % 7 for days in range((last - first) % 7 + 1)]
    return found


def _weekday(word: str) -> int | None:
    letters = plain(word)
    days = (at for at, name in enumerate(_WEEKDAYS) if f"{name.lower()}s".startswith(letters))
    return next(days, None) if len(letters) > 1 else None


def _weekdays_text(period: Period) -> str:
    names = [_WEEKDAYS[day][:3] for day in period.weekdays]
    is_range = len(names) > 2 and period.weekdays[-1] - period.weekdays[0] == len(names) - 1
    return f"{names[0]}-{names[-1]}" if is_range else ", ".join(names)


def _weekdays(table: Table) -> dict[int, list[int]]:
    found = {at: list[int]() for at in range(len(table.rows))}
    for cell in table.values("weekdays"):
        if days := parse_weekdays(cell.text):
            found[cell.at] = days
        else:
            table.fault("these are not weekdays. Write them as Sat, Sun or Mon-Fri.", cell)
    return found


def _dates(table: Table) -> dict[str, dict[int, date]]:
    cells = [cell for name in ("from", "to") for cell in table.values(name)]
    dates = read_dates(table, {cell: cell.text[:60] for cell in cells}, twelve_hours=False)
    found: dict[str, dict[int, date]] = {"from": {}, "to": {}}
    for cell in cells:
        if cell.text in dates:
            found[cell.field][cell.at] = dates[cell.text]
        else:
            table.fault("this is not a full date. Write it as 2027-05-01.", cell)
    return found
