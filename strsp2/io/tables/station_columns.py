"""The columns of a line's table that describe the station or signal at the end of each row."""

from typing import Any, Literal

from strsp2.base import limits
from strsp2.io.cells.durations import is_duration, read_durations
from strsp2.io.cells.flags import parse_flag, read_flags_if_any
from strsp2.io.cells.headers import plain, type_of
from strsp2.io.cells.numbers import parse_number
from strsp2.io.cells.table import Place, Table
from strsp2.io.tables.segments import Durations

_UNLIMITED = {"unlimited", "any", "inf", "infinite", "∞", "unbegrenzt", "illimite"}

Tracks = int | Literal["unlimited"]


def read_station_columns(table: Table, types: list[str]) -> list[dict[str, Any]]:
    """For each row, the fields of its `Segment` that describe the far point.

    `types` are the train types as the running times spell them.
    """
    if any(table.texts("stop")) and table.texts("stop") in map(table.texts, ("from", "to")):
        table.ignore("stop", "it holds names")
    stops = _by_type(table, "stop", types)
    approaches = _by_type(table, "approach", [*types, *stops])
    tracks, signals, sidings = (
        _loop_tracks(table),
        read_flags_if_any(table, "signal"),
        read_flags_if_any(table, "sidings"),
    )
    return [
        {
            "station_tracks": tracks.get(at, 1),
            "stop": stops[""].get(at),
            "type_stops": _of_types(stops, at),
            "signal": signals.get(at, True),
            "approach": approaches[""].get(at),
            "type_approaches": _of_types(approaches, at),
            "sidings": sidings.get(at, True),
        }
        for at in range(len(table.rows))
    ]


def read_end_tracks(table: Table) -> list[int | None]:
    """The tracks at station 1 and at station 2; None for any number."""
    last, found = len(table.rows) - 1, list[int | None]()
    for name, at, row in (("from_tracks", 0, "first"), ("to_tracks", last, "last")):
        tracks = None
        for cell in table.values(name):
            if cell.at == at:
                tracks = _tracks(table, cell)
            else:
                message = (
                    f"this is for an end of the line, and so belongs in the {row} row only. "
                    f"For a station on the way, use {table.title('station_tracks')}."
                )
                table.fault(message, cell)
        found.append(tracks if isinstance(tracks, int) else None)
    if not table.cell(last, "to_tracks").text:
        _remark_on_last_row(table, last)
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


def _by_type(table: Table, field: str, types: list[str]) -> Durations:
    """A duration for each type that has a column. The default type is ""."""
    table.ignore_unless(field, is_duration, "it holds no durations")
    spelt = {plain(kind): kind for kind in types if plain(kind)}
    found: Durations = {"": {}}
    for name in [name for name in table.position if name.partition("[")[0] == field]:
        kind = type_of(name)
        kind = kind if kind in types else spelt.get(plain(kind), kind)
        found[kind] = read_durations(table, name, least=0)
    return found


def _of_types(durations: Durations, at: int) -> dict[str, int]:
    return {kind: own[at] for kind, own in durations.items() if kind and at in own}


def _loop_tracks(table: Table) -> dict[int, Tracks]:
    loops = read_flags_if_any(table, "loop")
    found: dict[int, Tracks] = {at: 2 for at, is_loop in loops.items() if is_loop}
    for cell in table.values("station_tracks"):
        if tracks := _tracks(table, cell):
            found[cell.at] = tracks
            if loops.get(cell.at) == (tracks == 1):
                table.fault(f'this contradicts column "{table.title("loop")}". Correct one.', cell)
    return found


def _tracks(table: Table, cell: Place) -> Tracks | None:
    if (plain(cell.text) or cell.text) in _UNLIMITED:
        return "unlimited"
    number = parse_number(cell.text)
    if number is not None and number in range(1, limits.MAX_TRACKS + 1):
        return int(number)
    remedy = f'Give 1 up to the limit of {limits.MAX_TRACKS}, or "unlimited".'
    table.fault(f"this is not a number of tracks. {remedy}", cell)
    return None
