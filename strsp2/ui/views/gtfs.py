"""Importing a line and its trains from a GTFS feed."""

from dataclasses import replace
from datetime import date

import streamlit as st

from strsp2.base.errors import InputError
from strsp2.base.limits import MAX_FEED_BYTES
from strsp2.base.times import format_minutes_seconds
from strsp2.io.cells.durations import read_margin
from strsp2.io.files.sources import Upload
from strsp2.io.gtfs.feed import Feed
from strsp2.io.gtfs.section import DEFAULT_TOLERANCE, import_section
from strsp2.ui.draft import Editors
from strsp2.ui.frame import link
from strsp2.ui.messages import bullets, literal, show_faults
from strsp2.ui.widgets import uploader
from strsp2.ui.workspace import Workspace


def show_gtfs_import(workspace: Workspace) -> None:
    uploader("A published timetable (GTFS zip)", "gtfs", _open_feed, MAX_FEED_BYTES)
    feed: Feed | None = st.session_state.get("feed")
    if feed is not None:
        with st.form(f"gtfs-{id(feed)}", border=False):
            st.caption(literal(feed.name))
            stations = feed.station_names()
            st.selectbox("Station 1", stations, None, key="gtfs-origin")
            st.selectbox("Station 2", stations, None, key="gtfs-destination")
            left, right = st.columns(2)
            today = next((at for at, day in enumerate(feed.days) if day >= date.today()), 0)
            left.selectbox("Service date", feed.days, today, "{:%Y-%m-%d %a}".format, "gtfs-day")
            right.text_input(
                "Tolerance",
                format_minutes_seconds(DEFAULT_TOLERANCE),
                key="gtfs-tolerance",
                help="A train is due this long after its published arrival: minutes, or min:s.",
            )
            st.checkbox("Include buses", key="gtfs-buses")
            st.form_submit_button(
                "Import", type="primary", on_click=_import, args=(workspace, feed)
            )
    show_faults("Nothing was imported or changed.", st.session_state.pop("gtfs-faults", ()))
    tables, notices = st.session_state.get("gtfs-report", (None, ()))
    if tables is workspace.draft.tables:
        st.success(f"**Imported.** The published departures are your plan.\n{bullets(notices)}")
        link(workspace, "Timetable", "See the timetable, and check the published one")


def _open_feed(file: Upload) -> None:
    try:
        feed = Feed(file)
        if not (feed.station_names() and feed.days):
            raise InputError(
                f"{file.name}: has no stops or no day with a service. Try another feed."
            )
        st.session_state.feed = feed
    except InputError as error:
        st.session_state["gtfs-faults"] = error.faults


def _import(workspace: Workspace, feed: Feed) -> None:
    state = st.session_state
    stations, day = (state["gtfs-origin"], state["gtfs-destination"]), state["gtfs-day"]
    try:
        if not all(stations):
            raise InputError("Choose both stations.")
        tolerance = read_margin(state["gtfs-tolerance"], "Tolerance")
        problem = import_section(feed, *stations, day, tolerance, state["gtfs-buses"])
    except InputError as error:
        state["gtfs-faults"] = error.faults
        return
    title, note = f"{' – '.join(stations)}, {day}", " ".join(problem.notices)
    draft = replace(workspace.draft, tables=Editors.of(problem), title=title, note=note, plan={})
    workspace.replace(draft, f"importing {feed.name}")
    state["gtfs-report"] = draft.tables, problem.notices
