"""What a user says of a part of a table: that it is struck out (row:7, column:C, sheet:Notes), or
what it is (row:7=station)."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from openpyxl.utils import column_index_from_string

from strsp2.base.errors import InputError
from strsp2.io.files.grid import Grid
from strsp2.io.listing import quoted

_ANY = re.compile(r"(row|column|sheet):(.*)", re.IGNORECASE | re.DOTALL)
_NUMBERS = {"row": r"\d{1,7}", "column": r"[A-Za-z]{1,3}"}
_EXAMPLES = {"row": "7, row:7-9 or row:Sheet!7", "column": "C, column:C-E or column:Sheet!C"}
# What a row can be, and what a column, if the stations run down the page.
OF_ROWS = ("station", "train-name", "type", "set", "days")
OF_COLUMNS = ("train", "station-name", "km", "tracks")


class Strike(NamedTuple):
    """`sheet` names a sheet or a file, or is empty for all. Rows count from 1, columns from 0."""

    text: str
    kind: str
    sheet: str
    span: range = range(0)
    read_as: str = ""

    def applies_to(self, grid: Grid) -> bool:
        return self.sheet in ("", grid.sheet, grid.name, sheet_label(grid))

    def fault(self, grids: Sequence[Grid]) -> str | None:
        """If it names nothing in them."""
        rows = [row for grid in grids if self.applies_to(grid) for row in grid.rows]
        if grids and not rows:
            sheets = quoted((grid.sheet or grid.name for grid in grids), 12)
            return f'There is no sheet "{self.sheet}". There are {sheets}.'
        columns = (at for row in rows for at, text in enumerate(row.cells) if text)
        filled = (row.number for row in rows) if self.kind == "row" else columns
        if self.kind != "sheet" and not any(at in self.span for at in filled):
            return f'"{self.text}" changes nothing, as that {self.kind} is empty.'
        return None


def is_strike(text: str) -> bool:
    return bool(_ANY.fullmatch(text))


def strikes_in(texts: Iterable[str]) -> list[Strike]:
    """Those of the texts that are no bare names."""
    return [_strike(text) for text in texts if is_strike(text)]


def sayings_in(texts: Iterable[str]) -> Iterator[Strike]:
    for text in texts:
        part, _, what = text.rpartition("=")
        if what not in OF_ROWS + OF_COLUMNS or not part.lower().startswith(tuple(_NUMBERS)):
            known = ", ".join(OF_ROWS + OF_COLUMNS)
            raise InputError(f'Write "{text}" like row:7=station. A row or column may be: {known}.')
        yield _strike(part)._replace(text=text, read_as=what)


def struck(strikes: Iterable[Strike], grid: Grid, kind: str) -> dict[range, str]:
    """What each span is read as; "" if it is struck out."""
    return {s.span: s.read_as for s in strikes if s.kind == kind and s.applies_to(grid)}


def sheet_label(grid: Grid) -> str:
    """A name that no sheet of another file has."""
    return f"{grid.name}/{grid.sheet}" if grid.sheet else grid.name


def _strike(text: str) -> Strike:
    kind, _, what = text.partition(":")
    kind, what = kind.lower(), what.strip()
    if kind == "sheet" and what:
        return Strike(text, kind, what)
    sheet, _, span = what.rpartition("!")
    number = _NUMBERS.get(kind)
    match = re.fullmatch(rf"({number})(?:-({number}))?", span) if number else None
    if match is None:
        raise InputError(f'"{text}" names no {kind}. Write {kind}:{_EXAMPLES.get(kind, "NAME")}.')
    ends = (match[1], match[2] or match[1])
    first, last = sorted(int(e) if kind == "row" else column_index_from_string(e) - 1 for e in ends)
    return Strike(text, kind, sheet, range(first, last + 1))
