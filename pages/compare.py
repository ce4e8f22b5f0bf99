"""The Compare page: the objectives against each other, or before against after."""

from strsp2.ui.frame import require_problem, set_up
from strsp2.ui.views.heading import heading
from strsp2.ui.views.objectives import show_objectives
from strsp2.ui.views.what_if import show_what_if

VIEWS = {"Objectives": show_objectives, "What if": show_what_if}

workspace = set_up("Compare")
problem = require_problem(workspace)
VIEWS[heading(workspace, problem, list(VIEWS))](workspace, problem)
