"""The line: a row a segment, from station 1."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

from strsp2.base.errors import Fault, InputError
from strsp2.base.times import format_minutes_seconds
from strsp2.io.cells.durations import AS_MINUTES, read_durations
from strsp2.io.cells.flags import read_flags
from strsp2.io.cells.headers import plain, type_of
from strsp2.io.cells.numbers import read_numbers
from strsp2.io.cells.table import Place, Table
from strsp2.io.files.grid import Cell, Sheet
from strsp2.io.files.number_formats import UNITS
from strsp2.io.tables.segments import (
    Durations,
    fold_return_rows,
    read_points,
    skip_totals_and_captions,
)
from strsp2.io.tables.station_columns import read_end_tracks, read_station_columns
from strsp2.railway.line import Family, Line, Segment
from strsp2.railway.route import DIRECTIONS

# For a length, "m" means metres.
_KILOMETRES_IN = {"km": 1, "min": 0.001, "metres": 0.001, "mi": 1.609344}
_WORD_AT_END = re.compile(r"\s*([a-zA-Z]+)$")
_FASTEST = 400  # km/h


def read_line(table: Table) -> Line | None:
    """The line, or None with the reasons in `table.faults`."""
    skip_totals_and_captions(table)
    times = {n: read_durations(table, n) for n in table.position if n.startswith("run_time")}
    table.require("run_time", times.get("run_time", ()), "running time")
    times = fold_return_rows(table, times)
    types = list(dict.fromkeys(type_of(name) for name in times if "[" in name))
    stations = read_station_columns(table, types)
    lengths, points = _lengths(table), read_points(table)
    double = read_flags(table, "double_track", double=True, single=False)
    if not table.rows:
        if not table.faults:
            table.fault("has no segments. Add a row with a running time.")
        return None
    for name in (f"run_time[{kind}]" for kind in types):
        empty = [
            Place(at, name, "") for at in range(len(table.rows)) if at not in times.get(name, {})
        ]
        table.remark(empty, "empty, so this type takes the default time there.")
    segments = [
        replace(
            _timed_segment(at, times, types),
            name=name,
            length_km=lengths.get(at),
            double_track=double.get(at, False),
            **stations[at],
        )
        for at, name in enumerate(table.texts("segment"))
    ]
    if any((segment.length_km or 0) * 3600 > _FASTEST * segment.run_time for segment in segments):
        doubt_running_times(table, f"At these times a train would do over {_FASTEST} km/h.")
    try:
        line = Line(segments, points, *read_end_tracks(table))
    except InputError as error:
        for fault in error.faults:
            _blame(table, fault)
        return None
    return None if table.faults else line


def doubt_running_times(table: Table, why: str) -> None:
    """Say that running times such as 1:05 may be hours and minutes, unless that was said."""
    short = [
        table.cell(at, "run_time")
        for at, t in enumerate(table.texts("run_time"))
        if t.count(":") == 1
    ]
    if short and not table.unit("run_time") and not any(AS_MINUTES in n for n in table.notices):
        table.remark(short, f"{AS_MINUTES} {why}")


def line_sheet(line: Line, as_text: bool = False, editor: bool = False) -> Sheet:
    """Beyond "length_km" it has the columns that are used, or all of them for an `editor`."""
    segments = line.segments

    def duration(seconds: int | None) -> Cell:
        if seconds is None:
            return None
        return format_minutes_seconds(seconds) if as_text else timedelta(seconds=seconds)

    def running_times(kind: str) -> list[Sequence[Cell]]:
        pairs: list[tuple[Cell, Cell]] = []
        for segment in segments:
            out, back = (segment.time(Family(kind, way)) for way in DIRECTIONS)
            if kind and kind not in segment.type_times:
                pairs.append((None, None))
            else:
                pairs.append((duration(out), "" if as_text and back == out else duration(back)))
        return list(zip(*pairs, strict=True))

    columns: dict[str, Sequence[Cell]] = {
        "segment": [segment.name for segment in segments],
        "from": line.points[:-1],
        "to": line.points[1:],
    }
    columns["run_time"], columns["run_time_back"] = running_times("")
    columns["length_km"] = [segment.length_km for segment in segments]
    others = [None] * (len(segments) - 1)
    optional: dict[str, Sequence[Cell]] = {
        "station_tracks": [None if s.station_tracks == 1 else s.station_tracks for s in segments],
        "double_track": ["yes" if segment.double_track else None for segment in segments],
        "stop": [duration(segment.stop) for segment in segments],
        "signal": [None if segment.signal else "no" for segment in segments],
        "approach": [duration(segment.approach) for segment in segments],
        "sidings": [None if segment.sidings else "no" for segment in segments],
        "from_tracks": [line.from_tracks, *others],
        "to_tracks": [*others, line.to_tracks],
    }
    columns |= {name: cells for name, cells in optional.items() if editor or _is_used(cells)}
    for kind in line.types:
        fields = "run_time", "run_time_back", "stop", "approach"
        stops = [duration(segment.type_stops.get(kind)) for segment in segments]
        approaches = [duration(segment.type_approaches.get(kind)) for segment in segments]
        names = (type_header(name, kind) for name in fields)
        own = zip(names, [*running_times(kind), stops, approaches], strict=True)
        columns |= {name: cells for name, cells in own if _is_used(cells)}
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def type_header(name: str, kind: str) -> str:
    """A type that is called like a unit needs a unit after it, to be told from one."""
    return f"{name}[{kind}]" + (" (min)" if plain(kind.removeprefix("in ")) in UNITS else "")


def _is_used(cells: Sequence[Cell]) -> bool:
    return any(cell is not None for cell in cells)


def _timed_segment(at: int, times: Durations, types: list[str]) -> Segment:
    run_time, type_times = times["run_time"].get(at, 1), {}
    for kind in types:
        out, back = (times.get(f"{n}[{kind}]", {}).get(at) for n in ("run_time", "run_time_back"))
        if out or back:
            type_times[kind] = (out or run_time, back or out or run_time)
    return Segment(run_time, times.get("run_time_back", {}).get(at), type_times=type_times)


def _blame(table: Table, fault: Fault) -> None:
    """What is wrong at a point may come of a bad cell on either side, which has its own fault."""
    at, name = fault.position, fault.field or ""
    if at is None:
        table.fault(fault.reason)
    elif not (table.has_fault(at) or table.has_fault(max(0, at - 1))):
        table.blame(fault, at if table.cell(at, name).text else at - 1, name)


def _lengths(table: Table) -> dict[int, float]:
    cells, lengths = table.values("length_km"), {}
    words = [_WORD_AT_END.split(cell.text[:100]) for cell in cells]
    bare = [cell._replace(text=parts[0]) for cell, parts in zip(cells, words, strict=True)]
    numbers = read_numbers(table, bare)
    for cell, number, parts in zip(cells, bare, words, strict=True):
        usual = table.meanings[table.position["length_km"]].unit
        unit = UNITS.get(parts[1].casefold(), "unknown") if parts[1:] else usual
        if 0 < numbers.get(number, 0) < 1e9 and (unit == usual or unit in _KILOMETRES_IN):
            lengths[cell.at] = float(numbers[number]) * _KILOMETRES_IN.get(unit or "", 1)
        else:
            table.fault("this is not a length. Give kilometres above 0, or leave it empty.", cell)
    return lengths
