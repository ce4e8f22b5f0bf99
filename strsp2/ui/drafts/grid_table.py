"""A table of the draft as its reader takes it."""

from strsp2.base.errors import Fault
from strsp2.io.cells.table import Place, Table
from strsp2.io.files.grid import Grid, Row, filled_rows
from strsp2.ui.drafts.columns import FIELDS, TABLES
from strsp2.ui.drafts.editor_text import EditorText

# The line table's columns that hold one cell, and the fields in which the pages show those.
LINE_FIELDS = {"from": "station_1"} | {
    field.name: field.name for field in TABLES["line"].layout.fields if field.end is not None
}


class GridTable(Table):
    """It has the grid's own row numbers and column titles."""

    def __init__(self, name: str, text: EditorText) -> None:
        self.kind = TABLES[name]
        rows = [Row(0, text.columns), *filled_rows(text.rows, len(text.rows))]
        super().__init__(Grid(self.kind.title, rows), self.kind.layout)

    def title(self, name: str) -> str:
        return self.kind.column(super().title(name)).title


class LineTable(GridTable):
    """The grid of segments, together with the fields that stand above it."""

    def __init__(self, text: EditorText) -> None:
        unused = {name for name in text.columns if not any(text.column(name))}
        super().__init__("line", text.without(unused - {"from", "to", "run_time"}))

    def title(self, name: str) -> str:
        return FIELDS[LINE_FIELDS[name]].title if name in LINE_FIELDS else super().title(name)

    def fault(self, message: str, cell: Place | None = None) -> None:
        if cell and cell.field in LINE_FIELDS:
            self.faults.append(Fault(message, self.title(cell.field), value=cell.text))
        else:
            super().fault(message, cell)
