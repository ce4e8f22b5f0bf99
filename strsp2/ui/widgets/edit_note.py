"""The bar at the foot of the window that tells what an edit changed besides."""

from dataclasses import replace

import streamlit as st

from strsp2.ui.drafts.note import Note, Offer
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.widgets.feedback import Feedback
from strsp2.ui.widgets.messages import literal

_FEEDBACK = Feedback("edit-note")


def show_edit_note(workspace: Workspace) -> None:
    """It floats above the page, so that a grid does not move while it is typed in."""
    note = workspace.note

    def take(offer: Offer) -> None:
        with _FEEDBACK.attempt():
            # A second click, or an edit on its way, may have overtaken the offer.
            if workspace.note is note:
                draft = replace(workspace.draft, tables=offer.tables())
                workspace.replace(draft, f"“{offer.label}”")

    if any(note.sentences):
        with st.container(key="edit-note", horizontal=True, vertical_alignment="center"):
            st.info(literal(" ".join(note.sentences)))
            for offer in note.offers:
                st.button(offer.label, on_click=take, args=(offer,))
            st.button("Dismiss", "dismiss-note", on_click=setattr, args=(workspace, "note", Note()))
            _FEEDBACK.show()
