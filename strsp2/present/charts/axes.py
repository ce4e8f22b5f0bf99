"""The two axes of a train graph: time across, and the line down."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from strsp2.base.limits import DAY
from strsp2.planning.capacity import peak_hour
from strsp2.present.charts.style import GREY, Floats, faint, text
from strsp2.railway.line import Family, Line
from strsp2.railway.problem import Problem
from strsp2.railway.route import DIRECTIONS
from strsp2.railway.timetable import Timetable

Span = tuple[int, int]

# A date axis has ticks that suit a clock at any zoom. With the first day on a New Year's Eve, the
# day of the year is the "+1" of the days after it; the first day's own "+365" is aliased away.
_FIRST_DAY = date(1971, 12, 31)
_TRAINS_IN_VIEW, _TRAINS_SHOWN_WHOLE = 24, 40


@dataclass(frozen=True)
class TimeAxis:
    """Shows times as `problem` writes them. It covers `whole` and opens on `window`."""

    problem: Problem
    whole: Span
    window: Span

    @classmethod
    def around(
        cls, timetables: Sequence[Timetable], train: str | None = None, everything: bool = False
    ) -> "TimeAxis":
        """Open on as many trains as read well: those near `train`, or else the busiest hour."""
        problem, runs = timetables[-1].problem, timetables[-1].runs
        every = [run for timetable in timetables for run in timetable.runs]
        first = min((min(run.train.ready, run.departure) for run in every), default=0)
        last = max((run.arrival for run in every), default=3600)
        due = (run.train.due or 0 for run in every)
        last = max([last, *(time for time in due if time < last + (last - first) // 8)])
        whole = _padded(first, last)
        if everything or len(runs) <= _TRAINS_SHOWN_WHOLE:
            return cls(problem, whole, whole)
        departures, peak = [run.departure for run in runs], peak_hour(problem)
        named = [run.departure for run in runs if run.train.name == train]
        centre = int(
            np.searchsorted(departures, named[0] if named else peak.start + 1800 if peak else 0)
        )
        begin = min(max(0, centre - _TRAINS_IN_VIEW // 2), len(runs) - _TRAINS_IN_VIEW)
        shown = runs[begin : begin + _TRAINS_IN_VIEW]
        return cls(problem, whole, _padded(shown[0].departure, max(run.arrival for run in shown)))

    @property
    def is_partial(self) -> bool:
        return self.window != self.whole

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
        return axis | {"type": "date", "tickformat": "%H:%M +%-j", "labelalias": alias}


def positions(line: Line) -> Floats:
    """Where each point lies, from 0 to 1: by length if all are given, or else by running time."""
    lengths = [segment.length_km or 0 for segment in line.segments]
    along = np.cumsum([0, *lengths]) if all(lengths) else line.passing_times(Family("", 1))
    return along / along[-1]


def line_axis(line: Line, margin: float, pixels: float) -> dict[str, Any]:
    """Station 1 at the top. Where signals crowd, only some are named."""
    places, names, last = positions(line).tolist(), [], -1.0
    for place, name in zip(places[1:-1], line.points[1:-1], strict=True):
        roomy = min(place - max(last, 0), 1 - place) * pixels >= 14
        names.append(text(name, 26) if roomy else "")
        last = place if roomy else last
    ends = [f"<b>{text(line.origin(way), 26)}</b>" for way in DIRECTIONS]
    return {
        "range": [1 + margin, -margin],
        "tickvals": places,
        "ticktext": [ends[0], *names, ends[1]],
        "showgrid": True,
        "gridcolor": faint(GREY, 0.45 if len(places) < 30 else 0.12),
        "zeroline": False,
        "fixedrange": True,
        "automargin": False,
    }


def _padded(first: int, last: int) -> Span:
    pad = (last - first) // 50 + 1
    return first - pad, last + pad
