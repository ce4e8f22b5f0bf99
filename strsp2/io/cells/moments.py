"""Columns of times. They are read together, since one cell can show how the others are meant."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from strsp2.base import limits
from strsp2.base.limits import DAY
from strsp2.base.times import TimeStyle, format_time
from strsp2.io.cells.clocks import HALF_DAY, Clock, next_at, parse_clock
from strsp2.io.cells.dates import count_days
from strsp2.io.cells.durations import (
    SECONDS_IN,
    TOO_LONG,
    UNIT_NAMES,
    parse_duration,
    parse_with_units,
    whole_seconds,
)
from strsp2.io.cells.numbers import read_numbers
from strsp2.io.cells.numerals import Near, distance, numbers_as_clocks
from strsp2.io.cells.table import Place, Table
from strsp2.io.files.grid import Cell
from strsp2.railway.problem import Problem

REMEDY = (
    "Write a time as 06:30, 6:30 PM, 25:10, 01:10 +1, 2026-03-04 06:30, or a number of minutes."
)


class Moment(NamedTuple):
    """A time in a cell. Unless it `has_day`, it is a time of day that may be on a later day."""

    cell: Place
    seconds: int
    has_day: bool

    def on_its_day(self, earliest: int) -> int:
        later = self.seconds if self.has_day else next_at(self.seconds, earliest)
        return min(limits.MAX_TIME, later)


@dataclass(frozen=True)
class Moments:
    """The valid times by field and position of the row, and how the table writes them."""

    by_field: dict[str, dict[int, Moment]]
    style: TimeStyle
    first_day: date | None

    def seconds_until(self, day: date | None) -> int:
        return (day - self.first_day).days * DAY if day and self.first_day else 0


def read_moments(
    table: Table,
    fields: list[str],
    first_day: date | None = None,
    usual: TimeStyle | None = None,
    near: Near | None = None,
) -> Moments:
    """Dates count from `first_day`, or else from the earliest. A train may be earlier still.

    For any table but the train list, `usual` is how that writes its times, if it has any. With the
    times `near` each row, it shows what bare numbers mean.
    """
    cells = [cell for name in fields for cell in table.values(name)]
    numbers = read_numbers(table, cells)
    clocks, exact = _parse(table, [cell for cell in cells if cell not in numbers])
    among_clocks = bool(clocks) or usual == "clock"
    near = near or (_own_times(clocks, numbers) if numbers else {})
    clocks |= numbers_as_clocks(table, numbers, among_clocks, near)
    bare = {cell: number for cell, number in numbers.items() if cell not in clocks}
    exact |= _bare_seconds(table, bare, usual, near)
    style = _style(table, list(bare), bool(clocks), exact)
    if clocks or usual == "clock":
        _remark_on_strays(table, {cell: exact[cell] for cell in bare})
    _remark_on_halves(table, clocks)
    timed, first_day = count_days(table, clocks, first_day)
    exact |= timed
    by_field: dict[str, dict[int, Moment]] = {name: {} for name in fields}
    for cell, whole in whole_seconds(table, exact).items():
        if whole < 0:
            zero = f"the first day, {first_day}" if first_day else "0"
            table.fault(f"this is before {zero}. Give a later time.", cell)
        elif whole > limits.MAX_TIME:
            table.fault(TOO_LONG, cell)
        else:
            has_day = cell not in clocks or clocks[cell].has_day
            by_field[cell.field][cell.at] = Moment(cell, whole, has_day)
    return Moments(by_field, style, first_day)


def not_before(
    table: Table, moments: dict[int, Moment], earliest: dict[int, int], of: str
) -> dict[int, int]:
    """The moments' seconds, each on the first day that is not before its row's `earliest`."""
    seconds = {at: moment.on_its_day(earliest.get(at, 0)) for at, moment in moments.items()}
    moved = [moment.cell for at, moment in moments.items() if seconds[at] != moment.seconds]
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


def _parse(table: Table, cells: list[Place]) -> tuple[dict[Place, Clock], dict[Place, Decimal]]:
    """The times of day, and the seconds of what is written as a duration."""
    clocks, exact = {}, {}
    units = {name: table.unit(name) for name in {cell.field for cell in cells}}
    for cell in cells:
        if units[cell.field] == "m:ss" and (seconds := parse_duration(cell.text)) is not None:
            exact[cell] = seconds
        elif clock := parse_clock(cell.text):
            clocks[cell] = clock
        elif (seconds := parse_with_units(cell.text)) is not None:
            exact[cell] = seconds
        else:
            table.fault(f"this is not a time. {REMEDY}", cell)
    return clocks, exact


def _own_times(clocks: dict[Place, Clock], numbers: dict[Place, Decimal]) -> Near:
    """For each row with a number, its clock time; or else some of the whole table's."""
    in_row = {cell.at: [int(clock.seconds)] for cell, clock in clocks.items()}
    some = [times[0] for times in list(in_row.values())[:200]]
    return {cell.at: in_row.get(cell.at, some) for cell in numbers}


