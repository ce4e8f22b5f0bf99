"""The calls: a row for each train and station, with its wanted times there."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from difflib import get_close_matches
from itertools import pairwise, product
from typing import Any

from strsp2.base.errors import InputError
from strsp2.base.fields import listed
from strsp2.base.times import TimeStyle, format_duration
from strsp2.io.cells.asides import skip_asides
from strsp2.io.cells.clocks import HALF_DAY
from strsp2.io.cells.durations import is_duration
from strsp2.io.cells.layouts import CALLS, PLAN
from strsp2.io.cells.moments import Moments, read_moments, time_cell, time_header
from strsp2.io.cells.numerals import Near
from strsp2.io.cells.stations import Stations
from strsp2.io.cells.table import Place, Table
from strsp2.io.files.grid import Cell, Sheet
from strsp2.io.tables.values import Columns, plain_columns, read_plain, sheet_of
from strsp2.railway.line import Line
from strsp2.railway.problem import Problem
from strsp2.railway.route import Route
from strsp2.railway.running.journey import is_listed_stop, losses
from strsp2.railway.train import Call, Train

TIMES = ["arrival", "departure"]
# No more unknown trains than this are compared with every name of the list.
_MOST_HINTS = 10
# Calls get a notice if they are quicker than the line by over this share, and these seconds.
_QUICK_SHARE, _QUICK_SECONDS = 0.25, 60
_MOST_QUICK_NOTICES = 5

# By position of the row: the arrival and the departure.
CallTimes = dict[int, tuple[int | None, int | None]]
# A train's name and the fields of its `Call`, unchecked: a plan may leave before it arrives.
CallFields = Mapping[str, Any]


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
) -> CallList:
    """The calls of the trains in `ready`, which has any ready time that the list gives them.

    `first_day` and `style` are the list's. If a call is dated earlier, all count from that day.
    """
    skip_asides(table, ready)
    if not table.rows:
        return CallList(first_day=first_day)
    rows = rows_by_train(table, ready)
    points = read_stations(table, line)
    moments = read_moments(table, TIMES, first_day, style, _ready_by_row(table, ready))
    shift = moments.seconds_until(first_day)
    starts = {name: None if time is None else time + shift for name, time in ready.items()}
    times = times_in_order(table, moments, rows, starts)
    if len(set(table.texts("stop")) - {""}) > 1:  # One odd value alone is a slip.
        table.ignore_unless("stop", is_duration, "it holds no durations")
    names, plain, calls = line.points if line else (), read_plain(table), {}
    for at in (at for at in times if at in points and not table.has_fault(at)):
        try:
            calls[at] = Call(names[points[at]], *times[at], **plain[at])
        except InputError as error:
            table.blame(error.faults[0], at, "departure")
    by_train = {}
    for name, own in rows.items():
        by_train[name] = tuple(calls[at] for at in own) if calls.keys() >= set(own) else ()
        table.read_from |= {(name, position): at for position, at in enumerate(own)}
    return CallList(by_train, moments.style, moments.first_day)


def remark_on_quick_calls(table: Table, trains: Iterable[Train], line: Line) -> None:
    """A train keeps its calls, though no driver could. Each notice names its worst run."""
    known = (train for train in trains if train.type in ("", *line.types))
    found = [(max(runs), train) for train in known if (runs := list(_quick_runs(train, line)))]
    found.sort(key=lambda each: -each[0][0])
    for (short_by, position), train in found[:_MOST_QUICK_NOTICES]:
        before, call = train.calls[position - 1 : position + 1]
        allowed, at = call.arrives - before.leaves, table.read_from[train.name, position]
        table.remark(
            [table.cell(at, "departure" if call.arrival is None else "arrival")],
            f'{train.name} has {format_duration(allowed)} from "{before.station}" to '
            f'"{call.station}", where the line takes {format_duration(allowed + short_by)}. It '
            "keeps its calls. Check them, the running times and its type.",
        )
    if others := [train.name for _, train in found[_MOST_QUICK_NOTICES:]]:
        table.notices.append(f"The calls of {listed(others, 5)} are far quicker than the line too.")


def _quick_runs(train: Train, line: Line) -> Iterator[tuple[int, int]]:
    """The seconds that are lacking, and the position of the call at which the run ends."""
    passing, last = line.passing_times(train.family).tolist(), len(train.calls) - 1
    points = [line.point_named(call.station) for call in train.calls]
    stops = [
        at in (0, last) or call.leaves > call.arrives or is_listed_stop(call)
        for at, call in enumerate(train.calls)
    ]
    for at, (first, second) in enumerate(pairwise(points), 1):
        needed = passing[second] - passing[first]
        if needed > 0 and line.has_losses:
            starting, braking = losses(line, Route(first, second), train.type)
            needed += (starting if stops[at - 1] else 0) + (braking if stops[at] else 0)
        short_by = needed - (train.calls[at].arrives - train.calls[at - 1].leaves)
        if max(_QUICK_SHARE * needed, _QUICK_SECONDS) < short_by <= needed:
            yield short_by, at


def calls_sheet(problem: Problem, as_text: bool = False) -> Sheet:
    """The trains' own wanted times."""
    calls = [{"train": t.name, **vars(call)} for t in problem.trains for call in t.calls]
    return sheet_of_calls(problem, calls, as_text)


