"""A table from any source, as the readers see it: cells by field, and a place for findings."""

import unicodedata
from collections.abc import Callable, Container
from typing import NamedTuple

import pandas as pd
from openpyxl.utils import get_column_letter

from strsp2.base.errors import Fault, InputError
from strsp2.io.cells.field import Layout, plain
from strsp2.io.cells.outline import TITLE_ROWS, Outline, ReadOptions, header_score
from strsp2.io.files.delimited import read_delimited
from strsp2.io.files.grid import Grid, Row, frame_grid
from strsp2.io.files.sources import File, load
from strsp2.io.files.workbook import is_workbook, read_workbook

Source = File | pd.DataFrame

NO_VALUE = {"-", "--", "–", "—", "na", "n/a", "none", "null", "nan", "nat"}


class Place(NamedTuple):
    """A cell: its position among the table's rows, its field and its text."""

    at: int
    field: str
    text: str


class Table(Outline):
    """The readers take cells from here, and add to the outline's faults, notices and facts.

    `labels` maps each direction label that was read to 1 or 2. The tables of one workbook have
    the same `book`. `read_from` has the row of each item that went into the model, under the
    train and the position by which the model's faults name it.
    """

    def __init__(self, grid: Grid, layout: Layout, options: ReadOptions | None = None) -> None:
        super().__init__(grid, layout, options)
        self.labels: dict[str, int] = {}
        self.book: int | None = None
        self.read_from: dict[tuple[str | None, int | None], int] = {}
        self._faulty: dict[int, set[str]] = {}  # By the row's number.
        numbers, columns = {row.number for row in self.rows}, set(self.position.values())
        self.faults += [
            fault
            for (number, column), fault in grid.uncomputed.items()
            if number == self.header.number or (number in numbers and column in columns)
        ]

    @classmethod
    def open(cls, source: Source, layout: Layout, options: ReadOptions | None = None) -> "Table":
        """Raises `InputError` only if the source cannot be split into cells at all."""
        options, most = options or ReadOptions(), layout.most + 3 * TITLE_ROWS
        if isinstance(source, pd.DataFrame):
            grid = frame_grid(f"the {layout.title} table", source, most)
            grid.source = "A DataFrame."
        elif is_workbook(file := load(source)):
            grid = read_workbook(
                file,
                options.sheet,
                most,
                lambda title, rows: _sheet_score(title, rows, layout),
            )
        else:
            grid = read_delimited(
                file, options.encoding, most, lambda rows: header_score(rows, layout)
            )
        table = cls(grid, layout, options)
        table.book = hash(file.data) if grid.sheet else None
        if len(grid.rows) >= most and not table.faults:
            table.fault("has too many rows that hold no data. Remove them.")
        return table

    def texts(self, name: str) -> list[str]:
        """The column's cells, a row each; all empty if there is no such column."""
        at = self.position.get(name)
        return ["" if at is None or at >= len(row.cells) else row.cells[at] for row in self.rows]

    def cell(self, at: int, name: str) -> Place:
        column, cells = self.position.get(name), self.rows[at].cells
        return Place(at, name, "" if column is None or column >= len(cells) else cells[column])

    def ignore_unless(self, name: str, fits: Callable[[str], bool], why: str) -> None:
        """Drop the column if most of its cells do not fit: then its header means something else."""
        texts = [text for text in self.texts(name) if text and text.casefold() not in NO_VALUE]
        fitting = set(filter(fits, set(texts)))
        if 2 * sum(text in fitting for text in texts) < len(texts):
            self.ignore(name, why)

    def values(self, name: str) -> list[Place]:
        """The column's cells that hold something. Marks such as "n/a" count as empty."""
        texts = self.texts(name)
        marks = {text for text in set(texts) if narrow(text).casefold() in NO_VALUE}
        cells = [Place(at, name, narrow(text)) for at, text in enumerate(texts) if text]
        self.remark([cell for cell in cells if texts[cell.at] in marks], "read as empty.")
        return [cell for cell in cells if texts[cell.at] not in marks]

    def unit(self, name: str) -> str | None:
        """The unit that the user or the header gave for this column."""
        return self.options.unit or (self.meanings[self.position[name]].unit)

    def title(self, name: str) -> str:
        """The column's header as the user wrote it."""
        at = self.position.get(name)
        return name if at is None else self.header.cells[at] or get_column_letter(at + 1)

    def fault(self, message: str, cell: Place | None = None) -> None:
        if cell is None:
            self.faults.append(Fault(message, self.grid.name))
        else:
            row, column = self.rows[cell.at].number, self.title(cell.field)
            self._faulty.setdefault(row, set()).add(cell.field)
            formula = self.grid.uncomputed.get((row, self.position.get(cell.field, -1)))
            if formula is None or formula not in self.faults:
                self.faults.append(
                    formula or Fault(message, self.grid.name, row, column, cell.text)
                )

    def blame(self, fault: Fault, at: int, *names: str) -> None:
        """Put a fault of the model in the first of these cells of a row that holds anything."""
        cells = [self.cell(at, name) for name in names]
        self.fault(fault.reason, next((cell for cell in cells if cell.text), cells[0]))

    def require(self, name: str, found: Container[int], what: str = "") -> None:
        """Each row needs this cell. Those at the positions `found` have it."""
        for at in range(len(self.rows)):
            if at not in found and not self.has_fault(at, name):
                self.fault(f"the {what or name} is missing. Fill it in.", self.cell(at, name))

    def has_fault(self, at: int, *names: str) -> bool:
        """Whether a cell of this row has a fault: in one of these fields, if any are given."""
        fields = self._faulty.get(self.rows[at].number)
        return fields is not None and (not names or not fields.isdisjoint(names))

    def skip(self, rows: dict[int, str]) -> None:
        """Drop the rows at these positions, each for what it is. Call it before reading cells."""
        for kind in dict.fromkeys(rows.values()):
            first, *more = (self.rows[at] for at in sorted(rows) if rows[at] == kind)
            text = " ".join(filter(None, first.cells))[:60]
            others = f" (and {len(more):,} more)" if more else ""
            self.notices.append(f'Row {first.number}, "{text}"{others}, was skipped: it is {kind}.')
        numbers = {self.rows[at].number for at in rows}
        self.rows = [row for row in self.rows if row.number not in numbers]
        self.faults = [fault for fault in self.faults if fault.row not in numbers]

    def remark(self, cells: list[Place], message: str) -> None:
        """One notice for all these cells, if there are any, with the first as its example."""
        if cells:
            first, more = cells[0], f" (and {len(cells) - 1:,} more)" if len(cells) > 1 else ""
            value = f', "{first.text[:80]}"' if first.text else ""
            place = f'Row {self.rows[first.at].number}, column "{self.title(first.field)}"'
            self.notices.append(f"{place}{value}{more}: {message}")

    def advice(self, for_a_file: str, for_an_editor: str) -> str:
        """An editor's headers are fixed, so there the cell itself has to say what is meant."""
        return for_a_file if self.grid.source else for_an_editor

    def summary(self) -> str:
        """What was understood beyond doubt: the source, the columns, the units and the defaults."""
        columns = ", ".join(
            name if self.title(name) == name else f'"{self.title(name)}" as {name}'
            for name in self.position
        )
        return " ".join(dict.fromkeys([*self.facts, f"Columns: {columns or 'none'}."]))

    def faults_by_row(self) -> list[Fault]:
        """In reading order: by row, and from left to right."""
        columns = {self.title(name): at for name, at in self.position.items()}
        return sorted(self.faults, key=lambda f: (f.row or 0, columns.get(f.column or "", -1)))

    def require_valid(self) -> None:
        if self.faults:
            raise InputError(self.faults_by_row())


def narrow(text: str) -> str:
    """Any script's digits, and full-width signs, as ours. 4½ and 4² stay, lest 4² become 42."""
    return text if text.isascii() else "".join(map(_narrow, text))


def _narrow(char: str) -> str:
    if char.isdecimal():
        return str(int(char))
    return char if unicodedata.category(char) == "No" else unicodedata.normalize("NFKC", char)


def _sheet_score(title: str, rows: list[Row], layout: Layout) -> int:
    """A sheet that is named after the table wins, if it has any of its columns."""
    score = header_score(rows, layout)
    return score + 1000 if score and plain(title) == layout.title else score
