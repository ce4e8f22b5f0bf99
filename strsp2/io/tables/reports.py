"""The reports: a row for each train and station, with the times that are known there."""

from strsp2.io.cells.asides import skip_asides
from strsp2.io.cells.table import Table
from strsp2.io.files.grid import Sheet
from strsp2.io.tables.calls import (
    TIMES,
    read_stations,
    read_times_of,
    rows_by_train,
    times_in_order,
    visit_columns,
)
from strsp2.io.tables.values import sheet_of
from strsp2.railway.problem import Problem
from strsp2.railway.reports import Report


def read_reports(table: Table, problem: Problem) -> tuple[Report, ...]:
    """The valid reports of the problem's trains; the others leave faults in `table`."""
    line, ready = problem.line, {train.name: train.ready for train in problem.trains}
    skip_asides(table, ready)
    if not table.rows:
        return ()
    rows, points = rows_by_train(table, ready), read_stations(table, line)
    moments = read_times_of(table, TIMES, problem)
    if moments.first_day and not problem.first_day:
        table.notices.append(f"The trains have no dates; they were put on {moments.first_day}.")
    times, reports = times_in_order(table, moments, rows, ready), list[Report]()
    for at, name in sorted((at, name) for name, own in rows.items() for at in own):
        if at in points and not table.has_fault(at):
            table.read_from[name, len(reports)] = at
            reports.append(Report(name, line.points[points[at]], *times[at]))
    return tuple(reports)


def reports_sheet(problem: Problem, as_text: bool = False) -> Sheet:
    return sheet_of(visit_columns(problem, list(map(vars, problem.reports)), as_text))
