"""Where would building help most? Every site is solved in the background, and ranked."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from strsp2.base.errors import InputError
from strsp2.planning.building.site_delays import rank_on_delays
from strsp2.planning.building.sites import Site, Trial, ranked, sites
from strsp2.planning.delays.delayed_days import DelayedDays
from strsp2.planning.patterns.variants import at_sites, ranked_sites
from strsp2.planning.solving.variants import Variant, seconds_each
from strsp2.present import delays
from strsp2.present.patterns import sites_frame, sites_verdict
from strsp2.present.ranking import NO_SITES, NOBODY_WAITS, ranking_frame, verdict
from strsp2.railway.line import Line
from strsp2.railway.problem import Problem
from strsp2.railway.services.service import Specification
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.page import link
from strsp2.ui.solving.progress import show_progress, solved
from strsp2.ui.views.compare.delayed_days import days_menu, run_days
from strsp2.ui.views.line.track import show_track
from strsp2.ui.views.services.editor import specification_of
from strsp2.ui.views.services.searching import searched
from strsp2.ui.views.timetable.longest_waits import show_clash
from strsp2.ui.views.timetable.optimised import objective_picker
from strsp2.ui.widgets.messages import literal, show_table
from strsp2.ui.widgets.wrapping import show_wrapping_table

_MOST_OFFERED = 5
THE_PATTERN, _THIS_DAY, _DELAYED_DAYS = "The pattern", "This day", "Delayed days"


def show_where_to_build(
    workspace: Workspace, problem: Problem | None, usual: str = _THIS_DAY
) -> None:
    """The pattern can be ranked on before it has any trains, and a day without any services."""
    try:
        specification = specification_of(workspace.draft.tables)
    except InputError:
        specification = None
    bases = [THE_PATTERN] if specification else []
    bases += [_THIS_DAY, _DELAYED_DAYS] if problem and problem.trains else []
    with st.container(horizontal=True, vertical_alignment="bottom"):
        basis, key = usual, "rank-on" if usual == _THIS_DAY else "rank-services-on"
        if bases[1:]:
            basis = st.segmented_control(
                "Rank on", bases, default=usual, required=True, key=key, persist_state="session"
            )
        if basis != THE_PATTERN:
            with st.container(width=240):
                objective_picker(workspace)
        days = days_menu(workspace, problem) if problem and basis == _DELAYED_DAYS else None
    try:
        if specification and basis == THE_PATTERN:
            _on_the_pattern(workspace, specification)
        elif problem and not sites(problem):
            _show_no_sites(workspace)
        elif problem and days:
            _on_delayed_days(workspace, problem, days)
        elif problem:
            _on_this_day(workspace, problem)
    except InputError as error:
        st.info(str(error))


def build_button(workspace: Workspace, site: Site, is_first: bool) -> None:
    verb = {"signal": "Build a signal at", "longer": "Lengthen"}.get(site.work, "Build at")
    st.button(
        f"{verb} {literal(site.name[:40])}",
        key=f"build-{site.point}-{site.work}-{workspace.generation}",
        type="primary" if is_first else "secondary",
        on_click=_build,
        args=(workspace, site),
    )


def _show_no_sites(workspace: Workspace) -> None:
    st.info(NO_SITES)
    link(workspace, "Line", "Add a signal where a loop could be built")


def _show_ranking(
    workspace: Workspace, line: Line, trials: Sequence[Trial[Any]], frame: pd.DataFrame, method: str
) -> None:
    """The sites that help, with their ranks, on the diagram and as buttons; then the table."""
    offered = [trial for trial in trials if trial.helps][:_MOST_OFFERED]
    show_track(line, "sites", marks={t.site.point: f"No. {t.rank}" for t in reversed(offered)})
    with st.container(horizontal=True):
        for trial in offered:
            build_button(workspace, trial.site, trial is offered[0])
    (show_wrapping_table if "Remarks" in frame else show_table)(frame)
    st.caption(f"{method} The gains of two places do not add up: build one, and rank anew.")


def _on_the_pattern(workspace: Workspace, specification: Specification) -> None:
    built = at_sites(specification)
    if not built:
        _show_no_sites(workspace)
        return
    variants = dict[Site | None, Specification]([(None, specification), *built.items()])
    outcomes, is_running = searched(workspace, variants, "Trying each place…")
    if tried := {site: outcome for site, outcome in outcomes.items() if site}:
        today, line = outcomes[None], specification.problem.line
        trials = ranked_sites(today, tried)
        so_far = "So far: " if is_running or len(tried) < len(built) else ""
        st.info(literal(so_far + sites_verdict(today, trials)), icon=":material/lightbulb:")
        method = "Each row is the best pattern of the services with that alone built."
        _show_ranking(workspace, line, trials, sites_frame(today, trials), method)


def _on_this_day(workspace: Workspace, problem: Problem) -> None:
    places = sites(problem)
    objective, layouts = workspace.draft.objective, [problem, *(site.problem for site in places)]
    seconds = seconds_each(workspace.draft.time_limit, len(layouts))
    snapshot = solved(workspace, problem, [Variant(each, objective) for each in layouts], seconds)
    show_progress(workspace, snapshot, "layouts")
    today, *outcomes = snapshot.outcomes
    tried = [(site, outcome) for site, outcome in zip(places, outcomes, strict=True) if outcome]
    if today is None or not tried:
        return
    ranking = ranked(problem, objective, today, tried)
    so_far, said = "So far: " if snapshot.running else "", verdict(ranking)
    st.info(literal(so_far + said), icon=":material/lightbulb:")
    if said != NOBODY_WAITS:
        method = "Each row is the same day, solved again with that alone built."
        _show_ranking(workspace, problem.line, ranking.trials, ranking_frame(ranking), method)


def _on_delayed_days(workspace: Workspace, problem: Problem, days: DelayedDays) -> None:
    snapshot = solved(workspace, problem, [workspace.draft.objective])
    if snapshot.running:
        show_progress(workspace, snapshot)
        return
    if not snapshot.results:
        show_clash(workspace, problem, snapshot.failure)
        return
    timetable = snapshot.results[0].timetable
    ranking = run_days(workspace, days, timetable, partial(rank_on_delays, timetable))
    if ranking is None:
        return
    st.info(literal(delays.verdict(ranking)), icon=":material/lightbulb:")
    if ranking.days:
        method = (
            "Each row is the same delayed days, solved for the least delay passed on with that "
            f"alone built. {delays.method(days, ranking.days, ranking.unproven)}"
        )
        _show_ranking(
            workspace, problem.line, ranking.trials, delays.ranking_frame(ranking), method
        )


def _build(workspace: Workspace, site: Site) -> None:
    """Only the line changes: the site may have been tried with other trains than the user's."""
    problem = workspace.draft.tables.reading.problem
    if problem is None:
        st.toast("Nothing was built. First correct the faults on the Trains or Line page.")
        return
    workspace.apply(replace(problem, line=site.problem.line), f"building at {site.name}")
    st.toast(f"{literal(site.name)} now has {site.description}. Undo takes that back.")
