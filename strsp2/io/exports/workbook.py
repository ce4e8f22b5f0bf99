"""A sheet as a workbook that is set up for printing on A4."""

import io
import re
from collections.abc import Iterator, Sequence
from datetime import datetime, time
from functools import cache
from math import ceil
from typing import Any, NamedTuple

import xlsxwriter

from strsp2.io.exports.layout import Cells, SheetTable, Text, letters

# Widths are in letters and heights in points, and a page holds so much at this scale.
_SCALE, _LANDSCAPE, _PORTRAIT = 95, (126, 490), (88, 750)
_LINE, _REMARK_LINE, _HIGHEST_ROW = 12.5, 10.5, 400
_MARK_WIDTH, _TRAIN_WIDTH, _STATION_WIDTH, _LEAST_REMARKS = 5, (8, 14), (9, 24), 22
_A4, _TAB_UNITS, _HEADER_UNITS = 9, 31, 70
# Columns are measured in the default font, so that must be one that every computer has.
_OPTIONS = {"in_memory": True, "default_format_properties": {"font_name": "Arial", "font_size": 10}}
_STYLES: dict[str, dict[str, Any]] = {
    "bold": {"bold": True},
    "departure": {"bold": True},
    "pass": {"italic": True},
    "through": {"indent": 1},
    "remark": {"font_size": 8},
}
_SIDES = {"left": 1, "right": 1, "left_color": "#a0a0a0", "right_color": "#a0a0a0"}
_ROWS: dict[str, dict[str, Any]] = {
    "head": _SIDES | {"bg_color": "#e7e6e6", "top": 1, "bottom": 1},
    "first": _SIDES | {"top": 1, "top_color": "#a0a0a0"},
    "more": _SIDES,
    "key": {"top": 1},
}


class _Page(NamedTuple):
    width: int
    height: int


def workbook(tables: Sequence[SheetTable], landscape: bool = False) -> bytes:
    """A worksheet a table. Every page repeats the heading, the head and the stubs.

    Text stays text, even if it looks like a formula or a number.
    """
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, _OPTIONS) as book:
        writer = _Writer(book, landscape)
        for table in tables:
            # With this date, the same sheet gives the same bytes all day.
            book.set_properties({"created": datetime.combine(table.account.issued, time())})
            writer.add(table)
    return out.getvalue()


