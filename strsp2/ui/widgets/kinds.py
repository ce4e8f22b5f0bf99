"""The choice of the kind of day, which stands on every page once there are kinds."""

import streamlit as st

from strsp2.base.fields import listed
from strsp2.planning.season import conflicts_by_kind
from strsp2.railway.timetable import Plan
from strsp2.ui.drafts.tables import Tables
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.widgets.messages import literal

_CHECKED = "kinds-checked"


def kind_selector(workspace: Workspace) -> None:
    tables = workspace.draft.tables
    if not tables.all_kinds:
        return
    with_conflicts = _with_conflicts(tables, workspace.draft.plan)
    labels = {kind: kind for kind in tables.all_kinds}
    labels |= {kind: f"{kind} ⚠ conflicts" for kind in with_conflicts}
    # The box would go on showing a label that has changed.
    shows = hash((*labels.values(), tables.kind_of_day))
    key = f"kind-of-day-{st.session_state.visit}-{workspace.generation}-{shows}"
    st.selectbox(
        "Kind of day",
        labels,
        tables.all_kinds.index(tables.kind_of_day),
        labels.__getitem__,
        key,
        on_change=lambda: workspace.choose_kind(st.session_state[key]),
        disabled=bool(tables.now),
        label_visibility="collapsed",
        width=165,
    )
    if tables.now:
        st.caption("Now", help="Clear the time now to choose another kind of day.", width="content")
    elif others := [kind for kind in with_conflicts if kind != tables.kind_of_day]:
        hint = f"The plan has conflicts on {literal(listed(others))}."
        st.badge(str(len(others)), icon=":material/warning:", color="orange", help=hint)


def _with_conflicts(tables: Tables, plan: Plan | None) -> list[str]:
    """Worked out once for each state of the season."""
    season = tables.season_problem, tables.all_kinds, plan
    if season[0] is None:
        return []
    checked, kinds = st.session_state.get(_CHECKED, (None, []))
    if checked != season:
        kinds = list(conflicts_by_kind(season[0], tables.all_kinds, limit=1, moves=plan))
        st.session_state[_CHECKED] = season, kinds
    return kinds
