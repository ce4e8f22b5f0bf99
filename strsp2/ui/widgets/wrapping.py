"""A short table with sentences in it."""

import pandas as pd
import streamlit as st

from strsp2.ui.widgets.messages import literal


def show_wrapping_table(frame: pd.DataFrame) -> None:
    """A dataframe would cut long cells off. This wraps them, but reads Markdown in them."""
    st.container(key=f"wrapping-{'-'.join(frame.columns)}").table(
        frame.map(literal), hide_index=True
    )
