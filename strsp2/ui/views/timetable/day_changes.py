"""The changes that concern no one train: a new train, a closure, pins, limits and adoption."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

from strsp2.base.errors import InputError
from strsp2.base.limits import DAY
from strsp2.base.times import format_duration
from strsp2.io.exports.formats import has_calls
from strsp2.present.charts.pens import type_name
from strsp2.railway.changes import train_changes
from strsp2.railway.problem import Closure, Problem
from strsp2.railway.route import OUT, Route
from strsp2.ui.browser_link import window_size
from strsp2.ui.views.timetable.editing import Change, Form, OnScreen, due_remark, pins_in
from strsp2.ui.views.timetable.now import now_controls
from strsp2.ui.widgets.feedback import Feedback

ADOPTION = Feedback("adoption")


def show_day_changes(shown: OnScreen) -> None:
    """The menu closes when a change is made, as the draft's generation is in its key."""
    changes = dict(_CHANGES)
    if shown.problem.now is not None:
        del changes["Pin trains"]
    # A plain list of trains between two stations keeps its few controls.
    in_menu = not has_calls(shown.problem)
    if not in_menu:
        _adopt_button(shown)
    key = f"day-changes-{shown.workspace.generation}"
    menu = st.popover("Change", icon=":material/edit:", key=key, on_change="rerun")
    if menu.open:
        if in_menu:
            with menu.container(horizontal=True):
                _adopt_button(shown)
                if shown.problem.is_one_machine:
                    now_controls(shown)
        tabs = menu.tabs(list(changes), width=min(440, window_size()[0] - 64))
        for tab, (name, draw) in zip(tabs, changes.items(), strict=True):
            with tab, shown.form(name) as form:
                draw(form, shown.problem)
        with menu:
            _hold_at_origin_box(shown)


def _hold_at_origin_box(shown: OnScreen) -> None:
    problem, workspace = shown.problem, shown.workspace
    can_act = problem.line.loops and not all(train.calls for train in problem.trains)
    if shown.is_plan or problem.now is not None or not can_act:
        return
    is_on = workspace.draft.hold_at_origin

    def switch() -> None:
        # The timetables that were found would come back, as they arrive just as early.
        draft = replace(workspace.draft, hold_at_origin=not is_on, found=())
        workspace.replace(draft, "changing where trains wait")

    st.checkbox(
        "Wait at the origin, not on the way",
        is_on,
        key=f"hold-at-origin-{workspace.generation}",
        on_change=switch,
        help="A train without calls leaves as late as it can for the same arrival.",
    )


def _adopt_button(shown: OnScreen) -> None:
    """Setting a time has adopted the timetable already, and orders are given against that."""
    if shown.problem.now is not None:
        return
    what = "these times" if shown.is_plan else "the result"

    def change() -> Change:
        remark = "These times are now the plan, and no train leaves before its time in it."
        if stops := sum(len(run.added_stops) for run in shown.timetable.runs):
            added = "The added stop is" if stops == 1 else f"The {stops:,} added stops are"
            remark += f" {added} now planned, but not for passengers."
        return Change(train_changes.adopted(shown.timetable), remark, plan={})

    st.button(
        f"Adopt {what}",
        icon=":material/task_alt:",
        help="Each train gets its times as its calls, and a due time if it has none.",
        on_click=shown.callback(ADOPTION.view, f"adopting {what}", change),
        disabled=not shown.is_current or bool(shown.conflicts),
    )


def _day_start(problem: Problem) -> int:
    """The time before which a typed time of day means the next day."""
    first = min(train.ready for train in problem.trains)
    return max(first - first % DAY, (problem.now or 0) - DAY // 2)


def _two_points(form: Form, points: Sequence[int], *labels: str) -> Callable[[], Route]:
    names = form.shown.problem.line.points
    with st.container(horizontal=True):
        first, second = (
            form.field(st.selectbox, label, options=points, index=at, format_func=names.__getitem__)
            for label, at in zip(labels, (0, len(points) - 1), strict=True)
        )
    return lambda: Route(first(), second())


def _add_train(form: Form, problem: Problem) -> None:
    line = problem.line
    numbered = (f"Extra {number}" for number in range(1, len(problem.trains) + 2))
    free = next(name for name in numbered if name not in problem.index)
    with st.container(horizontal=True):
        name = form.field(st.text_input, "Name", value=free)
        kind = (
            form.field(st.selectbox, "Type", options=["", *line.types], format_func=type_name)
            if line.types
            else str
        )
    route = _two_points(form, [0, *line.loops, len(line.segments)], "From", "To")
    with st.container(horizontal=True):
        ready, due = form.time("Ready at"), form.time("Due at (optional)")

    def change() -> Change:
        start = ready(_day_start(problem))
        end = None if form.is_empty("Due at (optional)") else due(start, near=start)
        added = train_changes.added(problem, name(), route(), start, due=end, type=kind())
        return Change(added, due_remark(start, end, problem))

    form.submit("Add the train", "adding a train", change)
    st.caption("To fit it in without moving other trains, pin those first.")


def _add_closure(form: Form, problem: Problem) -> None:
    line = problem.line
    with st.container(horizontal=True):
        start, end = form.time("Closed from", problem.now), form.time("Closed until")
    part = _two_points(form, range(len(line.points)), "Between", "And") if line.loops else None

    def change() -> Change:
        since = start(_day_start(problem))
        until = end(since, near=since)
        if until <= since:
            raise InputError("A closure must end after it starts. Give a later time for its end.")
        ends = sorted(part()) if part else line.route(OUT)
        names = [] if tuple(ends) == line.route(OUT) else [line.points[point] for point in ends]
        span = f"from {problem.time_text(since)} until {problem.time_text(until)}"
        remark = f"The line is closed for {format_duration(until - since)}, {span}."
        return Change(train_changes.closed(problem, Closure(since, until, *names)), remark)

    form.submit("Add the closure", "adding a closure", change)


def _pin_trains(form: Form, problem: Problem) -> None:
    shown, kinds = form.shown, sorted({train.type for train in problem.trains})
    chosen = (
        form.field(
            st.multiselect, "Types to pin", options=kinds, default=kinds, format_func=type_name
        )
        if kinds[1:]
        else kinds.copy
    )
    spared = form.field(
        st.multiselect,
        "But not these trains",
        options=list(problem.index),
        placeholder="Pin them all",
    )

    def change() -> Problem:
        names = {train.name for train in problem.trains if train.type in chosen()}
        return train_changes.pinned(shown.timetable, names - set(spared()))

    pins = pins_in(problem)
    with st.container(horizontal=True):
        form.submit(
            "Pin them where they run", "pinning trains", change, disabled=not shown.is_current
        )
        if pins:
            form.submit(
                f"Unpin all {pins:,}",
                "unpinning trains",
                lambda: train_changes.unpinned(problem, problem.index),
            )
    st.caption("A pinned train wants the path that it has now, and cannot be held.")


def _limit_waits(form: Form, problem: Problem) -> None:
    label = "No train waits longer than"
    seconds = form.duration(
        label, "" if problem.max_wait is None else format_duration(problem.max_wait)
    )
    form.submit(
        "Set the limit",
        "changing the longest wait",
        lambda: replace(problem, max_wait=None if form.is_empty(label) else seconds()),
    )
    st.caption("Leave it empty for no limit.")


_CHANGES = {
    "Add a train": _add_train,
    "Add a closure": _add_closure,
    "Pin trains": _pin_trains,
    "Longest wait": _limit_waits,
}
