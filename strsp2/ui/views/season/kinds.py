"""Adding, copying, renaming and removing kinds of day."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from strsp2.present.season import losses_in_words
from strsp2.railway.season.changes import WholeSeason, add_kind, remove_kind, rename_kind
from strsp2.railway.services.made_day import made_from
from strsp2.ui.drafts.note import Note
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.widgets.feedback import Feedback
from strsp2.ui.widgets.messages import literal

_FEEDBACK = Feedback("kinds")
_LOCKED = "Not while there are faults or a time now."
_NO_MODEL = "None: only the everyday trains"


def kinds_editor(workspace: Workspace, whole: WholeSeason) -> None:
    """Rename and Remove are for the chosen kind."""
    tables = workspace.draft.tables
    kind, names = workspace.kind_of_day, f"{st.session_state.visit}-{workspace.generation}"

    def typed(field: str) -> str:
        return str(st.session_state[f"{field}-{names}"]).strip()

    def add() -> None:
        like = typed("like") if kind else ""
        changed = add_kind(whole, typed("new-kind"), like)
        new = changed.kinds[-1]
        shared = f"shares the trains of {like}" if like else "has the trains that run every day"
        said = f"{new} {shared}. Give it dates in the calendar, and trains of its own."
        _take(workspace, changed, f"adding {new}", new, said)

    def rename() -> None:
        changed = rename_kind(whole, kind, typed("new-name"))
        _take(workspace, changed, f"renaming {kind}", changed.kinds[whole.kinds.index(kind)])

    def remove() -> None:
        changed = remove_kind(whole, kind)
        _take(workspace, changed, f"removing {kind}", "", losses_in_words(whole, changed))

    # A change writes the tables anew, which would lose what has been typed in a faulty row.
    is_locked = bool(tables.faults or tables.now.strip())
    button: dict[str, Any] = {"on_click": _attempt, "disabled": is_locked}
    with st.form(f"add-kind-{names}", border=False):
        row = st.container(horizontal=True, vertical_alignment="bottom")
        row.text_input("A new kind", key=f"new-kind-{names}", placeholder="such as Sundays")
        if kind:
            models, start = [*whole.kinds, ""], whole.kinds.index(kind)
            row.selectbox("As a copy of", models, start, lambda k: k or _NO_MODEL, f"like-{names}")
        row.form_submit_button("Add", icon=":material/add:", args=(add,), **button)
    if kind:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            menu = st.popover(f"Rename {literal(kind)}", key=f"rename-menu-{names}")
            with menu, st.form(f"rename-kind-{names}", border=False):
                st.text_input("Its new name", kind, key=f"new-name-{names}")
                st.form_submit_button("Rename it", args=(rename,), **button)
            st.button(f"Remove {literal(kind)}", args=(remove,), **button)
            fate = "Its own trains go with it." if whole.kinds[1:] else "Its trains stay."
            st.caption(_LOCKED if is_locked else fate, width="stretch")
    _FEEDBACK.show()


def _attempt(change: Callable[[], None]) -> None:
    with _FEEDBACK.attempt():
        change()


def _take(
    workspace: Workspace, changed: WholeSeason, label: str, chosen: str, said: str = ""
) -> None:
    """Services and their trains change together here, so a day that was up to date still is."""
    draft, tables = workspace.draft, workspace.draft.tables
    services = None if tuple(changed.services) == tables.read_services[0] else changed.services
    digest = draft.made_from
    if (track := tables.track.problem) and digest == made_from(track, tables.read_services[0]):
        digest = made_from(track, changed.services)
    tables = tables.with_season(changed.problem, services, changed.season).on_kind(chosen)
    made = tuple(name for name in draft.service_trains if name in changed.problem.index)
    draft = replace(draft, tables=tables, service_trains=made, made_from=digest)
    workspace.replace(draft, label, Note((said,)) if said else None)
