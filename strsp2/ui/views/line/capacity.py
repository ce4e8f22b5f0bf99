"""The line's capacity, against the demand on it."""

import streamlit as st

from strsp2.planning.explain import demand
from strsp2.present.tables import capacity_frame, sections_frame
from strsp2.railway.problem import Problem
from strsp2.railway.route import DIRECTIONS
from strsp2.ui.widgets.messages import show_table


def show_capacity(problem: Problem) -> None:
    st.subheader("Capacity, in trains an hour", anchor=False)
    ways = {f"One way ({way})": f"To {problem.line.destination(way)}" for way in DIRECTIONS}
    named = ways if len(set(ways.values())) == len(ways) else {}
    show_table(capacity_frame(problem).rename(columns=named), most_rows=6)
    if problem.line.loops:
        with st.expander("By section: the line carries what its tightest does"):
            show_table(sections_frame(problem).rename(columns=named))
    too_much, why = demand(problem)
    (st.warning if too_much else st.caption)(why)
