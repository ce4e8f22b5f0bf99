"""What is wrong with a table or a field of the draft, shown beside it."""

from collections.abc import Collection

import streamlit as st

from strsp2.base.errors import Fault
from strsp2.ui.drafts.columns import FIELDS, TABLES
from strsp2.ui.drafts.tables import Tables
from strsp2.ui.drafts.wording import TABLE_TITLED
from strsp2.ui.drafts.wording import worded as worded
from strsp2.ui.widgets.messages import show_faults, show_notices, show_to_do


def show_remarks(tables: Tables, titles: Collection[str], added: range = range(0)) -> None:
    """The faults and notices of the tables or fields with these titles.

    `added` are the rows that were added since the grid was drawn, which it leaves unnumbered.
    """
    own = [fault for fault in tables.faults if (fault.file or "Trains") in titles]
    empty = [fault for fault in own if fault.value == ""]
    wrong = [fault for fault in own if fault.value != ""]
    with st.container():
        show_faults("To be corrected. What you typed is kept.", worded(tables, wrong, added))
        show_to_do("Still to be filled in:", worded(tables, empty, added))
        show_notices("Please check:", tables.notices(titles))


def page_of(fault: Fault) -> str:
    """Where it can be put right."""
    name = TABLE_TITLED.get(fault.file or "Trains")
    if name:
        return TABLES[name].page
    return "Timetable" if fault.file == FIELDS["now"].title else "Line"
