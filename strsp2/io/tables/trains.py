"""The train list."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from difflib import get_close_matches
from itertools import count
from typing import Any

from strsp2.base.errors import InputError
from strsp2.base.fields import WEIGHT_REMEDY, Number, exact_weight, kinds_in
from strsp2.base.times import TimeStyle
from strsp2.io.cells.asides import skip_asides
from strsp2.io.cells.durations import duration_cell, read_durations
from strsp2.io.cells.field import plain
from strsp2.io.cells.headers import RESULT_HEADERS, type_of
from strsp2.io.cells.layouts import TRAINS
from strsp2.io.cells.moments import time_cell, time_header
from strsp2.io.cells.numbers import read_numbers
from strsp2.io.cells.stations import Stations
from strsp2.io.cells.table import NO_VALUE, Place, Table
from strsp2.io.files.grid import Sheet
from strsp2.io.tables.calls import CallList, read_calls
from strsp2.io.tables.routes import by_captions, read_ways
from strsp2.io.tables.values import Columns, plain_columns, read_plain, sheet_of
from strsp2.io.tables.wanted_times import WantedTimes
from strsp2.railway.line import Line
from strsp2.railway.problem import Problem
from strsp2.railway.running.journey import journey_of
from strsp2.railway.season.kinds import with_one_successor
from strsp2.railway.train import Call, Train

# Under after[Gala], where an empty cell would mean the usual train.
_NO_LINK = "none"


@dataclass(frozen=True)
class TrainList:
    """`max_wait` is the problem's own, if the list states it."""

    trains: tuple[Train, ...] = ()
    time_style: TimeStyle = "clock"
    first_day: date | None = None
    max_wait: int | None = None

    @classmethod
    def of(cls, problem: Problem) -> "TrainList":
        return cls(tuple(problem.trains), problem.time_style, problem.first_day)

    def with_calls(self, table: Table, line: Line) -> "TrainList":
        """With the calls in `table` for the trains' own, unless that leaves faults there."""
        ready = {train.name: train.ready for train in self.trains}
        called = read_calls(table, line, ready, self.first_day, self.time_style)
        if self.first_day and called.first_day != self.first_day:
            table.fault(f"has a call before the first day, {self.first_day}. Correct its date.")
        trains = (_with_calls(t, called.by_train.get(t.name, ()), line) for t in self.trains)
        return self if table.faults else replace(self, trains=tuple(trains))


def read_trains(
    table: Table,
    line: Line | None,
    first_day: date | None = None,
    calls: Table | CallList | None = None,
) -> TrainList:
    """The trains as far as they can be read. What cannot leaves faults in `table` or `calls`.

    Whether they fit the line is for `Problem` to say. `calls` that were read already may have
    trains that are not in this list.
    """
    called = calls if isinstance(calls, CallList) else CallList()
    calling = set(calls.texts("train")) if isinstance(calls, Table) else called.by_train
    captions = skip_asides(table, calling)
    names, wanted = _names(table), WantedTimes(table, line, first_day)
    if isinstance(calls, Table) and (table.rows or not table.faults):
        ready = {name: wanted.ready_time(at) for at, name in enumerate(names)}
        called = read_calls(calls, line, ready, wanted.first_day, wanted.style)
        if calls.faults and not calls.rows:
            called = CallList(dict.fromkeys(names, ()))
    own = {at: called.by_train[name] for at, name in enumerate(names) if name in called.by_train}
    ways = read_ways(table, line, own, wanted.directions or by_captions(table, captions, line))
    times = wanted.settled(ways, own, called.first_day)
    rows = [at for at in sorted(ways) if not table.has_fault(at, "train")]
    links = _links(table, names, unread=set(names) - {names[at] for at in rows})
    if RESULT_HEADERS[-1] in table.header.cells[: table.position.get("set", 0)]:
        table.ignore("set")  # An exported timetable numbers the sets after its results.
    weights, types, plain, trains = _weights(table), _types(table, line), read_plain(table), []
    for at in rows:
        start, due = times[at]
        train = Train(
            names[at],
            **ways[at]._asdict(),
            ready=start or 0,
            due=due,
            weight=weights.get(at, 1),
            type=types[at],
            calls=own.get(at, ()),
            **links[at],
            **plain[at],
        )
        trains.append(_ready_by_calls(train, line) if line and start is None else train)
        table.read_from[train.name, None] = at
    style = wanted.style or (called.time_style if own else wanted.moments.style)
    return TrainList(
        tuple(with_one_successor(trains)), style, wanted.first_day, _default_wait(table)
    )


