"""The rows, columns and sheets that a user strikes out: row:7, column:C, sheet:Notes."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from openpyxl.utils import column_index_from_string

from strsp2.base.errors import InputError
from strsp2.io.files.grid import Grid

_ANY = re.compile(r"(row|column|sheet):(.*)", re.IGNORECASE | re.DOTALL)
_NUMBERS = {"row": r"\d{1,7}", "column": r"[A-Za-z]{1,3}"}
_EXAMPLES = {
    "row": "row:7, row:7-9 or row:Sheet!7",
    "column": "column:C, column:C-E or column:Sheet!C",
}


class Strike(NamedTuple):
    """`sheet` names a sheet or a file, or is empty for all. Rows count from 1, columns from 0."""

    text: str
    kind: str
    sheet: str
    span: range = range(0)

    def applies_to(self, grid: Grid) -> bool:
        return self.sheet in ("", grid.sheet, grid.name, sheet_label(grid))

    def hits(self, grid: Grid) -> bool:
        """Whether it takes anything out of the grid."""
        if self.kind == "row":
            found = any(row.number in self.span for row in grid.rows)
        else:
            found = any(any(row.cells[self.span.start : self.span.stop]) for row in grid.rows)
        return self.applies_to(grid) and (found or self.kind == "sheet")


def is_strike(text: str) -> bool:
    return bool(_ANY.fullmatch(text))


def strikes_in(texts: Iterable[str]) -> list[Strike]:
    """Those of the texts that are no bare names."""
    return [_strike(text) for text in texts if is_strike(text)]


def struck(strikes: Iterable[Strike], grid: Grid, kind: str) -> list[range]:
    return [strike.span for strike in strikes if strike.kind == kind and strike.applies_to(grid)]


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
        raise InputError(f'"{text}" names no {kind}. Write {_EXAMPLES.get(kind, "sheet:NAME")}.')
    ends = (match[1], match[2] or match[1])
    first, last = sorted(int(e) if kind == "row" else column_index_from_string(e) - 1 for e in ends)
    return Strike(text, kind, sheet, range(first, last + 1))
