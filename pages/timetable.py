"""The Timetable page: the optimised timetable, or the user's own."""

from strsp2.ui.frame import require_problem, set_up
from strsp2.ui.views.heading import heading
from strsp2.ui.views.optimised import show_optimised
from strsp2.ui.views.plan import show_plan

VIEWS = {"Optimised": show_optimised, "Check my timetable": show_plan}

workspace = set_up("Timetable")
problem = require_problem(workspace)
VIEWS[heading(workspace, problem, list(VIEWS))](workspace, problem)
