"""The line: a row a segment, from station 1."""

from datetime import timedelta

from strsp2.base import limits
from strsp2.base.times import format_minutes_seconds
from strsp2.io.cells.durations import read_durations
from strsp2.io.cells.headers import UNITS, plain
from strsp2.io.cells.numbers import read_numbers
from strsp2.io.cells.table import Place, Table
from strsp2.io.files.grid import Cell, Sheet
from strsp2.railway.line import Family, Line, Segment
from strsp2.railway.route import DIRECTIONS

# In a header for lengths, "m" means metres.
_KILOMETRES_IN = {"min": 0.001, "metres": 0.001, "mi": 1.609344}


def read_line(table: Table) -> Line | None:
    """The line, or None with the reasons in `table.faults`."""
    times = {n: read_durations(table, n) for n in table.position if n.startswith("run_time")}
    types = list(dict.fromkeys(n[n.index("[") + 1 : -1] for n in times if "[" in n))
    if len(types) > limits.MAX_TYPES:
        table.fault(f"is over the limit of {limits.MAX_TYPES} train types. Remove some columns.")
    lengths, points = _lengths(table), _points(table)
    faulty = {(fault.row, fault.column) for fault in table.faults}
    for at, (row, text) in enumerate(zip(table.rows, table.texts("run_time"), strict=True)):
        if at not in times["run_time"] and (row.number, table.title("run_time")) not in faulty:
            table.fault("the running time is missing. Fill it in.", Place(at, "run_time", text))
    if not table.rows and not table.faults:
        table.fault("has no segments. Add a row with a running time.")
    if table.faults:
        return None
    for name in (f"run_time[{kind}]" for kind in types):
        empty = [
            Place(at, name, "") for at in range(len(table.rows)) if at not in times.get(name, {})
        ]
        table.remark(empty, "empty, so this type takes the default time there.")
    names = table.texts("segment")
    segments = [_segment(at, names[at], lengths.get(at), times, types) for at in range(len(names))]
    return Line(segments, points)


def line_sheet(line: Line, as_text: bool = False) -> Sheet:
    header: list[Cell] = ["segment", "from", "to", "run_time", "run_time_back", "length_km"]
    header += [
        type_header(name, kind) for kind in line.types for name in ("run_time", "run_time_back")
    ]

    def pair(segment: Segment, kind: str) -> list[Cell]:
        out, back = (segment.time(Family(kind, way)) for way in DIRECTIONS)
        if kind and kind not in segment.type_times:
            return [None, None]
        if as_text:
            return [
                format_minutes_seconds(out),
                format_minutes_seconds(back) if back != out else "",
            ]
        return [timedelta(seconds=out), timedelta(seconds=back)]

    rows: Sheet = [
        [s.name, *line.points[q : q + 2], *pair(s, ""), s.length_km]
        + [cell for kind in line.types for cell in pair(s, kind)]
        for q, s in enumerate(line.segments)
    ]
    return [header, *rows]


def type_header(name: str, kind: str) -> str:
    """A type that is called like a unit needs a unit after it, to be told from one."""
    return f"{name}[{kind}]" + (" (min)" if plain(kind.removeprefix("in ")) in UNITS else "")


def _segment(
    at: int, name: str, length: float | None, times: dict[str, dict[int, int]], types: list[str]
) -> Segment:
    run_time, type_times = times["run_time"][at], {}
    for kind in types:
        out, back = (times.get(f"{n}[{kind}]", {}).get(at) for n in ("run_time", "run_time_back"))
        if out or back:
            type_times[kind] = (out or run_time, back or out or run_time)
    return Segment(run_time, times.get("run_time_back", {}).get(at), name, length, type_times)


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


def _points(table: Table) -> list[str]:
    starts, ends = [*table.texts("from"), ""], ["", *table.texts("to")]
    for at, (start, end) in enumerate(zip(starts, ends, strict=True)):
        if start and end and plain(start) != plain(end):
            message = (
                f'the segment before ends at "{end}". List the segments in order from station 1, '
                "and spell each name one way."
            )
            table.fault(message, Place(at, "from", start))
    return [start or end for start, end in zip(starts, ends, strict=True)]
