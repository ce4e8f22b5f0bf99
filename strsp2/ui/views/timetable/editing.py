"""Changes made beside the graph: applying one undoably, and saying what came of it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import streamlit as st

from strsp2.base.errors import InputError
from strsp2.base.times import format_time
from strsp2.io.cells.durations import read_margin
from strsp2.io.cells.typed import read_time
from strsp2.present.differences import who_gained_and_lost
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.widgets.feedback import Feedback
from strsp2.ui.widgets.graphs import FOUND_TRAIN, look_at
from strsp2.ui.widgets.messages import literal

_LAST_CHANGE = "last-change"


class _Change(NamedTuple):
    generation: str
    objective: str
    before: Timetable

    def is_latest(self, workspace: Workspace) -> bool:
        same_draft = self.generation == workspace.generation
        return same_draft and self.objective == workspace.draft.objective


@dataclass(frozen=True)
class OnScreen:
    """The timetable that the page shows, and the means to change `problem`.

    While `problem` has no timetable, the page goes on showing one for an earlier problem.
    """

    workspace: Workspace
    problem: Problem
    timetable: Timetable

    @property
    def is_current(self) -> bool:
        return self.timetable.problem == self.problem

    def apply(self, problem: Problem, label: str) -> None:
        """Call this in a widget's callback. `label` completes "Undo …"."""
        workspace = self.workspace
        workspace.apply(problem, label)
        change = _Change(workspace.generation, workspace.draft.objective, self.timetable)
        st.session_state[_LAST_CHANGE] = change
        self._bring_into_view(problem)

    def _bring_into_view(self, changed: Problem) -> None:
        added = [train.name for train in changed.trains if train.name not in self.problem.index]
        if len(added) == 1:
            st.session_state[FOUND_TRAIN] = added[0]
        for closure in set(changed.closures) - set(self.problem.closures):
            look_at(closure.start)

    def show_consequences(self) -> None:
        last, workspace = st.session_state.get(_LAST_CHANGE), self.workspace
        if last and last.is_latest(workspace) and self.is_current:
            label = literal(workspace.undo_steps[-1].label)
            outcome = literal(who_gained_and_lost(last.before, self.timetable))
            st.info(f"**After {label}:** {outcome}")

    @contextmanager
    def form(self, *subject: str) -> Iterator["Form"]:
        """What was typed stays if it is refused, and starts afresh with the next draft."""
        key = "-".join((st.session_state.visit, self.workspace.generation, *subject))
        with st.form(key, border=False):
            yield Form(self, key, self.workspace.generation)
        Feedback(key).show()


@dataclass(frozen=True)
class Form:
    """Each field is drawn at once, and returns a function that reads it after it is submitted."""

    shown: OnScreen
    key: str
    generation: str

    def field(self, widget: Callable[..., Any], label: str, **options: Any) -> Callable[[], Any]:
        key = f"{self.key}-{label}"
        widget(label, key=key, **options)
        return lambda: st.session_state[key]

    def duration(self, label: str, value: str = "") -> Callable[[], int]:
        typed = self.field(st.text_input, label, value=value, placeholder="minutes")
        return lambda: read_margin(typed(), label)

    def time(self, label: str, value: int | None = None) -> Callable[[int], int]:
        """The reader takes the time before which a time of day means the next day."""
        problem = self.shown.problem
        text = "" if value is None else format_time(value, problem.time_style)
        hint = "hh:mm" if problem.time_style == "clock" else problem.time_style
        typed = self.field(st.text_input, label, value=text, placeholder=hint)
        return lambda after: read_time(typed(), label, problem, after)

    def is_empty(self, label: str) -> bool:
        return not st.session_state[f"{self.key}-{label}"].strip()

    def submit(
        self, button: str, label: str, change: Callable[[], Problem], **options: Any
    ) -> None:
        def on_click() -> None:
            # A second click can arrive after the first has replaced the draft.
            if self.generation != self.shown.workspace.generation:
                return
            with Feedback(self.key).attempt():
                problem = change()
                if problem == self.shown.problem:
                    raise InputError("That is how it is already. Give another value.")
                self.shown.apply(problem, label)

        st.form_submit_button(button, on_click=on_click, type="primary", **options)
