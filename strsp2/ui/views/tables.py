"""The three editors, each with the faults and notices that belong to it."""

from collections.abc import Collection

import streamlit as st

from strsp2.io.files.delimited import write_csv
from strsp2.io.tables.line import line_sheet
from strsp2.railway.route import DIRECTIONS
from strsp2.ui.browser_link import window_size
from strsp2.ui.draft import CLOSURES_TABLE, LINE_TABLE, MARGINS, TRAINS_TABLE
from strsp2.ui.editor import table_editor
from strsp2.ui.messages import literal, show_faults, show_notices
from strsp2.ui.widgets import bound, download
from strsp2.ui.workspace import Workspace

_TIME = "06:30, 25:10, 01:10 +1, a date and time, or a number of minutes."
_DURATION = "4:30 (min:s), 4.5 (minutes) or 270 s."
_TRAIN_COLUMNS = {
    "train": ("Train", "Its name. Left empty, it gets a number."),
    "direction": ("Direction", "1 leaves station 1, and 2 leaves station 2."),
    "ready": ("Ready", f"The earliest departure: {_TIME}"),
    "due": ("Due", "The wanted arrival. Left empty, the train is never late."),
    "weight": ("Weight", "How much it counts in the weighted objectives. Left empty, 1."),
    "type": ("Type", "A train type from the Line page. Left empty, the default running times."),
}
_LINE_COLUMNS = {
    "segment": ("Segment", "Its name, if it has one."),
    "to": ("Ends at", "The signal at its far end. The last row ends at station 2."),
    "run_time": ("Running time", f"From station 1: {_DURATION}"),
    "run_time_back": ("Time back", "From station 2. Left empty, the same."),
    "length_km": ("Length (km)", "If all segments have one, the train graph is drawn to scale."),
}
_CLOSURE_COLUMNS = {"start": ("Closed from", _TIME), "end": ("Until", _TIME)}
_MARGIN_HELP = {
    "clearance": "How long a segment stays blocked after a train has left it.",
    "crossing_margin": "Added to the clearance between an arrival and an opposing departure.",
}


def trains_editor(workspace: Workspace) -> None:
    tables = workspace.draft.tables
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(
            f"Trains ({sum(map(any, tables.trains.rows)):,})", anchor=False, width="content"
        )
        download("CSV", lambda: write_csv(tables.trains.as_sheet()), "trains.csv")
        if line := tables.valid_line:
            one, two = (literal(line.origin(way)) for way in DIRECTIONS)
            st.caption(f"Direction 1 leaves {one}; direction 2 leaves {two}.")
    table_editor(
        workspace, "trains", _TRAIN_COLUMNS, most_rows=max(8, (window_size()[1] - 250) // 35)
    )
    _remarks(workspace, {TRAINS_TABLE, None})


def segments_editor(workspace: Workspace) -> None:
    line = workspace.draft.tables.valid_line
    with st.container(horizontal=True, vertical_alignment="bottom"):
        bound(workspace, st.text_input, "Station 1", "station_1", width=190)
        for field, label in MARGINS.items():
            hint = f"{_MARGIN_HELP[field]} Write {_DURATION}"
            bound(workspace, st.text_input, label, field, help=hint, width=150)
        if line:
            download("CSV", lambda: write_csv(line_sheet(line)), "line.csv")
    table_editor(workspace, "line", _LINE_COLUMNS, most_rows=9)
    st.caption("Times are min:s or minutes. The last segment ends at station 2.")
    _remarks(workspace, {LINE_TABLE, *MARGINS.values()})


def closures_editor(workspace: Workspace) -> None:
    closures = workspace.draft.tables.closures
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Closures", anchor=False, width="content")
        download("CSV", lambda: write_csv(closures.as_sheet()), "closures.csv", key="closures-csv")
        st.caption("No train is on the line during a closure.")
    table_editor(workspace, "closures", _CLOSURE_COLUMNS, most_rows=6)
    _remarks(workspace, {CLOSURES_TABLE})


def _remarks(workspace: Workspace, tables: Collection[str | None]) -> None:
    problem, faults = workspace.draft.tables.reading
    notices = problem.notices if problem else ()
    with st.container():
        heading = "To be corrected. What you typed is kept."
        show_faults(heading, (fault for fault in faults if fault.file in tables))
        show_notices("Please check:", (n for n in notices if n.partition(":")[0] in tables))
