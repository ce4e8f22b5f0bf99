"""An editable table of text that loses no edit.

Streamlit's editor reports all edits since it was created, as a record against the table that it
was first given, and changing any of its arguments empties that record. So the table and the height
are frozen for as long as the widget's key lasts, and each record is applied to that table afresh.
The key changes with each visit to the page, each replacement of the draft, and whenever the table
or its columns are changed from outside.

A grid with a new key loses the focus. So when an edit in the grid changes other cells too, the grid
is left as it is while the user types on, and is drawn anew at the next run that has another cause.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import streamlit as st

from strsp2.io.cells.flags import parse_flag
from strsp2.io.files.delimited import write_csv
from strsp2.ui.drafts import store
from strsp2.ui.drafts.columns import TABLES, Column
from strsp2.ui.drafts.editor_text import EditorText, field_of
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.widgets.extras import hidden_columns, keep_shown
from strsp2.ui.widgets.inputs import download
from strsp2.ui.widgets.messages import column_pixels
from strsp2.ui.widgets.remarks import show_remarks

_ICON = "MM"  # as wide as the icon before a column's title
_SPARE_ROWS = 3

# By column, the values to pick from. They are shown as they are, so that they can be pasted.
Choices = Mapping[str, Iterable[str]]


@dataclass
class _Frozen:
    """`shown` is `base` with the edits so far. `was_edited` lasts from an edit to the next run."""

    place: tuple[object, ...]
    columns: dict[str, Column]
    lists: dict[str, list[str]]
    base: EditorText
    shown: EditorText
    height: int
    was_edited: bool = False
    token: str = field(default_factory=store.new_id)

    def can_stay(self, table: EditorText, columns: object, lists: object) -> bool:
        if self.was_edited:
            return (table.columns, len(table.rows)) == (self.shown.columns, len(self.shown.rows))
        return (self.shown, self.columns, self.lists) == (table, columns, lists)


def edit_table(
    workspace: Workspace,
    name: str,
    choices: Choices | None = None,
    hidden: Collection[str] = (),
    most_rows: int = 8,
    save: Callable[[EditorText], None] | None = None,
    train: str | None = None,
) -> None:
    """The grid for one of the draft's tables, and under it what is wrong with that table.

    `save` takes the edited table in place of the workspace. With a `train`, only its rows show.
    """
    whole = _text_of(workspace, name)
    table, start = (whole, 0) if train is None else _rows_of(whole, train)
    unused = {field_of(header) for header in hidden_columns(workspace.draft, name)}
    seen = (h for h in table.columns if h not in hidden and field_of(h) not in unused)
    columns = {header: TABLES[name].column(header) for header in seen}
    lists = {column: list(values) for column, values in (choices or {}).items()}
    generation = workspace.generation
    place = st.session_state.visit, generation, train, start
    frozen: _Frozen | None = st.session_state.get(f"{name}-frozen")
    if frozen is None or frozen.place != place or not frozen.can_stay(table, columns, lists):
        height = 35 * min(len(table.rows) + _SPARE_ROWS, most_rows) + 38
        frozen = _Frozen(place, columns, lists, table, table, height)
        st.session_state[f"{name}-frozen"] = frozen
    frozen.was_edited = False
    is_behind = not frozen.can_stay(table, columns, lists)
    key = f"{name}-editor-{frozen.token}"
    base, columns, lists = frozen.base, frozen.columns, frozen.lists

    def on_change() -> None:
        if generation != workspace.generation or st.session_state[f"{name}-frozen"] is not frozen:
            return
        record = st.session_state[key]
        shown = apply_edits(base, record, {h for h in columns if columns[h].tick})
        now = _text_of(workspace, name)
        latest = now if train is None else _rows_of(now, train)[0]
        edited = _carried_over(frozen.shown, shown, latest)
        frozen.shown, frozen.was_edited = shown, True
        keep_shown(workspace)
        if record["deleted_rows"]:
            workspace.remember("deleting rows")
            frozen.place = ()  # A fresh editor renumbers the rows, as the faults do.
        if train is not None:
            edited = _with_rows_of(now, train, edited)
        if save:
            save(edited)
        else:
            workspace.edit_tables(**{name: edited})

    frame = pd.DataFrame({h: _cells(base.column(h), column) for h, column in columns.items()})
    config = {h: _config(column, lists.get(h), base.column(h)) for h, column in columns.items()}
    st.data_editor(
        frame.set_axis(pd.RangeIndex(len(base.rows)) + start + 1),
        key=key,
        on_change=on_change,
        num_rows="dynamic",
        hide_index=False,
        column_config=config | {"_index": st.column_config.Column("Row", width=50)},
        placeholder="",
        height=frozen.height,
    )
    with st.container():
        if is_behind:
            behind = st.container(key=f"grid-behind-{name}")
            behind.caption("Other cells have changed too. They show when you leave the table.")
    added = range(start + len(base.rows) + 1, start + len(table.rows) + 1)
    show_remarks(workspace.draft.tables, {TABLES[name].title}, added)


def download_table(table: EditorText, name: str) -> None:
    download("CSV", lambda: write_csv(table.as_sheet()), f"{name}.csv", key=f"{name}-csv")


def apply_edits(
    base: EditorText, record: Mapping[str, Any], ticked: Collection[str] = ()
) -> EditorText:
    """In the `ticked` columns an empty cell means yes."""

    def edited(row: tuple[str, ...], changes: Mapping[str, object]) -> tuple[str, ...]:
        cells = zip(base.columns, row, strict=True)
        return tuple(_text(changes.get(name, old), name in ticked) for name, old in cells)

    changed = {int(at): changes for at, changes in record["edited_rows"].items()}
    deleted = set(record["deleted_rows"])
    kept = (
        edited(row, changed.get(at, {})) for at, row in enumerate(base.rows) if at not in deleted
    )
    added = (edited(("",) * len(base.columns), changes) for changes in record["added_rows"])
    return EditorText(base.columns, (*kept, *added))


def _text_of(workspace: Workspace, name: str) -> EditorText:
    """The trains have a column for their links on the chosen kind of day, filled or not."""
    text: EditorText = getattr(workspace.draft.tables, name)
    link = f"after[{workspace.kind_of_day}]"
    if name == "trains" and workspace.kind_of_day and link not in text.columns:
        return text.with_columns([*text.columns, link])
    return text


def _carried_over(before: EditorText, after: EditorText, latest: EditorText) -> EditorText:
    """`latest`, whose rows are those `before` an edit of the grid, with just that edit made."""
    if latest == before or (latest.columns, len(latest.rows)) != (before.columns, len(before.rows)):
        return after
    sources, rows = iter(zip(before.rows, latest.rows, strict=True)), []
    is_deletion = len(after.rows) < len(before.rows)
    for row in after.rows:
        was, now = next((pair for pair in sources if not is_deletion or pair[0] == row), (row, row))
        cells = zip(row, was, now, strict=True)
        rows.append(tuple(followed if typed == old else typed for typed, old, followed in cells))
    return after._replace(rows=tuple(rows))


def _rows_of(table: EditorText, train: str) -> tuple[EditorText, int]:
    """A train's rows stand together. Also return the position of the first."""
    own = table.where("train", lambda owner: owner == train).without(["train"])
    return own, [*table.column("train"), train].index(train)


