"""The menu of files that a result can be taken away as."""

import streamlit as st

from strsp2.io.exports.working_timetable import working_sheet
from strsp2.io.exports.working_workbook import working_workbook
from strsp2.io.files.delimited import write_csv
from strsp2.io.tables.results import timed_calls_sheet, timetable_sheet, timetable_workbook
from strsp2.planning.result import Result
from strsp2.present.report import report
from strsp2.present.working_tables import has_calls
from strsp2.ui.widgets.inputs import download


def show_downloads(title: str, result: Result) -> None:
    timetable, name = result.timetable, f"{title or 'timetable'} {result.objective}"
    files = [
        ("Timetable as CSV", lambda: write_csv(timetable_sheet(timetable)), ".csv"),
        ("Timetable as XLSX", lambda: timetable_workbook(timetable), ".xlsx"),
        ("Working timetable as XLSX", lambda: working_workbook(timetable, title), " working.xlsx"),
        ("Working timetable as CSV", lambda: write_csv(working_sheet(timetable)), " working.csv"),
        ("Report as HTML, for printing", lambda: report(title, result), ".html"),
    ]
    if has_calls(timetable.problem):
        calls = "Calls as CSV", lambda: write_csv(timed_calls_sheet(timetable)), " calls.csv"
        files.insert(-1, calls)
    with st.popover("Download", icon=":material/download:", key="downloads"):
        for label, make, ending in files:
            download(label, make, name + ending, width="stretch")
        st.caption("For the graph alone, use its camera button. **Scenario** chooses SVG or PNG.")
