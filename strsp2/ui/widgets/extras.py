"""What is optional on the Trains and Line pages. It stays off them until it is used or wanted."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.editor_text import EditorText
from strsp2.ui.drafts.tables import Tables
from strsp2.ui.drafts.workspace import Workspace


class Extra(NamedTuple):
    """Some `columns` of one of the draft's tables, or else the whole of some tables or fields."""

    label: str
    parts: tuple[str, ...]
    columns: tuple[str, ...] = ()

    def is_used(self, tables: Tables) -> bool:
        contents = (getattr(tables, name) for name in self.parts)
        if self.columns:
            return any(table.is_used(self.columns) for table in contents)
        return any(
            each.filled().rows if isinstance(each, EditorText) else each for each in contents
        )


EXTRAS = {
    "calls": Extra("Calls: a train's own times at its stations", ("calls",)),
    "waits": Extra("A longest wait for each train", ("trains",), ("max_wait",)),
    "turnarounds": Extra("Turnarounds", ("trains",), ("after", "turnaround")),
    "loops": Extra(
        "Loops, double track and stops", ("line",), ("station_tracks", "double_track", "stop")
    ),
    "signals": Extra("Points with no signal", ("line",), ("signal",)),
    "approaches": Extra("Approach times", ("line",), ("approach",)),
    "sidings": Extra("Stations with no sidings", ("line",), ("sidings",)),
    "ends": Extra("The tracks at the two ends", ("from_tracks", "to_tracks")),
    "time_step": Extra("A time step, such as 30 s", ("time_step",)),
    "closures": Extra("Closures", ("closures",)),
    "partial": Extra("Closures between two points", ("closures",), ("from", "to")),
    "max_wait": Extra("A longest wait for all trains", ("max_wait",)),
    "service_waits": Extra("A longest wait", ("services",), ("max_wait",)),
    "service_times": Extra("Fixed departures", ("services",), ("leaves", "leaves_back")),
    "service_numbers": Extra("Train numbers", ("services",), ("number",)),
}


def shown(draft: Draft) -> frozenset[str]:
    return draft.extras | {name for name, extra in EXTRAS.items() if extra.is_used(draft.tables)}


def hidden_columns(draft: Draft, table: str) -> list[str]:
    fields = [name for extra in _hidden(draft) if table in extra.parts for name in extra.columns]
    text: EditorText = getattr(draft.tables, table)
    return text.columns_for(fields)


def hidden_fields(draft: Draft) -> set[str]:
    return {name for extra in _hidden(draft) if not extra.columns for name in extra.parts}


def _hidden(draft: Draft) -> list[Extra]:
    return [EXTRAS[name] for name in EXTRAS.keys() - shown(draft)]


def keep_shown(workspace: Workspace) -> None:
    """Call this before an edit, so that a column does not vanish as its last cell is cleared."""
    workspace.draft = replace(workspace.draft, extras=shown(workspace.draft))


def extras_menu(workspace: Workspace, names: Iterable[str]) -> DeltaGenerator:
    """Return the menu, for whatever else belongs in it."""

    def toggle(name: str) -> None:
        workspace.edit(extras=workspace.draft.extras ^ {name})

    draft = workspace.draft
    menu = st.popover("More", icon=":material/tune:", key="extras")
    with menu:
        for name in names:
            used, is_shown = EXTRAS[name].is_used(draft.tables), name in shown(draft)
            st.checkbox(
                EXTRAS[name].label,
                is_shown,
                key=f"extra-{name}-{is_shown}-{workspace.generation}",
                help="It stays for as long as it holds anything." if used else None,
                disabled=used,
                on_change=toggle,
                args=(name,),
            )
    return menu
