"""The line as a whole: its track diagram, and its capacity against the demand on it."""

from collections.abc import Mapping

import streamlit as st

from strsp2.planning.explaining.explain import demand
from strsp2.present.charts.line_diagram import line_diagram
from strsp2.present.tables import capacity_frame, sections_frame
from strsp2.railway.line import Line
from strsp2.railway.problem import Problem
from strsp2.railway.route import DIRECTIONS
from strsp2.ui.browser_link import window_size
from strsp2.ui.widgets.graphs import show_chart
from strsp2.ui.widgets.messages import show_table


def show_track(
    line: Line,
    key: str,
    bottleneck: int | None = None,
    marks: Mapping[int, str] | None = None,
    timed: bool = True,
) -> None:
    """Across the whole page."""
    diagram = line_diagram(line, bottleneck, marks, window_size()[0] - 32, timed)
    show_chart(diagram, key, toolbar=False)


def show_capacity(problem: Problem) -> None:
    st.subheader("Capacity, in trains an hour", anchor=False)
    ways = {f"One way ({way})": f"To {problem.line.destination(way)}" for way in DIRECTIONS}
    named = ways if len(set(ways.values())) == len(ways) else {}
    show_table(capacity_frame(problem).rename(columns=named), most_rows=6)
    if problem.line.loops:
        with st.expander("By section: the line carries what its tightest does"):
            show_table(sections_frame(problem).rename(columns=named))
    if problem.trains:
        too_much, why = demand(problem)
        (st.warning if too_much else st.caption)(why)
