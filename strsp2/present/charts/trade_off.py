"""Timetables as points on two measures. The lower and the further left, the better."""

import math
from collections.abc import Iterable, Iterator, Sequence

import plotly.graph_objects as go

from strsp2.base.fields import Number
from strsp2.planning.comparison import Entry
from strsp2.present.charts.measures import Measure
from strsp2.present.charts.style import DIRECTION_COLOURS, GREY

HEIGHT = 380
_LEGEND_ROW = 21

Place = tuple[Number, Number]


def trade_off(entries: Sequence[Entry], across: Measure, up: Measure) -> go.Figure:
    """Timetables that share a point share its number. Those that none beats are filled."""
    groups: dict[Place, list[Entry]] = {}
    for entry in entries:
        groups.setdefault((across.of(entry), up.of(entry)), []).append(entry)
    front = list(_unbeaten(p for p, group in groups.items() if any(e.valid for e in group)))
    traces = [
        go.Scatter(
            x=[float(x) for x, _ in front],
            y=[float(y) for _, y in front],
            mode="lines",
            line={"color": GREY, "dash": "dot", "width": 1.5, "shape": "hv"},
            hoverinfo="skip",
            showlegend=False,
        )
    ]
    for number, (place, group) in enumerate(sorted(groups.items()), 1):
        labels = [e.label if e.valid else f"{e.label} ({e.status})" for e in group]
        figures = (f"{m.title}: {m.format(v)}" for m, v in zip((across, up), place, strict=True))
        traces.append(_point(number, place, labels, list(figures), place in front))
    legend = _LEGEND_ROW * len(entries) + 10
    layout = {
        "xaxis": across.axis([x for x, _ in groups]),
        "yaxis": up.axis([y for _, y in groups]),
        "height": HEIGHT + legend,
        "margin": {"t": 10, "r": 10, "b": 60 + legend},
        "legend": {"x": 0, "y": -0.2, "yanchor": "top", "valign": "top"}
        | {"itemclick": False, "itemdoubleclick": False, "maxheight": legend + 40},
        "hovermode": "closest",
    }
    return go.Figure(traces, layout)


def _point(
    number: int, place: Place, labels: list[str], figures: list[str], is_unbeaten: bool
) -> go.Scatter:
    colour = DIRECTION_COLOURS[1] if is_unbeaten else GREY
    return go.Scatter(
        x=[float(place[0])],
        y=[float(place[1])],
        name="<br>".join(labels),
        legendrank=number,
        mode="markers+text",
        text=[f"<b>{number}</b>"],
        textfont={"color": "white" if is_unbeaten else GREY, "size": 11},
        marker={"size": 20, "color": colour, "symbol": "circle" if is_unbeaten else "circle-open"},
        hovertext=["<br>".join([*(f"<b>{label}</b>" for label in labels), *figures])],
        hoverinfo="text",
        showlegend=True,
    )


def _unbeaten(places: Iterable[Place]) -> Iterator[Place]:
    lowest: Number | float = math.inf
    for place in sorted(places):
        if place[1] < lowest:
            lowest = place[1]
            yield place
