"""The working timetable on the page, and what is printed above it."""

from dataclasses import replace

import streamlit as st

from strsp2.io.exports.formats import WORKING, Handout, has_calls
from strsp2.io.exports.movements import Account
from strsp2.io.exports.working_timetable import TITLE, working_tables
from strsp2.present import sheets
from strsp2.present.charts.axes import Span
from strsp2.present.publishing import without_margins
from strsp2.ui.views.timetable.editing import OnScreen
from strsp2.ui.views.timetable.printing import print_button
from strsp2.ui.widgets.feedback import Feedback
from strsp2.ui.widgets.graphs import figure_width
from strsp2.ui.widgets.inputs import draft_input

_MOST_TRAINS, _MOST_CELLS, _LEAST_PIXELS = 100, 3000, 700
_HALF_MINUTE = 30
_HAS_PRINTED = "has-printed"
_ROUNDING = Feedback("rounding")


def show_working_timetable(shown: OnScreen, window: Span) -> None:
    """Of a very long day, it has the trains nearest to the graph's window."""
    timetable, problem = shown.timetable, shown.problem
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(TITLE, anchor=False, width="content")
        if has_calls(problem):
            heading_controls(shown)
            print_sheet("Print the working timetable", WORKING, account_of(shown))
    warn_of_no_margins(shown)
    most = min(_MOST_TRAINS, _MOST_CELLS // len(problem.line.points))
    nearest = sorted(timetable.runs, key=lambda run: abs(run.departure - sum(window) / 2))[:most]
    if len(timetable.runs) > most:
        st.caption(f"These are the {most} trains around the graph's window. All are printed.")
    tables = working_tables(Account(timetable), sorted(nearest, key=lambda run: run.departure))
    width = max(_LEAST_PIXELS, figure_width())
    st.html(sheets.STYLE + "".join(sheets.sections(tables, width, on_paper=False)))


def heading_controls(shown: OnScreen) -> None:
    workspace, draft = shown.workspace, shown.workspace.draft
    for label, field, hint in (
        ("Printed title", "working_title", f"Title: {draft.title}"),
        ("Days", "days", "Days, such as: Saturdays in July"),
    ):
        options = {"placeholder": hint, "label_visibility": "collapsed", "max_chars": 120}
        draft_input(workspace, st.text_input, label, field, **options)
    _offer_a_time_step(shown)


def account_of(shown: OnScreen) -> Account:
    workspace = shown.workspace
    return Account(shown.timetable, shown.title, workspace.draft.days, workspace.kind_of_day)


def print_sheet(label: str, sheet: Handout, account: Account) -> None:
    def page() -> bytes:
        st.session_state[_HAS_PRINTED] = True
        return sheets.sheet_page(sheet.tables(account))

    print_button(label, page)


def warn_of_no_margins(shown: OnScreen) -> None:
    """Until the user has printed all the same."""
    if (warning := without_margins(shown.problem)) and _HAS_PRINTED not in st.session_state:
        st.caption(f":material/info: {warning}")


def _offer_a_time_step(shown: OnScreen) -> None:
    problem = shown.problem
    times = (time or 0 for run in shown.timetable.runs for _, *both in run.visits for time in both)
    if problem.time_step == 1 and any(time % 60 for time in times):
        st.button(
            "Plan in half minutes",
            help="Sets a time step of 30 s, as under **Line**. No seconds are printed then.",
            on_click=shown.callback(
                _ROUNDING.view,
                "setting a time step",
                lambda: replace(problem, time_step=_HALF_MINUTE),
            ),
        )
    _ROUNDING.show()
