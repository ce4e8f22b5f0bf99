"""The editors of the Line page: the segments with their loops, and the closures."""

from functools import partial
from typing import Any

import streamlit as st

from strsp2.io.files.delimited import write_csv
from strsp2.io.tables.line import line_sheet
from strsp2.ui.drafts.columns import FIELDS, TABLES
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.editor_text import EditorText, field_of
from strsp2.ui.drafts.references import point_names
from strsp2.ui.drafts.token_working import is_token_worked, with_signals
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.views.line.idle import idle_settings
from strsp2.ui.widgets.editor import download_table, edit_table
from strsp2.ui.widgets.extras import extras_menu, hidden_columns, hidden_fields, shown
from strsp2.ui.widgets.inputs import download, draft_input
from strsp2.ui.widgets.messages import show_notices
from strsp2.ui.widgets.remarks import show_remarks

_GROUP, _COLUMNS = "line-columns-in-view", "line-columns"
_MOST_COLUMNS = 9  # So many fit across 1280 pixels.
_FIELDS = [name for name in FIELDS if name != "now"]
_IF_EMPTY = {
    "max_wait": "no limit",
    "time_step": "such as 30 s",
    "from_tracks": "any number",
    "to_tracks": "any number",
}
_EXTRAS = (
    *("loops", "signals", "approaches", "sidings", "ends"),
    *("time_step", "closures", "partial", "max_wait"),
)


def segments_editor(workspace: Workspace) -> None:
    tables, has_loops = workspace.draft.tables, "loops" in shown(workspace.draft)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name in (name for name in _FIELDS if name not in hidden_fields(workspace.draft)):
            title, hint, _ = FIELDS[name]
            options = {"help": hint, "placeholder": _IF_EMPTY.get(name), "width": 155}
            draft_input(workspace, st.text_input, title, name, **options)
        if line := tables.valid_line:
            download("CSV", lambda: write_csv(line_sheet(line)), "line.csv")
        menu = extras_menu(workspace, _EXTRAS)
    with st.container():
        show_remarks(tables, {FIELDS[name].title for name in _FIELDS})
        if (step := tables.time_step.strip()).isdigit() and step != "1":
            st.warning(f"The time step {step} is in minutes. For seconds, write {step} s.")
    with st.container(horizontal=True, vertical_alignment="center"):
        out_of_view = _columns_out_of_view(workspace.draft)
        with st.container(width="content") if has_loops else menu:
            _token_switch(workspace)
        if has_loops:
            st.caption("Trains cross where a station has 2 tracks or more.")
    edit_table(workspace, "line", None, out_of_view, 13, partial(_save_segments, workspace))
    if problem := tables.season_problem:
        show_notices("Without effect so far:", idle_settings(problem))


def closures_editor(workspace: Workspace) -> None:
    if not shown(workspace.draft) & {"closures", "partial"}:
        return
    tables, hidden = workspace.draft.tables, hidden_columns(workspace.draft, "closures")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Closures", anchor=False, width="content")
        download_table(tables.closures.without(hidden), "closures")
        whole = "No train is on the line during a closure."
        st.caption(whole if hidden else "With no points given, the whole line is closed.")
    points = point_names(tables.stations)
    edit_table(workspace, "closures", {"from": points, "to": points}, most_rows=6)


def _columns_out_of_view(draft: Draft) -> list[str]:
    """Side by side, the columns would not fit. So one group of them is chosen, and shown alone."""
    line, fields = draft.tables.line, TABLES["line"].columns
    columns = line.without(hidden_columns(draft, "line")).columns
    is_crowded = sum("[" not in name for name in columns) > _MOST_COLUMNS

    def group(name: str) -> str:
        if "[" in name:
            return "Times of " + name.partition("[")[2].removesuffix("]")
        if not is_crowded:
            return "Default times and track"
        return "Default times" if fields[field_of(name)].variants else "Stations and track"

    # A column that has just been asked for, or made with a new type, comes into view.
    lineage, before = st.session_state.get(_COLUMNS, ("", ()))
    st.session_state[_COLUMNS] = draft.lineage, columns
    if lineage == draft.lineage and (new := [name for name in columns if name not in before]):
        st.session_state[_GROUP] = group(new[0])
    groups = list(dict.fromkeys(map(group, ("run_time", *columns))))
    if not groups[1:]:
        return []
    if st.session_state.get(_GROUP) not in groups:
        st.session_state[_GROUP] = groups[0]
    options: dict[str, Any] = {"label_visibility": "collapsed", "persist_state": "session"}
    chosen = st.selectbox("Columns in view", groups, key=_GROUP, width=220, **options)
    always = "to", "run_time"  # A type's empty cell means the default.
    return [name for name in columns if group(name) != chosen and name not in always]


def _token_switch(workspace: Workspace) -> None:
    def switch(is_on: bool) -> None:
        line = with_signals(workspace.draft.tables, between_loops=not is_on).line
        workspace.remember("taking the signals away" if is_on else "putting the signals back")
        workspace.edit_tables(line=line)

    tables = workspace.draft.tables
    line = tables.stations.line
    has_only_loops = len(line.sections) == len(line.segments)
    is_on = has_only_loops or is_token_worked(tables)
    st.toggle(
        "One train at a time between loops",
        is_on,
        key=f"token-working-{is_on}-{workspace.generation}",
        help="Token working: with no signal between loops, no train follows another there.",
        disabled=has_only_loops,
        on_change=switch,
        args=(not is_on,),
    )


def _save_segments(workspace: Workspace, new: EditorText) -> None:
    """A change of tracks can be undone by itself."""
    tables = workspace.draft.tables
    if len(tables.line.rows) == len(new.rows):
        for before, after in zip(tables.line.records(), new.records(), strict=True):
            if any(before[name] != after[name] for name in ("station_tracks", "double_track")):
                workspace.remember(f"changing the tracks at {after['to'] or 'a signal'}")
                break
    workspace.edit_tables(line=new)
