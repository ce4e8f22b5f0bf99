"""What stands beside the trains' lines on a graph: waits, turnarounds, due times and conflicts."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from strsp2.present.charts.paths import MARGIN_PIXELS, Canvas
from strsp2.present.charts.pens import Pen
from strsp2.present.charts.stack import Trace
from strsp2.present.charts.style import (
    CONFLICT,
    GREY,
    faint,
    lanes,
    text,
    with_gaps,
    wrapped,
)
from strsp2.railway.checking.checker import Conflict
from strsp2.railway.route import Route
from strsp2.railway.running.holds import Hold
from strsp2.railway.timetable import Run

_LANES_AT_ENDS, _LANES_AT_LOOPS, _LANE_PIXELS = 4, 2, MARGIN_PIXELS / 5.2
_LINK_LANES, _LINK_PIXELS = 3, 8

# The times and the places of a line's corners.
_Piece = tuple[Sequence[float], Sequence[float]]


class Mark(NamedTuple):
    """A ring with a short label. Both texts are raw."""

    point: int
    time: int
    label: str
    hover: str


def waits(canvas: Canvas) -> Iterator[Trace]:
    """A dotted run-in to each departure that is held, in a lane of its own beside the station."""
    by_way_out: dict[Route, list[tuple[Hold, Pen]]] = {}
    for run in canvas.detailed:
        for hold in run.holds:
            # The line of a train that is held outside a loop already shows that.
            if hold.kind != "outside":
                by_way_out.setdefault(hold.leg.route, []).append(
                    (hold, canvas.pens[run.train.name])
                )
    pieces: dict[Pen, list[_Piece]] = {}
    for route, held in by_way_out.items():
        held.sort(key=lambda pair: pair[0].start)
        inside = route.origin in canvas.timetable.problem.line.loops
        most, first = (_LANES_AT_LOOPS, 0.75) if inside else (_LANES_AT_ENDS, 1.6)
        station, spans = canvas.places[route.origin], ((hold.start, hold.end) for hold, _ in held)
        for (hold, pen), lane in zip(held, lanes(spans, most), strict=True):
            level = station + _behind(canvas, route, (lane + first) * _LANE_PIXELS)
            piece = (hold.start, hold.end, hold.end), (level, level, station)
            pieces.setdefault(pen, []).append(piece)
    for pen, own in pieces.items():
        line = {"color": pen.colour, "width": 1.5, "dash": "2px,3px"}
        yield _joined(canvas, own) | {"name": "Waiting", "line": line, "opacity": pen.opacity}


def turnarounds(canvas: Canvas) -> Iterator[Trace]:
    """A bracket from a train's arrival to its set's next departure; bold if it keeps its track."""
    by_point: dict[int, list[tuple[int, int, Route]]] = {}
    for run in (run for run in canvas.timetable.runs if run.train.after):
        link = canvas.by_name[run.train.after].arrival, run.departure, run.journey.route
        by_point.setdefault(run.journey.route.origin, []).append(link)
    in_sidings, on_track = list[_Piece](), list[_Piece]()
    for point, links in by_point.items():
        links.sort()
        pieces = in_sidings if canvas.timetable.problem.line.has_sidings(point) else on_track
        station, rows = canvas.places[point], lanes((link[:2] for link in links), _LINK_LANES)
        for (since, until, route), lane in zip(links, rows, strict=True):
            level = station + _behind(canvas, route, (lane + 1.5) * _LINK_PIXELS)
            corner = min((until - since) / 4, _LINK_PIXELS * canvas.seconds_per_pixel)
            times = since, since + corner, until - corner, until
            pieces.append((times, (station, level, level, station)))
    for name, pieces, width in (("Turnaround", in_sidings, 1.5), ("Set on its track", on_track, 4)):
        yield _joined(canvas, pieces) | {"name": name, "line": {"color": GREY, "width": width}}


def _joined(canvas: Canvas, pieces: Sequence[_Piece]) -> Trace:
    return {
        "mode": "lines",
        "x": canvas.axis.at(with_gaps(times for times, _ in pieces)),
        "y": with_gaps(places for _, places in pieces),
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


def rings(canvas: Canvas, marked: Sequence[Mark]) -> Trace:
    return {
        "mode": "markers+text",
        "x": canvas.axis.at([mark.time for mark in marked]),
        "y": [canvas.places[mark.point] for mark in marked],
        "text": [f"<b>{text(mark.label, 20)}</b>" for mark in marked],
        "textposition": "top center",
        "textfont": {"color": CONFLICT},
        "marker": {"symbol": "circle-open", "size": 18, "color": CONFLICT, "line": {"width": 2.5}},
        "hovertext": [wrapped(mark.hover) for mark in marked],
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
