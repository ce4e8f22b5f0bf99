"""Choosing the colour and the line of each train type. The choice is kept in the draft."""

import streamlit as st

from strsp2.present.charts.pens import DASHES, Styles, type_name, type_pens
from strsp2.railway.problem import Problem
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.widgets.messages import literal


def chosen_styles() -> Styles:
    workspace: Workspace = st.session_state.workspace
    return workspace.draft.styles


def style_pickers(problem: Problem) -> None:
    workspace: Workspace = st.session_state.workspace
    pens = type_pens(problem, workspace.draft.styles)

    def keep(kind: str, part: str, key: str) -> None:
        styles = workspace.draft.styles
        chosen = {**styles.get(kind, {}), part: st.session_state[key]}
        workspace.edit(styles={**styles, kind: chosen})

    for kind, pen in pens.items():
        # With the pen in their keys, the widgets show it again whatever has changed it.
        colour, dash = (f"{part}-{kind}-{pen}" for part in ("colour", "dash"))
        name = literal(type_name(kind)) if len(pens) > 1 else "All trains"
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.color_picker(
                f"Colour of {name}",
                pen.colour,
                key=colour,
                on_change=keep,
                args=(kind, "colour", colour),
                label_visibility="collapsed",
            )
            st.selectbox(
                f"Line of {name}",
                list(DASHES),
                list(DASHES).index(pen.dash),
                format_func=lambda name: DASHES[name].label,
                key=dash,
                on_change=keep,
                args=(kind, "dash", dash),
                label_visibility="collapsed",
                width=140,
            )
            st.markdown(name)
    if workspace.draft.styles:
        st.button("Use the usual colours", on_click=workspace.edit, kwargs={"styles": {}})
    elif len(pens) == 1:
        st.caption("Until you choose a colour, each direction has its own.")
