"""The tables refer to stations and trains by name. When one is edited, the others keep up."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from strsp2.base.fields import listed, tidy_text
from strsp2.base.sentences import with_full_stop
from strsp2.io.cells.stations import Stations
from strsp2.railway.route import DIRECTIONS
from strsp2.railway.timetable import Plan
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.editor_text import EditorText, positions
from strsp2.ui.drafts.note import Edit, Followed, counted
from strsp2.ui.drafts.tables import Tables

Names = Mapping[str, str]


class _Renaming(NamedTuple):
    """`known` has, for each row, the name that the other tables now use. It is empty if that is
    the typed one throughout."""

    names: Names
    gone: list[str]
    known: tuple[str, ...]

    def cause(self, plural: str) -> str:
        said = [f"{old} is now {new}" for old, new in self.names.items()]
        if said[2:]:
            said = [f"{len(said):,} {plural} have new names"]
        if self.gone:
            said.append(f"{counted(self.gone, plural)} {'are' if self.gone[1:] else 'is'} gone")
        return listed(said) if said else ""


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


def point_positions(before: Tables, after: Tables) -> list[int | None]:
    """Where each point of the line has gone."""
    rows = ([(each.station_1,), *each.line.filled().rows] for each in (before, after))
    names = [point_names(each.stations) for each in (before, after)]
    # A line without rows still has two ends.
    old, new = ([*each, ()][: len(own)] for each, own in zip(rows, names, strict=True))
    return positions(old, new, names[0], names[1])


def follow_stations(edit: Edit, draft: Draft) -> Followed:
    before, tables = edit.before.tables, draft.tables
    if (tables.line, tables.station_1) == (before.line, before.station_1):
        return Followed(draft)
    new, typed = tables.stations, point_names(tables.stations)
    known = before.known_points or point_names(before.stations)
    renaming = _renaming(known, typed, point_positions(before, tables))
    names = renaming.names
    # Where other stations came in their place, the calls are left for the user to correct.
    gone = renaming.gone if len(typed) + len(renaming.gone) == len(known) else []
    loops = {name for point, name in enumerate(renaming.known or typed) if new.line.is_loop(point)}
    ends = {known[at]: typed[at] for at in (0, -1) if names.get(known[at], known[at]) not in loops}
    trains = tables.trains.renamed(["from", "to"], {**names, **ends})
    if new.line.loops and not before.stations.line.loops:
        trains = _with_destinations(trains, new)
    tables = replace(
        _follow_in_rows(tables, "station", names, gone),
        trains=trains,
        closures=tables.closures.renamed(["from", "to"], names),
        services=tables.services.renamed(["from", "to"], {**names, **ends}),
        known_points=renaming.known,
    )

    def at_new_names(plan: Plan) -> Plan:
        return {
            train: {names.get(station, station): time for station, time in times.items()}
            if isinstance(times, Mapping)
            else times
            for train, times in plan.items()
        }

    remark = " ".join(
        with_full_stop(f"Trains that started or ended at {old} now do so at {end}")
        for old, end in ends.items()
        if trains.rows
    )
    draft = _with_plans(replace(draft, tables=tables), at_new_names)
    return Followed(draft, renaming.cause("stations"), remark)


def follow_trains(edit: Edit, draft: Draft) -> Followed:
    before, tables = edit.before.tables, draft.tables
    old, typed = train_names(before.trains), train_names(tables.trains)
    if old == typed:
        return Followed(draft)
    rows = before.trains.filled().rows, tables.trains.filled().rows
    moved = positions(*rows, old, typed, in_place=edit.is_typed)
    renaming = _renaming(before.known_trains or old, typed, moved)
    names, gone = renaming.names, set(renaming.gone)
    links = tables.trains.columns_for(["after"]) if edit.is_typed else []
    tables = replace(
        _follow_in_rows(tables, "train", names, gone),
        trains=tables.trains.renamed(links, {**names, **dict.fromkeys(gone, "")}),
        known_trains=renaming.known,
    )
    # A train that the user has named is theirs, and stays when the day is made again.
    made = tuple(name for name in draft.service_trains if name not in gone and name not in names)

    def of_new_names(plan: Plan) -> Plan:
        return {names.get(name, name): times for name, times in plan.items() if name not in gone}

    draft = _with_plans(replace(draft, tables=tables, service_trains=made), of_new_names)
    # Under its old name a train would count as cancelled, and under its new one as an extra.
    found = tuple(
        replace(
            each, booked=tuple(b._replace(train=names.get(b.train, b.train)) for b in each.booked)
        )
        for each in draft.found
    )
    return Followed(replace(draft, found=found), renaming.cause("trains"))


def _renaming(known: Sequence[str], typed: Sequence[str], moved: Sequence[int | None]) -> _Renaming:
    """A row keeps the name by which it is `known` for as long as its typed one is another's too."""
    was = {row: name for name, row in zip(known, moved, strict=True) if row is not None}
    counts = Counter(typed)
    held = {row: name for row, name in was.items() if counts[typed[row]] > 1}
    while True:
        taken = set(held.values())
        more = {row: name for row, name in was.items() if row not in held and typed[row] in taken}
        if not more:
            break
        held |= more
    now = [held.get(row, name) for row, name in enumerate(typed)]
    # Nothing can refer to a name that two rows had.
    single = {name for name, count in Counter(known).items() if count == 1}
    names = {name: now[row] for row, name in was.items() if name != now[row] and name in single}
    staying = set(was.values())
    gone = [name for name in dict.fromkeys(known) if name not in staying]
    return _Renaming(names, gone, () if now == list(typed) else tuple(now))


def _follow_in_rows(tables: Tables, column: str, names: Names, gone: Collection[str]) -> Tables:
    """A call or a report is about one train at one station, and goes when either does."""
    calls, reports = (
        text.where(column, lambda name: name not in gone).renamed([column], names)
        for text in (tables.calls, tables.reports)
    )
    return replace(tables, calls=calls, reports=reports)


def _with_destinations(trains: EditorText, stations: Stations) -> EditorText:
    other = far_ends(stations)
    return trains.with_records(
        record | {"to": record["to"] or other.get(record["from"], "")}
        for record in trains.records()
    )


def _with_plans(draft: Draft, change: Callable[[Plan], Plan]) -> Draft:
    found = tuple(replace(each, times=change(each.times)) for each in draft.found)
    return replace(draft, plan=draft.plan and change(draft.plan), found=found)
