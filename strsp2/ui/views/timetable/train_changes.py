"""The panel beside the graph: one train's story, and the ways to change it."""

from decimal import Decimal

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from strsp2.base import limits
from strsp2.planning.explain import story
from strsp2.railway import train_changes
from strsp2.railway.train import Train
from strsp2.ui.views.timetable.editing import Form, OnScreen
from strsp2.ui.widgets.graphs import FOUND_TRAIN
from strsp2.ui.widgets.messages import literal


def show_train(shown: OnScreen, name: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"**{literal(name)}**")
        close = {FOUND_TRAIN: None}
        st.button("Close", type="tertiary", on_click=st.session_state.update, args=(close,))
    if name in shown.problem.index:
        chosen = st.pills(
            "Change", list(_CHANGES), default="Delay", required=True, label_visibility="collapsed"
        )
        with shown.form(chosen, name) as form:
            _CHANGES[chosen](form, shown.problem.trains[shown.problem.index[name]])
    st.info("\n\n".join(map(literal, story(shown.timetable, name).splitlines())))


def _row() -> DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="bottom")


def _delay(form: Form, train: Train) -> None:
    with _row():
        seconds = form.duration("Ready later by")
        form.submit(
            "Delay it",
            f"delaying {train.name}",
            lambda: train_changes.delayed(form.shown.problem, train.name, seconds()),
        )


def _weight(form: Form, train: Train) -> None:
    bounds = {"min_value": 10.0**-limits.WEIGHT_DECIMALS, "max_value": float(limits.MAX_WEIGHT)}
    with _row():
        weight = form.field(
            st.number_input, "Weight", value=float(train.weight), step=1.0, format="%g", **bounds
        )
        form.submit(
            "Set",
            f"changing the weight of {train.name}",
            lambda: train_changes.amended(
                form.shown.problem, train.name, weight=Decimal(f"{weight():.3f}")
            ),
        )
    st.caption("Only the weighted objectives heed it.")


def _due(form: Form, train: Train) -> None:
    def due() -> int | None:
        return None if form.is_empty("Due at") else time(train.ready - limits.DAY // 2)

    with _row():
        time = form.time("Due at", train.due)
        form.submit(
            "Set",
            f"changing the due time of {train.name}",
            lambda: train_changes.amended(form.shown.problem, train.name, due=due()),
        )


def _pin(form: Form, train: Train) -> None:
    shown, name = form.shown, train.name
    if train.max_wait == 0:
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
    form.submit(
        "Repeat it",
        f"repeating {name}",
        lambda: train_changes.repeated(
            problem, name, every(), until(train_changes.wanted_start(problem, name))
        ),
    )


def _cancel(form: Form, train: Train) -> None:
    problem, name = form.shown.problem, train.name
    for other in (other for other in problem.trains if other.after == name):
        st.caption(f"{literal(other.name)} takes over its vehicles, and will need others.")
    form.submit(
        "Cancel this train", f"cancelling {name}", lambda: train_changes.cancelled(problem, name)
    )


_CHANGES = {
    "Delay": _delay,
    "Weight": _weight,
    "Due": _due,
    "Pin": _pin,
    "Copy": _copy,
    "Repeat": _repeat,
    "Cancel": _cancel,
}
