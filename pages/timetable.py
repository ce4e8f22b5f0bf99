"""The Timetable page: the optimised timetable, or the user's own."""

import streamlit as st

from strsp2.ui.page import require_problem, set_up
from strsp2.ui.views.services.made_day import show_if_out_of_date
from strsp2.ui.views.timetable.now import require_true_reports
from strsp2.ui.views.timetable.optimised import show_optimised
from strsp2.ui.views.timetable.orders import show_orders_left
from strsp2.ui.views.timetable.plan import show_plan
from strsp2.ui.widgets.heading import CHECK, TIMETABLE_VIEW, heading

VIEWS = {"Optimised": show_optimised, CHECK: show_plan}

workspace = set_up("Timetable")
require_true_reports(workspace)
problem = require_problem(workspace)
# The address has the view, so that a reload shows the same times.
if st.query_params.get("view") == "plan":
    st.session_state.setdefault(TIMETABLE_VIEW, CHECK)
view = heading(workspace, problem, list(VIEWS))
if view != CHECK:
    st.query_params.pop("view", None)
elif "view" not in st.query_params:
    st.query_params["view"] = "plan"
show_if_out_of_date(workspace)
show_orders_left(workspace, problem)
VIEWS[view](workspace, problem)
