"""Which day each clock time of a table is on."""

import re
from datetime import date
from decimal import Decimal

from strsp2.base.limits import DAY
from strsp2.io.cells.clocks import Clock
from strsp2.io.cells.dates import parse_date, read_dates
from strsp2.io.cells.headers import CALLS, TRAINS, plain
from strsp2.io.cells.table import Place, Table

_REMEDY = "Write a date and a time as 2026-03-04 06:30."
_DAY_NUMBER = re.compile(r"(?:[^\W\d]{1,6}\s?)?(\+?)(\d{1,3})(?:\.0)?")
_DOTTED = re.compile(r"\d\d?\.\d\d\.\d\d")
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