def _with_calls(train: Train, calls: Sequence[Call], line: Line) -> Train:
    """The train with other calls. What it took from the old ones, it takes from the new."""
    changed = replace(train, calls=calls)
    if calls and train.calls:
        first, last = train.calls[0], train.calls[-1]
        if calls[1:]:
            origin = "" if train.origin == first.station else train.origin
            destination = "" if train.destination == last.station else train.destination
            changed = replace(changed, origin=origin, destination=destination)
        if train.ready == first.leaves:
            changed = _ready_by_calls(replace(changed, ready=0), line)
    elif calls and not train.ready:
        changed = _ready_by_calls(changed, line)
    return changed


def trains_sheet(problem: Problem, as_text: bool = False, editor: bool = False) -> Sheet:
    """A row a train, in the list's order. Beyond "type", it has the columns that are used.

    For an `editor`, "from" and "to" take the place of "direction", and the problem's own
    `max_wait` is left to a field of its own.
    """
    trains, stations = problem.trains, Stations(problem.line)
    routes = [journey.route for journey in problem.journeys]
    columns: Columns = {"train": [train.name for train in trains]}
    if not editor:
        columns["direction"] = [train.direction for train in trains]
    if editor or any(train.origin or train.destination or train.calls for train in trains):
        columns["from"] = [stations.label(route.origin) for route in routes]
        columns["to"] = [stations.label(route.destination) for route in routes]
    columns[time_header("ready", problem)] = [
        time_cell(t.ready, problem, as_text, after=t.calls[0].leaves if t.calls else 0)
        for t in trains
    ]
    columns[time_header("due", problem)] = [
        time_cell(train.due, problem, as_text, after=train.ready) for train in trains
    ]
    columns["weight"] = [train.weight for train in trains]
    columns["type"] = [train.type for train in trains]
    plain = plain_columns(TRAINS, list(map(vars, trains)), as_text)
    if "max_wait" in plain:
        columns["max_wait"] = plain["max_wait"]
    if problem.max_wait is not None and not editor:
        columns["default_max_wait"] = [duration_cell(problem.max_wait, as_text)] * len(trains)
    if any(train.after or train.after_on or train.turnaround for train in trains):
        columns["after"] = [train.after for train in trains]
        columns["turnaround"] = [duration_cell(t.turnaround or None, as_text) for t in trains]
    for kind in kinds_in([kind for train in trains for kind in train.after_on]):
        columns[f"after[{kind}]"] = [_own_link(train, kind) for train in trains]
    return sheet_of(columns | plain)


def _own_link(train: Train, kind: str) -> str:
    has_one = kind.casefold() in map(str.casefold, train.after_on)
    return (train.after_in(kind) or _NO_LINK) if has_one else ""


def _ready_by_calls(train: Train, line: Line) -> Train:
    if not train.calls:
        return train
    if train.calls[1:] and train.origin in ("", train.calls[0].station):
        return replace(train, ready=train.calls[0].leaves)
    with suppress(InputError):  # `Problem` will say why it has no journey.
        train = replace(train, ready=journey_of(train, line).ready)
    return train


