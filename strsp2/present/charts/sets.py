"""Each set's day: a row a set, and a bar a train."""

from collections.abc import Iterator

from strsp2.base.times import format_time
from strsp2.present.charts.axes import TimeAxis
from strsp2.present.charts.gantt import bars, rows_axis
from strsp2.present.charts.stack import Panel, Trace
from strsp2.present.charts.style import (
    DIRECTION_COLOURS,
    GREY,
    direction_name,
    text,
    text_pixels,
    with_gaps,
)
from strsp2.present.sets import named_sets
from strsp2.railway.timetable import Timetable

MOST_SETS = 40
_ROW_PIXELS, _BAR_HEIGHT, _AXIS_PIXELS = 50, 0.3, 130
# A name stands above its bar, or else below it: so far from the middle, in rows.
_NAME_PLACES = -0.3, 0.3


def sets_chart(timetable: Timetable, axis: TimeAxis, width: int = 1200) -> Panel:
    """The first `MOST_SETS` sets, about `width` pixels wide. A thin line joins a set's trains."""
    names, chains = zip(*named_sets(timetable.problem)[:MOST_SETS], strict=True)
    rows = {at: row for row, chain in enumerate(chains) for at in chain}
    days = ((timetable.departures[chain[0]], timetable.arrivals[chain[-1]]) for chain in chains)
    standing = {
        "mode": "lines",
        "x": axis.at(with_gaps(days)),
        "y": with_gaps((row, row) for row in range(len(chains))),
        "line": {"color": GREY, "width": 1},
        "zorder": -1,
    }
    labels = [text(f"Set {name}" if name.isdecimal() else name, 24) for name in names]
    y_axis = rows_axis([len(chains) - 0.45, -0.55], list(range(len(chains))), labels)
    pixels = _ROW_PIXELS * max(len(chains), 2)
    traces = [standing, *_trains(timetable, rows, axis), _names(timetable, rows, axis, width)]
    return Panel("", pixels, y_axis, traces)


def _names(timetable: Timetable, rows: dict[int, int], axis: TimeAxis, width: int) -> Trace:
    """A short train's bar has no room for its name. One that fits on neither side is left out."""
    seconds_a_pixel = (axis.window[1] - axis.window[0]) / (width - _AXIS_PIXELS)
    free_from, times, places, names = dict[float, float](), [], [], []
    for at, row in rows.items():
        name = text(timetable.problem.trains[at].name, 16)
        middle = (timetable.departures[at] + timetable.arrivals[at]) / 2
        half = seconds_a_pixel * (text_pixels(name) / 2 + 2)
        for place in (row + side for side in _NAME_PLACES):
            if free_from.get(place, middle - half) <= middle - half:
                free_from[place] = middle + half
                times.append(middle)
                places.append(place)
                names.append(name)
                break
    return {
        "mode": "text",
        "x": axis.at(times),
        "y": places,
        "text": names,
        "textfont": {"size": 11},
    }


def _trains(timetable: Timetable, rows: dict[int, int], axis: TimeAxis) -> Iterator[Trace]:
    problem = timetable.problem
    for direction, colour in DIRECTION_COLOURS.items():
        shown = [at for at in rows if problem.trains[at].direction == direction]
        spans = [(timetable.departures[at], timetable.arrivals[at]) for at in shown]
        yield bars(axis, spans, [rows[at] for at in shown], _BAR_HEIGHT) | {
            "name": direction_name(problem.line, direction),
            "marker": {"color": colour},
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
