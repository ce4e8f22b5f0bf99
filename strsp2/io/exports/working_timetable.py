"""A timetable as railways print it: stations down, trains across, a block a direction."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from typing import Literal, NamedTuple

from strsp2.base.times import format_clock
from strsp2.io.exports.crossings import crossing_notes
from strsp2.io.files.grid import Sheet
from strsp2.railway.problem import Problem
from strsp2.railway.route import DIRECTIONS
from strsp2.railway.services.sets import set_numbers
from strsp2.railway.timetable import Run, Timetable, Visit

TITLE = "Working timetable"
_NUMBERED = re.compile(r"Signal \d+")


class WorkingRow(NamedTuple):
    """`cells` has a text for each train. A station's name is the `label` of its first row only."""

    label: str
    kind: Literal["about", "arr", "dep", "crossings"]
    cells: tuple[str, ...]
    is_loop: bool = False

    @property
    def has_times(self) -> bool:
        return self.kind in ("arr", "dep")

    @property
    def texts(self) -> list[str]:
        return [self.label, self.kind if self.has_times else "", *self.cells]


class WorkingBlock(NamedTuple):
    """One direction. `head` has the trains' names, and then their types and sets if there are any.

    All its text is raw: escape it before display.
    """

    title: str
    head: tuple[WorkingRow, ...]
    rows: tuple[WorkingRow, ...]

    @property
    def trains(self) -> tuple[str, ...]:
        return self.head[0].cells

    @property
    def times(self) -> list[str]:
        return [cell for row in self.rows if row.has_times for cell in row.cells if cell]

    def heading(self, title: str, days: str) -> list[str]:
        return [line for line in (title, f"{TITLE}: {self.title}", days) if line]

    def part(self, trains: slice) -> "WorkingBlock":
        """For some of its trains, without the rows that say nothing about those."""
        head, rows = (
            [row._replace(cells=row.cells[trains]) for row in each]
            for each in (self.head, self.rows)
        )
        return WorkingBlock(self.title, _worth_printing(head), _worth_printing(rows))


def working_blocks(
    timetable: Timetable, only: Collection[str] | None = None, every_signal: bool = False
) -> list[WorkingBlock]:
    """A block for each direction that has trains, which are in the order in which they run.

    Staff have no use for the times at a signal that has only a number, and where no train stops.
    """
    problem, line, blocks = timetable.problem, timetable.problem.line, []
    notes, sets = crossing_notes(timetable), set_numbers(problem)
    next_working = {train.after: train.name for train in problem.trains}
    chosen = [run for run in timetable.runs if only is None or run.train.name in only]
    for direction in DIRECTIONS:
        runs = _in_order([run for run in chosen if run.train.direction == direction])
        names = tuple(run.train.name for run in runs)
        head = [
            WorkingRow("Train", "about", names),
            WorkingRow("Type", "about", tuple(run.train.type for run in runs)),
            WorkingRow("Set", "about", tuple(str(sets.get(name, "")) for name in names)),
        ]
        columns, rows = [_column(run, problem) for run in runs], list[WorkingRow]()
        for point in line.route(direction).points:
            times = [column.get(point, ("", "")) for column in columns]
            crossings = tuple(notes.get((name, point), "") for name in names)
            is_signal = not line.is_loop(point) and _NUMBERED.fullmatch(line.points[point])
            if every_signal or not is_signal or any(arrival for arrival, _ in times):
                rows += _station_rows(line.points[point], line.is_loop(point), times, crossings)
        following = tuple(next_working.get(name, "") for name in names)
        rows.append(WorkingRow("Next working", "about", following))
        if runs:
            title = f"{line.origin(direction)} to {line.destination(direction)}"
            blocks.append(WorkingBlock(title, _worth_printing(head), _worth_printing(rows)))
    return blocks


def working_sheet(timetable: Timetable, title: str = "", days: str = "") -> Sheet:
    """The blocks one under the other, for a CSV file. `days` says when the timetable applies."""
    blocks, rows = working_blocks(timetable, every_signal=True), list[list[str]]()
    for block in blocks:
        rows += [[line] for line in block.heading(title, days)]
        rows += [*(row.texts for row in (*block.head, *block.rows)), []]
    signs = legend(blocks)
    rows = [*rows, [signs]] if signs else rows[:-1]
    width = max(map(len, rows), default=0)
    return [[*row, *[""] * (width - len(row))] for row in rows]


def legend(blocks: Sequence[WorkingBlock]) -> str:
    """What the signs mean that these blocks use."""
    times = [time for block in blocks for time in block.times]
    hours = (int(time.lstrip("(~").partition(":")[0]) for time in times)
    meanings = {
        "In brackets: the train does not stop.": any(map(is_pass, times)),
        "~ marks a time that was worked out.": any("~" in time for time in times),
        "Hours count on past midnight.": any(hour > 23 for hour in hours),
    }
    return " ".join(meaning for meaning, is_used in meanings.items() if is_used)


def is_pass(time: str) -> bool:
    return time.startswith("(")


def _worth_printing(rows: Sequence[WorkingRow]) -> tuple[WorkingRow, ...]:
    return tuple(row for row in rows if row.has_times or any(row.cells))


def _in_order(runs: list[Run]) -> list[Run]:
    """A train that starts on the way stands where it would if it came from the first station."""
    if not runs:
        return []
    longest = max(runs, key=lambda run: len(run.journey.route.points))
    running = {v.point: (v.departure or 0) - longest.departure for v in longest.visits[:-1]}
    return sorted(runs, key=lambda run: run.departure - running.get(run.journey.route.origin, 0))


def _station_rows(
    station: str, is_loop: bool, times: Sequence[tuple[str, str]], crossings: tuple[str, ...]
) -> Iterator[WorkingRow]:
    arrivals, departures = (tuple(pair[at] for pair in times) for at in (0, 1))
    if any(arrivals):
        yield WorkingRow(station, "arr", arrivals, is_loop)
    if any(departures) or not any(arrivals):
        yield WorkingRow("" if any(arrivals) else station, "dep", departures, is_loop)
    yield WorkingRow("", "crossings", crossings, is_loop)


def _column(run: Run, problem: Problem) -> dict[int, tuple[str, str]]:
    """By point, the train's arrival and departure. The arrival is left out if it is the same."""
    line, column = problem.line, {}
    for visit in run.visits:
        sign = "~" if _is_estimated(run, visit, line.points[visit.point]) else ""
        form = f"({sign}{{}})" if run.passes(visit.point) else f"{sign}{{}}"
        arrival, departure = (
            "" if time is None else form.format(_clock(time, problem, line.is_loop(visit.point)))
            for time in (visit.arrival, visit.departure)
        )
        column[visit.point] = "" if arrival == departure else arrival, departure
    return column


def _is_estimated(run: Run, visit: Visit, station: str) -> bool:
    calls = run.train.calls
    if visit.point in run.journey.route:
        return any(call.station == station and call.estimated for call in calls)
    return bool(calls) and all(call.station != station or call.estimated for call in calls)


def _clock(time: int, problem: Problem, is_loop: bool) -> str:
    """Past midnight the hours count on, as in 24:10.

    With a time step, the time at a halt is rounded down, so that nobody misses the train.
    """
    if not is_loop:
        time -= time % math.gcd(problem.time_step, 60)
    return format_clock(time, fractions=problem.time_step > 1)
