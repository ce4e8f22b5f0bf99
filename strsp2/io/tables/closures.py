"""The closures: a start and an end a row, and the two points between which the line is shut."""

from collections.abc import Sequence
from datetime import date

from strsp2.base.errors import InputError
from strsp2.base.limits import DAY
from strsp2.base.times import TimeStyle, format_time
from strsp2.io.cells.asides import skip_asides
from strsp2.io.cells.layouts import CLOSURES
from strsp2.io.cells.moments import Moment, not_before, read_moments, time_cell, time_header
from strsp2.io.cells.table import Table
from strsp2.io.files.grid import Sheet
from strsp2.io.tables.values import Columns, plain_columns, read_plain, sheet_of, station_names
from strsp2.railway.line import Line
from strsp2.railway.problem import Closure, Problem
from strsp2.railway.train import Train


def read_closures(
    table: Table,
    first_day: date | None,
    line: Line | None = None,
    trains: Sequence[Train] = (),
    style: TimeStyle | None = None,
) -> tuple[Closure, ...]:
    """The valid closures; the others leave faults in `table`. Dates count from `first_day`.

    `trains` and their `style` show how doubtful times are meant. With no `line`, any point passes.
    """
    skip_asides(table)
    ready = [train.ready for train in trains if train.ready]
    near = dict.fromkeys(range(len(table.rows)), ready)
    moments = read_moments(table, ["start", "end"], first_day, style if ready else None, near)
    if moments.first_day and not first_day:
        table.notices.append(f"The trains have no dates; they were put on {moments.first_day}.")
    starts = {at: moment.seconds for at, moment in moments.by_field["start"].items()}
    ends = not_before(table, moments.by_field["end"], starts, "before the start")
    table.require("start", starts)
    table.require("end", ends)
    points = [station_names(table, name, line) for name in ("from", "to")]
    plain, closures = read_plain(table), dict[int, Closure]()
    for at in (at for at in starts if at in ends):
        try:
            between = (names.get(at, "") for names in points)
            closures[at] = Closure(starts[at], ends[at], *between, **plain[at])
            table.read_from[None, len(closures) - 1] = at
        except InputError as error:
            table.blame(error.faults[0], at, "end")
    if trains and not table.faults:
        _remark_on_misses(table, closures, moments.by_field["start"], trains)
    return tuple(closures.values())


def closures_sheet(problem: Problem, as_text: bool = False, editor: bool = False) -> Sheet:
    """The columns for the points are there if a closure names one, or for an `editor`."""
    closures, columns = problem.closures, Columns()
    for name in ("start", "end"):
        times = (getattr(closure, name) for closure in closures)
        columns[time_header(name, problem)] = [time_cell(t, problem, as_text) for t in times]
    if editor or any(c.from_point or c.to_point for c in closures):
        columns["from"] = [closure.from_point for closure in closures]
        columns["to"] = [closure.to_point for closure in closures]
    return sheet_of(columns | plain_columns(CLOSURES, list(map(vars, closures)), as_text))


def _remark_on_misses(
    table: Table,
    closures: dict[int, Closure],
    starts: dict[int, Moment],
    trains: Sequence[Train],
) -> None:
    """A closure that can hold no train up is most likely on the wrong day, or in the wrong unit."""
    first = min(train.ready for train in trains)
    last = max(max(t.ready, t.due or 0, *(call.leaves for call in t.calls[-1:])) for t in trains)
    early = [starts[at].cell for at, closure in closures.items() if closure.end <= first]
    late = [starts[at].cell for at, c in closures.items() if c.start >= last + DAY // 2]
    remedy = "Check its day: give a date, or add +1 for the second day."
    table.remark(
        early,
        f"this closure is over before the first train is ready, at {format_time(first)}. {remedy}",
    )
    table.remark(late, f"this closure begins 12 hours or more after the last train. {remedy}")
    undated = [m.cell for m in starts.values() if not m.has_day and m.cell not in early]
    table.remark(
        [cell for cell in undated if closures[cell.at].start + DAY <= last],
        f"the trains run on several days, and this closure was put on the first only. {remedy}",
    )
