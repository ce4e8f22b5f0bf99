"""The ways to replace the train list: a file, pasted cells, a sample or a GTFS feed."""

from dataclasses import replace

import streamlit as st

from strsp2.base.errors import InputError
from strsp2.io.cells.headers import TRAINS
from strsp2.io.cells.table import Table
from strsp2.io.files.delimited import write_csv
from strsp2.io.files.grid import Sheet
from strsp2.io.tables.trains import read_trains
from strsp2.railway.problem import Problem
from strsp2.ui.draft import Draft
from strsp2.ui.frame import link
from strsp2.ui.titles import upload_title
from strsp2.ui.upload import TableUpload
from strsp2.ui.views.gtfs import show_gtfs_import
from strsp2.ui.views.heading import sample_buttons
from strsp2.ui.widgets import download
from strsp2.ui.workspace import Workspace

_TEMPLATE: Sheet = [
    ["train", "direction", "ready", "due", "weight"],
    ["IC 12", 1, "06:30", "06:55", 3],
    ["Freight 7", 2, "06:35", None, 1],
]


def show_train_sources(workspace: Workspace) -> None:
    upload = TableUpload(workspace, TRAINS, _take_trains)
    file, paste, sample, gtfs = st.tabs(["Upload", "Paste", "Samples", "GTFS"], key="train-sources")
    with file:
        upload.file_picker("Train list")
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            download("Template", lambda: write_csv(_TEMPLATE), "trains-template.csv")
            st.caption("Only the direction is required.")
    with paste:
        upload.paste_box()
    with sample:
        _show_samples(workspace)
    with gtfs:
        show_gtfs_import(workspace)
    if upload.report():
        link(workspace, "Line", "Check the line that they run on")
        link(workspace, "Timetable", "See the timetable")


def _take_trains(table: Table, draft: Draft) -> Draft:
    line = draft.tables.valid_line
    if line is None:
        raise InputError("The line has faults. Correct them on the Line page first.")
    listed = read_trains(table, line)
    problem = Problem(line, listed.trains, time_style=listed.time_style, first_day=listed.first_day)
    title = upload_title(table.grid.name, line)
    return replace(draft, tables=draft.tables.with_trains(problem), title=title, note="", plan=None)


def _show_samples(workspace: Workspace) -> None:
    def clear() -> None:
        tables = workspace.draft.tables
        tables = replace(
            tables, trains=tables.trains._replace(rows=()), calls=tables.calls._replace(rows=())
        )
        draft = replace(workspace.draft, tables=tables, title="", note="", plan=None)
        workspace.replace(draft, "clearing the list")

    sample_buttons(workspace)
    st.button("An empty list", on_click=clear, width="stretch", type="tertiary")
