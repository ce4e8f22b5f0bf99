"""The calls: a row for each train and station, with its wanted times there."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from difflib import get_close_matches
from itertools import pairwise
from operator import attrgetter

from strsp2.base.times import TimeStyle, format_time
from strsp2.io.cells.asides import skip_asides
from strsp2.io.cells.clocks import HALF_DAY
from strsp2.io.cells.durations import duration_cell, is_duration, read_durations
from strsp2.io.cells.flags import read_flags
from strsp2.io.cells.moments import (
    Moment,
    Moments,
    read_moments,
    time_cell,
    time_header,
)
from strsp2.io.cells.numerals import Near
from strsp2.io.cells.stations import Stations
from strsp2.io.cells.table import Place, Table
from strsp2.io.files.grid import Cell, Sheet
from strsp2.railway.line import Line
from strsp2.railway.problem import Problem
from strsp2.railway.route import Route
from strsp2.railway.train import Call, Train

TIMES = ["arrival", "departure"]
# No more unknown trains than this are compared with every name of the list.
_MOST_HINTS = 10

# By position of the row: the arrival and the departure.
Times = dict[int, list[int | None]]
# The fields of a `Call`, unchecked: a plan may leave a station before it arrives there.
CallCells = tuple[str, int | None, int | None, int | None, bool]


@dataclass(frozen=True)
class CallList:
    """A train whose calls have faults is listed with none."""

    by_train: Mapping[str, tuple[Call, ...]] = field(default_factory=dict)
    time_style: TimeStyle = "clock"
    first_day: date | None = None

    @classmethod
    def of(cls, problem: Problem) -> "CallList":
        calls = {train.name: tuple(train.calls) for train in problem.trains if train.calls}
        return cls(calls, problem.time_style, problem.first_day)


def read_calls(
    table: Table,
    line: Line | None,
    ready: Mapping[str, int | None],
    first_day: date | None = None,
    style: TimeStyle | None = None,
    bounded: Container[str] = (),
) -> CallList:
    """The calls of the trains in `ready`, which has any ready time that the list gives them.

    `first_day` and `style` are the list's. If a call is dated earlier, all count from that day.
    For the `bounded` trains the list says where they start or end.
    """
    skip_asides(table, ready)
    if not table.rows:
        return CallList(first_day=first_day)
    rows = rows_by_train(table, ready)
    points = read_stations(table, line)
    moments = read_moments(table, TIMES, first_day, style, ready_by_row(table, ready))
    shift = moments.seconds_until(first_day)
    starts = {name: None if time is None else time + shift for name, time in ready.items()}
    times = times_in_order(table, moments, rows, starts)
    if len(set(table.texts("stop")) - {""}) > 1:  # One odd value alone is a slip.
        table.ignore_unless("stop", is_duration, "it holds no durations")
    stops, estimated = read_durations(table, "stop", least=0), read_flags(table, "estimated")
    by_train = dict.fromkeys(rows, tuple[Call, ...]())
    for name, own in rows.items():
        _check_times(table, own, times, moments.style)
        if line is None or not all(at in points for at in own):
            continue
        check_order(table, own, points)
        for at in {own[0], own[-1]} if own[1:] and name not in bounded else ():
            if not line.is_loop(points[at]):
                message = (
                    "the train starts or ends here, where there is no loop. Give this station two "
                    'tracks or more, or give the train a "from" and a "to" in the list.'
                )
                table.fault(message, table.cell(at, "station"))
        if not any(map(table.has_fault, own)):
            by_train[name] = tuple(
                Call(
                    line.points[points[at]],
                    times[at][0],
                    times[at][1],
                    stops.get(at),
                    at in estimated,
                )
                for at in own
            )
    return CallList(by_train, moments.style, moments.first_day)


def calls_sheet(problem: Problem, as_text: bool = False) -> Sheet:
    """The trains' own wanted times."""
    cells = attrgetter("station", "arrival", "departure", "stop", "estimated")
    trains = ((train, map(cells, train.calls)) for train in problem.trains)
    return sheet_of_calls(problem, trains, as_text)


