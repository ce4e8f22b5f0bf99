"""A page's first line: what is being worked on, and which of the page's views is shown."""

import streamlit as st

from strsp2.railway.problem import Problem
from strsp2.ui.messages import literal
from strsp2.ui.workspace import Workspace


def heading(workspace: Workspace, problem: Problem, views: list[str]) -> str:
    """Return the view that was chosen."""
    draft, line = workspace.draft, problem.line
    count = "1 train" if len(problem.trains) == 1 else f"{len(problem.trains):,} trains"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(literal(draft.title[:70] or "Timetable"), anchor=False, width="content")
        ends = literal(f"{line.origin(1)} – {line.origin(2)}")
        st.caption(f"{count}, {ends}", help=literal(draft.note) or None, width="content")
        st.space("stretch")
        return st.segmented_control(
            "View",
            views,
            default=views[0],
            required=True,
            key=f"view-{views[0]}",
            label_visibility="collapsed",
            persist_state="session",
        )
