"""A planned timetable: a departure for each train of the list, or its times at its stations."""

from collections.abc import Collection

from strsp2.base.fields import listed
from strsp2.base.limits import MAX_TRAINS
from strsp2.base.times import format_duration
from strsp2.io.cells.asides import skip_asides
from strsp2.io.cells.clocks import HALF_DAY
from strsp2.io.cells.headers import Header
from strsp2.io.cells.moments import (
    Moments,
    not_before,
    read_moments,
    time_header,
    time_unit,
)
from strsp2.io.cells.stations import Stations
from strsp2.io.cells.table import Place, Table
from strsp2.io.tables.calls import (
    TIMES,
    CallTimes,
    read_stations,
    ready_by_row,
    rows_by_train,
    times_in_order,
)
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable

Departures = dict[str, int | dict[str, int]]


def read_plan(table: Table, problem: Problem) -> Departures:
    """What `Timetable.planned` takes, unless this leaves faults in `table`.

    The table has a row a train, or is a table of calls.
    """
    skip_asides(table, problem.index)
    if _holds_calls(table, problem):
        return _read_calls(table, problem)
    if len(table.rows) > MAX_TRAINS:
        table.fault(f"is over the limit of {MAX_TRAINS:,} trains. Remove some rows.")
        return {}
    for name in ("station", "arrival", "stop", "estimated", "pinned"):
        table.ignore(name)
    return _read_departures(table, problem)


def _leaving_headers(problem: Problem) -> dict[int, str]:
    """By loop, the header of the departures from it. Two loops of one name cannot have any."""
    names = problem.line.points
    loops = [point for point in problem.line.loops if names.count(names[point]) == 1]
    return {point: time_header(f"leaves from {names[point]}", problem) for point in loops}


def _read_moments(table: Table, fields: list[str], problem: Problem) -> Moments:
    ready = {train.name: train.ready for train in problem.trains}
    usual = problem.time_style if any(ready.values()) else None
    return read_moments(table, fields, problem.first_day, usual, ready_by_row(table, ready))


def _holds_calls(table: Table, problem: Problem) -> bool:
    if not any(table.texts("station")):
        return False
    names, stations = table.texts("train"), Stations(problem.line)
    points = (stations.find(text) for text in set(table.texts("station")))
    return len(set(names)) < len(names) or any(p not in (None, *stations.ends) for p in points)


def _read_departures(table: Table, problem: Problem) -> Departures:
    names, line = table.texts("train"), problem.line
    columns = {"departure": -1} | _take_leaving_columns(table, problem)
    moments = _read_moments(table, list(columns), problem).by_field
    ready = {train.name: train.ready for train in problem.trains}
    earliest = {at: ready[name] - HALF_DAY for at, name in enumerate(names) if name in ready}
    times = {
        name: not_before(table, moments[name], earliest, "over 12 hours before the train is ready")
        for name in columns
    }
    departures, first = times.pop("departure"), dict[str, int]()
    for at, name in enumerate(names):
        cell = Place(at, "train", name)
        if name not in ready:
            table.fault("the train list has no such train. Correct the name, or add it.", cell)
        elif first.setdefault(name, at) != at:
            row = table.rows[first[name]].number
            table.fault(f"row {row} plans this train already. Remove one of the two.", cell)
    table.require("departure", departures)
    _require_every_train(table, problem, first)
    plan: Departures = {}
    for name, at in {} if table.faults else first.items():
        origin = problem.journeys[problem.index[name]].route.origin
        onward = {line.points[columns[c]]: found[at] for c, found in times.items() if at in found}
        plan[name] = onward | {line.points[origin]: departures[at]} if onward else departures[at]
    return plan


def _take_leaving_columns(table: Table, problem: Problem) -> dict[str, int]:
    points = {header: point for point, header in _leaving_headers(problem).items()}
    taken = {}
    for at, header in table.unused().items():
        if header in points:
            table.take(at, Header(header, time_unit(problem)))
            taken[header] = points.pop(header)
    return taken


