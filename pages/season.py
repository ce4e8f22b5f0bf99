"""The Season page: the kinds of day, the calendar, and solving and publishing them all."""

import streamlit as st

from strsp2.planning.season import conflicts_by_kind
from strsp2.present.months import months
from strsp2.present.season import kinds_frame
from strsp2.railway.season.changes import WholeSeason
from strsp2.ui.page import require_problem, set_up
from strsp2.ui.views.season.calendar import calendar_editor
from strsp2.ui.views.season.kinds import kinds_editor
from strsp2.ui.views.season.solving import show_solving, solve_button
from strsp2.ui.views.timetable.publishing import publish_menu
from strsp2.ui.widgets.messages import show_table

CONFLICTS_NAMED = 50

workspace = set_up("Season")
tables, kinds = workspace.draft.tables, workspace.draft.tables.all_kinds
problem = tables.season_problem or require_problem(workspace)
whole = WholeSeason(problem, tables.season, tables.read_services[0])
with st.container(horizontal=True, vertical_alignment="center"):
    st.subheader("Kinds of day", anchor=False, width="content")
    if kinds:
        solve_button(workspace, whole)
    publish_menu(workspace)
with st.container():
    show_solving(workspace, whole)
left, right = st.columns([1, 1.25], gap="medium")
with left:
    if kinds:
        conflicts = conflicts_by_kind(problem, kinds, CONFLICTS_NAMED, workspace.draft.plan)
        show_table(kinds_frame(whole, conflicts))
    else:
        st.info("Every day is the same so far. Add a kind of day, such as Weekdays, and then more.")
    kinds_editor(workspace, whole)
    if kinds or tables.calendar.rows:
        calendar_editor(workspace)
with right:
    if tables.season.dates:
        st.html(months(tables.season.dates, kinds))
