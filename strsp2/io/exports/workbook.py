"""A sheet as a workbook that is set up for printing on A4."""

import io
import re
from collections.abc import Callable, Sequence
from datetime import datetime, time
from functools import cache
from itertools import chain, count
from math import ceil
from typing import Any

import xlsxwriter

from strsp2.io.exports.layout import Cells, SheetTable, Text, letters

# Widths are in letters and heights in points, and a page holds so much at this scale.
_SCALE, _LANDSCAPE, _PORTRAIT = 95, (126, 490), (88, 750)
_LINE, _REMARK_LINE, _HIGHEST_ROW = 12.5, 10.5, 400
_MARK_WIDTH, _TRAIN_WIDTH, _STATION_WIDTH, _LEAST_REMARKS = 5, (8, 14), (9, 24), 22
_A4, _HEADER_UNITS = 9, 70
# Of the 31 that Excel allows, this leaves room for a number.
_TAB_UNITS = 24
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


def workbook(tables: Sequence[SheetTable]) -> bytes:
    """A worksheet a table. Every page repeats the heading, the head and the stubs.

    Text stays text, even if it looks like a formula or a number.
    """
    out, tabs = io.BytesIO(), {"History"}  # Excel keeps this name for itself.
    with xlsxwriter.Workbook(out, _OPTIONS) as book:

        @cache
        def style(own: str, row: str = "", colour: str = "") -> Any:
            look = {"font_size": 9, "num_format": "@", "valign": "top", "text_wrap": bool(row)}
            look |= _STYLES.get(own, {}) | _ROWS.get(row, {})
            return book.add_format(look | ({"bg_color": colour} if colour else {}))

        for table in tables:
            # With this date, the same sheet gives the same bytes all day.
            book.set_properties({"created": datetime.combine(table.account.issued, time())})
            tabs.add(tab := _tab(table.tab, tabs))
            _Worksheet(book.add_worksheet(tab), table, style).fill()
    return out.getvalue()


class _Worksheet:
    """It is filled from the top. `row` is the next one."""

    def __init__(self, sheet: Any, table: SheetTable, style: Callable[..., Any]) -> None:
        self.sheet, self.table, self.style, self.row = sheet, table, style, 0
        self.page_width, self.page_height = _LANDSCAPE if table.landscape else _PORTRAIT
        self.widths = _widths(table, self.page_width)

    def fill(self) -> None:
        sheet, table = self.sheet, self.table
        for column, width in enumerate(self.widths):
            sheet.set_column(column, column, width)
        for line in (*table.heading, table.account.date_of_issue):
            sheet.write_string(self.row, 0, line, self.style("bold"))
            self.row += 1
        top, head = self.row, sum(self._put(cells, "head") for cells in table.head)
        sheet.repeat_rows(top, self.row - 1)
        sheet.freeze_panes(self.row, table.stubs)
        used, breaks = head, []
        for first, *more in table.groups:
            height = self._put(first, "first") + sum(self._put(cells, "more") for cells in more)
            if used > head and used + height > self.page_height:
                breaks.append(self.row - 1 - len(more))
                used = head
            used += height
        sheet.set_h_pagebreaks(breaks)
        pages = [range(len(self.widths))]
        if table.stubs:
            pages = table.pages(self.widths, self.page_width)
            sheet.repeat_columns(0, table.stubs - 1)
            sheet.set_v_pagebreaks([page.start for page in pages[1:]])
        sheet.set_row(self.row, max(map(self._put_key, pages)))
        sheet.print_area(top, 0, self.row, len(self.widths) - 1)
        _set_up_pages(sheet, table)

    def _put(self, cells: Cells, look: str) -> float:
        """Returns the row's height."""
        sheet, widths = self.sheet, self.widths
        if len(cells) == 1:
            look, widths = "head", [sum(widths)]
            sheet.merge_range(self.row, 0, self.row, len(self.widths) - 1, "", self.style("", look))
        for column, cell in enumerate(cells):
            write = sheet.write_string if cell.text else sheet.write_blank
            write(self.row, column, cell.text, self.style(cell.style, look, cell.colour))
        sheet.set_row(self.row, height := max(map(_height, cells, widths)))
        self.row += 1
        return height

    def _put_key(self, page: range) -> float:
        """Under a page's trains, what the signs mean that those use. Returns its height."""
        first = 0 if page.start == self.table.stubs else page.start
        key, style = " ".join(self.table.part(page).key), self.style("remark", "key")
        if first < page[-1]:
            self.sheet.merge_range(self.row, first, self.row, page[-1], "", style)
        if key:
            self.sheet.write_string(self.row, first, key, style)
        return _height(Text(key, "remark"), sum(self.widths[first : page.stop]))


def _widths(table: SheetTable, page_width: int) -> list[int]:
    """A list's remarks take what its other columns leave of the page."""
    widths = [needed + 2 for needed in table.column_letters]
    if table.stubs:
        trains = (_within(width - 1, *_TRAIN_WIDTH) for width in widths[table.stubs :])
        return [_within(widths[0], *_STATION_WIDTH), _MARK_WIDTH, *trains]
    has_remarks = table.rows[-1][-1].style == "remark"
    widths = widths[:-1] if has_remarks else widths
    while sum(widths) > page_width - (_LEAST_REMARKS if has_remarks else 0):
        widths[widths.index(max(widths))] -= 1
    return [*widths, page_width - sum(widths)] if has_remarks else widths


def _set_up_pages(sheet: Any, table: SheetTable) -> None:
    account = table.account
    if table.landscape:
        sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.set_print_scale(_SCALE)
    sheet.set_margins(0.4, 0.4, 0.85, 0.6)
    sheet.hide_gridlines(2)
    texts = account.title, f"{table.sheet}: {table.subject}", account.applies
    sheet.set_header("&L&B{}\n{}&R&B{}".format(*map(_in_a_header, texts)), {"margin": 0.35})
    sheet.set_footer(f"&L{account.date_of_issue}&C&B{'; '.join(account.warnings)}&RPage &P of &N")


def _within(width: int, least: int, most: int) -> int:
    return min(most, max(least, width))


def _height(cell: Text, width: int) -> float:
    """A line is seldom full where it breaks between words."""
    line, room = (_REMARK_LINE, 1.25 * width) if cell.style == "remark" else (_LINE, width)
    lines = letters(cell.text) / room
    return line if lines <= 1 else min(_HIGHEST_ROW, line * ceil(1.15 * lines))


def _tab(wanted: str, taken: set[str]) -> str:
    """A name that Excel allows, and that no other worksheet has in any case of letters."""
    name = _shortened(" ".join(re.sub(r"[\\/*?:\[\]'_]", " ", wanted).split()), _TAB_UNITS)
    numbered = (f"{name} ({number})" for number in count(2))
    folded = {tab.casefold() for tab in taken}
    return next(tab for tab in chain([name or "Sheet"], numbered) if tab.casefold() not in folded)


def _shortened(text: str, units: int) -> str:
    """Excel counts in UTF-16, in which an emoji takes two units."""
    return text.encode("utf-16-le")[: 2 * units].decode("utf-16-le", "ignore").rstrip()


def _in_a_header(text: str) -> str:
    """There, & begins a code, and three texts share 255 units."""
    short = _shortened(text.replace("&", "&&"), _HEADER_UNITS)
    return short[:-1] if (len(short) - len(short.rstrip("&"))) % 2 else short
