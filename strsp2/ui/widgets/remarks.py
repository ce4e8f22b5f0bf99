"""What is wrong with the draft's tables and fields, in the words that the pages use for them."""

from collections.abc import Collection, Iterable

import streamlit as st

from strsp2.base.errors import Fault
from strsp2.ui.drafts.columns import FIELDS, TABLES
from strsp2.ui.drafts.tables import Tables
from strsp2.ui.widgets.messages import show_faults, show_notices, show_to_do

_TABLE_TITLED = {kind.title: name for name, kind in TABLES.items()}


def show_remarks(tables: Tables, titles: Collection[str], added: range = range(0)) -> None:
    """The faults and notices of the tables or fields with these titles.

    `added` are the rows that were added since the grid was drawn, which it leaves unnumbered.
    """
    problem, faults = tables.reading
    if TABLES["services"].title in titles:
        faults = tables.read_services[1]
    own = [fault for fault in faults if (fault.file or "Trains") in titles]
    empty = [fault for fault in own if fault.value == ""]
    wrong = [fault for fault in own if fault.value != ""]
    notices = problem.notices if problem else ()
    with st.container():
        show_faults("To be corrected. What you typed is kept.", worded(tables, wrong, added))
        show_to_do("Still to be filled in:", worded(tables, empty, added))
        show_notices("Please check:", (n for n in notices if n.partition(":")[0] in titles))


def page_of(fault: Fault) -> str:
    """Where it can be put right."""
    name = _TABLE_TITLED.get(fault.file or "Trains")
    if name:
        return TABLES[name].page
    return "Timetable" if fault.file == FIELDS["now"].title else "Line"


def worded(tables: Tables, faults: Iterable[Fault], added: range = range(0)) -> list[str]:
    """A row is known by its number and by the name in it."""

    def row_of(name: str, number: int) -> str:
        text, naming = getattr(tables, name), TABLES[name].naming
        row = "new row" if number in added else f"row {number}"
        label = text.rows[number - 1][text.columns.index(naming)].strip() if naming else ""
        return f"{row} ({label[:40]})" if label else row

    def words(fault: Fault) -> str:
        name = _TABLE_TITLED.get(fault.file or "")
        if not (name and fault.row):
            return str(fault)
        place = filter(None, (fault.file, row_of(name, fault.row), fault.column))
        return str(Fault(fault.message, ", ".join(place), value=fault.value or None))

    return list(map(words, faults))
