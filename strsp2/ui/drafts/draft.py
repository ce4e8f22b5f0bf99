"""The user's working copy: the text in the editors, and what it says."""

from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from strsp2.base.errors import Fault, InputError
from strsp2.base.limits import MAX_SEGMENTS
from strsp2.base.times import format_minutes_seconds
from strsp2.io.cells.durations import duration_cell, read_margin
from strsp2.io.cells.stations import Stations
from strsp2.io.cells.table import Table
from strsp2.io.files.grid import Grid, Row, cell_text, filled_rows
from strsp2.io.scenario import Baseline, Scenario
from strsp2.io.tables.calls import calls_sheet
from strsp2.io.tables.closures import closures_sheet
from strsp2.io.tables.line import line_sheet, read_line
from strsp2.io.tables.problem import assemble
from strsp2.io.tables.trains import trains_sheet
from strsp2.railway.line import Line, Segment
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Plan
from strsp2.ui.drafts.columns import FIELDS, TABLES
from strsp2.ui.drafts.editor_text import EditorText

# Every draft has these columns, though a page shows them only if they are used or asked for.
DUTY_COLUMNS = ("max_wait", "after", "turnaround")
LOOP_COLUMNS = ("station_tracks", "double_track", "stop")


class Reading(NamedTuple):
    """What the tables say. There is a `problem` only if there are no `faults`."""

    problem: Problem | None
    faults: tuple[Fault, ...]


@dataclass(frozen=True)
class Tables:
    """Everything that decides the timetable. `line` has no "from" column: see `station_1`.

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

    @classmethod
    def of(cls, problem: Problem) -> "Tables":
        return cls(
            trains_text(problem),
            line_text(problem.line),
            closures_text(problem),
            EditorText.of(calls_sheet(problem, as_text=True)),
            problem.line.points[0],
            format_minutes_seconds(problem.clearance),
            format_minutes_seconds(problem.crossing_margin),
            cell_text(duration_cell(problem.max_wait, as_text=True)),
            problem.first_day,
        )

    def with_trains(self, problem: Problem) -> "Tables":
        """With the problem's trains and their calls, and its longest wait if it has one."""
        new = Tables.of(problem)
        listed = replace(self, trains=new.trains, calls=new.calls, first_day=new.first_day)
        return replace(listed, max_wait=new.max_wait or self.max_wait)

    def with_line(self, line: Line) -> "Tables":
        return replace(self, line=line_text(line), station_1=line.points[0])

    def with_problem(self, problem: Problem) -> "Tables":
        """Tables that read as `problem`, with the text as typed wherever that is still true."""
        fresh = Tables.of(problem)
        if self.reading.problem is None:
            return fresh
        old, changes = Tables.of(self.reading.problem), dict[str, Any]()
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
        faults: list[Fault] = []
        durations = "clearance", "crossing_margin", "max_wait"
        clearance, crossing, max_wait = (self._duration(name, faults) for name in durations)
        trains = GridTable("trains", self.trains.without_unused(("to", *DUTY_COLUMNS)))
        closures = GridTable("closures", self.closures)
        calls = GridTable("calls", self.calls) if self.calls.rows else None
        tables, margins = (trains, self._line_table(), closures), (clearance or 0, crossing or 0)
        try:
            return Reading(assemble(*tables, *margins, faults, self.first_day, calls, max_wait), ())
        except InputError as error:
            return Reading(None, error.faults)

    def _duration(self, name: str, faults: list[Fault]) -> int | None:
        text = getattr(self, name)
        try:
            return read_margin(text, FIELDS[name].title) if text.strip() else None
        except InputError as error:
            faults.extend(error.faults)
            return None

    def _line_table(self) -> Table:
        line = self.line.without_unused(LOOP_COLUMNS)
        first = next((at for at, row in enumerate(line.rows) if any(row)), None)
        rows = ((*row, self.station_1 if at == first else "") for at, row in enumerate(line.rows))
        return GridTable("line", EditorText((*line.columns, "from"), tuple(rows)))


class GridTable(Table):
    """A table of the draft for its reader, with the grid's own row numbers and column titles."""

    def __init__(self, name: str, text: EditorText) -> None:
        self.kind = TABLES[name]
        rows = [Row(0, text.columns), *filled_rows(text.rows, len(text.rows))]
        super().__init__(Grid(self.kind.title, rows), self.kind.layout)

    def title(self, name: str) -> str:
        return self.kind.column(super().title(name)).title


def trains_text(problem: Problem) -> EditorText:
    text = EditorText.of(trains_sheet(problem, as_text=True, editor=True))
    if not (problem.line.loops or any(train.calls for train in problem.trains)):
        text = text.without(["to"])
    return TABLES["trains"].completed(text)


def line_text(line: Line) -> EditorText:
    return EditorText.of(line_sheet(line, as_text=True, editor=True)).without(["from"])


def closures_text(problem: Problem) -> EditorText:
    return EditorText.of(closures_sheet(problem, as_text=True, editor=True))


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


@dataclass(frozen=True)
class Draft:
    """A scenario in the making. An empty `plan` is the ready times and the calls.

    `note` says where a sample or an import comes from. `extras` names the optional columns and
    fields that stay on the pages even while they are empty.
    """

    tables: Tables
    title: str
    objective: str
    time_limit: float
    note: str = ""
    plan: Plan | None = field(default=None, hash=False)
    baseline: Baseline | None = None
    extras: frozenset[str] = frozenset()

    @classmethod
    def of(cls, scenario: Scenario, note: str = "") -> "Draft":
        settings = scenario.title, scenario.objective, scenario.time_limit
        return cls(Tables.of(scenario.problem), *settings, note, scenario.plan, scenario.baseline)

    def scenario(self, problem: Problem) -> Scenario:
        settings = self.title, self.objective, self.time_limit
        return Scenario(problem, *settings, self.plan, self.baseline)
