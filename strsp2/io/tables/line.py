"""The line: a row a segment, from station 1."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from typing import Literal

from strsp2.base import limits
from strsp2.base.errors import Fault, InputError
from strsp2.base.times import format_minutes_seconds
from strsp2.io.cells.durations import AS_MINUTES, is_duration, read_durations
from strsp2.io.cells.flags import parse_flag, read_flags
from strsp2.io.cells.headers import UNITS, plain
from strsp2.io.cells.numbers import parse_number, read_numbers
from strsp2.io.cells.table import Place, Table
from strsp2.io.files.grid import Cell, Sheet
from strsp2.io.tables.segments import (
    Durations,
    fold_return_rows,
    read_points,
    skip_totals_and_captions,
)
from strsp2.railway.line import Family, Line, Segment
from strsp2.railway.route import DIRECTIONS

# In a header for lengths, "m" means metres.
_KILOMETRES_IN = {"min": 0.001, "metres": 0.001, "mi": 1.609344}
_FASTEST = 400  # km/h
_UNLIMITED = {"unlimited", "any", "inf", "infinite", "∞", "unbegrenzt", "illimite"}

Tracks = int | Literal["unlimited"]


def read_line(table: Table) -> Line | None:
    """The line, or None with the reasons in `table.faults`."""
    skip_totals_and_captions(table)
    times = {n: read_durations(table, n) for n in table.position if n.startswith("run_time")}
    table.require("run_time", times.get("run_time", ()), "running time")
    times = fold_return_rows(table, times)
    types = list(dict.fromkeys(_type_of(name) for name in times if "[" in name))
    stops = _stops(table, types)
    if len({*types, *stops} - {""}) > limits.MAX_TYPES:
        table.fault(f"is over the limit of {limits.MAX_TYPES} train types. Remove some columns.")
    lengths, points, tracks = _lengths(table), read_points(table), _tracks(table)
    double = read_flags(table, "double_track", double=True, single=False)
    if not table.rows and not table.faults:
        table.fault("has no segments. Add a row with a running time.")
    if any(fault.row is None for fault in table.faults) or not table.rows:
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
            station_tracks=tracks.get(at, 1),
            double_track=at in double,
            stop=stops[""].get(at),
            type_stops={kind: own[at] for kind, own in stops.items() if kind and at in own},
        )
        for at, name in enumerate(table.texts("segment"))
    ]
    if any((segment.length_km or 0) * 3600 > _FASTEST * segment.run_time for segment in segments):
        doubt_running_times(table, f"At these times a train would do over {_FASTEST} km/h.")
    try:
        line = Line(segments, points)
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
    """The columns for loops, double track and stops are there if used, or for an `editor`."""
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
    optional: dict[str, Sequence[Cell]] = {
        "station_tracks": [None if s.station_tracks == 1 else s.station_tracks for s in segments],
        "double_track": ["yes" if segment.double_track else None for segment in segments],
        "stop": [duration(segment.stop) for segment in segments],
    }
    columns |= {name: cells for name, cells in optional.items() if editor or _is_used(cells)}
    for kind in line.types:
        names = (type_header(name, kind) for name in ("run_time", "run_time_back", "stop"))
        stops = [duration(segment.type_stops.get(kind)) for segment in segments]
        own = zip(names, [*running_times(kind), stops], strict=True)
        columns |= {name: cells for name, cells in own if _is_used(cells)}
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def type_header(name: str, kind: str) -> str:
    """A type that is called like a unit needs a unit after it, to be told from one."""
    return f"{name}[{kind}]" + (" (min)" if plain(kind.removeprefix("in ")) in UNITS else "")


def _is_used(cells: Sequence[Cell]) -> bool:
    return any(cell is not None for cell in cells)


def _type_of(name: str) -> str:
    return name.partition("[")[2][:-1]


def _timed_segment(at: int, times: Durations, types: list[str]) -> Segment:
    run_time, type_times = times["run_time"].get(at, 1), {}
    for kind in types:
        out, back = (times.get(f"{n}[{kind}]", {}).get(at) for n in ("run_time", "run_time_back"))
        if out or back:
            type_times[kind] = (out or run_time, back or out or run_time)
    return Segment(run_time, times.get("run_time_back", {}).get(at), type_times=type_times)


def _stops(table: Table, types: list[str]) -> Durations:
    """By type, spelt as in its running times. The default type is ""."""
    if any(table.texts("stop")) and table.texts("stop") in map(table.texts, ("from", "to")):
        table.ignore("stop", "it holds names")
    table.ignore_unless("stop", is_duration, "it holds no durations")
    spelt = {plain(kind): kind for kind in types if plain(kind)}
    stops: Durations = {"": {}}
    for name in [name for name in table.position if name.partition("[")[0] == "stop"]:
        kind = _type_of(name)
        kind = kind if kind in types else spelt.get(plain(kind), kind)
        stops[kind] = read_durations(table, name, least=0)
    return stops


def _tracks(table: Table) -> dict[int, Tracks]:
    table.ignore_unless("loop", lambda text: parse_flag(text) is not None, "it is not yes or no")
    loops = read_flags(table, "loop")
    tracks: dict[int, Tracks] = dict.fromkeys(loops, 2)
    for cell in table.values("station_tracks"):
        number = parse_number(cell.text)
        if (plain(cell.text) or cell.text) in _UNLIMITED:
            tracks[cell.at] = "unlimited"
        elif number is None or number not in range(1, limits.MAX_TRACKS + 1):
            remedy = f'Give 1 (no loop) up to the limit of {limits.MAX_TRACKS}, or "unlimited".'
            table.fault(f"this is not a number of tracks. {remedy}", cell)
            continue
        else:
            tracks[cell.at] = int(number)
        said = parse_flag(table.cell(cell.at, "loop").text)
        if said is not None and said == (tracks[cell.at] == 1):
            table.fault(f'this contradicts column "{table.title("loop")}". Correct one.', cell)
    return tracks


def _blame(table: Table, fault: Fault) -> None:
    """What is wrong at a point may come of a bad cell on either side, which has its own fault."""
    at, name = fault.position, fault.field or ""
    if at is None:
        table.fault(fault.reason)
    elif not (table.has_fault(at) or table.has_fault(max(0, at - 1))):
        table.blame(fault, at if table.cell(at, name).text else at - 1, name)


def _lengths(table: Table) -> dict[int, float]:
    cells, lengths = table.values("length_km"), {}
    bare = [cell._replace(text=cell.text.removesuffix("km").strip()) for cell in cells]
    numbers = read_numbers(table, bare)
    for cell, stripped in zip(cells, bare, strict=True):
        unit = table.meanings[table.position["length_km"]].unit
        if 0 < numbers.get(stripped, 0) < 1e9:
            lengths[cell.at] = float(numbers[stripped]) * _KILOMETRES_IN.get(unit or "", 1)
        else:
            table.fault("this is not a length. Give kilometres above 0, or leave it empty.", cell)
    return lengths
