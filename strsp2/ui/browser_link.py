"""What only the browser can do: remember its drafts, tell its window's size, guard an edit."""

from pathlib import Path

import streamlit as st

from strsp2.base.limits import DAY
from strsp2.ui.drafts import store

_COOKIE, _OWN_DRAFTS = "strsp2_draft", "own-drafts"
_MOST_DRAFTS = 12
_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


def remembered_draft() -> str | None:
    """The address finds the draft after a reload. A new tab opens the one that was edited last."""
    return st.query_params.get("draft") or next(iter(own_drafts()), None)


def own_drafts() -> list[str]:
    """Those that this browser has had open, the last edited first. Only its cookie knows them."""
    cookie = st.session_state.get(_OWN_DRAFTS) or st.context.cookies.get(_COOKIE)
    ids = cookie.split("-") if isinstance(cookie, str) else []
    return list(filter(store.is_id, ids))[:_MOST_DRAFTS]


def window_size() -> tuple[int, int]:
    """Width and height in pixels; a small laptop's until the browser says otherwise."""
    return st.session_state.get("window-size", (1366, 768))


def connect(draft_id: str | None, last_edit: str | None) -> None:
    if draft_id is not None and st.query_params.get("draft") != draft_id:
        st.query_params["draft"] = draft_id
    cookie = {"name": _COOKIE, "seconds": store.KEPT_DAYS * DAY, "most": _MOST_DRAFTS}
    data = {"cookie": cookie, "draft": draft_id, "lastEdit": last_edit, "size": window_size()}
    script = st.components.v2.component("browser_link", js=_SCRIPT)
    script(key="browser-link", data=data, on_size_change=_keep_size, on_look_change=_keep_drafts)


def _keep_drafts() -> None:
    """Streamlit reads cookies only as the tab connects, so the browser tells of later ones."""
    if look := st.session_state.get("browser-link", {}).get("look"):
        st.session_state[_OWN_DRAFTS] = look[0]


def _keep_size() -> None:
    # A report can arrive after its page was left, when the component's state is gone.
    if size := st.session_state.get("browser-link", {}).get("size"):
        st.session_state["window-size"] = tuple(
            min(max(int(pixels), 320), 5000) for pixels in size[:2]
        )
