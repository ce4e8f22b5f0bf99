"""The editors of the Trains page: the list, and one train's calls."""

from dataclasses import replace
from functools import partial

import streamlit as st

from strsp2.base.errors import InputError
from strsp2.io.cells.headers import CALLS
from strsp2.io.cells.table import Table
from strsp2.io.tables.problem import take_calls
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable
from strsp2.railway.train import Call
from strsp2.ui.browser_link import window_size
from strsp2.ui.drafts.draft import TRAINS_TABLE, Draft, Tables
from strsp2.ui.drafts.editor_text import EditorText
from strsp2.ui.drafts.references import far_ends, point_names, train_names
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.widgets.editor import (
    DURATION,
    TIME,
    Column,
    choices,
    columns_of,
    download_table,
    save_table,
    show_remarks,
    table_editor,
)
from strsp2.ui.widgets.extras import extras_menu, hidden_columns
from strsp2.ui.widgets.feedback import Feedback
from strsp2.ui.widgets.upload import TableUpload

_FEEDBACK = Feedback("calls")
_TRAIN_COLUMNS = {
    "train": Column("Train", "Its name. Left empty, it gets a number."),
    "ready": Column("Ready", f"The earliest departure: {TIME}"),
    "due": Column("Due", "The wanted arrival. Left empty, the train is never late."),
    "weight": Column("Weight", "How much it counts in the weighted objectives. Left empty, 1."),
    "type": Column("Type", "A train type from the Line page. Left empty, the default times."),
    "max_wait": Column(
        "Longest wait",
        "How much later it may arrive than it would alone on the line, such as 20 min. With 0 it "
        "never waits. Left empty, the limit for all trains holds, if the Line page has one.",
    ),
    "after": Column("After", "The train whose vehicles it takes over."),
    "turnaround": Column("Turnaround", "The least time from that train's arrival, such as 8 min."),
}
_CALL_COLUMNS = {
    "arrival": Column("Arrival", f"The wanted time: {TIME}"),
    "departure": Column("Departure", "It never leaves a loop before this time."),
    "stop": Column(
        "Least stop",
        f"What a late train may cut its stop at a loop to: {DURATION} Left empty, the wanted "
        "stop, or the line's if that is shorter.",
    ),
    "estimated": Column(
        "Estimated", "Worked out by an import. It counts like any other time.", is_flag=True
    ),
}


def trains_editor(workspace: Workspace) -> None:
    draft, trains = workspace.draft, workspace.draft.tables.trains
    ends, hidden = _end_columns(draft.tables), hidden_columns(draft, "trains")
    if "to" not in ends:
        hidden.append("to")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(f"Trains ({len(trains.filled().rows):,})", anchor=False, width="content")
        download_table(trains.without(hidden), "trains")
        extras_menu(workspace, ["calls", "waits", "turnarounds"])
    columns = columns_of(trains, _TRAIN_COLUMNS | ends, hidden)
    save = partial(save_table, workspace, "trains")
    table_editor(workspace, "trains", trains, columns, save, max(8, (window_size()[1] - 250) // 35))
    show_remarks(workspace, {TRAINS_TABLE, None})


def calls_upload(workspace: Workspace) -> TableUpload:
    return TableUpload(workspace, CALLS, _take_calls)


def calls_editor(workspace: Workspace) -> None:
    upload = calls_upload(workspace)
    tables = workspace.draft.tables
    owners = tables.calls.column("train")
    names = list(dict.fromkeys([*train_names(tables.trains), *owners]))
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        name = st.selectbox(
            "Train",
            names,
            key="called-train",
            label_visibility="collapsed",
            persist_state="session",
        )
        download_table(tables.calls, "calls")
        with st.popover("Upload calls", key="calls-upload"):
            upload.file_picker("Calls of all trains: train, station, arrival, departure")
            upload.paste_box()
    if name in names:
        _own_calls(workspace, name, owners.index(name) if name in owners else len(owners))
    _FEEDBACK.show("No calls were written.")


def _take_calls(table: Table, draft: Draft) -> Draft:
    """Calls that have faults can be replaced too."""
    tables = draft.tables
    bare = replace(tables, calls=tables.calls._replace(rows=()))
    problem = tables.reading.problem or bare.reading.problem
    if problem is None:
        raise InputError("The trains or the line have faults. Correct them first.")
    trains = take_calls(table, problem)
    if table.faults:
        return draft
    return replace(draft, tables=tables.with_problem(replace(problem, trains=trains)))


def _end_columns(tables: Tables) -> dict[str, Column]:
    """Where every train runs from end to end, one choice gives both its stations."""
    stations = tables.stations
    if not (stations.line.loops or tables.trains.is_used(["to"])):
        ways = {origin: f"{origin} → {end}" for origin, end in far_ends(stations).items()}
        return {"from": Column("From → to", "Pick the way that it runs.", ways)}
    names = enumerate(point_names(stations))
    loops = choices(name for point, name in names if stations.line.is_loop(point))
    hint = "An end of the line, or a loop."
    return {"from": Column("From", hint, loops), "to": Column("To", hint, loops)}


def _own_calls(workspace: Workspace, name: str, start: int) -> None:
    """A train's calls stand together in the table of all, from position `start`."""

    def save(edited: EditorText) -> None:
        others = workspace.draft.tables.calls.where("train", lambda owner: owner != name)
        own = others.with_records(record | {"train": name} for record in edited.records())
        rows = (*others.rows[:start], *own.rows, *others.rows[start:])
        save_table(workspace, "calls", others._replace(rows=rows))

    tables = workspace.draft.tables
    own = tables.calls.where("train", lambda owner: owner == name).without(["train"])
    hidden = [] if tables.calls.is_used(["estimated"]) else ["estimated"]
    stations = {"station": Column("Station", None, choices(point_names(tables.stations)))}
    columns = columns_of(own, _CALL_COLUMNS | stations, hidden)
    problem = tables.reading.problem
    if not own.rows:
        st.caption("This train has no calls, so it runs at the line's times.")
        if problem and name in problem.index:
            st.button(
                "Start from those times", on_click=_write_calls, args=(workspace, problem, name)
            )
    table_editor(workspace, "calls", own, columns, save, 13, first_row=start + 1)


def _write_calls(workspace: Workspace, problem: Problem, name: str) -> None:
    trains, at = list(problem.trains), problem.index[name]
    alone = replace(problem, trains=[replace(trains[at], after="")])
    (run,) = Timetable.at_ready_times(alone).runs
    calls = [Call(problem.line.points[v.point], v.arrival, v.departure) for v in run.visits]
    trains[at] = replace(trains[at], calls=calls)
    with _FEEDBACK.attempt():
        workspace.apply(replace(problem, trains=trains), f"giving {name} calls")