def sheet_of_calls(
    problem: Problem, trains: Iterable[tuple[Train, Iterable[CallCells]]], as_text: bool = False
) -> Sheet:
    header: list[Cell] = ["train", "station", *(time_header(name, problem) for name in TIMES)]
    rows: Sheet = [[*header, "stop", "estimated"]]
    for train, calls in trains:
        latest = train.ready
        for station, arrival, departure, stop, estimated in calls:
            rows.append([train.name, station])
            for time in (arrival, departure):
                rows[-1].append(time_cell(time, problem, as_text, after=latest))
                latest = latest if time is None else time
            rows[-1] += [duration_cell(stop, as_text), "yes" if estimated else ""]
    return rows


def rows_by_train(table: Table, known: Mapping[str, object]) -> dict[str, list[int]]:
    """The positions of each known train's rows. A row with no name continues the one above."""
    rows: dict[str, list[int]] = {}
    name, continued = "", []
    for at, text in enumerate(table.texts("train")):
        name = text or name
        rows.setdefault(name, []).append(at)
        if name and not text:
            continued.append(Place(at, "train", ""))
    table.remark(continued, "empty, so it belongs to the train above.")
    for count, name in enumerate([name for name in rows if name not in known]):
        close = get_close_matches(name[:100], known, n=1) if count < _MOST_HINTS else []
        hint = f'; the nearest name is "{close[0]}"' if close else ""
        message = f"the train list has no such train{hint}. Correct the name, or add the train."
        cell = Place(rows.pop(name)[0], "train", name)
        table.fault(message if name else "the train is missing. Fill it in.", cell)
    return rows


def ready_by_row(table: Table, ready: Mapping[str, int | None]) -> Near:
    names = enumerate(table.texts("train"))
    return {at: [time] for at, name in names if (time := ready.get(name)) is not None}


def read_stations(table: Table, line: Line | None) -> dict[int, int]:
    """The valid points by position of the row."""
    if line is None:
        return {}
    stations = Stations(line)
    filled = {cell.at for cell in stations.cells(table, "station")}
    for at in sorted(set(range(len(table.rows))) - filled):
        table.fault("the station is missing. Fill it in.", table.cell(at, "station"))
    points = stations.read(table, "station")
    if table.layout.title == "calls":
        twice = {p for p in stations.ends if line.points.count(line.points[p]) > 1}
        for at in (at for at, point in points.items() if point in twice):
            message = "another point of the line has this end's name. Give each its own name."
            table.fault(message, table.cell(at, "station"))
    return points


def times_in_order(
    table: Table, moments: Moments, rows: dict[str, list[int]], starts: Mapping[str, int | None]
) -> Times:
    """A time of day over 12 hours before the train's last time, or its start, is a day later."""
    times: Times = {}
    moved: list[Moment] = []
    columns = [moments.by_field[name] for name in TIMES]
    for name, own in rows.items():
        latest = starts[name] or 0
        for at in own:
            times[at] = [None, None]
            for which, column in enumerate(columns):
                if moment := column.get(at):
                    times[at][which] = latest = moment.on_its_day(latest - HALF_DAY)
                    if latest != moment.seconds:
                        moved.append(moment)
            if times[at] == [None, None] and not table.has_fault(at, *TIMES):
                message = "this call has no time. Give an arrival, a departure or both."
                table.fault(message, table.cell(at, "departure"))
    table.remark(
        [moment.cell for moment in moved],
        "this is over 12 hours before the train's time before it, so it was taken to be on the "
        "next day.",
    )
    return times


def check_order(table: Table, own: list[int], points: dict[int, int]) -> None:
    """The way that most of a train's steps go is taken to be its direction."""
    steps = [Route(points[before], points[at]) for before, at in pairwise(own)]
    ways = [step.direction for step in steps if step.origin != step.destination]
    direction = max(dict.fromkeys(ways), key=ways.count, default=None)
    for (before, at), step in zip(pairwise(own), steps, strict=True):
        if step.origin == step.destination or step.direction != direction:
            station, row = table.cell(before, "station").text, table.rows[before].number
            message = (
                f'this is no further on the train\'s way than "{station}" in row {row}. '
                "List its calls in the order of travel, each station once."
            )
            table.fault(message, table.cell(at, "station"))
            return


def _check_times(table: Table, own: list[int], times: Times, style: TimeStyle) -> None:
    latest, row, what = 0, 0, ""
    for at in own:
        for name, time in zip(TIMES, times[at], strict=True):
            if time is None:
                continue
            if time < latest:
                message = (
                    f"this is before the train's {what} in row {row}, "
                    f"{format_time(latest, style)}. Correct one of the two times."
                )
                table.fault(message, table.cell(at, name))
            latest, row, what = time, table.rows[at].number, name
