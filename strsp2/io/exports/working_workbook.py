"""The working timetable as a workbook that is set up for printing on A4."""

import io
import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any
from unicodedata import east_asian_width

import openpyxl
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

from strsp2.base.fields import unused_name
from strsp2.io.exports.working_timetable import (
    TITLE,
    WorkingBlock,
    WorkingRow,
    is_pass,
    legend,
    working_blocks,
)
from strsp2.railway.timetable import Timetable

# What fits on a page of A4 across at this scale: widths in characters, and heights in points.
_SCALE, _PAGE_WIDTH, _PAGE_HEIGHT, _LINE = 85, 142, 570, 12
_MARK_WIDTH, _TRAIN_WIDTH, _STATION_WIDTH = 5, (8, 13), (10, 24)
_HEADER_LETTERS = 75
_RULE, _HAIR = Side("thin", color="404040"), Side("hair", color="909090")
_PLAIN, _BOLD = Font("Arial", 9), Font("Arial", 9, bold=True)
_PASS, _NOTE = Font("Arial", 9, italic=True), Font("Arial", 7, italic=True)
_SHADE = PatternFill("solid", fgColor="E7E6E6")
_CENTRED = Alignment("center", "center", wrap_text=True)
_LEFT = Alignment("left", "center", wrap_text=True)


def working_workbook(timetable: Timetable, title: str = "", days: str = "") -> bytes:
    """A sheet a direction. Every page repeats the heading, the stations and the trains' names."""
    book = openpyxl.Workbook()
    blocks = working_blocks(timetable)
    if blocks:
        book.remove(book.active)
    for block in blocks:
        end = next(row.label for row in reversed(block.rows) if row.has_times and row.label)
        name = re.sub(r"[\\/*?:\[\]']", " ", f"To {end}")[:26].strip()
        sheet = book.create_sheet(unused_name(name, book.sheetnames))
        heading = block.heading(title, days)
        for number, line in enumerate(heading, 1):
            _put(sheet, number, 1, line).font = Font("Arial", 11, bold=line != days)
        top, widths = len(heading) + 1, _widths(block)
        _fill(sheet, block, top, widths)
        _set_up_pages(sheet, block, top, widths)
        _label_pages(sheet, block, title, days)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _widths(block: WorkingBlock) -> list[int]:
    stations = _width([row.label for row in block.rows], *_STATION_WIDTH)
    trains = _width([*block.trains, *block.times], *_TRAIN_WIDTH)
    return [stations, _MARK_WIDTH, *[trains] * len(block.trains)]


def _fill(sheet: Any, block: WorkingBlock, top: int, widths: Sequence[int]) -> None:
    """`top` is the number of the row of the trains' names."""
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    for number, row in enumerate((*block.head, *block.rows), top):
        rule = _RULE if row.kind == "about" else Side()
        border = Border(_HAIR, _HAIR, top=_HAIR if row.label else Side(), bottom=rule)
        for column, text in enumerate(row.texts, 1):
            cell = _put(sheet, number, column, text)
            cell.font, cell.border = _BOLD if number == top else _font(row, column, text), border
            cell.alignment = _LEFT if column == 1 else _CENTRED
            if row.kind == "about":
                cell.fill = _SHADE
        sheet.row_dimensions[number].height = _height(row, widths)
    sheet.freeze_panes = f"C{top + len(block.head)}"
    sheet.sheet_view.showGridLines = False


def _put(sheet: Any, row: int, column: int, text: str) -> Any:
    """Text stays text, even if it looks like a formula or a number."""
    cell = sheet.cell(row, column, text or None)
    if text:
        cell.data_type, cell.number_format = "s", "@"
    return cell


def _font(row: WorkingRow, column: int, text: str) -> Font:
    if column == 1:
        return _BOLD if row.is_loop else _PLAIN
    if row.kind == "crossings":
        return _NOTE
    return _PASS if row.has_times and is_pass(text) else _PLAIN


def _length(text: str) -> int:
    return sum(2 if east_asian_width(letter) in "WF" else 1 for letter in text)


def _width(texts: Sequence[str], least: int, most: int) -> int:
    return min(most, max(least, *map(_length, texts)))


def _lines(texts: Sequence[str], widths: Sequence[float]) -> int:
    return max(1, *(math.ceil(_length(t) / w) for t, w in zip(texts, widths, strict=True)))


def _height(row: WorkingRow, widths: Sequence[int]) -> float:
    if row.kind == "crossings":
        return min(400, 9 * _lines(row.texts, [1.25 * width for width in widths]) + 1)
    return _LINE * _lines(row.texts, widths)


def _set_up_pages(sheet: Any, block: WorkingBlock, top: int, widths: Sequence[int]) -> None:
    body = top + len(block.head)
    sheet.page_setup.orientation, sheet.page_setup.paperSize = "landscape", sheet.PAPERSIZE_A4
    sheet.page_setup.scale, margins = _SCALE, sheet.page_margins
    margins.left = margins.right = 0.4
    margins.top, margins.bottom, margins.header, margins.footer = 0.65, 0.55, 0.35, 0.3
    sheet.print_area = f"A{top}:{get_column_letter(len(widths))}{body + len(block.rows) - 1}"
    sheet.print_title_rows, sheet.print_title_cols = f"{top}:{body - 1}", "A:B"
    pages = math.ceil(len(block.trains) / ((_PAGE_WIDTH - sum(widths[:2])) // widths[-1]))
    each = math.ceil(len(block.trains) / pages)
    for column in range(2 + each, len(widths), each):
        sheet.col_breaks.append(Break(column))
    for rows_above in _page_breaks(block, widths):
        sheet.row_breaks.append(Break(body + rows_above - 1))


def _page_breaks(block: WorkingBlock, widths: Sequence[int]) -> Iterator[int]:
    """The index of each row that begins a new page. The rows of one station stay together."""
    firsts = [at for at, row in enumerate(block.rows) if row.label]
    room = _PAGE_HEIGHT - sum(_height(row, widths) for row in block.head)
    used = 0.0
    for first, after in pairwise([*firsts, len(block.rows)]):
        height = sum(_height(row, widths) for row in block.rows[first:after])
        if used and used + height > room:
            yield first
            used = 0
        used += height


def _label_pages(sheet: Any, block: WorkingBlock, title: str, days: str) -> None:
    header, footer = sheet.oddHeader, sheet.oddFooter
    header.left.text, header.left.font = _literal(f"{TITLE}: {block.title}"), "Arial,Bold"
    header.center.text, header.right.text = _literal(days), _literal(title)
    footer.left.text, footer.right.text = legend([block]) or None, "Page &P of &N"
    for part in (footer.left, footer.right):
        part.font, part.size = "Arial,Regular", 9


def _literal(text: str) -> str | None:
    """In a page's header, & begins a code, and three texts share 255 characters."""
    while len(text) + text.count("&") > _HEADER_LETTERS:
        text = text[: min(len(text) - 1, _HEADER_LETTERS)]
    return text.replace("&", "&&") or None
