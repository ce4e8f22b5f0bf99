"""The controls that correct how an upload was read, with no need to edit the file."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from strsp2.io.cells.layouts import TRAINS
from strsp2.io.cells.outline import TITLE_ROWS, ReadOptions
from strsp2.io.cells.table import Table
from strsp2.io.files.code_pages import CODE_PAGES
from strsp2.railway.line import Line
from strsp2.railway.route import DIRECTIONS
from strsp2.ui.widgets.messages import literal

_UNITS = {
    None: "As written",
    "min": "Minutes",
    "s": "Seconds",
    "h": "Hours",
    "h:mm": "Hours:minutes",
}
_DATES = {None: "As detected", True: "Day/month/year", False: "Month/day/year"}
ENCODINGS = {
    name: name or "As detected" for name in ("", "utf-8", "utf-16-le", "utf-16-be", *CODE_PAGES)
}
_COLUMNS_SHOWN = 36


@dataclass(frozen=True)
class Corrections:
    """Each choice calls `reread` with `options` so changed. `token` is this reading's own."""

    options: ReadOptions
    token: str
    reread: Callable[[ReadOptions], None]

    def for_columns(self, table: Table, line: Line | None) -> None:
        names = [*(field.name for field in table.layout.fields), *table.position]
        fields = {name: "is " + name.replace("_", " ") for name in names} | {"": "is ignored"}
        for at, header in enumerate(table.header.cells[:_COLUMNS_SHOWN]):
            if header or any(any(row.cells[at : at + 1]) for row in table.rows):
                label = "Column " + literal(f"“{header[:30]}”" if header else str(at + 1))
                assign = partial(_assigned, self.options, at)
                self._choice(label, fields, table.meanings[at].field, assign, at)
        ways = {w: f"leaves {line.origin(w) if line else f'station {w}'}" for w in DIRECTIONS}
        labels = {text: table.labels.get(text) for text in _direction_labels(table)}
        for at, (text, way) in enumerate(labels.items()):
            choices = ways if way else {None: "is not understood"} | ways
            label = "Direction " + literal(f"“{text[:30]}”")
            self._choice(label, choices, way, partial(_directed, labels, text), at)

    def for_layout(self, table: Table) -> None:
        anew: dict[str, Any] = {"header_row": None, "columns": {}}
        if len(table.grid.sheets) > 1:
            sheets = {name: name for name in table.grid.sheets}
            self._choice("Sheet", sheets, table.grid.sheet, lambda name: anew | {"sheet": name})
        numbers = [row.number for row in [*table.grid.rows[:TITLE_ROWS], table.header]]
        rows = {number: f"Row {number}" for number in numbers}
        self._choice("Header", rows, table.header.number, lambda row: anew | {"header_row": row})
        self._choice("Unit of times", _UNITS, self.options.unit, lambda unit: {"unit": unit})
        self._choice("Dates", _DATES, self.options.day_first, lambda first: {"day_first": first})

    def for_encoding(self) -> None:
        current = self.options.encoding or ""
        self._choice("Encoding", ENCODINGS, current, lambda name: {"encoding": name or None})

    def _choice(
        self,
        label: str,
        choices: dict[Any, str],
        current: Any,
        changes: Callable[[Any], dict[str, Any]],
        place: int = 0,
    ) -> None:
        key, values, names = f"{self.token}-{place}-{label}", list(choices), list(choices.values())
        st.selectbox(
            label,
            range(len(names)),
            values.index(current),
            names.__getitem__,
            key,
            on_change=lambda: self.reread(
                replace(self.options, **changes(values[st.session_state[key]]))
            ),
            width=205,
        )


def _direction_labels(table: Table) -> list[str]:
    column = next((name for name in ("direction", "from", "to") if name in table.position), None)
    if column is None or table.layout is not TRAINS:
        return []
    return sorted({text for text in table.texts(column) if text})[:8]


def _assigned(options: ReadOptions, at: int, field: str) -> dict[str, Any]:
    """A field that is given to one column is taken from any other."""
    others = {other: "" if old == field else old for other, old in options.columns.items()}
    return {"columns": others | {at: field}}


def _directed(labels: dict[str, int | None], text: str, way: int | None) -> dict[str, Any]:
    """With just two labels, turning one round turns the other too."""
    if way is not None and len(labels) == 2:
        labels = dict.fromkeys(labels, 3 - way)
    return {"directions": {label: w for label, w in (labels | {text: way}).items() if w}}
