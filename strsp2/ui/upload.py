"""Uploading or pasting a table: what was understood, and the controls that correct it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from strsp2.errors import Fault, InputError
from strsp2.io.decoding import CODE_PAGES
from strsp2.io.headers import Layout
from strsp2.io.sources import Upload
from strsp2.io.table import ReadOptions, Table
from strsp2.io.workbook import is_workbook
from strsp2.ui import store
from strsp2.ui.draft import Draft
from strsp2.ui.messages import literal, show_faults, show_notices
from strsp2.ui.widgets import uploader
from strsp2.ui.workspace import Workspace

# Reads the table into the draft. It may return anything if it leaves faults in the table.
Apply = Callable[[Table, Draft], Draft]

_UNITS = {
    None: "As written",
    "min": "Minutes",
    "s": "Seconds",
    "h": "Hours",
    "h:mm": "Hours:minutes",
}
_DATES = {None: "As detected", True: "Day/month/year", False: "Month/day/year"}
_ENCODINGS = (None, "utf-8", "utf-16-le", "utf-16-be", *CODE_PAGES)
_COLUMNS_SHOWN = 36


@dataclass(frozen=True)
class _Attempt:
    """The latest reading of an upload. It is shown for as long as `draft` is the current one."""

    file: Upload
    options: ReadOptions
    table: Table | None
    faults: tuple[Fault, ...]
    draft: Draft
    token: str


@dataclass(frozen=True)
class TableUpload:
    workspace: Workspace
    layout: Layout
    apply: Apply

    def file_picker(self, label: str) -> None:
        uploader(f"{label} (CSV, TSV or XLSX)", self.layout.title, self._read)

    def paste_box(self) -> None:
        key = f"{self.layout.title}-pasted"
        with st.form(f"{key}-form", border=False):
            st.text_area(
                "Paste cells from a spreadsheet, with their header row", key=key, height=120
            )
            st.form_submit_button(
                "Read the pasted table",
                on_click=lambda: self._read(Upload("pasted text", st.session_state[key].encode())),
            )

    def report(self) -> bool:
        """Show how the latest upload was read, if it is still of interest; True if it was taken."""
        attempt: _Attempt | None = st.session_state.get(self._key)
        if attempt is None or not self._is_current(attempt):
            return False
        table, name = attempt.table, literal(attempt.file.name)
        show_faults(f"{name} was not read, and nothing has changed.", attempt.faults)
        if table and not attempt.faults:
            st.success(f"Read {len(table.rows):,} {self.layout.items} from {name}.")
        if table:
            st.caption(literal(table.summary()))
            show_notices("Please check these assumptions:", table.notices)
        doubtful = bool(
            attempt.faults or (table and table.notices) or attempt.options != ReadOptions()
        )
        with st.expander("Correct how it was read", expanded=doubtful):
            if table:
                self._column_controls(attempt, table)
            self._file_controls(attempt)
        return not attempt.faults

    @property
    def _key(self) -> str:
        return f"{self.layout.title}-attempt"

    def _is_current(self, attempt: _Attempt) -> bool:
        draft = self.workspace.draft
        return draft.tables is attempt.draft.tables and draft.plan is attempt.draft.plan

    def _read(self, file: Upload, options: ReadOptions | None = None) -> None:
        options, table, faults = options or ReadOptions(), None, tuple[Fault, ...]()
        try:
            table = Table.open(file, self.layout, options)
            draft = self.apply(table, self.workspace.draft)
            table.require_valid()
        except InputError as error:
            faults = error.faults
        else:
            self.workspace.replace(draft, f"reading {file.name}")
        attempt = _Attempt(file, options, table, faults, self.workspace.draft, store.new_id())
        st.session_state[self._key] = attempt

    def _control(
        self,
        attempt: _Attempt,
        label: str,
        choices: dict[Any, str],
        current: Any,
        changes: Callable[[Any], dict[str, Any]],
        place: int = 0,
    ) -> None:
        """A choice that takes the upload back and reads the file again."""
        key = f"{attempt.token}-{place}-{label}"

        def on_change() -> None:
            if not attempt.faults and self._is_current(attempt):
                self.workspace.undo()
                self.workspace.redo_steps.clear()
            chosen = list(choices)[st.session_state[key]]
            self._read(attempt.file, replace(attempt.options, **changes(chosen)))

        names = list(choices.values())
        index = list(choices).index(current)
        st.selectbox(
            label, range(len(names)), index, names.__getitem__, key, on_change=on_change, width=205
        )

    def _column_controls(self, attempt: _Attempt, table: Table) -> None:
        line, options = self.workspace.draft.tables.valid_line, attempt.options
        names = [*(field.name for field in self.layout.fields), *table.position]
        fields = {name: f"is {name}" for name in names} | {"": "is ignored"}
        ways = {w: f"leaves {line.origin(w) if line else f'station {w}'}" for w in (1, 2)}
        labels = {text: table.labels.get(text) for text in _direction_labels(table)}
        with st.container(horizontal=True):
            for at, header in enumerate(table.header.cells[:_COLUMNS_SHOWN]):
                if header or any(row.cells[at : at + 1] > ("",) for row in table.rows):
                    label = "Column " + literal(f"“{header[:30]}”" if header else str(at + 1))
                    self._control(
                        attempt,
                        label,
                        fields,
                        table.meanings[at].field,
                        lambda field, at=at: {"columns": _assigned(options, at, field)},  # type: ignore[misc]
                        at,
                    )
            for text, way in labels.items():
                self._control(
                    attempt,
                    "Direction " + literal(f"“{text[:30]}”"),
                    ways if way else {None: "is not understood"} | ways,
                    way,
                    lambda new, text=text: {"directions": _directed(labels, text, new)},  # type: ignore[misc]
                    hash(text),
                )

    def _file_controls(self, attempt: _Attempt) -> None:
        options, table = attempt.options, attempt.table
        anew: dict[str, Any] = {"header_row": None, "columns": {}}
        with st.container(horizontal=True):
            if not is_workbook(attempt.file):
                names = {name: name or "As detected" for name in _ENCODINGS}
                self._control(
                    attempt, "Encoding", names, options.encoding, lambda e: {"encoding": e}
                )
            if table is None:
                return
            if len(table.grid.sheets) > 1:
                sheets = {name: name for name in table.grid.sheets}
                self._control(
                    attempt, "Sheet", sheets, table.grid.sheet, lambda s: anew | {"sheet": s}
                )
            rows = {
                row.number: f"Row {row.number}" for row in [*table.grid.rows[:40], table.header]
            }
            self._control(
                attempt, "Header", rows, table.header.number, lambda r: anew | {"header_row": r}
            )
            self._control(attempt, "Unit of times", _UNITS, options.unit, lambda u: {"unit": u})
            self._control(attempt, "Dates", _DATES, options.day_first, lambda d: {"day_first": d})


def _direction_labels(table: Table) -> list[str]:
    column = next((name for name in ("direction", "from", "to") if name in table.position), None)
    if column is None or table.layout.title != "trains":
        return []
    return sorted({text for text in table.texts(column) if text})[:8]


def _assigned(options: ReadOptions, at: int, field: str) -> dict[int, str]:
    """A field that is given to one column is taken from any other."""
    return {other: "" if old == field else old for other, old in options.columns.items()} | {
        at: field
    }


def _directed(labels: dict[str, int | None], text: str, way: int | None) -> dict[str, int]:
    """With just two labels, turning one round turns the other too."""
    if way is not None and len(labels) == 2:
        return {label: way if label == text else 3 - way for label in labels}
    return {label: known for label, known in (labels | {text: way}).items() if known}