def _read_calls(table: Table, problem: Problem) -> Departures:
    ready = {train.name: train.ready for train in problem.trains}
    rows, points = rows_by_train(table, ready), read_stations(table, problem.line)
    moments = _read_moments(table, TIMES, problem)
    times = times_in_order(table, moments, rows, ready)
    _require_every_train(table, problem, rows)
    for name, own in rows.items():
        if all(at in points and not table.has_fault(at) for at in own):
            _check_way(table, problem, name, {at: points[at] for at in own})
    if table.faults:
        return {}
    plan: Departures = {
        name: _departures(problem, name, {points[at]: times[at] for at in own})
        for name, own in rows.items()
    }
    _remark_on_running_times(table, Timetable.planned(problem, plan), rows, points, times)
    return plan


def _check_way(table: Table, problem: Problem, name: str, points: dict[int, int]) -> None:
    """The train's rows, whose `points` these are, must follow its way from its origin on."""
    route = problem.journeys[problem.index[name]].route
    origin, destination = (problem.line.points[point] for point in route)
    ahead, first = route.points, min(points)
    for at, point in points.items():
        if point not in route.points:
            remedy = "Remove this row"
        elif at == first and point != route.origin:
            remedy = f'Begin its rows with "{origin}"'
        elif point not in ahead:
            remedy = "List its calls in the order of travel, each station once"
        else:
            ahead = ahead[ahead.index(point) + 1 :]
            continue
        message = f'this train runs from "{origin}" to "{destination}". {remedy}.'
        table.fault(message, table.cell(at, "station"))
        return


def _departures(problem: Problem, name: str, times: CallTimes) -> int | dict[str, int]:
    """Here the train's `times` are by point."""
    journey, names = problem.journeys[problem.index[name]], problem.line.points
    loops = [leg.route.origin for leg in journey.legs if leg.route.origin in times]
    given = {point: [t for t in times[point] if t is not None][-1] for point in loops}
    if len(journey.legs) == 1:
        return given[journey.route.origin]
    return {names[point]: time for point, time in given.items()}


def _remark_on_running_times(
    table: Table,
    plan: Timetable,
    rows: dict[str, list[int]],
    points: dict[int, int],
    times: CallTimes,
) -> None:
    """A plan fixes only when each train leaves each loop. The rest follows from the problem."""
    problem, differences = plan.problem, dict[Place, int]()
    for name, own in rows.items():
        index, timed = problem.index[name], dict[int, tuple[int | None, int | None]]()
        for leg, start in zip(problem.journeys[index].legs, plan.leaves[index], strict=True):
            for point, reaches, leaves in zip(
                leg.route.points[1:], leg.reaches, (*leg.clears[:-1], None), strict=True
            ):
                timed[point] = (start + reaches, None if leaves is None else start + leaves)
        for at in own[1:]:
            arrival, departure = times[at]
            if arrival is None and points[at] == problem.journeys[index].route.destination:
                pairs = [("departure", departure, timed[points[at]][0])]
            else:
                pairs = list(zip(TIMES, times[at], timed[points[at]], strict=True))
            for column, given, found in pairs:
                if given is not None and found not in (None, given):
                    differences[table.cell(at, column)] = (found or 0) - given
    if differences:
        seconds = next(iter(differences.values()))
        table.remark(
            list(differences),
            f"at the problem's running times the train is here {format_duration(abs(seconds))} "
            f"{'later' if seconds > 0 else 'earlier'}, and the plan is checked with those. "
            "To use this table's running times, give it as the calls too.",
        )


def _require_every_train(table: Table, problem: Problem, planned: Collection[str]) -> None:
    missing = [f'"{train.name}"' for train in problem.trains if train.name not in planned]
    if missing and (table.rows or not table.faults):
        table.fault(f"has no departure for {listed(missing, 10)}. Add a row for each train.")
