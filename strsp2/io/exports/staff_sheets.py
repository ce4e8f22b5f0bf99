"""The station sheet for the signaller, and the duty sheet for the crew."""

from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from strsp2.base.times import format_duration
from strsp2.io.exports.layout import (
    Cells,
    SheetTable,
    Text,
    crossing_phrases,
    is_only_a_signal,
    remark,
    staff_times,
    station_name,
    time_text,
)
from strsp2.io.exports.movements import Account, Movement, Working

STATION_SHEET, DUTY_SHEET = "Station sheet", "Duty sheet"
_COLUMNS = {
    STATION_SHEET: ("Arr", "Dep", "Train", "Type", "Set", "From", "To", "Remarks"),
    DUTY_SHEET: ("Station", "Arr", "Dep", "Remarks"),
}


class _Event(NamedTuple):
    """Of trains that leave together, the one that stood least comes first, and so has one row."""

    time: int
    departs: bool
    stood: int
    train: str


def station_tables(account: Account) -> list[SheetTable]:
    """For each station that any train comes to, in the order of the line."""
    by_point: dict[int, dict[str, Movement]] = {}
    for name, working in account.workings.items():
        for movement in working.movements:
            by_point.setdefault(movement.point, {})[name] = movement
    tables = []
    for point, here in sorted(by_point.items()):
        if not is_only_a_signal(account, point, here.values()):
            name, rows = account.line.points[point], _station_rows(account, here)
            tables.append(_list(account, STATION_SHEET, name, [[row] for row in rows]))
    return tables


def duty_tables(account: Account) -> list[SheetTable]:
    """For each set. Where the sets are unknown, one table has every train."""
    return [
        _list(account, DUTY_SHEET, _set_title(name), [list(_duty_rows(account, w)) for w in own])
        for name, own in account.duties.items()
    ]


def _list(account: Account, sheet: str, subject: str, groups: list[list[Cells]]) -> SheetTable:
    """Without the columns that are empty, other than the last: that is room to write in."""
    head = [Text(column, "bold") for column in _COLUMNS[sheet]]
    rows, last = [row for group in groups for row in group if len(row) > 1], len(head) - 1
    used = [at for at in range(last) if any(row[at].text for row in rows)]
    return SheetTable(account, sheet, subject, subject, [head], groups).part([*used, last])


def _station_rows(account: Account, here: dict[str, Movement]) -> Iterator[Cells]:
    """A train has one row, or two if another comes or goes while it stands."""
    events = [
        _Event(time, departs, time - (movement.arrival or time), name)
        for name, movement in here.items()
        for departs, time in ((False, movement.arrival), (True, movement.departure))
        if time is not None and (departs or time != movement.departure)
    ]
    for name, together in groupby(sorted(events), key=attrgetter("train")):
        working, movement = account.workings[name], here[name]
        departs = [event.departs for event in together]
        arrival, departure = staff_times(account, movement)
        said = [*_at_the_station(account, working, movement), *map(str.split, working.notes)]
        if departs[0] and arrival.text:
            arrival, said = Text(), [["here since", arrival.text], *said]
        if not departs[-1] and departure.text:
            departure, said = Text(), [["stands until", departure.text], *said]
        about = working.train.type, working.set, working.origin, working.destination
        yield [arrival, departure, Text(name, "bold"), *map(Text, about), remark(said)]


def _at_the_station(account: Account, working: Working, movement: Movement) -> Iterator[list[str]]:
    if movement.arrival is None and (before := account.workings.get(working.train.after)):
        arrives = time_text(account, before.arrival).text
        yield ["formed by", f"{before.train.name},", f"arr {arrives}"]
    if movement.departure is None and (after := account.workings.get(working.forms)):
        yield ["forms", f"{after.train.name},", f"dep {time_text(account, after.departure).text}"]
    yield from _on_the_way(movement)


def _on_the_way(movement: Movement) -> list[list[str]]:
    return [*crossing_phrases(movement), *map(str.split, movement.notes)]


def _set_title(name: str) -> str:
    if not name:
        return "Every train"
    return name if name.casefold().startswith("set") else f"Set {name}"


def _duty_rows(account: Account, working: Working) -> Iterator[Cells]:
    train, way = working.train, f"{working.origin} to {working.destination}"
    yield [Text(" · ".join(filter(None, (train.name, way, train.type, *working.notes))), "bold")]
    for each in working.movements:
        said = _on_the_way(each)
        if each.departure is None and (after := account.workings.get(working.forms)):
            stands = format_duration(after.departure - working.arrival)
            said.append(["forms", f"{working.forms},", "turnaround", stands])
        elif each.departure is None and working.set:
            said.append(["end of duty"])
        if not is_only_a_signal(account, each.point, [each]):
            yield [station_name(account, each.point), *staff_times(account, each), remark(said)]
