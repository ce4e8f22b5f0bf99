"""The uploaded sheet, with what each cell was taken for, and the ways to overrule that."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import zip_longest

import pandas as pd
import streamlit as st
from openpyxl.utils import get_column_letter

from strsp2.io.files.grid import Grid, Row
from strsp2.io.files.workbook import is_workbook
from strsp2.io.published.accounts import Role
from strsp2.io.published.reading import Sheets
from strsp2.io.published.struck import sheet_label, strikes_in, struck
from strsp2.ui.views.importing.controls import control, correct, picker
from strsp2.ui.views.importing.pending import Import
from strsp2.ui.widgets.corrections import ENCODINGS
from strsp2.ui.widgets.inputs import uploader

# Colouring more cells than this would make each correction slow.
_MOST_ROWS, _MOST_COLUMNS = 200, 60
_MOST_OFFERED = 5000  # Any other row can be typed.
_READINGS = {
    "station": "a station",
    "train": "a train",
    "station-name": "the stations' names",
    "train-name": "the trains' names",
    "type": "the trains' types",
    "set": "the trains' sets",
    "days": "days, each over the trains up to the next",
    "km": "kilometres",
    "tracks": "the stations' tracks",
}
# See-through, so that they suit both themes.
_STYLES: dict[Role, str] = {
    "station": "background-color: rgba(28, 131, 255, 0.25)",
    "train": "background-color: rgba(154, 93, 255, 0.25)",
    "time": "background-color: rgba(33, 195, 84, 0.15)",
    "passed over": "background-color: rgba(255, 164, 33, 0.45)",
}
_STRUCK = "color: rgba(128, 128, 128, 0.55)"
_LEGEND = (
    "Taken as :blue-background[stations], :violet-background[trains] and :green-background[times]. "
    ":orange-background[These cells] were passed over, and what is :gray[grey] is struck out."
)


def show_reading(pending: Import) -> None:
    """Open if anything about it needs a look."""
    options, sheets = pending.options, pending.sheets
    passed_over = sheets and any("passed over" in each.roles.values() for each in sheets.accounts)
    doubtful = not pending.reading.problem or passed_over or options.leave_out or options.encoding
    doubtful = doubtful or options.read_as
    with st.expander(
        "How it was read: strike out rows, say what they are, or add a file",
        expanded=bool(doubtful),
    ):
        if sheets and sheets.grids:
            _show_sheet(pending, sheets)
        elif options.read_as:
            _show_sayings(pending, "")
        left, right = st.columns(2, gap="medium")
        with left:
            uploader(
                "Another file, such as the other direction",
                "import",
                lambda *more: correct(pending, Import.of((*pending.files, *more), options)),
                several=True,
            )
        with right:
            picker(
                pending,
                "Stations and trains that are not to be read, such as those of a branch",
                options.leave_out,
                options.leave_out,
                lambda now, names: now.read_again(leave_out=names),
                accept_new_options=True,
                placeholder="Type a name as the file has it",
            )
            if not all(map(is_workbook, pending.files)):
                _show_encoding(pending)


def _show_encoding(pending: Import) -> None:
    control(
        pending,
        partial(st.selectbox, "Encoding", list(ENCODINGS), format_func=ENCODINGS.get),
        "encoding",
        pending.options.encoding or "",
        lambda now, name: now.read_again(encoding=name or None),
    )


def _show_sheet(pending: Import, sheets: Sheets) -> None:
    grids = {sheet_label(grid): grid for grid in sheets.grids}
    label = next(iter(grids))
    if len(grids) > 1:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            label = st.selectbox("Sheet", list(grids), key="import-sheet", width=420)
            whole = f"sheet:{label}"
            control(
                pending,
                partial(st.checkbox, "Strike out this sheet"),
                whole,
                whole in pending.options.leave_out,
                lambda now, is_struck: _striking(now, {whole: is_struck}),
            )
    grid = grids[label]
    roles = next((each.roles for each in sheets.accounts if each.grid is grid), {})
    noted = {fault.row for fault in pending.reading.faults}
    noted |= {row for (row, _), role in roles.items() if role == "passed over"}
    rows = grid.rows[:_MOST_ROWS]
    rows += [row for row in grid.rows[_MOST_ROWS:] if row.number in noted][:_MOST_ROWS]
    frame = _frame(rows)
    st.dataframe(
        frame.style.apply(lambda _: _styles(frame, grid, roles, pending), axis=None),
        height=min(36 * len(frame) + 38, 400),
    )
    is_cut = len(grid.rows) > _MOST_ROWS or any(any(r.cells[_MOST_COLUMNS:]) for r in grid.rows)
    cut = f" Shown are {_MOST_COLUMNS} columns, the first {_MOST_ROWS} rows, and those in doubt."
    st.caption(_LEGEND + cut * is_cut)
    left, right = st.columns(2, gap="medium")
    offered = sorted({*grid.rows[:_MOST_OFFERED], *rows})
    columns = enumerate(zip_longest(*(row.cells for row in rows)), 1)
    with left:
        _strike_picker(pending, "row", label, {str(number): cells for number, cells in offered})
    with right:
        _strike_picker(pending, "column", label, {get_column_letter(n): c for n, c in columns})
    _show_sayings(pending, label)


def _frame(rows: Sequence[Row]) -> pd.DataFrame:
    frame = pd.DataFrame([row.cells[:_MOST_COLUMNS] for row in rows], [row.number for row in rows])
    return frame.fillna("").rename(columns=lambda at: get_column_letter(at + 1))


def _styles(
    frame: pd.DataFrame, grid: Grid, roles: Mapping[tuple[int, int], Role], pending: Import
) -> pd.DataFrame:
    strikes = strikes_in(pending.options.leave_out)
    rows, columns, whole = (struck(strikes, grid, kind) for kind in ("row", "column", "sheet"))

    def style(row: int, column: int) -> str:
        if whole or any(row in span for span in rows) or any(column in span for span in columns):
            return _STRUCK
        return _STYLES[roles[row, column]] if (row, column) in roles else ""

    styles = [[style(row, at) for at in range(frame.shape[1])] for row in frame.index]
    return pd.DataFrame(styles, frame.index, frame.columns)


def _strike_picker(
    pending: Import, kind: str, sheet: str, lines: Mapping[str, Sequence[str]]
) -> None:
    """`lines` has the cells of each row or column, by its number or letter. The search goes by how
    a name begins, or 429 would also find "142: 9:00"."""
    start = f"{kind}:{sheet}!"
    gone = [text[len(start) :] for text in pending.options.leave_out if text.startswith(start)]
    firsts = {name: next(filter(None, cells), "")[:30] for name, cells in lines.items()}
    picker(
        pending,
        f"Strike out {kind}s",
        list(dict.fromkeys([*lines, *gone])),
        gone,
        lambda now, names: _striking(now, {start + n: n in names for n in (*gone, *names)}),
        format_func=lambda name: f"{name}: {firsts[name]}" if name in firsts else name,
        accept_new_options=True,
        filter_mode="prefix",
        select_all=False,
    )


def _show_sayings(pending: Import, sheet: str) -> None:
    def say(now: Import, what: str) -> Import:
        name = st.session_state["import-part"].strip().upper()
        part = f"{'row' if name[:1].isdigit() else 'column'}:{sheet}!{name}="
        kept = [text for text in now.options.read_as if not text.startswith(part)]
        return now.read_again(read_as=[*kept, part + what])

    def words(text: str) -> str:
        part, _, what = text.rpartition("=")
        return f"{part.replace(f':{sheet}!', ' ')}: {_READINGS[what]}"

    said = pending.options.read_as
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input("Row or column", key="import-part", placeholder="7 or C", width=130)
        choice = partial(
            st.selectbox,
            "What it is",
            list(_READINGS),
            index=None,
            format_func=_READINGS.get,
            disabled=not name.strip(),
            width=320,
        )
        control(pending, choice, "what", None, say)
        if said:
            picker(
                pending,
                "Read as you say",
                said,
                said,
                lambda now, kept: now.read_again(read_as=kept),
                format_func=words,
            )


def _striking(now: Import, strikes: Mapping[str, bool]) -> Import:
    kept = [text for text in now.options.leave_out if text not in strikes]
    return now.read_again(leave_out=[*kept, *(text for text, is_on in strikes.items() if is_on)])
