"""What is optional on the Trains and Line pages. It stays off them until it is used or wanted."""

from collections.abc import Iterable
from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from strsp2.ui.drafts.columns import FIELDS, TABLES
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.editor_text import EditorText
from strsp2.ui.drafts.tables import Tables
from strsp2.ui.drafts.workspace import Workspace

# The entry of a field names its extra. These others are whole tables or fields of the draft.
_WHOLE = ("calls", "closures", "time_step", "max_wait")
LABELS = {
    "calls": "Calls: a train's own times at its stations",
    "waits": "A longest wait for each train",
    "turnarounds": "Turnarounds",
    "sets": "Names for the sets",
    "loops": "Loops, double track and stops",
    "signals": "Points with no signal",
    "approaches": "Approach times",
    "losses": "Starting and braking times",
    "entry_gaps": "Entry gaps at loops",
    "sidings": "Stations with no sidings",
    "ends": "The tracks at the two ends",
    "time_step": "A time step, such as 30 s",
    "closures": "Closures",
    "partial": "Closures between two points",
    "max_wait": "A longest wait for all trains",
    "service_times": "Fixed departures",
    "service_waits": "A longest wait",
    "service_turnarounds": "A different turnaround at each end",
    "service_numbers": "Train numbers",
    "lengths": "Lengths of trains and loops",
    "days": "Kinds of day",
    "public": "Trains and stops that are not public",
    "notes": "Notes for staff",
    "positions": "The stations' positions",
}


def _columns(extra: str, table: str) -> list[str]:
    return [name for name, field in TABLES[table].columns.items() if field.extra == extra]


def _parts(extra: str) -> list[str]:
    """The tables and fields of the draft that belong to it as a whole."""
    ends = (f.name for f in TABLES["line"].layout.fields if f.extra == extra and f.name in FIELDS)
    return [extra] if extra in _WHOLE else list(ends)


def _is_used(extra: str, tables: Tables) -> bool:
    for name in _parts(extra):
        part = getattr(tables, name)
        if part.filled().rows if isinstance(part, EditorText) else part:
            return True
    return any(getattr(tables, table).is_used(_columns(extra, table)) for table in TABLES)


def _is_shown(extra: str, draft: Draft) -> bool:
    return extra in draft.extras or _is_used(extra, draft.tables)


def shown(draft: Draft) -> frozenset[str]:
    return draft.extras | {name for name in LABELS if _is_shown(name, draft)}


def hidden_columns(draft: Draft, table: str) -> list[str]:
    fields = TABLES[table].columns.values()
    text: EditorText = getattr(draft.tables, table)
    return text.columns_for([f.name for f in fields if f.extra and not _is_shown(f.extra, draft)])


def hidden_fields(draft: Draft) -> set[str]:
    return {name for extra in LABELS for name in _parts(extra) if not _is_shown(extra, draft)}


def keep_shown(workspace: Workspace) -> None:
    """Call this before an edit, so that a column does not vanish as its last cell is cleared."""
    workspace.draft = replace(workspace.draft, extras=shown(workspace.draft))


def extras_menu(workspace: Workspace, names: Iterable[str]) -> DeltaGenerator:
    """Offer these extras, and all others that have a column in the same tables.

    Return the menu, for whatever else belongs in it.
    """

    def toggle(name: str) -> None:
        workspace.edit(extras=workspace.draft.extras ^ {name})

    draft, wanted = workspace.draft, set(names)
    tables = [table for table in TABLES if any(_columns(name, table) for name in wanted)]
    wanted |= {field.extra for table in tables for field in TABLES[table].layout.fields}
    menu = st.popover("More", icon=":material/tune:", key="extras")
    with menu:
        for name in (name for name in LABELS if name in wanted):
            used, is_shown = _is_used(name, draft.tables), _is_shown(name, draft)
            st.checkbox(
                LABELS[name],
                is_shown,
                key=f"extra-{name}-{is_shown}-{workspace.generation}",
                help="It stays for as long as it holds anything." if used else None,
                disabled=used,
                on_change=toggle,
                args=(name,),
            )
    return menu
