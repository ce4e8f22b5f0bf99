"""The train list."""

from dataclasses import dataclass
from datetime import date
from itertools import count, pairwise

from strsp2.base.fields import WEIGHT_REMEDY, Number, exact_weight
from strsp2.base.limits import DAY
from strsp2.base.times import TimeStyle, format_time
from strsp2.io.cells.directions import read_directions
from strsp2.io.cells.headers import plain
from strsp2.io.cells.moments import Moment, not_before, read_moments, time_cell, time_header
from strsp2.io.cells.numbers import read_numbers
from strsp2.io.cells.table import Place, Table
from strsp2.io.files.grid import Cell, Sheet
from strsp2.railway.line import Line
from strsp2.railway.problem import Problem
from strsp2.railway.train import Train

HALF_DAY = DAY // 2


@dataclass(frozen=True)
class TrainList:
    trains: tuple[Train, ...] = ()
    time_style: TimeStyle = "clock"
    first_day: date | None = None


def read_trains(table: Table, line: Line | None, first_day: date | None = None) -> TrainList:
    """The trains, unless this leaves faults in `table`. With no `line`, any type passes."""
    names, directions = _names(table), read_directions(table, line)
    moments = read_moments(table, ["ready", "due"], first_day)
    ready = {at: moment.seconds for at, moment in moments.by_field["ready"].items()}
    earliest = {at: seconds - HALF_DAY for at, seconds in ready.items()}
    due = not_before(
        table, moments.by_field["due"], earliest, "over 12 hours before its ready time"
    )
    weights, types = _weights(table), _types(table, line)
    _remark_on_ready_times(table, moments.by_field["ready"])
    early = [m.cell for at, m in moments.by_field["due"].items() if due[at] < ready.get(at, 0)]
    table.remark(early, "this is before the train is ready, so it will be late.")
    if table.faults:
        return TrainList()
    trains = (
        Train(name, directions[at], ready.get(at, 0), due.get(at), weights.get(at, 1), types[at])
        for at, name in enumerate(names)
    )
    return TrainList(tuple(trains), moments.style, moments.first_day)


def trains_sheet(problem: Problem, as_text: bool = False) -> Sheet:
    times = [time_header(name, problem) for name in ("ready", "due")]
    header: list[Cell] = ["train", "direction", *times, "weight", "type"]
    return [header, *(train_cells(train, problem, as_text) for train in problem.trains)]


def train_cells(train: Train, problem: Problem, as_text: bool = False) -> list[Cell]:
    due = None if train.due is None else time_cell(train.due, problem, as_text)
    undated = problem.time_style == "clock" and not problem.first_day
    if undated and train.due is not None and train.due < min(DAY, train.ready - HALF_DAY):
        due = f"{format_time(train.due)} +0"  # Or it would be read as on the next day.
    ready = time_cell(train.ready, problem, as_text)
    return [train.name, train.direction, ready, due, train.weight, train.type]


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


def _types(table: Table, line: Line | None) -> list[str]:
    types = table.texts("type")
    if line is None:
        return types
    known = {"default": "", "": ""} | {plain(kind): kind for kind in line.types if plain(kind)}
    for at, text in enumerate(types):
        if text and text not in line.types:
            types[at] = known.get(plain(text), "")
            if plain(text) not in known:
                listed = ", ".join(f'"{kind}"' for kind in line.types) or "none"
                message = (
                    f"the line has no such train type (it has: {listed}). "
                    f"Add the column run_time[{text}] to the line, or clear the type."
                )
                table.fault(message, Place(at, "type", text))
    return types


def _remark_on_ready_times(table: Table, ready: dict[int, Moment]) -> None:
    if ready:
        empty = [Place(at, "ready", "") for at, text in enumerate(table.texts("ready")) if not text]
        table.remark(empty, "empty, so the train is ready at 0.")
    in_rows = [ready[at] for at in sorted(ready)]
    steps_back = [(a, b) for a, b in pairwise(in_rows) if b.seconds < a.seconds]
    # A list in order of time that starts over in the small hours may mean the next day.
    past_midnight = [
        later.cell
        for earlier, later in (steps_back if len(steps_back) <= 2 else [])
        if later.floating and later.seconds < DAY // 8 and 7 * DAY // 8 < earlier.seconds < DAY
    ]
    table.remark(past_midnight, 'read as early on the first day. For the next day, add "+1".')
