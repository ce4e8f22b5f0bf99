"""Replanning from now: setting the time, and the trains' reports."""

from dataclasses import replace

import streamlit as st

from strsp2.base.fields import listed
from strsp2.base.limits import DAY
from strsp2.base.times import format_duration
from strsp2.io.cells.typed import read_now
from strsp2.railway.changes import replanning
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.views.timetable.editing import Change, OnScreen, pins_in, read_day_and_time
from strsp2.ui.widgets.editor import edit_table
from strsp2.ui.widgets.feedback import Feedback
from strsp2.ui.widgets.heading import TIMETABLE_VIEW
from strsp2.ui.widgets.messages import literal
from strsp2.ui.widgets.remarks import page_of

NOW = Feedback("now")
_STEP_MINUTES = 10
# A longer step past midnight is more likely a time of today, typed to correct a slip.
_LONGEST_STEP_INTO_TOMORROW = DAY // 4


def now_controls(shown: OnScreen) -> None:
    """Call this inside a horizontal container."""
    problem, now = shown.problem, shown.problem.now
    key = f"now-{st.session_state.visit}-{shown.workspace.generation}"

    def typed() -> Change:
        text = st.session_state[key]
        if not text.strip():
            return Change(replanning.whole_day(problem))
        if now is None:
            return _from(shown, read_now(text, "Now", problem))
        after, within = now - DAY // 2, _LONGEST_STEP_INTO_TOMORROW
        return _from(shown, read_day_and_time(text, "Now", problem, after, now, within))

    st.text_input(
        "Now",
        "" if now is None else problem.time_text(now),
        key=key,
        placeholder="Replan from " + ("hh:mm" if problem.time_style == "clock" else "a time"),
        icon=":material/schedule:",
        on_change=shown.callback(NOW.view, "setting the time", typed),
        disabled=not shown.is_current,
        label_visibility="collapsed",
        width=190 if now is None else 130,
    )
    if now is not None:
        later = now + 60 * _STEP_MINUTES
        on_click = shown.callback(NOW.view, "moving the time on", lambda: _from(shown, later))
        st.button(f"+{_STEP_MINUTES} min", on_click=on_click, disabled=not shown.is_current)


def _from(shown: OnScreen, now: int) -> Change:
    problem, remarks = replanning.from_now(shown.timetable, now), []
    if shown.problem.now is None:
        time = problem.time_text(now)
        remarks.append(f"This timetable is now the plan, and has run as planned until {time}.")
    if pins := pins_in(shown.problem):
        lifted = "The pin was" if pins == 1 else f"All {pins:,} pins were"
        remarks.append(f"{lifted} lifted, since any train may have to wait now.")
    st.session_state[TIMETABLE_VIEW] = "Optimised"
    if now >= (shown.problem.now or 0):
        carried_on = replanning.carried_on(shown.timetable, problem)
        return Change(problem, " ".join(remarks), {}, carried_on)
    remarks.append("Departures that were reported after that time now mean “no sooner than”.")
    if lost := replanning.dropped_delays(shown.problem, problem):
        delays = listed([f"{name} ({format_duration(time)})" for name, time in lost.items()])
        remarks.append(f"Later delays under way were dropped: {delays}. Undo brings them back.")
    return Change(problem, " ".join(remarks), plan={})


def clear_button(workspace: Workspace) -> None:
    """It needs no timetable, nor even reports that can be read."""

    def clear() -> None:
        tables = workspace.draft.tables
        cleared = replace(tables, now="", reports=tables.reports._replace(rows=()))
        workspace.replace(replace(workspace.draft, tables=cleared), "clearing the time")

    hint = "Drop the time and the reports, and plan the whole day again."
    st.button("Clear the time", on_click=clear, help=hint, type="tertiary")


def show_reports(workspace: Workspace, train: str | None = None, expanded: bool = False) -> None:
    """With a `train`, only its own."""
    with st.expander("Reports: what has happened, and what is expected", expanded):
        whose = f" These are the reports of {literal(train)}." if train else ""
        st.caption(f"A time before now is a fact. Any other means “no sooner than”.{whose}")
        edit_table(workspace, "reports", train=train)


def require_true_reports(workspace: Workspace) -> None:
    """If the reports are at fault, end the page with their table, where they can be corrected."""
    if "Timetable" in map(page_of, workspace.draft.tables.reading.faults):
        st.error("**There is no timetable until the reports are put right.** Nothing is lost.")
        clear_button(workspace)
        show_reports(workspace, expanded=True)
        st.stop()
