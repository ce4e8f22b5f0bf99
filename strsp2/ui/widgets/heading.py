"""A page's first line: what is being worked on, and which of the page's views is shown."""

from dataclasses import replace

import streamlit as st

from strsp2.io.samples import Sample, samples
from strsp2.railway.problem import Problem
from strsp2.ui.drafts.workspace import Workspace, sample_draft
from strsp2.ui.widgets.messages import literal
from strsp2.ui.widgets.titles import line_title

# Where the Timetable page keeps which of its views is shown, and the view of the user's plan.
TIMETABLE_VIEW, CHECK = "view-Optimised", "Check my timetable"


def heading(workspace: Workspace, problem: Problem, views: list[str]) -> str:
    """Return the view that was chosen."""
    draft, line = workspace.draft, problem.line
    count = "1 train" if len(problem.trains) == 1 else f"{len(problem.trains):,} trains"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(literal(draft.title[:70] or "Timetable"), anchor=False, width="content")
        ends = line_title(line)
        summary = count if ends in draft.title else f"{count}, {literal(ends)}"
        st.caption(summary, help=literal(draft.note) or None, width="content")
        with st.popover("Samples", type="tertiary", key=f"samples-{workspace.generation}"):
            sample_buttons(workspace)
        st.space("stretch")
        key = f"view-{views[0]}"
        st.session_state[key] = st.session_state.get(key, views[0])
        view = st.segmented_control(
            "View",
            views,
            required=True,
            key=key,
            label_visibility="collapsed",
            persist_state="session",
        )
    return view or views[0]


def sample_buttons(workspace: Workspace) -> None:
    def load(sample: Sample) -> None:
        draft = replace(sample_draft(sample), baseline=workspace.draft.baseline)
        workspace.replace(draft, "loading a sample")
        st.session_state[TIMETABLE_VIEW] = "Optimised"

    st.caption("A sample replaces the trains and the line. **Undo** brings your work back.")
    for sample in samples().values():
        st.button(sample.title, on_click=load, args=(sample,), width="stretch")
