"""An editable table of text that loses no edit.

Streamlit's editor reports all edits since it was created, as a record against the table that it
was first given, and changing any of its arguments empties that record. So the table and the height
are frozen for as long as the widget's key lasts, and each record is applied to that table afresh.
The key changes with each visit to the page, each replacement of the draft, and whenever the table
or its columns are changed from outside.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from strsp2.io.cells.flags import parse_flag
from strsp2.io.files.delimited import write_csv
from strsp2.ui.drafts import store
from strsp2.ui.drafts.editor_text import EditorText
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.widgets.extras import keep_shown
from strsp2.ui.widgets.inputs import download
from strsp2.ui.widgets.messages import show_faults, show_notices

TIME = "06:30, 25:10, 01:10 +1, a date and time, or a number of minutes."
DURATION = "4:30 (min:s), 4.5 (minutes) or 270 s."
_SPARE_ROWS = 3


class Column(NamedTuple):
    """`choices` makes it a list to pick from: each value, and how to show it."""

    title: str
    hint: str | None = None
    choices: Mapping[str, str] | None = None
    is_flag: bool = False


@dataclass
class _Frozen:
    """`latest` is `base` with the edits so far."""

    setting: tuple[object, ...]
    base: EditorText
    latest: EditorText
    height: int
    token: str = field(default_factory=store.new_id)


def table_editor(
    workspace: Workspace,
    name: str,
    table: EditorText,
    columns: Mapping[str, Column],
    save: Callable[[EditorText], None],
    most_rows: int,
    first_row: int = 1,
) -> None:
    """Show the `columns` of `table`, and `save` the whole of it after each edit."""
    generation = workspace.generation
    setting = st.session_state.visit, generation, columns, first_row
    frozen: _Frozen | None = st.session_state.get(f"{name}-frozen")
    if frozen is None or (frozen.setting, frozen.latest) != (setting, table):
        height = 35 * min(len(table.rows) + _SPARE_ROWS, most_rows) + 38
        frozen = st.session_state[f"{name}-frozen"] = _Frozen(setting, table, table, height)
    key = f"{name}-editor-{frozen.token}"

    def on_change() -> None:
        if generation != workspace.generation or st.session_state[f"{name}-frozen"] is not frozen:
            return
        record = st.session_state[key]
        frozen.latest = apply_edits(frozen.base, record)
        if record["deleted_rows"]:
            workspace.remember("deleting rows")
            frozen.setting = ()  # A fresh editor renumbers the rows, as the faults do.
        save(frozen.latest)

    base = frozen.base
    frame = pd.DataFrame(
        {name: _cells(base.column(name), column) for name, column in columns.items()}
    ).set_axis(pd.RangeIndex(first_row, first_row + len(base.rows)))
    config = {name: _config(column, base.column(name)) for name, column in columns.items()}
    st.data_editor(
        frame,
        key=key,
        on_change=on_change,
        num_rows="dynamic",
        hide_index=False,
        column_config=config | {"_index": st.column_config.Column("Row", width=50)},
        placeholder="",
        height=frozen.height,
    )


def columns_of(
    table: EditorText, known: Mapping[str, Column], hidden: Collection[str] = ()
) -> dict[str, Column]:
    """`known` describes a column by its first word. A type or a unit after it joins the title."""
    columns = {}
    for name in (name for name in table.columns if name not in hidden):
        word = max((word for word in known if name.startswith(word)), key=len)
        rest = name.removeprefix(word).replace("[", " [", 1)
        columns[name] = known[word]._replace(title=known[word].title + rest)
    return columns


def choices(names: Iterable[str]) -> dict[str, str]:
    return {name: name for name in names}


def save_table(workspace: Workspace, name: str, table: EditorText) -> None:
    keep_shown(workspace)
    workspace.edit_tables(**{name: table})


def download_table(table: EditorText, name: str) -> None:
    download("CSV", lambda: write_csv(table.as_sheet()), f"{name}.csv", key=f"{name}-csv")


def show_remarks(workspace: Workspace, tables: Collection[str | None]) -> None:
    problem, faults = workspace.draft.tables.reading
    notices = problem.notices if problem else ()
    with st.container():
        heading = "To be corrected. What you typed is kept."
        show_faults(heading, (fault for fault in faults if fault.file in tables))
        show_notices("Please check:", (n for n in notices if n.partition(":")[0] in tables))


def apply_edits(base: EditorText, record: Mapping[str, Any]) -> EditorText:
    def edited(row: tuple[str, ...], changes: Mapping[str, object]) -> tuple[str, ...]:
        cells = (changes.get(name, old) for name, old in zip(base.columns, row, strict=True))
        return tuple(map(_text, cells))

    changed = {int(at): changes for at, changes in record["edited_rows"].items()}
    deleted = set(record["deleted_rows"])
    kept = (
        edited(row, changed.get(at, {})) for at, row in enumerate(base.rows) if at not in deleted
    )
    added = (edited(("",) * len(base.columns), changes) for changes in record["added_rows"])
    return EditorText(base.columns, (*kept, *added))


def _text(cell: object) -> str:
    if cell is None or cell is False:
        return ""
    return "yes" if cell is True else str(cell)


def _cells(texts: list[str], column: Column) -> "pd.Series[Any]":
    if column.is_flag:
        return pd.Series([bool(parse_flag(text)) for text in texts], dtype=bool)
    return pd.Series(texts, dtype=str)


def _config(column: Column, texts: list[str]) -> Any:
    if column.is_flag:
        return st.column_config.CheckboxColumn(column.title, help=column.hint, default=False)
    if column.choices is None:
        return st.column_config.TextColumn(column.title, help=column.hint)
    # A cell that is none of the choices is a fault, and must stay visible to be corrected.
    choices = {**column.choices, **{t: t for t in texts if t and t not in column.choices}}
    return st.column_config.SelectboxColumn(
        column.title,
        help=column.hint,
        options=list(choices),
        format_func=lambda value: choices[str(value)],
    )
