"""Reading a whole problem from its tables, with every fault of every table listed at once."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from strsp2.base.errors import Fault, InputError, log_notices
from strsp2.io.cells.field import Layout, plain
from strsp2.io.cells.layouts import CALLS, CLOSURES, LINE, PLAN, REPORTS, TRAINS
from strsp2.io.cells.outline import ReadOptions, header_score
from strsp2.io.cells.table import Source, Table
from strsp2.io.tables.calls import CallList, remark_on_quick_calls
from strsp2.io.tables.closures import read_closures
from strsp2.io.tables.line import doubt_running_times, read_line
from strsp2.io.tables.plan import read_plan
from strsp2.io.tables.reports import read_reports
from strsp2.io.tables.trains import TrainList, read_trains
from strsp2.railway.line import Line
from strsp2.railway.problem import Closure, Problem
from strsp2.railway.reports import Report
from strsp2.railway.season.kinds import kind_named, kinds_of, on_day
from strsp2.railway.timetable import Timetable
from strsp2.railway.train import Train

_LAYOUTS = TRAINS, LINE, CLOSURES, CALLS, REPORTS
_KEPT = "line", "closures", "clearance", "crossing_margin", "time_step", "now", "reports"

# By the field that a fault of the model names: the table and the columns that it was read from.
_READ_FROM = {
    "calls": (CALLS, ["station"]),
    "arrival": (CALLS, ["arrival", "departure"]),
    "closures": (CLOSURES, ["to", "from"]),
    "reports": (REPORTS, ["station"]),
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
    time_step: int | None = None,
    now: int | None = None,
    reports: Source | None = None,
    kind_of_day: str | None = None,
) -> Problem:
    """Read the tables, each a text file, a workbook or a DataFrame. Durations are in seconds.

    `max_wait` limits the waiting of each train that has no limit of its own. Departures are
    multiples of `time_step`. With a time `now`, the past is fixed as the `reports` tell it. `sheet`
    picks the trains' sheet in a workbook, and `encoding` is that of the text files. Whatever had to
    be assumed is in the problem's `notices`, and is logged as a warning.

    With a `kind_of_day`, it has just the trains and closures of that kind. Without, it has all.
    """
    problem = read_season(
        trains,
        line,
        closures,
        calls,
        reports,
        sheet=sheet,
        encoding=encoding,
        clearance=clearance,
        crossing_margin=crossing_margin,
        max_wait=max_wait,
        time_step=time_step,
        now=now,
        kind_of_day=kind_of_day,
    )
    if kind_of_day is None and (kinds := kinds_of(problem)):
        problem = replace(problem, notices=[*problem.notices, run_together(kinds, "kind_of_day")])
    log_notices(problem.notices)
    return problem


def run_together(kinds: Sequence[str], option: str) -> str:
    """The notice for a season of which no kind of day was chosen."""
    names = ", ".join(kinds)
    return f"The trains of all kinds of day run together. Choose one with {option}: {names}."


def read_season(
    trains: Source,
    line: Source | Line,
    closures: Source | None = None,
    calls: Source | None = None,
    reports: Source | None = None,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    **settings: Any,
) -> Problem:
    """As `read_problem`, with the `settings` of `assemble`. Nothing is logged."""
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
    closed, called, reported = (
        _unless_left_out(table(source, layout), [listed, track])
        for source, layout in ((closures, CLOSURES), (calls, CALLS), (reports, REPORTS))
    )
    return assemble(
        listed, track, closed, faults=faults, calls=called, reports=reported, **settings
    )


def read_timetable(
    timetable: Source, problem: Problem, *, sheet: str | None = None, encoding: str | None = None
) -> Timetable:
    """Read a plan for `check`: the columns train and departure, or a table of calls."""
    table = Table.open(timetable, PLAN, ReadOptions(sheet, encoding))
    plan = read_plan(table, problem)
    table.require_valid()
    log_notices(_notices([table]))
    return Timetable.planned(problem, plan)


def read_changes(problem: Problem, encoding: str | None = None, **changes: Any) -> Problem:
    """As `with_tables`, with a file for each table. None changes nothing. Notices are logged."""
    given = {name: value for name, value in changes.items() if value is not None}
    for layout in (each for each in _LAYOUTS if each.title in given):
        given[layout.title] = Table.open(given[layout.title], layout, ReadOptions(None, encoding))
    changed = with_tables(problem, **given)
    log_notices(changed.notices)
    return changed


def with_tables(problem: Problem, **tables: Any) -> Problem:
    """`problem` with these tables or settings, named as `assemble` names them, in place of its own.

    Without new calls, the trains of a new list keep those that they had under their names.
    """
    states_wait = "trains" in tables and "default_max_wait" in tables["trains"].position
    own: dict[str, Any] = {name: getattr(problem, name) for name in _KEPT} | {
        "first_day": problem.first_day,
        "trains": TrainList.of(problem),
        "calls": CallList.of(problem),
        "max_wait": None if states_wait else problem.max_wait,
    }
    return assemble(**own | tables)


def assemble(
    trains: Table | TrainList | None,
    line: Table | Line | None,
    closures: Table | Sequence[Closure] | None = None,
    clearance: int = 0,
    crossing_margin: int = 0,
    faults: Sequence[Fault] = (),
    first_day: date | None = None,
    calls: Table | CallList | None = None,
    max_wait: int | None = None,
    *,
    time_step: int | None = None,
    now: int | None = None,
    reports: Table | Sequence[Report] | None = None,
    kind_of_day: str | None = None,
) -> Problem:
    """The problem in these tables. `faults` are those found already; they explain any None."""
    tables = [
        table for table in (trains, line, closures, calls, reports) if isinstance(table, Table)
    ]
    track = read_line(line) if isinstance(line, Table) else line
    listed = trains or TrainList()
    if isinstance(listed, Table):
        listed = read_trains(listed, track, first_day, calls)
    elif trains and track and isinstance(calls, Table):
        listed = listed.with_calls(calls, track)
    if isinstance(closures, Table):
        closures = read_closures(
            closures, listed.first_day, track, listed.trains, listed.time_style
        )
    if track is None:
        raise InputError([*faults, *_faults(tables)])
    if isinstance(calls, Table) and not (faults or _faults(tables)):
        remark_on_quick_calls(calls, listed.trains, track)
    if isinstance(line, Table) and line.grid.source and _have_hours_to_spare(listed.trains, track):
        doubt_running_times(line, "The trains' due times would fit that.")
    try:
        problem = Problem(
            track,
            listed.trains,
            closures or (),
            clearance,
            crossing_margin,
            listed.time_style,
            listed.first_day,
            _notices(tables),
            listed.max_wait if max_wait is None else max_wait,
            1 if time_step is None else time_step,
        )
        kinds = kinds_of(problem)
        if not (faults or _faults(tables)):
            # The past comes last. It cannot be judged while a train or a call may be missing, and
            # trains of other days must not count as under way.
            if kind_of_day is not None:
                problem = on_day(problem, kind_named(kind_of_day, kinds))
            if isinstance(reports, Table):
                reports = read_reports(reports, problem)
            if now is not None or reports:
                problem = replace(problem, now=now, reports=reports or ())
    except InputError as error:
        unplaced = [fault for fault in error.faults if not _blame(fault, tables)]
        raise InputError([*faults, *_faults(tables), *unplaced]) from None
    if found := [*faults, *_faults(tables)]:
        raise InputError(found)
    return _with_notices(problem, tables)


def _with_notices(problem: Problem, tables: list[Table]) -> Problem:
    """Also for the reports that were passed over: by row, if they are from a table."""
    table, rows = (
        next((table for table in tables if table.layout is REPORTS), None),
        defaultdict(list),
    )
    if table:
        for fault in problem.passed_over:
            rows[fault.reason].append(table.read_from[fault.train, fault.position])
        for reason, same in rows.items():
            table.remark([table.cell(at, "station") for at in sorted(same)], reason)
    notices = *_notices(tables), *(() if table else map(str, problem.passed_over))
    return problem if notices == problem.notices else replace(problem, notices=notices)


def _blame(fault: Fault, tables: list[Table]) -> bool:
    """Put a fault of the model in the cell that it comes from, if that is in one of the tables."""
    name = fault.field or ""  # A link on one kind of day may be read from the column for all.
    layout, columns = _READ_FROM.get(name, (TRAINS, [name, name.partition("[")[0], "train"]))
    for table in tables:
        at = table.read_from.get((fault.train, fault.position))
        if table.layout is layout and at is not None:
            table.blame(fault, at, *columns)
            return True
    return False


def _have_hours_to_spare(trains: tuple[Train, ...], line: Line) -> bool:
    """Whether every train with a due time allows over 40 times its running time."""
    known = (train for train in trains if train.type in ("", *line.types))
    due = [(train.due - train.ready, train.family) for train in known if train.due is not None]
    return bool(due) and all(time > 40 * line.running_time(family) for time, family in due)


def _unless_left_out(table: Table | None, others: list[Table | Line | None]) -> Table | None:
    """One workbook may be given for every table, though it has no sheet for an optional one."""
    if table is None or table.book is None or plain(table.grid.sheet or "") == table.layout.title:
        return table
    shared = [o for o in others if isinstance(o, Table) and o.book == table.book]
    own = header_score([table.header], table.layout)
    is_another = plain(table.grid.sheet or "") in (layout.title for layout in _LAYOUTS)
    if any(is_another or header_score(table.grid.rows[:40], o.layout) > own for o in shared):
        shared[0].notices.append(f"The workbook has no sheet of {table.layout.title}.")
        return None
    return table


def _faults(tables: list[Table]) -> list[Fault]:
    return [fault for table in tables for fault in table.faults_by_row()]


def _notices(tables: list[Table]) -> list[str]:
    notices = (f"{t.grid.name}: {notice}" for t in tables for notice in t.notices)
    return list(dict.fromkeys(notices))
