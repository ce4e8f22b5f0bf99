"""The set-up that every page begins with, so that each can be opened on its own."""

from functools import cache
from pathlib import Path

import streamlit as st
from streamlit.errors import StreamlitPageNotFoundError

from strsp2.limits import DAY
from strsp2.model import Problem
from strsp2.solvers import warmup
from strsp2.ui import store
from strsp2.ui.draft import TRAINS_TABLE
from strsp2.ui.menu import scenario_menu, undo_buttons
from strsp2.ui.messages import literal, show_faults
from strsp2.ui.workspace import Workspace

PAGES = {
    "Timetable": ":material/train:",
    "Trains": ":material/table_rows:",
    "Line": ":material/linear_scale:",
    "Compare": ":material/compare_arrows:",
    "Reduction": ":material/functions:",
}
_HERE = Path(__file__).parent
_COOKIE = "strsp2_draft"


def set_up(page: str) -> Workspace:
    st.set_page_config(f"{page} · strsp2", str(_HERE / "icon.svg"), layout="wide")
    st.html(_HERE / "style.css")
    _start_server()
    if "workspace" not in st.session_state:
        cookie = st.context.cookies.get(_COOKIE)
        st.session_state.workspace = Workspace(
            st.query_params.get("draft") or (cookie if store.is_id(cookie) else None)
        )
    workspace: Workspace = st.session_state.workspace
    if st.session_state.get("page") != page:
        # Streamlit forgets a page's widgets when it is left, so the editors must start afresh.
        st.session_state.page, st.session_state.visit = page, store.new_id()
    workspace.solver.cancel(unless=workspace.draft.tables.reading.problem)
    with st.container(key="navigation", horizontal=True, vertical_alignment="center"):
        st.markdown("**strsp2**", width="content")
        for name in PAGES:
            link(workspace, name)
        st.space("stretch")
        undo_buttons(workspace)
        scenario_menu(workspace)
        _remember(workspace)
    with st.container():
        _storage_warnings(workspace)
    return workspace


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
        show_faults("There is no timetable until this is put right. Nothing is lost.", faults)
        for page in sorted(
            {"Trains" if fault.file == TRAINS_TABLE else "Line" for fault in faults}
        ):
            link(workspace, page, f"Correct it on the {page} page")
        st.stop()
    if not problem.trains:
        st.info("There are no trains yet.")
        link(workspace, "Trains", "Upload, paste or type a train list")
        st.stop()
    return problem


@cache
def _start_server() -> None:
    store.clean_up()
    warmup.load_in_background()


def _remember(workspace: Workspace) -> None:
    """The address finds the draft after a reload, and the cookie finds it in a new tab."""
    if workspace.draft_id is None:
        return
    if st.query_params.get("draft") != workspace.draft_id:
        st.query_params["draft"] = workspace.draft_id
    seconds = store.KEPT_DAYS * DAY
    cookie = f"{_COOKIE}={workspace.draft_id}; path=/; max-age={seconds}; samesite=strict"
    st.html(f"<script>document.cookie = '{cookie}'</script>", width=1, unsafe_allow_javascript=True)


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
