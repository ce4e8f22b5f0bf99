"""A figure of panels, one above the other on a single time axis."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import plotly.graph_objects as go

from strsp2.present.charts.axes import TimeAxis
from strsp2.present.charts.style import label_pixels

Trace = dict[str, Any]

_TITLE_PIXELS, _TOP_PIXELS, _TICK_PIXELS, _SLIDER_PIXELS = 26, 34, 38, 46


class Panel(NamedTuple):
    """`title` must be escaped already."""

    title: str
    pixels: int
    y_axis: dict[str, Any]
    traces: Iterable[Trace]


def stack(panels: Sequence[Panel], axis: TimeAxis, slider: bool = True) -> go.Figure:
    """Traces of one name share a legend entry, which switches them all.

    The range slider redraws every trace on its axis. So traces go on a twin of that axis, unless
    they ask for `"xaxis": "x"`.
    """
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
            defaults = {
                "type": "scatter",
                "hoverinfo": "text" if "hovertext" in trace else "skip",
                "xaxis": "x2",
            }
            legend = {"legendgroup": name, "showlegend": bool(name) and name not in listed}
            traces.append(defaults | legend | trace | {"yaxis": f"y{suffix}"})
            listed.add(name if traces[-1]["showlegend"] else None)
    # Plotly only draws the slider if the bottom panel has a trace on the slider's own axis.
    anchor = {
        "x": axis.at(axis.whole),
        "y": [None, None],
        "yaxis": f"y{suffix}",
        "showlegend": False,
    }
    traces.append(anchor)
    left = label_pixels(label for panel in panels for label in panel.y_axis["ticktext"])
    bottom_pixels = _TICK_PIXELS + _SLIDER_PIXELS * slider
    x_axis = axis.layout(slider * 30 / total)
    same_scale = {name: x_axis[name] for name in ("type", "range")}
    layout |= {
        "xaxis": x_axis | {"anchor": f"y{suffix}"},
        "xaxis2": {"matches": "x", "overlaying": "x", "visible": False} | same_scale,
        "height": total + _TOP_PIXELS + bottom_pixels,
        "margin": {"l": left, "r": 34, "t": _TOP_PIXELS, "b": bottom_pixels, "autoexpand": False},
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1,
            "yanchor": "bottom",
            "tracegroupgap": 0,
        },
        # Across the top, it would cover the end of a long legend.
        "modebar": {"orientation": "v"},
        "barmode": "overlay",
        "hovermode": "closest",
        "hoverdistance": 45,
        "hoverlabel": {"align": "left"},
        "dragmode": "pan" if axis.is_partial else "zoom",
        "uirevision": str(axis.window),
    }
    return go.Figure(traces, layout)
