"""Trains' names along their lines, each where it finds room."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from strsp2.base.times import format_duration
from strsp2.present.charts.paths import Canvas
from strsp2.present.charts.stack import Trace
from strsp2.present.charts.style import faint, text, text_pixels
from strsp2.railway.route import OUT
from strsp2.railway.timetable import Run

_FONT_PIXELS, _LEVEL_PIXELS = 12, 4
# How far along its way a train's name is tried, in this order.
_SHARES = (0.4, 0.25, 0.55, 0.7, 0.12, 0.85)
# The share of a name that other trains' lines may run through, if it has no clear place.
_MOST_CROSSED = 0.45
# Each angle takes a trace.
_MOST_ANGLES = 12


class _Label(NamedTuple):
    """It covers `levels`, at each for `room` seconds around `middles`. `slope` is in radians."""

    levels: slice
    middles: np.ndarray
    room: float
    slope: float
    crossed: float
    bend: float


class _Placer:
    """Looks at the graph along level lines a few pixels apart: who passes each of them when?"""

    def __init__(self, canvas: Canvas) -> None:
        self.canvas, self.runs = canvas, canvas.detailed
        self.levels = np.linspace(0, 1, canvas.line_pixels // _LEVEL_PIXELS + 1)
        self.lines = np.array([canvas.path(run).time_at(self.levels) for run in self.runs])
        if canvas.cropped:
            start, end = canvas.axis.window
            self.lines[(self.lines < start) | (self.lines > end)] = np.nan
        self.names = np.full_like(self.lines, np.nan)
        self.rooms = np.zeros((len(self.runs), 1))

    def place(self, row: int, pixels: float, needed: bool) -> _Label | None:
        """The first clear place, or else the best; one that is `needed` may cover anything."""
        tried = []
        for label in self._candidates(row, pixels):
            tried.append(label)
            if not label.crossed and label.bend < _FONT_PIXELS / 2:
                break
        best = min(tried, key=lambda each: 60 * each.crossed + each.bend, default=None)
        if best is None or (best.crossed > _MOST_CROSSED and not needed):
            return None
        self.names[row, best.levels], self.rooms[row] = best.middles, best.room
        return best

    def _candidates(self, row: int, pixels: float) -> Iterator[_Label]:
        (on_way,) = np.nonzero(~np.isnan(self.lines[row]))
        if len(on_way) < 3:
            return
        first, count, scale = int(on_way[0]), len(on_way), self.canvas.seconds_per_pixel
        across = abs(self.lines[row, on_way[-1]] - self.lines[row, first]) / scale
        steep = math.sin(math.atan2(count * _LEVEL_PIXELS, across))
        size = min(count, max(3, round(pixels * steep / _LEVEL_PIXELS)))
        for share in _SHARES:
            middle = count * (share if self.runs[row].train.direction == OUT else 1 - share)
            start = first + min(max(0, round(middle - size / 2)), count - size)
            yield from self._beside(row, slice(start, start + size))

    def _beside(self, row: int, levels: slice) -> Iterator[_Label]:
        """To the right of the line and to its left, clear of the line's own bends."""
        own, scale = self.lines[row, levels], self.canvas.seconds_per_pixel
        chord = own[0] + (own[-1] - own[0]) * np.arange(len(own)) / (len(own) - 1)
        slope = math.atan2((len(own) - 1) * _LEVEL_PIXELS, abs(own[-1] - own[0]) / scale)
        room, bends = (_FONT_PIXELS + 2) / math.sin(slope) * scale, own - chord
        bend = float(np.ptp(bends)) / scale * math.sin(slope)
        for shift in (bends.max() + 0.62 * room, bends.min() - 0.62 * room):
            middles = chord + shift
            crossed = (abs(self.lines[:, levels] - middles) < 0.42 * room).any(axis=0).mean()
            covers = (abs(self.names[:, levels] - middles) < (room + self.rooms) / 2).any()
            yield _Label(levels, middles, room, slope, 1.0 if covers else float(crossed), bend)


def names(canvas: Canvas, highlight: str | None) -> Iterator[Trace]:
    """Names are the text of invisible bars: that can be turned, and shrinks on zooming out."""
    placer, placed = _Placer(canvas), []
    for row, run in sorted(enumerate(placer.runs), key=lambda r: r[1].train.name != highlight):
        label = placer.place(row, text_pixels(_words(canvas, run)), run.train.name == highlight)
        if label:
            placed.append((run, label))
    exact = len({round(math.degrees(label.slope)) for _, label in placed}) <= _MOST_ANGLES // 2
    step = 1 if exact else 90 / _MOST_ANGLES
    groups: dict[tuple[int, float], list[tuple[Run, _Label]]] = {}
    for run, label in placed:
        angle = step * round(math.degrees(label.slope) / step)
        groups.setdefault((run.train.direction, angle), []).append((run, label))
    for (direction, angle), group in groups.items():
        words = [_words(canvas, run) for run, _ in group]
        pens = [canvas.pens[run.train.name] for run, _ in group]
        lengths = 1.25 * np.array(list(map(text_pixels, words)))
        widths = lengths * math.cos(math.radians(angle)) + 2 * _FONT_PIXELS
        heights = (lengths * math.sin(math.radians(angle)) + 2 * _FONT_PIXELS) / canvas.line_pixels
        yield {
            "type": "bar",
            "x": canvas.axis.at([label.middles.mean() for _, label in group]),
            "width": canvas.axis.width(widths * canvas.seconds_per_pixel),
            "base": [placer.levels[label.levels].mean() for _, label in group] - heights / 2,
            "y": heights,
            "text": words,
            "textangle": angle if direction == OUT else -angle,
            "textposition": "inside",
            "insidetextanchor": "middle",
            "textfont": {"color": [faint(p.colour, p.opacity) for p in pens], "size": _FONT_PIXELS},
            "marker": {"color": "rgba(0,0,0,0)", "line": {"width": 0}},
        }


def _words(canvas: Canvas, run: Run) -> str:
    """The name, and the lateness if the line is long enough. From a minute that is rounded."""
    name, late = text(run.train.name, 22), run.tardiness
    if not late:
        return name
    both = f"{name} (+{format_duration(60 * round(late / 60) if late >= 60 else late)})"
    path = canvas.path(run)
    across, down = np.ptp(path.times) / canvas.seconds_per_pixel, np.ptp(path.places)
    return both if text_pixels(both) < math.hypot(across, down * canvas.line_pixels) else name
