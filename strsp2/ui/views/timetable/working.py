"""The working timetable on the page, and what is printed above it."""

from dataclasses import replace

import streamlit as st

from strsp2.io.exports.formats import has_calls
from strsp2.io.exports.working_timetable import TITLE, working_blocks
from strsp2.present import working_tables
from strsp2.present.charts.axes import Span
from strsp2.ui.views.timetable.editing import OnScreen
from strsp2.ui.views.timetable.printing import print_button
from strsp2.ui.widgets.feedback import Feedback
from strsp2.ui.widgets.graphs import figure_width
from strsp2.ui.widgets.inputs import draft_input

_MOST_TRAINS, _MOST_CELLS, _LEAST_PIXELS = 100, 3000, 700
_HALF_MINUTE = 30
_ROUNDING = Feedback("rounding")


def show_working_timetable(shown: OnScreen, window: Span) -> None:
    """Of a very long day, it has the trains nearest to the graph's window."""
    timetable, problem = shown.timetable, shown.problem
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(TITLE, anchor=False, width="content")
        if has_calls(problem):
            print_controls(shown)
    most = min(_MOST_TRAINS, _MOST_CELLS // len(problem.line.points))
    nearest = sorted(timetable.runs, key=lambda run: abs(run.departure - sum(window) / 2))[:most]
    if len(timetable.runs) > most:
        st.caption(f"These are the {most} trains around the graph's window. All are printed.")
    blocks = working_blocks(timetable, {run.train.name for run in nearest})
    tables = working_tables.tables(blocks, max(_LEAST_PIXELS, figure_width()))
    st.html(working_tables.STYLE + "".join(tables))


def print_controls(shown: OnScreen) -> None:
    workspace, draft = shown.workspace, shown.workspace.draft
    for label, field, hint in (
        ("Printed title", "working_title", f"Title: {draft.title}"),
        ("Days", "days", "Days, such as: Saturdays in July"),
    ):
        options = {"placeholder": hint, "label_visibility": "collapsed", "max_chars": 120}
        draft_input(workspace, st.text_input, label, field, **options)
    _offer_a_time_step(shown)
    print_button(
        "Print the working timetable",
        lambda: working_tables.working_page(shown.timetable, shown.title, draft.days),
    )


def _offer_a_time_step(shown: OnScreen) -> None:
    problem = shown.problem
    times = (time or 0 for run in shown.timetable.runs for _, *both in run.visits for time in both)
    if problem.time_step == 1 and problem.now is None and any(time % 60 for time in times):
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
