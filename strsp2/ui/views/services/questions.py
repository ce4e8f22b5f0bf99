"""How often can we run: with each number of sets, and at the usual intervals."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from strsp2.base.times import format_duration
from strsp2.io.cells.durations import duration_cell
from strsp2.planning.building.sites import Site
from strsp2.planning.patterns.fleet import USUAL_FLEET, Fleet, fleet, lengthened
from strsp2.planning.patterns.variants import PatternOutcome, at_usual_intervals
from strsp2.present.patterns import best_lengthening, fleet_frame, fleet_verdict, intervals_frame
from strsp2.railway.services.pattern import Pattern
from strsp2.railway.services.service import Specification
from strsp2.solvers.clock import Clock
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.views.compare.where_to_build import build_button
from strsp2.ui.views.services.searching import searched, timed
from strsp2.ui.widgets.messages import literal
from strsp2.ui.widgets.wrapping import show_wrapping_table

_Fleets = tuple[Fleet, list[tuple[Site, Fleet]]]


def show_intervals(workspace: Workspace, wanted: Specification, today: PatternOutcome) -> None:
    names = [service.name for service in wanted.services]
    controls = st.container(horizontal=True, vertical_alignment="bottom")
    service = names.index(controls.selectbox("Service", names, width=300)) if names[1:] else 0
    most = max(USUAL_FLEET + len(names) - 1, today.sets + 1 if isinstance(today, Pattern) else 0)

    def work(clock: Clock, report: Callable[[_Fleets], None]) -> _Fleets:
        report((found := fleet(wanted, service, most, clock), []))
        return found, list(lengthened(wanted, found, clock))

    fleets, is_running = timed(workspace, (wanted, service, most), work, "Trying every interval…")
    if not isinstance(fleets, tuple):
        return
    found, longer = fleets
    with st.container(horizontal=True, vertical_alignment="center"):
        site, gain = best_lengthening(found, longer)
        st.info(literal(f"{fleet_verdict(found)} {gain}"), icon=":material/lightbulb:")
        if site:
            build_button(workspace, site, is_first=True)
    show_wrapping_table(fleet_frame(found))
    if is_running:
        return
    st.subheader("At the usual intervals", anchor=False)
    outcomes = searched(workspace, at_usual_intervals(wanted, service), "Trying each…").outcomes
    if outcomes:
        show_wrapping_table(intervals_frame(outcomes, service))
    if names[1:]:
        st.caption(
            "The other services keep their intervals, and their sets are counted in. Where they "
            "share hours each interval must divide the longest, so some are left out."
        )
    possible = {every for every, outcome in outcomes.items() if isinstance(outcome, Pattern)}
    possible |= set(filter(None, map(found.interval, range(1, most + 1))))
    _interval_menu(workspace, controls, service, possible - {wanted.services[service].every})


def _interval_menu(
    workspace: Workspace,
    place: st.delta_generator.DeltaGenerator,
    service: int,
    intervals: set[int],
) -> None:
    def take() -> None:
        draft, text = (
            workspace.draft,
            duration_cell(st.session_state["take-interval"], as_text=True),
        )
        table = draft.tables.services.filled()
        rows = table.records()
        rows[service][table.column_for("every")] = str(text)
        tables = replace(draft.tables, services=table.with_records(rows))
        workspace.replace(replace(draft, tables=tables), "taking an interval")

    if intervals:
        place.menu_button(
            "Take an interval",
            sorted(intervals),
            format_func=lambda every: f"Every {format_duration(every)}",
            key="take-interval",
            on_click=take,
        )
