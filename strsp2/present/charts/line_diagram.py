"""The line from above: tracks, loops, halts and signals, with the bottleneck marked."""

from collections.abc import Iterator, Mapping
from itertools import product

import numpy as np
import plotly.graph_objects as go

from strsp2.base.times import format_minutes_seconds
from strsp2.present.charts.axes import positions
from strsp2.present.charts.stack import Trace
from strsp2.present.charts.style import CONFLICT, GREY, Floats, text, text_pixels, with_gaps
from strsp2.railway.line import UNLIMITED, Family, Line
from strsp2.railway.route import DIRECTIONS

# Heights are pixels above the main track.
_TRACK_GAP, _MOST_TRACKS_DRAWN = 8, 4
_NAME_ROWS = (-22, -40)
_PIXELS_ACROSS, _LETTER_PIXELS = 1100, 6.5
_KINDS = ("end", "loop", "halt", "signal")
_MARKED = "#2a9152"


def line_diagram(
    line: Line, bottleneck: int | None, marks: Mapping[int, str] | None = None
) -> go.Figure:
    """`bottleneck` is a segment; on a line with loops, its whole section is marked.

    `marks` has a short label, such as a rank, for each point to single out.
    """
    places = positions(line)
    top, bottom = 76, -49
    traces = [
        _tracks(line, places),
        *(() if bottleneck is None else _bottleneck(line, places, bottleneck, top - 12)),
        _points(line, places),
        _running_times(line, places, 44 if line.loops else 30),
        _names(line, places),
        *_marks(line, places, marks or {}),
    ]
    hidden = {"visible": False, "fixedrange": True}
    layout = {
        "xaxis": hidden | {"range": [-0.08, 1.08]},
        "yaxis": hidden | {"range": [bottom, top]},
        "height": top - bottom,
        "margin": {"l": 0, "r": 0, "t": 0, "b": 0},
        "showlegend": False,
    }
    plain = {"type": "scatter", "cliponaxis": False}
    return go.Figure(
        [plain | t | {"hoverinfo": "text" if "hovertext" in t else "skip"} for t in traces], layout
    )


def _tracks(line: Line, places: Floats) -> Trace:
    """A second track lies above the main one, and each further track of a loop above that."""
    pieces: list[tuple[Floats, list[int]]] = [(places[[0, -1]], [0, 0])]
    for at, section in enumerate(line.sections):
        if line.is_double(at):
            pieces.append((places[list(section)], [_TRACK_GAP] * 2))
    for point in line.loops:
        half = min(0.024, 0.42 * np.diff(places[point - 1 : point + 2]).min())
        for track in range(1, min(line.tracks[point], _MOST_TRACKS_DRAWN)):
            outer, inner = half * (1.22 - 0.22 * track), half * (1 - 0.22 * track)
            low, high = (track - 1) * _TRACK_GAP, track * _TRACK_GAP
            corners = places[point] + np.array([-outer, -inner, inner, outer])
            pieces.append((corners, [low, high, high, low]))
    return {
        "mode": "lines",
        "x": with_gaps(xs for xs, _ in pieces),
        "y": with_gaps(ys for _, ys in pieces),
        "line": {"color": GREY, "width": 2.5 if len(line.loops) < 25 else 1.5},
    }


def _bottleneck(line: Line, places: Floats, segment: int, height: int) -> Iterator[Trace]:
    points = line.sections[line.section_of[segment]] if line.loops else (segment, segment + 1)
    ends = places[list(points)]
    yield {"mode": "lines", "x": ends, "y": [0, 0], "line": {"color": CONFLICT, "width": 7}}
    yield {
        "mode": "text",
        "x": [ends.mean()],
        "y": [height],
        "text": ["<b>▼ bottleneck</b>"],
        "textfont": {"color": CONFLICT},
    }


def _kind(line: Line, point: int) -> str:
    if point in (0, len(line.segments)):
        return "end"
    if line.is_loop(point):
        return "loop"
    return "halt" if any(line.stop(point, kind) for kind in ("", *line.types)) else "signal"


def _track_count(line: Line, point: int) -> str:
    return "∞" if line.tracks[point] == UNLIMITED else str(line.tracks[point])


def _points(line: Line, places: Floats) -> Trace:
    kinds = [_kind(line, point) for point in range(len(places))]
    shapes = {"end": "square", "loop": "square", "halt": "diamond", "signal": "circle"}
    small = 9 if len(places) < 40 else 4
    told = {"end": "end of the line", "halt": "halt", "signal": "no loop"}
    return {
        "mode": "markers",
        "x": places,
        "y": [0] * len(places),
        "marker": {
            "symbol": [shapes[kind] for kind in kinds],
            "size": [16 if kind == "end" else small for kind in kinds],
            "color": GREY,
            "opacity": 1,
            "line": {"width": 0},
        },
        "hovertext": [
            f"{text(name)}: {told.get(kind) or f'loop, {_track_count(line, point)} tracks'}"
            for point, (name, kind) in enumerate(zip(line.points, kinds, strict=True))
        ],
    }


def _running_times(line: Line, places: Floats, height: int) -> Trace:
    labels, stories = [], []
    for at, (segment, width) in enumerate(zip(line.segments, np.diff(places), strict=True)):
        both = (format_minutes_seconds(segment.time(Family("", way))) for way in DIRECTIONS)
        time, fits = " / ".join(dict.fromkeys(both)), int(width * _PIXELS_ACROSS / _LETTER_PIXELS)
        labels.append(f"{text(segment.name, fits)}<br>{time}" if fits >= len(time) + 2 else "")
        double = ", double track" if segment.double_track else ""
        stories.append(f"{text(line.segment_name(at))}: {time}{double}")
    return {
        "mode": "text",
        "x": (places[1:] + places[:-1]) / 2,
        "y": [height] * len(labels),
        "text": labels,
        "hovertext": stories,
    }


def _names(line: Line, places: Floats) -> Trace:
    """In two rows where they crowd, and then cut short. Loops find room before other points."""
    taken: dict[int, list[tuple[float, float]]] = {row: [] for row in _NAME_ROWS}
    found = []
    for point in sorted(range(len(places)), key=lambda p: _KINDS.index(_kind(line, p))):
        middle = places[point] * _PIXELS_ACROSS
        for letters, row in product((24, 10), _NAME_ROWS):
            name = _name(line, point, letters)
            half = text_pixels(name) / 2 + 4
            if all(abs(middle - other) >= half + its_half for other, its_half in taken[row]):
                taken[row].append((middle, half))
                found.append((places[point], row, name))
                break
    xs, ys, names = zip(*found, strict=True)
    return {"mode": "text", "x": xs, "y": ys, "text": names}


def _name(line: Line, point: int, letters: int) -> str:
    name, kind = text(line.points[point], letters), _kind(line, point)
    if kind == "loop" and line.tracks[point] > 2:
        return f"{name}, {_track_count(line, point)} tracks"
    return f"<b>{name}</b>" if kind == "end" else name


def _marks(line: Line, places: Floats, marks: Mapping[int, str]) -> Iterator[Trace]:
    if marks:
        yield {
            "mode": "markers+text",
            "x": places[list(marks)],
            "y": [36] * len(marks),
            "marker": {"symbol": "triangle-down", "size": 11, "color": _MARKED},
            "text": [f"<b>{text(label, 16)}</b>" for label in marks.values()],
            "textposition": "top center",
            "textfont": {"color": _MARKED, "size": 13},
            "hovertext": [f"{text(line.points[p])}: {text(label)}" for p, label in marks.items()],
        }
