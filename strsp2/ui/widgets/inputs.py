"""Widgets that write straight to the draft, and uploaders that act once on each file."""

import re
from collections.abc import Callable
from typing import Any

import streamlit as st

from strsp2.base.limits import MAX_TABLE_BYTES, MEGABYTE
from strsp2.io.files.sources import Upload
from strsp2.ui.drafts.workspace import Workspace


def draft_input(
    workspace: Workspace, widget: Callable[..., Any], label: str, field: str, **options: Any
) -> None:
    """Show a widget for a field of the draft, or of its tables."""
    draft = workspace.draft
    owner, edit = (
        (draft, workspace.edit) if hasattr(draft, field) else (draft.tables, workspace.edit_tables)
    )
    generation = workspace.generation
    # A key left over from another page would keep its value here, but show the widget's default.
    key = f"{field}-{st.session_state.visit}-{generation}"

    def on_change() -> None:
        # The widgets of a draft that was just replaced can still report, with its old values.
        if generation == workspace.generation:
            edit(**{field: st.session_state[key]})

    # A value that is only put in the session is sent once. If a slow browser misses that drawing,
    # it shows the widget's default, and reports that as a change.
    value = getattr(owner, field)
    start = (
        {"index": list(options["options"]).index(value)}
        if "options" in options
        else {"value": value}
    )
    if st.session_state.get(key, value) != value:
        st.session_state[key] = value
    widget(label, key=key, on_change=on_change, **start, **options)


def uploader(
    label: str,
    name: str,
    take: Callable[..., None],
    most_bytes: int = MAX_TABLE_BYTES,
    several: bool = False,
) -> None:
    """Calls `take` with the `Upload`, or with `several` of them.

    Each upload gets a new, empty uploader after it, so no callback can fire twice for one file.
    """
    key = f"{name}-file-{st.session_state.get(f'{name}-taken')}"

    def on_change() -> None:
        chosen = st.session_state.get(key)
        files = [chosen] if chosen and not several else chosen
        if files and files[0].file_id != st.session_state.get(f"{name}-taken"):
            st.session_state[f"{name}-taken"] = files[0].file_id
            take(*(Upload(file.name, file.getvalue()) for file in files))

    st.file_uploader(
        label,
        accept_multiple_files=several,
        key=key,
        on_change=on_change,
        max_upload_size=most_bytes // MEGABYTE,
    )


def download(label: str, data: Callable[[], bytes], name: str, **options: Any) -> None:
    """The file is only made when the button is pressed."""
    safe = re.sub(r"[^\w.-]+", "-", name).strip("-.")
    st.download_button(label, data, safe, on_click="ignore", icon=":material/download:", **options)