class _Writer:
    def __init__(self, book: Any, landscape: bool) -> None:
        self.book, self.landscape = book, landscape
        self.page = _Page(*(_LANDSCAPE if landscape else _PORTRAIT))
        self.tabs = {"history"}  # Excel keeps this name for itself.
        self.format = cache(self._format)

    def _format(self, style: str, colour: str = "", row: str = "") -> Any:
        look = {"font_size": 9, "num_format": "@", "valign": "top"}
        look |= _STYLES.get(style, {}) | _ROWS.get(row, {})
        look |= {"text_wrap": bool(row)} | ({"bg_color": colour} if colour else {})
        return self.book.add_format(look)

    def add(self, table: SheetTable) -> None:
        sheet, widths = self.book.add_worksheet(self._tab(table.tab)), self._widths(table)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        heading = [*table.heading, table.account.date_of_issue]
        for number, line in enumerate(heading):
            sheet.write_string(number, 0, line, self.format("bold"))
        top, body = len(heading), len(heading) + len(table.head)
        head = self._put(sheet, table, top, table.head, widths, "head")
        number, used, breaks = body, head, []
        for group in table.groups:
            height = self._put(sheet, table, number, group, widths, "first")
            if used > head and used + height > self.page.height:
                breaks.append(number)
                used = head
            number, used = number + len(group), used + height
        pages = [range(len(widths))]
        if table.stubs:
            pages = table.pages(widths, self.page.width)
            sheet.repeat_columns(0, table.stubs - 1)
        self._put_keys(sheet, table, number, pages, widths)
        sheet.set_h_pagebreaks(breaks)
        sheet.set_v_pagebreaks([page.start for page in pages[1:]])
        sheet.repeat_rows(top, body - 1)
        sheet.freeze_panes(body, table.stubs)
        sheet.print_area(top, 0, number, len(widths) - 1)
        self._set_up_pages(sheet, table)

    def _put(
        self,
        sheet: Any,
        table: SheetTable,
        top: int,
        rows: Sequence[Cells],
        widths: Sequence[int],
        kind: str,
    ) -> float:
        """Returns their height."""
        total = 0.0
        for number, row in enumerate(rows, top):
            is_band = len(row) == 1
            look = "head" if is_band else kind if kind == "head" or number == top else "more"
            if is_band:
                sheet.merge_range(number, 0, number, len(widths) - 1, "", self.format("", "", look))
            for column, cell in enumerate(row):
                style = self.format(cell.style, cell.colour, look)
                if cell.text:
                    sheet.write_string(number, column, cell.text, style)
                else:
                    sheet.write_blank(number, column, None, style)
            height = max(map(_height, row, [sum(widths)] if is_band else widths))
            sheet.set_row(number, height)
            total += height
        return total

    def _put_keys(
        self, sheet: Any, table: SheetTable, row: int, pages: list[range], widths: Sequence[int]
    ) -> None:
        """Under each page's trains, what the signs mean that those use."""
        style, heights = self.format("remark", row="key"), [1.0]
        for page in pages:
            first, last = (page.start if page is not pages[0] else 0), page[-1]
            key = Text(" ".join((table.part(page) if table.stubs else table).key), "remark")
            if first < last:
                sheet.merge_range(row, first, row, last, "", style)
            if key.text:
                sheet.write_string(row, first, key.text, style)
                heights.append(_height(key, sum(widths[first : last + 1])))
        sheet.set_row(row, max(heights))

    def _widths(self, table: SheetTable) -> list[int]:
        widths = [count + 2 for count in table.column_letters]
        if table.stubs:
            trains = (_within(width - 1, *_TRAIN_WIDTH) for width in widths[table.stubs :])
            return [_within(widths[0], *_STATION_WIDTH), _MARK_WIDTH, *trains]
        has_remarks = table.rows[-1][-1].style == "remark"
        widths = widths[: len(widths) - has_remarks]
        while sum(widths) > self.page.width - _LEAST_REMARKS * has_remarks:
            widest = max(widths)
            widths[widths.index(widest)] = widest * 9 // 10
        return [*widths, self.page.width - sum(widths)] if has_remarks else widths

    def _tab(self, wanted: str) -> str:
        """A name that Excel allows, and that no other worksheet has in any case of letters."""
        name = " ".join(re.sub(r"[\\/*?:\[\]'_]", " ", wanted).split()) or "Sheet"
        tab = next(tab for tab in _numbered(name) if tab.casefold() not in self.tabs)
        self.tabs.add(tab.casefold())
        return tab

    def _set_up_pages(self, sheet: Any, table: SheetTable) -> None:
        account = table.account
        if self.landscape:
            sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.set_print_scale(_SCALE)
        sheet.set_margins(0.4, 0.4, 0.85, 0.6)
        sheet.hide_gridlines(2)
        title, subject, applies, warnings = map(
            _in_a_header,
            (
                account.title,
                f"{table.sheet}: {table.subject}",
                account.applies,
                "; ".join(account.warnings),
            ),
        )
        sheet.set_header(f"&L&B{title}\n{subject}&R&B{applies}", {"margin": 0.35})
        footer = f"&L{table.account.date_of_issue}&C&B{warnings}&RPage &P of &N"
        sheet.set_footer(footer, {"margin": 0.3})


def _within(width: int, least: int, most: int) -> int:
    return min(most, max(least, width))


def _height(cell: Text, width: int) -> float:
    """A line is seldom full where it breaks between words."""
    line, room = (_REMARK_LINE, 1.25 * width) if cell.style == "remark" else (_LINE, width)
    count = letters(cell.text)
    return line if count <= room else min(_HIGHEST_ROW, line * ceil(1.15 * count / room))


def _numbered(name: str) -> Iterator[str]:
    yield _shortened(name, _TAB_UNITS)
    for number in range(2, 100_000):
        yield f"{_shortened(name, _TAB_UNITS - len(f' ({number})'))} ({number})"


def _shortened(text: str, units: int) -> str:
    """Excel counts in UTF-16, in which an emoji takes two units."""
    return text.encode("utf-16-le")[: 2 * units].decode("utf-16-le", "ignore").rstrip()


def _in_a_header(text: str) -> str:
    """There, & begins a code, and three texts share 255 units."""
    short = _shortened(text.replace("&", "&&"), _HEADER_UNITS)
    return short[:-1] if (len(short) - len(short.rstrip("&"))) % 2 else short
