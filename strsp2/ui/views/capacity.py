"""The line's capacity, against the demand on it."""

import pandas as pd
import streamlit as st

from strsp2.capacity import HOUR, capacity, peak_hour
from strsp2.model import Problem
from strsp2.times import format_duration, format_time
from strsp2.ui.messages import show_table


def show_capacity(problem: Problem) -> None:
    st.subheader("Capacity, in trains an hour", anchor=False)
    line = problem.line
    rows = [
        [kind or "Default", *(f"{trains:.1f}" for trains in capacity(problem, kind))]
        for kind in ("", *line.types)
    ]
    columns = ["Train type", "One way (1)", "One way (2)", "Alternating"]
    show_table(pd.DataFrame(rows, columns=columns), most_rows=6)
    if peak := peak_hour(problem):
        start = format_time(peak.start, problem.time_style)
        busiest = f"In the busiest hour, from {start}, {peak.trains:,} trains become ready."
        if peak.grouped > HOUR:
            st.warning(
                f"**Demand exceeds capacity.** {busiest} Even in one group each way they need the "
                f"line for {format_duration(peak.grouped)}, so a queue builds up."
            )
        elif peak.in_turn > HOUR:
            st.warning(
                f"**Demand exceeds capacity unless trains run in groups.** {busiest} In that order "
                f"they need the line for {format_duration(peak.in_turn)}."
            )
        else:
            st.caption(f"{busiest} The line can carry them.")
