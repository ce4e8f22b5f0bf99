"""One place in which a train type gets its starting and braking times for the whole line."""

from dataclasses import replace

import streamlit as st

from strsp2.io.cells.durations import read_margin
from strsp2.railway.changes.losses import with_losses, with_losses_inside
from strsp2.railway.line import Line
from strsp2.ui.drafts.note import Note
from strsp2.ui.drafts.tables import LINE_PARTS
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.widgets.feedback import Feedback

_FEEDBACK = Feedback("losses")
_USUAL = {"Starting time": "2:00", "Braking time": "1:00"}
_UNDO = "giving starting and braking times"
_TAKEN_OUT = (
    "The losses of the usual stops were taken out of the running times, and no segment loses over "
    "half its time. Calls keep their times, and an added stop now costs time."
)


def losses_tool(workspace: Workspace, line: Line) -> None:
    state, draft = st.session_state, workspace.draft
    inside = f"losses-inside-{bool(draft.tables.calls.rows)}"

    def give() -> None:
        with _FEEDBACK.attempt():
            times = (read_margin(state[label], label) for label in _USUAL)
            change = with_losses_inside if state[inside] else with_losses
            new = change(line, state.get("losses-type") or "", *times)
            changed = replace(workspace.draft, tables=workspace.draft.tables.with_line(new))
            if state[inside]:
                workspace.replace(changed, _UNDO, Note((_TAKEN_OUT,)))
            else:
                workspace.change(changed, _UNDO, LINE_PARTS)

    with st.form("losses", border=False):
        if line.types:
            others = "All that have none of their own"
            st.selectbox("For the type", line.types, None, key="losses-type", placeholder=others)
        for column, (label, usual) in zip(st.columns(2), _USUAL.items(), strict=True):
            column.text_input(label, usual, key=label)
        st.caption(
            "2:00 and 1:00 are assumptions, usual for a hauled train in qETRC's files. A railcar "
            "loses less. Give your own if you have them."
        )
        st.checkbox(
            "My running times already include the usual stops' losses",
            bool(draft.tables.calls.rows),
            inside,
            help="Those of an imported line do. They are then taken out, and not counted twice.",
        )
        st.form_submit_button("Give them to every segment", on_click=give)
    _FEEDBACK.show("The line was not changed.")
