"""The Compare page: the objectives against each other, and the line as it might be."""

from strsp2.ui.page import require_problem, set_up
from strsp2.ui.views.compare.delays import show_delays
from strsp2.ui.views.compare.objectives import show_objectives
from strsp2.ui.views.compare.trade_offs import show_trade_offs
from strsp2.ui.views.compare.what_if import show_what_if
from strsp2.ui.views.compare.where_to_build import show_where_to_build
from strsp2.ui.views.services.made_day import show_if_out_of_date
from strsp2.ui.widgets.heading import heading

VIEWS = {
    "Objectives": show_objectives,
    "Trade-offs": show_trade_offs,
    "What if": show_what_if,
    "Delays": show_delays,
    "Where to build": show_where_to_build,
}

workspace = set_up("Compare")
show_if_out_of_date(workspace)
problem = require_problem(workspace)
VIEWS[heading(workspace, problem, list(VIEWS))](workspace, problem)
