"""The delayed days that two views try: their settings, and running them in the background."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import asdict
from typing import Any

import streamlit as st

from strsp2.base.errors import InputError
from strsp2.base.times import format_duration
from strsp2.planning.delays.delayed_days import (
    LONGEST_MEAN,
    MOST_DAYS,
    DelayedDays,
    LateStart,
    late_starts_of,
)
from strsp2.planning.delays.estimates import LEAST_DAYS
from strsp2.railway.problem import Problem
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.solving.jobs import FunctionJob
from strsp2.ui.solving.progress import show_progress, worked
from strsp2.ui.widgets.messages import literal

_USUAL = DelayedDays()
_TYPICAL = (
    "Figures quoted from DB's guideline 405: regional trains 50–60% and 2–4.5 min, "
    "freight 40–60% and 10–30 min."
)


def days_menu(workspace: Workspace, *problems: Problem) -> DelayedDays:
    """The late starts are saved with the scenario. The rest lasts as long as the tab."""
    kinds = sorted({train.type for problem in problems for train in problem.trains}) or [""]
    stored = DelayedDays(late_starts=late_starts_of(workspace.draft.delays))
    starts = {kind: stored.late_start(kind) for kind in kinds}
    label = "Late starts: by type"
    if len(set(starts.values())) == 1:
        start = starts[kinds[0]]
        label = f"Late starts: {start.chance:g}%, mean {format_duration(start.mean)}"
    with st.popover(label, icon=":material/tune:", key="late-starts"):
        for kind in kinds:
            if len(kinds) > 1:
                st.markdown(f"**{literal(kind) or 'Trains with no type'}**")
            _late_start(workspace, kind, starts)
        st.caption(_TYPICAL)
        columns = st.columns(3)
        kept: dict[str, Any] = {"persist_state": "session"}
        count = columns[0].number_input(
            "Days", LEAST_DAYS, MOST_DAYS, _USUAL.count, 100, key="days-drawn", **kept
        )
        seed = columns[1].number_input("Seed", 0, None, _USUAL.seed, key="days-seed", **kept)
        minutes = columns[2].number_input(
            "On time within (min)", 0, 600, _USUAL.on_time // 60, key="days-on-time", **kept
        )
    return DelayedDays(count, seed, starts, 60 * minutes)


def _late_start(workspace: Workspace, kind: str, starts: Mapping[str, LateStart]) -> None:
    """All of `starts` are stored with a change, as a type with none would follow the untyped."""
    generation, chance, mean = workspace.generation, starts[kind].chance, starts[kind].mean
    chance_key, mean_key = (
        f"{field}-{kind}-{st.session_state.visit}-{generation}" for field in ("chance", "mean")
    )

    def store() -> None:
        if generation == workspace.generation:
            state = st.session_state
            start = {"chance": state[chance_key], "mean": round(60 * state[mean_key])}
            shown = {each: asdict(starts[each]) for each in starts}
            workspace.edit(delays={**shown, **workspace.draft.delays, kind: start})

    left, right = st.columns(2)
    left.number_input("Chance (%)", 0, 100, round(chance), 5, key=chance_key, on_change=store)
    right.number_input(
        "Mean (min)", 0.0, LONGEST_MEAN / 60, mean / 60, 0.5, "%g", key=mean_key, on_change=store
    )


def run_days(
    workspace: Workspace, days: DelayedDays, subject: Hashable, study: Callable[..., Any]
) -> Any:
    """What `study(days, should_stop=…, on_progress=…)` returns; None until then, or for a fault."""
    settings = days, tuple(days.late_starts.items()), st.session_state.get("days-attempt", 0)

    def work(job: FunctionJob) -> Any:
        def report(done: int) -> None:
            job.report(None, done / days.count)

        return study(days, should_stop=job.should_stop, on_progress=report)

    def run_again() -> None:
        st.session_state["days-attempt"] = settings[-1] + 1

    shown = worked(workspace, (subject, settings), work, f"Running {days.count:,} delayed days…")
    show_progress(workspace, shown)
    (outcome,) = shown.outcomes
    if isinstance(outcome, InputError):
        st.warning(literal(str(outcome)))
        return None
    if outcome is not None and outcome.days < days.count:
        st.button(f"Run all {days.count:,} days", icon=":material/replay:", on_click=run_again)
    return outcome
