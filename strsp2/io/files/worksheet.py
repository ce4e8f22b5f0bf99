"""A sheet of a workbook while it is read, and what XLSX and ODS have in common."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import IO
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse  # type: ignore[import-untyped]
from openpyxl.utils import get_column_letter

from strsp2.base.errors import Fault
from strsp2.base.fields import tidy_text
from strsp2.io.files.grid import Grid, Merge, Row
from strsp2.io.files.sources import refuse

MOST_SHEETS, MOST_FILLED = 50, 1_500_000
_CELL_ENDS = b"</c>", b"</x:c>", b"</table:table-cell>"
SAVE_AGAIN = "Open it in a spreadsheet program and save it as XLSX or CSV."
_MOST_CELLS, _MOST_ROWS = 10_000_000, 500_000
_VALUE = re.compile(r"[\d:.,]+( ?\w{1,3})?")
_UNCOMPUTED = (
    "this formula has never been computed. "
    "Open the workbook in a spreadsheet program, recalculate it and save it."
)


@dataclass
class Size:
    """How much of a workbook has been read. A few bytes can stand for any number of cells."""

    file: str
    rows: int = 0
    cells: int = 0

    def grow(self, rows: int, cells: int) -> None:
        self.rows, self.cells = self.rows + rows, self.cells + cells
        if self.rows > _MOST_ROWS or self.cells > _MOST_CELLS:
            limit = f"{_MOST_CELLS:,} cells or {_MOST_ROWS:,} rows in all its sheets"
            raise refuse(self.file, f"is over the limit of {limit}. Remove what is not needed.")


@dataclass
class Worksheet:
    """Takes rows until it has `most` visible ones. Hidden ones are kept apart, with a count."""

    size: Size
    title: str
    most: int
    rows: list[Row] = field(default_factory=list)
    hidden_rows: list[tuple[Row, int]] = field(default_factory=list)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[Merge] = field(default_factory=list)
    uncomputed: dict[tuple[int, int], str] = field(default_factory=dict)

    @property
    def is_full(self) -> bool:
        return len(self.rows) >= self.most

    def add(self, number: int, texts: Mapping[int, str], hidden: bool, times: int = 1) -> None:
        """A row that stands `times` times, with its `texts` by column."""
        tidied = {at: tidy_text(text) for at, text in texts.items()}
        width = max((at + 1 for at, text in tidied.items() if text), default=0)
        if not width:
            return
        cells = tuple(tidied.get(at, "") for at in range(width))
        numbers = range(number, number + times)[: 1 if hidden else self.most - len(self.rows)]
        self.size.grow(len(numbers), width * len(numbers))
        if hidden:
            self.hidden_rows.append((Row(number, cells), times))
        else:
            self.rows += [Row(each, cells) for each in numbers]

    def fill_all(self) -> None:
        """Put a merged range's text in each of its cells. Blank rows stay blank."""
        for merge, text in self._merged_texts():
            self._fill(merge, text)

    def fill_data(self, below: int) -> None:
        """As `fill_all`, under the header. Words merged across are a label: they stay left."""
        for merge, text in self._merged_texts():
            if merge.rows.start > below:
                is_value = _VALUE.fullmatch(text)
                self._fill(merge if is_value else Merge(merge.rows, merge.columns[:1]), text)

    def grid(self, titles: Sequence[str], notices: Sequence[str] = ()) -> Grid:
        file, visible = self.size.file, {row.number for row in self.rows}
        faults = {
            (number, at): Fault(_UNCOMPUTED, file, number, get_column_letter(at + 1), formula)
            for (number, at), formula in self.uncomputed.items()
            if number in visible
        }
        source, notices = f'Workbook, sheet "{self.title}".', [*notices, *self._what_is_hidden()]
        return Grid(file, self.rows, source, None, titles, self.title, notices, self.merged, faults)

    def _merged_texts(self) -> Iterator[tuple[Merge, str]]:
        cells = dict([*self.rows, *(row for row, _ in self.hidden_rows)])
        for merge in self.merged:
            text = "".join(cells.get(merge.rows.start, ())[merge.columns.start :][:1])
            if text and merge.columns:
                yield merge, text

    def _fill(self, merge: Merge, text: str) -> None:
        first, last = (
            bisect_left(self.rows, number, key=lambda row: row.number)
            for number in (merge.rows.start, merge.rows.stop)
        )
        left, right = merge.columns.start, merge.columns.stop
        self.size.grow(0, (last - first) * len(merge.columns))
        for at in range(first, last):
            number, cells = self.rows[at]
            before = (cells + ("",) * left)[:left]
            self.rows[at] = Row(number, before + (text,) * (right - left) + cells[right:])

    def _what_is_hidden(self) -> Iterator[str]:
        if self.hidden_rows:
            first, more = self.hidden_rows[0][0], sum(times for _, times in self.hidden_rows) - 1
            text = " ".join(filter(None, first.cells))[:60]
            others = f", like {more:,} more" if more else ""
            yield (
                f'Row {first.number} ("{text}") is hidden or filtered out, and was left '
                f"out{others}. Show such rows in the workbook to use them."
            )
        filled = {at for row in self.rows for at, text in enumerate(row.cells) if text}
        letters = [get_column_letter(at + 1) for at in sorted(self.hidden_columns & filled)]
        if letters:
            yield f"Hidden columns were read like the others: {', '.join(letters[:12])}."


def check_sheet_count(file: str, count: int) -> None:
    if count > MOST_SHEETS:
        raise refuse(file, f"is over the limit of {MOST_SHEETS} sheets. Remove those not needed.")


def check_cell_count(file: str, parts: Iterable[bytes]) -> None:
    """To find the ends of the cells in the XML takes a small part of the time of reading them."""
    if sum(part.count(end) for part in parts for end in _CELL_ENDS) > MOST_FILLED:
        limit = f"the limit of {MOST_FILLED:,} filled cells"
        raise refuse(file, f"is over {limit}. Remove what is not needed.")


def elements(stream: IO[bytes], events: Sequence[str] = ("end",)) -> Iterator[tuple[str, Element]]:
    """Stream XML. Tags lose their namespaces, which differ between a format's editions."""
    for event, element in iterparse(stream, events):
        element.tag = element.tag.rpartition("}")[2]
        yield event, element
