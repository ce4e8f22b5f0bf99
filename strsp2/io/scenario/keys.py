"""The keys under which a scenario file holds the railway's records."""

from dataclasses import fields
from typing import NamedTuple

from strsp2.io.cells.layouts import CALENDAR, CALLS, CLOSURES, LINE, REPORTS, SERVICES, TRAINS
from strsp2.railway.line import Line, Segment
from strsp2.railway.problem import Closure, Problem
from strsp2.railway.reports import Report
from strsp2.railway.season.calendar import Period, Season
from strsp2.railway.services.service import Service
from strsp2.railway.train import Call, Train


class Key(NamedTuple):
    """The `field` of a class that a key holds, and the format `since` which it does."""

    field: str
    since: int


def keys_by_format(*by_format: str) -> dict[str, Key]:
    """Each text lists the keys that one format added, as "key" or "key=field"."""
    return {
        word.partition("=")[0]: Key(word.rpartition("=")[2], since)
        for since, words in enumerate(by_format, 1)
        for word in words.split()
    }


# The keys of the first three formats. They are as they were released.
_OLDER_KEYS: dict[type, dict[str, Key]] = {
    Line: keys_by_format("points segments", "", "from_tracks to_tracks"),
    Segment: keys_by_format(
        "name run_time run_time_back length_km type_times",
        "station_tracks double_track stop type_stops",
        "signal approach type_approaches sidings",
    ),
    Train: keys_by_format(
        "train=name direction ready due weight type",
        "from=origin to=destination max_wait after turnaround calls",
    ),
    Call: keys_by_format("", "station arrival departure stop estimated", "pinned"),
    Closure: keys_by_format("start end", "from=from_point to=to_point"),
    Problem: keys_by_format(
        "line trains closures clearance crossing_margin time_style first_day",
        "max_wait",
        "time_step now reports",
    ),
    Report: keys_by_format("", "", "train station arrival departure"),
    Service: keys_by_format(
        "",
        "",
        "service=name every from=origin to=destination type turnaround max_wait "
        "leaves leaves_back first last number",
    ),
}


def _keys(record: type) -> dict[str, Key]:
    """A field that no older format had is stored under its own name, since format 4."""
    older = _OLDER_KEYS.get(record, {})
    known = {key.field for key in older.values()}
    newer = (each.name for each in fields(record) if each.compare and each.name not in known)
    return older | {name: Key(name, 4) for name in newer}


RECORD_KEYS = {record: _keys(record) for record in (*_OLDER_KEYS, Season, Period)}
# The keys that hold a list of objects: their class, and how many there may be.
LISTS = {
    "segments" if table is LINE else table.title: (table.record, table.most)
    for table in (LINE, TRAINS, CALLS, CLOSURES, REPORTS, SERVICES, CALENDAR)
}
