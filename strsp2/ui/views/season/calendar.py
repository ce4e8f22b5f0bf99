"""The calendar as a table."""

from dataclasses import replace

import streamlit as st

from strsp2.base.fields import CLOSED
from strsp2.io.cells.layouts import CALENDAR
from strsp2.io.cells.table import Table
from strsp2.io.tables.calendar import read_calendar
from strsp2.ui.drafts import texts
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.widgets.editor import download_table, edit_table
from strsp2.ui.widgets.upload import TableUpload


def calendar_editor(workspace: Workspace) -> None:
    tables, upload = workspace.draft.tables, TableUpload(workspace, CALENDAR, _take_calendar)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Calendar", anchor=False, width="content")
        download_table(tables.calendar, "calendar")
        with st.popover("Upload", key="calendar-upload"):
            upload.file_picker("A calendar: kind, from, to, weekdays")
            upload.paste_box()
        st.caption("A later row overrules an earlier one.")
    with st.container():
        upload.report()
    edit_table(workspace, "calendar", {"kind": [*tables.all_kinds, CLOSED]}, most_rows=12)


def _take_calendar(table: Table, draft: Draft) -> Draft:
    season = replace(draft.tables.season, calendar=read_calendar(table))
    return replace(draft, tables=replace(draft.tables, **texts.of_season(season)))
