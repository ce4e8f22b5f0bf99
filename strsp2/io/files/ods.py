"""Reading ODS (OpenDocument 1.3), also flat. Repeated cells are counted, never spelled out."""

import io
import re
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element

from strsp2.base import limits
from strsp2.io.files.grid import Merge
from strsp2.io.files.number_formats import EPOCH, number_text
from strsp2.io.files.worksheet import Size, Worksheet, check_cell_count, check_sheet_count, elements

_OFFICE, _TABLE, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "style")
)
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_CLOCK = re.compile(r"(?<!\d)(\d{1,6})[:.](\d\d)([:.]\d\d)?")
_DAY = timedelta(days=1)


class OpenDocument:
    """All sheets are in one part, so all are read at once. `hidden` has the hidden ones' titles."""

    def __init__(self, name: str, content: bytes, most_rows: int, columns: int) -> None:
        self.name, self._most_rows, self._columns = name, most_rows, columns
        self.hidden: set[str] = set()
        self._sheets: dict[str, Worksheet] = {}
        self._hiding_styles: set[str | None] = set()
        self._epoch, self._size = EPOCH, Size(name)
        check_cell_count(name, [content])
        with io.BytesIO(content) as stream:
            events = elements(stream, ("start", "end"))
            for event, element in events:
                if (event, element.tag) == ("start", "table"):
                    self._read_sheet(element, events)
                elif event == "end":
                    self._read_setting(element)
        self.titles = list(self._sheets)

    def check_size(self, titles: Sequence[str]) -> None:
        """That has been done for all sheets."""

    def worksheet(self, title: str, most_rows: int) -> Worksheet:
        """It may have more than `most_rows`, as it has been read already."""
        return self._sheets[title]

    def _read_setting(self, element: Element) -> None:
        if element.tag == "null-date":
            self._epoch = datetime.fromisoformat(element.get(f"{_TABLE}date-value", str(EPOCH)))
        elif element.tag == "style" and any(p.get(f"{_TABLE}display") == "false" for p in element):
            self._hiding_styles.add(element.get(f"{_STYLE}name"))

    def _read_sheet(self, table: Element, events: Iterator[tuple[str, Element]]) -> None:
        check_sheet_count(self.name, len(self._sheets) + 1)
        title = table.get(f"{_TABLE}name", f"Sheet{len(self._sheets) + 1}")
        if table.get(f"{_TABLE}style-name", "") in self._hiding_styles:
            self.hidden.add(title)
        worksheet = self._sheets[title] = Worksheet(self._size, title, self._most_rows)
        number, column = 1, 0
        for element in (element for event, element in events if event == "end"):
            if element is table:
                return
            hidden = element.get(f"{_TABLE}visibility", "visible") != "visible"
            if element.tag == "table-column":
                first, column = column, column + _count(element, "columns-repeated")
                worksheet.hidden_columns.update(
                    range(self._columns)[first:column] if hidden else ()
                )
            elif element.tag == "table-row":
                times = _count(element, "rows-repeated")
                if not worksheet.is_full:
                    worksheet.add(number, self._texts(worksheet, number, element), hidden, times)
                number += times
                element.clear()

    def _texts(self, worksheet: Worksheet, number: int, row: Element) -> dict[int, str]:
        texts: dict[int, str] = {}
        columns = range(self._columns)
        for cell in row:
            times = _count(cell, "columns-repeated")
            text = self._text(cell) if cell.tag == "table-cell" and columns else ""
            if columns and _is_uncomputed(cell):
                formula = cell.attrib[f"{_TABLE}formula"].removeprefix("of:")
                text = worksheet.uncomputed[number, columns[0]] = formula
            if text:
                texts.update(dict.fromkeys(columns[:times], text))
                down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
                if down * across > 1:
                    self._size.grow(len(columns[:times]), 0)
                    worksheet.merged += [
                        Merge(range(number, number + down), columns[at : at + across])
                        for at in range(len(columns[:times]))
                    ]
            columns = columns[times:]
        return texts

    def _text(self, cell: Element) -> str:
        """The text shown stands in for the number format."""
        kind = cell.get(f"{_OFFICE}value-type")
        shown = " ".join(map(_paragraph, cell.iterfind("p")))
        if kind in ("float", "percentage", "currency") and not shown.startswith(("#", "Err:")):
            number = float(cell.get(f"{_OFFICE}value", shown))
            return number_text(number, _number_format(shown, number), self._epoch)
        if kind == "time":
            days = _days(cell.attrib[f"{_OFFICE}time-value"])
            return number_text(days, _clock_format(shown, days), self._epoch)
        if kind == "date":
            value = cell.attrib[f"{_OFFICE}date-value"]
            days = (datetime.fromisoformat(value).replace(tzinfo=None) - self._epoch) / _DAY
            style = _clock_format(shown, days) if ":" in (shown or value) else "yyyy"
            return number_text(days, style, self._epoch)
        if kind == "boolean":
            return str(cell.get(f"{_OFFICE}boolean-value", "").lower() == "true")
        return shown or cell.get(f"{_OFFICE}string-value", "")


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))


def _is_uncomputed(cell: Element) -> bool:
    """A program that computes a formula also writes what the cell shows."""
    if f"{_TABLE}formula" not in cell.attrib or cell.find("p") is not None:
        return False
    values = (text for key, text in cell.items() if key.startswith(_OFFICE) and key[-5:] == "value")
    return f"{_OFFICE}string-value" not in cell.attrib and not re.search("[1-9t]", "".join(values))


def _paragraph(element: Element) -> str:
    if element.tag in ("s", "tab", "line-break"):
        return " "
    if element.tag in ("annotation", "ruby-text"):
        return ""
    return (element.text or "") + "".join(_paragraph(part) + (part.tail or "") for part in element)


def _number_format(shown: str, number: float) -> str:
    """A formula on times is stored as a plain number, and shows as a time."""
    if re.fullmatch(r"0\d+", shown):
        return "0" * len(shown)
    if re.fullmatch(r"\d+[:h]\d\d", shown) and number == int(re.sub("[:h]", "", shown)):
        return "0:00"
    if re.search(r"\d:\d\d|^\d+\.[0-5]\d\.[0-5]\d$", shown):  # No number is 1.20.00.
        return _clock_format(shown, number)
    if unit := re.fullmatch(r"[\d.,\s]+([^\W\d]+)\.?", shown):
        return f'0" {unit[1]}"'
    return "0.00" if re.fullmatch(r"\d+[.,]\d\d", shown) else "General"


def _clock_format(shown: str, days: float) -> str:
    """Whether 65:00 shows hours and minutes, or minutes and seconds, only its value can tell."""
    clock = _CLOCK.search(shown)
    if clock is None:
        return "h:mm:ss"
    count, seconds = int(clock[1]) * 60 + int(clock[2]), round(abs(days) * limits.DAY)
    # As minutes, the count may be rounded up, and leave out whole halves of a day.
    shows_hours = count != seconds and (count - seconds // 60) % (12 * 60) <= 1
    return "h:mm" if shows_hours and not clock[3] else "h:mm:ss"


def _days(duration: str) -> float:
    match = _DURATION.fullmatch(duration)
    if not match:
        raise ValueError(f"{duration} is not a duration")
    days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
    span = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    return (-span if match[1] else span) / _DAY
