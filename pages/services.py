"""The Services page: regular services, their pattern, and what else the line allows."""

import streamlit as st

from strsp2.railway.services.pattern import Pattern
from strsp2.ui.page import set_up
from strsp2.ui.views.compare.where_to_build import THE_PATTERN, show_where_to_build
from strsp2.ui.views.services.editor import services_editor
from strsp2.ui.views.services.made_day import show_if_out_of_date
from strsp2.ui.views.services.pattern import show_headline, show_pattern
from strsp2.ui.views.services.questions import show_intervals
from strsp2.ui.views.services.searching import searched
from strsp2.ui.widgets.messages import literal

PATTERN, INTERVALS, SITES = VIEWS = "Pattern", "How often can we run?", "Where to build"

workspace = set_up("Services")
specification = services_editor(workspace)
if specification is None:
    st.stop()
outcomes, is_running = searched(workspace, {PATTERN: specification}, "Searching for a pattern…")
outcome = outcomes.get(PATTERN)
if outcome is None or (is_running and not isinstance(outcome, Pattern)):
    st.stop()
headline = st.container()
views = VIEWS if isinstance(outcome, Pattern) else (SITES, INTERVALS)
view = st.segmented_control(
    "View",
    views,
    default=views[0],
    required=True,
    key=f"services-view-{len(views)}",
    label_visibility="collapsed",
    persist_state="session",
)
with headline:
    if isinstance(outcome, Pattern):
        outcome = show_headline(workspace, outcome, view == PATTERN, is_running)
    else:
        st.warning(literal(str(outcome)), icon=":material/block:")
        show_if_out_of_date(workspace)
if view == PATTERN and isinstance(outcome, Pattern):
    show_pattern(outcome, workspace.kind_of_day)
elif is_running:
    st.caption("This is worked out when the search above has ended, or is stopped.")
elif view == INTERVALS:
    show_intervals(workspace, specification, outcome)
else:
    show_where_to_build(workspace, workspace.draft.tables.reading.problem, THE_PATTERN)
