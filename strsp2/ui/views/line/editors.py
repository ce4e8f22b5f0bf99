"""The editors of the Line page: the segments with their loops, and the closures."""

from functools import partial

import streamlit as st

from strsp2.io.files.delimited import write_csv
from strsp2.io.tables.line import line_sheet
from strsp2.ui.drafts.draft import CLOSURES_TABLE, DURATIONS, LINE_TABLE
from strsp2.ui.drafts.editor_text import EditorText
from strsp2.ui.drafts.references import point_names
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.widgets.editor import (
    DURATION,
    TIME,
    Column,
    choices,
    columns_of,
    download_table,
    save_table,
    show_remarks,
    table_editor,
)
from strsp2.ui.widgets.extras import extras_menu, hidden_columns, shown
from strsp2.ui.widgets.inputs import download, draft_input

_LINE_COLUMNS = {
    "segment": Column("Segment", "Its name, if it has one."),
    "to": Column("Ends at", "The signal or station at its far end. The last is station 2."),
    "run_time": Column("Running time", f"From station 1: {DURATION}"),
    "run_time_back": Column("Time back", "From station 2. Left empty, the same."),
    "length_km": Column("Length (km)", "If all have one, the train graph is drawn to scale."),
    "station_tracks": Column(
        "Tracks there",
        "How many trains fit where the segment ends. 2 or more, or unlimited, make a loop. "
        "Left empty, there is none.",
    ),
    "double_track": Column("Double track", "It begins and ends at a loop.", is_flag=True),
    "stop": Column("Stop there", f"The least stop where the segment ends, both ways: {DURATION}"),
}
_CLOSURE_COLUMNS = {"start": Column("Closed from", TIME), "end": Column("Until", TIME)}
_DURATION_HELP = {
    "clearance": f"How long a segment stays blocked after a train has left it. Write {DURATION}",
    "crossing_margin": (
        f"Added to the clearance between an arrival and an opposing departure. Write {DURATION}"
    ),
    "max_wait": (
        "How much later a train may arrive than it would alone on the line, such as 30 min. "
        "Left empty, there is no limit."
    ),
}


def segment_columns(workspace: Workspace) -> dict[str, Column]:
    draft = workspace.draft
    return columns_of(draft.tables.line, _LINE_COLUMNS, hidden_columns(draft, "line"))


def segments_editor(workspace: Workspace) -> None:
    tables, extras = workspace.draft.tables, shown(workspace.draft)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        draft_input(workspace, st.text_input, "Station 1", "station_1", width=170)
        for field, label in DURATIONS.items():
            if field != "max_wait" or field in extras:
                draft_input(
                    workspace, st.text_input, label, field, help=_DURATION_HELP[field], width=135
                )
        if line := tables.valid_line:
            download("CSV", lambda: write_csv(line_sheet(line)), "line.csv")
        extras_menu(workspace, ["loops", "partial", "max_wait"])
    save = partial(_save_segments, workspace)
    table_editor(workspace, "line", tables.line, segment_columns(workspace), save, most_rows=13)
    loops = " Two tracks or more make a loop." if "loops" in extras else ""
    st.caption(f"Times are min:s or minutes. The last segment ends at station 2.{loops}")
    show_remarks(workspace, {LINE_TABLE, *DURATIONS.values()})


def closures_editor(workspace: Workspace) -> None:
    tables, hidden = workspace.draft.tables, hidden_columns(workspace.draft, "closures")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Closures", anchor=False, width="content")
        download_table(tables.closures.without(hidden), "closures")
        whole = "No train is on the line during a closure."
        st.caption(whole if hidden else "With no points given, the whole line is closed.")
    points, hint = choices(point_names(tables.stations)), "Left empty, the end of the line."
    places = {"from": Column("Between", hint, points), "to": Column("And", hint, points)}
    columns = columns_of(tables.closures, _CLOSURE_COLUMNS | places, hidden)
    save = partial(save_table, workspace, "closures")
    table_editor(workspace, "closures", tables.closures, columns, save, most_rows=6)
    show_remarks(workspace, {CLOSURES_TABLE})


def _save_segments(workspace: Workspace, new: EditorText) -> None:
    """A change of tracks can be undone by itself, so that it can be tried out."""
    old = workspace.draft.tables.line
    if len(old.rows) == len(new.rows):
        for before, after in zip(old.records(), new.records(), strict=True):
            if any(before[name] != after[name] for name in ("station_tracks", "double_track")):
                workspace.remember(f"changing the tracks at {after['to'] or 'a signal'}")
                break
    save_table(workspace, "line", new)
