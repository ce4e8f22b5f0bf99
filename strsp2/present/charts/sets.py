"""Each set's day: a row a set, and a bar a train."""

from collections.abc import Iterator

from strsp2.base.times import format_time
from strsp2.present.charts.axes import TimeAxis
from strsp2.present.charts.gantt import bars, names_inside, rows_axis
from strsp2.present.charts.stack import Panel, Trace
from strsp2.present.charts.style import DIRECTION_COLOURS, GREY, direction_name, text, with_gaps
from strsp2.railway.services.sets import sets_of
from strsp2.railway.timetable import Timetable

MOST_SETS = 40
_ROW_PIXELS, _BAR_HEIGHT = 30, 0.7


def sets_chart(timetable: Timetable, axis: TimeAxis) -> Panel:
    """The first `MOST_SETS` sets. A thin line joins a set's trains."""
    chains = sets_of(timetable.problem)[:MOST_SETS]
    rows = {at: row for row, chain in enumerate(chains) for at in chain}
    days = ((timetable.departures[chain[0]], timetable.arrivals[chain[-1]]) for chain in chains)
    standing = {
        "mode": "lines",
        "x": axis.at(with_gaps(days)),
        "y": with_gaps((row, row) for row in range(len(chains))),
        "line": {"color": GREY, "width": 1},
        "zorder": -1,
    }
    names = [f"Set {row + 1}" for row in range(len(chains))]
    y_axis = rows_axis([len(chains) - 0.45, -0.55], list(range(len(chains))), names)
    pixels = _ROW_PIXELS * max(len(chains), 2)
    return Panel("", pixels, y_axis, [standing, *_trains(timetable, rows, axis)])


def _trains(timetable: Timetable, rows: dict[int, int], axis: TimeAxis) -> Iterator[Trace]:
    problem = timetable.problem
    for direction, colour in DIRECTION_COLOURS.items():
        shown = [at for at in rows if problem.trains[at].direction == direction]
        spans = [(timetable.departures[at], timetable.arrivals[at]) for at in shown]
        yield bars(axis, spans, [rows[at] for at in shown], _BAR_HEIGHT) | {
            "name": direction_name(problem.line, direction),
            "marker": {"color": colour},
            **names_inside([problem.trains[at].name for at in shown]),
            "hovertext": [_story(timetable, at) for at in shown],
        }


def _story(timetable: Timetable, at: int) -> str:
    problem = timetable.problem
    times = timetable.departures[at], timetable.arrivals[at]
    calls = (
        f"{text(problem.line.points[point])} {format_time(time, problem.time_style)}"
        for point, time in zip(problem.journeys[at].route, times, strict=True)
    )
    return f"<b>{text(problem.trains[at].name)}</b><br>{' → '.join(calls)}"
