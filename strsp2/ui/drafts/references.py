"""The tables refer to stations and trains by name. When one is edited, the others keep up."""

from collections import Counter
from collections.abc import Container, Mapping
from dataclasses import replace

from strsp2.base.fields import tidy_text
from strsp2.io.cells.stations import Stations
from strsp2.railway.route import DIRECTIONS
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.editor_text import EditorText, Record
from strsp2.ui.drafts.tables import Tables

Names = Mapping[str, str]


def edited(draft: Draft, tables: Tables) -> Draft:
    """The draft with `tables`, in which one table or field was changed."""
    before = draft.tables
    if (tables.line, tables.station_1) != (before.line, before.station_1):
        return _follow_stations(replace(draft, tables=tables), before.stations, tables.stations)
    if tables.trains != before.trains:
        return _follow_trains(replace(draft, tables=tables), before.trains)
    if tables.calls != before.calls:
        tables = _follow_first_calls(tables, before.calls)
    return replace(draft, tables=tables)


def point_names(stations: Stations) -> list[str]:
    return [stations.label(point) for point in range(len(stations.line.points))]


def train_names(trains: EditorText) -> list[str]:
    """A name for each row that is not empty. One that has none is numbered."""
    names = map(tidy_text, trains.filled().column("train"))
    return [name or str(number) for number, name in enumerate(names, 1)]


def far_ends(stations: Stations) -> dict[str, str]:
    """For each end of the line, the other."""
    routes = map(stations.line.route, DIRECTIONS)
    return {stations.label(r.origin): stations.label(r.destination) for r in routes}


def _follow_stations(draft: Draft, old: Stations, new: Stations) -> Draft:
    tables, before, after = draft.tables, point_names(old), point_names(new)
    names = _renamings(before, after) if len(before) == len(after) else {}
    gone = set(before) - set(after) if set(after) < set(before) else set()
    loops = {name for point, name in enumerate(after) if new.line.is_loop(point)}
    ends = {before[at]: after[at] for at in (0, -1) if before[at] not in loops}
    trains = tables.trains.renamed(["from", "to"], ends | names)
    if new.line.loops and not old.line.loops:
        trains = _with_destinations(trains, new)
    plan = draft.plan and {
        train: _keys_renamed(times, names) if isinstance(times, Mapping) else times
        for train, times in draft.plan.items()
    }
    tables = replace(
        _follow_in_rows(tables, "station", names, gone),
        trains=trains,
        closures=tables.closures.renamed(["from", "to"], names),
        services=tables.services.renamed(["from", "to"], ends | names),
    )
    return replace(draft, tables=tables, plan=plan)


def _follow_in_rows(tables: Tables, column: str, names: Names, gone: Container[str]) -> Tables:
    """A call or a report is about one train at one station, and goes when either does."""
    calls, reports = (
        text.renamed([column], names).where(column, lambda name: name not in gone)
        for text in (tables.calls, tables.reports)
    )
    return replace(tables, calls=calls, reports=reports)


def _with_destinations(trains: EditorText, stations: Stations) -> EditorText:
    other = far_ends(stations)
    return trains.with_records(
        record | {"to": record["to"] or other.get(record["from"], "")}
        for record in trains.records()
    )


def _follow_trains(draft: Draft, old: EditorText) -> Draft:
    tables = draft.tables
    before, after = train_names(old), train_names(tables.trains)
    names = _renamings(before, after) if len(before) == len(after) else {}
    gone = set(before) - set(after) if len(after) < len(before) else set()
    trains = tables.trains.renamed(["after"], names | dict.fromkeys(gone, ""))
    plan = draft.plan and {names.get(name, name): times for name, times in draft.plan.items()}
    made = tuple(names.get(name, name) for name in draft.service_trains if name not in gone)
    tables = replace(_follow_in_rows(tables, "train", names, gone), trains=trains)
    return replace(draft, tables=tables, plan=plan, service_trains=made)


def _follow_first_calls(tables: Tables, old: EditorText) -> Tables:
    """A train that was ready for its first call still is when that call is moved."""
    before, after = _first_departures(old), _first_departures(tables.calls)
    ready = tables.trains.column_for("ready")

    def moved(train: Record) -> Record:
        was, now = before.get(train["train"]), after.get(train["train"])
        follows = was and now and was[0] == now[0] and was[1] == train[ready]
        return train | {ready: now[1]} if now and follows else train

    return replace(tables, trains=tables.trains.with_records(map(moved, tables.trains.records())))


def _first_departures(calls: EditorText) -> dict[str, tuple[str, str]]:
    """By train, the station and the time."""
    departure = calls.column_for("departure")
    return {c["train"]: (c["station"], c[departure]) for c in reversed(calls.records())}


def _renamings(before: list[str], after: list[str]) -> dict[str, str]:
    """The names that gave way to another in the same place, unless that one is given twice."""
    counts = Counter(after)
    pairs = zip(before, after, strict=True)
    return {old: new for old, new in pairs if old not in counts and counts[new] == 1}


def _keys_renamed(times: Mapping[str, int], names: Names) -> dict[str, int]:
    return {names.get(station, station): time for station, time in times.items()}
