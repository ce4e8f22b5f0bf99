"""Columns of times. They are read together, since one cell can show how the others are meant."""

import re
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from strsp2.base import limits
from strsp2.base.limits import DAY
from strsp2.base.times import TimeStyle, format_time
from strsp2.io.cells.clocks import Clock, parse_clock
from strsp2.io.cells.dates import read_dates
from strsp2.io.cells.durations import (
    SECONDS_IN,
    TOO_LONG,
    UNIT_NAMES,
    parse_duration,
    parse_with_units,
    whole_seconds,
)
from strsp2.io.cells.headers import CALLS, TRAINS
from strsp2.io.cells.numbers import read_numbers
from strsp2.io.cells.table import Place, Table
from strsp2.io.files.grid import Cell
from strsp2.railway.problem import Problem

HALF_DAY = DAY // 2
REMEDY = (
    "Write a time as 06:30, 6:30 PM, 25:10, 01:10 +1, 2026-03-04 06:30, or a number of minutes."
)

_DIGITS = re.compile(r"([0-3]?\d)([0-5]\d)")
_DOTTED = re.compile(r"([0-3]?\d)[.,]([0-5]\d)")
_LOOSE = re.compile(r"([0-3]?\d)(?:[.,]([0-5]\d?))?")
_LONG_FRACTION = re.compile(r"[.,]\d{5}")
# Spreadsheets count days from here, and show a time past 24:00 as a date in January 1900.
_SERIAL_ZERO, _LAST_DAY_OF_1899 = date(1899, 12, 30), date(1899, 12, 31)


class Moment(NamedTuple):
    """`floating` marks a time of day that does not say which day."""

    cell: Place
    seconds: int
    floating: bool


@dataclass(frozen=True)
class Moments:
    """The valid times by field and position of the row, and how the table writes them."""

    by_field: dict[str, dict[int, Moment]]
    style: TimeStyle
    first_day: date | None

    def seconds_until(self, day: date | None) -> int:
        return (day - self.first_day).days * DAY if day and self.first_day else 0


def read_moments(
    table: Table, fields: list[str], first_day: date | None = None, usual: TimeStyle | None = None
) -> Moments:
    """Dates count from `first_day`, or else from the earliest. A train may be earlier still.

    `usual` is how the train list writes its times, if this is another table.
    """
    cells = [cell for name in fields for cell in table.values(name)]
    numbers = read_numbers(table, cells)
    clocks = _numbers_as_clocks(table, numbers, alone=len(numbers) == len(cells))
    exact: dict[Place, Decimal] = {}
    for cell in (cell for cell in cells if cell not in clocks):
        unit = table.unit(cell.field)
        if cell in numbers:
            exact[cell] = numbers[cell] * SECONDS_IN.get(unit or "", 60)
        elif unit == "m:ss" and (seconds := parse_duration(cell.text)) is not None:
            exact[cell] = seconds
        elif clock := parse_clock(cell.text):
            clocks[cell] = clock
        elif (seconds := parse_with_units(cell.text)) is not None:
            exact[cell] = seconds
        else:
            table.fault(f"this is not a time. {REMEDY}", cell)
    style = _style(table, [cell for cell in exact if cell in numbers], clocks, exact)
    _add_date_column(table, clocks)
    first_day = _count_days(table, clocks, exact, first_day)
    by_field: dict[str, dict[int, Moment]] = {name: {} for name in fields}
    for cell, whole in whole_seconds(table, exact).items():
        if whole < 0:
            zero = f"the first day, {first_day}" if first_day else "0"
            table.fault(f"this is before {zero}. Give a later time.", cell)
        elif whole > limits.MAX_TIME:
            table.fault(TOO_LONG, cell)
        else:
            floating = cell in clocks and not clocks[cell].has_day
            by_field[cell.field][cell.at] = Moment(cell, whole, floating)
    return Moments(by_field, style, first_day)


