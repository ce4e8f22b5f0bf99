"""The next questions: how often can we run, and what would it take?"""

import streamlit as st

from strsp2.planning.patterns.variants import (
    PatternOutcome,
    at_sites,
    at_usual_intervals,
    ranked_sites,
)
from strsp2.present.patterns import intervals_frame, sites_frame, sites_verdict
from strsp2.railway.services.service import Specification
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.page import link
from strsp2.ui.views.compare.where_to_build import show_ranking
from strsp2.ui.views.services.searching import searched
from strsp2.ui.widgets.messages import literal, show_table


def show_intervals(workspace: Workspace, specification: Specification) -> None:
    names = [service.name for service in specification.services]
    service = names.index(st.selectbox("Service", names, width=300)) if names[1:] else 0
    variants = at_usual_intervals(specification, service)
    if outcomes := searched(workspace, variants, "Trying the usual intervals…").outcomes:
        show_table(intervals_frame(outcomes, service))
    if names[1:]:
        st.caption(
            "The other services keep their intervals, and their sets are counted in. Each interval "
            "must divide the longest, so some are left out."
        )


def show_sites(workspace: Workspace, specification: Specification, today: PatternOutcome) -> None:
    variants = at_sites(specification)
    if not variants:
        st.info("The line has no point at which anything could be built.")
        link(workspace, "Line", "Add a point where a loop could be")
        return
    outcomes, is_running = searched(workspace, variants, "Trying each place…")
    if outcomes:
        trials = ranked_sites(today, outcomes)
        so_far = "So far: " if is_running or len(outcomes) < len(variants) else ""
        st.info(literal(so_far + sites_verdict(today, trials)), icon=":material/lightbulb:")
        helping = [(trial.site, trial.rank) for trial in trials if trial.helps and trial.rank]
        show_ranking(workspace, specification.problem.line, helping, sites_frame(today, trials))
