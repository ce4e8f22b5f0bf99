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
from strsp2.railway.checker import check
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable
from strsp2.ui.frame import link
from strsp2.ui.graphs import show_graphs, view_controls
from strsp2.ui.messages import literal, show_table
from strsp2.ui.upload import TableUpload
from strsp2.ui.widgets import download
from strsp2.ui.workspace import Workspace

_MOST_CONFLICTS = 2000
_KINDS = {
    "opposing": "between opposing trains",
    "following": "between following trains",
    "closure": "with closures",
    "early": "with ready times",
}


def current_plan(workspace: Workspace, problem: Problem) -> Timetable | None:
    plan = workspace.draft.plan
    return None if plan is None else Timetable.planned(problem, plan)


def show_plan(workspace: Workspace, problem: Problem) -> None:
    upload = TableUpload(
        workspace, PLAN, lambda table, d: replace(d, plan=read_plan(table, problem))
    )
    plan, departures = current_plan(workspace, problem), workspace.draft.plan
    with st.container(horizontal=True, vertical_alignment="center"):
        _plan_button(workspace, "Take the ready times as the plan", {})
        with st.popover("Upload planned departures", icon=":material/upload:", key="plan-upload"):
            upload.file_picker("Columns train and departure")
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
            "optimised timetables. For a published timetable, the ready times are the plan."
        )
    else:
        _show_conflicts(plan)


def _plan_button(workspace: Workspace, label: str, plan: dict[str, int] | None) -> None:
    def choose() -> None:
        workspace.replace(replace(workspace.draft, plan=plan), "changing the plan")

    st.button(label, on_click=choose, disabled=workspace.draft.plan == plan)


def _show_conflicts(plan: Timetable) -> None:
    conflicts = check(plan, _MOST_CONFLICTS)
    if conflicts:
        counts = Counter(conflict.kind for conflict in conflicts)
        kinds = ", ".join(f"{count:,} {_KINDS[kind]}" for kind, count in counts.items())
        full = len(conflicts) == _MOST_CONFLICTS
        cut = f" Only the first {_MOST_CONFLICTS:,} are shown." if full else ""
        st.error(f"**This plan cannot run on one track.** Conflicts: {kinds}.{cut}")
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
