"""The Publish menu: the plan of the whole season, as one zip."""

from dataclasses import replace

import streamlit as st

from strsp2.io.exports.feed import operator_faults, time_zones
from strsp2.io.scenario.file import Scenario
from strsp2.present.publishing import Publication
from strsp2.railway.timetable import Timetable
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.views.timetable.printing import print_button
from strsp2.ui.widgets.inputs import download, draft_input
from strsp2.ui.widgets.messages import show_faults, show_notices

_MENU_PIXELS = 380


def publish_menu(workspace: Workspace, on_screen: Timetable | None = None) -> None:
    """Only where there are kinds of day. They are checked while the menu is open."""
    if workspace.kind_of_day:
        menu = st.popover("Publish", icon=":material/publish:", key="publish", on_change="rerun")
        if menu.open:
            with menu.container(gap="xsmall", width=_MENU_PIXELS):
                _publish(workspace, on_screen)


def _publish(workspace: Workspace, on_screen: Timetable | None) -> None:
    draft, tables = workspace.draft, workspace.draft.tables
    if tables.season_problem is None or tables.read_calendar[1]:
        show_faults("Correct the tables first.", tables.faults)
        return
    scenario = Scenario(tables.season_problem, draft.title, plan=draft.plan, season=tables.season)
    publication = Publication(replace(scenario, working_title=draft.working_title, days=draft.days))
    if publication.refusals:
        heading = "Nothing is published while a kind of day has conflicts. Solve every kind first."
        show_faults(heading, publication.refusals)
        return
    st.caption("The plan of every kind of day: its four sheets, and a feed for journey planners.")
    plan = next(day.timetable for day in publication.days if day.kind == workspace.kind_of_day)
    if on_screen and on_screen.leaves != plan.leaves:
        st.warning("The plan has other times than those on screen. To publish these, adopt them.")
    name = f"{publication.days[0].title or 'season'}.zip"
    label = "The sheets, with no feed" if publication.feed.lacking else "The whole season"
    download(f"{label}, as a zip", publication.as_zip, name, width="stretch", type="primary")
    print_button("Print the season's public timetable", publication.public_page)
    draft_input(workspace, st.text_input, "Operator", "operator")
    draft_input(workspace, st.text_input, "Web address", "url", placeholder="https://")
    zones = dict.fromkeys(["", *time_zones(), tables.timezone])
    draft_input(workspace, st.selectbox, "Time zone", "timezone", options=list(zones))
    show_notices("Please check:", publication.notices)
    show_faults("Please correct:", operator_faults(tables.season))
