"""The editors of the Trains page: the list, and one train's calls."""

from dataclasses import replace
from functools import partial

import streamlit as st

from strsp2.base.errors import InputError
from strsp2.io.cells.layouts import CALLS
from strsp2.io.cells.table import Table
from strsp2.io.tables.problem import with_tables
from strsp2.railway.changes.retiming import retimed
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable
from strsp2.railway.train import Call
from strsp2.ui.browser_link import window_size
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.note import told
from strsp2.ui.drafts.references import far_ends, point_names, train_names
from strsp2.ui.drafts.tables import Tables
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.widgets.editor import Choices, download_table, edit_table
from strsp2.ui.widgets.extras import extras_menu, hidden_columns
from strsp2.ui.widgets.feedback import Feedback
from strsp2.ui.widgets.messages import literal
from strsp2.ui.widgets.upload import TableUpload

_CALLS_FEEDBACK = Feedback("calls")


def trains_editor(workspace: Workspace, is_above_the_rest: bool) -> None:
    draft, trains = workspace.draft, workspace.draft.tables.trains
    ends, hidden = _end_choices(draft.tables), hidden_columns(draft, "trains")
    if "to" not in ends:
        hidden.append("to")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(f"Trains ({len(trains.filled().rows):,})", anchor=False, width="content")
        download_table(trains.without(hidden), "trains")
        extras_menu(workspace, ["calls", "waits", "turnarounds"])
    most_rows = max(8, (window_size()[1] - (400 if is_above_the_rest else 250)) // 35)
    own_links = "after", f"after[{workspace.kind_of_day}]"
    hidden += [name for name in trains.columns_for(["after"]) if name not in own_links]
    edit_table(workspace, "trains", ends, hidden, most_rows)


def calls_upload(workspace: Workspace) -> TableUpload:
    return TableUpload(workspace, CALLS, _take_calls)


def calls_editor(workspace: Workspace) -> None:
    upload = calls_upload(workspace)
    tables = workspace.draft.tables
    names = list(dict.fromkeys([*train_names(tables.trains), *tables.calls.column("train")]))
    with st.container(horizontal=True, vertical_alignment="center"):
        name = st.selectbox(
            "Train",
            names,
            key="called-train",
            width=150,
            label_visibility="collapsed",
            persist_state="session",
        )
        download_table(tables.calls, "calls")
        with st.popover("Upload", key="calls-upload"):
            upload.file_picker("Calls of all trains: train, station, arrival, departure")
            upload.paste_box()
        _retime_menu(workspace, name)
    if name in names:
        _own_calls(workspace, name)
    _CALLS_FEEDBACK.show("No calls were written.")


def _retime_menu(workspace: Workspace, chosen: str | None) -> None:
    tables, key = workspace.draft.tables, f"retime-{workspace.generation}-{chosen}"
    problem = tables.season_problem
    names = [train.name for train in problem.trains if train.calls] if problem else []

    def retime() -> None:
        with _CALLS_FEEDBACK.attempt():
            asked = st.session_state[key] or names
            new = tables.changed(partial(retimed, names=set(asked)))
            if new is tables:
                raise InputError("These trains already run at the line's times.")
            draft = replace(workspace.draft, tables=new)
            done = told(workspace.draft, draft)
            workspace.replace(draft, "retiming from the line")
            _CALLS_FEEDBACK.confirm(f"{literal(done)} Due times stay.")

    if names:
        with st.popover("Retime from the line", key=f"retime-{workspace.generation}"):
            first = [chosen] if chosen in names else []
            st.multiselect("Trains to retime", names, first, key=key, placeholder="All with calls")
            st.caption("They take the line's running times. Stops and first departures stay.")
            st.button("Retime them", on_click=retime, type="primary")


def _take_calls(table: Table, draft: Draft) -> Draft:
    """Calls that have faults can be replaced too."""
    tables = draft.tables
    if tables.season_problem is None:
        tables = replace(tables, calls=tables.calls._replace(rows=()))
    if tables.season_problem is None:
        raise InputError("The trains or the line have faults. Correct them first.")
    return replace(
        draft, tables=tables.with_season(with_tables(tables.season_problem, calls=table))
    )


def _end_choices(tables: Tables) -> Choices:
    """Where every train runs from end to end, it is enough to say where it starts."""
    stations = tables.stations
    if not (stations.line.loops or tables.trains.is_used(["to"])):
        return {"from": list(far_ends(stations))}
    names = enumerate(point_names(stations))
    loops = [name for point, name in names if stations.line.is_loop(point)]
    return {"from": loops, "to": loops}


def _own_calls(workspace: Workspace, name: str) -> None:
    tables = workspace.draft.tables
    hidden = [field for field in ("estimated", "pinned") if not tables.calls.is_used([field])]
    problem = tables.season_problem
    if name not in tables.calls.column("train"):
        st.caption("This train has no calls, so it runs at the line's times.")
        if problem and name in problem.index:
            st.button(
                "Start from those times", on_click=_write_calls, args=(workspace, problem, name)
            )
    stations = {"station": point_names(tables.stations)}
    edit_table(workspace, "calls", stations, hidden, 13, train=name)


def _write_calls(workspace: Workspace, problem: Problem, name: str) -> None:
    trains, at = list(problem.trains), problem.index[name]
    alone = replace(problem, trains=[replace(trains[at], after="", after_on={})])
    (run,) = Timetable.at_ready_times(alone).runs
    calls = [Call(problem.line.points[v.point], v.arrival, v.departure) for v in run.visits]
    trains[at] = replace(trains[at], calls=calls)
    with _CALLS_FEEDBACK.attempt():
        tables = workspace.draft.tables.with_season(replace(problem, trains=trains))
        workspace.replace(replace(workspace.draft, tables=tables), f"giving {name} calls")
