"""The panel beside the graph: one train's story, and the ways to change it."""

from collections.abc import Callable
from decimal import Decimal

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from strsp2.base import limits
from strsp2.base.sentences import with_full_stop
from strsp2.planning.explaining.explain import story
from strsp2.railway.changes import plan_changes, replanning, train_changes
from strsp2.railway.objectives import OBJECTIVES, Objective
from strsp2.railway.running.journey import real_times
from strsp2.railway.train import Train
from strsp2.ui.views.timetable.editing import Change, Form, OnScreen, due_remark
from strsp2.ui.widgets.graphs import FOUND_TRAIN
from strsp2.ui.widgets.messages import literal


def show_train(shown: OnScreen, name: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"**{literal(name)}**")
        close = {FOUND_TRAIN: None}
        st.button("Close", type="tertiary", on_click=st.session_state.update, args=(close,))
    if name in shown.problem.index:
        changes = _changes_for(shown, name)
        chosen = st.pills(
            "Change",
            list(changes),
            default=next(iter(changes)),
            required=True,
            label_visibility="collapsed",
        )
        with shown.form(chosen, name) as form:
            changes[chosen](form, shown.problem.trains[shown.problem.index[name]])
    lines = story(shown.timetable, name, shown.conflicts).splitlines()
    st.info("\n\n".join(map(literal, lines)))


def _changes_for(shown: OnScreen, name: str) -> dict[str, Callable[[Form, Train], None]]:
    """A plan says when a train leaves, so there it is moved. Elsewhere it is delayed."""
    problem = shown.problem
    is_planning = problem.now is None
    legs = problem.journeys[problem.index[name]].legs
    is_offered = {
        "Move": is_planning and shown.is_plan,
        "Delay": not (is_planning and shown.is_plan) and not legs[-1].has_come,
        "Pin": is_planning,
        "Cancel": not legs[0].begun,
    }
    return {label: draw for label, draw in _CHANGES.items() if is_offered.get(label, True)}


def _row() -> DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="bottom")


def _station(form: Form, train: Train, label: str) -> Callable[[], int]:
    """One of the loops that the train leaves, with its time there. By default it is the first."""
    problem, timetable = form.shown.problem, form.shown.timetable
    at = problem.index[train.name]
    loops = [leg.route.origin for leg in problem.journeys[at].legs]
    names = {point: problem.line.points[point] for point in loops}
    if form.shown.is_current:
        times = real_times(problem.journeys[at].legs, timetable.leaves[at])
        for point, (time, _) in zip(loops, times, strict=True):
            names[point] += f", {problem.time_text(time)}"
    if len(loops) == 1:
        return lambda: loops[0]
    return form.field(st.selectbox, label, options=loops, format_func=names.__getitem__)


def _move(form: Form, train: Train) -> None:
    shown, name = form.shown, train.name
    point = _station(form, train, "From")

    def change() -> Change:
        half_a_day_before = shown.timetable.departures[shown.problem.index[name]] - limits.DAY // 2
        moved = plan_changes.moved(shown.timetable, name, point(), time(half_a_day_before))
        plan = {**(shown.workspace.draft.plan or {}), name: moved.as_plan()[name]}
        remark = "" if moved.problem == shown.problem else "Its own times have moved with it."
        return Change(moved.problem, remark, plan)

    with _row():
        time = form.time("It leaves at")
        form.submit("Move it", f"moving {name}", change)


def _delay(form: Form, train: Train) -> None:
    shown, problem, name = form.shown, form.shown.problem, train.name
    point = _station(form, train, "At") if problem.now is None else None
    legs = problem.journeys[problem.index[name]].legs
    is_under_way = any(leg.begun and not leg.has_come for leg in legs)
    if problem.now is not None:
        st.caption(literal(with_full_stop(f"It {replanning.whereabouts(problem, name)}")))

    def change() -> Change:
        station = problem.line.points[point()] if point else None
        delayed = replanning.delayed(shown.timetable, name, seconds(), station)
        remarks = [f"{name} is no longer pinned."] * train.is_pinned
        if point and point() != legs[0].route.origin:
            remarks.append("These times are now its calls, and its due time stays.")
        return Change(delayed, " ".join(remarks))

    with _row():
        seconds = form.duration(f"{'Arrives' if is_under_way else 'Leaves'} later by")
        form.submit("Delay it", f"delaying {name}", change, disabled=not shown.is_current)


