"""Solve every kind: it runs in the background, and its results then become the plan."""

from dataclasses import replace

import streamlit as st

from strsp2.planning.season import SolvedKind, solve_every_kind
from strsp2.present.season import turn_in_words
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.season.changes import WholeSeason
from strsp2.ui.drafts import store
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.solving.jobs import FunctionJob
from strsp2.ui.solving.progress import show_progress, worked
from strsp2.ui.widgets.feedback import Feedback
from strsp2.ui.widgets.messages import bullets

_FEEDBACK = Feedback("every kind")
_ASKED = "solve-every-kind"


def solve_button(workspace: Workspace, whole: WholeSeason) -> None:
    def ask() -> None:
        st.session_state[_ASKED] = _question(workspace, whole), store.new_id()

    st.button(
        "Solve every kind",
        icon=":material/done_all:",
        type="primary",
        help=f"For “{OBJECTIVES[workspace.draft.objective].label}”, the busiest first. A shared "
        "train keeps the times that its first kind gave it. The results become the plan.",
        on_click=ask,
        disabled=not whole.problem.trains or bool(workspace.draft.tables.now.strip()),
    )


def show_solving(workspace: Workspace, whole: WholeSeason) -> None:
    """The progress while it runs, and afterwards what it did."""
    asked, draft, kinds = st.session_state.get(_ASKED), workspace.draft, whole.kinds

    def work(job: FunctionJob) -> list[SolvedKind]:
        turns: list[SolvedKind] = []
        for turn in solve_every_kind(
            *(whole.problem, kinds, draft.objective, draft.time_limit),
            hold_at_origin=draft.hold_at_origin,
            should_stop=job.should_stop,
            compile_first=False,
        ):
            turns.append(turn)
            job.report(None, len(turns) / len(kinds))
        return turns

    if asked and asked[0] != _question(workspace, whole):
        del st.session_state[_ASKED]
        st.warning("The season changed while it was being solved, so no train was retimed.")
    elif asked:
        shown = worked(workspace, asked, work, "Solving every kind…", draft.time_limit * len(kinds))
        show_progress(workspace, shown)
        if not shown.running:
            del st.session_state[_ASKED]
            with _FEEDBACK.attempt():
                if isinstance(outcome := shown.outcomes[0], Exception):
                    raise outcome
                _adopt(workspace, outcome or [])
            st.rerun()
    _FEEDBACK.show()


def _question(workspace: Workspace, whole: WholeSeason) -> tuple[object, ...]:
    draft = workspace.draft
    return whole.problem, whole.kinds, draft.objective, draft.hold_at_origin


def _adopt(workspace: Workspace, turns: list[SolvedKind]) -> None:
    draft, solved = workspace.draft, [turn_in_words(turn) for turn in turns if turn.result]
    if solved and (draft.plan or any(turn.moved for turn in turns)):
        tables = draft.tables.with_season(turns[-1].season)
        workspace.replace(replace(draft, tables=tables, plan={}), "solving every kind")
        solved += ["These times replace the moves in your own plan."] if draft.plan else []
    heading = f"**Solved for “{OBJECTIVES[draft.objective].label}”.**\n{bullets(solved)}"
    failed = (turn_in_words(turn) for turn in turns if not turn.result)
    _FEEDBACK.confirm(heading if solved else "", failed)
