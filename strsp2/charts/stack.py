"""A figure of panels, one above the other on a single time axis."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import plotly.graph_objects as go

from strsp2.charts.axes import TimeAxis

Trace = dict[str, Any]

_TITLE_PIXELS, _FRAME_PIXELS, _SLIDER_SHARE = 26, 70, 0.1


class Panel(NamedTuple):
    """`title` must be escaped already."""

    title: str
    pixels: int
    y_axis: dict[str, Any]
    traces: Iterable[Trace]


def stack(panels: Sequence[Panel], axis: TimeAxis, slider: bool = True) -> go.Figure:
    """Traces of one name share a legend entry, which switches them all."""
    total = sum(panel.pixels + _TITLE_PIXELS * bool(panel.title) for panel in panels)
    layout: dict[str, Any] = {"annotations": []}
    traces, listed, top = [], set(), 1.0
    for number, panel in enumerate(panels, 1):
        suffix = str(number) if number > 1 else ""
        if panel.title:
            top -= _TITLE_PIXELS / total
            place = {"xref": "paper", "yref": "paper", "x": 0, "y": top, "yanchor": "bottom"}
            title = {"text": f"<b>{panel.title}</b>", "showarrow": False, "font": {"size": 13}}
            layout["annotations"].append(place | title | {"xanchor": "left"})
        bottom = max(0.0, top - panel.pixels / total)
        layout[f"yaxis{suffix}"], top = panel.y_axis | {"domain": [bottom, top]}, bottom
        for trace in (trace for trace in panel.traces if len(trace["x"])):
            name = trace.get("name")
            defaults = {"type": "scatter", "hoverinfo": "text" if "hovertext" in trace else "skip"}
            legend = {"legendgroup": name, "showlegend": bool(name) and name not in listed}
            traces.append(defaults | legend | trace | {"yaxis": f"y{suffix}"})
            listed.add(name if traces[-1]["showlegend"] else None)
    layout |= {
        "xaxis": axis.layout(slider) | {"anchor": f"y{suffix}"},
        "height": int(total * (1 + _SLIDER_SHARE * slider)) + _FRAME_PIXELS,
        "margin": {"l": 10, "r": 16, "t": 34, "b": 10},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1,
            "yanchor": "bottom",
            "tracegroupgap": 0,
        },
        "barmode": "overlay",
        "hovermode": "closest",
        "hoverdistance": 45,
        "hoverlabel": {"align": "left"},
        "dragmode": "pan" if axis.is_partial else "zoom",
        "uirevision": str(axis.window),
    }
    return go.Figure(traces, layout)
