"""A table as bare cells of text, whatever it came from, and as typed cells on the way out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

import pandas as pd

from strsp2.base.errors import Fault
from strsp2.base.fields import tidy_text

Cell = str | int | float | Decimal | timedelta | datetime | None
Sheet = list[list[Cell]]  # The first row is the header.

MOST_COLUMNS = 500  # Of a table with a header. One with a column a train may fill a whole sheet.
SHEET_COLUMNS = 16_384


class Row(NamedTuple):
    number: int
    cells: tuple[str, ...]


class Merge(NamedTuple):
    """A merged range of cells: its rows by number, and its columns from 0."""

    rows: range
    columns: range


@dataclass
class Grid:
    """The rows that are not blank, each with its number in a spreadsheet.

    `delimiter` is None unless the cells came from text. `source` says in words how it was read.
    A formula that was never computed stands as its text, and has a fault in `uncomputed` under its
    row's number and its column.
    """

    name: str
    rows: list[Row]
    source: str = ""
    delimiter: str | None = None
    sheets: Sequence[str] = ()
    sheet: str | None = None
    notices: list[str] = field(default_factory=list)
    merged: Sequence[Merge] = ()
    uncomputed: dict[tuple[int, int], Fault] = field(default_factory=dict)


def filled_rows(
    rows: Iterable[Iterable[str]], most: int, first: int = 1, columns: int = MOST_COLUMNS
) -> list[Row]:
    """Number the rows from `first` and tidy their cells. Reading stops after `most` filled ones."""
    tidied = (
        Row(number, tuple(map(tidy_text, islice(cells, columns))))
        for number, cells in enumerate(rows, first)
        if cells
    )
    return list(islice((row for row in tidied if any(row.cells)), most))


def frame_grid(name: str, frame: pd.DataFrame, most: int) -> Grid:
    """A named index counts as a column. Rows are numbered as in the frame saved as a sheet."""
    if any(frame.index.names) and not set(frame.index.names) & set(frame.columns):
        frame = frame.reset_index()
    body = (map(cell_text, row) for row in frame.itertuples(index=False, name=None))
    return Grid(name, filled_rows([map(str, frame.columns)], 1) + filled_rows(body, most, first=2))


def cell_text(value: object) -> str:
    """A typed cell as text that the readers take to mean the same."""
    if isinstance(value, str):
        return value
    if value is None or value is pd.NaT or value is pd.NA or value != value:
        return ""
    if isinstance(value, datetime | time):
        value = value.replace(tzinfo=None) if isinstance(value, time) else value
        return str(value)
    if isinstance(value, timedelta):
        # Spreadsheets store times as fractions of a day, which are off by microseconds.
        seconds, thousandths = divmod(round(abs(value).total_seconds() * 1000), 1000)
        text = f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
        text += f".{thousandths:03}" if thousandths else ""
        return f"-{text}" if value.days < 0 else text
    if isinstance(value, float):
        return f"{value:.15g}"
    return value.isoformat() if isinstance(value, date) else str(value)