def _with_rows_of(table: EditorText, train: str, own: EditorText) -> EditorText:
    others, start = table.where("train", lambda owner: owner != train), _rows_of(table, train)[1]
    named = others.with_records(record | {"train": train} for record in own.records())
    return others._replace(rows=(*others.rows[:start], *named.rows, *others.rows[start:]))


def _text(cell: object, is_ticked: bool) -> str:
    if isinstance(cell, bool):
        return "" if cell == is_ticked else "yes" if cell else "no"
    return "" if cell is None else str(cell)


def _cells(texts: list[str], column: Column) -> "pd.Series[Any]":
    if column.tick is not None:
        return pd.Series(
            [bool(parse_flag(text)) if text else column.tick for text in texts], dtype=bool
        )
    return pd.Series(texts, dtype=str)


def _config(column: Column, choices: list[str] | None, texts: list[str]) -> Any:
    if column.tick is not None:
        return st.column_config.CheckboxColumn(column.title, help=column.hint, default=column.tick)
    if choices is None:
        return st.column_config.TextColumn(column.title, help=column.hint)
    # A cell that is none of the choices is a fault, and must stay visible to be corrected.
    options = list(dict.fromkeys([*choices, *filter(None, texts)]))
    return st.column_config.SelectboxColumn(
        column.title,
        help=column.hint,
        # The grid sizes a column by its first rows only, and would cut a longer name.
        width=min(column_pixels([f"{_ICON}{column.title}", *options]), 320),
        options=options,
    )
