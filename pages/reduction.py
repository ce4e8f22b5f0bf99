"""The Reduction page: the same timetable as a schedule for one machine, or for one a section."""

import streamlit as st

from strsp2.planning.explaining.machines import reduce, schedules
from strsp2.present.charts.gantt import gantt
from strsp2.ui.page import require_problem, set_up
from strsp2.ui.solving.progress import proof_badge, show_progress, solved
from strsp2.ui.views.reduction.formulas import show_formulas, show_idea, show_jobs, show_methods
from strsp2.ui.views.reduction.machines import show_chain_idea, show_machines
from strsp2.ui.views.timetable.longest_waits import show_clash
from strsp2.ui.views.timetable.optimised import objective_picker
from strsp2.ui.widgets.graphs import is_narrow, show_panels, view_controls

workspace = set_up("Reduction")
problem = require_problem(workspace)
reduction = reduce(problem) if problem.is_one_machine else None
snapshot = solved(workspace, problem, [workspace.draft.objective])
choice, idea = st.columns([1, 3.6], gap="medium")
notes, chart = st.container(gap="xsmall"), st.container()
# On a phone the text would push the chart below the fold.
with st.container() if is_narrow() else idea:
    if reduction:
        show_idea(reduction)
    else:
        show_chain_idea(problem)
with choice.container(gap="xsmall"):
    objective_picker(workspace)
    for result in snapshot.results:
        proof_badge(result, bool(snapshot.running))
with notes:
    show_progress(workspace, snapshot)
    show_clash(workspace, problem, snapshot.failure)
for timetable in (result.timetable for result in snapshot.results):
    with chart.container(horizontal=True, vertical_alignment="center"):
        view = view_controls([timetable], "Find a train")
    machines = schedules(timetable)
    graph = view.graph(timetable, share=0.65)
    with chart:
        show_panels(
            [graph.panel(), gantt(machines, view.axis, is_narrow())], view.axis, "reduction"
        )
    if reduction:
        show_formulas(reduction)
        st.subheader("Each train's job", anchor=False)
        show_jobs(problem, machines[0])
        show_methods(reduction)
    else:
        show_machines(problem, machines)
