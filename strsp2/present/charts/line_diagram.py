"""The line from above: tracks, loops, platforms and signals, with the bottleneck marked."""

from collections.abc import Iterator, Mapping
from itertools import product

import numpy as np
import plotly.graph_objects as go

from strsp2.base.times import format_duration, format_minutes_seconds
from strsp2.present.charts.axes import positions
from strsp2.present.charts.stack import Trace
from strsp2.present.charts.style import CONFLICT, GREY, Floats, text, text_pixels, with_gaps
from strsp2.railway.line import UNLIMITED, Family, Line
from strsp2.railway.route import DIRECTIONS

# Heights are pixels above the main track.
_TRACK_GAP, _MOST_TRACKS_DRAWN, _SIGNAL_HEIGHT = 8, 4, 17
_NAME_ROWS = (-22, -40)
_LETTER_PIXELS = 6.5
_MARGIN = 0.08  # Beyond each end, as a share of the line.
_KINDS = ("end", "loop", "halt", "point")
_MANY_POINTS = 40
_MARKED = "#2a9152"


def line_diagram(
    line: Line,
    bottleneck: int | None,
    marks: Mapping[int, str] | None = None,
    width: int = 1276,
    timed: bool = True,
) -> go.Figure:
    """`bottleneck` is a segment; its whole block is marked, or with loops its whole section.

    `marks` has a short label, such as a rank, for each point to single out. `width` is in pixels.
    Unless it is `timed`, the running times are left out.
    """
    places = positions(line)
    top, bottom, across = 76, -49, width / (1 + 2 * _MARGIN)
    traces = [
        _tracks(line, places),
        *(() if bottleneck is None else _bottleneck(line, places, bottleneck, top - 12)),
        *_signals(line, places),
        _points(line, places),
        *([_running_times(line, places, 44 if line.loops else 36, across)] if timed else []),
        _names(line, places, across),
        *_marks(line, places, marks or {}),
    ]
    hidden = {"visible": False, "fixedrange": True}
    layout = {
        "xaxis": hidden | {"range": [-_MARGIN, 1 + _MARGIN]},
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
    """A second track lies above the main one, and each further track of a loop above that.

    An end with few tracks has them beyond it.
    """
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
    for end, outward in ((0, -1), (len(line.segments), 1)):
        for track in range(min(line.tracks[end], _MOST_TRACKS_DRAWN) * _has_few_tracks(line, end)):
            corners = places[end] + outward * _MARGIN * np.array([0, 0.15, 0.6])
            pieces.append((corners, [0, track * _TRACK_GAP, track * _TRACK_GAP]))
    return {
        "mode": "lines",
        "x": with_gaps(xs for xs, _ in pieces),
        "y": with_gaps(ys for _, ys in pieces),
        "line": {"color": GREY, "width": 2.5 if len(line.loops) < 25 else 1.5},
    }


def _bottleneck(line: Line, places: Floats, segment: int, height: int) -> Iterator[Trace]:
    divides = line.is_loop if line.loops else line.has_signal
    first = next(point for point in range(segment, -1, -1) if divides(point))
    last = next(point for point in range(segment + 1, len(places)) if divides(point))
    ends = places[[first, last]]
    yield {"mode": "lines", "x": ends, "y": [0, 0], "line": {"color": CONFLICT, "width": 7}}
    yield {
        "mode": "text",
        "x": [ends.mean()],
        "y": [height],
        "text": ["<b>▼ bottleneck</b>"],
        "textfont": {"color": CONFLICT},
    }


def _signals(line: Line, places: Floats) -> Iterator[Trace]:
    """A lamp on a post, at each signal between loops."""
    posts = places[[p for p in range(len(places)) if line.has_signal(p) and not line.is_loop(p)]]
    is_crowded = len(places) >= _MANY_POINTS
    yield {
        "mode": "lines",
        "x": with_gaps(np.array([post, post]) for post in posts),
        "y": with_gaps([0, _SIGNAL_HEIGHT] for _ in posts),
        "line": {"color": GREY, "width": 0.7 if is_crowded else 1.5},
    }
    yield {
        "mode": "markers",
        "name": "signals",
        "x": posts,
        "y": [_SIGNAL_HEIGHT] * len(posts),
        "marker": {"size": 4 if is_crowded else 9, "color": GREY},
    }


def _has_few_tracks(line: Line, point: int) -> bool:
    return line.tracks[point] != UNLIMITED


def _kind(line: Line, point: int) -> str:
    if point in (0, len(line.segments)):
        return "end"
    if line.is_loop(point):
        return "loop"
    return "halt" if any(line.stop(point, kind) for kind in ("", *line.types)) else "point"


def _tracks_there(line: Line, point: int) -> str:
    count = line.tracks[point]
    return "1 track" if count == 1 else f"{'∞' if count == UNLIMITED else count} tracks"


def _loop_length(line: Line, point: int) -> str:
    metres = line.stations[point].loop_length_m if point in line.loops else None
    return f"{metres:,g} m" if metres else ""


def _description(line: Line, point: int) -> str:
    kind = _kind(line, point)
    if not line.is_loop(point):
        signal = "signal" if line.has_signal(point) else "no signal"
        return f"halt, {signal}" if kind == "halt" else signal
    words = ["loop" if kind == "loop" else "end of the line"]
    if kind == "loop" or _has_few_tracks(line, point):
        words.append(_tracks_there(line, point))
    if not line.has_sidings(point):
        words.append("no sidings")
    if length := _loop_length(line, point):
        words.append(length)
    if gap := line.entry_gap(point):
        words.append(f"entry gap {format_duration(gap)}")
    return ", ".join(words)


def _points(line: Line, places: Floats) -> Trace:
    kinds = [_kind(line, point) for point in range(len(places))]
    shapes = {"end": "square", "loop": "square", "halt": "diamond", "point": "circle"}
    small = 9 if len(places) < _MANY_POINTS else 4
    return {
        "mode": "markers",
        "x": places,
        "y": [0] * len(places),
        "marker": {
            "symbol": [shapes[kind] for kind in kinds],
            "size": [{"end": 16, "point": 4}.get(kind, small) for kind in kinds],
            "color": GREY,
            "opacity": 1,
            "line": {"width": 0},
        },
        "hovertext": [
            f"{text(name)}: {_description(line, point)}" for point, name in enumerate(line.points)
        ],
    }


def _running_times(line: Line, places: Floats, height: int, across: float) -> Trace:
    labels, stories = [], []
    for at, (segment, width) in enumerate(zip(line.segments, np.diff(places), strict=True)):
        both = (format_minutes_seconds(segment.time(Family("", way))) for way in DIRECTIONS)
        time, fits = " / ".join(dict.fromkeys(both)), int(width * across / _LETTER_PIXELS)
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


def _names(line: Line, places: Floats, across: float) -> Trace:
    """In two rows where they crowd, and then cut short. Loops find room before other points."""
    taken: dict[int, list[tuple[float, float]]] = {row: [] for row in _NAME_ROWS}
    found = []
    for point in sorted(range(len(places)), key=lambda p: _KINDS.index(_kind(line, p))):
        for letters, row in product((24, 10), _NAME_ROWS):
            name = _name(line, point, letters)
            half = text_pixels(name) / 2 + 6
            room = _MARGIN * across - half
            middle = min(max(places[point] * across, -room), across + room)
            if all(abs(middle - other) >= half + its_half for other, its_half in taken[row]):
                taken[row].append((middle, half))
                found.append((middle / across, row, name))
                break
    xs, ys, names = zip(*found, strict=True)
    return {"mode": "text", "x": xs, "y": ys, "text": names}


def _name(line: Line, point: int, letters: int) -> str:
    name, kind = text(line.points[point], letters), _kind(line, point)
    if kind == "end":
        name = f"<b>{name}</b>"
    is_unusual = (
        line.tracks[point] > 2 if kind == "loop" else kind == "end" and _has_few_tracks(line, point)
    )
    tracks = _tracks_there(line, point) if is_unusual else ""
    return ", ".join(filter(None, (name, tracks, _loop_length(line, point))))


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
