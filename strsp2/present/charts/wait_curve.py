"""What an objective costs as the longest wait is tightened."""

from collections.abc import Sequence
from typing import Any

import plotly.graph_objects as go

from strsp2.base.times import format_duration
from strsp2.planning.comparing.tightening import Step
from strsp2.present.charts.measures import LONGEST_WAIT, Measure
from strsp2.present.charts.style import CONFLICT, DIRECTION_COLOURS
from strsp2.present.charts.trade_off import HEIGHT, staircase

# By whether there is a timetable and whether that is proven: the name, symbol and colour.
_KINDS = {
    (True, True): ("Proven optimal", "circle", DIRECTION_COLOURS[1]),
    (True, False): ("Best found, not proven", "circle-open", DIRECTION_COLOURS[1]),
    (False, True): ("No timetable exists", "x", CONFLICT),
    (False, False): ("None found, not proven", "x-open", CONFLICT),
}


def wait_curve(steps: Sequence[Step], measure: Measure) -> go.Figure:
    """A limit under which there is no timetable is marked above the scale."""
    found = [(step.limit, step.figure) for step in steps if step.figure is not None]
    y_axis = measure.axis([figure for _, figure in found])
    bottom, top = y_axis["range"]
    if len(found) < len(steps):
        top += (top - bottom) / 12
        y_axis["range"] = [bottom, top]
    traces = [staircase(found)]
    for kind, (name, symbol, colour) in _KINDS.items():
        alike = [step for step in steps if (step.figure is not None, step.proven) == kind]
        width = 1.5 if symbol.endswith("open") else 0
        traces.append(
            go.Scatter(
                x=[step.limit for step in alike],
                y=[top if step.figure is None else float(step.figure) for step in alike],
                name=name,
                mode="markers",
                marker={"size": 11, "symbol": symbol, "color": colour, "line": {"width": width}},
                cliponaxis=False,
                hovertext=[_hover(step, measure, name) for step in alike],
                hoverinfo="text",
                showlegend=True,
            )
        )
    layout = {
        "xaxis": _limit_axis([step.limit for step in steps]),
        "yaxis": y_axis,
        "height": HEIGHT + 40,
        "margin": {"t": 10, "r": 10, "b": 100},
        "legend": {"orientation": "h", "x": 0, "y": -0.2, "yanchor": "top"},
        "hovermode": "closest",
    }
    return go.Figure([trace for trace in traces if len(trace.x)], layout)


def _limit_axis(limits: Sequence[int]) -> dict[str, Any]:
    """From minutes to hours, a log scale keeps the tight limits apart."""
    axis = LONGEST_WAIT._replace(title="Longest wait allowed").axis(limits)
    if not 0 < 8 * min(limits) < max(limits):
        return axis
    shown = limits[::-2]
    ticks = {"tickvals": shown, "ticktext": list(map(format_duration, shown)), "tickangle": 0}
    return axis | ticks | {"type": "log", "range": None}


def price(steps: Sequence[Step], measure: Measure) -> str:
    """The two ends of the curve, in words."""
    tightest, today = (
        next(step for step in order if step.figure is not None) for order in (steps, steps[::-1])
    )
    assert tightest.figure is not None and today.figure is not None
    if not today.limit:
        return "No train waits, or only within a limit of its own. There is nothing to tighten."
    now = f"In today's timetable a train waits up to {format_duration(today.limit)}."
    if tightest is today:
        verb = "exists" if all(step.proven for step in steps[:-1]) else "was found"
        return f"{now} No timetable {verb} for the tighter limits that were tried."
    effect = f"leaves {measure.title.lower()} at"
    if tightest.figure != today.figure:
        free = next(step for step in steps if step.figure == today.figure)
        now += "" if free is today else f" A limit of {format_duration(free.limit)} costs nothing."
        effect = f"takes {measure.title.lower()} from {measure.format(today.figure)} to"
    doubt = "" if tightest.proven and today.proven else " (not proven)"
    limit = format_duration(tightest.limit)
    return f"{now} A limit of {limit} {effect} {measure.format(tightest.figure)}{doubt}."


def _hover(step: Step, measure: Measure, kind: str) -> str:
    figure = "" if step.figure is None else f"{measure.title}: {measure.format(step.figure)}<br>"
    return f"<b>No wait over {format_duration(step.limit)}</b><br>{figure}{kind}"
