"""What is optional on the Trains and Line pages. It stays off them until it is used or wanted."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import streamlit as st

from strsp2.ui.drafts.draft import LOOP_COLUMNS, Draft, Tables
from strsp2.ui.drafts.editor_text import EditorText
from strsp2.ui.drafts.workspace import Workspace


class Extra(NamedTuple):
    """Some `columns` of one of the draft's tables, or else the whole of one of its fields."""

    label: str
    field: str
    columns: tuple[str, ...] = ()

    def is_used(self, tables: Tables) -> bool:
        content = getattr(tables, self.field)
        if isinstance(content, EditorText):
            return content.is_used(self.columns or content.columns)
        return bool(content)


EXTRAS = {
    "calls": Extra("Calls: a train's own times at its stations", "calls"),
    "waits": Extra("A longest wait for each train", "trains", ("max_wait",)),
    "turnarounds": Extra("Turnarounds", "trains", ("after", "turnaround")),
    "loops": Extra("Loops, double track and stops", "line", LOOP_COLUMNS),
    "closures": Extra("Closures", "closures"),
    "partial": Extra("Closures between two points", "closures", ("from", "to")),
    "max_wait": Extra("A longest wait for all trains", "max_wait"),
}


def shown(draft: Draft) -> frozenset[str]:
    return draft.extras | {name for name, extra in EXTRAS.items() if extra.is_used(draft.tables)}


def hidden_columns(draft: Draft, table: str) -> list[str]:
    hidden = (EXTRAS[name] for name in EXTRAS.keys() - shown(draft))
    return [column for extra in hidden if extra.field == table for column in extra.columns]


def keep_shown(workspace: Workspace) -> None:
    """Call this before an edit, so that a column does not vanish as its last cell is cleared."""
    workspace.draft = replace(workspace.draft, extras=shown(workspace.draft))


def extras_menu(workspace: Workspace, names: Iterable[str]) -> None:
    def toggle(name: str) -> None:
        workspace.edit(extras=workspace.draft.extras ^ {name})

    draft = workspace.draft
    with st.popover("More", icon=":material/tune:", key="extras"):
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
