"""What the editors share: their columns, their download, and the faults that belong to each."""

from collections.abc import Collection, Iterable, Mapping

import streamlit as st

from strsp2.io.files.delimited import write_csv
from strsp2.ui.drafts.editor_text import EditorText
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.widgets.editor import Column
from strsp2.ui.widgets.extras import keep_shown
from strsp2.ui.widgets.inputs import download
from strsp2.ui.widgets.messages import show_faults, show_notices

TIME = "06:30, 25:10, 01:10 +1, a date and time, or a number of minutes."
DURATION = "4:30 (min:s), 4.5 (minutes) or 270 s."


def columns_of(
    table: EditorText, known: Mapping[str, Column], hidden: Collection[str] = ()
) -> dict[str, Column]:
    """`known` describes a column by its first word. A type or a unit after it joins the title."""
    columns = {}
    for name in (name for name in table.columns if name not in hidden):
        word = max((word for word in known if name.startswith(word)), key=len)
        rest = name.removeprefix(word).replace("[", " [", 1)
        columns[name] = known[word]._replace(title=known[word].title + rest)
    return columns


def choices(names: Iterable[str]) -> dict[str, str]:
    return {name: name for name in names}


def save_table(workspace: Workspace, name: str, table: EditorText) -> None:
    keep_shown(workspace)
    workspace.edit_tables(**{name: table})


def download_table(table: EditorText, name: str) -> None:
    download("CSV", lambda: write_csv(table.as_sheet()), f"{name}.csv", key=f"{name}-csv")


def show_remarks(workspace: Workspace, tables: Collection[str | None]) -> None:
    problem, faults = workspace.draft.tables.reading
    notices = problem.notices if problem else ()
    with st.container():
        heading = "To be corrected. What you typed is kept."
        show_faults(heading, (fault for fault in faults if fault.file in tables))
        show_notices("Please check:", (n for n in notices if n.partition(":")[0] in tables))
