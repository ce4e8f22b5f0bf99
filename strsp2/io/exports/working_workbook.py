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
    ESTIMATED,
    LEGEND,
    TITLE,
    WorkingBlock,
    WorkingRow,
    working_blocks,
)
from strsp2.railway.timetable import Timetable

# What fits on a page of A4 across at this scale: widths in characters, and heights in points.
_SCALE, _PAGE_WIDTH, _PAGE_HEIGHT, _LINE = 85, 142, 570, 12
_MARK_WIDTH, _TRAIN_WIDTH, _STATION_WIDTH = 5, (8, 13), (10, 24)
_RULE, _HAIR = Side("thin", color="404040"), Side("hair", color="909090")
_PLAIN, _BOLD = Font("Arial", 9), Font("Arial", 9, bold=True)
_GUESS, _NOTE = Font("Arial", 9, italic=True, color="595959"), Font("Arial", 7, italic=True)
_SHADE = PatternFill("solid", fgColor="E7E6E6")
_CENTRED = Alignment("center", "center", wrap_text=True)
_LEFT = Alignment("left", "center", wrap_text=True)


def working_workbook(timetable: Timetable, title: str = "") -> bytes:
    """A sheet a direction. Every page repeats the stations and the trains' names, under `title`."""
    book = openpyxl.Workbook()
    blocks = working_blocks(timetable)
    if blocks:
        book.remove(book.active)
    for block in blocks:
        name = re.sub(r"[\\/*?:\[\]']", " ", f"To {block.title.rpartition(' to ')[2]}")[:26].strip()
        sheet = book.create_sheet(unused_name(name, book.sheetnames))
        widths = _fill(sheet, block)
        _set_up_pages(sheet, block, widths, title)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _fill(sheet: Any, block: WorkingBlock) -> list[int]:
    """Returns the columns' widths."""
    heading, names, *rows = block.sheet()
    times = [cell for row in block.rows if row.mark for cell in row.cells]
    widths = [_width([row.station for row in block.rows], *_STATION_WIDTH), _MARK_WIDTH]
    widths += [_width([*block.trains, *times], *_TRAIN_WIDTH)] * len(block.trains)
    for column, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    _put(sheet, 1, 1, heading[0]).font = Font("Arial", 11, bold=True)
    for column, name in enumerate(names, 1):
        cell = _put(sheet, 2, column, name)
        cell.font, cell.fill, cell.alignment = _BOLD, _SHADE, _CENTRED
        cell.border = Border(_HAIR, _HAIR, _RULE, _RULE)
    sheet.row_dimensions[2].height = _LINE * _lines(names, widths) + 4
    for number, (row, texts) in enumerate(zip(block.rows, rows, strict=True), 3):
        is_last = number == len(rows) + 2 or bool(block.rows[number - 2].station)
        border = Border(_HAIR, _HAIR, bottom=_HAIR if is_last else Side())
        for column, text in enumerate(texts, 1):
            cell = _put(sheet, number, column, text)
            cell.font, cell.border = _font(row, column, text), border
            cell.alignment = _LEFT if column == 1 else _CENTRED
        sheet.row_dimensions[number].height = _height(row, texts, widths)
    sheet.freeze_panes = "C3"
    sheet.sheet_view.showGridLines = False
    return widths


def _put(sheet: Any, row: int, column: int, text: str) -> Any:
    """Text stays text, even if it looks like a formula or a number."""
    cell = sheet.cell(row, column, text or None)
    if text:
        cell.data_type, cell.number_format = "s", "@"
    return cell


def _font(row: WorkingRow, column: int, text: str) -> Font:
    if column == 1:
        return _BOLD if row.is_loop else _PLAIN
    if not row.mark:
        return _NOTE
    return _GUESS if text.startswith(ESTIMATED) else _PLAIN


def _length(text: str) -> int:
    return sum(2 if east_asian_width(letter) in "WF" else 1 for letter in text)


def _width(texts: Sequence[str], least: int, most: int) -> int:
    return min(most, max(least, *map(_length, texts)))


def _lines(texts: Sequence[str], widths: Sequence[float]) -> int:
    return max(1, *(math.ceil(_length(t) / w) for t, w in zip(texts, widths, strict=True)))


def _height(row: WorkingRow, texts: Sequence[str], widths: Sequence[int]) -> float:
    if row.mark:
        return _LINE * _lines(texts, widths)
    return min(400, 9 * _lines(texts, [1.25 * width for width in widths]) + 1)


def _set_up_pages(sheet: Any, block: WorkingBlock, widths: list[int], title: str) -> None:
    last_row = len(block.rows) + 2
    sheet.page_setup.orientation, sheet.page_setup.paperSize = "landscape", sheet.PAPERSIZE_A4
    sheet.page_setup.scale, margins = _SCALE, sheet.page_margins
    margins.left = margins.right = 0.4
    margins.top, margins.bottom, margins.header, margins.footer = 0.65, 0.55, 0.35, 0.3
    sheet.print_area = f"A2:{get_column_letter(len(widths))}{last_row}"
    sheet.print_title_rows, sheet.print_title_cols = "2:2", "A:B"
    sheet.oddHeader.left.text = _literal(f"{TITLE}: {block.title}")
    sheet.oddHeader.left.font, sheet.oddHeader.right.text = "Arial,Bold", _literal(title)
    times = (cell.lstrip(ESTIMATED) for row in block.rows if row.mark for cell in row.cells)
    runs_late = any(int(time.partition(":")[0]) > 23 for time in times if time)
    legend = [LEGEND] * block.has_estimates + ["24:10 is 00:10 on the next day."] * runs_late
    sheet.oddFooter.left.text = " ".join(legend) or None
    sheet.oddFooter.right.text = "Page &P of &N"
    for part in (sheet.oddFooter.left, sheet.oddFooter.right):
        part.font, part.size = "Arial,Regular", 9
    pages = math.ceil(len(block.trains) / ((_PAGE_WIDTH - sum(widths[:2])) // widths[-1]))
    each = math.ceil(len(block.trains) / pages)
    for column in range(2 + each, len(widths), each):
        sheet.col_breaks.append(Break(column))
    for row in _row_breaks(sheet, block):
        sheet.row_breaks.append(Break(row))


def _row_breaks(sheet: Any, block: WorkingBlock) -> Iterator[int]:
    """The last row of each full page. The rows of one station stay together."""
    firsts = [number for number, row in enumerate(block.rows, 3) if row.station]
    room = _PAGE_HEIGHT - sheet.row_dimensions[2].height
    used = 0.0
    for first, after in pairwise([*firsts, len(block.rows) + 3]):
        height = sum(sheet.row_dimensions[number].height for number in range(first, after))
        if used and used + height > room:
            yield first - 1
            used = 0
        used += height


def _literal(text: str) -> str:
    """In a page's header, & begins a code, and there is room for 255 characters in all."""
    return text[:55].replace("&", "&&") if "&" in text else text[:100]
