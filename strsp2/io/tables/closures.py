"""The closures: a start and an end a row."""

from datetime import date

from strsp2.io.cells.moments import not_before, read_moments, time_cell, time_header
from strsp2.io.cells.table import Place, Table
from strsp2.io.files.grid import Cell, Sheet
from strsp2.railway.problem import Closure, Problem


def read_closures(table: Table, first_day: date | None) -> tuple[Closure, ...]:
    """The closures, unless this leaves faults in `table`. Dates count from `first_day`."""
    moments = read_moments(table, ["start", "end"], first_day)
    if moments.first_day and not first_day:
        table.notices.append(f"The trains have no dates; they were put on {moments.first_day}.")
    starts = {at: moment.seconds for at, moment in moments.by_field["start"].items()}
    ends = not_before(table, moments.by_field["end"], starts, "before the start")
    faulty = {fault.row for fault in table.faults}
    for name, found in (("start", starts), ("end", ends)):
        for at, text in enumerate(table.texts(name)):
            if at not in found and table.rows[at].number not in faulty:
                table.fault(f"the {name} is missing. Fill it in.", Place(at, name, text))
    for at in sorted(starts.keys() & ends.keys()):
        if ends[at] <= starts[at]:
            message = "a closure must end after it starts. Give a later end."
            table.fault(message, moments.by_field["end"][at].cell)
    return () if table.faults else tuple(Closure(starts[at], ends[at]) for at in sorted(starts))


def closures_sheet(problem: Problem, as_text: bool = False) -> Sheet:
    header: list[Cell] = [time_header(name, problem) for name in ("start", "end")]
    rows = ([time_cell(t, problem, as_text) for t in (c.start, c.end)] for c in problem.closures)
    return [header, *rows]
