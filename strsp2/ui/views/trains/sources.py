"""Beside the train list: its calls, and the files, samples and feeds that can replace it."""

from codecs import BOM_UTF8
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from strsp2.base.errors import InputError
from strsp2.io.cells.field import Layout
from strsp2.io.cells.layouts import CALLS, CLOSURES, LINE, TRAINS
from strsp2.io.cells.outline import header_score
from strsp2.io.cells.table import Table
from strsp2.io.files.delimited import write_csv
from strsp2.io.files.grid import Sheet
from strsp2.io.files.sources import TABLE_KINDS, Upload
from strsp2.io.gtfs.feed import is_feed
from strsp2.io.importing import is_timetable
from strsp2.io.tables.problem import assemble, read_problem
from strsp2.railway.line import Line
from strsp2.railway.problem import Problem
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.note import Note, told
from strsp2.ui.drafts.references import train_names
from strsp2.ui.drafts.tables import LINE_PARTS
from strsp2.ui.drafts.texts import closures_text
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.menu import open_scenario
from strsp2.ui.page import link
from strsp2.ui.views.importing.gtfs import open_feed, show_gtfs_import
from strsp2.ui.views.importing.pending import Import
from strsp2.ui.views.importing.review import review
from strsp2.ui.views.trains.editors import calls_editor, calls_upload
from strsp2.ui.widgets.extras import shown
from strsp2.ui.widgets.feedback import Feedback
from strsp2.ui.widgets.heading import sample_buttons
from strsp2.ui.widgets.inputs import download, uploader
from strsp2.ui.widgets.messages import literal
from strsp2.ui.widgets.titles import upload_title
from strsp2.ui.widgets.upload import TableUpload

_TABS = "train-sources"
_FEEDBACK = Feedback("train-sources")
_TEMPLATE: Sheet = [
    ["train", "direction", "ready", "due", "weight"],
    ["IC 12", 1, "06:30", "06:55", 3],
    ["Freight 7", 2, "06:35", None, 1],
]


def show_train_sources(workspace: Workspace) -> None:
    upload, take = _list_upload(workspace), partial(_take_files, workspace)
    has_calls = "calls" in shown(workspace.draft)
    names = ["Calls"] * has_calls + ["Upload", "Paste", "Samples", "GTFS"]
    *calls, file, paste, sample, gtfs = st.tabs(names, key=_TABS, on_change="rerun")
    for tab in calls:
        with tab:
            calls_editor(workspace)
    with file:
        label = f"Train list or timetable ({TABLE_KINDS}), GTFS feed, editor's file or scenario"
        uploader(label, TRAINS.title, take, several=True)
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            download("Template", lambda: write_csv(_TEMPLATE), "trains-template.csv")
            st.caption("In a list, only the direction is required.")
    with paste:
        upload.paste_box(take)
    with sample:
        _show_samples(workspace)
    with gtfs:
        show_gtfs_import(workspace)
    calls_upload(workspace).report()
    upload.report(partial(_next_steps, workspace))
    if _FEEDBACK.show("The files were not read, and nothing has changed."):
        _next_steps(workspace)
    if refused := upload.refused():
        label = "Read it as a published timetable"
        st.button(label, on_click=_review, args=(workspace, refused), type="tertiary")


def other_uses(workspace: Workspace, pending: Import) -> dict[str, Callable[[], None]]:
    """What else a single file may be. A list of stops may be the calls of the present trains."""
    if not pending.is_table or len(pending.files) > 1:
        return {}
    (file,) = pending.files

    def read_as(upload: TableUpload) -> None:
        review(None)
        upload.read(file)

    uploads = {"It is a train list": _list_upload(workspace)}
    problem, names = pending.reading.problem, set(train_names(workspace.draft.tables.trains))
    if problem and names >= problem.index.keys():
        uploads["Use it as the calls of my trains"] = calls_upload(workspace)
    return {label: partial(read_as, upload) for label, upload in uploads.items()}


def _next_steps(workspace: Workspace) -> None:
    with st.container(horizontal=True):
        link(workspace, "Timetable", "See the timetable")
        link(workspace, "Line", "Check the line that they run on")


