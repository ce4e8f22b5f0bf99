"""What a train graph has behind its trains: stations, double track, closures and the time now."""

from collections.abc import Iterator, Sequence

import numpy as np

from strsp2.present.charts.paths import MARGIN_PIXELS, Canvas
from strsp2.present.charts.stack import Trace
from strsp2.present.charts.style import GREY, faint, hatched, text, with_gaps

_NOW = "#e0364a"
# With more points than these, their rules are drawn fainter.
_FEW_LOOPS, _FEW_SIGNALS = 20, 30


def traces(canvas: Canvas) -> Iterator[Trace]:
    line, (start, end) = canvas.timetable.problem.line, canvas.axis.whole
    double = [section for at, section in enumerate(line.sections) if line.is_double(at)]
    yield _boxes(canvas, [(start, end, *section) for section in double]) | {
        "name": "Double track",
        "legendrank": 2000,
        "marker": {"color": faint(GREY, 0.16), "line": {"width": 0}},
    }
    yield from _rules(canvas)
    yield _closures(canvas)
    if canvas.timetable.problem.now is not None:
        yield _now(canvas, canvas.timetable.problem.now)


def _rules(canvas: Canvas) -> Iterator[Trace]:
    """A loop is a firm rule, a signal a faint one, and a point with no signal a dotted one."""
    line, (start, end) = canvas.timetable.problem.line, canvas.axis.whole

    def across(points: Sequence[int], opacity: float, dash: str = "solid") -> Trace:
        return {
            "mode": "lines",
            "x": canvas.axis.at(with_gaps((2 * start - end, 2 * end - start) for _ in points)),
            "y": with_gaps((canvas.places[point],) * 2 for point in points),
            "line": {"color": faint(GREY, opacity), "width": 1, "dash": dash},
        }

    points = range(len(line.points))
    loops = list(filter(line.is_loop, points)) if line.loops else []
    signals = [point for point in points if line.has_signal(point) and point not in loops]
    yield across(loops, 0.8 if len(loops) < _FEW_LOOPS else 0.45)
    yield across(signals, 0.45 if len(signals) < _FEW_SIGNALS and not loops else 0.2)
    unsignalled = [point for point in points if not line.has_signal(point)]
    yield across(unsignalled, 0.5, "1px,5px") | {"name": "No signal", "legendrank": 2000}


def _now(canvas: Canvas, now: int) -> Trace:
    margin = MARGIN_PIXELS / canvas.line_pixels
    return {
        "name": "Now",
        "showlegend": False,
        "mode": "lines+text",
        "x": canvas.axis.at([now, now]),
        "y": [-margin, 1 + margin],
        "text": [f" <b>Now {canvas.clock(now)}</b>", ""],
        "textposition": "bottom right",
        "textfont": {"color": _NOW},
        "line": {"color": _NOW, "width": 2},
    }


def _closures(canvas: Canvas) -> Trace:
    problem, boxes, hovers = canvas.timetable.problem, [], []
    for (start, end), shut in problem.shut:
        boxes.append((start, end, shut.start, shut.stop))
        ends = " – ".join(text(problem.line.points[point]) for point in (shut.start, shut.stop))
        hovers.append(f"{ends}<br>Closed {canvas.clock(start)} to {canvas.clock(end)}")
    marks = {"name": "Closed", "legendrank": 2000, "marker": hatched(), "hovertext": hovers}
    return _boxes(canvas, boxes) | marks


def _boxes(canvas: Canvas, boxes: Sequence[tuple[int, int, int, int]]) -> Trace:
    """Each from a time until a time, and from a point to a point."""
    starts, ends, tops, bottoms = np.array(boxes, dtype=np.int64).reshape(-1, 4).T
    return {
        "type": "bar",
        "x": canvas.axis.at((starts + ends) / 2),
        "width": canvas.axis.width(ends - starts),
        "base": canvas.places[tops],
        "y": canvas.places[bottoms] - canvas.places[tops],
    }
