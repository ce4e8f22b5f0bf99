"""Importing a line and its trains from a GTFS feed."""

from datetime import date
from functools import partial
from typing import Any

import streamlit as st

from strsp2.base.errors import InputError
from strsp2.base.limits import MAX_FEED_BYTES
from strsp2.base.times import format_minutes_seconds
from strsp2.io.cells.durations import read_margin
from strsp2.io.files.sources import Upload, refuse
from strsp2.io.gtfs.feed import Feed
from strsp2.io.gtfs.section import import_section
from strsp2.io.inference.options import ImportOptions
from strsp2.io.listing import COMMA_FOR_CEDILLA, DEFAULT_TOLERANCE, unaccented
from strsp2.io.published.reading import Published
from strsp2.ui.drafts import store
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.page import link
from strsp2.ui.views.importing.pending import Import, review
from strsp2.ui.views.importing.review import TOLERANCE_HINT
from strsp2.ui.widgets.feedback import Feedback
from strsp2.ui.widgets.inputs import uploader
from strsp2.ui.widgets.messages import literal

_FEEDBACK = Feedback("gtfs")
_WHOLE_LINE = "The whole line"
_UNTIL_HINT = "Leave it empty for one day. In a season, the days that differ become kinds of day."
_EXTENTS = {
    _WHOLE_LINE: "Every train on any part of it, with its own times. Loops are worked out.",
    "One section": "One track with no loops, and the trains that call at both stations.",
}


def show_gtfs_import(workspace: Workspace) -> None:
    uploader("A GTFS feed (zip)", "gtfs", open_feed, MAX_FEED_BYTES)
    feed: Feed | None = st.session_state.get("feed")
    if feed is not None:
        _show_form(workspace, feed)
    if _FEEDBACK.show("Nothing was imported or changed."):
        link(workspace, "Timetable", "See the timetable, and check the published one")


def open_feed(file: Upload) -> None:
    with _FEEDBACK.attempt():
        feed = Feed(file)
        if not (feed.stations.sorted_labels() and feed.calendar.span):
            raise refuse(file.name, "has no stops or no day with a service. Try another feed.")
        st.session_state.update({"feed": feed, "feed-file": file, "feed-token": store.new_id()})


def _show_form(workspace: Workspace, feed: Feed) -> None:
    """The choices outlast a review that is cancelled, but not the feed."""

    def kept(name: str) -> dict[str, Any]:
        return {"key": _key(name), "persist_state": "session"}

    first, last = feed.calendar.span or (None, None)
    with st.form(_key("form"), border=False):
        st.caption(f"{literal(feed.name)} has services from {first} to {last}.")
        stations, (left, right) = feed.stations.sorted_labels(), st.columns(2)
        left.selectbox("Station 1", stations, None, _with_spellings, **kept("origin"))
        right.selectbox("Station 2", stations, None, _with_spellings, **kept("destination"))
        today = feed.calendar.next_day(date.today())
        # The box would drop a typed date outside its bounds, and keep the one before.
        date_box = partial(
            st.date_input, min_value=date.min, max_value=date.max, format="YYYY-MM-DD"
        )
        with left:
            date_box("Service date", today, **kept("day"))
        with right:
            date_box("Until, for a season", None, help=_UNTIL_HINT, **kept("until"))
        tolerance = format_minutes_seconds(DEFAULT_TOLERANCE)
        left.text_input("Tolerance", tolerance, help=TOLERANCE_HINT, **kept("tolerance"))
        st.radio("Take", list(_EXTENTS), captions=list(_EXTENTS.values()), **kept("extent"))
        st.checkbox("Include buses", **kept("buses"))
        st.form_submit_button("Import", type="primary", on_click=_import, args=(workspace, feed))


def _with_spellings(name: str) -> str:
    """The box finds only the letters that it shows."""
    cedilla = {comma: letter for letter, comma in COMMA_FOR_CEDILLA.items()}
    others = dict.fromkeys(
        [name, unaccented(name), name.translate(COMMA_FOR_CEDILLA), name.translate(cedilla)]
    )
    return " · ".join(others)


def _key(name: str) -> str:
    return f"gtfs-{name}-{st.session_state['feed-token']}"


def _import(workspace: Workspace, feed: Feed) -> None:
    origin, destination, day, until, typed, extent, buses = (
        st.session_state[_key(name)]
        for name in ("origin", "destination", "day", "until", "tolerance", "extent", "buses")
    )
    with _FEEDBACK.attempt():
        if not (origin and destination and day):
            raise InputError("Choose both stations and a service date.")
        tolerance = read_margin(typed, "Tolerance")
        if extent == _WHOLE_LINE:
            options = ImportOptions(
                origin, destination, str(day), buses, until=str(until or ""), tolerance=tolerance
            )
            pending = Import.of((st.session_state["feed-file"],), options)
            if not isinstance(pending.read, Published):
                raise InputError(pending.read)
            review(pending)
            return
        if until:
            raise InputError(
                "One section has one day. Clear the last date, or take the whole line."
            )
        problem = import_section(feed, origin, destination, day, tolerance, buses)
        title, note = f"{origin} – {destination}, {day}", " ".join(problem.notices)
        draft = workspace.draft.replaced_by(problem, title, note, plan={})
        workspace.replace(draft, f"importing {feed.name}")
        _FEEDBACK.confirm("**Imported.** The published departures are your plan.", problem.notices)
