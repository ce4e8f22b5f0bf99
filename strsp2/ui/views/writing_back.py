"""The download of the editor's file that the day came from, with the timetable in it."""

import streamlit as st

from strsp2.base.errors import InputError
from strsp2.io.files.original import Original
from strsp2.io.writing_back.writing import write_back
from strsp2.planning.season import plan_of
from strsp2.railway.timetable import Timetable
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.widgets.inputs import download
from strsp2.ui.widgets.messages import bullets, literal, show_faults, show_notices


def show_write_back(draft: Draft, timetable: Timetable) -> None:
    """It takes an import to tell what has changed, so that waits until the user asks."""
    if draft.original:
        label = f"Back into {literal(draft.original.file.name[:40])}"
        section = st.expander(label, key="write-back", on_change="rerun")
        if section.open:
            with section:
                _show(draft.original, draft, timetable)


def _show(original: Original, draft: Draft, timetable: Timetable) -> None:
    """Other kinds of day than the one on screen go in as they are planned."""
    tables = draft.tables
    if tables.season_problem is None:
        show_faults("Correct the tables first.", tables.faults)
        return
    plans = {tables.kind_of_day: timetable}
    for kind in (kind for kind in tables.all_kinds if kind not in plans):
        plans[kind] = plan_of(tables.season_problem, kind, draft.plan)
    try:
        data, done, notices = write_back(original, plans)
    except InputError as error:
        show_faults("The timetable cannot be written into it.", error.faults)
        return
    st.markdown(bullets(done) or "The timetable on screen changes nothing in the file.")
    show_notices("Please note:", notices)
    download("The file with this timetable", lambda: data, original.file.name, width="stretch")
