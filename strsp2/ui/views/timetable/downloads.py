"""The menu of files that a result can be taken away as."""

from functools import partial

import streamlit as st

from strsp2.io.exports.formats import TIMETABLE_FORMATS
from strsp2.planning.result import Result
from strsp2.present.report import report
from strsp2.ui.widgets.inputs import download


def show_downloads(title: str, result: Result) -> None:
    timetable, name = result.timetable, f"{title or 'timetable'} {result.objective}"
    with st.popover("Download", icon=":material/download:", key="downloads"):
        for label, ending, write, applies in TIMETABLE_FORMATS.values():
            if applies(timetable.problem):
                download(label, partial(write, timetable, title), name + ending, width="stretch")
        make = partial(report, title, result)
        download("Report as HTML, for printing", make, f"{name}.html", width="stretch")
        st.caption("For the graph alone, use its camera button. **Scenario** chooses SVG or PNG.")