def _bare_seconds(
    table: Table, numbers: dict[Place, Decimal], usual: TimeStyle | None, near: Near
) -> dict[Place, Decimal]:
    """Minutes, unless the header says otherwise or they only fit the trains as seconds."""
    exact = {
        c: number * SECONDS_IN.get(table.unit(c.field) or "", 60) for c, number in numbers.items()
    }
    unsaid = {cell: number for cell, number in numbers.items() if not table.unit(cell.field)}
    if usual == "seconds":
        fit = distance(unsaid, near) < distance({cell: exact[cell] for cell in unsaid}, near)
        unit = "seconds, like the trains' times" if fit else "minutes, unlike the trains' times"
        how = table.advice('with "(s)" or "(min)" in the header', "by writing 300 s or 5 min")
        table.remark(list(unsaid), f"read as {unit}. Say which {how}.")
        return exact | unsaid if fit else exact
    return exact


def _style(
    table: Table, bare: list[Place], has_clocks: bool, exact: dict[Place, Decimal]
) -> TimeStyle:
    units = {table.unit(cell.field) or "min" for cell in bare}
    for unit in sorted(units & UNIT_NAMES.keys()):
        table.facts.append(f"Times in bare numbers are {UNIT_NAMES[unit]} from 0.")
    if has_clocks:
        table.facts.append("Times are read as on a clock.")
    if has_clocks or not (exact or "s" in map(table.unit, table.position)):
        return "clock"
    return "seconds" if units <= {"s"} and (bare or not exact) else "minutes"


def _remark_on_strays(table: Table, bare: dict[Place, Decimal]) -> None:
    stray = [
        c for c, time in bare.items() if 0 < time <= limits.MAX_TIME and not table.unit(c.field)
    ]
    if stray:
        time = format_time(int(bare[stray[0]]))
        table.remark(stray, f"a bare number among clock times; read as minutes, so {time}.")


def _remark_on_halves(table: Table, clocks: dict[Place, Clock]) -> None:
    """Times from 1:00 to 12:59 may be a twelve-hour clock's, whose PM was left out."""
    doubtful = [c for c, clock in clocks.items() if 3600 <= clock.seconds < HALF_DAY + 3600]
    unmarked = [cell for cell in doubtful if not clocks[cell].twelve_hours]
    if not any(clock.twelve_hours for clock in clocks.values()):
        if len(doubtful) < len(clocks):
            return
        steps = pairwise((cell, clocks[cell]) for cell in doubtful)
        unmarked = [
            cell
            for (before, earlier), (cell, later) in steps
            if before.field == cell.field and _may_be_afternoon(earlier, later)
        ]
    if unmarked:
        time = format_time(int(clocks[unmarked[0]].seconds))
        table.remark(
            unmarked, f"read as {time} by the 24-hour clock. If it is in the afternoon, add PM."
        )


def _may_be_afternoon(earlier: Clock, later: Clock) -> bool:
    """After 11:40, 1:05 is a long way back or a short way on; 6:15 may begin another block."""
    hours_back = (earlier.seconds - later.seconds) / 3600
    return earlier.date == later.date and hours_back >= (4 if later.seconds < DAY // 4 else 7)
