"""The Trains page: the editable list, and the ways to replace it."""

import streamlit as st

from strsp2.ui.frame import set_up
from strsp2.ui.views.train_editors import calls_editor, trains_editor
from strsp2.ui.views.train_sources import show_train_sources

workspace = set_up("Trains")
table, sources = st.columns([1.65, 1], gap="medium")
with table:
    trains_editor(workspace)
with sources:
    calls_editor(workspace)
    show_train_sources(workspace)
