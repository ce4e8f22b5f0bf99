"""The table of services, and what it asks for."""

import streamlit as st

from strsp2.base.errors import InputError
from strsp2.railway.services.service import Specification, with_usual_step
from strsp2.ui.drafts.tables import Tables
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.page import link
from strsp2.ui.widgets.editor import download_table, edit_table
from strsp2.ui.widgets.extras import extras_menu
from strsp2.ui.widgets.messages import show_faults
from strsp2.ui.widgets.remarks import worded


def specification_of(tables: Tables) -> Specification | None:
    """None if there are no services, or they have faults. Too many trains raise `InputError`."""
    track, (services, _) = tables.track.problem, tables.read_services
    if not (track and services):
        return None
    return Specification(track if tables.time_step.strip() else with_usual_step(track), services)


def services_editor(workspace: Workspace) -> Specification | None:
    """Return what is asked for. If that is nothing, or has faults, say what to do."""
    tables = workspace.draft.tables
    track, line_faults = tables.track
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Regular services", anchor=False, width="content")
        download_table(tables.services, "services")
        extras_menu(workspace, ["service_times", "service_waits", "service_numbers"])
    if track is None:
        show_faults("Services need a line. Nothing is lost.", worded(tables, line_faults))
        link(workspace, "Line", "Complete it on the Line page")
        return None
    line = track.line
    loops = ["", *(name for point, name in enumerate(line.points) if line.is_loop(point))]
    choices = {"from": loops, "to": loops, "type": ["", *line.types]}
    is_typed = line.types or tables.services.is_used(["type"])
    edit_table(workspace, "services", choices, [] if is_typed else ["type"], most_rows=6)
    services, faults = tables.read_services
    if not (services or faults):
        st.info(
            "Add a row with an interval, such as **60 min** under Every. strsp2 then finds the "
            "minutes at which the trains can run, where they cross, and how many sets it takes."
        )
    try:
        return specification_of(tables)
    except InputError as error:
        show_faults("There is no pattern until this is put right.", error.faults)
        return None