def not_before(
    table: Table, moments: dict[int, Moment], earliest: dict[int, int], of: str
) -> dict[int, int]:
    """The moments' seconds, each floating one moved on by days until it reaches `earliest`."""
    seconds, moved = {}, []
    for at, moment in moments.items():
        days = -((moment.seconds - earliest.get(at, 0)) // DAY) if moment.floating else 0
        seconds[at] = min(limits.MAX_TIME, moment.seconds + max(0, days) * DAY)
        if days > 0:
            moved.append(moment.cell)
    table.remark(moved, f"this is {of}, so it was taken to be on the next day.")
    return seconds


def time_unit(problem: Problem) -> str | None:
    return {"minutes": "min", "seconds": "s"}.get(problem.time_style)


def time_header(name: str, problem: Problem) -> str:
    return f"{name} ({time_unit(problem)})" if time_unit(problem) else name


def time_cell(seconds: int | None, problem: Problem, as_text: bool = False, after: int = 0) -> Cell:
    """A time in the list's own style, in a form that reads back as the same second.

    `after` is the time that the reader holds it against, to see whether it is on the next day.
    """
    if seconds is None:
        return None
    if problem.time_style != "clock":
        return Decimal(format_time(seconds, problem.time_style))
    if problem.first_day:
        moment = datetime.combine(problem.first_day, datetime.min.time()) + timedelta(0, seconds)
        return str(moment).removesuffix(":00") if as_text else moment
    if seconds < min(DAY, after - HALF_DAY):
        return f"{format_time(seconds)} +0"
    return format_time(seconds) if as_text else timedelta(seconds=seconds)


def _numbers_as_clocks(
    table: Table, numbers: dict[Place, Decimal], alone: bool
) -> dict[Place, Clock]:
    """The bare numbers that stand for times of day: 0630, 7.05, or a spreadsheet's 0.2708333."""
    told = [cell for cell in numbers if table.unit(cell.field) == "h:mm"]
    clocks = {cell: clock for cell in told if (clock := _digits_as_clock(cell.text))}
    for cell in (cell for cell in told if cell not in clocks):
        table.fault("this is not a time of day. Write it as 06:30, 0630 or 6.30.", cell)
    cells = [cell for cell in numbers if not table.unit(cell.field)]
    texts, values = [cell.text for cell in cells], [numbers[cell] for cell in cells]
    if any(map(_LONG_FRACTION.search, texts)) and all(0 <= v < 3 or 3e4 < v < 8e4 for v in values):
        table.remark(cells, "read as a spreadsheet's fraction of a day, not as minutes.")
        return clocks | {cell: _serial_as_clock(numbers[cell]) for cell in cells}
    digits, dotted = all(map(_DIGITS.fullmatch, texts)), all(map(_DOTTED.fullmatch, texts))
    if cells and (
        (digits and any(text.startswith("0") for text in texts))
        or (dotted and (not alone or any(value % Decimal("0.25") for value in values)))
    ):
        clocks |= {cell: clock for cell in cells if (clock := _digits_as_clock(cell.text))}
        time = format_time(int(clocks[cells[0]].seconds))
        table.remark(
            cells, f'ambiguous; read as the time {time}. For minutes, add "(min)" to the header.'
        )
    elif alone and (
        digits or (all(map(_LOOSE.fullmatch, texts)) and any(v % 1 for v in values)) or dotted
    ):
        table.remark(
            cells, 'ambiguous; read as minutes. For times of day, add "(h:mm)" to the header.'
        )
    return clocks


def _digits_as_clock(text: str) -> Clock | None:
    match = _LOOSE.fullmatch(text) if re.search("[.,]", text) else _DIGITS.fullmatch(text.zfill(4))
    if re.fullmatch(r"[1-9]|1\d|2[0-4]", text):
        return parse_clock(f"{text}:00")
    return match and parse_clock(f"{match[1]}:{(match[2] or '').ljust(2, '0')}")


def _serial_as_clock(days: Decimal) -> Clock:
    if days < 3:
        return Clock(Decimal(round(days * DAY)), has_day=days >= 1)
    return Clock(Decimal(round(days % 1 * DAY)), True, str(_SERIAL_ZERO + timedelta(int(days))))


def _style(
    table: Table, bare: list[Place], clocks: dict[Place, Clock], exact: dict[Place, Decimal]
) -> TimeStyle:
    units = {table.unit(cell.field) or "min" for cell in bare}
    for unit in sorted(units & UNIT_NAMES.keys()):
        table.facts.append(f"Times in bare numbers are {UNIT_NAMES[unit]} from 0.")
    if clocks:
        table.facts.append("Times are read as on a clock.")
        stray = [cell for cell in bare if exact[cell] and not table.unit(cell.field)]
        if stray and 0 <= exact[stray[0]] <= limits.MAX_TIME:
            time = format_time(int(exact[stray[0]]))
            table.remark(stray, f"a bare number among clock times; read as minutes, so {time}.")
    if clocks or not (exact or "s" in map(table.unit, table.position)):
        return "clock"
    return "seconds" if units <= {"s"} and (bare or not exact) else "minutes"


def _add_date_column(table: Table, clocks: dict[Place, Clock]) -> None:
    """A date in a column of its own goes with the row's times. They may still pass midnight."""
    days = {cell.at: cell.text.removesuffix(" 00:00:00") for cell in table.values("date")}
    if days and not clocks:
        table.notices.append(f'Column "{table.title("date")}" was ignored: it needs clock times.')
    for cell, clock in clocks.items():
        if cell.at in days and not clock.date:
            clocks[cell] = clock._replace(date=days[cell.at])


def _count_days(
    table: Table, clocks: dict[Place, Clock], exact: dict[Place, Decimal], first_day: date | None
) -> date | None:
    """Put each clock's seconds from the first day in `exact`, and return that day."""
    written = {cell: clock.date for cell, clock in clocks.items() if clock.date}
    dates = read_dates(table, written, any(clock.twelve_hours for clock in clocks.values()))
    real = [day for day in dates.values() if 1900 < day.year < 9000]
    if real and (first_day is None or table.layout in (TRAINS, CALLS)):
        first_day = min([*real, first_day or date.max])
        table.facts.append(f"Times count from {first_day}.")
    for cell, clock in clocks.items():
        day = dates.get(clock.date or "")
        if not clock.date:
            exact[cell] = clock.seconds
        elif day and first_day and day in real:
            exact[cell] = clock.seconds + (day - first_day).days * DAY
        elif day and day.year in (1899, 1900):
            exact[cell] = clock.seconds + max(0, (day - _LAST_DAY_OF_1899).days) * DAY
        else:
            table.fault(f'"{clock.date}" is not a full date. {REMEDY}', cell)
    if real:
        undated = [c for c, clock in clocks.items() if not clock.date and c.field != "due"]
        table.remark(undated, f"no date is given; counted from the first day, {first_day}.")
    zoned = [cell for cell, clock in clocks.items() if clock.zone]
    table.remark(zoned, "the time zone was ignored; times are taken as written.")
    return first_day
