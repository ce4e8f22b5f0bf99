"""Changes made beside the graph: applying one undoably, and saying what came of it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import streamlit as st

from strsp2.base.errors import Fault, InputError
from strsp2.base.limits import DAY
from strsp2.base.times import format_duration, format_time
from strsp2.io.cells.durations import read_margin
from strsp2.io.cells.typed import read_time
from strsp2.planning.comparing.comparison import Entry
from strsp2.present.differences import who_gained_and_lost
from strsp2.railway.checking.checker import Conflict
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Plan, Timetable
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.solving.keeping import carry_on
from strsp2.ui.widgets.feedback import Feedback
from strsp2.ui.widgets.graphs import FOUND_TRAIN, look_at
from strsp2.ui.widgets.heading import TIMETABLE_VIEW
from strsp2.ui.widgets.messages import literal

_LAST_CHANGE = "last-change"


class Change(NamedTuple):
    """The new problem, a `remark` for the user, and the user's new `plan` if that changes too.

    If the change brings no news, it has the timetable that is to stay on screen, `carried_on`.
    """

    problem: Problem
    remark: str = ""
    plan: Plan | None = None
    carried_on: Timetable | None = None


class _Made(NamedTuple):
    """A change is told for as long as the page is in the `state` in which it left it."""

    state: tuple[object, ...]
    before: Timetable
    remark: str


@dataclass(frozen=True)
class OnScreen:
    """The timetable that the page shows, and the means to change `problem`.

    While `problem` has no timetable, the page goes on showing one for an earlier problem.
    Only the user's own plan can have `conflicts`.
    """

    workspace: Workspace
    problem: Problem
    entry: Entry
    is_plan: bool = False
    conflicts: Sequence[Conflict] = ()

    @property
    def timetable(self) -> Timetable:
        return self.entry.timetable

    @property
    def title(self) -> str:
        """The title on what is printed."""
        return self.workspace.draft.working_title or self.workspace.draft.title

    @property
    def is_current(self) -> bool:
        return self.timetable.problem == self.problem

    def apply(self, change: Change | Problem, label: str) -> None:
        """Call this in a widget's callback. `label` completes "Undo …"."""
        problem, remark, plan, carried_on = change if isinstance(change, Change) else Change(change)
        draft = self.workspace.draft
        plan = draft.plan if plan is None else plan
        if (problem, plan) == (self.problem, draft.plan):
            raise InputError("That is how it is already.")
        self.workspace.apply(problem, label, plan=plan)
        if carried_on:
            carry_on(self.workspace, carried_on)
        st.session_state[_LAST_CHANGE] = _Made(self._state, self.timetable, remark)
        self._bring_into_view(problem)

    def callback(
        self, name: str, label: str, change: Callable[[], Change | Problem]
    ) -> Callable[[], None]:
        """For a widget that makes a change. `Feedback(name)` has its faults if it is refused."""
        generation = self.workspace.generation

        def make() -> None:
            # A second click can arrive after the first has replaced the draft.
            if generation == self.workspace.generation:
                with Feedback(name).attempt():
                    self.apply(change(), label)

        return make

    @property
    def _state(self) -> tuple[object, ...]:
        view = st.session_state.get(TIMETABLE_VIEW)
        return self.workspace.generation, self.workspace.draft.objective, view

    def _bring_into_view(self, changed: Problem) -> None:
        added = [train.name for train in changed.trains if train.name not in self.problem.index]
        if len(added) == 1:
            st.session_state[FOUND_TRAIN] = added[0]
        for closure in set(changed.closures) - set(self.problem.closures):
            look_at(closure.start)

    def show_consequences(self) -> None:
        last = st.session_state.get(_LAST_CHANGE)
        if last and last.state == self._state and self.is_current:
            label = literal(self.workspace.undo_steps[-1].label)
            outcome = f"{who_gained_and_lost(last.before, self.timetable)} {last.remark}"
            st.info(f"**After {label}:** {literal(outcome.strip())}")

    @contextmanager
    def form(self, *subject: str) -> Iterator["Form"]:
        """What was typed stays if it is refused, and starts afresh with the next draft."""
        key = "-".join((st.session_state.visit, self.workspace.generation, *subject))
        with st.form(key, border=False):
            yield Form(self, key)
        Feedback(key).show()


@dataclass(frozen=True)
class Form:
    """Each field is drawn at once, and returns a function that reads it after it is submitted."""

    shown: OnScreen
    key: str

    def field(self, widget: Callable[..., Any], label: str, **options: Any) -> Callable[[], Any]:
        key = f"{self.key}-{label}"
        widget(label, key=key, **options)
        return lambda: st.session_state[key]

    def duration(self, label: str, value: str = "") -> Callable[[], int]:
        typed = self.field(st.text_input, label, value=value, placeholder="minutes")
        return lambda: read_margin(typed(), label)

    def time(self, label: str, value: int | None = None) -> Callable[..., int]:
        """The reader takes the arguments of `read_day_and_time` from `after` on."""
        problem = self.shown.problem
        text = "" if value is None else problem.time_text(value)
        hint = "hh:mm" if problem.time_style == "clock" else problem.time_style
        typed = self.field(st.text_input, label, value=text, placeholder=hint)
        return lambda *after, **near: read_day_and_time(typed(), label, problem, *after, **near)

    def is_empty(self, label: str) -> bool:
        return not st.session_state[f"{self.key}-{label}"].strip()

    def submit(
        self, button: str, label: str, change: Callable[[], Change | Problem], **options: Any
    ) -> None:
        on_click = self.shown.callback(self.key, label, change)
        st.form_submit_button(button, on_click=on_click, type="primary", **options)


def read_day_and_time(
    text: str,
    label: str,
    problem: Problem,
    after: int,
    near: int | None = None,
    within: int = DAY // 2,
) -> int:
    """A time of day is the first such that is not before `after`. If that is on another day than
    the time that it should be `near`, and not `within` reach, it may be a slip: the user is asked.
    """
    time = read_time(text, label, problem, after)
    if near is not None and abs(time - near) > within:
        same_day = read_time(text, label, problem, near - near % DAY)
        if time != same_day:
            days = " or ".join(f"{format_time(t % DAY)} +{t // DAY}" for t in (same_day, time))
            reason = (
                f"that would be on another day, {format_duration(abs(time - near))} from "
                f"{problem.time_text(near)}. Correct it, or say which day: {days}."
            )
            raise InputError(Fault(reason, label, value=text))
    return time


def due_remark(ready: int, due: int | None, problem: Problem) -> str:
    """For a due time that may be a slip: one before the ready time, or on another day."""
    if due is None or (ready <= due and ready // DAY == due // DAY):
        return ""
    span = f"{format_duration(abs(due - ready))} {'before' if due < ready else 'after'} it is ready"
    late = ", so it cannot be on time" if due < ready else ""
    return f"It is due at {problem.time_text(due)}, {span}{late}."


def pins_in(problem: Problem) -> int:
    return sum(train.is_pinned for train in problem.trains)
