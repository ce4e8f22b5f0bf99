"""Every table of a file, for readers that know no headers."""

from strsp2.base import limits
from strsp2.io.files.delimited import read_delimited
from strsp2.io.files.grid import SHEET_COLUMNS, Grid
from strsp2.io.files.sources import File, load, refuse
from strsp2.io.files.workbook import is_workbook, read_sheets

MOST_ROWS = limits.MAX_CALLS + limits.MAX_TRAINS
MOST_CELLS = 2_000_000
_TOO_MANY_CELLS = f"is over the limit of {MOST_CELLS:,} cells in all. Remove what is not needed."


def read_grids(file: File, encoding: str | None = None, most: int = MOST_ROWS) -> list[Grid]:
    """A grid for a text file, or for each visible sheet of a workbook; none for what is empty.

    Rows differ in length. A sheet with more than `most` filled rows is refused, and so is a file
    with more than `MOST_CELLS` in all.
    """
    file = load(file)
    if is_workbook(file):
        grids = read_sheets(file, most + 1)
    elif any(_cells_parted_by(sign, file.data) > MOST_CELLS for sign in (b",", b";", b"\t")):
        raise refuse(file.name, _TOO_MANY_CELLS)
    else:
        grids = [read_delimited(file, encoding, most + 1, columns=SHEET_COLUMNS)]
    if any(len(grid.rows) > most for grid in grids):
        raise refuse(file.name, f"is over the limit of {most:,} rows. Remove what is not needed.")
    if sum(map(_area, grids)) > MOST_CELLS:
        raise refuse(file.name, _TOO_MANY_CELLS)
    return [grid for grid in grids if grid.rows]


def _cells_parted_by(sign: bytes, data: bytes) -> int:
    """Before the work, and without the empty ones that a spreadsheet adds."""
    return data.count(sign) - 3 * data.count(2 * sign)


def _area(grid: Grid) -> int:
    return len(grid.rows) * max((len(row.cells) for row in grid.rows), default=0)
