"""The time–distance (Marey) train graph. Each kind of mark is one trace a direction."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from strsp2.base.times import format_duration, format_time
from strsp2.present.charts.axes import TimeAxis, line_axis, positions
from strsp2.present.charts.stack import Panel, Trace
from strsp2.present.charts.style import (
    CONFLICT,
    DIRECTION_COLOURS,
    Floats,
    direction_name,
    faint,
    hatched,
    label_pixels,
    lanes,
    text,
    with_gaps,
)
from strsp2.railway.checker import Conflict
from strsp2.railway.route import BACK, DIRECTIONS, OUT, along
from strsp2.railway.timetable import Run, Timetable

# Every train gets its line. Names, blocks and marks go to at most this many, around the window.
MOST_DETAILED = 300
_MOST_CORNERS = 40_000
_MARGIN, _WAIT_LANES = 0.11, 4
_FONT_PIXELS = 12
_NAME_PLACE = {OUT: 0.4, BACK: 0.6}


@dataclass(frozen=True)
class TrainGraph:
    """`highlight` names a train to draw boldly. `width` is the figure's, roughly, in pixels."""

    timetable: Timetable
    axis: TimeAxis
    title: str = ""
    conflicts: Sequence[Conflict] = ()
    blocks: bool = True
    highlight: str | None = None
    height: int = 340
    width: int = 1260

    def panel(self) -> Panel:
        y_axis = line_axis(self.timetable.problem.line, _MARGIN, self._line_pixels)
        return Panel(text(self.title), self.height, y_axis, self._traces())

    def _traces(self) -> Iterator[Trace]:
        yield self._closures()
        for direction in DIRECTIONS:
            runs = [run for run in self._detailed if run.train.direction == direction]
            colour = DIRECTION_COLOURS[direction]
            yield self._blocks(runs, colour)
            yield from self._lines(direction, colour)
            yield self._waits(runs, colour)
            yield from self._due_times(runs, colour)
            yield from self._names(direction, colour)
            yield self._hover(direction, colour)
        yield self._conflicts()

    @cached_property
    def _places(self) -> Floats:
        return positions(self.timetable.problem.line)

    @property
    def _line_pixels(self) -> float:
        return self.height / (1 + 2 * _MARGIN)

    @property
    def _seconds_per_pixel(self) -> float:
        plot = self.width - label_pixels(self.timetable.problem.line.points)
        return (self.axis.window[1] - self.axis.window[0]) / plot

    @cached_property
    def _detailed(self) -> Sequence[Run]:
        runs = self.timetable.runs
        if len(runs) <= MOST_DETAILED:
            return runs
        start, end = np.searchsorted([run.departure for run in runs], self.axis.window)
        if end - start > MOST_DETAILED:
            return ()
        first = min(max(0, (start + end - MOST_DETAILED) // 2), len(runs) - MOST_DETAILED)
        return runs[first : first + MOST_DETAILED]

    def _passing(self, run: Run) -> Floats:
        return run.departure + self.timetable.problem.line.passing_times(run.train.family) * 1.0

    def _time_at(self, run: Run, places: Sequence[float] | Floats) -> Floats:
        return np.interp(places, self._places, self._passing(run))

    def _lines(self, direction: int, colour: str) -> Iterator[Trace]:
        runs = [run for run in self.timetable.runs if run.train.direction == direction]
        corners = max(2, min(len(self._places), _MOST_CORNERS // max(1, len(runs))))
        kept = np.linspace(0, len(self._places) - 1, corners).round().astype(int)
        name = direction_name(self.timetable.problem.line, direction)
        crowded = np.ptp(self.axis.window) * len(runs) > 60 * np.ptp(self.axis.whole)
        bold = [run for run in runs if run.train.name == self.highlight]
        for chosen, width in ((runs, 1 if crowded else 1.8), (bold, 5)):
            yield {
                "name": name,
                "legendrank": direction,
                "xaxis": "x",
                "mode": "lines",
                "x": self.axis.at(with_gaps(self._passing(run)[kept] for run in chosen)),
                "y": with_gaps(self._places[kept] for _ in chosen),
                "line": {"color": colour, "width": width},
            }

    def _blocks(self, runs: Sequence[Run], colour: str) -> Trace:
        """One outline for all trains, joined along the station's line, is far quicker to draw.

        A segment is shown as occupied until its clearance has passed too.
        """
        if not self.blocks or 4 * len(runs) * len(self._places) > _MOST_CORNERS:
            runs = ()
        xs, ys = [], []
        for run in runs:
            way = along(run.train.direction)
            times, places = self._passing(run)[way], self._places[way].repeat(2)[1:-1]
            leaves = times[1:] + self.timetable.problem.clearance
            xs += [*times[:-1].repeat(2), *leaves[::-1].repeat(2)]
            ys += [*places, *places[::-1]]
        return {
            "mode": "none",
            "x": self.axis.at(xs),
            "y": np.array(ys),
            "fill": "toself",
            "fillcolor": faint(colour, 0.11),
        }

    def _waits(self, runs: Sequence[Run], colour: str) -> Trace:
        """A dotted run-in from the ready time, in a lane of its own outside the station."""
        waiting = sorted((run for run in runs if run.wait > 0), key=lambda run: run.train.ready)
        chosen = lanes(((run.train.ready, run.departure) for run in waiting), _WAIT_LANES)
        xs, ys = [], []
        for run, lane in zip(waiting, chosen, strict=True):
            station, away = (0, -1) if run.train.direction == OUT else (1, 1)
            level = station + away * _MARGIN * (lane + 1.6) / (_WAIT_LANES + 1.2)
            xs.append((run.train.ready, run.departure, run.departure))
            ys.append((level, level, station))
        return {
            "name": "Waiting",
            "mode": "lines",
            "x": self.axis.at(with_gaps(xs)),
            "y": with_gaps(ys),
            "line": {"color": colour, "width": 1.5, "dash": "2px,3px"},
        }

    def _due_times(self, runs: Sequence[Run], colour: str) -> Iterator[Trace]:
        """A tick at the destination; for a late train, a bar from there to a diamond."""
        due, late = [r for r in runs if r.train.due is not None], [r for r in runs if r.tardiness]
        station = 1 if runs and runs[0].train.direction == OUT else 0
        yield {
            "name": "Due",
            "mode": "markers",
            "x": self.axis.at([run.train.due or 0 for run in due]),
            "y": [station] * len(due),
            "marker": {"symbol": "line-ns", "size": 9, "line": {"color": colour, "width": 1.5}},
            "hovertext": [
                f"{text(run.train.name)} is due {self._at(run.train.due)}" for run in due
            ],
        }
        yield {
            "name": "Late",
            "showlegend": False,
            "mode": "lines",
            "x": self.axis.at(with_gaps((r.arrival - r.tardiness, r.arrival) for r in late)),
            "y": with_gaps((station, station) for _ in late),
            "line": {"color": faint(colour, 0.7), "width": 3.5},
        }
        yield {
            "name": "Late",
            "mode": "markers",
            "x": self.axis.at([run.arrival for run in late]),
            "y": [station] * len(late),
            "marker": {"symbol": "diamond", "size": 8, "color": colour},
        }

    def _labels(self, direction: int) -> Iterator[tuple[Run, float, float]]:
        """Each name that finds room beside its line, on the right if it can: its time and slope."""
        place, scale = _NAME_PLACE[direction], self._seconds_per_pixel
        times = np.array(
            [self._time_at(run, [place - 0.15, place, place + 0.15]) for run in self._detailed]
        )
        taken = -math.inf
        for at, run in enumerate(self._detailed):
            if run.train.direction != direction:
                continue
            before, middle, after = times[at]
            slope = math.atan2(0.3 * self._line_pixels, abs(after - before) / scale)
            room = (_FONT_PIXELS + 2) / math.sin(slope) * scale
            right = (times[at + 1] - times[at]).min() if at + 1 < len(times) else math.inf
            left = (times[at] - times[at - 1]).min() if at else math.inf
            opposed = self._detailed[at - 1].train.direction != direction  # It has a name too.
            if right >= room or run.train.name == self.highlight:
                taken = middle + room
                yield run, middle + 0.62 * room, slope
            elif left >= room * (1 + opposed) and middle - room >= taken:
                yield run, middle - 0.62 * room, slope

    def _names(self, direction: int, colour: str) -> Iterator[Trace]:
        """Names are the text of invisible bars: that can be turned, and shrinks on zooming out."""
        by_angle: dict[int, list[tuple[float, float, str]]] = {}
        for run, time, slope in self._labels(direction):
            label = text(run.train.name, 22)
            label += f" (+{format_duration(run.tardiness)})" if run.tardiness else ""
            width = (170 * math.cos(slope) + 2 * _FONT_PIXELS) * self._seconds_per_pixel
            angle = round(math.degrees(slope)) * (1 if direction == OUT else -1)
            by_angle.setdefault(angle, []).append((time, width, label))
        for angle, labels in by_angle.items():
            middles, widths, names = zip(*labels, strict=True)
            yield {
                "type": "bar",
                "x": self.axis.at(middles),
                "width": self.axis.width(widths),
                "base": _NAME_PLACE[direction] - 0.4,
                "y": [0.8] * len(names),
                "text": names,
                "textangle": angle,
                "textposition": "inside",
                "insidetextanchor": "middle",
                "textfont": {"color": colour, "size": _FONT_PIXELS},
                "marker": {"color": "rgba(0,0,0,0)", "line": {"width": 0}},
            }

    def _hover(self, direction: int, colour: str) -> Trace:
        """Points along each line that nobody sees, so that it answers wherever it is touched."""
        runs = [run for run in self.timetable.runs if run.train.direction == direction]
        places = np.linspace(0, 1, min(11, max(2, 1000 // max(1, len(self.timetable.runs)))))
        return {
            "mode": "lines",
            "x": self.axis.at(np.ravel([self._time_at(run, places) for run in runs])),
            "y": np.tile(places, len(runs)),
            "line": {"color": colour, "width": 0},
            "hovertext": [story for story in map(self._story, runs) for _ in places],
        }

    def _story(self, run: Run) -> str:
        train, line = run.train, self.timetable.problem.line
        lines = [
            f"<b>{text(train.name)}</b> {text(train.type)}",
            f"Ready {self._at(train.ready)}, weight {train.weight}",
            text(self.timetable.reason(run), 200),
            f"Leaves {text(line.origin(train.direction))} {self._at(run.departure)}",
            f"Reaches {text(line.destination(train.direction))} {self._at(run.arrival)}",
        ]
        if train.due is not None:
            verdict = f"{format_duration(run.tardiness)} late" if run.tardiness else "on time"
            lines.append(f"Due {self._at(train.due)}: {verdict}")
        return "<br>".join(filter(None, lines))

    def _closures(self) -> Trace:
        spans = self.timetable.problem.closed_spans
        return {
            "type": "bar",
            "name": "Closed",
            "legendrank": 2000,
            "x": self.axis.at([(span.start + span.end) / 2 for span in spans]),
            "width": self.axis.width([span.end - span.start for span in spans]),
            "y": [1] * len(spans),
            "marker": hatched(),
            "hovertext": [f"Closed {self._at(s.start)} to {self._at(s.end)}" for s in spans],
        }

    def _conflicts(self) -> Trace:
        runs = {run.train.name: run for run in self.timetable.runs}
        spots = [self._spot(c, [runs[name] for name in c.trains]) for c in self.conflicts]
        return {
            "name": "Conflict",
            "mode": "markers",
            "x": self.axis.at([time for time, _ in spots]),
            "y": [place for _, place in spots],
            "marker": {"symbol": "x", "size": 12, "color": CONFLICT},
            "hovertext": [
                text(c.message, 400).replace(", but", ",<br>but") for c in self.conflicts
            ],
        }

    def _spot(self, conflict: Conflict, runs: list[Run]) -> tuple[float, float]:
        """Where two opposing lines cross, or else where the last train is when it begins."""
        passing, order = self._passing(runs[-1]), along(runs[-1].train.direction)
        time: float = conflict.start
        if conflict.kind == "opposing":
            lead = passing - self._passing(runs[0])
            time = float(np.interp(0, lead[order], passing[order]))
        return time, float(np.interp(time, passing[order], self._places[order]))

    def _at(self, seconds: int | None) -> str:
        return format_time(seconds or 0, self.timetable.problem.time_style)
