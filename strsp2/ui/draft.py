"""The user's working copy. Its tables hold text as typed, so a half-filled row is never lost."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from strsp2.base.errors import Fault, InputError
from strsp2.base.times import format_minutes_seconds
from strsp2.io.cells.durations import read_margin
from strsp2.io.cells.headers import CLOSURES, LINE, TRAINS, Layout
from strsp2.io.cells.table import Table
from strsp2.io.files.grid import Grid, Row, Sheet, cell_text, filled_rows
from strsp2.io.scenario import Baseline, Scenario, baseline_from_json, baseline_json
from strsp2.io.tables.closures import closures_sheet
from strsp2.io.tables.line import line_sheet, read_line
from strsp2.io.tables.problem import assemble
from strsp2.io.tables.trains import trains_sheet
from strsp2.railway.line import Line
from strsp2.railway.objectives import objective_named
from strsp2.railway.problem import Problem

# The names by which faults and notices refer to the editors.
TRAINS_TABLE, LINE_TABLE, CLOSURES_TABLE = "Trains", "Segments", "Closures"
MARGINS = {"clearance": "Clearance", "crossing_margin": "Crossing margin"}


class EditorText(NamedTuple):
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]

    @classmethod
    def of(cls, sheet: Sheet) -> "EditorText":
        columns, *rows = (tuple(map(cell_text, row)) for row in sheet)
        return cls(columns, tuple(rows))

    def as_sheet(self) -> Sheet:
        return [list(row) for row in (self.columns, *self.rows)]

    def open(self, name: str, layout: Layout) -> Table:
        """For the reader, with the rows numbered as in the editor."""
        rows = [Row(0, self.columns), *filled_rows(self.rows, len(self.rows))]
        return Table(Grid(name, rows), layout)


class Reading(NamedTuple):
    """What the tables say. There is a `problem` only if there are no `faults`."""

    problem: Problem | None
    faults: tuple[Fault, ...]


@dataclass(frozen=True)
class Editors:
    """Everything that decides the timetable. `line` has no "from" column: see `station_1`."""

    trains: EditorText
    line: EditorText
    closures: EditorText
    station_1: str
    clearance: str
    crossing_margin: str
    first_day: date | None

    @classmethod
    def of(cls, problem: Problem) -> "Editors":
        empty = EditorText((), ())
        clearance, crossing = map(
            format_minutes_seconds, (problem.clearance, problem.crossing_margin)
        )
        closures = EditorText.of(closures_sheet(problem, as_text=True))
        tables = cls(empty, empty, closures, "", clearance, crossing, None)
        return tables.with_line(problem.line).with_trains(problem)

    def with_trains(self, problem: Problem) -> "Editors":
        trains = EditorText.of(trains_sheet(problem, as_text=True))
        return replace(self, trains=trains, first_day=problem.first_day)

    def with_line(self, line: Line) -> "Editors":
        sheet = [[row[0], *row[2:]] for row in line_sheet(line, as_text=True)]
        return replace(self, line=EditorText.of(sheet), station_1=line.points[0])

    @cached_property
    def valid_line(self) -> Line | None:
        """The line, even if the other tables have faults."""
        return read_line(self._line_table())

    @cached_property
    def reading(self) -> Reading:
        faults: list[Fault] = []
        margins = []
        for name, label in MARGINS.items():
            try:
                margins.append(read_margin(getattr(self, name), label))
            except InputError as error:
                margins.append(0)
                faults.extend(error.faults)
        trains = self.trains.open(TRAINS_TABLE, TRAINS)
        closures = self.closures.open(CLOSURES_TABLE, CLOSURES)
        try:
            tables = trains, self._line_table(), closures
            return Reading(assemble(*tables, margins[0], margins[1], faults, self.first_day), ())
        except InputError as error:
            return Reading(None, error.faults)

    def _line_table(self) -> Table:
        first = next((at for at, row in enumerate(self.line.rows) if any(row)), None)
        rows = (
            (*row, self.station_1 if at == first else "") for at, row in enumerate(self.line.rows)
        )
        return EditorText((*self.line.columns, "from"), tuple(rows)).open(LINE_TABLE, LINE)


@dataclass(frozen=True)
class Draft:
    """A scenario in the making. `note` describes a sample. An empty `plan` is the ready times."""

    tables: Editors
    title: str
    objective: str
    time_limit: float
    note: str = ""
    plan: Mapping[str, int] | None = field(default=None, hash=False)
    baseline: Baseline | None = None

    @classmethod
    def of(cls, scenario: Scenario, note: str = "") -> "Draft":
        settings = scenario.title, scenario.objective, scenario.time_limit
        return cls(Editors.of(scenario.problem), *settings, note, scenario.plan, scenario.baseline)

    def scenario(self, problem: Problem) -> Scenario:
        settings = self.title, self.objective, self.time_limit
        return Scenario(problem, *settings, self.plan, self.baseline)

    @cached_property
    def as_json(self) -> dict[str, Any]:
        day = self.tables.first_day
        tables = {name: getattr(self.tables, name) for name in Editors.__dataclass_fields__}
        return {
            "tables": tables | {"first_day": day and day.isoformat()},
            **{name: getattr(self, name) for name in ("title", "objective", "time_limit", "note")},
            "plan": None if self.plan is None else dict(self.plan),
            "baseline": self.baseline and baseline_json(self.baseline),
        }

    @classmethod
    def from_json(cls, found: dict[str, Any]) -> "Draft":
        tables = dict(found["tables"])
        for name in ("trains", "line", "closures"):
            columns, rows = tables[name]
            tables[name] = EditorText(tuple(columns), tuple(map(tuple, rows)))
        tables["first_day"] = tables["first_day"] and date.fromisoformat(tables["first_day"])
        return cls(
            Editors(**tables),
            found["title"],
            objective_named(found["objective"]).name,
            found["time_limit"],
            found["note"],
            found["plan"],
            found["baseline"] and baseline_from_json(found["baseline"]),
        )
