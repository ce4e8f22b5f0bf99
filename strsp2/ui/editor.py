"""An editable table of text that loses no edit.

Streamlit's editor reports all edits since it was created, as a record against the table that it
was first given, and changing any of its arguments empties that record. So the table and the height
are frozen for as long as the widget's key lasts, and each record is applied to that table afresh.
The key changes with each visit to the page and each replacement of the draft.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from strsp2.ui.draft import EditorText
from strsp2.ui.workspace import Workspace

_SPARE_ROWS = 3


def table_editor(
    workspace: Workspace, name: str, labels: Mapping[str, tuple[str, str]], most_rows: int
) -> None:
    """Edit the draft's table `name`. `labels` gives a column's title and help by its first word."""
    key = f"{name}-editor-{st.session_state.visit}-{workspace.generation}"
    if st.session_state.get(f"{name}-base", (None,))[0] != key:
        table = getattr(workspace.draft.tables, name)
        height = 35 * min(len(table.rows) + _SPARE_ROWS, most_rows) + 38
        st.session_state[f"{name}-base"] = key, table, height
    _, base, height = st.session_state[f"{name}-base"]
    generation = workspace.generation

    def on_change() -> None:
        if generation != workspace.generation:
            return
        record = st.session_state[key]
        changed: dict[str, Any] = {name: apply_edits(base, record)}
        tables = replace(workspace.draft.tables, **changed)
        if record["deleted_rows"]:  # A fresh editor renumbers the rows, as the faults do.
            workspace.replace(replace(workspace.draft, tables=tables), "deleting rows")
        else:
            workspace.edit(tables=tables)

    columns = {}
    for column in base.columns:
        word = next((w for w in sorted(labels, key=len, reverse=True) if column.startswith(w)), "")
        title, hint = labels.get(word, ("", None))
        rest = column.removeprefix(word).replace("[", " [", 1)
        columns[column] = st.column_config.TextColumn(title + rest, help=hint)
    rows = pd.RangeIndex(1, len(base.rows) + 1)
    st.data_editor(
        pd.DataFrame(list(base.rows), rows, list(base.columns), dtype=str),
        key=key,
        on_change=on_change,
        num_rows="dynamic",
        hide_index=False,
        column_config=columns | {"_index": st.column_config.Column("Row", width=50)},
        placeholder="",
        height=height,
    )


def apply_edits(base: EditorText, record: Mapping[str, Any]) -> EditorText:
    def edited(row: tuple[str, ...], changes: Mapping[str, object]) -> tuple[str, ...]:
        cells = (changes.get(name, old) for name, old in zip(base.columns, row, strict=True))
        return tuple("" if cell is None else str(cell) for cell in cells)

    changed = {int(at): changes for at, changes in record["edited_rows"].items()}
    deleted = set(record["deleted_rows"])
    kept = (
        edited(row, changed.get(at, {})) for at, row in enumerate(base.rows) if at not in deleted
    )
    added = (edited(("",) * len(base.columns), changes) for changes in record["added_rows"])
    return EditorText(base.columns, (*kept, *added))
