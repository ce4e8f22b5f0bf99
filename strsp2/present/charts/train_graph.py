"""The time–distance (Marey) train graph. Each kind of mark is one trace a pen."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from strsp2.base.times import format_duration
from strsp2.present.charts import marks, track
from strsp2.present.charts.axes import TimeAxis, line_axis
from strsp2.present.charts.names import names
from strsp2.present.charts.paths import MARGIN_PIXELS, Canvas, Path
from strsp2.present.charts.pens import DASHES, Pen, Styles, train_pens
from strsp2.present.charts.stack import Panel, Trace
from strsp2.present.charts.style import (
    faint,
    text,
    with_gaps,
    wrapped,
)
from strsp2.railway.checking.checker import Conflict
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Run, Timetable, Visit

_MOST_CORNERS, _MOST_BLOCK_CORNERS = 24_000, 40_000
_HOVER_POINTS, _HOVER_POINTS_A_TRAIN = 800, 15
_MOST_HOLDS_TOLD = 5
_CROWDED = 60


@dataclass(frozen=True)
class TrainGraph:
    """`highlight` names a train to draw boldly. `width` is the figure's, roughly, in pixels.

    `wanted` adds how each delayed train would run alone. A `cropped` graph leaves out
    the trains beyond the axis's window. If any trains are `stressed`, they are bold and the rest
    faint. `types` are those of the graphs beside it too, in the order in which they get colours.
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
    styles: Styles = field(default_factory=dict)
    on_paper: bool = False
    rings: Sequence[marks.Mark] = ()
    stressed: Collection[str] = ()
    types: Sequence[str] = ()

    def panel(self) -> Panel:
        pixels, letters = self._canvas.line_pixels, self._canvas.letters
        y_axis = line_axis(self.timetable.problem.line, MARGIN_PIXELS / pixels, pixels, letters)
        return Panel(text(self.title), self.height, y_axis, self._traces())

    @cached_property
    def _canvas(self) -> Canvas:
        problem = self.timetable.problem
        pens = train_pens(problem, self.styles, self.on_paper, self.types)
        for run in self.timetable.runs:
            name, is_over = run.train.name, problem.now is not None and run.arrival < problem.now
            if is_over or (self.stressed and name not in self.stressed):
                pens[name] = pens[name].faint
        return Canvas(self.timetable, self.axis, self.height, self.width, pens, self.cropped)

    def _traces(self) -> Iterator[Trace]:
        canvas = self._canvas
        detailed = canvas.by_pen(canvas.detailed)
        yield from track.traces(canvas)
        for pen, runs in canvas.by_pen(canvas.runs).items():
            near = detailed.get(pen, [])
            traces = [
                self._blocks(near, pen.colour),
                self._wanted_paths(near, pen.colour),
                *self._lines(runs, pen),
                *marks.due_times(canvas, near, pen.colour),
                self._hover(runs, pen.colour),
            ]
            yield from ({"opacity": pen.opacity} | trace for trace in traces)
        yield from marks.waits(canvas)
        yield from marks.turnarounds(canvas)
        yield from names(canvas, self.highlight)
        yield marks.conflicts(canvas, self.conflicts)
        yield marks.rings(canvas, self.rings)

    def _drawn(self, runs: Sequence[Run], path_of: Callable[[Run], Path]) -> Trace:
        """If there are too many corners, the trains beyond the window lose theirs first."""
        kept = [path_of(run).thinned(self._share(_MOST_CORNERS, run)) for run in runs]
        return {
            "mode": "lines",
            "x": self.axis.at(with_gaps(path.times for path in kept)),
            "y": with_gaps(path.places for path in kept),
        }

    def _share(self, points: int, run: Run) -> int:
        """How many of these points a train gets. Those in the window share them all again."""
        trains = self._trains_in_window if self.axis.shows(run) else len(self._canvas.runs)
        return max(2, points // trains)

    @cached_property
    def _trains_in_window(self) -> int:
        return sum(map(self.axis.shows, self._canvas.runs))

    def _lines(self, runs: Sequence[Run], pen: Pen) -> Iterator[Trace]:
        usual = 1 if self._trains_in_window > _CROWDED else 1.8
        by_width = {
            usual: runs,
            3.5: [run for run in runs if run.train.name in self.stressed],
            5: [run for run in runs if run.train.name == self.highlight],
        }
        for width, chosen in by_width.items():
            style = {
                "name": pen.name,
                "legendrank": 1,
                "xaxis": "x",
                "line": {"color": pen.colour, "width": width, "dash": DASHES[pen.dash].pattern},
            }
            if self.timetable.problem.now is None or pen == pen.faint:
                yield self._drawn(chosen, self._canvas.path) | style
            else:
                future, past = self._split_at(self.timetable.problem.now, chosen)
                yield from (future | style, past | style | {"opacity": pen.faint.opacity})

    def _split_at(self, now: int, runs: Sequence[Run]) -> tuple[Trace, Trace]:
        """What is still to come of these trains, none of which has arrived, and what is past."""
        path, begun = self._canvas.path, [run for run in runs if run.departure < now]
        return (
            self._drawn(runs, lambda run: path(run).between(now, run.arrival)),
            self._drawn(begun, lambda run: path(run).between(run.departure, now)),
        )

    def _wanted_paths(self, runs: Sequence[Run], colour: str) -> Trace:
        canvas = self._canvas
        moved = [r for r in runs if self.wanted and r.leaves != canvas.wanted[r.train.name].leaves]
        return self._drawn(moved, canvas.wanted_path) | {
            "name": "Wanted path",
            "line": {"color": faint(colour, 0.55), "width": 1.2, "dash": "6px,4px"},
        }

    def _blocks(self, runs: Sequence[Run], colour: str) -> Trace:
        """One outline for all trains is far quicker to draw. Its joins enclose nothing.

        If there are too many corners, the trains beyond the window go without, and then all.
        """
        most = _MOST_BLOCK_CORNERS // (4 * len(self._canvas.places))
        if len(self._canvas.detailed) > most:
            runs = list(filter(self.axis.shows, runs)) if self._trains_in_window <= most else ()
        xs, ys = [], []
        for run in runs if self.blocks else ():
            signals, taken, freed = _blocking_times(run, self.timetable.problem)
            places = self._canvas.places[signals].repeat(2)[1:-1]
            xs += [taken[0], *np.repeat(taken, 2), *np.repeat(freed, 2)[::-1], taken[0], taken[0]]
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
        times, places, hover_texts, trains = [], [], [], []
        for run in runs:
            count = min(_HOVER_POINTS_A_TRAIN, self._share(_HOVER_POINTS, run))
            path = canvas.path(run)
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
        pin = ", pinned" if train.is_pinned else ""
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
        remark = " (added stop)" if visit.point in run.added_stops else ""
        yield f"At {text(station)} {times}{remark or (' (estimated)' if estimated else '')}"


def together(graphs: Sequence[TrainGraph]) -> list[TrainGraph]:
    """For showing under one legend: each type has the same pen in all of them."""
    trains = (train for graph in graphs for train in graph.timetable.problem.trains)
    types = tuple(dict.fromkeys(train.type for train in trains))
    return [replace(graph, types=types) for graph in graphs]


def _blocking_times(run: Run, problem: Problem) -> tuple[list[int], list[int], list[int]]:
    """The signals on its way, and from when until when it needs each block between them."""
    signals = list(filter(problem.line.has_signal, run.journey.route.points))
    taken, freed = list[int](), list[int]()
    for leg, time in zip(run.journey.legs, run.leaves, strict=True):
        taken += [time + offset for offset in problem.claim(leg).needs]
        freed += [time + offset for offset in problem.claim(leg).frees]
    return signals, taken, freed
