"""The Trains page: the editable list, and the ways to replace it."""

import streamlit as st

from strsp2.ui.frame import set_up
from strsp2.ui.views.gtfs import show_gtfs_report
from strsp2.ui.views.tables import trains_editor
from strsp2.ui.views.train_sources import show_train_sources, show_upload_report

workspace = set_up("Trains")
table, sources = st.columns([2.2, 1], gap="large")
with sources:
    upload = show_train_sources(workspace)
with table:
    with st.container():
        show_gtfs_report(workspace)
        show_upload_report(workspace, upload)
    trains_editor(workspace)
