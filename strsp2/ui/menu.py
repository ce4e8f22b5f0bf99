"""The bar's right-hand side: undo, and the scenario as a whole."""

import time
from contextlib import suppress
from functools import partial

import streamlit as st

from strsp2.io.files.sources import Upload
from strsp2.io.scenario.file import read_scenario, write_scenario
from strsp2.ui.browser_link import own_drafts
from strsp2.ui.drafts import store
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.new_scenario import new_scenario_form
from strsp2.ui.widgets.feedback import Feedback
from strsp2.ui.widgets.inputs import download, draft_input, uploader
from strsp2.ui.widgets.messages import literal

_OPENING = Feedback("scenario")


def undo_buttons(workspace: Workspace) -> None:
    for word, steps, act in (
        ("Undo", workspace.undo_steps, workspace.undo),
        ("Redo", workspace.redo_steps, workspace.redo),
    ):
        if steps:
            icon, hint = f":material/{word.lower()}:", f"{word} {literal(steps[-1].label)}"
            st.button(word, key=word, icon=icon, help=hint, type="tertiary", on_click=act)


def scenario_menu(workspace: Workspace) -> None:
    draft = workspace.draft
    key = f"scenario-menu-{st.session_state.visit}"
    with st.popover("Scenario", icon=":material/folder_open:", key=key):
        with st.expander("New", icon=":material/add:", key=f"{key}-new", on_change="rerun") as new:
            if new.open:
                new_scenario_form(workspace)
        if others := [each for each in own_drafts() if each != workspace.draft_id]:
            icon = ":material/history:"
            with st.expander("Recent", icon=icon, key=f"{key}-recent", on_change="rerun") as recent:
                if recent.open:
                    _show_recent(workspace, others)
        draft_input(workspace, st.text_input, "Name", "title")
        problem = draft.tables.reading.problem
        if problem is None or draft.tables.faults:
            st.caption("Correct the faults in the tables to save a scenario file.")
        else:
            scenario = draft.scenario(problem)
            name = f"{draft.title or 'scenario'}.json"
            download("Save scenario file", lambda: write_scenario(scenario), name, width="stretch")
        uploader("Open a scenario file", "scenario", partial(open_scenario, workspace))
        _OPENING.show("The file was not opened. Nothing has changed.")
        limits = sorted({1.0, 3.0, 10.0, 30.0, 60.0, 300.0, draft.time_limit})
        label, seconds = "Time limit for each solve", "{:g} s".format
        draft_input(
            workspace, st.selectbox, label, "time_limit", options=limits, format_func=seconds
        )


def open_scenario(workspace: Workspace, file: Upload, feedback: Feedback = _OPENING) -> None:
    with feedback.attempt():
        scenario = read_scenario(file)
        workspace.replace(Draft.of(scenario), f"opening {file.name}")
        feedback.confirm(f"Opened {literal(file.name)}.", scenario.problem.notices)


def _show_recent(workspace: Workspace, draft_ids: list[str]) -> None:
    """A draft that has been deleted or damaged is left out."""
    for draft_id in draft_ids:
        with suppress(OSError, ValueError, KeyError, TypeError):
            saved = store.peek(draft_id)
            title, edited = saved["draft"]["title"] or "No name", saved.get("edited_at")
            label = f"{literal(title[:60])} :gray[{_how_long_ago(edited) if edited else ''}]"
            st.button(label, draft_id, on_click=workspace.open, args=(draft_id,), width="stretch")
    st.caption("This browser's other work. What you have open now stays in this list.")


def _how_long_ago(then: float) -> str:
    minutes = max(0, round((time.time() - then) / 60))
    if minutes < 120:
        return f"{minutes} min ago"
    return f"{minutes // 60} h ago" if minutes < 48 * 60 else f"{minutes // (24 * 60)} days ago"
