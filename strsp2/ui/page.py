"""The set-up that every page begins with, so that each can be opened on its own."""

from contextlib import suppress
from functools import cache
from pathlib import Path

import streamlit as st
from streamlit.errors import StreamlitDuplicateElementKey, StreamlitPageNotFoundError

from strsp2.railway.problem import Problem
from strsp2.ui import browser_link
from strsp2.ui.drafts import store
from strsp2.ui.drafts.note import Note
from strsp2.ui.drafts.wording import worded
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.menu import scenario_menu, undo_buttons
from strsp2.ui.solving.background import JobPool
from strsp2.ui.solving.jobs import load_solvers_soon
from strsp2.ui.widgets.edit_note import show_edit_note
from strsp2.ui.widgets.kinds import kind_selector
from strsp2.ui.widgets.messages import literal, show_faults
from strsp2.ui.widgets.remarks import page_of

PAGES = {
    "Timetable": ":material/train:",
    "Trains": ":material/table_rows:",
    "Services": ":material/update:",
    "Season": ":material/calendar_month:",
    "Line": ":material/linear_scale:",
    "Compare": ":material/compare_arrows:",
    "Reduction": ":material/functions:",
}
_HERE = Path(__file__).parent


def set_up(page: str) -> Workspace:
    st.set_page_config(f"{page} · strsp2", str(_HERE / "icon.svg"), layout="wide")
    _start_server()
    if "workspace" not in st.session_state:
        st.session_state.workspace = Workspace(browser_link.remembered_draft())
    workspace: Workspace = st.session_state.workspace
    if st.session_state.get("page") != page:
        # Streamlit forgets a page's widgets when it is left, so those of the draft start afresh.
        st.session_state.page, st.session_state.visit = page, store.new_id()
        workspace.note = Note()
    workspace.catch_up()
    _cancel_on_leaving(workspace.jobs)
    workspace.jobs.follow(workspace.draft.tables.reading.problem)
    _show_bar(workspace)
    browser_link.connect(workspace.draft_id, workspace.last_edit)
    with st.container():
        show_edit_note(workspace)
        _storage_warnings(workspace)
    return workspace


def show_failure(error: Exception) -> bool:
    """In place of a traceback, which goes to the server's log. The bar stays, and Undo with it."""
    if "workspace" in st.session_state:
        # An error in a callback comes before the page has drawn anything.
        with suppress(StreamlitDuplicateElementKey):
            _show_bar(st.session_state.workspace)
    st.error(
        f"**This could not be shown, through a fault in strsp2** ({type(error).__name__}). Your "
        "work is kept. The details are in the terminal that runs strsp2."
    )
    st.button("Try again")
    return True


def link(workspace: Workspace, page: str, label: str | None = None) -> None:
    query = {"draft": workspace.draft_id} if workspace.draft_id else None
    try:
        st.page_link(
            f"pages/{page.lower()}.py", label=label or page, icon=PAGES[page], query_params=query
        )
    except StreamlitPageNotFoundError:
        st.caption(label or page)  # The page is being run without app.py, and has no neighbours.


def require_problem(workspace: Workspace) -> Problem:
    """The problem, if it has trains and no faults; otherwise say what to do and end the page."""
    problem, faults = workspace.draft.tables.reading
    if problem is None:
        heading = "There is no timetable until this is put right. Nothing is lost."
        show_faults(heading, worded(workspace.draft.tables, faults))
        for page in sorted(set(map(page_of, faults))):
            link(workspace, page, f"Correct it on the {page} page")
        st.stop()
    if not problem.trains:
        st.info("There are no trains yet.")
        link(workspace, "Services", "Plan a regular service")
        link(workspace, "Trains", "Upload, paste or type a train list")
        st.stop()
    return problem


def _show_bar(workspace: Workspace) -> None:
    with st.container(key="navigation", horizontal=True, vertical_alignment="center"):
        st.markdown("**strsp2**", width="content")
        has_season = workspace.kind_of_day or "days" in workspace.draft.extras
        for name in PAGES:
            if name != "Season" or has_season:
                link(workspace, name)
        st.space("stretch")
        kind_selector(workspace)
        undo_buttons(workspace)
        scenario_menu(workspace)
    st.html(_HERE / "style.css")


@st.cache_resource(scope="session", on_release=JobPool.cancel, show_spinner=False)
def _cancel_on_leaving(_solver: JobPool) -> JobPool:
    """Streamlit releases this when the tab is closed or the server is stopped."""
    return _solver


@cache
def _start_server() -> None:
    store.clean_up()
    load_solvers_soon()


def _storage_warnings(workspace: Workspace) -> None:
    if workspace.load_problem:
        why = literal(workspace.load_problem)
        st.warning(f"Your saved draft could not be opened ({why}). This is the first sample.")
    if workspace.save_problem:
        st.warning(
            f"Your work cannot be saved to disk ({literal(workspace.save_problem)}), so a reload "
            "would lose the latest changes. Keep them with **Scenario → Save scenario file**."
        )
    if workspace.forked_from:
        st.warning(
            "This draft was also changed in another tab. Nothing was overwritten: this tab carries "
            f"on in a copy of its own. [Open the other version](./?draft={workspace.forked_from})"
        )
        st.button("Dismiss", on_click=setattr, args=(workspace, "forked_from", None))
