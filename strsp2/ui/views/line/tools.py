"""The ways to change the line other than by typing in its table."""

import re
from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from strsp2.io.cells.field import plain
from strsp2.io.cells.layouts import CLOSURES, LINE
from strsp2.io.cells.table import Table
from strsp2.io.tables.line import read_line
from strsp2.io.tables.problem import with_tables
from strsp2.railway.changes.line_changes import add_type, remove_type, split_segment
from strsp2.railway.line import Line
from strsp2.railway.problem import Problem
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.tables import LINE_PARTS
from strsp2.ui.drafts.texts import closures_text
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.views.line.losses import losses_tool
from strsp2.ui.widgets.extras import shown
from strsp2.ui.widgets.feedback import Feedback
from strsp2.ui.widgets.messages import literal
from strsp2.ui.widgets.upload import TableUpload

_FEEDBACK = Feedback("line-tools")
_FREIGHT = re.compile(
    "freight|goods|cargo|guter|fret|merci|mercan|marfa|towarow|nakladn|груз|[貨货]"
)


def show_line_tools(workspace: Workspace, bottleneck: int) -> None:
    uploads = [
        TableUpload(workspace, LINE, _take_line),
        TableUpload(workspace, CLOSURES, _take_closures),
    ]
    names = ["Upload", "New signal", "Train types", "Closures"]
    has_losses = "losses" in shown(workspace.draft)
    tabs = st.tabs(names + ["Stopping"] * has_losses, key="line-tools")
    file, signal, types, closures, *stopping = tabs
    for tab, upload, label in zip((file, closures), uploads, ("Line", "Closures"), strict=True):
        with tab:
            upload.file_picker(label)
            with st.expander("Paste instead", key=f"paste-{label}"):
                upload.paste_box()
    line = workspace.draft.tables.valid_line
    for tab, tool in ((signal, _signal_tool), (types, _type_tool)):
        with tab:
            tool(workspace, line, bottleneck) if line else st.caption("Correct the table first.")
    for tab in stopping:
        with tab:
            losses_tool(workspace, line) if line else st.caption("Correct the table first.")
    _FEEDBACK.show("The line was not changed.")
    for upload in uploads:
        upload.report()


def _signal_tool(workspace: Workspace, line: Line, bottleneck: int) -> None:
    key = f"split-{workspace.generation}"
    st.selectbox("Segment", range(len(line.segments)), bottleneck, line.segment_name, key)
    label = "Split it with a signal half-way"
    _button(workspace, label, "adding a signal", lambda: split_segment(line, st.session_state[key]))
    st.caption("To see what it gains, first keep a baseline under **Compare → What if**.")


def _type_tool(workspace: Workspace, line: Line, _: int) -> None:
    state, name = st.session_state, f"new-type-{workspace.generation}"
    left, right = st.columns(2)
    left.text_input("New type", key=name, placeholder="freight")
    right.number_input("% of the default time", 10, 1000, 150, 10, key="type-percent")

    def stops_key() -> str:
        return f"type-stops-{_is_freight(state[name])}"

    def add() -> None:
        kind = state[name]
        stops = state.get(stops_key(), not _is_freight(kind))
        with _FEEDBACK.attempt():
            _change(workspace, add_type(line, kind, state["type-percent"], stops), "adding a type")
            if has_stops and not stops:
                _FEEDBACK.confirm(f"Added {literal(kind)}, which makes no passenger stops.")

    has_stops = any(segment.stop for segment in line.segments)
    if has_stops:
        st.checkbox("It makes the passenger stops", not _is_freight(state[name]), stops_key())
    st.button("Add the type", on_click=add)
    if line.types:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.selectbox("Existing type", line.types, key="old-type")
            _button(
                workspace, "Remove", "removing a type", lambda: remove_type(line, state["old-type"])
            )


def _is_freight(name: str) -> bool:
    return bool(_FREIGHT.search(plain(name)))


def _button(workspace: Workspace, label: str, undo: str, change: Callable[[], Line]) -> None:
    def on_click() -> None:
        with _FEEDBACK.attempt():
            _change(workspace, change(), undo)

    st.button(label, on_click=on_click)


def _change(workspace: Workspace, line: Line, undo: str) -> None:
    draft = workspace.draft
    workspace.change(replace(draft, tables=draft.tables.with_line(line)), undo, LINE_PARTS)


def _take_line(table: Table, draft: Draft) -> Draft:
    line = read_line(table)
    return replace(draft, tables=draft.tables.with_line(line), note="") if line else draft


def _take_closures(table: Table, draft: Draft) -> Draft:
    day = draft.tables.first_day
    whole = draft.tables.season_problem or Problem(draft.tables.stations.line, [], first_day=day)
    closures = closures_text(with_tables(whole, closures=table))
    return replace(draft, tables=replace(draft.tables, closures=closures))