def _weight(form: Form, train: Train) -> None:
    bounds = {"min_value": 10.0**-limits.WEIGHT_DECIMALS, "max_value": float(limits.MAX_WEIGHT)}

    def change() -> Change:
        exact = Decimal(f"{weight():.{limits.WEIGHT_DECIMALS}f}")
        problem = train_changes.amended(form.shown.problem, train.name, weight=exact)
        return Change(problem, _unheeded(form.shown, "weights", lambda goal: goal.weighted))

    with _row():
        weight = form.field(
            st.number_input, "Weight", value=float(train.weight), step=1.0, format="%g", **bounds
        )
        form.submit("Set", f"changing the weight of {train.name}", change)


def _unheeded(shown: OnScreen, what: str, heeds: Callable[[Objective], bool]) -> str:
    """If the objective takes no account of `what`, a remark that names the nearest that does."""
    goal = OBJECTIVES[shown.workspace.draft.objective]
    if shown.is_plan or heeds(goal):
        return ""
    nearest = min(
        filter(heeds, OBJECTIVES.values()),
        key=lambda other: (other.penalty != goal.penalty, other.weighted != goal.weighted),
    )
    return f"“{goal.label}” takes no account of {what}. Choose one that does: “{nearest.label}”."


def _due(form: Form, train: Train) -> None:
    def change() -> Change:
        due = None if form.is_empty("Due at") else time(train.ready - limits.DAY // 2)
        problem = train_changes.amended(form.shown.problem, train.name, due=due)
        remark = _unheeded(form.shown, "due times", lambda goal: goal.needs_due_times)
        return Change(problem, f"{due_remark(train.ready, due, problem)} {remark}".strip())

    with _row():
        time = form.time("Due at", train.due)
        form.submit("Set", f"changing the due time of {train.name}", change)


def _pin(form: Form, train: Train) -> None:
    shown, name = form.shown, train.name
    if train.is_pinned:
        st.caption("It is pinned. Unpinned, it still wants this path, but can be made to wait.")
        form.submit(
            "Unpin it", f"unpinning {name}", lambda: train_changes.unpinned(shown.problem, {name})
        )
        return
    st.caption("Its path becomes the one that it wants, and no later change can move it.")
    form.submit(
        "Pin it here",
        f"pinning {name}",
        lambda: train_changes.pinned(shown.timetable, {name}),
        disabled=not shown.is_current,
    )


def _copy(form: Form, train: Train) -> None:
    midnight = train.ready - train.ready % limits.DAY
    with _row():
        start = form.time("The copy is ready at")
        form.submit(
            "Copy it",
            f"copying {train.name}",
            lambda: train_changes.copied(form.shown.problem, train.name, start(midnight)),
        )


def _repeat(form: Form, train: Train) -> None:
    problem, name = form.shown.problem, train.name
    with _row():
        every, until = form.duration("Every", "60 min"), form.time("Until")
    start = train_changes.wanted_start(problem, name)
    form.submit(
        "Repeat it",
        f"repeating {name}",
        lambda: train_changes.repeated(problem, name, every(), until(start, near=start)),
    )


def _cancel(form: Form, train: Train) -> None:
    problem, name = form.shown.problem, train.name
    stranded = train_changes.stranded_set(problem, name)
    if stranded:
        st.caption(literal(stranded))
    form.submit(
        "Cancel this train",
        f"cancelling {name}",
        lambda: Change(train_changes.cancelled(problem, name), stranded),
    )


_CHANGES = {
    "Move": _move,
    "Delay": _delay,
    "Weight": _weight,
    "Due": _due,
    "Pin": _pin,
    "Copy": _copy,
    "Repeat": _repeat,
    "Cancel": _cancel,
}
