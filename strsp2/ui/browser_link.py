"""What only the browser can do: remember the draft, tell its window's size, guard an edit."""

from pathlib import Path

import streamlit as st

from strsp2.base.limits import DAY
from strsp2.ui.drafts import store

_COOKIE = "strsp2_draft"
_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


def remembered_draft() -> str | None:
    """The address finds the draft after a reload, and the cookie finds it in a new tab."""
    cookie = st.context.cookies.get(_COOKIE)
    return st.query_params.get("draft") or (cookie if store.is_id(cookie) else None)


def window_size() -> tuple[int, int]:
    """Width and height in pixels; a small laptop's until the browser says otherwise."""
    return st.session_state.get("window-size", (1366, 768))


def connect(draft_id: str | None) -> None:
    cookie = None
    if draft_id is not None:
        if st.query_params.get("draft") != draft_id:
            st.query_params["draft"] = draft_id
        cookie = f"{_COOKIE}={draft_id}; path=/; max-age={store.KEPT_DAYS * DAY}; samesite=strict"
    script = st.components.v2.component("browser_link", js=_SCRIPT)
    data = {"cookie": cookie, "size": window_size()}
    script(key="browser-link", data=data, on_size_change=_keep_size)


def _keep_size() -> None:
    # A report can arrive after its page was left, when the component's state is gone.
    if size := st.session_state.get("browser-link", {}).get("size"):
        st.session_state["window-size"] = tuple(
            min(max(int(pixels), 320), 5000) for pixels in size[:2]
        )
