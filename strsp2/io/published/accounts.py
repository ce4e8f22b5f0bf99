"""What became of each cell of a sheet, and a notice for every time that is not used."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from openpyxl.utils import get_column_letter

from strsp2.base.errors import Fault
from strsp2.base.fields import listed
from strsp2.io.files.grid import Grid
from strsp2.io.published.page import Block, Cell, Page, fault_at

Role = Literal["station", "train", "time", "passed over"]

_NEARLY_A_TIME = re.compile(r"\W*\d+[:.;]\w+\W*|\d{3,}")
_NO_TRAINS = "it is no train's time at a station"


@dataclass(frozen=True)
class Account:
    """Of one sheet, and the tables that were found in it."""

    page: Page
    blocks: Sequence[Block]

    @property
    def grid(self) -> Grid:
        return self.page.grid

    @cached_property
    def roles(self) -> dict[tuple[int, int], Role]:
        """By the row's number, and the column from 0."""
        roles: dict[tuple[int, int], Role] = {cell.place: "passed over" for cell in self._unused}
        for block in self.blocks:
            roles |= {cell.place: "station" for cell in block.station_cells}
            roles |= {cell.place: "train" for cell in block.train_cells}
        return roles | {cell.place: "time" for cell in self._used}

    @cached_property
    def _used(self) -> list[Cell]:
        return [cell for block in self.blocks for course in block.courses for cell in course.cells]

    @cached_property
    def _unused(self) -> dict[Cell, str]:
        """Each cell that holds a time or stands where one should, with why it was passed over."""
        reasons = {place: why for block in self.blocks for place, why in block.passed_over.items()}
        names = (cell for b in self.blocks for cell in (*b.station_cells, *b.train_cells))
        read = {cell.place for cell in (*self._used, *names)}
        unused = {
            cell: reasons.get(cell.place, _NO_TRAINS)
            for row in self.page.rows
            for cell in row
            if cell.text and cell.place not in read
            if cell.place in reasons or self.page.may_be_time(cell)
        }
        unused |= {cell: "it is no time" for block in self.blocks for cell in block.unread}
        zero = "00:00 seems to stand for no time"
        unused |= {cell: reasons.get(cell.place, zero) for cell in self.page.zeros}
        return {cell: why for cell, why in unused.items() if why}

    def faults(self) -> Iterator[Fault]:
        for cell in (cell for block in self.blocks for cell in block.unread):
            if _NEARLY_A_TIME.fullmatch(cell.text):
                message = "this is not a time. Write it as 7:15, or leave the cell empty."
                yield fault_at(self.page, cell, message)

    def notices(self) -> Iterator[str]:
        if not self.blocks:
            yield f"{self.page.name}: passed over, as it has no times at the stations."
            return
        by_reason: dict[str, list[Cell]] = {}
        for cell, why in self._unused.items():
            by_reason.setdefault(why, []).append(cell)
        for why, cells in by_reason.items():
            yield f"{self.page.name}: passed over {listed(list(self._places(cells)))}: {why}."
        yield from (f"{self.page.name}: {doubt}" for b in self.blocks for doubt in b.doubts)
        if self.page.style in ("dot", "digits") and self._used:
            example = max(self._used, key=lambda cell: (len(cell.text), -cell.row, -cell.column))
            hours, minutes = divmod(example.seconds // 60, 60)
            yield (
                f'{self.page.name}: numbers were read as times of day, "{example.text}" as '
                f"{hours}:{minutes:02}."
            )

    def _places(self, cells: list[Cell]) -> Iterator[str]:
        """The rows or the columns that hold them, whichever are fewer; a lone cell by itself."""
        rows, columns = (Counter(cell.place[side] for cell in cells) for side in (0, 1))
        side = int(len(columns) < len(rows))
        labels: dict[int, str] = {}
        for cell in (cell for row in self.page.rows for cell in row if cell.is_words):
            labels.setdefault(cell.place[side], cell.text)
        firsts = {cell.place[side]: cell for cell in reversed(cells)}
        for line, count in sorted((columns if side else rows).items()):
            cell, letter = firsts[line], get_column_letter(firsts[line].column + 1)
            if count == 1:
                yield f'row {cell.row}, column {letter} ("{cell.text}")'
            else:
                label = f'"{labels[line][:40]}", ' if line in labels else ""
                yield f"{f'column {letter}' if side else f'row {line}'} ({label}{count:,} cells)"
