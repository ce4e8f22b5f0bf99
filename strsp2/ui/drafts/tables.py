"""The text in the editors, and what it says."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from strsp2.base.errors import Fault, InputError
from strsp2.base.limits import MAX_SEGMENTS
from strsp2.base.times import format_minutes_seconds
from strsp2.io.cells.durations import duration_cell, read_margin, read_time_step
from strsp2.io.cells.moments import time_cell
from strsp2.io.cells.stations import Stations
from strsp2.io.cells.table import Place, Table
from strsp2.io.cells.typed import read_now
from strsp2.io.files.grid import Grid, Row, Sheet, cell_text, filled_rows
from strsp2.io.tables.calls import calls_sheet
from strsp2.io.tables.closures import closures_sheet
from strsp2.io.tables.line import line_sheet, read_line
from strsp2.io.tables.problem import assemble
from strsp2.io.tables.reports import reports_sheet
from strsp2.io.tables.services import read_services, services_sheet
from strsp2.io.tables.trains import trains_sheet
from strsp2.railway.line import Line, Segment
from strsp2.railway.problem import Problem
from strsp2.railway.services.service import DEFAULT_TIME_STEP, Service
from strsp2.ui.drafts.columns import FIELDS, TABLES
from strsp2.ui.drafts.editor_text import EditorText

# The line table's columns that hold one cell, and the fields in which the pages show those.
_LINE_FIELDS = {"from": "station_1", "from_tracks": "from_tracks", "to_tracks": "to_tracks"}
_DURATIONS = {
    "clearance": read_margin,
    "crossing_margin": read_margin,
    "max_wait": read_margin,
    "time_step": read_time_step,
}


class Reading(NamedTuple):
    """What the tables say. There is a `problem` only if there are no `faults`."""

    problem: Problem | None
    faults: tuple[Fault, ...]


class GridTable(Table):
    """A table of the draft for its reader, with the grid's own row numbers and column titles."""

    def __init__(self, name: str, text: EditorText) -> None:
        self.kind = TABLES[name]
        rows = [Row(0, text.columns), *filled_rows(text.rows, len(text.rows))]
        super().__init__(Grid(self.kind.title, rows), self.kind.layout)

    def title(self, name: str) -> str:
        return self.kind.column(super().title(name)).title


class _LineTable(GridTable):
    """The grid of segments, together with the fields that stand above it."""

    def title(self, name: str) -> str:
        return FIELDS[_LINE_FIELDS[name]].title if name in _LINE_FIELDS else super().title(name)

    def fault(self, message: str, cell: Place | None = None) -> None:
        if cell and cell.field in _LINE_FIELDS:
            self.faults.append(Fault(message, self.title(cell.field), value=cell.text))
        else:
            super().fault(message, cell)


def _blank(name: str) -> EditorText:
    return TABLES[name].completed(EditorText())


