"""Making the day's trains from the services, and saying when they are out of date."""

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
    workspace: Workspace,
    pattern: Pattern,
    pin: bool,
    replacing: Collection[str] = (),
    has_its_minutes: bool = False,
) -> None:
    """Unless it `has_its_minutes`, those that disturb the other trains least are chosen first."""
    draft = workspace.draft
    with _FEEDBACK.attempt():
        others, make = staying(draft, replacing), made_day if has_its_minutes else least_disturbing
        day = make(pattern, others, pin, Clock().within(draft.time_limit))
        if day.failure and not day.failure.proven:
            day = made_day(day.pattern, others, pin, Clock(), draft.time_limit)
        if day.failure:
            raise InputError(no_timetable(day, pin))
        made = tuple(train.name for train in day.problem.trains if train.name not in others.index)
        plan = draft.plan and {name: t for name, t in draft.plan.items() if name in others.index}
        tables = draft.tables.with_season(day.problem)
        digest = made_from(day.problem, pattern.specification.services)
        changed = replace(draft, tables=tables, service_trains=made, made_from=digest, plan=plan)
        workspace.replace(changed, "making the day")
        gone = f" in place of {len(replacing):,}" if replacing else ""
        kept = f" Other trains that stay: {len(others.trains):,}." if others.trains else ""
        if stand_ins := len(day.pattern.day().departures) - len(made):
            kept += f" Of those, in place of a train that would leave at that time: {stand_ins:,}."
        _FEEDBACK.confirm(f"Made {len(made):,} trains{gone}.{kept}", left_to_mend(day, pin))


def _is_out_of_date(draft: Draft) -> bool:
    """With no services left, the trains that they made are the user's own."""
    track, (services, faults) = draft.tables.track.problem, draft.tables.read_services
    if not (draft.service_trains and track and (services or faults)):
        return False
    return made_from(track, services) != draft.made_from


def _make_again(workspace: Workspace, pattern: Pattern | None) -> None:
    """The trains are pinned if those made before are."""
    draft, made = workspace.draft, set(workspace.draft.service_trains)
    trains = draft.tables.season_problem.trains if draft.tables.season_problem else ()
    with _FEEDBACK.attempt():
        if not (specification := specification_of(draft.tables)):
            raise InputError("The services have faults. Correct them on the Services page.")
        try:
            pattern = pattern or best_pattern(specification, draft.time_limit, compile_first=False)
        except NoTimetable as failure:
            raise InputError(f"{failure} The Services page shows what would help.") from None
        make_the_day(workspace, pattern, any(t.is_pinned for t in trains if t.name in made))
