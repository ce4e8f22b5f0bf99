"""The regular services: a row each."""

import re
from collections.abc import Sequence
from datetime import timedelta
from itertools import count
from typing import Any, cast

from strsp2.base import limits
from strsp2.base.errors import Fault, InputError, log_notices
from strsp2.base.limits import HOUR
from strsp2.base.times import format_time
from strsp2.io.cells.asides import skip_asides
from strsp2.io.cells.clocks import digits_as_clock, parse_clock
from strsp2.io.cells.field import plain
from strsp2.io.cells.layouts import LINE, SERVICES
from strsp2.io.cells.moments import not_before, read_moments
from strsp2.io.cells.outline import ReadOptions
from strsp2.io.cells.table import Source, Table
from strsp2.io.files.grid import Cell, Sheet
from strsp2.io.tables.problem import assemble
from strsp2.io.tables.values import Columns, plain_columns, read_plain, sheet_of, station_names
from strsp2.railway.line import Line
from strsp2.railway.services.service import (
    DEFAULT_TIME_STEP,
    Service,
    Specification,
    service_faults,
)

# The fields of a `Service` whose column has another name.
_COLUMNS = {"name": "service", "origin": "from", "destination": "to"}
_DEPARTURES = "leaves", "leaves_back"
# As :05, xx:05, :05½ or :05:30, or a bare 5.
_PAST_THE_HOUR = re.compile(r"(?:[xX]{0,2}[:.]|(?=\d+$))([0-5]?\d)([¼½¾]|:[0-5]\d)?")


def read_specification(
    services: Source | Sequence[Service],
    line: Source | Line,
    clearance: int = 0,
    crossing_margin: int = 0,
    time_step: int | None = DEFAULT_TIME_STEP,
    encoding: str | None = None,
) -> Specification:
    """Raises `InputError` with the faults of both tables. What was assumed is logged."""
    options, faults, track = ReadOptions(encoding=encoding), list[Fault](), None
    try:
        segments = line if isinstance(line, Line) else Table.open(line, LINE, options)
        track = assemble(None, segments, None, clearance, crossing_margin, time_step=time_step)
        log_notices(track.notices)
    except InputError as error:
        faults += error.faults
    if not isinstance(services, list | tuple):
        try:
            table = Table.open(cast(Source, services), SERVICES, options)
        except InputError as error:
            raise InputError([*error.faults, *faults]) from None
        skip_asides(table)
        known, step = (track.line, track.time_step) if track else (None, 1)
        services = read_services(table, known, step)
        faults[:0] = table.faults_by_row()
        log_notices(f"{table.grid.name}: {notice}" for notice in table.notices)
    if faults or track is None:
        raise InputError(faults)
    return Specification(track, services)


def read_services(table: Table, line: Line | None, time_step: int = 1) -> tuple[Service, ...]:
    """The services, unless this leaves faults in `table`. With no `line`, any station passes."""
    rows = read_plain(table)
    values: dict[str, dict[int, Any]] = {
        "name": _names(table),
        "type": _types(table, line),
        "number": {cell.at: cell.text for cell in table.values("number")},
        **{name: station_names(table, _COLUMNS[name], line) for name in ("origin", "destination")},
        **_day(table),
    }
    values |= {name: _departures(table, name, values["first"]) for name in _DEPARTURES}
    services = {}
    for at, row in enumerate(rows):
        if "every" not in row and not table.has_fault(at, "every"):
            message = "the interval is missing. Give one such as 60 min."
            table.fault(message, table.cell(at, "every"))
        if not table.has_fault(at):
            own = {name: column[at] for name, column in values.items() if at in column}
            services[at] = Service(**row, **own)
    for fault in service_faults(list(services.values()), line, time_step) if line else ():
        at = list(services)[fault.position or 0]
        name = fault.field or "name"
        table.fault(fault.reason, table.cell(at, _COLUMNS.get(name, name)))
    return () if table.faults else tuple(services.values())


def services_sheet(
    services: Sequence[Service], as_text: bool = False, editor: bool = False
) -> Sheet:
    """For an `editor` it has every column, and otherwise those in which there is anything."""

    def cell(value: str | int | None) -> Cell:
        if isinstance(value, int):
            return format_time(value) if as_text else timedelta(seconds=value)
        return value or None

    records = [{_COLUMNS.get(k, k): value for k, value in vars(s).items()} for s in services]
    plain, columns = plain_columns(SERVICES, records, as_text, SERVICES.by_name), Columns()
    for field in SERVICES.fields:
        cells = plain[field.name] if field.value else [cell(r[field.name]) for r in records]
        if editor or not services or any(each is not None for each in cells):
            columns[field.name] = cells
    return sheet_of(columns)


def _names(table: Table) -> dict[int, str]:
    names = table.texts("service")
    for at in (at for at, name in enumerate(names) if not name):
        names[at] = next(f"Service {n}" for n in count(at + 1) if f"Service {n}" not in names)
    return dict(enumerate(names))


def _types(table: Table, line: Line | None) -> dict[int, str]:
    types = line.types if line else ()
    known = {"default": ""} | {plain(kind): kind for kind in types}
    return {
        cell.at: cell.text if cell.text in types else known.get(plain(cell.text), cell.text)
        for cell in table.values("type")
    }


def _day(table: Table) -> dict[str, dict[int, int]]:
    near = dict.fromkeys(range(len(table.rows)), (Service.first, Service.last))
    moments = read_moments(table, ["first", "last"], None, "clock", near).by_field
    first = dict.fromkeys(near, Service.first)
    first |= {at: moment.seconds for at, moment in moments["first"].items()}
    return {"first": first, "last": not_before(table, moments["last"], first, "before the first")}


def _departures(table: Table, name: str, first: dict[int, int]) -> dict[int, int]:
    """A time of day, or minutes past the hour in which the day begins."""
    times = {}
    for cell in table.values(name):
        if past := _PAST_THE_HOUR.fullmatch(cell.text):
            clock = parse_clock(f"{first[cell.at] // HOUR}:{past[1]:0>2}{past[2] or ''}")
        else:
            clock = parse_clock(cell.text) or digits_as_clock(cell.text)
        if clock is None or clock.seconds % 1 or clock.seconds > limits.MAX_TIME:
            table.fault("this is not a time. Write it as :05 (past the hour) or 07:05.", cell)
        else:
            times[cell.at] = int(clock.seconds)
    return times
