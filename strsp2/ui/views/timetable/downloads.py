"""The menu of files that a timetable can be taken away as."""

from functools import partial

import streamlit as st

from strsp2.io.exports.formats import TIMETABLE_FORMATS, has_calls
from strsp2.planning.comparing.comparison import Entry
from strsp2.present.report import report
from strsp2.ui.views.timetable.editing import OnScreen
from strsp2.ui.views.timetable.working import print_controls
from strsp2.ui.widgets.graphs import PICTURE_FORMAT
from strsp2.ui.widgets.inputs import download


def show_downloads(shown: OnScreen, yardstick: Entry | None) -> None:
    draft, name = shown.workspace.draft, f"{shown.title or 'timetable'} {shown.entry.label}"
    with st.popover("Download", icon=":material/download:", key="downloads"):
        for label, ending, write, applies in TIMETABLE_FORMATS.values():
            if applies(shown.problem):
                make = partial(write, shown.timetable, shown.title, draft.days)
                download(label, make, name + ending, width="stretch")
        make = partial(report, shown.entry, yardstick, shown.title, draft.days, draft.styles)
        download("Report as HTML, to print with the graph", make, f"{name}.html", width="stretch")
        if not has_calls(shown.problem):
            print_controls(shown)
        st.radio(
            "A chart's camera button saves it as",
            ["SVG", "PNG"],
            key=PICTURE_FORMAT,
            horizontal=True,
            persist_state="session",
        )
