"""The Line page: segments, types, margins and closures, and the capacity that follows."""

import streamlit as st

from strsp2.planning.explaining.machines import bottleneck
from strsp2.ui.page import link, set_up
from strsp2.ui.views.line.editors import closures_editor, segments_editor
from strsp2.ui.views.line.tools import show_line_tools
from strsp2.ui.views.line.track import show_capacity, show_track
from strsp2.ui.widgets.extras import hidden_columns

workspace = set_up("Line")
tables = workspace.draft.tables
problem = tables.reading.problem or tables.track.problem
longest = bottleneck(problem) if problem else None
with st.container(height=125, border=False):
    show_track(tables.stations.line, "line-diagram", longest, timed=bool(tables.valid_line))
# With more columns, the segments need the page's whole width, and the rest moves down.
above, (left, right) = st.container(), st.columns([1.65, 1], gap="medium")
in_view = {*tables.line.columns} - {*hidden_columns(workspace.draft, "line")}
is_wide = sum("[" not in name for name in in_view) > 5
with above if is_wide else left:
    segments_editor(workspace)
    if problem and not tables.trains.rows:
        link(workspace, "Services", "Next: plan the services")
with left:
    closures_editor(workspace)
with right:
    show_line_tools(workspace, longest or 0)
with left if is_wide else right:
    if problem:
        show_capacity(problem)
