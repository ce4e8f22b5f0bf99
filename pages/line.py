"""The Line page: segments, types, margins and closures, and the capacity that follows."""

import streamlit as st

from strsp2.planning.machines import bottleneck
from strsp2.present.charts.line_diagram import line_diagram
from strsp2.railway.problem import Problem
from strsp2.ui.page import set_up
from strsp2.ui.views.line.capacity import show_capacity
from strsp2.ui.views.line.editors import closures_editor, segments_editor
from strsp2.ui.views.line.tools import show_line_tools
from strsp2.ui.widgets.extras import shown
from strsp2.ui.widgets.graphs import show_chart

workspace = set_up("Line")
problem, line = workspace.draft.tables.reading.problem, workspace.draft.tables.valid_line
longest = bottleneck(problem or Problem(line, [])) if line else 0
with st.container(height=125, border=False):
    if line:
        show_chart(line_diagram(line, longest), "line-diagram", toolbar=False)
# Loops and train types add columns, and then the segments need the page's whole width.
above, (beside, tools) = st.container(), st.columns([1.65, 1], gap="medium")
with above if "loops" in shown(workspace.draft) or (line and line.types) else beside:
    segments_editor(workspace)
with beside:
    closures_editor(workspace)
with tools:
    show_line_tools(workspace, longest)
    if problem:
        show_capacity(problem)
