"""Check my timetable: the user's own departures, and their conflicts."""

from collections import Counter
from dataclasses import replace

import pandas as pd
import streamlit as st

from strsp2.io.cells.headers import PLAN
from strsp2.io.files.delimited import write_csv
from strsp2.io.tables.plan import read_plan
from strsp2.io.tables.results import conflicts_sheet
from strsp2.planning.explain import story
from strsp2.railway.checker import Kind, check
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.page import link
from strsp2.ui.widgets.graphs import show_graphs, view_controls
from strsp2.ui.widgets.inputs import download
from strsp2.ui.widgets.messages import literal, show_table
from strsp2.ui.widgets.upload import TableUpload

_MOST_CONFLICTS = 2000
_KINDS: dict[Kind, str] = {
    "opposing": "between opposing trains",
    "following": "between following trains",
    "closure": "with closures",
    "early": "from leaving too early",
    "full": "at full loops",
    "turnaround": "with turnarounds",
    "wait": "with longest waits",
}


def current_plan(workspace: Workspace, problem: Problem) -> Timetable | None:
    plan = workspace.draft.plan
    return None if plan is None else Timetable.planned(problem, plan)


def show_plan(workspace: Workspace, problem: Problem) -> None:
    upload = TableUpload(
        workspace, PLAN, lambda table, d: replace(d, plan=read_plan(table, problem))
    )
    plan, departures = current_plan(workspace, problem), workspace.draft.plan
    has_calls = any(train.calls for train in problem.trains)
    wanted, columns = "calls" if has_calls else "ready times", "Columns train and departure"
    if has_calls or problem.line.loops:
        columns += ", or a table of calls: train, station, arrival, departure"
    with st.container(horizontal=True, vertical_alignment="center"):
        _plan_button(workspace, f"Take the {wanted} as the plan", {})
        with st.popover("Upload a plan", icon=":material/upload:", key="plan-upload"):
            upload.file_picker(columns)
            upload.paste_box()
        if plan:
            _plan_button(workspace, "Remove the plan", None)
            st.space("stretch")
            link(workspace, "Compare", "See what optimising gains")
    with st.container():
        upload.report()
        if departures and (unplanned := sum(t.name not in departures for t in problem.trains)):
            st.warning(
                f"Trains that are not in your plan ({unplanned:,}) leave when they are ready."
            )
    if plan is None:
        st.info(
            "Give your own departures to see every conflict, and how they compare with the "
            f"optimised timetables. For a published timetable, the {wanted} are the plan."
        )
    else:
        show_conflicts(plan)


def _plan_button(workspace: Workspace, label: str, plan: dict[str, int] | None) -> None:
    def choose() -> None:
        workspace.replace(replace(workspace.draft, plan=plan), "changing the plan")

    st.button(label, on_click=choose, disabled=workspace.draft.plan == plan)


def show_conflicts(plan: Timetable) -> None:
    conflicts = check(plan, _MOST_CONFLICTS)
    if conflicts:
        counts = Counter(conflict.kind for conflict in conflicts)
        kinds = ", ".join(f"{count:,} {_KINDS[kind]}" for kind, count in counts.items())
        full = len(conflicts) == _MOST_CONFLICTS
        cut = f" Only the first {_MOST_CONFLICTS:,} are shown." if full else ""
        track = "this line" if plan.problem.line.loops else "one track"
        st.error(f"**This plan cannot run on {track}.** Conflicts: {kinds}.{cut}")
        if "following" in counts and any(train.calls for train in plan.problem.trains):
            st.caption(
                "A published timetable does not show the signals between stations, which let "
                "trains follow more closely. Add them under **Line → New signal**."
            )
    else:
        st.success("This plan has no conflicts.")
    with st.container(horizontal=True, vertical_alignment="center"):
        view = view_controls([plan])
        st.space("stretch")
        if conflicts:
            sheet = conflicts_sheet(conflicts, plan.problem)
            download("Conflicts as CSV", lambda: write_csv(sheet), "conflicts.csv")
    with st.container():
        if view.train:
            st.info(literal(story(plan, view.train)), icon=":material/train:")
    show_graphs([view.graph(plan, conflicts=conflicts)], "planned-train-graph")
    if listed := [c.message for c in conflicts if view.train in (None, *c.trains)]:
        show_table(pd.DataFrame({"Conflict": listed}))
