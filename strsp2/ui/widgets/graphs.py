"""Putting charts on a page, with the controls that all train graphs share.

Streamlit forgets the zoom with each new figure, so the browser reports it, and the next figure
opens on it. The reports rerun a fragment only, which leaves the graph alone.
"""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import plotly.graph_objects as go
import streamlit as st

from strsp2.base.times import format_duration
from strsp2.io.exports.formats import has_calls
from strsp2.present.charts.axes import Span, TimeAxis
from strsp2.present.charts.marks import Mark
from strsp2.present.charts.paths import MOST_DETAILED
from strsp2.present.charts.stack import Panel, stack
from strsp2.present.charts.train_graph import TrainGraph, together
from strsp2.railway.checking.checker import Conflict
from strsp2.railway.timetable import Timetable
from strsp2.ui.browser_link import window_size
from strsp2.ui.widgets.graph_styles import chosen_styles, style_pickers

FOUND_TRAIN, WHOLE, PICTURE_FORMAT = "found-train", "whole", "picture-format"
_PHONE_PIXELS, _PIXELS_AROUND_GRAPH = 640, 430
_SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
_ZOOM, _LINK, _CLICKED = "zoom", "graph-link", "train-was-clicked"


def is_narrow() -> bool:
    """Whether Streamlit stacks its columns, as on a phone."""
    return window_size()[0] <= _PHONE_PIXELS


def figure_width() -> int:
    return window_size()[0] - (8 if is_narrow() else 100)


def _graph_height(timetable: Timetable) -> int:
    """What the window has room for, or more if the loops need it."""
    room = min(max(window_size()[1] - _PIXELS_AROUND_GRAPH, 320), 520)
    stations = len(timetable.problem.line.sections) + 1
    at_ease, squeezed = min(60 + 36 * stations, 560), min(60 + 14 * stations, 900)
    return max(room, at_ease, squeezed)


class GraphView(NamedTuple):
    """What the user chose to see. `time` is one that the graph should not leave out of sight."""

    axis: TimeAxis
    train: str | None
    blocks: bool
    wanted: bool
    time: int | None = None

    def graph(
        self,
        timetable: Timetable,
        title: str = "",
        conflicts: Sequence[Conflict] = (),
        share: float = 1.0,
        marks: Sequence[Mark] = (),
        stressed: Collection[str] = (),
    ) -> TrainGraph:
        """A graph for this window, `share` times as high as one that has the page to itself."""
        return TrainGraph(
            timetable,
            self.axis,
            title,
            conflicts,
            blocks=self.blocks,
            highlight=self.train,
            height=int(share * _graph_height(timetable)),
            width=figure_width(),
            wanted=self.wanted,
            styles=chosen_styles(),
            rings=marks,
            stressed=stressed,
        )


def graph_of(timetable: Timetable, window: Span) -> TrainGraph:
    """Just that part of the day, for a graph without controls."""
    axis = TimeAxis(timetable.problem, window, window)
    return replace(GraphView(axis, None, False, False).graph(timetable), cropped=True)


def view_controls(
    timetables: Sequence[Timetable],
    prompt: str = "Find a train, and why it waits",
    time: int | None = None,
) -> GraphView:
    """Call this inside a horizontal container. The last timetable's trains can be looked up.

    A long day opens on the train that was found, or else on `time` or now.
    """
    problem = timetables[-1].problem
    time = problem.now if time is None else time
    runs = sorted(timetables[-1].runs, key=lambda run: -run.tardiness)
    late = {run.train.name: run.tardiness for run in runs}
    # The browser knows the choice by its label, which changes with the train's lateness.
    found = st.session_state.get(FOUND_TRAIN)
    st.session_state[FOUND_TRAIN] = found if found in late else None
    train = st.selectbox(
        "Find a train",
        list(late),
        index=None,
        format_func=lambda name: (
            f"{name} ({format_duration(late[name])} late)" if late.get(name) else name
        ),
        placeholder=prompt,
        label_visibility="collapsed",
        key=FOUND_TRAIN,
        persist_state="session",
        width=250,
    )
    with st.popover("Show", icon=":material/palette:", key="graph-options"):
        # With loops the crossings are what matters, and blocks would hide them.
        loops = bool(problem.line.loops)
        blocks = st.toggle(
            "Block occupation", not loops, key=f"blocks-{loops}", persist_state="session"
        )
        wanted = has_calls(problem) and st.toggle(
            "Wanted paths", key="wanted", persist_state="session"
        )
        style_pickers(problem)
    axis = TimeAxis.around(timetables, train, figure_width(), time)
    if axis.is_partial:
        hint = "Or drag the graph, or the slider under it, to see the rest."
        if st.toggle("Whole timetable", key=WHOLE, help=hint, persist_state="session"):
            axis = replace(axis, window=axis.whole)
        if len(runs) > MOST_DETAILED:
            st.caption(
                f"Names and marks are on the {MOST_DETAILED} trains around the one you find.",
                width="content",
            )
    return GraphView(axis, train, blocks, wanted, time)


def show_graphs(graphs: Sequence[TrainGraph], name: str) -> None:
    show_panels(
        [graph.panel() for graph in together(graphs)], graphs[0].axis, name, not graphs[0].cropped
    )


def show_panels(panels: Sequence[Panel], axis: TimeAxis, name: str, slider: bool = True) -> None:
    figure = stack(panels, axis, slider)
    if is_narrow():
        figure.update_layout(showlegend=False, xaxis_nticks=5, margin={"t": 4, "r": 8})
    show_chart(figure, name, toolbar=not is_narrow())


def show_chart(figure: go.Figure, name: str, toolbar: bool = True) -> None:
    picture = {"format": st.session_state.get(PICTURE_FORMAT, "SVG").lower(), "filename": name}
    config = {
        "displayModeBar": toolbar,
        "displaylogo": False,
        "showSendToCloud": False,
        "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d", "zoomIn2d"],
        "toImageButtonOptions": picture | {"scale": 2 if picture["format"] == "png" else 1},
        "typesetMath": False,
    }
    st.plotly_chart(figure, key=name, config=config)


class _Zoom(NamedTuple):
    """The window holds for as long as `setting` does. `train` and `time` were last asked for."""

    setting: tuple[object, ...]
    train: str | None
    time: int | None
    window: Span
    by_hand: bool = False


def as_last_seen(view: GraphView, timetable: Timetable) -> GraphView:
    """The view on the window that the user has now, unless they have asked for something else."""
    problem, state = timetable.problem, st.session_state
    setting = state.get(WHOLE), window_size(), problem.line.points, problem.time_style
    kept = state.get(_ZOOM)
    if not (kept and kept.setting == setting and _still_serves(kept, view, timetable)):
        kept = _Zoom(setting, view.train, view.time, view.axis.window)
    state[_ZOOM] = kept._replace(train=view.train, time=view.time)
    if view.time is not None and view.time != kept.time and kept.by_hand:
        look_at(view.time)
    if kept.by_hand:
        icon = ":material/zoom_out_map:"
        st.button("Reset zoom", icon=icon, type="tertiary", on_click=state.pop, args=(_ZOOM, None))
    return view._replace(axis=replace(view.axis, window=state[_ZOOM].window))


def look_at(time: int) -> None:
    """If the time is out of sight, the window moves to it."""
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
    return in_sight and (kept.by_hand or (view.axis.is_partial and view.time == kept.time))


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
