"""The line gains a station at its end, or loses one."""

from dataclasses import replace

from strsp2.io.cells.flags import parse_flag
from strsp2.railway.line import UNLIMITED
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.note import Edit, Followed
from strsp2.ui.drafts.references import point_names, point_positions
from strsp2.ui.drafts.tables import Tables


def follow_the_last_station(edit: Edit, draft: Draft) -> Followed:
    """A station keeps its tracks when it ceases to be the end, and when it becomes it."""
    before, tables = edit.before.tables, draft.tables
    if not edit.is_typed or tables.line == before.line or not tables.line.filled().rows:
        return Followed(draft)
    positions, names = point_positions(before, tables), point_names(tables.stations)
    old_end, last = positions[-1], len(names) - 1
    if old_end is None and last in positions:
        return Followed(replace(draft, tables=_ended(tables)), f"The line now ends at {names[-1]}")
    if old_end in (None, last) or not _is_a_terminus(before):
        return Followed(draft)
    assert old_end is not None
    kept = replace(draft, tables=_made_a_loop(tables, old_end, before))
    return Followed(kept, f"Trains still start and end at {names[old_end]}, so it stays a loop.")


def _is_a_terminus(tables: Tables) -> bool:
    """On one section of plain trains, a new row is another block on their way instead."""
    line, end = tables.stations.line, point_names(tables.stations)[-1]
    is_used = end in (*tables.trains.column("from"), *tables.trains.column("to"))
    return is_used and bool(line.loops or tables.calls.rows)


def _made_a_loop(tables: Tables, point: int, before: Tables) -> Tables:
    tracks, name = before.stations.line.tracks[-1], point_names(tables.stations)[point]
    cells = {"station_tracks": "unlimited"}
    if tracks != UNLIMITED:
        cells = {"station_tracks": str(max(2, tracks)), "sidings": "no"}
    services = tables.services.with_records(
        row | {"to": row["to"] or name} if "".join(row.values()).strip() else row
        for row in tables.services.records()
    )
    line = tables.line.with_cells({point - 1: cells})
    return replace(tables, line=line, to_tracks="", services=services)


def _ended(tables: Tables) -> Tables:
    *others, last = tables.line.filled().records()
    has_sidings = parse_flag(last["sidings"]) is not False
    tracks = "" if has_sidings or not last["station_tracks"].isdigit() else last["station_tracks"]
    cleared = dict.fromkeys(("station_tracks", "signal", "sidings"), "")
    return replace(tables, line=tables.line.with_cells({len(others): cleared}), to_tracks=tracks)
