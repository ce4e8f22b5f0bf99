"""Searching for patterns in the background."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any, Generic, NamedTuple, TypeVar

import streamlit as st

from strsp2.planning.patterns.variants import PatternOutcome, is_settled, try_patterns
from strsp2.railway.services.service import Specification
from strsp2.solvers.clock import Clock
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.solving.jobs import FunctionJob
from strsp2.ui.solving.progress import longer_than, show_progress, worked

K = TypeVar("K")


class Searched(NamedTuple, Generic[K]):
    outcomes: dict[K, PatternOutcome]
    is_running: bool


def timed(
    workspace: Workspace, question: Hashable, work: Callable[[Clock, Any], Any], doing: str
) -> tuple[Any, bool]:
    """What `work` has so far, and whether it is running. It gets a clock, and a way to report."""
    seconds = workspace.draft.time_limit

    def run(job: FunctionJob) -> Any:
        return work(Clock(should_stop=job.should_stop).within(seconds), job.report)

    shown = worked(workspace, (doing, question, seconds), run, doing, seconds)
    show_progress(workspace, shown)
    return shown.outcomes[0], bool(shown.running)


def searched(workspace: Workspace, variants: Mapping[K, Specification], doing: str) -> Searched[K]:
    """The outcomes so far. It shows a bar and Stop, and later an offer if any is left open.

    A tab runs one such search at a time: asking for another cancels one that is running.
    """
    question = (*variants.items(), workspace.draft.time_limit)
    longer = st.session_state.setdefault("longer-pattern-searches", {})
    seconds, known = longer.get(question, (workspace.draft.time_limit, {}))

    def work(job: FunctionJob) -> dict[K, PatternOutcome]:
        outcomes = known
        for outcomes in try_patterns(variants, seconds, job.should_stop, known):
            job.report(outcomes)
        return outcomes

    shown = worked(workspace, (question, seconds), work, doing, seconds)
    show_progress(workspace, shown)
    outcomes = shown.outcomes[0] or known
    if isinstance(outcomes, Exception):
        raise outcomes
    with st.container():
        if not shown.running and sum(map(is_settled, outcomes.values())) < len(variants):
            st.button(
                f"Search longer ({longer_than(seconds):g} s)",
                key=f"longer-{doing}",
                icon=":material/more_time:",
                on_click=longer.update,
                args=({question: (longer_than(seconds), outcomes)},),
            )
    return Searched(outcomes, bool(shown.running))
