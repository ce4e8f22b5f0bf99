"""A plan's conflicts: a verdict that names the first of them, and a list of all."""

from collections import Counter
from collections.abc import Sequence

import pandas as pd
import streamlit as st

from strsp2.io.files.delimited import write_csv
from strsp2.io.tables.results import conflicts_sheet
from strsp2.railway.checking.checker import Conflict, Kind
from strsp2.railway.problem import Problem
from strsp2.ui.widgets.inputs import download
from strsp2.ui.widgets.messages import bullets, show_table

MOST_CONFLICTS = 2000
_MOST_IN_VERDICT = 2
_KINDS: dict[Kind, str] = {
    "opposing": "between opposing trains",
    "following": "between following trains",
    "closure": "with closures",
    "early": "from leaving too early",
    "full": "at full loops",
    "turnaround": "with turnarounds",
    "wait": "with longest waits",
    "step": "with the time step",
    "stop": "from holds too short for a stop",
    "entry": "with entry gaps",
    "length": "from long trains held in short loops",
    "past": "with what has happened",
}


def show_verdict(conflicts: Sequence[Conflict], problem: Problem) -> None:
    if not conflicts:
        st.success("This plan has no conflicts.")
        return
    counts = Counter(conflict.kind for conflict in conflicts)
    held = (problem.trains[problem.index[c.trains[0]]] for c in conflicts if c.kind == "wait")
    words = _KINDS | ({"wait": "with pins"} if all(train.is_pinned for train in held) else {})
    kinds = ", ".join(f"{count:,} {words[kind]}" for kind, count in counts.items())
    cut = f" The count stops at {MOST_CONFLICTS:,}." if len(conflicts) == MOST_CONFLICTS else ""
    track = "this line" if problem.line.loops else "one track"
    first = bullets(conflict.message for conflict in conflicts[:_MOST_IN_VERDICT])
    st.error(f"**This plan cannot run on {track}.** Conflicts: {kinds}.{cut}\n{first}")
    if "following" in counts and any(train.calls for train in problem.trains):
        st.caption(
            "A published timetable does not show the signals between stations, which let "
            "trains follow more closely. Add them under **Line → New signal**."
        )


def show_conflict_list(conflicts: Sequence[Conflict], problem: Problem, train: str | None) -> None:
    """With a `train`, only its own are listed."""
    if listed := [c.message for c in conflicts if train in (None, *c.trains)]:
        show_table(pd.DataFrame({"Conflict": listed}))
    if conflicts:
        download(
            "Conflicts as CSV",
            lambda: write_csv(conflicts_sheet(conflicts, problem)),
            "conflicts.csv",
        )
