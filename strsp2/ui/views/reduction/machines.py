"""A line that is more than the paper's one machine: a machine a section."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from strsp2.base.times import format_duration
from strsp2.planning.explaining.machines import Schedule, busiest
from strsp2.railway.problem import Problem
from strsp2.ui.views.reduction.formulas import show_jobs
from strsp2.ui.widgets.messages import show_table


def show_chain_idea(problem: Problem) -> None:
    st.markdown(
        "The paper (Gafarov, Dolgui and Lazarev, 2013) makes a single track between two stations a "
        "*machine*: each passage through its longest segment is a *job*, and a change of direction "
        "costs a *setup*. That holds within each section here. **It does not cover** "
        f"{'; '.join(problem.beyond_one_machine)}. So an order of the jobs no longer fixes the "
        "timetable, and its algorithms give way to a search that settles one conflict at a time."
    )


def show_machines(problem: Problem, schedules: Sequence[Schedule]) -> None:
    most = busiest(schedules)
    rows = [
        [
            schedule.name,
            problem.line.segment_name(schedule.segment),
            f"{len(schedule.jobs):,}",
            *map(format_duration, (schedule.processing, schedule.setups, schedule.load)),
            "busiest" if schedule is most and schedules[1:] else "",
        ]
        for schedule in schedules
    ]
    columns = ["Machine", "Its longest segment", "Jobs", "Processing", "Setups", "Load", " "]
    st.subheader("A machine a section", anchor=False)
    show_table(pd.DataFrame(rows, columns=columns))
    left, right = st.columns(2, gap="large")
    left.caption(
        "The head and the tail are the running times in the section before and after its machine. "
        "The gap is the least time from one departure into the section, of f, to the next, of g."
    )
    left.latex(r"s_{fg} = \text{gap}_{fg} + \text{head}_g - \text{head}_f - p_f")
    st.subheader("Each train's job", anchor=False)
    chosen = most
    if schedules[1:]:
        right.caption("What ties the machines together: a train's next job waits for its last.")
        right.latex(r"S_{j,k+1} \ge C_{j,k} + \text{tail}_k + \text{stop} + \text{head}_{k+1}")
        at = st.selectbox(
            "Show the jobs of",
            range(len(schedules)),
            schedules.index(most),
            format_func=lambda at: schedules[at].name,
            width=420,
        )
        chosen = schedules[at]
    show_jobs(problem, chosen)
