"""Where the trains of a timetable lie on a train graph."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from strsp2.present.charts.axes import TimeAxis, positions
from strsp2.present.charts.pens import Pen
from strsp2.present.charts.style import Floats, label_pixels, text
from strsp2.railway.changes.replanning import printed_plan
from strsp2.railway.route import along
from strsp2.railway.timetable import Run, Timetable, Visit

# Every train gets its line. Names, blocks and marks go to at most this many, around the window.
MOST_DETAILED = 300
# The room above and below the line, for the waits at its two ends.
MARGIN_PIXELS = 31


class Path(NamedTuple):
    """The corners of a train's line, in order of time. A stop has two at one place."""

    times: Floats
    places: Floats
    direction: int

    def time_at(self, places: ArrayLike) -> Floats:
        """NaN where the train does not go."""
        way = along(self.direction)
        return np.interp(np.asarray(places), self.places[way], self.times[way], np.nan, np.nan)

    def place_at(self, times: ArrayLike) -> Floats:
        return np.interp(np.asarray(times), self.times, self.places)

    def between(self, start: float, end: float) -> "Path":
        """The part of it in that time, which must overlap its own."""
        start, end = max(start, self.times[0]), min(end, self.times[-1])
        inside = (self.times >= start) & (self.times <= end)
        times = np.array([start, *self.times[inside], end])
        places = np.array([self.place_at(start), *self.places[inside], self.place_at(end)])
        return Path(times, places, self.direction)

    def thinned(self, most: int) -> "Path":
        if len(self.times) <= most:
            return self
        kept = np.linspace(0, len(self.times) - 1, most).round().astype(int)
        return Path(self.times[kept], self.places[kept], self.direction)


@dataclass(frozen=True)
class Canvas:
    """A timetable on a plot of `height` pixels, in a figure of roughly `width`.

    `pens` has each train's, by name. If `cropped`, it has only the trains that reach into the
    axis's window.
    """

    timetable: Timetable
    axis: TimeAxis
    height: int
    width: int
    pens: Mapping[str, Pen]
    cropped: bool = False

    @cached_property
    def places(self) -> Floats:
        return positions(self.timetable.problem.line)

    @property
    def line_pixels(self) -> int:
        return self.height - 2 * MARGIN_PIXELS

    @property
    def letters(self) -> int:
        """How much of a station's name there is room for."""
        return 26 if self.width > 600 else 9

    @cached_property
    def seconds_per_pixel(self) -> float:
        names = (text(name, self.letters) for name in self.timetable.problem.line.points)
        plot = max(200, self.width - label_pixels(names))
        return (self.axis.window[1] - self.axis.window[0]) / plot

    @cached_property
    def runs(self) -> Sequence[Run]:
        runs = self.timetable.runs
        return list(filter(self.axis.shows, runs)) if self.cropped else runs

    @cached_property
    def by_name(self) -> dict[str, Run]:
        return {run.train.name: run for run in self.timetable.runs}

    @cached_property
    def detailed(self) -> Sequence[Run]:
        runs = self.runs
        if len(runs) <= MOST_DETAILED:
            return runs
        start, end = np.searchsorted([run.departure for run in runs], self.axis.window)
        if end - start > MOST_DETAILED:
            return ()
        first = min(max(0, (start + end - MOST_DETAILED) // 2), len(runs) - MOST_DETAILED)
        return runs[first : first + MOST_DETAILED]

    def by_pen(self, runs: Iterable[Run]) -> dict[Pen, list[Run]]:
        """The faint pens come last, since the legend shows the first of each name."""
        groups: dict[Pen, list[Run]] = {}
        for run in runs:
            groups.setdefault(self.pens[run.train.name], []).append(run)
        return dict(sorted(groups.items(), key=lambda group: (-group[0].opacity, group[0].name)))

    def path(self, run: Run) -> Path:
        if run.train.name not in self._paths:
            self._paths[run.train.name] = self._path(run.visits, run.train.direction)
        return self._paths[run.train.name]

    def wanted_path(self, run: Run) -> Path:
        """How it would run on time, alone on an open line."""
        return self._path(self.wanted[run.train.name].visits, run.train.direction)

    @cached_property
    def wanted(self) -> dict[str, Run]:
        return {run.train.name: run for run in printed_plan(self.timetable.problem).runs}

    def clock(self, seconds: int) -> str:
        return self.timetable.problem.time_text(seconds)

    @cached_property
    def _paths(self) -> dict[str, Path]:
        return {}

    def _path(self, visits: Sequence[Visit], direction: int) -> Path:
        corners = ((time, point) for point, *times in visits for time in times if time is not None)
        times, points = np.array(list(dict.fromkeys(corners))).T
        return Path(times.astype(float), self.places[points], direction)
