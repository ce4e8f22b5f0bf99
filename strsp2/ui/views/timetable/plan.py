"""Check my timetable: the user's own plan, and its conflicts."""

from dataclasses import replace

import streamlit as st

from strsp2.io.cells.layouts import PLAN
from strsp2.io.exports.formats import has_calls
from strsp2.io.tables.plan import read_plan
from strsp2.planning.comparing import comparison
from strsp2.planning.explaining.explain import story
from strsp2.planning.solving.mending import mended
from strsp2.railway.checking.checker import check
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Plan, Timetable
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.views.timetable.conflicts import MOST_CONFLICTS, show_conflict_list, show_verdict
from strsp2.ui.views.timetable.editing import Change, OnScreen
from strsp2.ui.views.timetable.layout import Places, show_timetable
from strsp2.ui.widgets.feedback import Feedback
from strsp2.ui.widgets.graphs import is_narrow, show_graphs, view_controls
from strsp2.ui.widgets.messages import literal
from strsp2.ui.widgets.upload import TableUpload

_MENDING = Feedback("mending")


def current_plan(workspace: Workspace, problem: Problem) -> Timetable | None:
    plan = workspace.draft.plan
    return None if plan is None else Timetable.planned(problem, plan)


def show_plan(workspace: Workspace, problem: Problem) -> None:
    """Until the user gives a plan, the trains' own times stand in for one."""
    departures = workspace.draft.plan
    plan = Timetable.planned(problem, departures or {})
    conflicts = check(plan, MOST_CONFLICTS)
    status = "has conflicts" if conflicts else "no conflicts"
    entry = comparison.Entry(comparison.PLAN, plan, status, valid=not conflicts)
    shown = OnScreen(workspace, problem, entry, is_plan=True, conflicts=conflicts)
    upload = TableUpload(
        workspace, PLAN, lambda table, draft: replace(draft, plan=read_plan(table, problem))
    )
    places = Places.lay_out()
    with places.source:
        _plan_menu(upload, problem)
        if conflicts:
            st.button(
                "Hold trains until it works",
                help="Keeps the plan's order, and holds each train as long as the rules demand. "
                "A pinned train is not held: the others give way to it.",
                on_click=shown.callback(
                    _MENDING.view,
                    "holding trains",
                    lambda: Change(problem, plan=mended(plan).as_plan()),
                ),
                width="stretch",
            )
    with places.notes:
        upload.report()
        if departures and (others := len(problem.index.keys() - departures)):
            st.caption(f"Trains that your plan does not name ({others:,}) run at their own times.")
        _MENDING.show()
    # The figures of a plan that cannot run would mislead, so its conflicts take their place.
    with places.figures if conflicts and not is_narrow() else places.notes:
        show_verdict(conflicts, problem)
    show_timetable(shown, places)


def _plan_menu(upload: TableUpload, problem: Problem) -> None:
    workspace, columns = upload.workspace, "Columns train and departure"
    own = "calls" if any(train.calls for train in problem.trains) else "ready times"
    if has_calls(problem):
        columns += ", or a table of calls: train, station, arrival, departure"
    label = "Your plan" if workspace.draft.plan else f"Plan: the {own}"
    with st.popover(label, icon=":material/upload:", key="plan-upload", width="stretch"):
        upload.file_picker(f"Upload a plan. {columns}")
        upload.paste_box()
        with st.container(horizontal=True):
            _plan_button(workspace, f"Take the {own} as the plan", {})
            _plan_button(workspace, "Remove the plan", None)
        st.caption("Gains are measured against your plan. Without one, against a dispatcher.")


def _plan_button(workspace: Workspace, label: str, plan: Plan | None) -> None:
    def choose() -> None:
        workspace.replace(replace(workspace.draft, plan=plan), "changing the plan")

    st.button(label, on_click=choose, disabled=workspace.draft.plan == plan)


def show_conflicts(plan: Timetable) -> None:
    """A plan that is only looked at, such as one that is about to be imported."""
    conflicts = check(plan, MOST_CONFLICTS)
    show_verdict(conflicts, plan.problem)
    with st.container(horizontal=True, vertical_alignment="center"):
        view = view_controls([plan], time=min((c.start for c in conflicts), default=None))
    with st.container():
        if view.train:
            st.info(literal(story(plan, view.train, conflicts)), icon=":material/train:")
    show_graphs([view.graph(plan, conflicts=conflicts)], "planned-train-graph")
    show_conflict_list(conflicts, plan.problem, view.train)
