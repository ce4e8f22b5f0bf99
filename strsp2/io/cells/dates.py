"""Which day each clock time of a table is on: by its date, or by a column of days."""

import re
from datetime import date, datetime
from decimal import Decimal

from dateutil import parser

from strsp2.base.limits import DAY
from strsp2.io.cells.clocks import Clock
from strsp2.io.cells.field import plain
from strsp2.io.cells.layouts import CALENDAR, CALLS, TRAINS
from strsp2.io.cells.table import Place, Table

_YEAR_FIRST = re.compile(r"\D*\d{4}")
_SHORT = re.compile(r"(\d\d)[-/.](\d\d?)[-/.](\d\d?)")
_NEARLY_A_YEAR = 300
_PROBES = (datetime(2001, 1, 1), datetime(2002, 3, 3))
_REMEDY = "Write a date and a time as 2026-03-04 06:30."
_DAY_NUMBER = re.compile(r"(?:[^\W\d]{1,6}\s?)?(\+?)(\d{1,3})(?:\.0)?")
_DOTTED = re.compile(r"\d\d?[. ]\d\d[. ]\d\d")
# Spreadsheets show a time past 24:00 as a date in January 1900.
_LAST_DAY_OF_1899 = date(1899, 12, 31)


def count_days(
    table: Table, clocks: dict[Place, Clock], first_day: date | None
) -> tuple[dict[Place, Decimal], date | None]:
    """Each valid clock's seconds from the first day, and that day."""
    clocks, column = _with_day_column(table, _without_bare_dates(table, clocks))
    written = {cell: clock.date for cell, clock in clocks.items() if clock.date}
    twelve_hours = any(clock.twelve_hours for clock in clocks.values())
    dates = read_dates(table, written, twelve_hours, first_day)
    real = {day for day in dates.values() if 1900 < day.year < 9000}
    if real and (first_day is None or table.layout in (TRAINS, CALLS)):
        first_day = min([*real, first_day or date.max])
        table.facts.append(f"Times count from {first_day}.")
    exact = {}
    for cell, clock in clocks.items():
        day = dates.get(clock.date or "")
        if not clock.date:
            exact[cell] = clock.seconds
        elif day and first_day and day in real:
            exact[cell] = clock.seconds + (day - first_day).days * DAY
        elif day and day.year in (1899, 1900):
            exact[cell] = clock.seconds + max(0, (day - _LAST_DAY_OF_1899).days) * DAY
        elif clock.date != column.get(cell.at):
            table.fault(f'"{clock.date}" is not a full date. {_REMEDY}', cell)
        else:
            exact[cell] = clock.seconds
            if not table.has_fault(cell.at, "date"):
                message = "this is no date. Write 2026-03-04, or number the days from 1."
                table.fault(message, table.cell(cell.at, "date"))
    if real:
        undated = [c for c, clock in clocks.items() if not clock.date and c.field != "due"]
        table.remark(undated, f"no date is given; counted from the first day, {first_day}.")
    zoned = [cell for cell, clock in clocks.items() if clock.zone]
    table.remark(zoned, "the time zone was ignored; times are taken as written.")
    return exact, first_day


def parse_date(text: str, day_first: bool) -> date | None:
    """None unless the text gives a day, a month and a year."""
    day_first = day_first and not _YEAR_FIRST.match(text)
    try:
        first, second = (
            parser.parse(text, default=probe, dayfirst=day_first, ignoretz=True)
            for probe in _PROBES
        )
    except (ValueError, ArithmeticError):
        return None
    return first.date() if first == second else None