def sheet_of_calls(problem: Problem, calls: Sequence[CallFields], as_text: bool = False) -> Sheet:
    plain = plain_columns(CALLS, calls, as_text, always=("stop", "estimated"))
    return sheet_of(visit_columns(problem, calls, as_text) | plain)


def visit_columns(problem: Problem, visits: Sequence[CallFields], as_text: bool) -> Columns:
    """The train, the station and the two times. Each train's rows are in the order of time."""
    latest = {train.name: train.ready for train in problem.trains}
    times = {name: list[Cell]() for name in TIMES}
    for visit, name in product(visits, TIMES):
        times[name].append(time_cell(visit[name], problem, as_text, after=latest[visit["train"]]))
        if visit[name] is not None:
            latest[visit["train"]] = visit[name]
    columns: Columns = {name: [visit[name] for visit in visits] for name in ("train", "station")}
    return columns | {time_header(name, problem): cells for name, cells in times.items()}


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


def read_times_of(table: Table, fields: list[str], problem: Problem) -> Moments:
    """Times of trains that are known already, and that show how doubtful ones are meant."""
    ready = {train.name: train.ready for train in problem.trains}
    usual = problem.time_style if any(ready.values()) else None
    return read_moments(table, fields, problem.first_day, usual, _ready_by_row(table, ready))


def _ready_by_row(table: Table, ready: Mapping[str, int | None]) -> Near:
    names = enumerate(table.texts("train"))
    return {at: [time] for at, name in names if (time := ready.get(name)) is not None}


def read_stations(table: Table, line: Line | None) -> dict[int, int]:
    """The valid points by position of the row."""
    if line is None:
        return {}
    stations = Stations(line)
    table.require("station", {cell.at for cell in stations.cells(table, "station")})
    points = stations.read(table, "station")
    if table.layout is not PLAN:
        twice = {p for p in stations.ends if line.points.count(line.points[p]) > 1}
        for at in (at for at, point in points.items() if point in twice):
            message = "another point of the line has this end's name. Give each its own name."
            table.fault(message, table.cell(at, "station"))
    return points


def times_in_order(
    table: Table, moments: Moments, rows: dict[str, list[int]], starts: Mapping[str, int | None]
) -> CallTimes:
    """A time of day over 12 hours before the train's last time, or its start, is a day later."""
    times: CallTimes = {}
    moved: list[Place] = []
    for name, own in rows.items():
        latest = starts[name] or 0
        for at in own:
            found = {}
            for column in TIMES:
                if moment := moments.by_field[column].get(at):
                    found[column] = latest = moment.on_its_day(latest - HALF_DAY)
                    if latest != moment.seconds:
                        moved.append(moment.cell)
            times[at] = found.get("arrival"), found.get("departure")
            if not found and not table.has_fault(at, *TIMES):
                message = "this row has no time. Give an arrival, a departure or both."
                table.fault(message, table.cell(at, "departure"))
    table.remark(
        moved,
        "this is over 12 hours before the train's time before it, so it was taken to be on the "
        "next day.",
    )
    return times
