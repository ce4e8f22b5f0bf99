"""The bar's right-hand side: undo, and the scenario as a whole."""

import streamlit as st

from strsp2.io.files.sources import Upload
from strsp2.io.scenario.file import read_scenario, write_scenario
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
        draft_input(workspace, st.text_input, "Name", "title")
        problem, (_, service_faults) = draft.tables.reading.problem, draft.tables.read_services
        if problem is None or service_faults:
            st.caption("Correct the faults in the tables to save a scenario file.")
        else:
            scenario = draft.scenario(problem)
            name = f"{draft.title or 'scenario'}.json"
            download("Save scenario file", lambda: write_scenario(scenario), name, width="stretch")
        uploader("Open a scenario file", "scenario", lambda file: _open(workspace, file))
        _OPENING.show("The file was not opened. Nothing has changed.")
        limits = sorted({1.0, 3.0, 10.0, 30.0, 60.0, 300.0, draft.time_limit})
        label, seconds = "Time limit for each solve", "{:g} s".format
        draft_input(
            workspace, st.selectbox, label, "time_limit", options=limits, format_func=seconds
        )


def _open(workspace: Workspace, file: Upload) -> None:
    with _OPENING.attempt():
        scenario = read_scenario(file)
        workspace.replace(Draft.of(scenario), f"opening {file.name}")
        _OPENING.confirm(f"Opened {literal(file.name)}.", scenario.problem.notices)
