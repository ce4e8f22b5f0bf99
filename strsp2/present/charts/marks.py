"""What a train graph shows besides the trains' lines: track, waits, due times and conflicts."""

from collections.abc import Iterator, Sequence

import numpy as np

from strsp2.present.charts.paths import MARGIN_PIXELS, Canvas
from strsp2.present.charts.stack import Trace
from strsp2.present.charts.style import (
    CONFLICT,
    GREY,
    faint,
    hatched,
    lanes,
    text,
    with_gaps,
    wrapped,
)
from strsp2.railway.checker import Conflict
from strsp2.railway.holds import Hold
from strsp2.railway.route import Route
from strsp2.railway.timetable import Run

_LANES_AT_ENDS, _LANES_AT_LOOPS, _LANE_PIXELS = 4, 2, MARGIN_PIXELS / 5.2
_LINK_LANES, _LINK_PIXELS = 3, 8


def track(canvas: Canvas) -> Iterator[Trace]:
    """Double track is shaded, and a loop is a firm rule. The axis draws the signals' faint ones."""
    line, (start, end) = canvas.timetable.problem.line, canvas.axis.whole
    double = [section for at, section in enumerate(line.sections) if line.is_double(at)]
    yield _boxes(canvas, [(start, end, *section) for section in double]) | {
        "name": "Double track",
        "legendrank": 2000,
        "marker": {"color": faint(GREY, 0.16), "line": {"width": 0}},
    }
    firm = canvas.places[[0, *line.loops, -1]] if line.loops else ()
    yield {
        "mode": "lines",
        "x": canvas.axis.at(with_gaps((start, end) for _ in firm)),
        "y": with_gaps((place, place) for place in firm),
        "line": {"color": faint(GREY, 0.8 if len(firm) < 20 else 0.45), "width": 1},
    }


def closures(canvas: Canvas) -> Trace:
    problem, boxes, hovers = canvas.timetable.problem, [], []
    for span in problem.closed_spans:
        shut = span.segments(problem.line)
        boxes.append((span.start, span.end, shut.start, shut.stop))
        ends = " – ".join(text(problem.line.points[point]) for point in (shut.start, shut.stop))
        hovers.append(f"{ends}<br>Closed {canvas.clock(span.start)} to {canvas.clock(span.end)}")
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


def waits(canvas: Canvas, runs: Sequence[Run], colour: str) -> Trace:
    """A dotted run-in to each departure that is held, in a lane of its own beside the station."""
    by_point: dict[int, list[Hold]] = {}
    for hold in sorted((hold for run in runs for hold in run.holds), key=lambda hold: hold.start):
        by_point.setdefault(hold.point, []).append(hold)
    xs, ys = [], []
    for point, holds in by_point.items():
        inside, station = point in canvas.timetable.problem.line.loops, canvas.places[point]
        most, first = (_LANES_AT_LOOPS, 0.75) if inside else (_LANES_AT_ENDS, 1.6)
        for hold, lane in zip(holds, lanes(((h.start, h.end) for h in holds), most), strict=True):
            level = station + _behind(canvas, hold.leg.route, (lane + first) * _LANE_PIXELS)
            xs.append((hold.start, hold.end, hold.end))
            ys.append((level, level, station))
    return {
        "name": "Waiting",
        "mode": "lines",
        "x": canvas.axis.at(with_gaps(xs)),
        "y": with_gaps(ys),
        "line": {"color": colour, "width": 1.5, "dash": "2px,3px"},
    }


def turnarounds(canvas: Canvas) -> Trace:
    """A bracket from a train's arrival to the departure of the one that takes its vehicles."""
    by_point: dict[int, list[tuple[int, int, Route]]] = {}
    for run in (run for run in canvas.detailed if run.train.after):
        link = canvas.by_name[run.train.after].arrival, run.departure, run.journey.route
        by_point.setdefault(run.journey.route.origin, []).append(link)
    xs, ys = [], []
    for point, links in by_point.items():
        links.sort()
        station, rows = canvas.places[point], lanes((link[:2] for link in links), _LINK_LANES)
        for (since, until, route), lane in zip(links, rows, strict=True):
            level = station + _behind(canvas, route, (lane + 1.5) * _LINK_PIXELS)
            corner = min((until - since) / 4, _LINK_PIXELS * canvas.seconds_per_pixel)
            xs.append((since, since + corner, until - corner, until))
            ys.append((station, level, level, station))
    return {
        "name": "Turnaround",
        "mode": "lines",
        "x": canvas.axis.at(with_gaps(xs)),
        "y": with_gaps(ys),
        "line": {"color": GREY, "width": 1.5},
    }


def _behind(canvas: Canvas, route: Route, pixels: float) -> float:
    """An offset from the route's origin, away from its destination."""
    return float(np.sign(route.origin - route.destination)) * pixels / canvas.line_pixels


def due_times(canvas: Canvas, runs: Sequence[Run], colour: str) -> Iterator[Trace]:
    """A tick at the destination; for a late train, a bar from there to a diamond."""
    due, late = [r for r in runs if r.train.due is not None], [r for r in runs if r.tardiness]

    def stations(chosen: Sequence[Run]) -> list[float]:
        return [canvas.places[run.journey.route.destination] for run in chosen]

    yield {
        "name": "Due",
        "mode": "markers",
        "x": canvas.axis.at([run.train.due or 0 for run in due]),
        "y": stations(due),
        "marker": {"symbol": "line-ns", "size": 9, "line": {"color": colour, "width": 1.5}},
        "hovertext": [f"{text(r.train.name)} is due {canvas.clock(r.train.due or 0)}" for r in due],
    }
    yield {
        "name": "Late",
        "showlegend": False,
        "mode": "lines",
        "x": canvas.axis.at(with_gaps((r.arrival - r.tardiness, r.arrival) for r in late)),
        "y": with_gaps((station, station) for station in stations(late)),
        "line": {"color": faint(colour, 0.7), "width": 3.5},
    }
    yield {
        "name": "Late",
        "mode": "markers",
        "x": canvas.axis.at([run.arrival for run in late]),
        "y": stations(late),
        "marker": {"symbol": "diamond", "size": 8, "color": colour},
    }


def conflicts(canvas: Canvas, found: Sequence[Conflict]) -> Trace:
    spots = [_spot(canvas, conflict) for conflict in found]
    return {
        "name": "Conflict",
        "mode": "markers",
        "x": canvas.axis.at([time for time, _ in spots]),
        "y": [place for _, place in spots],
        "marker": {"symbol": "x", "size": 12, "color": CONFLICT},
        "hovertext": [wrapped(conflict.message) for conflict in found],
    }


def _spot(canvas: Canvas, conflict: Conflict) -> tuple[float, float]:
    """Its station; or where two opposing lines cross; or where the last train is when it begins."""
    if conflict.point is not None:
        time = conflict.end if conflict.kind == "wait" else conflict.start
        return time, canvas.places[conflict.point]
    first, last = (canvas.path(canvas.by_name[conflict.trains[at]]) for at in (0, -1))
    when: float = conflict.start
    if conflict.kind == "opposing":
        times = np.union1d(first.times, last.times).clip(min=conflict.start)
        way = np.sign(last.places[-1] - last.places[0])
        lead = (last.place_at(times) - first.place_at(times)) * way
        when = float(np.interp(0, lead, times)) if lead[0] < 0 else when
    return when, float(last.place_at(when))
