"""Showing text that holds users' words. Streamlit reads Markdown nearly everywhere."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from strsp2.base.errors import Fault
from strsp2.present.charts.style import text_pixels

_MOST_LINES, _SHORT_CELL = 8, 20


def literal(text: str) -> str:
    """Markdown that shows `text` as it is: a code span, which the page's style makes look plain."""
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence} {' '.join(text.splitlines())} {fence}" if text.strip() else ""


def show_faults(heading: str, faults: Iterable[Fault | str]) -> None:
    _show_lines(st.error, heading, [str(fault) for fault in faults])


def show_notices(heading: str, notices: Iterable[str]) -> None:
    _show_lines(st.warning, heading, list(notices))


def show_to_do(heading: str, lines: Iterable[str]) -> None:
    _show_lines(st.info, heading, list(lines))


def bullets(lines: Iterable[str]) -> str:
    return "\n".join(f"- {literal(line)}" for line in lines)


def show_table(frame: pd.DataFrame, most_rows: int = 12) -> None:
    """A dataframe's cells and headers are never read as Markdown."""
    height = 35 * min(len(frame), most_rows) + 38
    st.dataframe(frame, hide_index=True, height=height, column_config=_long_columns(frame))


def _long_columns(frame: pd.DataFrame) -> dict[Any, Any]:
    """The grid sizes a column by a few of its rows, and would cut a sentence in any other."""
    longest = {name: max(map(str, cells), key=len, default="") for name, cells in frame.items()}
    return {
        name: st.column_config.Column(width=column_pixels([cell]))
        for name, cell in longest.items()
        if len(cell) > _SHORT_CELL
    }


def column_pixels(cells: Iterable[str]) -> int:
    return round(1.1 * max(map(text_pixels, cells))) + 30


def _show_lines(box: Callable[[str], object], heading: str, lines: Sequence[str]) -> None:
    if lines:
        box(f"**{heading}**\n{bullets(lines[:_MOST_LINES])}")
    if len(lines) > _MOST_LINES:
        st.caption(f"And {len(lines) - _MOST_LINES:,} more:")
        st.container(height=220).text("\n".join(lines[_MOST_LINES:]))
