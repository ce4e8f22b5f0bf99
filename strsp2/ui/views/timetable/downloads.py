"""The menus that a timetable is taken away by: Print for the sheets, and Data for files."""

from functools import partial

import streamlit as st

from strsp2.io.exports.formats import DUTY, PUBLIC, STATION, TIMETABLE_FORMATS, WORKING, has_calls
from strsp2.present.report import report
from strsp2.present.sheets import public_page
from strsp2.ui.views.timetable.editing import OnScreen
from strsp2.ui.views.timetable.publishing import publish_menu
from strsp2.ui.views.timetable.working import (
    account_of,
    heading_controls,
    print_sheet,
    warn_of_no_margins,
)
from strsp2.ui.views.writing_back import show_write_back
from strsp2.ui.widgets.graphs import PICTURE_FORMAT
from strsp2.ui.widgets.inputs import download

_MENU_PIXELS = 320


def show_downloads(shown: OnScreen) -> None:
    """A plain list between two stations has one menu, and of the sheets only the first."""
    if _has_every_sheet(shown):
        printing = st.popover("Print", icon=":material/print:", key="print")
        data = st.popover("Data", icon=":material/download:", key="downloads")
    else:
        printing = data = st.popover("Print, Data", icon=":material/print:", key="downloads")
    with printing.container(gap="xsmall", width=_MENU_PIXELS):
        _sheets(shown)
    with data.container(gap="xsmall", width=_MENU_PIXELS):
        _data(shown)
    publish_menu(shown.workspace, shown.timetable)


def _has_every_sheet(shown: OnScreen) -> bool:
    problem = shown.problem
    is_a_day = shown.workspace.kind_of_day or any(train.after for train in problem.trains)
    return has_calls(problem) or bool(is_a_day)


def _sheets(shown: OnScreen) -> None:
    account, is_a_line = account_of(shown), _has_every_sheet(shown)
    if not has_calls(shown.problem):
        heading_controls(shown)
    warn_of_no_margins(shown)
    for sheet in (WORKING, STATION, DUTY, PUBLIC) if is_a_line else [WORKING]:
        with st.container(horizontal=True, horizontal_alignment="distribute"):
            with st.container(width="content", gap=None):
                print_sheet(sheet.title, sheet, account)
            name = f"{account.title} {account.kind} {sheet.title}.xlsx"
            download("XLSX", partial(sheet.workbook, account), name, key=f"{sheet.title} as XLSX")
    if is_a_line:
        make = partial(public_page, account, [account], {})
        name = f"{account.title} {account.kind} {PUBLIC.title}.html"
        download("Public timetable as a web page", make, name, width="stretch")
    heading = account.title, account.days, account.kind
    make = partial(report, shown.entry, *heading, shown.workspace.draft.styles)
    download("Report as HTML, with the graph", make, f"{_file_name(shown)}.html", width="stretch")


def _data(shown: OnScreen) -> None:
    account = account_of(shown)
    for form, (label, ending, write, applies) in TIMETABLE_FORMATS.items():
        # The working timetable's workbook is with the sheets.
        if applies(shown.problem) and form != "working-xlsx":
            make = partial(write, shown.timetable, account.title, account.applies)
            download(label, make, _file_name(shown) + ending, width="stretch")
    show_write_back(shown.workspace.draft, shown.timetable)
    st.radio(
        "A chart's camera button saves it as",
        ["SVG", "PNG"],
        key=PICTURE_FORMAT,
        horizontal=True,
        persist_state="session",
    )


def _file_name(shown: OnScreen) -> str:
    return f"{shown.title or 'timetable'} {account_of(shown).kind} {shown.entry.label}"
