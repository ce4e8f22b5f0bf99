"""Reading a whole problem from its tables, with every fault of every table listed at once."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import Any

from strsp2.base.errors import Fault, InputError, log_notices
from strsp2.io.cells.headers import CALLS, CLOSURES, LINE, PLAN, TRAINS, Layout, plain
from strsp2.io.cells.outline import ReadOptions, header_score
from strsp2.io.cells.table import Source, Table
from strsp2.io.tables.calls import CallList, read_calls
from strsp2.io.tables.closures import read_closures
from strsp2.io.tables.line import doubt_running_times, read_line
from strsp2.io.tables.plan import read_plan
from strsp2.io.tables.trains import TrainList, read_trains, with_calls
from strsp2.railway.line import Line
from strsp2.railway.problem import Closure, Problem
from strsp2.railway.timetable import Timetable
from strsp2.railway.train import Train


def read_problem(
    trains: Source,
    line: Source | Line,
    closures: Source | None = None,
    clearance: int = 0,
    crossing_margin: int = 0,
    calls: Source | None = None,
    max_wait: int | None = None,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Problem:
    """Read the tables, each a text file, a workbook or a DataFrame. Durations are in seconds.

    `max_wait` limits the waiting of each train that has no limit of its own. `sheet` picks the
    trains' sheet in a workbook. `encoding` is that of the text files. Whatever had to be assumed
    is in the problem's `notices`, and is logged as a warning.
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
    listed = table(trains, TRAINS, sheet)
    track = line if isinstance(line, Line) else table(line, LINE)
    closed, called = (
        _unless_left_out(table(source, layout), [listed, track])
        for source, layout in ((closures, CLOSURES), (calls, CALLS))
    )
    margins = clearance, crossing_margin
    problem = assemble(listed, track, closed, *margins, faults, None, called, max_wait)
    log_notices(problem.notices)
    return problem


def read_timetable(
    timetable: Source, problem: Problem, *, sheet: str | None = None, encoding: str | None = None
) -> Timetable:
    """Read a plan for `check`: the columns train and departure, or a table of calls."""
    table = Table.open(timetable, PLAN, ReadOptions(sheet, encoding))
    plan = read_plan(table, problem)
    _accept(table)
    return Timetable.planned(problem, plan)


def read_changes(
    problem: Problem,
    trains: Source | None = None,
    line: Source | None = None,
    closures: Source | None = None,
    calls: Source | None = None,
    *,
    encoding: str | None = None,
) -> Problem:
    """`problem` with whichever tables are given in place of its own.

    Without new `calls`, the trains of a new list keep those that they had under their names.
    """
    options, changes = ReadOptions(encoding=encoding), dict[str, Any]()
    track, listed = problem.line, TrainList.of(problem)
    called = None if calls is None else Table.open(calls, CALLS, options)
    if line is not None:
        table = Table.open(line, LINE, options)
        track = read_line(table) or track
        _accept(table)
    if trains is not None:
        table = Table.open(trains, TRAINS, options)
        listed = read_trains(table, track, problem.first_day, called or CallList.of(problem))
        _accept(*filter(None, (table, called)))
    elif called:
        listed = replace(listed, trains=take_calls(called, problem, track))
        _accept(called)
    if closures is not None:
        table = Table.open(closures, CLOSURES, options)
        changes["closures"] = _closures(table, track, listed)
        _accept(table)
    if listed.max_wait is None:
        listed = replace(listed, max_wait=problem.max_wait)
    return replace(problem, line=track, **vars(listed), **changes)


def take_calls(table: Table, problem: Problem, line: Line | None = None) -> tuple[Train, ...]:
    """The problem's trains with these calls for their own, unless this leaves faults in `table`."""
    line = line or problem.line
    ready = {train.name: train.ready for train in problem.trains}
    called = read_calls(table, line, ready, problem.first_day, problem.time_style, ready)
    if problem.first_day and called.first_day != problem.first_day:
        table.fault(f"has a call before the first day, {problem.first_day}. Correct its date.")
    if table.faults:
        return ()
    trains = []
    for train in problem.trains:
        try:
            trains.append(with_calls(train, called.by_train.get(train.name, ()), line))
        except InputError as error:
            names = table.texts("train")
            cell = table.cell(names.index(train.name), "train") if train.name in names else None
            table.fault(str(error), cell)
    return tuple(trains)


def assemble(
    trains: Table | None,
    line: Table | Line | None,
    closures: Table | None,
    clearance: int,
    crossing_margin: int,
    faults: Iterable[Fault] = (),
    first_day: date | None = None,
    calls: Table | None = None,
    max_wait: int | None = None,
) -> Problem:
    """The problem in these tables. `faults` are those found already; they explain any None."""
    track = read_line(line) if isinstance(line, Table) else line
    listed = read_trains(trains, track, first_day, calls) if trains else TrainList()
    closed = _closures(closures, track, listed) if closures else ()
    tables = [table for table in (trains, line, closures, calls) if isinstance(table, Table)]
    faults = [*faults, *(fault for table in tables for fault in table.faults_by_row())]
    if faults or track is None:
        raise InputError(faults)
    if isinstance(line, Table) and line.grid.source and _have_hours_to_spare(listed.trains, track):
        doubt_running_times(line, "The trains' due times would fit that.")
    return Problem(
        track,
        listed.trains,
        closed,
        clearance,
        crossing_margin,
        listed.time_style,
        listed.first_day,
        _notices(tables),
        listed.max_wait if max_wait is None else max_wait,
    )


def _have_hours_to_spare(trains: tuple[Train, ...], line: Line) -> bool:
    """Whether every train with a due time allows over 40 times its running time."""
    due = [(train.due - train.ready, train.family) for train in trains if train.due is not None]
    return bool(due) and all(time > 40 * line.running_time(family) for time, family in due)


def _closures(table: Table, line: Line | None, listed: TrainList) -> tuple[Closure, ...]:
    return read_closures(table, listed.first_day, line, listed.trains, listed.time_style)


def _unless_left_out(table: Table | None, others: list[Table | Line | None]) -> Table | None:
    """One workbook may be given for every table, though it has no sheet for an optional one."""
    if table is None or table.book is None or plain(table.grid.sheet or "") == table.layout.title:
        return table
    shared = [o for o in others if isinstance(o, Table) and o.book == table.book]
    own = header_score([table.header], table.layout)
    if any(header_score(table.grid.rows[:40], other.layout) > own for other in shared):
        shared[0].notices.append(f"The workbook has no sheet of {table.layout.title}.")
        return None
    return table


def _accept(*tables: Table) -> None:
    if faults := [fault for table in tables for fault in table.faults_by_row()]:
        raise InputError(faults)
    log_notices(_notices(tables))


def _notices(tables: Iterable[Table]) -> list[str]:
    notices = (f"{table.grid.name}: {notice}" for table in tables for notice in table.notices)
    return list(dict.fromkeys(notices))
