"""The Timetable page: the optimised timetable, or the user's own."""

from strsp2.ui.page import require_problem, set_up
from strsp2.ui.views.timetable.now import require_true_reports
from strsp2.ui.views.timetable.optimised import show_optimised
from strsp2.ui.views.timetable.plan import show_plan
from strsp2.ui.widgets.heading import heading

VIEWS = {"Optimised": show_optimised, "Check my timetable": show_plan}

workspace = set_up("Timetable")
require_true_reports(workspace)
problem = require_problem(workspace)
VIEWS[heading(workspace, problem, list(VIEWS))](workspace, problem)
