"""Timetables, comparisons and conflicts as tables to hand on."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from strsp2.base.fields import Number
from strsp2.io.cells.headers import RESULT_HEADERS
from strsp2.io.cells.moments import time_cell, time_header
from strsp2.io.cells.stations import Stations
from strsp2.io.files.grid import Cell, Sheet
from strsp2.io.files.workbook import write_workbook
from strsp2.io.tables.calls import CallFields, calls_sheet, sheet_of_calls
from strsp2.io.tables.closures import closures_sheet
from strsp2.io.tables.line import line_sheet
from strsp2.io.tables.reports import reports_sheet
from strsp2.io.tables.trains import trains_sheet
from strsp2.planning.comparing.comparison import Entry
from strsp2.railway.checking.checker import Conflict
from strsp2.railway.objectives import OBJECTIVES, Objective, Penalty
from strsp2.railway.printed_times import is_booked_stop, printed_visits
from strsp2.railway.problem import Problem
from strsp2.railway.services.sets import set_numbers
from strsp2.railway.timetable import Run, Timetable


def timetable_sheet(timetable: Timetable) -> Sheet:
    """A row a train, by departure. It reads back both as a train list and as a plan."""
    problem, line = timetable.problem, timetable.problem.line
    own_header, *own = trains_sheet(problem)
    columns, sets = _point_columns(timetable), {} if "set" in own_header else set_numbers(problem)
    header = [
        *own_header,
        *(time_header(name, problem) for name in ("departure", "arrival")),
        *RESULT_HEADERS,
        *(["set"] if sets else []),
        *(title for title, _, _ in columns),
    ]
    rows = [header]
    for run in timetable.runs:
        printed = printed_visits(run, problem.time_step) if line.segments[1:] else []
        visits = {visit.point: visit for visit in printed}
        times = [run.departure, run.arrival]
        along = [getattr(visits[p], which) if p in visits else None for _, p, which in columns]
        cells = [time_cell(time, problem, after=run.train.ready) for time in (*times, *along)]
        results: list[Cell] = [_minutes(run.wait), _minutes(run.tardiness), timetable.reason(run)]
        results += [sets[run.train.name]] if sets else []
        rows.append([*own[problem.index[run.train.name]], *cells[:2], *results, *cells[2:]])
    return rows


def timed_calls_sheet(timetable: Timetable, as_text: bool = False) -> Sheet:
    """A row for each train and point on its way. It reads back both as calls and as a plan."""
    stations = Stations(timetable.problem.line)
    labels = [stations.label(point) for point in range(len(stations.line.points))]
    # A signal that shares its name with another point could not be read again.
    names = {point: name for point, name in enumerate(labels) if stations.named(name) == [point]}
    calls = [call for run in timetable.runs for call in _timed_calls(run, names, timetable.problem)]
    rows, reasons = sheet_of_calls(timetable.problem, calls, as_text), [c["reason"] for c in calls]
    if not any(reasons):
        return rows
    return [[*row, reason] for row, reason in zip(rows, ["reason", *reasons], strict=True)]


def timetable_workbook(timetable: Timetable) -> bytes:
    """The timetable with the tables that it was made from, each of which can be read again."""
    problem = timetable.problem
    sheets = {
        "Timetable": timetable_sheet(timetable),
        "Trains": trains_sheet(problem),
        "Line": line_sheet(problem.line),
    }
    optional = {
        "Closures": closures_sheet(problem),
        "Calls": calls_sheet(problem),
        "Reports": reports_sheet(problem),
    }
    return write_workbook(sheets | {title: rows for title, rows in optional.items() if rows[1:]})


def comparison_sheet(entries: Sequence[Entry], problem: Problem) -> Sheet:
    """A row a timetable and a column a measure, with numbers that a spreadsheet can work with."""
    goals = OBJECTIVES.values()
    header: list[Cell] = ["timetable", "status", *(_measure_header(g, problem) for g in goals)]
    rows = (
        [entry.label, entry.status, *(_measure(g, entry.scores[g.name], problem) for g in goals)]
        for entry in entries
    )
    return [header, *rows]


def conflicts_sheet(conflicts: Sequence[Conflict], problem: Problem) -> Sheet:
    header: list[Cell] = ["kind", "train", "other train", "where"]
    header += [time_header("when", problem), "short by (min)", "conflict"]
    rows: Sheet = [
        [
            *(c.kind, c.trains[-1], ", ".join(c.trains[:-1]), _where(c, problem)),
            *(time_cell(c.start, problem), _minutes(c.seconds), c.message),
        ]
        for c in conflicts
    ]
    return [header, *rows]


def _point_columns(timetable: Timetable) -> list[tuple[str, int, str]]:
    """For the points inside the line: each column's header, its point and which time it holds."""
    problem, columns = timetable.problem, []
    halts = {
        point
        for leg in {leg for journey in problem.journeys for leg in journey.legs}
        for point, *times in zip(leg.route.points[1:], leg.reaches, leg.clears, strict=True)
        if times[0] != times[1]
    }
    for point, name in enumerate(problem.line.points[1:-1], 1):
        stands = point in halts or problem.line.is_loop(point)
        if stands:
            columns.append((time_header(f"arrives at {name}", problem), point, "arrival"))
        title = time_header(f"{'leaves from' if stands else 'passes'} {name}", problem)
        columns.append((title, point, "departure"))
    return columns


def _timed_calls(run: Run, names: dict[int, str], problem: Problem) -> Iterator[CallFields]:
    """A least stop of 0 marks a pass. A stop that is not booked is not for the public."""
    stops = {leg.route.origin: leg.stop for leg in run.journey.legs[1:] if not leg.begun}
    own = {call.station: call for call in run.train.calls}
    added = {hold.point: hold.words(problem) for hold in run.holds if hold.lost}
    for visit in printed_visits(run, problem.time_step):
        point, arrival, departure = visit
        if point in names:
            call = own.get(names[point])
            fields = (vars(call) if call else {}) | {"reason": added.get(point, "")}
            if arrival != departure and not is_booked_stop(run, visit, call):
                fields["public"] = False
            stop = None if arrival == departure else stops.get(point)
            stop = 0 if run.passes(point) else stop
            timed = {"station": names[point], "arrival": arrival, "departure": departure}
            yield fields | timed | {"train": run.train.name, "stop": stop, "pinned": False}


def _where(conflict: Conflict, problem: Problem) -> str:
    """On a line without loops, a fault at an end is said to be in the segment beside it."""
    if conflict.point is not None and problem.line.loops:
        return problem.line.points[conflict.point]
    return problem.line.segment_name(conflict.segment)


def _measure_header(goal: Objective, problem: Problem) -> str:
    if goal.is_a_time:
        return time_header(goal.measure, problem)
    return goal.measure + ("" if goal.penalty is Penalty.LATE else " (min)")


def _measure(goal: Objective, shown: Number, problem: Problem) -> Cell:
    if goal.is_a_time:
        return time_cell(int(shown), problem)
    return shown if goal.penalty is Penalty.LATE else _minutes(shown)


def _minutes(seconds: Number) -> Decimal:
    return Decimal(f"{seconds / 60:.2f}".rstrip("0").rstrip("."))
