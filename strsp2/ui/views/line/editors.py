"""The editors of the Line page: the segments with their loops, and the closures."""

from functools import partial

import streamlit as st

from strsp2.io.files.delimited import write_csv
from strsp2.io.tables.line import line_sheet
from strsp2.ui.drafts.columns import FIELDS
from strsp2.ui.drafts.editor_text import EditorText
from strsp2.ui.drafts.references import point_names
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.widgets.editor import download_table, edit_table
from strsp2.ui.widgets.extras import extras_menu, hidden_columns, shown
from strsp2.ui.widgets.inputs import download, draft_input
from strsp2.ui.widgets.remarks import show_remarks


def segments_editor(workspace: Workspace) -> None:
    tables, extras = workspace.draft.tables, shown(workspace.draft)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name, field in FIELDS.items():
            if name != "max_wait" or name in extras:
                draft_input(workspace, st.text_input, field.title, name, help=field.hint, width=150)
        if line := tables.valid_line:
            download("CSV", lambda: write_csv(line_sheet(line)), "line.csv")
        extras_menu(workspace, ["loops", "closures", "partial", "max_wait"])
    edit_table(workspace, "line", most_rows=13, save=partial(_save_segments, workspace))
    show_remarks(tables, {field.title for field in FIELDS.values()})
    loops = " Two tracks or more make a loop." if "loops" in extras else ""
    st.caption(f"Times are min:s or minutes.{loops}")


def closures_editor(workspace: Workspace) -> None:
    if not shown(workspace.draft) & {"closures", "partial"}:
        return
    tables, hidden = workspace.draft.tables, hidden_columns(workspace.draft, "closures")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Closures", anchor=False, width="content")
        download_table(tables.closures.without(hidden), "closures")
        whole = "No train is on the line during a closure."
        st.caption(whole if hidden else "With no points given, the whole line is closed.")
    points = point_names(tables.stations)
    edit_table(workspace, "closures", {"from": points, "to": points}, most_rows=6)


def _save_segments(workspace: Workspace, new: EditorText) -> None:
    """A change of tracks can be undone by itself, so that it can be tried out."""
    old = workspace.draft.tables.line
    if len(old.rows) == len(new.rows):
        for before, after in zip(old.records(), new.records(), strict=True):
            if any(before[name] != after[name] for name in ("station_tracks", "double_track")):
                workspace.remember(f"changing the tracks at {after['to'] or 'a signal'}")
                break
    workspace.edit_tables(line=new)
