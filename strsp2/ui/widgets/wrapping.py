"""A short table with sentences in it."""

import pandas as pd
import streamlit as st

from strsp2.ui.widgets.graphs import is_narrow
from strsp2.ui.widgets.messages import literal, show_table


def show_wrapping_table(frame: pd.DataFrame) -> None:
    """A dataframe would cut long cells off. A phone has no room to wrap them, and so scrolls."""
    if is_narrow():
        show_table(frame)
    else:
        st.table(frame.map(literal), hide_index=True)
