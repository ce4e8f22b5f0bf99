"""The pattern: its figures, one cycle on the train graph, its minutes, and making the day."""

from collections.abc import Collection
from dataclasses import replace

import streamlit as st

from strsp2.base.errors import InputError
from strsp2.base.fields import listed
from strsp2.base.times import format_duration
from strsp2.planning.patterns.making import MadeDay, least_disturbing
from strsp2.present.charts.pens import type_name
from strsp2.present.patterns import (
    figures,
    left_to_mend,
    minutes_frame,
    no_timetable,
    services_frame,
)
from strsp2.railway.season.kinds import runs_on
from strsp2.railway.services.pattern import Pattern
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.page import link
from strsp2.ui.views.services.made_day import make_the_day, show_if_out_of_date, staying
from strsp2.ui.views.services.searching import timed
from strsp2.ui.widgets.graphs import graph_of, is_narrow, show_graphs
from strsp2.ui.widgets.messages import show_notices, show_table
from strsp2.ui.widgets.wrapping import show_wrapping_table

# With longer names for the line's two ends, the graph's legend needs the page's whole width.
_MOST_LETTERS_BESIDE = 24
_PIN = "pin-the-day"


def show_headline(
    workspace: Workspace, found: Pattern, choose_minutes: bool, is_running: bool
) -> Pattern:
    """Return the pattern. With `choose_minutes` it is at those that suit the trains that stay."""
    row = st.container(horizontal=True, vertical_alignment="center")
    replacing, pin = _replacing(workspace), st.session_state.get(_PIN, True)
    day = _fitted(workspace, found, replacing, pin) if choose_minutes and not is_running else None
    pattern = day.pattern if day else found
    with row:
        st.markdown(f"**{figures(pattern)}**", width="content")
        _proof_badge(pattern, is_running)
        st.space("stretch")
        st.checkbox(
            "Pin its trains",
            True,
            key=_PIN,
            help="Pinned trains keep their minutes, and other trains fit in around them.",
            persist_state="session",
        )
        st.button(
            "Make the day",
            type="primary",
            help="Add these trains to the list, in place of those that were made before.",
            on_click=make_the_day,
            args=(workspace, pattern, pin, replacing, day is not None),
        )
    with st.container():
        if show_if_out_of_date(workspace, found):
            link(workspace, "Timetable", "See and print the timetable")
        elif day:
            notices = no_timetable(day, pin) if day.failure else left_to_mend(day, pin)
            show_notices(
                "Beside the trains and closures that stay, at the best minutes found:", notices
            )
    return pattern


def show_pattern(pattern: Pattern, kind_of_day: str) -> None:
    show_wrapping_table(services_frame(pattern))
    names = [listed([working.service.name for working in each]) for each in pattern.periods]
    running = [sum(runs_on(w.service, kind_of_day) for w in each) for each in pattern.periods]
    period = running.index(max(running))
    if names[1:]:
        period = names.index(st.selectbox("On the line together", names, period, width=400))
    cycle, points = graph_of(*pattern.excerpt(period)), pattern.line.points
    if pattern.workings[1:] or len(points[0] + points[-1]) > _MOST_LETTERS_BESIDE or is_narrow():
        graph, minutes = st.container(), st.container()
    else:
        graph, minutes = st.columns([0.7, 0.3], gap="medium")
        cycle = replace(cycle, width=int(0.7 * cycle.width))
    with graph:
        show_graphs([cycle], "cycle")
    with minutes:
        show_table(minutes_frame(pattern), most_rows=16)
        st.caption("One train each way; the others follow at the interval. (Brackets) mark a pass.")


def _replacing(workspace: Workspace) -> set[str]:
    """The user's own trains that the services are to replace, if there are any to choose from."""
    try:
        trains = staying(workspace.draft).trains
    except InputError:
        return set()
    if not trains:
        return set()
    choices = dict[str, set[str]]()
    for kind in sorted({train.type for train in trains}):
        names = {train.name for train in trains if train.type == kind}
        choices[f"All {len(names):,} of type {type_name(kind)}"] = names
    choices |= {train.name: {train.name} for train in trains}
    chosen = st.multiselect(
        "In place of",
        list(choices),
        key="in-place-of",
        placeholder=f"None: all {len(trains):,} other trains stay",
        select_all=False,
        persist_state="session",
    )
    return set().union(*(choices[label] for label in chosen if label in choices))


def _fitted(
    workspace: Workspace, pattern: Pattern, replacing: Collection[str], pin: bool
) -> MadeDay | None:
    """What stands in the way of making the day at all is said when that is tried."""
    try:
        others = staying(workspace.draft, replacing)
    except InputError:
        return None
    if not (others.trains or others.closures):
        return None
    doing = "Choosing the minutes that disturb the other trains least…"
    day, _ = timed(
        workspace,
        (pattern, others, pin),
        lambda clock, _: least_disturbing(pattern, others, pin, clock),
        doing,
    )
    return day if isinstance(day, MadeDay) else None


def _proof_badge(pattern: Pattern, is_running: bool) -> None:
    step = format_duration(pattern.specification.problem.time_step)
    if pattern.optimal:
        hint = f"In steps of {step}, no pattern has fewer sets, nor as many and less waiting."
        st.badge("Proven optimal", icon=":material/verified:", color="green", help=hint)
    else:
        hint = "A longer search may find a better pattern, or prove that there is none."
        label = "Best so far" if is_running else "Best found"
        st.badge(label, icon=":material/hourglass_top:", color="orange", help=hint)
