"""The line from above: stations, signals and segments, with the bottleneck marked."""

from itertools import pairwise

import plotly.graph_objects as go

from strsp2.base.times import format_minutes_seconds
from strsp2.present.charts.axes import positions
from strsp2.present.charts.style import CONFLICT, GREY, text
from strsp2.railway.line import Family, Line
from strsp2.railway.route import DIRECTIONS

# Roughly how many characters fit across the page.
_CHARACTERS = 170


def line_diagram(line: Line, bottleneck: int) -> go.Figure:
    places = positions(line)
    widths, middles = places[1:] - places[:-1], (places[1:] + places[:-1]) / 2
    times = [
        " / ".join(
            dict.fromkeys(format_minutes_seconds(s.time(Family("", way))) for way in DIRECTIONS)
        )
        for s in line.segments
    ]
    room = [int(_CHARACTERS * width) for width in widths]
    labels = [
        f"{text(segment.name, fits)}<br>{time}" if fits >= len(time) + 2 else ""
        for segment, time, fits in zip(line.segments, times, room, strict=True)
    ]
    fitting = [min(pair) for pair in pairwise(room)]
    signals = [
        text(n, fits) if fits > 5 else ""
        for n, fits in zip(line.points[1:-1], fitting, strict=True)
    ]
    stations = [f"<b>{text(line.origin(way), 26)}</b>" for way in DIRECTIONS]
    traces = [
        go.Scatter(
            x=[0, 1], y=[0, 0], mode="lines", line={"color": GREY, "width": 3}, hoverinfo="skip"
        ),
        go.Scatter(
            x=places[bottleneck : bottleneck + 2],
            y=[0, 0],
            mode="lines",
            line={"color": CONFLICT, "width": 9},
            hoverinfo="skip",
        ),
        go.Scatter(
            x=places,
            y=[0] * len(places),
            mode="markers+text",
            marker={
                "symbol": ["square", *["circle"] * len(signals), "square"],
                "size": [16, *[10 if len(signals) < 40 else 4] * len(signals), 16],
                "color": GREY,
                "opacity": 1,
            },
            text=[stations[0], *signals, stations[1]],
            textposition="bottom center",
            cliponaxis=False,
            hovertext=[text(name) for name in line.points],
            hoverinfo="text",
        ),
        go.Scatter(
            x=middles,
            y=[0.55] * len(middles),
            mode="text",
            text=labels,
            hovertext=[f"{text(line.segment_name(q))}: {time}" for q, time in enumerate(times)],
            hoverinfo="text",
        ),
        go.Scatter(
            x=[middles[bottleneck]],
            y=[-0.85],
            mode="text",
            text=["<b>▲ bottleneck</b>"],
            textfont={"color": CONFLICT},
            hoverinfo="skip",
        ),
    ]
    hidden = {"visible": False, "fixedrange": True}
    layout = {
        "xaxis": hidden | {"range": [-0.08, 1.08]},
        "yaxis": hidden | {"range": [-1.15, 1.15]},
        "height": 120,
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
        "showlegend": False,
    }
    return go.Figure(traces, layout)
