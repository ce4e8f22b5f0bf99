"""Longest waits: offering one where a train is held too long, and a higher one where they clash."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from strsp2.base.errors import NoTimetable
from strsp2.base.times import format_duration
from strsp2.planning.comparing.tightening import outlier
from strsp2.railway.changes.train_changes import unpinned, waits_raised
from strsp2.railway.problem import Problem
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.views.timetable.editing import OnScreen
from strsp2.ui.widgets.messages import literal


def show_clash(
    workspace: Workspace,
    problem: Problem,
    failure: NoTimetable | None,
    apply: Callable[[Problem, str], None] | None = None,
) -> None:
    """`apply` makes the change that is offered; by default the workspace does."""
    if failure is None:
        return
    apply = apply or workspace.apply
    pins = [t.name for t in problem.trains if t.name in failure.trains and t.is_pinned]
    with st.container(horizontal=True, vertical_alignment="center"):
        (st.error if failure.proven else st.warning)(literal(str(failure)))
        if failure.least_wait:
            st.button(
                f"Allow {format_duration(failure.least_wait)}",
                type="primary",
                help="Every lower limit is raised to this, those of pinned trains too.",
                on_click=apply,
                args=(waits_raised(problem, failure.least_wait), "allowing a longer wait"),
            )
        if pins:
            st.button(
                "Unpin these trains" if pins[1:] else f"Unpin {literal(pins[0])}",
                on_click=apply,
                args=(unpinned(problem, pins), "unpinning trains"),
            )


def show_long_wait(shown: OnScreen) -> None:
    found = outlier(shown.timetable)
    if found is None:
        return
    name, wait = literal(found.run.train.name), format_duration(found.run.wait)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f":orange[:material/warning:] {name} waits {wait}, far longer than most trains.",
            width="content",
        )
        st.button(
            f"Limit every wait to {format_duration(found.limit)}",
            on_click=shown.apply,
            args=(replace(shown.problem, max_wait=found.limit), "limiting the wait"),
        )