def _names(table: Table) -> list[str]:
    names, first = table.texts("train"), dict[str, int]()
    for at, name in enumerate(names):
        if name and first.setdefault(name, at) != at:
            row = table.rows[first[name]].number
            message = f"row {row} has the same name. Give each train its own."
            table.fault(message, Place(at, "train", name))
    unnamed = [at for at, name in enumerate(names) if not name]
    for at in unnamed:
        names[at] = next(str(n) for n in count(at + 1) if str(n) not in first)
        first[names[at]] = at
    if "train" in table.position:
        table.remark([Place(at, "train", "") for at in unnamed], "no name, so it was numbered.")
    return names


def _weights(table: Table) -> dict[int, Number]:
    cells, weights = table.values("weight"), {}
    numbers = read_numbers(table, cells)
    for cell in cells:
        if weight := exact_weight(numbers.get(cell)):
            weights[cell.at] = weight
        else:
            table.fault(f"this is not a weight: {WEIGHT_REMEDY}.", cell)
    return weights


def _links(table: Table, names: Sequence[str], unread: set[str]) -> list[dict[str, Any]]:
    """For each row, the trains that it comes after and the turnaround, as `Train` takes them.

    A link to a train whose row is `unread` for its faults is left out, so that it adds none.
    """
    known = set(names)

    def linked(text: str) -> str:
        is_none = text in unread or (text not in known and text.casefold() in NO_VALUE)
        return "" if is_none else text

    named = [t for t in table.texts("after") if t in known or linked(t)]
    if named and not known.intersection(named):
        table.ignore("after", "it names no train of the list")
    by_kind = {type_of(n): table.texts(n) for n in table.position if n.startswith("after[")}
    if "after" not in table.position and not by_kind:
        table.ignore("turnaround", 'it needs a column "after" that names trains')
    turnarounds, links, idle = read_durations(table, "turnaround", least=0), [], []
    for at, after in enumerate(table.texts("after")):
        own = {kind: linked(texts[at]) for kind, texts in by_kind.items() if texts[at]}
        links.append(
            {"after": linked(after), "after_on": own, "turnaround": turnarounds.get(at, 0)}
        )
        if turnarounds.get(at) and not (linked(after) or after in unread or own):
            idle.append(table.cell(at, "turnaround"))
    table.remark(idle, 'this has no effect while "after" is empty.')
    return links


def _default_wait(table: Table) -> int | None:
    """The problem's own `max_wait`, which an export repeats in each row."""
    waits = read_durations(table, "default_max_wait", least=0)
    first = next(iter(waits.values()), None)
    for at in [at for at, seconds in waits.items() if seconds != first][:1]:
        message = "this differs from the rows above. Use max_wait for a train's own limit."
        table.fault(message, table.cell(at, "default_max_wait"))
    return first


def _types(table: Table, line: Line | None) -> list[str]:
    texts = table.texts("type")
    if line is None:
        return texts
    known = {"default": ""} | {plain(kind): kind for kind in line.types if plain(kind)}
    types = [text if text in line.types else known.get(plain(text), "") for text in texts]
    cells = [
        Place(at, "type", text)
        for at, text in enumerate(texts)
        if plain(text) and text not in line.types and plain(text) not in known
    ]
    if _only_describe(cells, types, line):
        table.remark(cells, "the line has no times for this type, so it takes the default times.")
    else:
        for cell in cells:
            types[cell.at] = cell.text
    return types


def _only_describe(unknown: list[Place], types: list[str], line: Line) -> bool:
    """Whether types that the line lacks are words for the ordinary train, and no slips.

    They are if the line has no types; or if the list uses them all, leaves no cell empty for the
    ordinary train, and spells nothing nearly like one of them.
    """
    if not line.types:
        return True
    words, known = {plain(cell.text[:100]) for cell in unknown}, list(map(plain, line.types))
    return (
        set(line.types) <= set(types)
        and types.count("") == len(unknown)
        and not any(get_close_matches(word, known, n=1) for word in words)
    )
