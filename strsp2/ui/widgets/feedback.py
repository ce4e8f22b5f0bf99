"""What came of a user's action: a callback finds it out, and the next drawing shows it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

import streamlit as st

from strsp2.base.errors import Fault, InputError
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.widgets.messages import show_faults, show_notices


class _Told(NamedTuple):
    draft: Draft
    visit: str
    faults: tuple[Fault, ...] = ()
    confirmation: str = ""
    notices: tuple[str, ...] = ()


@dataclass(frozen=True)
class Feedback:
    """One view's latest outcome. It lasts until the draft changes or the page is left."""

    view: str

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """An `InputError` ends the block, and its faults are kept for `show`."""
        _outcomes().pop(self.view, None)
        try:
            yield
        except InputError as error:
            _outcomes()[self.view] = _Told(*_present(), error.faults)

    def confirm(self, markdown: str, notices: Iterable[str] = ()) -> None:
        """Call this after the draft has been changed."""
        _outcomes()[self.view] = _Told(*_present(), (), markdown, tuple(notices))

    def show(self, refusal: str = "Nothing has changed.") -> bool:
        """`refusal` heads the faults. Return whether there was a confirmation."""
        outcome = _outcomes().get(self.view)
        draft, visit = _present()
        if outcome is None or outcome.draft != draft or outcome.visit != visit:
            _outcomes().pop(self.view, None)
            return False
        show_faults(refusal, outcome.faults)
        if outcome.confirmation:
            st.success(outcome.confirmation)
        show_notices("Please check:", outcome.notices)
        return bool(outcome.confirmation)


def _outcomes() -> dict[str, _Told]:
    outcomes: dict[str, _Told] = st.session_state.setdefault("feedback", {})
    return outcomes


def _present() -> tuple[Draft, str]:
    return st.session_state.workspace.draft, st.session_state.visit
