"""A train graph that keeps its zoom when it is redrawn, and finds the train that is clicked.

Streamlit forgets the zoom with each new figure, so the browser reports it, and the next figure
opens on it. The reports rerun a fragment only, which leaves the graph alone.
"""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import streamlit as st

from strsp2.present.charts.axes import Span, TimeAxis
from strsp2.railway.timetable import Timetable
from strsp2.ui.browser_link import window_size
from strsp2.ui.widgets.graphs import FOUND_TRAIN, WHOLE, GraphView

_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_ZOOM, _LINK, _CLICKED = "zoom", "graph-link", "train-was-clicked"


class _Zoom(NamedTuple):
    """The window holds for as long as `setting` does. `train` is the last that was found."""

    setting: tuple[object, ...]
    train: str | None
    window: Span
    by_hand: bool = False


def as_last_seen(view: GraphView, timetable: Timetable) -> GraphView:
    """The view on the window that the user has now, unless they have asked for something else."""
    problem, state = timetable.problem, st.session_state
    setting = state.visit, state.get(WHOLE), window_size(), problem.line.points, problem.time_style
    kept = state.get(_ZOOM)
    if not (kept and kept.setting == setting and _still_serves(kept, view, timetable)):
        kept = _Zoom(setting, view.train, view.axis.window)
    state[_ZOOM] = kept._replace(train=view.train)
    if kept.by_hand:
        icon = ":material/zoom_out_map:"
        st.button("Reset zoom", icon=icon, type="tertiary", on_click=state.pop, args=(_ZOOM, None))
    return view._replace(axis=replace(view.axis, window=kept.window))


def look_at(time: int) -> None:
    """Call this in a callback. If the time is out of sight, the window moves to it."""
    kept = st.session_state.get(_ZOOM)
    if kept and not kept.window[0] <= time <= kept.window[1]:
        half = (kept.window[1] - kept.window[0]) // 2
        st.session_state[_ZOOM] = kept._replace(window=(time - half, time + half))


def _still_serves(kept: _Zoom, view: GraphView, timetable: Timetable) -> bool:
    """A whole timetable stays whole, and a train that was just found must be in sight."""
    wanted = view.axis.whole
    for run in timetable.runs:
        if run.train.name == view.train != kept.train:
            wanted = min(run.journey.ready, run.departure), run.arrival
    in_sight = wanted[0] < kept.window[1] and kept.window[0] < wanted[1]
    return in_sight and (kept.by_hand or view.axis.is_partial)


@st.fragment
def listen_to(chart: str, axis: TimeAxis) -> None:
    state = st.session_state

    def on_window() -> None:
        with suppress(KeyError, TypeError, ValueError, OverflowError):
            start, end = map(axis.seconds, state[_LINK]["window"][:2])
            state[_ZOOM] = state[_ZOOM]._replace(window=(start, max(end, start + 1)), by_hand=True)

    def on_click() -> None:
        with suppress(KeyError, TypeError, IndexError):
            state[FOUND_TRAIN] = axis.problem.trains[state[_LINK]["click"]].name
            state[_CLICKED] = True

    if state.pop(_CLICKED, False):
        st.rerun()
    script = st.components.v2.component("graph_link", js=_SCRIPT)
    script(key=_LINK, data={"chart": chart}, on_window_change=on_window, on_click_change=on_click)
