"""The Trains page: the editable list and the ways to replace it, or an import under review."""

import streamlit as st

from strsp2.ui.page import set_up
from strsp2.ui.views.importing.pending import under_review
from strsp2.ui.views.importing.review import show_review
from strsp2.ui.views.trains.editors import trains_editor
from strsp2.ui.views.trains.sets import show_sets
from strsp2.ui.views.trains.sources import other_uses, show_train_sources
from strsp2.ui.widgets.extras import hidden_columns, shown

workspace = set_up("Trains")
if pending := under_review():
    show_review(workspace, pending, other_uses(workspace, pending))
else:
    draft = workspace.draft
    in_view = draft.tables.trains.without(hidden_columns(draft, "trains")).columns
    # With more columns, the list needs the page's whole width, and the rest moves down.
    is_wide = len(in_view) > 8
    share = 1.25 if "calls" in shown(draft) else 1.65
    table, sources = (
        (st.container(), st.container()) if is_wide else st.columns([share, 1], gap="medium")
    )
    with table:
        trains_editor(workspace, is_wide)
    with sources:
        show_train_sources(workspace)
    show_sets(workspace)
