"""The editors of the Line page: the segments with their loops, and the closures."""

from functools import partial

import streamlit as st

from strsp2.io.files.delimited import write_csv
from strsp2.io.tables.line import line_sheet
from strsp2.ui.drafts.columns import FIELDS
from strsp2.ui.drafts.editor_text import EditorText
from strsp2.ui.drafts.references import point_names
from strsp2.ui.drafts.token_working import is_token_worked, with_signals
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.views.line.idle import idle_settings
from strsp2.ui.widgets.editor import download_table, edit_table
from strsp2.ui.widgets.extras import extras_menu, hidden_columns, hidden_fields, shown
from strsp2.ui.widgets.inputs import download, draft_input
from strsp2.ui.widgets.messages import show_notices
from strsp2.ui.widgets.remarks import show_remarks

TYPE_IN_VIEW = "type-in-view"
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
        other_types = _columns_of_other_types(tables.line)
        with st.container(width="content") if has_loops else menu:
            _token_switch(workspace)
        if has_loops:
            st.caption("Trains cross where a station has 2 tracks or more.")
    edit_table(workspace, "line", None, other_types, 13, partial(_save_segments, workspace))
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


def _columns_of_other_types(line: EditorText) -> list[str]:
    """Side by side, the types' columns would not fit. So one type is chosen, and shown alone."""
    types = {name: name.partition("[")[2].removesuffix("]") for name in line.columns}
    choices = list(dict.fromkeys(types.values()))
    if not choices[1:]:
        return []
    if st.session_state.get(TYPE_IN_VIEW) not in choices:
        st.session_state[TYPE_IN_VIEW] = ""
    chosen = st.selectbox(
        "Type in view",
        choices,
        format_func=lambda kind: f"Times of {kind}" if kind else "Default times and track",
        key=TYPE_IN_VIEW,
        label_visibility="collapsed",
        width=220,
        persist_state="session",
    )
    beside = "to", "run_time"  # A type's empty cell means the default.
    return [name for name, kind in types.items() if kind != chosen and name not in beside]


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
