"""The text in the editors, and what it says."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from strsp2.base.errors import Fault, InputError
from strsp2.base.limits import MAX_SEGMENTS
from strsp2.io.cells.durations import read_margin, read_time_step
from strsp2.io.cells.stations import Stations
from strsp2.io.cells.typed import read_now
from strsp2.io.tables.calendar import read_calendar
from strsp2.io.tables.line import read_line
from strsp2.io.tables.problem import assemble, with_tables
from strsp2.io.tables.services import read_services
from strsp2.railway.changes.replanning import whole_day
from strsp2.railway.line import Line, Segment
from strsp2.railway.problem import Closure, Problem
from strsp2.railway.season.calendar import Period, Season
from strsp2.railway.season.kinds import kinds_named, on_day, with_day
from strsp2.railway.services.service import DEFAULT_TIME_STEP, Service
from strsp2.railway.train import Train
from strsp2.ui.drafts import texts
from strsp2.ui.drafts.columns import FIELDS, TABLES
from strsp2.ui.drafts.editor_text import EditorText
from strsp2.ui.drafts.grid_table import LINE_FIELDS, LineTable
from strsp2.ui.drafts.grid_table import GridTable as GridTable

LINE_PARTS = "line", *LINE_FIELDS.values()
_TIMES = {"trains", "calls", "closures", "reports", "now", "first_day"}
_DURATIONS = {
    "clearance": read_margin,
    "crossing_margin": read_margin,
    "max_wait": read_margin,
    "time_step": read_time_step,
}
_NO_SEASON = Season()


class Reading(NamedTuple):
    """What the tables say. There is a `problem` only if there are no `faults`."""

    problem: Problem | None
    faults: tuple[Fault, ...]


@dataclass(frozen=True)
class Tables:
    """The tables and fields of columns.py, as typed. They hold the trains of every kind of day.

    The time now and the reports are of the `chosen_kind`. On a line with neither loops nor calls,
    a train's "to" is left empty: it is the other end.

    Three fields are empty unless an edit cannot be followed yet. While two rows share a name,
    `known_trains` or `known_points` has the names that the other tables still use. While faults
    keep the calls from following the line, `timed_line` has the line that they were timed for.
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
    reports: EditorText = field(default=texts.blank("reports"))
    services: EditorText = field(default=texts.blank("services"))
    time_step: str = ""
    now: str = ""
    from_tracks: str = ""
    to_tracks: str = ""
    from_lat: str = ""
    from_lon: str = ""
    calendar: EditorText = field(default=texts.blank("calendar"))
    kinds: tuple[str, ...] = ()
    operator: str = ""
    url: str = ""
    timezone: str = ""
    chosen_kind: str = field(default="", compare=False)
    known_trains: tuple[str, ...] = ()
    known_points: tuple[str, ...] = ()
    timed_line: tuple[tuple[str, ...], ...] = ()

    @classmethod
    def of(
        cls, problem: Problem, services: Sequence[Service] = (), season: Season = _NO_SEASON
    ) -> "Tables":
        day = texts.of_problem(problem) | texts.of_past(problem)
        return cls(**day, **texts.of_services(services), **texts.of_season(season))

    def with_trains(self, problem: Problem) -> "Tables":
        """With the problem's trains and what goes with them, and its longest wait if it has one."""
        new = Tables.of(problem)
        taken = ("trains", "calls", "first_day", "now", "reports")
        listed = replace(self, **{name: getattr(new, name) for name in taken})
        return replace(listed, max_wait=new.max_wait or self.max_wait)

    def with_line(self, line: Line) -> "Tables":
        return replace(self, **texts.of_line(line))

    def with_problem(self, day: Problem) -> "Tables":
        """With this problem for the chosen kind of day, or for the only day."""
        if not (self.kind_of_day and self.season_problem):
            return self._holding(whole_day(day), day)
        whole = with_day(self.season_problem, self.kind_of_day, day, self.all_kinds)
        # A kind of day outlasts its last train.
        return self._holding(whole, self._day_of(whole, day), kinds=self.all_kinds)

    def with_season(
        self,
        whole: Problem,
        services: Sequence[Service] | None = None,
        season: Season | None = None,
    ) -> "Tables":
        """With these trains for all kinds of day. The time now stays."""
        changes = {} if services is None else texts.of_services(services)
        changes |= {} if season is None else texts.of_season(season)
        tables = self._holding(whole, whole, **changes)
        past = self.reading.problem or whole
        return tables._holding(whole, tables._day_of(whole, past))

    def changed(self, change: Callable[[Problem], Problem]) -> "Tables":
        """The tables, which must have no faults, after a change to every kind of day."""
        whole, day = self.season_problem, self.reading.problem
        assert whole and day
        tables = self
        if self.kind_of_day and (new := change(whole)) != whole:
            tables = self.with_season(new)
        # A change may spare what has happened by now, and only the day knows of that.
        if not self.kind_of_day or day.now is not None:
            new = change(day)
            tables = tables if new == tables.reading.problem else tables.with_problem(new)
        return tables

    def on_kind(self, kind: str) -> "Tables":
        read = "_planned", "valid_line", "track", "read_services", "read_calendar"
        return self._keeping(replace(self, chosen_kind=kind), *read)

    @cached_property
    def reading(self) -> Reading:
        """The problem of the chosen kind of day."""
        return self._read_day(self._planned)

    @property
    def season_problem(self) -> Problem | None:
        """The trains of all kinds of day, with no time now."""
        return self._planned.problem if self.reading.problem else None

    @cached_property
    def all_kinds(self) -> tuple[str, ...]:
        whole = self._planned.problem
        records: list[Train | Closure] = [*whole.trains, *whole.closures] if whole else []
        try:
            return kinds_named([*records, *self.read_services[0]], self.season)
        except InputError:
            return kinds_named(records)

    @property
    def kind_of_day(self) -> str:
        """The chosen one if it still exists, and else the first. With no kinds it is ""."""
        kinds = self.all_kinds
        return self.chosen_kind if self.chosen_kind in kinds else next(iter(kinds), "")

    @cached_property
    def season(self) -> Season:
        """While the calendar has faults, it is left out."""
        return Season(self.kinds, self.read_calendar[0], self.operator, self.url, self.timezone)

    @cached_property
    def read_calendar(self) -> tuple[tuple[Period, ...], tuple[Fault, ...]]:
        if not self.calendar.rows:
            return (), ()
        table = GridTable("calendar", self.calendar)
        try:
            periods = Season(self.kinds, read_calendar(table)).calendar
        except InputError as error:
            return (), tuple(replace(fault, file=table.grid.name) for fault in error.faults)
        return tuple(periods), tuple(table.faults_by_row())

    @cached_property
    def read_services(self) -> tuple[tuple[Service, ...], tuple[Fault, ...]]:
        """The services, or else their faults. While the line has faults there are neither."""
        if not self.services.filled().rows or (track := self.track.problem) is None:
            return (), ()
        table = GridTable("services", self.services)
        step = track.time_step if self.time_step.strip() else DEFAULT_TIME_STEP
        return read_services(table, track.line, step), tuple(table.faults_by_row())

    @property
    def faults(self) -> tuple[Fault, ...]:
        """Those of the services and the calendar too, which keep no day from being solved."""
        return *self.reading.faults, *self.read_services[1], *self.read_calendar[1]

    def notices(self, titles: Collection[str]) -> list[str]:
        """What had to be assumed in reading the tables or fields with these titles."""
        problem = self.reading.problem
        if problem is None or ({TABLES["reports"].title} >= {*titles} and not problem.passed_over):
            return []
        return [notice for notice in self._notices if notice.partition(":")[0] in titles]

    @cached_property
    def track(self) -> Reading:
        """The line with its margins and time step but no trains, whatever faults those have."""
        return self._read(lambda **given: assemble(None, LineTable(self.whole_line), None, **given))

    @cached_property
    def valid_line(self) -> Line | None:
        """The line, even if the other tables have faults."""
        return read_line(LineTable(self.whole_line))

    @cached_property
    def stations(self) -> Stations:
        """The points and which of them are loops, even if the line has faults."""
        if self.valid_line:
            return Stations(self.valid_line)
        rows = self.line.filled().records()[:MAX_SEGMENTS] or [{"to": "", "station_tracks": ""}]
        tracks = (1 if row["station_tracks"].strip() in ("", "1") else 2 for row in rows)
        segments = [Segment(1, station_tracks=count) for count in tracks]
        return Stations(Line(segments, [self.station_1, *(row["to"] for row in rows)]))

    @property
    def whole_line(self) -> EditorText:
        """The grid of segments, with the fields that stand above it as columns."""
        first = {column: getattr(self, name) for column, name in LINE_FIELDS.items()}
        last = {"to_tracks": first.pop("to_tracks")}
        line = self.line.with_columns((*self.line.columns, *LINE_FIELDS)).with_cells({0: first})
        return line.with_cells({len(line.filled().rows) - 1: last})

    @cached_property
    def written(self) -> texts.Texts:
        """The texts as the writers would put them, or none if they have faults."""
        whole, day = self.season_problem, self.reading.problem
        return texts.of_problem(whole) | texts.of_past(day) if whole and day else {}

    @cached_property
    def is_written(self) -> bool:
        """Whether the text was written from a problem, which `_holding` records."""
        return False

    def _holding(self, whole: Problem, day: Problem, **others: Any) -> "Tables":
        """The text is written for the editors, and is not read again.

        What is still true stays as it was typed. But a typed time may take its meaning from any
        other, so if one table of times is written anew, all are.
        """
        fresh, old = texts.of_problem(whole) | texts.of_past(day), self.season_problem
        changed = {name for name, text in fresh.items() if (name, text) not in self.written.items()}
        if changed & _TIMES:
            changed |= _TIMES
        changes = {name: fresh[name] for name in changed}
        if old and "trains" in changed:
            changes["trains"] = _with_unknown_types(fresh["trains"], self.trains, old.line)
        tables = replace(self, **changes, **others)
        if changed <= _TIMES and tables.services == self.services:
            self._keeping(tables, "track", "read_services")
        if tables.calendar == self.calendar:
            self._keeping(tables, "read_calendar")
        known = {"_planned": Reading(whole, ()), "reading": Reading(day, ())}
        vars(tables).update(known, valid_line=whole.line, written=fresh, is_written=True)
        return tables

    def _keeping(self, tables: "Tables", *read: str) -> "Tables":
        """Hand on what has been read. A cached property looks in `vars` first."""
        vars(tables).update({name: vars(self)[name] for name in read if name in vars(self)})
        return tables

    def _day_of(self, whole: Problem, past: Problem) -> Problem:
        day = on_day(whole, self.kind_of_day)
        return day if past.now is None else replace(day, now=past.now, reports=past.reports)

    @cached_property
    def _planned(self) -> Reading:
        return self._as_read

    @cached_property
    def _as_read(self) -> Reading:
        return self._read(self._whole_season)

    @cached_property
    def _notices(self) -> Sequence[str]:
        """Only a reader gives notices, so text that was written from a problem is read for them."""
        day = self._read_day(self._as_read) if self.now.strip() else self._as_read
        problems = self._as_read.problem, day.problem
        return list(dict.fromkeys(n for problem in problems if problem for n in problem.notices))

    def _whole_season(self, **settings: Any) -> Problem:
        trains = self.trains.without_unused(("to", "max_wait", "after", "turnaround"))
        return assemble(
            GridTable("trains", trains),
            LineTable(self.whole_line),
            GridTable("closures", self.closures),
            first_day=self.first_day,
            calls=GridTable("calls", self.calls) if self.calls.rows else None,
            **settings,
        )

    def _read_day(self, planned: Reading) -> Reading:
        """The past comes last: trains of other days must not count as under way, and how the time
        now is written depends on the trains."""
        if planned.problem is None:
            return planned
        try:
            day = on_day(planned.problem, self.kind_of_day)
            if self.now.strip():
                reports = GridTable("reports", self.reports) if self.reports.rows else None
                now = read_now(self.now, FIELDS["now"].title, day)
                day = with_tables(day, now=now, reports=reports)
        except InputError as error:
            return Reading(None, error.faults)
        return Reading(day, ())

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


def _with_unknown_types(new: EditorText, typed: EditorText, line: Line) -> EditorText:
    """A type that the line lacks is no part of the problem, but stays in the list."""
    unknown = {r["train"]: r["type"] for r in typed.records() if r["type"] not in line.types}
    return new.with_records(
        row | {"type": row["type"] or unknown.get(row["train"], "")} for row in new.records()
    )
