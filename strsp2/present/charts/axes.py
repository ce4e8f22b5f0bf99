"""The two axes of a train graph: time across, and the line down."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from strsp2.base.limits import DAY
from strsp2.planning.explaining.capacity import busiest_hour
from strsp2.present.charts.style import GREY, Floats, faint, text
from strsp2.railway.line import Family, Line
from strsp2.railway.problem import Problem
from strsp2.railway.route import OUT
from strsp2.railway.timetable import Run, Timetable

Span = tuple[int, int]

# A date axis has ticks that suit a clock at any zoom. With the first day on a New Year's Eve, the
# day of the year is the "+1" of the days after it; the first day's own "+365" is aliased away.
_FIRST_DAY = date(1971, 12, 31)
# On a wide screen. A list that is not much longer is shown whole; with loops there is more to see.
_TRAINS_IN_VIEW, _TRAINS_IN_VIEW_WITH_LOOPS, _FEWEST_IN_VIEW, _WIDE = 24, 16, 6, 1260
_JOURNEYS_EACH_SIDE = 4


@dataclass(frozen=True)
class TimeAxis:
    """Shows times as `problem` writes them. It covers `whole` and opens on `window`."""

    problem: Problem
    whole: Span
    window: Span

    @classmethod
    def around(
        cls,
        timetables: Sequence[Timetable],
        train: str | None = None,
        width: int = _WIDE,
        time: int | None = None,
    ) -> "TimeAxis":
        """Open on as many trains as read well: near `train` or `time`, or in the peak hour."""
        problem, runs = timetables[-1].problem, timetables[-1].runs
        every = [run for timetable in timetables for run in timetable.runs]
        first = min((min(run.journey.ready, run.departure) for run in every), default=0)
        last = max((run.arrival for run in every), default=3600)
        due = (run.train.due or 0 for run in every)
        last = max([last, *(time for time in due if time < last + (last - first) // 8)])
        whole = _padded(first, last)
        count = _TRAINS_IN_VIEW_WITH_LOOPS if problem.line.loops else _TRAINS_IN_VIEW
        count = max(_FEWEST_IN_VIEW, round(count * min(1, width / _WIDE)))
        if 3 * len(runs) <= 5 * count:
            return cls(problem, whole, whole)
        named = [run.departure for run in runs if run.train.name == train]
        middle = next(each for each in (*named, time, _peak(problem)) if each is not None)
        centre = int(np.searchsorted([run.departure for run in runs], middle))
        # From a time now on, what is still to come matters more than the past.
        before = count // 2 if problem.now is None else count // 6
        begin = min(max(0, centre - before), len(runs) - count)
        shown = runs[begin : begin + count]
        if problem.line.loops:
            # On a quiet line so many trains take so long that no crossing could be made out.
            reach = _JOURNEYS_EACH_SIDE * max(run.arrival - run.departure for run in shown)
            nearest = runs[min(centre, len(runs) - 1)].departure
            shown = tuple(run for run in shown if abs(run.departure - nearest) <= reach)
        return cls(problem, whole, _padded(shown[0].departure, max(run.arrival for run in shown)))

    @property
    def is_partial(self) -> bool:
        return self.window != self.whole

    def shows(self, run: Run) -> bool:
        """Whether the train or its wait reaches into the window."""
        start, end = self.window
        return min(run.journey.ready, run.departure) <= end and run.arrival >= start

    def width(self, seconds: ArrayLike) -> Floats:
        """A length of time in the axis's unit."""
        unit = {"clock": 1000, "minutes": 1 / 60, "seconds": 1}[self.problem.time_style]
        return np.asarray(seconds, dtype=float) * unit

    def at(self, seconds: ArrayLike) -> np.ndarray:
        """Points in time on the axis. Dates go as text: Plotly shifts numbers by the time zone."""
        if self.problem.time_style != "clock":
            return self.width(seconds)
        midnight = np.datetime64(self.problem.first_day or _FIRST_DAY, "ms")
        moments = np.datetime_as_string(midnight + self.width(seconds).astype("timedelta64[ms]"))
        return np.array([None if m == "NaT" else m.removesuffix(".000") for m in moments.tolist()])

    def seconds(self, value: str | float) -> int:
        """The time at a value of the axis, as Plotly writes it."""
        if self.problem.time_style != "clock":
            return round(float(value) / float(self.width(1)))
        midnight = np.datetime64(self.problem.first_day or _FIRST_DAY, "ms")
        return round((np.datetime64(str(value), "ms") - midnight) / np.timedelta64(1, "s"))

    def layout(self, slider: float) -> dict[str, Any]:
        """`slider` is the range slider's height as a share of the plot's; 0 for none."""
        axis: dict[str, Any] = {
            "range": self.at(self.window).tolist(),
            "showgrid": True,
            "gridcolor": faint(GREY, 0.18),
            "zeroline": False,
            "nticks": 16,
            "tickangle": 0,
            "automargin": False,
            "rangeslider": {
                "visible": slider > 0,
                "thickness": slider,
                "autorange": False,
                "range": self.at(self.whole).tolist(),
                "bordercolor": faint(GREY, 0.5),
                "borderwidth": 1,
            },
        }
        if self.problem.time_style != "clock":
            unit = " min" if self.problem.time_style == "minutes" else " s"
            return axis | {"type": "linear", "ticksuffix": unit, "tickformat": ",~f"}
        if self.problem.first_day:
            return axis | {"type": "date", "tickformat": "%H:%M<br>%-d %b"}
        if self.whole[1] < DAY:
            return axis | {"type": "date", "tickformat": "%H:%M"}
        clocks = [f"{minute // 60:02}:{minute % 60:02}" for minute in range(24 * 60)]
        alias = {f"{c} +365": c for c in clocks} | {f"{c} +364": " " for c in clocks[::5]}
        # With their "+1" the labels are longer, so fewer fit.
        return axis | {
            "type": "date",
            "tickformat": "%H:%M +%-j",
            "labelalias": alias,
            "nticks": 12,
        }


def positions(line: Line) -> Floats:
    """Where each point lies, from 0 to 1: by length if all are given, or else by running time."""
    lengths = [segment.length_km or 0 for segment in line.segments]
    along = np.cumsum([0, *lengths]) if all(lengths) else line.passing_times(Family("", OUT))
    return along / along[-1]


def line_axis(line: Line, margin: float, pixels: float, letters: int) -> dict[str, Any]:
    """Station 1 at the top. Where points crowd, the ends are named first, then the loops."""
    places, ends = positions(line).tolist(), line.route(OUT)
    names: dict[int, str] = {}
    for point in sorted(range(len(places)), key=lambda p: (p not in ends, not line.is_loop(p))):
        if all(abs(places[point] - places[named]) * pixels >= 13 for named in names):
            name = text(line.points[point], letters)
            names[point] = f"<b>{name}</b>" if line.is_loop(point) else name
    return {
        "range": [1 + margin, -margin],
        "tickvals": places,
        "ticktext": [names.get(point, "") for point in range(len(places))],
        "showgrid": False,
        "zeroline": False,
        "fixedrange": True,
        "automargin": False,
    }


def _peak(problem: Problem) -> int:
    ready = sorted(journey.ready for journey in problem.journeys)
    return ready[busiest_hour(ready).start] + 1800


def _padded(first: int, last: int) -> Span:
    pad = (last - first) // 50 + 1
    return first - pad, last + pad
