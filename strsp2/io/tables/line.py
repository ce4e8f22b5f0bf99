"""The line: a row a segment, from station 1."""

from collections.abc import Sequence
from typing import Any

from strsp2.base.errors import Fault, InputError
from strsp2.io.cells.durations import AS_MINUTES, read_durations
from strsp2.io.cells.flags import parse_flag, read_flags_if_any
from strsp2.io.cells.headers import type_of
from strsp2.io.cells.layouts import LINE
from strsp2.io.cells.numbers import parse_number, read_numbers
from strsp2.io.cells.table import Place, Table
from strsp2.io.files.grid import Cell, Sheet
from strsp2.io.tables.segments import (
    Durations,
    fold_return_rows,
    read_points,
    skip_totals_and_captions,
)
from strsp2.io.tables.values import (
    METRES_IN,
    Columns,
    line_duration,
    number_and_unit,
    plain_columns,
    read_plain,
    sheet_of,
    type_header,
)
from strsp2.railway.line import Family, Line, Segment
from strsp2.railway.route import DIRECTIONS

_FASTEST = 400  # km/h


def read_line(table: Table) -> Line | None:
    """The line, or None with the reasons in `table.faults`."""
    skip_totals_and_captions(table)
    times = {n: read_durations(table, n) for n in table.position if n.startswith("run_time")}
    table.require("run_time", times.get("run_time", ()), "running time")
    times = fold_return_rows(table, times)
    types = list(dict.fromkeys(type_of(name) for name in times if "[" in name))
    if any(table.texts("stop")) and table.texts("stop") in map(table.texts, ("from", "to")):
        table.ignore("stop", "it holds names")
    rows, lengths, points = read_plain(table, types), _lengths(table), read_points(table)
    _add_loops(table, rows)
    if not table.rows:
        if not table.faults:
            table.fault("has no segments. Add a row with a running time.")
        return None
    for name in (f"run_time[{kind}]" for kind in types):
        empty = [
            Place(at, name, "") for at in range(len(table.rows)) if at not in times.get(name, {})
        ]
        table.remark(empty, "empty, so this type takes the default time there.")
    ends = _take_ends(table, rows)
    segments = [
        Segment(name=name, length_km=lengths.get(at), **_times(at, times, types), **rows[at])
        for at, name in enumerate(table.texts("segment"))
    ]
    if any((segment.length_km or 0) * 3600 > _FASTEST * segment.run_time for segment in segments):
        doubt_running_times(table, f"At these times a train would do over {_FASTEST} km/h.")
    try:
        line = Line(segments, points, **ends)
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


def line_sheet(line: Line, as_text: bool = False) -> Sheet:
    """Beyond "length_km" it has the columns that are used."""
    segments, rows = line.segments, [dict(vars(segment)) for segment in line.segments]
    for field in LINE.fields:
        if field.end is not None:
            rows[field.end][field.name] = getattr(line, field.name)

    def running_times(kind: str) -> list[Sequence[Cell]]:
        pairs: list[tuple[Cell, Cell]] = []
        for segment in segments:
            out, back = (line_duration(segment.time(Family(kind, w)), as_text) for w in DIRECTIONS)
            if kind and kind not in segment.type_times:
                pairs.append((None, None))
            else:
                pairs.append((out, "" if as_text and back == out else back))
        return list(zip(*pairs, strict=True))

    columns: Columns = {
        "segment": [segment.name for segment in segments],
        "from": line.points[:-1],
        "to": line.points[1:],
    }
    columns["run_time"], columns["run_time_back"] = running_times("")
    columns["length_km"] = [segment.length_km for segment in segments]
    columns |= plain_columns(LINE, rows, as_text)
    for kind in line.types:
        if any(kind in segment.type_times for segment in segments):
            names = (type_header(name, kind) for name in ("run_time", "run_time_back"))
            columns |= zip(names, running_times(kind), strict=True)
        columns |= plain_columns(LINE, rows, as_text, variant=kind)
    return sheet_of(columns)


def _times(at: int, times: Durations, types: list[str]) -> dict[str, Any]:
    """A row's running times, as `Segment` takes them."""
    run_time, type_times = times["run_time"].get(at, 1), {}
    for kind in types:
        out, back = (times.get(f"{n}[{kind}]", {}).get(at) for n in ("run_time", "run_time_back"))
        if out or back:
            type_times[kind] = (out or run_time, back or out or run_time)
    back = times.get("run_time_back", {}).get(at)
    return {"run_time": run_time, "run_time_back": back, "type_times": type_times}


def _add_loops(table: Table, rows: list[dict[str, Any]]) -> None:
    """A yes under "loop" means two tracks."""
    for at, is_loop in read_flags_if_any(table, "loop").items():
        if is_loop == (rows[at].setdefault("station_tracks", 2 if is_loop else 1) == 1):
            message = f'this contradicts column "{table.title("loop")}". Correct one.'
            table.fault(message, table.cell(at, "station_tracks"))


def _take_ends(table: Table, rows: list[dict[str, Any]]) -> dict[str, Any]:
    """Take the fields of the two ends out of the rows, and return them as `Line` takes them."""
    found = {}
    for field in LINE.fields:
        if field.end is None:
            continue
        found[field.name] = rows[field.end].pop(field.name, None)
        usual = field.name.partition("_")[2].replace("tracks", "station_tracks")
        for at in (at for at, row in enumerate(rows) if field.name in row):
            # A table of from and to may well give each position twice.
            if rows[at].pop(field.name) != rows[at - 1].get(usual) or usual == "station_tracks":
                table.fault(
                    "this is for an end of the line, and so belongs in the "
                    f"{'last' if field.end else 'first'} row only. "
                    f"For a station on the way, use {table.title(usual)}.",
                    table.cell(at, field.name),
                )
    if not table.cell(len(rows) - 1, "to_tracks").text:
        _remark_on_last_row(table, len(rows) - 1)
    return found


def _remark_on_last_row(table: Table, last: int) -> None:
    tracks, loop, sidings = (table.cell(last, n) for n in ("station_tracks", "loop", "sidings"))
    said = {
        tracks: parse_number(tracks.text) is not None,
        loop: parse_flag(loop.text) is True,
        sidings: parse_flag(sidings.text) is False,
    }
    table.remark(
        [cell for cell, limits_the_end in said.items() if limits_the_end][:1],
        "this was ignored, as an end of the line holds any number of trains. "
        f"To limit them, give {table.title('to_tracks')}.",
    )


def _blame(table: Table, fault: Fault) -> None:
    """What is wrong at a point may come of a bad cell on either side, which has its own fault."""
    at, name = fault.position, fault.field or ""
    if at is None:
        table.fault(fault.reason)
    elif not (table.has_fault(at) or table.has_fault(max(0, at - 1))):
        table.blame(fault, at if table.cell(at, name).text else at - 1, name)


def _lengths(table: Table) -> dict[int, float]:
    cells, lengths = table.values("length_km"), {}
    parts = [number_and_unit(cell.text) for cell in cells]
    bare = [cell._replace(text=text) for cell, (text, _) in zip(cells, parts, strict=True)]
    numbers = read_numbers(table, bare)
    for cell, number, (_, own_unit) in zip(cells, bare, parts, strict=True):
        usual = table.meanings[table.position["length_km"]].unit
        unit = own_unit or usual
        if 0 < numbers.get(number, 0) < 1e9 and (unit == usual or unit in METRES_IN):
            lengths[cell.at] = float(numbers[number]) * (METRES_IN.get(unit or "", 1000) / 1000)
        else:
            table.fault("this is not a length. Give kilometres above 0, or leave it empty.", cell)
    return lengths