def read_dates(
    table: Table, written: dict[Place, str], twelve_hours: bool, known: date | None = None
) -> dict[str, date]:
    """Each different text's date; those that are none are left out.

    A date such as 13/04/2026 settles the order for all. Failing that, take the order that keeps
    the list shortest, counting the `known` day, then the one that goes with the clock's style.
    """
    texts = set(written.values())
    readings = {
        day_first: {text: day for text in texts if (day := parse_date(text, day_first))}
        for day_first in (True, False)
    }
    short = {text: day for text in texts if (day := _short_year_first(text))}
    if short and len(short) == len(texts) and table.options.day_first is None:
        usual = min(_length(reading, known) for reading in readings.values())
        example = short[next(iter(written.values()))]
        if usual > _NEARLY_A_YEAR > _length(short, known):
            table.remark(list(written), f"read as year-month-day, {_in_words(example)}.")
            return short
    unclear = [
        c for c, text in written.items() if readings[True].get(text) != readings[False].get(text)
    ]
    if not unclear:
        return readings[True]
    shown = {
        int(numbers[0]) == day.day
        for text, day in readings[True].items()
        if day.day > 12 and len(numbers := re.findall(r"\d+", text)) == 3 and len(numbers[0]) < 4
    }
    day_first = table.options.day_first
    if day_first is None and len(shown) == 1:
        day_first = shown.pop()
    elif day_first is None:
        orders = not twelve_hours, twelve_hours
        day_first = orders[0]
        if table.layout is not CALENDAR:  # A season is meant to be long.
            day_first = min(orders, key=lambda order: _length(readings[order], known))
        example = readings[day_first].get(written[unclear[0]]) or date.min
        order = "day/month/year" if day_first else "month/day/year"
        table.remark(unclear, f"ambiguous; read as {order}, {_in_words(example)}.")
    return readings[day_first]


def _short_year_first(text: str) -> date | None:
    match = _SHORT.fullmatch(text)
    try:
        return date(2000 + int(match[1]), int(match[2]), int(match[3])) if match else None
    except ValueError:
        return None


def _length(days: dict[str, date], known: date | None) -> int:
    every = [*days.values(), *filter(None, [known])]
    return (max(every) - min(every)).days if every else 0


def _in_words(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def _without_bare_dates(table: Table, clocks: dict[Place, Clock]) -> dict[Place, Clock]:
    """05.03.26 is a time only where all the others are written like it."""
    dotted = [cell for cell in clocks if _DOTTED.fullmatch(cell.text)]
    dates = {text for text in {cell.text for cell in dotted[:200]} if parse_date(text, True)}
    doubtful = [cell for cell in dotted if cell.text in dates]
    if len(doubtful) < len(dotted[:200]):
        return clocks
    by_header = any("dat" in plain(table.title(cell.field)) for cell in doubtful)
    if len(dotted) == len(clocks) and not by_header:
        table.remark(doubtful, "this could be a date; it was read as hours.minutes.seconds.")
        return clocks
    for cell in dotted:
        table.fault(f"this is a date with no time of day. {_REMEDY}", cell)
    return {cell: clock for cell, clock in clocks.items() if not _DOTTED.fullmatch(cell.text)}


def _with_day_column(
    table: Table, clocks: dict[Place, Clock]
) -> tuple[dict[Place, Clock], dict[int, str]]:
    """A date or a day's number in a column of its own goes with the row's times.

    They may still pass midnight. Also returns that column's texts by position of the row.
    """
    if "date" in table.position and not table.meanings[table.position["date"]].sure:
        table.ignore_unless("date", lambda text: any(map(str.isdigit, text)), "it holds no dates")
    cells = table.values("date")
    column = {cell.at: cell.text.removesuffix(" 00:00:00") for cell in cells}
    if not column:
        return clocks, column
    if not clocks:
        table.ignore("date", "it needs clock times")
        return clocks, {}
    numbers = {at: match for at, text in column.items() if (match := _DAY_NUMBER.fullmatch(text))}
    undated = {cell: c for cell, c in clocks.items() if cell.at in column and not c.date}
    if len(numbers) < len(column):
        return clocks | {
            cell: c._replace(date=column[cell.at]) for cell, c in undated.items()
        }, column
    first = 0 if any(match[1] or not int(match[2]) for match in numbers.values()) else 1
    table.remark(cells, f"read as the number of a day, with {first} for the first.")
    return clocks | {
        cell: clock._replace(seconds=clock.seconds + (int(numbers[cell.at][2]) - first) * DAY)
        for cell, clock in undated.items()
    }, column
