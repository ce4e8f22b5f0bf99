"""Starting from nothing: the stations first, then their running times on the Line page."""

import re
from collections import Counter
from dataclasses import replace

import streamlit as st

from strsp2.base.errors import Fault, InputError
from strsp2.base.fields import tidy_text
from strsp2.base.limits import MAX_SEGMENTS
from strsp2.io.cells.durations import read_margin
from strsp2.railway.line import Line, Segment
from strsp2.railway.problem import Problem
from strsp2.railway.services.service import DEFAULT_TIME_STEP, Service
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.hints import DURATION
from strsp2.ui.drafts.tables import Tables
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.widgets.feedback import Feedback
from strsp2.ui.widgets.titles import line_title

_FEEDBACK = Feedback("new-scenario")
_STATIONS, _STOP = "Stations, in order", "Stop at each station on the way"
_HOURLY = Service("Local", 3600)


def new_scenario_form(workspace: Workspace) -> None:
    with st.form("new-scenario", border=False):
        stations = st.text_area(
            _STATIONS, placeholder="Alby, Mill, Cove", help="With commas between, or one a line."
        )
        stop = st.text_input(_STOP, "0:30", help=f"You can change each one later. {DURATION}")
        st.caption("This replaces the line and the trains. **Undo** brings them back.")
        is_submitted = st.form_submit_button("Go on to the line", type="primary")
    if is_submitted:
        with _FEEDBACK.attempt():
            seconds = read_margin(stop, _STOP) if stop.strip() else 0
            workspace.replace(new_draft(workspace.draft, stations, seconds), "starting afresh")
            del (
                st.session_state.page
            )  # On the Line page too this is a new visit, with no menu open.
            st.switch_page("pages/line.py")
    _FEEDBACK.show()


def new_draft(old: Draft, stations: str, stop: int) -> Draft:
    """A line whose running times are still to be typed, no trains, and one hourly service."""
    names = _station_names(stations)
    line = Line([*(Segment(1, stop=stop or None) for _ in names[2:]), Segment(1)], names)
    # Two stations alone are the paper's problem, which knows no time step.
    problem = Problem(line, [], time_step=DEFAULT_TIME_STEP if names[2:] else 1)
    tables = Tables.of(problem, [_HOURLY])
    untimed = tables.line.with_records(row | {"run_time": ""} for row in tables.line.records())
    return replace(
        old.replaced_by(problem, line_title(line)),
        tables=replace(tables, line=untimed),
        extras=frozenset({"loops"} if names[2:] else ()),
    )


def _station_names(typed: str) -> list[str]:
    """A name may hold a comma, if something else stands between the names."""
    between = "[\n\t;]" if re.search("[\n\t;]", typed.strip()) else "[,，、]"
    names = [name for part in re.split(between, typed) if (name := tidy_text(part).strip(", "))]
    if not 2 <= len(names) <= MAX_SEGMENTS + 1:
        remedy = f"give from 2 to {MAX_SEGMENTS + 1} names, with commas between or one a line."
        raise InputError(Fault(remedy, _STATIONS, value=typed or None))
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        remedy = "this name is given twice. Give each station its own."
        raise InputError(Fault(remedy, _STATIONS, value=twice[0]))
    return names
