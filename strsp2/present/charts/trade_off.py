"""Timetables as points on two measures. The lower and the further left, the better."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import plotly.graph_objects as go

from strsp2.base.fields import Number
from strsp2.planning.comparing.comparison import Entry
from strsp2.present.charts.measures import Measure
from strsp2.present.charts.style import DIRECTION_COLOURS, GREY

HEIGHT = 380
_LEGEND_ROW = 21
# Points that are closer than this share of both axes would hide each other's numbers.
_NEAR = 0.05

Place = tuple[Number, Number]


class _Point(NamedTuple):
    place: Place
    entry: Entry

    @property
    def label(self) -> str:
        entry = self.entry
        return entry.label if entry.valid else f"{entry.label} ({entry.status})"


def trade_off(entries: Sequence[Entry], across: Measure, up: Measure) -> go.Figure:
    """Timetables that lie together share a number. Those that none beats are filled."""
    points = [_Point((across.of(entry), up.of(entry)), entry) for entry in entries]
    points.sort(key=lambda point: point.place)
    front = list(_unbeaten(point.place for point in points if point.entry.valid))
    groups = enumerate(_clusters(points), 1)
    traces = [_trace(number, group, front, (across, up)) for number, group in groups]
    legend = sum(_LEGEND_ROW * (1 + trace.name.count("<br>")) for trace in traces) + 10
    layout = {
        "xaxis": across.axis([point.place[0] for point in points]),
        "yaxis": up.axis([point.place[1] for point in points]),
        "height": HEIGHT + legend,
        "margin": {"t": 10, "r": 10, "b": 60 + legend},
        "legend": {"x": 0, "y": -0.2, "yanchor": "top", "valign": "top"}
        | {"itemclick": False, "itemdoubleclick": False, "maxheight": legend + 40},
        "hovermode": "closest",
    }
    return go.Figure([staircase(front), *traces], layout)


def staircase(places: Sequence[Place]) -> go.Scatter:
    return go.Scatter(
        x=[float(x) for x, _ in places],
        y=[float(y) for _, y in places],
        mode="lines",
        line={"color": GREY, "dash": "dot", "width": 1.5, "shape": "hv"},
        hoverinfo="skip",
        showlegend=False,
    )


def _clusters(points: Sequence[_Point]) -> list[list[_Point]]:
    by_axis = zip(*(point.place for point in points), strict=True)
    reach = [_NEAR * float(max(values) - min(values)) for values in by_axis]

    def is_near(a: _Point, b: _Point) -> bool:
        return all(abs(float(a.place[at] - b.place[at])) <= most for at, most in enumerate(reach))

    clusters: list[list[_Point]] = []
    for point in points:
        home = next((cluster for cluster in clusters if is_near(cluster[0], point)), None)
        if home is None:
            clusters.append([point])
        else:
            home.append(point)
    return clusters


def _trace(
    number: int, points: list[_Point], front: list[Place], measures: tuple[Measure, Measure]
) -> go.Scatter:
    def hover(place: Place) -> str:
        names = [f"<b>{point.label}</b>" for point in points if point.place == place]
        figures = (f"{m.title}: {m.format(v)}" for m, v in zip(measures, place, strict=True))
        return "<br>".join([*names, *figures])

    places = list(dict.fromkeys(point.place for point in points))
    labels = [point.label for point in points]
    rows = (", ".join(labels[at : at + 2]) for at in range(0, len(labels), 2))
    return go.Scatter(
        x=[float(x) for x, _ in places],
        y=[float(y) for _, y in places],
        name=f"<b>{number}</b>  " + ",<br>     ".join(rows),
        mode="markers+text",
        text=[f"<b>{number}</b>", *[""] * (len(places) - 1)],
        textposition="top right",
        cliponaxis=False,
        marker={
            "size": 12,
            "color": [DIRECTION_COLOURS[1] if place in front else GREY for place in places],
            "symbol": ["circle" if place in front else "circle-open" for place in places],
            "opacity": 1,
            "line": {"width": [0 if place in front else 1.5 for place in places]},
        },
        hovertext=list(map(hover, places)),
        hoverinfo="text",
        showlegend=True,
    )


def _unbeaten(places: Iterable[Place]) -> Iterator[Place]:
    lowest: Number | float = math.inf
    for place in sorted(places):
        if place[1] < lowest:
            lowest = place[1]
            yield place
