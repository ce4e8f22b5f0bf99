"""Widgets that each change the import under review."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st

from strsp2.base.errors import InputError
from strsp2.ui.views.importing.pending import Import, review, under_review
from strsp2.ui.widgets.feedback import Feedback

Change = Callable[[Import, Any], Import]

FEEDBACK = Feedback("import")


def choosing(name: str) -> Change:
    return lambda now, value: now.choosing(**{name: value})


def picker(
    pending: Import,
    label: str,
    options: Sequence[Any],
    chosen: Sequence[Any],
    change: Change,
    **more: Any,
) -> None:
    widget = partial(st.multiselect, label, options, wrap=True, **{"placeholder": "None"} | more)
    control(pending, widget, label, [each for each in chosen if each in options], change)


def control(
    pending: Import, widget: Callable[..., object], name: str, value: object, change: Change
) -> None:
    key = f"import-{name}-{pending.token}"

    def on_change() -> None:
        now = under_review()
        if now and now.token == pending.token:
            with FEEDBACK.attempt():
                correct(now, change(now, st.session_state[key]))

    st.session_state[key] = value
    widget(key=key, on_change=on_change)


def correct(now: Import, changed: Import) -> None:
    """A correction that would spoil a good import is refused, so there is always a way on."""
    with FEEDBACK.attempt():
        if now.reading.problem and changed.reading.faults:
            raise InputError(changed.reading.faults)
        review(changed)
