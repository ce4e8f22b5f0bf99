"""A planned timetable: a departure for each train of the list, or its times at its stations."""

from collections.abc import Collection
from math import gcd

from strsp2.base.fields import listed
from strsp2.base.limits import MAX_TRAINS
from strsp2.base.times import format_duration
from strsp2.io.cells.asides import skip_asides
from strsp2.io.cells.clocks import HALF_DAY
from strsp2.io.cells.headers import Header
from strsp2.io.cells.moments import not_before, time_header, time_unit
from strsp2.io.cells.stations import Stations
from strsp2.io.cells.table import Place, Table
from strsp2.io.tables.calls import (
    TIMES,
    CallTimes,
    read_stations,
    read_times_of,
    rows_by_train,
    times_in_order,
)
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable, visits_of

Departures = dict[str, int | dict[str, int]]
ByPoint = dict[int, int | None]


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
    for name in ("station", *(field.name for field in table.layout.fields if field.value)):
        table.ignore(name)
    if problem.now is None:
        table.ignore("arrival")
    return _read_departures(table, problem)


def _holds_calls(table: Table, problem: Problem) -> bool:
    if not any(table.texts("station")):
        return False
    names, stations = table.texts("train"), Stations(problem.line)
    points = (stations.find(text) for text in set(table.texts("station")))
    return len(set(names)) < len(names) or any(p not in (None, *stations.ends) for p in points)


def _read_departures(table: Table, problem: Problem) -> Departures:
    names = table.texts("train")
    leaving = _take_loop_columns(table, problem, "leaves from")
    arriving = {} if problem.now is None else _take_loop_columns(table, problem, "arrives at")
    moments = read_times_of(table, [*TIMES, *leaving.values(), *arriving.values()], problem)
    ready = {train.name: train.ready for train in problem.trains}
    earliest = {at: ready[name] - HALF_DAY for at, name in enumerate(names) if name in ready}
    times = {
        column: not_before(table, found, earliest, "over 12 hours before the train is ready")
        for column, found in moments.by_field.items()
    }
    rows = _row_of_each_train(table, problem)
    table.require("departure", times["departure"])
    plan: Departures = {}
    for name, at in {} if table.faults else rows.items():
        origin, destination = problem.journeys[problem.index[name]].route
        arrivals = {p: times[c].get(at) for p, c in (arriving | {destination: "arrival"}).items()}
        departures = {p: times[c].get(at) for p, c in (leaving | {origin: "departure"}).items()}
        plan[name] = _departures(problem, name, arrivals, departures)
    return plan


def _row_of_each_train(table: Table, problem: Problem) -> dict[str, int]:
    rows: dict[str, int] = {}
    for at, name in enumerate(table.texts("train")):
        cell = Place(at, "train", name)
        if name not in problem.index:
            table.fault("the train list has no such train. Correct the name, or add it.", cell)
        elif rows.setdefault(name, at) != at:
            row = table.rows[rows[name]].number
            table.fault(f"row {row} plans this train already. Remove one of the two.", cell)
    _require_every_train(table, problem, rows)
    return rows


def _take_loop_columns(table: Table, problem: Problem, verb: str) -> dict[int, str]:
    """By loop, the column such as "leaves from Mill". Two loops of one name cannot have any."""
    names = problem.line.points
    loops = [point for point in problem.line.loops if names.count(names[point]) == 1]
    points, taken = {time_header(f"{verb} {names[p]}", problem): p for p in loops}, {}
    for at, header in table.unused().items():
        if header in points:
            table.take(at, Header(header, time_unit(problem)))
            taken[points.pop(header)] = header
    return taken


def _read_calls(table: Table, problem: Problem) -> Departures:
    ready = {train.name: train.ready for train in problem.trains}
    rows, points = rows_by_train(table, ready), read_stations(table, problem.line)
    moments = read_times_of(table, TIMES, problem)
    times = times_in_order(table, moments, rows, ready)
    _require_every_train(table, problem, rows)
    for name, own in rows.items():
        if all(at in points and not table.has_fault(at) for at in own):
            _check_way(table, problem, name, {at: points[at] for at in own})
    if table.faults:
        return {}
    plan: Departures = {}
    for name, own in rows.items():
        arrivals = {points[at]: times[at][0] for at in own}
        departures = {points[at]: times[at][1] for at in own if times[at][1] is not None}
        plan[name] = _departures(problem, name, arrivals, arrivals | departures)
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


def _departures(
    problem: Problem, name: str, arrivals: ByPoint, departures: ByPoint
) -> int | dict[str, int]:
    """One train's part of a plan: its departures by station, or the first if that is all."""
    legs, given = problem.journeys[problem.index[name]].legs, {}
    for leg in legs:
        departure, arrival = departures.get(leg.route.origin), arrivals.get(leg.route.destination)
        if leg.begun and arrival is not None:
            # It may be held outside the loop ahead, so its arrival is what counts.
            stops = (departures.get(leg.route.destination) or 0) > arrival
            departure = leg.time_for(arrival, stops=stops)
        if departure is not None:
            given[problem.line.points[leg.route.origin]] = departure
    return given if len(given) > 1 else given[problem.line.points[legs[0].route.origin]]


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
        legs, leaves = problem.journeys[problem.index[name]].legs, plan.leaves[problem.index[name]]
        visits = {visit.point: visit for visit in visits_of(legs, leaves)}
        for at in own[1:]:
            (arrival, departure), visit = times[at], visits[points[at]]
            pairs, exact = [("arrival", arrival, visit.arrival)], 1
            if not problem.line.is_loop(visit.point):
                exact = gcd(problem.time_step, 60)  # Exports round times at halts down to this.
                pairs.append(("departure", departure, visit.departure))
            elif arrival is None and visit.departure is None:
                pairs = [("departure", departure, visit.arrival)]
            for column, given, found in pairs:
                if given is not None and found is not None and not 0 <= found - given < exact:
                    differences[table.cell(at, column)] = found - given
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
