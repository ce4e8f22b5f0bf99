"""Reading a whole problem from its tables, with every fault of every table listed at once."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import Any

from strsp2.base.errors import Fault, InputError, log_notices
from strsp2.io.cells.headers import CLOSURES, LINE, PLAN, TRAINS, Layout
from strsp2.io.cells.outline import ReadOptions
from strsp2.io.cells.table import Source, Table
from strsp2.io.tables.closures import read_closures
from strsp2.io.tables.line import read_line
from strsp2.io.tables.plan import read_plan
from strsp2.io.tables.trains import TrainList, read_trains
from strsp2.railway.line import Line
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable


def read_problem(
    trains: Source,
    line: Source | Line,
    closures: Source | None = None,
    clearance: int = 0,
    crossing_margin: int = 0,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Problem:
    """Read the tables, each a CSV, TSV or XLSX file or a DataFrame. The margins are in seconds.

    `sheet` picks the trains' sheet in a workbook. `encoding` is that of the text files. Whatever
    had to be assumed is in the problem's `notices`, and is logged as a warning.
    """
    faults: list[Fault] = []

    def table(source: Source | None, layout: Layout, title: str | None = None) -> Table | None:
        try:
            return (
                None if source is None else Table.open(source, layout, ReadOptions(title, encoding))
            )
        except InputError as error:
            faults.extend(error.faults)
            return None

    if trains is None or line is None:
        raise InputError("Give both the trains and the line.")
    tables = (
        table(trains, TRAINS, sheet),
        line if isinstance(line, Line) else table(line, LINE),
        table(closures, CLOSURES),
    )
    problem = assemble(*tables, clearance, crossing_margin, faults)
    log_notices(problem.notices)
    return problem


def read_timetable(
    timetable: Source, problem: Problem, *, sheet: str | None = None, encoding: str | None = None
) -> Timetable:
    """Read planned departures, with the columns train and departure, for `check`."""
    table = Table.open(timetable, PLAN, ReadOptions(sheet, encoding))
    plan = read_plan(table, problem)
    _accept(table)
    return Timetable.planned(problem, plan)


def read_changes(
    problem: Problem,
    trains: Source | None = None,
    line: Source | None = None,
    closures: Source | None = None,
    encoding: str | None = None,
) -> Problem:
    """`problem` with whichever tables are given in place of its own."""
    options, changes = ReadOptions(encoding=encoding), dict[str, Any]()
    if line is not None:
        table = Table.open(line, LINE, options)
        changes["line"] = read_line(table)
        _accept(table)
    if trains is not None:
        table = Table.open(trains, TRAINS, options)
        changes |= vars(read_trains(table, changes.get("line", problem.line), problem.first_day))
        _accept(table)
    if closures is not None:
        table = Table.open(closures, CLOSURES, options)
        changes["closures"] = read_closures(table, changes.get("first_day", problem.first_day))
        _accept(table)
    return replace(problem, **changes)


def assemble(
    trains: Table | None,
    line: Table | Line | None,
    closures: Table | None,
    clearance: int,
    crossing_margin: int,
    faults: Iterable[Fault] = (),
    first_day: date | None = None,
) -> Problem:
    """The problem in these tables. `faults` are those found already; they explain any None."""
    track = read_line(line) if isinstance(line, Table) else line
    listed = read_trains(trains, track, first_day) if trains else TrainList()
    closed = read_closures(closures, listed.first_day) if closures else ()
    tables = [table for table in (trains, line, closures) if isinstance(table, Table)]
    faults = [*faults, *(fault for table in tables for fault in table.faults_by_row())]
    if faults or track is None:
        raise InputError(faults)
    return Problem(
        track,
        listed.trains,
        closed,
        clearance,
        crossing_margin,
        listed.time_style,
        listed.first_day,
        _notices(tables),
    )


def _accept(table: Table) -> None:
    table.require_valid()
    log_notices(_notices([table]))


def _notices(tables: list[Table]) -> list[str]:
    return [f"{table.grid.name}: {notice}" for table in tables for notice in table.notices]
