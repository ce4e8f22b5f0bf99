"""Making the day's trains from the services, and saying when they are out of date."""

import time
from collections.abc import Collection
from dataclasses import replace

import streamlit as st

from strsp2.base.errors import InputError, NoTimetable
from strsp2.planning.patterns.making import least_disturbing, made_day
from strsp2.planning.patterns.search import best_pattern
from strsp2.present.patterns import left_to_mend, no_timetable
from strsp2.railway.problem import Problem
from strsp2.railway.services.made_day import made_from
from strsp2.railway.services.pattern import Pattern, without
from strsp2.solvers.clock import Clock
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.views.services.editor import specification_of
from strsp2.ui.widgets.feedback import Feedback

_FEEDBACK = Feedback("make-the-day")


def show_if_out_of_date(workspace: Workspace, pattern: Pattern | None = None) -> bool:
    """Also what came of making the day. Return whether it was just made.

    The button makes the day from `pattern`, or else searches for one.
    """
    if _is_out_of_date(workspace.draft):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(
                "The day is out of date: the line or the services have changed since it was made.",
                icon=":material/update:",
            )
            st.button("Make the day again", on_click=_make_again, args=(workspace, pattern))
    return _FEEDBACK.show("The day was not made, and nothing has changed.")


def staying(draft: Draft, replacing: Collection[str] = ()) -> Problem:
    """The trains of every kind of day that are not to be replaced. Or raise `InputError`."""
    problem = draft.tables.season_problem
    if problem is None:
        raise InputError("The list of trains has faults. Correct them on the Trains page first.")
    if draft.tables.now.strip():
        raise InputError("A day is made as a whole. Clear the time now first.")
    return without(problem, {*draft.service_trains, *replacing})


def make_the_day(
    workspace: Workspace, pattern: Pattern, pin: bool, replacing: Collection[str] = ()
) -> None:
    draft = workspace.draft
    with _FEEDBACK.attempt():
        others = staying(draft, replacing)
        day = made_day(pattern, others, pin, _clock(draft))
        if day.failure:
            raise InputError(no_timetable(day, pin))
        made = tuple(train.name for train in day.problem.trains if train.name not in others.index)
        plan = draft.plan and {name: t for name, t in draft.plan.items() if name in others.index}
        tables = draft.tables.with_season(day.problem)
        digest = made_from(day.problem, pattern.specification.services)
        changed = replace(draft, tables=tables, service_trains=made, made_from=digest, plan=plan)
        workspace.replace(changed, "making the day")
        gone = f" in place of {len(replacing):,}" if replacing else ""
        kept = f" The other {len(others.trains):,} stay." if others.trains else ""
        _FEEDBACK.confirm(f"Made {len(made):,} trains{gone}.{kept}", left_to_mend(day, pin))


def _is_out_of_date(draft: Draft) -> bool:
    """With no services left, the trains that they made are the user's own."""
    track, (services, faults) = draft.tables.track.problem, draft.tables.read_services
    if not (draft.service_trains and track and (services or faults)):
        return False
    return made_from(track, services) != draft.made_from


def _make_again(workspace: Workspace, pattern: Pattern | None) -> None:
    """The trains are pinned if those made before are."""
    draft = workspace.draft
    with _FEEDBACK.attempt():
        others, specification = staying(draft), specification_of(draft.tables)
        if specification is None:
            raise InputError("The services have faults. Correct them on the Services page.")
        before, made = draft.tables.season_problem, set(draft.service_trains)
        assert before
        pin = any(train.is_pinned for train in before.trains if train.name in made)
        if pattern is None:
            try:
                found = best_pattern(specification, draft.time_limit, compile_first=False)
            except NoTimetable as failure:
                raise InputError(f"{failure} The Services page shows what would help.") from None
            pattern = least_disturbing(found, others, pin, _clock(draft)).pattern
        make_the_day(workspace, pattern, pin)


def _clock(draft: Draft) -> Clock:
    return Clock(time.perf_counter() + draft.time_limit)
