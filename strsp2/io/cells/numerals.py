"""Bare numbers that stand for times of day: 0630, 7.05, or a spreadsheet's 0.2708333."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal

from strsp2.base.times import format_time
from strsp2.io.cells.clocks import (
    Clock,
    clock_step,
    days_as_clock,
    decimal_as_clock,
    digits_as_clock,
)
from strsp2.io.cells.table import Place, Table

# By position of the row: the times that its own are likely to be close to.
Near = Mapping[int, Sequence[int]]

_DIGITS = re.compile(r"([0-3]?\d)([0-5]\d[¼½¾]?)")
_DOTTED = re.compile(r"([0-3]?\d)[.,]([0-5]\d)")
_LOOSE = re.compile(r"([0-3]?\d)(?:[.,]([0-5]\d?))?")
_LONG_FRACTION = re.compile(r"[.,]\d{5}")
_MOST_COMPARED = 200


def numbers_as_clocks(
    table: Table, numbers: dict[Place, Decimal], among_clocks: bool, near: Near
) -> dict[Place, Clock]:
    """Those that are times of day, by their header, their form, or the clock times around them."""
    told = [cell for cell in numbers if table.unit(cell.field) == "h:mm"]
    clocks = {cell: clock for cell in told if (clock := _as_clock(cell.text))}
    for cell in (cell for cell in told if cell not in clocks):
        table.fault("this is not a time of day. Write it as 06:30, 0630 or 6.30.", cell)
    bare = {cell: number for cell, number in numbers.items() if not table.unit(cell.field)}
    cells, values = list(bare), bare.values()
    texts = [cell.text for cell in cells]
    if any(map(_LONG_FRACTION.search, texts)) and all(0 <= v < 3 or 3e4 < v < 8e4 for v in values):
        table.remark(cells, "read as a spreadsheet's fraction of a day, not as minutes.")
        return clocks | {cell: days_as_clock(bare[cell]) for cell in cells}
    digits, dotted = all(map(_DIGITS.fullmatch, texts)), all(map(_DOTTED.fullmatch, texts))
    if cells and (
        (digits and any(text.startswith("0") for text in texts))
        or (dotted and (among_clocks or any(value % Decimal("0.25") for value in values)))
        or (among_clocks and _fit_better_as_clocks(bare, near))
    ):
        clocks |= {cell: clock for cell in cells if (clock := _as_clock(cell.text))}
        time = format_time(int(clocks[cells[0]].seconds))
        how = table.advice('add "(min)" to the header', f"write {bare[cells[0]]} min")
        table.remark(cells, f"ambiguous; read as the time {time}. For minutes, {how}.")
    elif not among_clocks and (
        digits or (all(map(_LOOSE.fullmatch, texts)) and any(v % 1 for v in values)) or dotted
    ):
        how = table.advice('add "(h:mm)" to the header', "write them as 6:30")
        table.remark(cells, f"ambiguous; read as minutes. For times of day, {how}.")
    return clocks


def distance(times: Mapping[Place, Decimal], near: Near, by_clock: bool = False) -> int:
    """How far in all these times are from what is near them; `by_clock`, on whichever day."""
    total = 0
    for cell in list(times)[:_MOST_COMPARED]:
        time, others = int(times[cell]), near.get(cell.at, ())
        gaps = (clock_step(other, time) if by_clock else time - other for other in others)
        total += min(map(abs, gaps), default=0)
    return total


def _fit_better_as_clocks(numbers: dict[Place, Decimal], near: Near) -> bool:
    clocks = {cell: clock.seconds for cell in numbers if (clock := _as_clock(cell.text))}
    minutes = {cell: number * 60 for cell, number in numbers.items()}
    if len(clocks) < len(numbers) or clocks == minutes:
        return False
    return distance(clocks, near, by_clock=True) <= distance(minutes, near)


def _as_clock(text: str) -> Clock | None:
    is_whole_hour = re.fullmatch(r"0?[1-9]|1\d|2[0-4]", text)
    return (
        decimal_as_clock(text)
        if is_whole_hour or re.search("[.,]", text)
        else digits_as_clock(text)
    )
