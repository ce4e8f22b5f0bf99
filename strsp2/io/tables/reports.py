"""The reports: a row for each train and station, with the times that are known there."""

from strsp2.io.cells.asides import skip_asides
from strsp2.io.cells.moments import read_moments, time_cell, time_header
from strsp2.io.cells.table import Table
from strsp2.io.files.grid import Cell, Sheet
from strsp2.io.tables.calls import TIMES, read_stations, ready_by_row, rows_by_train, times_in_order
from strsp2.io.tables.trains import TrainList
from strsp2.railway.line import Line
from strsp2.railway.problem import Problem
from strsp2.railway.reports import Report


def read_reports(table: Table, line: Line, listed: TrainList) -> tuple[Report, ...]:
    """The valid reports of these trains; the others leave faults in `table`."""
    ready = {train.name: train.ready for train in listed.trains}
    skip_asides(table, ready)
    if not table.rows:
        return ()
    rows, points = rows_by_train(table, ready), read_stations(table, line)
    style = listed.time_style if any(ready.values()) else None
    moments = read_moments(table, TIMES, listed.first_day, style, ready_by_row(table, ready))
    if moments.first_day and not listed.first_day:
        table.notices.append(f"The trains have no dates; they were put on {moments.first_day}.")
    times, reports = times_in_order(table, moments, rows, ready), list[Report]()
    for at, name in sorted((at, name) for name, own in rows.items() for at in own):
        if at in points and not table.has_fault(at):
            table.read_from[name, len(reports)] = at
            reports.append(Report(name, line.points[points[at]], *times[at]))
    return tuple(reports)


def reports_sheet(problem: Problem, as_text: bool = False) -> Sheet:
    header: list[Cell] = ["train", "station", *(time_header(name, problem) for name in TIMES)]
    rows, latest = [header], {train.name: train.ready for train in problem.trains}
    for report in problem.reports:
        rows.append([report.train, report.station])
        for time in (report.arrival, report.departure):
            rows[-1].append(time_cell(time, problem, as_text, after=latest[report.train]))
            latest[report.train] = latest[report.train] if time is None else time
    return rows
