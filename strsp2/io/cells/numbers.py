"""Numbers as people write them, with either decimal mark."""

import re
import unicodedata
from decimal import Decimal

from strsp2.io.cells.table import Place, Table

_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,2})?", re.ASCII)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}(?:([.,'’\s])\d{3})(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
# Either a thousand and something, or a number with three decimals.
_TWO_WAYS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_FRACTION = re.compile(r"\d+([.,])\d+")
_MIXED = re.compile(r"(\d*) ?([¼-¾⅓-⅞])|(\d+)[ -]([1-7])[/⁄]([2-8])(?!\d)", re.ASCII)


def with_decimals(text: str) -> str:
    """
    >>> with_decimals("4½ min"), with_decimals("4 3/4"), with_decimals("3/4")
    ('4.5000 min', '4.7500', '3/4')
    """

    def decimal(match: re.Match[str]) -> str:
        part = unicodedata.numeric(match[2]) if match[2] else int(match[4]) / int(match[5])
        return f"{int(match[1] or match[3] or 0) + part:.4f}" if part < 1 else match[0]

    starts = _MIXED.match(text) if len(text) <= 40 else None
    return decimal(starts) + text[starts.end() :] if starts else text


def parse_number(text: str) -> Decimal | None:
    """A single mark is the decimal one.

    >>> parse_number("4,5"), parse_number("1.234,5"), parse_number("1 200"), parse_number("x")
    (Decimal('4.5'), Decimal('1234.5'), Decimal('1200'), None)
    """
    if len(text) > 40 or ":" in text:
        return None
    text = with_decimals(text.replace("−", "-"))
    if _PLAIN.fullmatch(text):
        return Decimal(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        return Decimal(
            grouped[1].replace(grouped[2], "") + (f".{grouped[3]}" if grouped[3] else "")
        )
    return None


def read_numbers(table: Table, cells: list[Place]) -> dict[Place, Decimal]:
    """The cells that are bare numbers. The rest of the table decides what 1,234 and 1.234 mean."""
    numbers = {cell: n for cell in cells if (n := parse_number(cell.text)) is not None}
    unclear = [cell for cell in numbers if _TWO_WAYS.fullmatch(cell.text)]
    if not unclear:
        return numbers
    decimal = _decimal_mark(table)
    thousands = [cell for cell in unclear if decimal and decimal not in cell.text]
    for cell in thousands:
        numbers[cell] *= 1000
    table.remark(thousands, "the mark was read as separating thousands, not decimals.")
    if decimal is None:
        table.remark(unclear, "the mark was read as a decimal one, not as separating thousands.")
    return numbers


def _decimal_mark(table: Table) -> str | None:
    marks = {
        match[1]
        for row in table.rows
        for at in table.position.values()
        if at < len(row.cells)
        and (match := _FRACTION.fullmatch(row.cells[at]))
        and not _TWO_WAYS.fullmatch(row.cells[at])
    }
    if len(marks) == 1:
        return marks.pop()
    return "." if table.grid.delimiter in (",", None) and not marks else None
