"""The pattern: its figures, one cycle on the train graph, its minutes, and making the day."""

from dataclasses import replace

import streamlit as st

from strsp2.base.errors import InputError
from strsp2.base.times import format_duration
from strsp2.present.patterns import figures, minutes_frame, services_frame
from strsp2.railway.services.pattern import Pattern
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.page import link
from strsp2.ui.widgets.feedback import Feedback
from strsp2.ui.widgets.graphs import graph_of, is_narrow, show_graphs
from strsp2.ui.widgets.messages import show_table

_FEEDBACK = Feedback("make-the-day")


def show_headline(workspace: Workspace, pattern: Pattern, is_running: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{figures(pattern)}**", width="content")
        _proof_badge(pattern, is_running)
        st.space("stretch")
        pin = st.checkbox(
            "Pin its trains",
            True,
            key="pin-the-day",
            help="Pinned trains keep their minutes, and other trains fit in around them.",
            persist_state="session",
        )
        st.button(
            "Make the day",
            type="primary",
            help="Add these trains to the list, in place of those that were made before.",
            on_click=_make_the_day,
            args=(workspace, pattern, pin),
        )
    with st.container():
        if _FEEDBACK.show():
            link(workspace, "Timetable", "See and print the timetable")


def show_pattern(pattern: Pattern) -> None:
    show_table(services_frame(pattern))
    timetable, window = pattern.excerpt()
    share = 2.4 if len(pattern.workings) == 1 else 1.3
    graph, minutes = st.columns([share, 1], gap="medium")
    with graph:
        cycle = graph_of(timetable, window)
        width = cycle.width if is_narrow() else int(cycle.width * share / (share + 1))
        show_graphs([replace(cycle, width=width)], "cycle")
    with minutes:
        show_table(minutes_frame(pattern), most_rows=16)
        st.caption("One train each way; the others follow at the interval. (Brackets) mark a pass.")


def _proof_badge(pattern: Pattern, is_running: bool) -> None:
    step = format_duration(pattern.specification.problem.time_step)
    if pattern.optimal:
        hint = f"In steps of {step}, no pattern has fewer sets, nor as many and less waiting."
        st.badge("Proven optimal", icon=":material/verified:", color="green", help=hint)
    else:
        hint = "A longer search may find a better pattern, or prove that there is none."
        label = "Best so far" if is_running else "Best found"
        st.badge(label, icon=":material/hourglass_top:", color="orange", help=hint)


def _make_the_day(workspace: Workspace, pattern: Pattern, pin: bool) -> None:
    draft = workspace.draft
    with _FEEDBACK.attempt():
        before = draft.tables.reading.problem
        if before is None:
            raise InputError(
                "The list of trains has faults. Correct them on the Trains page first."
            )
        after = pattern.added_to(before, set(draft.service_trains), pin)
        others = before.index.keys() - set(draft.service_trains)
        made = tuple(train.name for train in after.trains if train.name not in others)
        plan = draft.plan and {name: times for name, times in draft.plan.items() if name in others}
        tables = draft.tables.with_problem(after)
        workspace.replace(
            replace(draft, tables=tables, service_trains=made, plan=plan), "making the day"
        )
        kept = f" The other {len(others):,} stay." if others else ""
        _FEEDBACK.confirm(f"Made {len(made):,} trains.{kept}", _idle_services(pattern))


def _idle_services(pattern: Pattern) -> list[str]:
    return [
        f"{working.service.name} has no train between its first and its last time."
        for working in pattern.workings
        if not working.round_trips(working.service.first, working.service.last)
    ]
