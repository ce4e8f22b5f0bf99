"""Reading a whole problem from its tables, with every fault of every table listed at once."""

from collections.abc import Callable, Iterable, Sequence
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

Tables = Sequence[Table | None]

# By the field that a fault of the model names: the table and the columns that it was read from.
_READ_FROM = {
    "calls": (CALLS, ["station"]),
    "arrival": (CALLS, ["arrival", "departure"]),
    "closures": (CLOSURES, ["to", "from"]),
    "origin": (TRAINS, ["from", "train"]),
    "destination": (TRAINS, ["to", "train"]),
    "direction": (TRAINS, ["from", "to", "direction", "train"]),
}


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
    table.require_valid()
    log_notices(_notices([table]))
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
    """As `with_tables`, from files. Notices are logged."""
    sources = (trains, TRAINS), (line, LINE), (closures, CLOSURES), (calls, CALLS)
    options = ReadOptions(encoding=encoding)
    tables = [None if s is None else Table.open(s, layout, options) for s, layout in sources]
    changed = with_tables(problem, *tables)
    log_notices(_notices(tables))
    return changed


def with_tables(
    problem: Problem,
    trains: Table | None = None,
    line: Table | None = None,
    closures: Table | None = None,
    calls: Table | None = None,
) -> Problem:
    """`problem` with whichever tables are given in place of its own.

    Without new `calls`, the trains of a new list keep those that they had under their names.
    """
    track, listed = problem.line, TrainList.of(problem)
    if line:
        track = read_line(line) or track
        line.require_valid()
    if trains:
        listed = read_trains(trains, track, problem.first_day, calls or CallList.of(problem))
    elif calls:
        listed = replace(listed, trains=_with_calls(calls, problem, track))
    if listed.max_wait is None:
        listed = replace(listed, max_wait=problem.max_wait)
    closed = _closures(closures, track, listed) if closures else problem.closures
    changes: dict[str, Any] = vars(listed) | {"line": track, "closures": closed}
    return _built(lambda: replace(problem, **changes), [trains, line, closures, calls])


def take_calls(table: Table, problem: Problem) -> Sequence[Train]:
    return with_tables(problem, calls=table).trains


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
    tables = [trains, line if isinstance(line, Table) else None, closures, calls]
    if track is None:
        raise InputError([*faults, *_faults(tables)])
    if max_wait is not None:
        listed = replace(listed, max_wait=max_wait)
    if isinstance(line, Table) and line.grid.source and _have_hours_to_spare(listed.trains, track):
        doubt_running_times(line, "The trains' due times would fit that.")
    found: dict[str, Any] = vars(listed) | {"closures": closed, "notices": _notices(tables)}
    return _built(
        lambda: Problem(track, clearance=clearance, crossing_margin=crossing_margin, **found),
        tables,
        faults,
    )


def _built(build: Callable[[], Problem], tables: Tables, faults: Iterable[Fault] = ()) -> Problem:
    """The problem, unless there are `faults`, or the tables or the model find any."""
    try:
        problem = build()
    except InputError as error:
        unplaced = [fault for fault in error.faults if not _blame(fault, tables)]
        raise InputError([*faults, *_faults(tables), *unplaced]) from None
    if found := [*faults, *_faults(tables)]:
        raise InputError(found)
    return problem


def _blame(fault: Fault, tables: Tables) -> bool:
    """Put a fault of the model in the cell that it comes from, if that is in one of the tables."""
    layout, columns = _READ_FROM.get(fault.field or "", (TRAINS, [fault.field or "", "train"]))
    for table in filter(None, tables):
        at = table.read_from.get((fault.train, fault.position))
        if table.layout is layout and at is not None:
            table.blame(fault, at, *columns)
            return True
    return False


def _with_calls(table: Table, problem: Problem, line: Line) -> tuple[Train, ...]:
    ready = {train.name: train.ready for train in problem.trains}
    called = read_calls(table, line, ready, problem.first_day, problem.time_style)
    if problem.first_day and called.first_day != problem.first_day:
        table.fault(f"has a call before the first day, {problem.first_day}. Correct its date.")
    if table.faults:
        return tuple(problem.trains)
    return tuple(with_calls(t, called.by_train.get(t.name, ()), line) for t in problem.trains)


def _have_hours_to_spare(trains: tuple[Train, ...], line: Line) -> bool:
    """Whether every train with a due time allows over 40 times its running time."""
    known = (train for train in trains if train.type in ("", *line.types))
    due = [(train.due - train.ready, train.family) for train in known if train.due is not None]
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


def _faults(tables: Tables) -> list[Fault]:
    return [fault for table in tables if table for fault in table.faults_by_row()]


def _notices(tables: Tables) -> list[str]:
    notices = (f"{t.grid.name}: {notice}" for t in tables if t for notice in t.notices)
    return list(dict.fromkeys(notices))