def _take_files(workspace: Workspace, *files: Upload) -> None:
    upload = _list_upload(workspace)
    upload.forget()
    if len(files) == 1 and _is_scenario(files[0]):
        open_scenario(workspace, files[0], _FEEDBACK)
    elif feed := next(filter(is_feed, files), None):
        st.session_state[_TABS] = "GTFS"
        open_feed(feed)
    elif all(map(is_timetable, files)):
        _review(workspace, *files)
    elif len(files) == 1:
        upload.read(files[0])
    elif tables := _table_set(files):
        _take_table_set(workspace, tables)
    else:
        _review(workspace, *files)  # It says which of them is no timetable.


def _is_scenario(file: Upload) -> bool:
    """Any JSON that is no editor's file. If it is no scenario either, opening it says so."""
    is_json = file.data.removeprefix(BOM_UTF8).lstrip().startswith(b"{")
    return is_json and not is_timetable(file)


def _table_set(files: Sequence[Upload]) -> dict[str, Upload]:
    """By the title of its layout. Empty unless one is a train list, and no two are of a kind."""
    kinds = TRAINS, LINE, CALLS, CLOSURES
    found = {max(kinds, key=partial(_likeness, file)).title: file for file in files}
    return found if TRAINS.title in found and len(found) == len(files) else {}


def _likeness(file: Upload, layout: Layout) -> int:
    try:
        return header_score([Table.open(file, layout).header], layout)
    except InputError:
        return 0


def _take_table_set(workspace: Workspace, files: dict[str, Upload]) -> None:
    """The old line's closures go with it."""
    trains, line, closures = files[TRAINS.title], files.get(LINE.title), files.get(CLOSURES.title)
    with _FEEDBACK.attempt():
        track = line or _valid_line(workspace.draft)
        problem = read_problem(trains, track, closures, calls=files.get(CALLS.title))
        draft = _with_list(workspace.draft, problem, trains.name)
        if closures or line:
            tables = replace(draft.tables.with_line(problem.line), closures=closures_text(problem))
            draft = replace(draft, tables=tables)
        said = ", ".join(f"the {kind} from {file.name}" for kind, file in files.items())
        touched = [*files, *(LINE_PARTS if line else ())]
        note = Note((told(workspace.draft, draft, touched, "This also"),))
        workspace.replace(draft, f"reading {said}", note)
        _FEEDBACK.confirm(f"Read {literal(said)}.", problem.notices)


def _review(workspace: Workspace, *files: Upload) -> None:
    _list_upload(workspace).forget()
    review(Import.of(files))


def _list_upload(workspace: Workspace) -> TableUpload:
    return TableUpload(workspace, TRAINS, _take_trains)


def _take_trains(table: Table, draft: Draft) -> Draft:
    return _with_list(draft, assemble(table, _valid_line(draft), None, 0, 0), table.grid.name)


def _valid_line(draft: Draft) -> Line:
    if draft.tables.valid_line is None:
        raise InputError("The line has faults. Correct them on the Line page first.")
    return draft.tables.valid_line


def _with_list(draft: Draft, problem: Problem, file_name: str) -> Draft:
    """A train that runs as before under its name keeps its calls, unless the list brings its own.

    If most trains are still there, it is the same day, and keeps its name, its plan and its time.
    """
    old, tables = draft.tables, draft.tables.with_trains(problem)
    was, now = (
        {(row["train"], row["from"], row["to"]) for row in trains.records()}
        for trains in (each.written.get("trains", each.trains) for each in (old, tables))
    )
    staying = {name for name, *_ in was & now} if problem.line == old.valid_line else set()
    if not tables.calls.rows:
        tables = replace(tables, calls=old.calls.where("train", staying.__contains__))
    if 2 * len(staying) > len(was):
        reports = old.reports.where("train", staying.__contains__)
        return replace(draft, tables=replace(tables, now=old.now, reports=reports))
    title = upload_title(file_name, problem.line)
    return replace(draft, tables=tables, title=title, note="", plan=None, original=None)


def _show_samples(workspace: Workspace) -> None:
    def clear() -> None:
        tables = workspace.draft.tables
        tables = replace(
            tables, trains=tables.trains._replace(rows=()), calls=tables.calls._replace(rows=())
        )
        draft = replace(workspace.draft, tables=tables, title="", note="", plan=None)
        workspace.change(draft, "clearing the list", ["trains"])

    sample_buttons(workspace)
    st.button("An empty list", on_click=clear, width="stretch", type="tertiary")
