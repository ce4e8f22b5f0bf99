"""The paper's reduction, with this line's numbers."""

import pandas as pd
import streamlit as st

from strsp2.base.times import format_duration
from strsp2.planning.explaining.machines import Reduction, Schedule, beyond_the_paper, methods
from strsp2.railway.line import Family
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.problem import Problem
from strsp2.ui.widgets.messages import literal, show_table


def show_idea(reduction: Reduction) -> None:
    name = literal(reduction.problem.line.segment_name(reduction.segment))
    st.markdown(
        f"Every train must pass the longest segment, **{name}**, and only one can be in it. Call "
        "that segment a *machine* and each passage a *job*. When the direction changes, the "
        "machine stands empty while one train clears the line and the next runs in: that is a "
        "*setup*. An order of the jobs then fixes the whole timetable (Gafarov, Dolgui and "
        "Lazarev, 2013)."
    )
    if beyond := beyond_the_paper(reduction.problem):
        st.info(
            f"This list is outside the paper's conditions: {'; '.join(beyond)}. "
            "The reduction still holds, with the general setups below."
        )


def show_formulas(reduction: Reduction) -> None:
    machine, problem = reduction.machine, reduction.problem
    names = [_family_name(family) for family in problem.families]
    left, right = st.columns(2, gap="large")
    with left:
        st.subheader("From trains to jobs", anchor=False)
        st.caption("The head and the tail are the running times before and after the machine.")
        st.latex(r"r_j = \text{ready}_j + \text{head} \qquad d_j = \text{due}_j - \text{tail}")
        times = {"Head": machine.head, "Processing p": machine.processing, "Tail": machine.tail}
        columns = {title: list(map(format_duration, t.tolist())) for title, t in times.items()}
        show_table(pd.DataFrame({"Trains": names} | columns))
        st.caption(
            "The railway's makespan is not the machine's: the last job's tail is added before "
            "minimising, since it depends on that job's direction."
        )
    with right:
        st.subheader("Setups", anchor=False)
        if beyond_the_paper(problem):
            st.caption("The gap is the least time from a departure of f to the next, of g.")
            st.latex(r"s_{fg} = \text{gap}_{fg} + \text{head}_g - \text{head}_f - p_f")
        else:
            st.caption(
                "The first train runs out its tail, and the next runs in over the same track."
            )
            st.latex(
                r"s = 0 \text{ in one direction} \qquad s = 2 \cdot \text{tail} \text{ on a change}"
            )
        rows = [
            [name, *map(format_duration, row)]
            for name, row in zip(names, machine.setup.tolist(), strict=True)
        ]
        show_table(
            pd.DataFrame(
                rows, columns=["After", *(f"Before {name[0].lower()}{name[1:]}" for name in names)]
            )
        )
        if problem.closures:
            st.caption("No job starts when its train would be on the line during a closure.")


def show_jobs(problem: Problem, schedule: Schedule) -> None:
    def at(seconds: int | None) -> str:
        return "" if seconds is None else problem.time_text(seconds)

    rows = [
        [
            *(job.train.name, _family_name(job.train.family), str(job.train.weight)),
            *(at(job.train.ready), at(job.release), at(job.train.due), at(job.due)),
            *(format_duration(job.setup) if job.setup else "", at(job.start), at(job.end)),
        ]
        for job in schedule.jobs
    ]
    columns = ["Train", "Family", "Weight w", "Train ready", "Job release r", "Train due"]
    columns += ["Job due d", "Setup before", "Start S", "Completion C"]
    show_table(pd.DataFrame(rows, columns=columns))


def show_methods(reduction: Reduction) -> None:
    st.subheader("How each objective is solved for this list", anchor=False)
    st.caption(
        "The paper's polynomial cases need one train type a direction and no closures. All but the "
        "first two also need every train ready at the same time. The exact label search does "
        "the rest."
    )
    rows = [
        [OBJECTIVES[n].label, OBJECTIVES[n].notation, method]
        for n, method in methods(reduction).items()
    ]
    show_table(pd.DataFrame(rows, columns=["Objective", "In the paper's notation", "Method"]))


def _family_name(family: Family) -> str:
    return f"Direction {family.direction}" + (f", {family.type}" if family.type else "")
