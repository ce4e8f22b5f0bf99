"""The optimised timetable, and how its search stands."""

from dataclasses import replace

import streamlit as st

from strsp2.planning.comparing.comparison import Entry, yardstick
from strsp2.planning.solving.result import Result
from strsp2.present.differences import who_gained_and_lost
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.problem import Problem
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.solving.keeping import Kept, is_better
from strsp2.ui.solving.progress import proof_badge, show_progress, solved
from strsp2.ui.views.timetable.editing import OnScreen
from strsp2.ui.views.timetable.layout import Places, show_timetable
from strsp2.ui.views.timetable.longest_waits import show_clash, show_long_wait
from strsp2.ui.views.timetable.now import clear_button, show_reports
from strsp2.ui.views.timetable.plan import current_plan
from strsp2.ui.widgets.graphs import FOUND_TRAIN
from strsp2.ui.widgets.inputs import draft_input
from strsp2.ui.widgets.messages import literal


def objective_picker(workspace: Workspace) -> None:
    hint = "\n".join(f"- **{goal.label}.** {goal.description}" for goal in OBJECTIVES.values())
    labels = {name: goal.label for name, goal in OBJECTIVES.items()}
    draft_input(
        workspace,
        st.selectbox,
        "Objective",
        "objective",
        options=labels,
        format_func=labels.get,
        help=hint,
    )


def show_optimised(workspace: Workspace, problem: Problem) -> None:
    goal = OBJECTIVES[workspace.draft.objective]
    kept = Kept.of(workspace, problem)
    snapshot = solved(workspace, problem, [goal.name])
    result = next(iter(snapshot.results), None)
    if result:
        has_ended = not snapshot.running
        kept.keep(result, snapshot.solves[0].total_limit if has_ended else 0, has_ended)
    entry = _last_good(problem, workspace.kind_of_day, result)
    shown = OnScreen(workspace, problem, entry) if entry else None
    places = Places.lay_out()
    with places.source:
        objective_picker(workspace)
        if result:
            proof_badge(result, bool(snapshot.running))
        elif shown:
            st.badge("The graph is out of date", icon=":material/history:", color="orange")
    with places.notes:
        show_progress(workspace, snapshot)
        if result:
            _show_what_is_better(kept, result, snapshot.latest[0])
        show_clash(workspace, problem, snapshot.failure, shown.apply if shown else None)
        if shown and result and not snapshot.running:
            show_long_wait(shown)
        if goal.needs_due_times and all(train.due is None for train in problem.trains):
            st.info("No train has a due time, so none can be late. This timetable waits least.")
        if problem.now is not None and not shown:
            clear_button(workspace)
    if shown:
        against = yardstick(problem, current_plan(workspace, problem)) if result else None
        show_timetable(shown, places, against)
    if problem.now is not None:
        with places.reports:
            show_reports(workspace, st.session_state.get(FOUND_TRAIN) if shown else None)


def _show_what_is_better(kept: Kept, result: Result, latest: object) -> None:
    """A better timetable that is on offer, or one that has taken the place of what was `kept`."""
    workspace = kept.workspace
    # The note outlasts this drawing, after which the draft no longer has the old timetable.
    key = f"gave-way-{workspace.generation}-{kept.task}"
    if kept.is_damaged:
        st.session_state[key] = "The stored timetable breaks a rule, so the day was solved again."
    elif kept.stands and kept.result and is_better(result, kept.result):
        gain = _gain(kept.result, result)
        st.session_state[key] = f"**A better timetable was found, and is shown.** {gain}"
    if key in st.session_state:
        st.info(st.session_state[key])
    if isinstance(latest, Result) and is_better(latest, result):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info(f"**There is a better timetable, with other orders.** {_gain(result, latest)}")
            taken = replace(workspace.draft, found=kept.holding(latest))
            label = "taking the better timetable"
            st.button("Take the better timetable", on_click=workspace.replace, args=(taken, label))


def _gain(old: Result, new: Result) -> str:
    goal, problem = OBJECTIVES[new.objective], new.timetable.problem
    if old.value == new.value:
        goal = OBJECTIVES["total_completion"]
    was, now = (goal.format(goal.score(each.timetable), problem) for each in (old, new))
    moves = literal(who_gained_and_lost(old.timetable, new.timetable))
    return f"{goal.measure}: {now}, not {was}. {moves}"


def _last_good(problem: Problem, kind_of_day: str, result: Result | None) -> Entry | None:
    """Without a result, the last timetable that was shown for these stations and this day."""
    key = f"last-good-{kind_of_day}"
    if result:
        st.session_state[key] = Entry.of(result)
    last: Entry | None = st.session_state.get(key)
    return last if last and last.timetable.problem.line.points == problem.line.points else None
