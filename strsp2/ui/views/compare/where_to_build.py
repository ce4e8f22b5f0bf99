"""Where would a loop help most? Every site is solved in the background, and ranked."""

import streamlit as st

from strsp2.base.errors import InputError
from strsp2.planning.sites import Ranking, Site, ranked, sites
from strsp2.planning.variants import seconds_each
from strsp2.present.charts.line_diagram import line_diagram
from strsp2.present.ranking import NO_SITES, NOBODY_WAITS, marks, ranking_frame, verdict
from strsp2.railway.problem import Problem
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.page import link
from strsp2.ui.solving.background import give_a_moment
from strsp2.ui.solving.progress import Snapshot, show_progress
from strsp2.ui.views.timetable.optimised import objective_picker
from strsp2.ui.widgets.graphs import show_chart
from strsp2.ui.widgets.messages import literal, show_table

_MOST_OFFERED = 5


def show_loops(workspace: Workspace, problem: Problem) -> None:
    try:
        places = sites(problem)
    except InputError as error:
        st.info(str(error))
        return
    if not places:
        st.info(NO_SITES)
        link(workspace, "Line", "Add a signal where a loop could be built")
        return
    objective, seconds = workspace.draft.objective, workspace.draft.time_limit
    questions = [(each, objective) for each in (problem, *(site.problem for site in places))]
    jobs = workspace.jobs.ask(problem, questions, seconds_each(seconds, len(questions)))
    give_a_moment(jobs)
    snapshot = Snapshot.of(jobs)
    today, *outcomes = snapshot.outcomes
    choice, answer = st.columns([1, 3.6], gap="medium", vertical_alignment="bottom")
    with choice:
        objective_picker(workspace)
    show_progress(workspace, snapshot, "layouts")
    tried = [(site, outcome) for site, outcome in zip(places, outcomes, strict=True) if outcome]
    if today is None or not tried:
        return
    ranking = ranked(objective, today, tried)
    so_far, said = "So far: " if snapshot.running else "", verdict(ranking)
    answer.info(literal(so_far + said), icon=":material/lightbulb:")
    diagram = line_diagram(problem.line, None, marks(ranking, _MOST_OFFERED))
    show_chart(diagram, "loop-sites", toolbar=False)
    _offers(workspace, ranking)
    if said == NOBODY_WAITS:
        return
    show_table(ranking_frame(ranking))
    st.caption(
        "Each row is the same day solved again with one more track at that place alone. "
        "The gains of two places do not add up: build one, and the rest are ranked anew."
    )


def _offers(workspace: Workspace, ranking: Ranking) -> None:
    helping = [trial.site for trial in ranking.trials if trial.helps][:_MOST_OFFERED]
    with st.container(horizontal=True):
        for site in helping:
            st.button(
                f"Build at {literal(site.name[:40])}",
                key=f"build-{site.point}-{workspace.generation}",
                type="primary" if site is helping[0] else "secondary",
                on_click=_build,
                args=(workspace, site),
            )


def _build(workspace: Workspace, site: Site) -> None:
    workspace.apply(site.problem, f"adding a track at {site.name}")
    st.toast(f"{literal(site.name)} now has {site.tracks} tracks. Undo takes that back.")
