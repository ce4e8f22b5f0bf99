"""The time–distance (Marey) train graph. Each kind of mark is one trace a direction."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from strsp2.base.times import format_duration
from strsp2.present.charts import marks
from strsp2.present.charts.axes import TimeAxis, line_axis
from strsp2.present.charts.names import names
from strsp2.present.charts.paths import MARGIN_PIXELS, Canvas, Path
from strsp2.present.charts.stack import Panel, Trace
from strsp2.present.charts.style import (
    DIRECTION_COLOURS,
    direction_name,
    faint,
    text,
    with_gaps,
    wrapped,
)
from strsp2.railway.checker import Conflict
from strsp2.railway.journey import on_time
from strsp2.railway.timetable import Run, Timetable, Visit

_MOST_CORNERS, _MOST_BLOCK_CORNERS = 12_000, 20_000
_HOVER_POINTS, _HOVER_POINTS_A_TRAIN = 800, 15
_MOST_HOLDS_TOLD = 5


@dataclass(frozen=True)
class TrainGraph:
    """`highlight` names a train to draw boldly. `width` is the figure's, roughly, in pixels.

    `wanted` adds how each delayed train would run alone. A `cropped` graph leaves out
    the trains beyond the axis's window.
    """

    timetable: Timetable
    axis: TimeAxis
    title: str = ""
    conflicts: Sequence[Conflict] = ()
    blocks: bool = True
    highlight: str | None = None
    height: int = 340
    width: int = 1260
    wanted: bool = False
    cropped: bool = False

    def panel(self) -> Panel:
        pixels, letters = self._canvas.line_pixels, self._canvas.letters
        y_axis = line_axis(self.timetable.problem.line, MARGIN_PIXELS / pixels, pixels, letters)
        return Panel(text(self.title), self.height, y_axis, self._traces())

    @cached_property
    def _canvas(self) -> Canvas:
        return Canvas(self.timetable, self.axis, self.height, self.width, self.cropped)

    def _traces(self) -> Iterator[Trace]:
        canvas = self._canvas
        yield from marks.track(canvas)
        yield marks.closures(canvas)
        for direction, colour in DIRECTION_COLOURS.items():
            every = [run for run in canvas.runs if run.train.direction == direction]
            detailed = [run for run in canvas.detailed if run.train.direction == direction]
            yield self._blocks(detailed, colour)
            yield self._wanted_paths(detailed, colour)
            yield from self._lines(every, direction)
            yield marks.waits(canvas, detailed, colour)
            yield from marks.due_times(canvas, detailed, colour)
            yield self._hover(every, colour)
        yield marks.turnarounds(canvas)
        yield from names(canvas, self.highlight)
        yield marks.conflicts(canvas, self.conflicts)

    def _drawn(self, runs: Sequence[Run], path_of: Callable[[Run], Path]) -> Trace:
        """If there are too many corners, the trains beyond the window lose theirs first."""
        in_window, kept = sum(map(self.axis.shows, runs)), []
        for run in runs:
            share = _MOST_CORNERS // (in_window if self.axis.shows(run) else len(runs))
            kept.append(path_of(run).thinned(max(2, share)))
        return {
            "mode": "lines",
            "x": self.axis.at(with_gaps(path.times for path in kept)),
            "y": with_gaps(path.places for path in kept),
        }

    def _lines(self, runs: Sequence[Run], direction: int) -> Iterator[Trace]:
        crowded = sum(map(self.axis.shows, runs)) > 60
        bold = [run for run in runs if run.train.name == self.highlight]
        for chosen, width in ((runs, 1 if crowded else 1.8), (bold, 5)):
            yield self._drawn(chosen, self._canvas.path) | {
                "name": direction_name(self.timetable.problem.line, direction),
                "legendrank": direction,
                "xaxis": "x",
                "line": {"color": DIRECTION_COLOURS[direction], "width": width},
            }

    def _wanted_paths(self, runs: Sequence[Run], colour: str) -> Trace:
        line = self.timetable.problem.line
        moved = [r for r in runs if self.wanted and r.leaves != on_time(r.train, line).earliest]
        return self._drawn(moved, self._canvas.wanted_path) | {
            "name": "Wanted path",
            "line": {"color": faint(colour, 0.55), "width": 1.2, "dash": "6px,4px"},
        }

    def _blocks(self, runs: Sequence[Run], colour: str) -> Trace:
        """One outline for all trains is far quicker to draw. Its joins enclose nothing.

        A segment is shown as occupied until its clearance has passed too. If there are too many
        corners, the trains beyond the window go without, and then all.
        """
        most = _MOST_BLOCK_CORNERS // (4 * len(self._canvas.places))
        if len(runs) > most:
            runs = list(filter(self.axis.shows, runs))
        if not self.blocks or len(runs) > most:
            runs = ()
        xs, ys = [], []
        for run in runs:
            legs = list(zip(run.journey.legs, run.leaves, strict=True))
            enters = np.repeat([time + offset for leg, time in legs for offset in leg.enters], 2)
            leaves = np.repeat([time + offset for leg, time in legs for offset in leg.clears], 2)
            leaves += self.timetable.problem.clearance
            places = self._canvas.places[list(run.journey.route.points)].repeat(2)[1:-1]
            xs += [run.departure, *enters, *leaves[::-1], run.departure, run.departure]
            ys += [0, *places, *places[::-1], places[0], 0]
        return {
            "mode": "none",
            "x": self.axis.at(xs),
            "y": np.array(ys),
            "fill": "toself",
            "fillcolor": faint(colour, 0.11),
        }

    def _hover(self, runs: Sequence[Run], colour: str) -> Trace:
        """Points along each line that nobody sees, so that it answers wherever it is touched.

        Each has its train's place in the problem's list, by which a click finds the train.
        """
        canvas, problem = self._canvas, self.timetable.problem
        in_window = sum(map(self.axis.shows, canvas.runs))
        times, places, hover_texts, trains = [], [], [], []
        for run in runs:
            share = _HOVER_POINTS // (in_window if self.axis.shows(run) else len(canvas.runs))
            count, path = min(_HOVER_POINTS_A_TRAIN, max(2, share)), canvas.path(run)
            across = np.diff(path.times) / canvas.seconds_per_pixel
            pixels = np.cumsum([0, *np.hypot(across, np.diff(path.places) * canvas.line_pixels)])
            moments = np.interp(np.linspace(0, pixels[-1], count), pixels, path.times)
            times += moments.round().tolist()
            places += path.place_at(moments).tolist()
            hover_texts += self._hover_texts(run, places[-count:])
            trains += [problem.index[run.train.name]] * count
        return {
            "mode": "lines",
            "x": self.axis.at(times),
            "y": np.array(places),
            "line": {"color": colour, "width": 0},
            "hovertext": hover_texts,
            "customdata": trains,
        }

    def _hover_texts(self, run: Run, places: Sequence[float]) -> list[str]:
        """One for each place. With loops, it includes the times at the nearest point."""
        train, problem, at = run.train, self.timetable.problem, self._canvas.clock
        origin, destination = (text(problem.line.points[point]) for point in run.journey.route)
        holds = [wrapped(hold.words(problem)) for hold in run.holds[:_MOST_HOLDS_TOLD]]
        if len(run.holds) > len(holds):
            holds.append(f"and more: {format_duration(run.wait)} in all")
        pin = ", pinned" if train.max_wait == 0 else ""
        before = [
            f"<b>{text(train.name)}</b> {text(train.type)}",
            f"Ready {at(run.journey.ready)}, weight {train.weight}{pin}",
            f"Leaves {origin} {at(run.departure)}",
        ]
        after = [f"Reaches {destination} {at(run.arrival)}", *holds]
        if train.due is not None:
            verdict = f"{format_duration(run.tardiness)} late" if run.tardiness else "on time"
            after.append(f"Due {at(train.due)}: {verdict}")
        if not problem.line.loops:
            return ["<br>".join(before + after)] * len(places)
        visits, on_way = run.visits, self._canvas.places[list(run.journey.route.points)]
        nearest = abs(np.subtract.outer(places, on_way)).argmin(axis=1)
        return ["<br>".join([*before, *self._call(run, visits[k]), *after]) for k in nearest]

    def _call(self, run: Run, visit: Visit) -> Iterator[str]:
        if visit.arrival is None or visit.departure is None:
            return
        station = self.timetable.problem.line.points[visit.point]
        times = " – ".join(map(self._canvas.clock, dict.fromkeys((visit.arrival, visit.departure))))
        estimated = any(call.estimated and call.station == station for call in run.train.calls)
        yield f"At {text(station)} {times}{' (estimated)' if estimated else ''}"
