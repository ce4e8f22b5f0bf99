"""A train list's longest waits and turnarounds."""

from collections.abc import Sequence
from typing import NamedTuple

from strsp2.io.cells.durations import read_durations
from strsp2.io.cells.table import NO_VALUE, Table
from strsp2.railway.journey import Journey, route_of
from strsp2.railway.line import Line
from strsp2.railway.train import Train
from strsp2.railway.turnarounds import turnaround_faults


class Duty(NamedTuple):
    """As `Train` takes them."""

    max_wait: int | None
    after: str
    turnaround: int


def read_duties(table: Table, names: Sequence[str]) -> list[Duty]:
    """A duty a row. `names` are the rows' trains."""
    known = set(names)
    after = [t if t in known or t.casefold() not in NO_VALUE else "" for t in table.texts("after")]
    if any(after) and not known.intersection(after):
        table.ignore("after", "it names no train of the list")
        after = [""] * len(names)
    if "after" not in table.position:
        table.ignore("turnaround", 'it needs a column "after" that names trains')
    waits = read_durations(table, "max_wait", least=0)
    turnarounds = read_durations(table, "turnaround", least=0)
    idle = [table.cell(at, "turnaround") for at, time in turnarounds.items() if time]
    table.remark([c for c in idle if not after[c.at]], 'this has no effect while "after" is empty.')
    return [Duty(waits.get(at), after[at], turnarounds.get(at, 0)) for at in range(len(names))]


def read_default_wait(table: Table) -> int | None:
    """The problem's own `max_wait`, which an export repeats in each row."""
    waits = read_durations(table, "default_max_wait", least=0)
    first = next(iter(waits.values()), None)
    for at in [at for at, seconds in waits.items() if seconds != first][:1]:
        message = "this differs from the rows above. Use max_wait for a train's own limit."
        table.fault(message, table.cell(at, "default_max_wait"))
    return first


def check_turnarounds(table: Table, trains: dict[int, Train], line: Line) -> None:
    """`trains` are the valid ones by position of the row; links to the others are not judged."""
    rows = {train.name: at for at, train in trains.items()}
    unread = set(table.texts("train")) - rows.keys()
    if any(train.after for train in trains.values()):
        journeys = [Journey(route_of(train, line), (), ()) for train in trains.values()]
        for message in turnaround_faults(list(trains.values()), journeys, line):
            at = rows.get(message.split('"')[1])  # Each message quotes the train at fault first.
            if at is None:
                table.fault(message)
            elif trains[at].after not in unread:
                reason = message.removeprefix(f'Train "{trains[at].name}": ')
                table.fault(reason, table.cell(at, "after"))
