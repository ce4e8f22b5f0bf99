"""The Reduction page: the same timetable as a schedule for one machine."""

import streamlit as st

from strsp2.planning.machines import reduce
from strsp2.present.charts.gantt import gantt
from strsp2.present.charts.stack import stack
from strsp2.ui.frame import require_problem, set_up
from strsp2.ui.graphs import show_chart, view_controls
from strsp2.ui.progress import proof_badge, show_progress, solved
from strsp2.ui.views.formulas import show_formulas, show_idea, show_jobs, show_methods
from strsp2.ui.views.optimised import objective_picker

workspace = set_up("Reduction")
problem = require_problem(workspace)
reduction = reduce(problem)
snapshot = solved(workspace, problem, [workspace.draft.objective])
choice, idea = st.columns([1, 3.6], gap="medium")
with idea:
    show_idea(reduction)
with choice.container(gap="xsmall"):
    objective_picker(workspace)
    for result in snapshot.results:
        proof_badge(result, bool(snapshot.running))
show_progress(workspace, snapshot)
for timetable in (result.timetable for result in snapshot.results):
    with st.container(horizontal=True, vertical_alignment="center"):
        view = view_controls([timetable])
    panels = [view.graph(timetable, share=0.65).panel(), gantt(reduction, timetable, view.axis)]
    show_chart(stack(panels, view.axis), "reduction")
    show_formulas(reduction)
    show_jobs(reduction, timetable)
    show_methods(reduction)
