"""A button that prints a page of its own, rather than the dashboard."""

import secrets
from collections.abc import Callable
from pathlib import Path

import streamlit as st

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")


def print_button(label: str, page: Callable[[], bytes]) -> None:
    """The page is only made when the button is pressed."""
    if st.button(label, icon=":material/print:"):
        print_page(page())


def print_page(page: bytes) -> None:
    script = st.components.v2.component("printing", js=_SCRIPT)
    script(data={"page": page.decode(), "token": secrets.token_hex(4)}, width="content")