@dataclass(frozen=True)
class Tables:
    """The tables and fields of columns.py, as typed. All but the services decide the timetable.

    On a line with neither loops nor calls, a train's "to" is left empty: it is the other end.
    """

    trains: EditorText
    line: EditorText
    closures: EditorText
    calls: EditorText
    station_1: str
    clearance: str
    crossing_margin: str
    max_wait: str
    first_day: date | None
    reports: EditorText = field(default=_blank("reports"))
    services: EditorText = field(default=_blank("services"))
    time_step: str = ""
    now: str = ""
    from_tracks: str = ""
    to_tracks: str = ""

    @classmethod
    def of(cls, problem: Problem, services: Sequence[Service] = ()) -> "Tables":
        step = problem.time_step if problem.time_step > 1 else None
        tables = cls(
            trains=_trains_text(problem),
            closures=closures_text(problem),
            calls=_text("calls", calls_sheet(problem, as_text=True)),
            clearance=format_minutes_seconds(problem.clearance),
            crossing_margin=format_minutes_seconds(problem.crossing_margin),
            max_wait=cell_text(duration_cell(problem.max_wait, as_text=True)),
            first_day=problem.first_day,
            services=_text("services", services_sheet(services, as_text=True, editor=True)),
            time_step=cell_text(duration_cell(step, as_text=True)),
            **_line_texts(problem.line),
        )
        if problem.now is None:
            return tables
        now = cell_text(time_cell(problem.now, problem, as_text=True))
        return replace(tables, now=now, reports=_text("reports", reports_sheet(problem, True)))

    def with_trains(self, problem: Problem) -> "Tables":
        """With the problem's trains and what goes with them, and its longest wait if it has one."""
        new = Tables.of(problem)
        taken = ("trains", "calls", "first_day", "now", "reports")
        listed = replace(self, **{name: getattr(new, name) for name in taken})
        return replace(listed, max_wait=new.max_wait or self.max_wait)

    def with_line(self, line: Line) -> "Tables":
        return replace(self, **_line_texts(line))

    def with_problem(self, problem: Problem) -> "Tables":
        """Tables that read as `problem`, with the text as typed wherever that is still true."""
        fresh = replace(Tables.of(problem), services=self.services)
        if self.reading.problem is None:
            return fresh
        old = replace(Tables.of(self.reading.problem), services=self.services)
        changes = dict[str, Any]()
        for name in self.__dataclass_fields__:
            if getattr(fresh, name) != getattr(old, name):
                changes[name] = getattr(fresh, name)
        if "trains" in changes:
            changes["trains"] = _as_typed(fresh.trains, old.trains, self.trains)
        merged = replace(self, **changes)
        # Typed text can take its meaning from the cells around it, such as an empty ready time.
        said = merged.reading.problem
        return merged if said == problem or said == fresh.reading.problem else fresh

    @cached_property
    def valid_line(self) -> Line | None:
        """The line, even if the other tables have faults."""
        return read_line(self._line_table())

    @cached_property
    def stations(self) -> Stations:
        """The points and which of them are loops, even if the line has faults."""
        if self.valid_line:
            return Stations(self.valid_line)
        rows = self.line.filled().records()[:MAX_SEGMENTS] or [{"to": "", "station_tracks": ""}]
        tracks = (1 if row["station_tracks"].strip() in ("", "1") else 2 for row in rows)
        segments = [Segment(1, station_tracks=count) for count in tracks]
        return Stations(Line(segments, [self.station_1, *(row["to"] for row in rows)]))

    @cached_property
    def reading(self) -> Reading:
        return self._read(self._day)

    @cached_property
    def track(self) -> Reading:
        """The line with its margins and time step but no trains, whatever faults those have."""
        return self._read(self._empty_day)

    @cached_property
    def read_services(self) -> tuple[tuple[Service, ...], tuple[Fault, ...]]:
        """The services, or else their faults. While the line has faults there are neither."""
        track, table = self.track.problem, GridTable("services", self.services)
        if track is None or not table.rows:
            return (), ()
        step = track.time_step if self.time_step.strip() else DEFAULT_TIME_STEP
        return read_services(table, track.line, step), tuple(table.faults_by_row())

    def _read(self, build: Callable[..., Problem]) -> Reading:
        """`build` takes the durations and their faults, and adds those of the tables."""
        durations, faults = {"clearance": 0, "crossing_margin": 0}, list[Fault]()
        for name, read in _DURATIONS.items():
            try:
                if getattr(self, name).strip():
                    durations[name] = read(getattr(self, name), FIELDS[name].title)
            except InputError as error:
                faults.extend(error.faults)
        try:
            return Reading(build(faults=faults, **durations), ())
        except InputError as error:
            return Reading(None, error.faults)

    def _empty_day(self, **settings: Any) -> Problem:
        return assemble(None, self._line_table(), None, **settings)

    def _day(self, **settings: Any) -> Problem:
        """How the time now is written depends on the trains, so those are read first."""

        def assembled(**past: Any) -> Problem:
            trains = self.trains.without_unused(("to", "max_wait", "after", "turnaround"))
            closures = GridTable("closures", self.closures)
            calls = GridTable("calls", self.calls) if self.calls.rows else None
            return assemble(
                GridTable("trains", trains),
                self._line_table(),
                closures,
                first_day=self.first_day,
                calls=calls,
                **settings | past,
            )

        planned = assembled()
        if not self.now.strip():
            return planned
        reports = GridTable("reports", self.reports) if self.reports.rows else None
        return assembled(now=read_now(self.now, FIELDS["now"].title, planned), reports=reports)

    def _line_table(self) -> Table:
        rows = self.line.records()
        filled = [row for row in rows if "".join(row.values()).strip()]
        for column, name in _LINE_FIELDS.items():
            if filled:
                filled[-1 if name == "to_tracks" else 0][column] = getattr(self, name)
        line = EditorText((*self.line.columns, *_LINE_FIELDS)).with_records(rows)
        unused = [name for name in line.columns if not any(line.column(name))]
        return _LineTable("line", line.without(set(unused) - {"from", "to", "run_time"}))


def closures_text(problem: Problem) -> EditorText:
    return _text("closures", closures_sheet(problem, as_text=True, editor=True))


def _text(name: str, sheet: Sheet) -> EditorText:
    return TABLES[name].completed(EditorText.of(sheet))


def _trains_text(problem: Problem) -> EditorText:
    text = EditorText.of(trains_sheet(problem, as_text=True, editor=True))
    if not (problem.line.loops or any(train.calls for train in problem.trains)):
        text = text.without(["to"])
    return TABLES["trains"].completed(text)


def _line_texts(line: Line) -> dict[str, Any]:
    return {
        "line": _text("line", line_sheet(line, as_text=True)),
        "station_1": line.points[0],
        "from_tracks": str(line.from_tracks or ""),
        "to_tracks": str(line.to_tracks or ""),
    }


def _as_typed(new: EditorText, old: EditorText, typed: EditorText) -> EditorText:
    """The `new` trains, with the `typed` text in each cell that is the same as in the `old`."""
    if new.columns != typed.columns:
        return new
    pairs = zip(old.rows, typed.filled().rows, strict=False)
    before = {row[0]: (row, as_typed) for row, as_typed in pairs}
    rows = []
    for row in new.rows:
        cells = zip(row, *before.get(row[0], (row, row)), strict=True)
        rows.append(tuple(as_typed if cell == was else cell for cell, was, as_typed in cells))
    return EditorText(new.columns, tuple(rows))
