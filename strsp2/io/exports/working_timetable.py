"""A timetable as railways print it: stations down, trains across, a block a direction."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from strsp2.io.files.grid import Sheet
from strsp2.railway.route import DIRECTIONS
from strsp2.railway.timetable import Run, Timetable, Visit

Mark = Literal["arr", "dep", ""]

ESTIMATED = "~"
TITLE = "Working timetable"
LEGEND = f"{ESTIMATED} marks a passing time that was worked out, as the train has none of its own."


class WorkingRow(NamedTuple):
    """A row of times, or with no `mark` the crossings at the station above. `station` is on the
    first of its rows only, and `cells` has a text for each train."""

    station: str
    mark: Mark
    cells: tuple[str, ...]
    is_loop: bool


class WorkingBlock(NamedTuple):
    """One direction. All its text is raw: escape it before display."""

    title: str
    trains: tuple[str, ...]
    rows: tuple[WorkingRow, ...]

    @property
    def has_estimates(self) -> bool:
        return any(c.startswith(ESTIMATED) for row in self.rows if row.mark for c in row.cells)

    def sheet(self) -> list[list[str]]:
        blank = [""] * (len(self.trains) + 1)
        rows = ([row.station, row.mark, *row.cells] for row in self.rows)
        return [[f"{TITLE}: {self.title}", *blank], ["", "Train", *self.trains], *rows]


class _Stay(NamedTuple):
    run: Run
    since: int
    until: int


def working_blocks(timetable: Timetable) -> list[WorkingBlock]:
    """A block for each direction that has trains, which are in the order in which they run."""
    line, blocks = timetable.problem.line, []
    visits = {run.train.name: {v.point: v for v in run.visits} for run in timetable.runs}
    notes = _crossings(timetable, visits)
    for direction in DIRECTIONS:
        runs = _in_order([run for run in timetable.runs if run.train.direction == direction])
        rows = []
        for point in line.route(direction).points:
            name, is_loop = line.points[point], line.is_loop(point)
            here = [visits[run.train.name].get(point) for run in runs]
            signs = [ESTIMATED if _is_estimated(run, point, name) else "" for run in runs]
            met = tuple(notes.get((run.train.name, point), "") for run in runs)
            own = list(_time_rows(here, signs))
            if any(met):
                own.append(("", met))
            for at, (mark, cells) in enumerate(own):
                rows.append(WorkingRow("" if at else name, mark, cells, is_loop))
        if runs:
            title = f"{line.origin(direction)} to {line.destination(direction)}"
            blocks.append(WorkingBlock(title, tuple(r.train.name for r in runs), tuple(rows)))
    return blocks


def working_sheet(timetable: Timetable) -> Sheet:
    """The blocks one under the other, for a CSV file."""
    blocks = working_blocks(timetable)
    rows = [row for block in blocks for row in (*block.sheet(), [])]
    rows = [*rows, [LEGEND]] if any(block.has_estimates for block in blocks) else rows[:-1]
    width = max(map(len, rows), default=0)
    return [[*row, *[""] * (width - len(row))] for row in rows]


def _in_order(runs: list[Run]) -> list[Run]:
    """A train that starts on the way stands where it would if it came from the first station."""
    if not runs:
        return []
    longest = max(runs, key=lambda run: len(run.journey.route.points))
    running = {v.point: _stay(longest, v).until - longest.departure for v in longest.visits}
    return sorted(runs, key=lambda run: run.departure - running.get(run.journey.route.origin, 0))


def _is_estimated(run: Run, point: int, station: str) -> bool:
    calls = run.train.calls
    if point in run.journey.route:
        return any(call.station == station and call.estimated for call in calls)
    return bool(calls) and all(call.station != station or call.estimated for call in calls)


def _time_rows(
    visits: Sequence[Visit | None], signs: Sequence[str]
) -> Iterator[tuple[Mark, tuple[str, ...]]]:
    """An arrival is shown only where it differs from the departure."""
    arrivals = [v.arrival if v and v.arrival != v.departure else None for v in visits]
    departures = [v.departure if v else None for v in visits]
    has_arrivals = any(time is not None for time in arrivals)
    if has_arrivals:
        yield "arr", tuple(map(_clock, arrivals, signs))
    if not has_arrivals or any(time is not None for time in departures):
        yield "dep", tuple(map(_clock, departures, signs))


def _clock(time: int | None, sign: str) -> str:
    """Past midnight the hours count on, as in 24:10."""
    if time is None:
        return ""
    seconds = f":{time % 60:02}" if time % 60 else ""
    return f"{sign}{time // 3600:02}:{time // 60 % 60:02}{seconds}"


def _crossings(
    timetable: Timetable, visits: dict[str, dict[int, Visit]]
) -> dict[tuple[str, int], str]:
    """By train and loop, such as "meets 102, 104; passed by IC 7"."""
    notes: dict[tuple[str, int], dict[str, list[str]]] = {}
    for point in timetable.problem.line.loops:
        here = ((run, visits[run.train.name].get(point)) for run in timetable.runs)
        for first, second in _together([_stay(run, visit) for run, visit in here if visit]):
            names = first.run.train.name, second.run.train.name
            for at, verb in enumerate(_verbs(first, second, point)):
                notes.setdefault((names[at], point), {}).setdefault(verb, []).append(names[1 - at])
    return {
        key: "; ".join(f"{verb} {', '.join(others)}" for verb, others in said.items())
        for key, said in notes.items()
    }


def _together(stays: list[_Stay]) -> Iterator[tuple[_Stay, _Stay]]:
    """Each two that overlap, in the order of their arrival."""
    standing: list[_Stay] = []
    for stay in sorted(stays, key=lambda stay: (stay.since, -stay.until)):
        standing = [other for other in standing if other.until >= stay.since]
        yield from ((other, stay) for other in standing)
        standing.append(stay)


def _stay(run: Run, visit: Visit) -> _Stay:
    times = [time for time in (visit.arrival, visit.departure) if time is not None]
    return _Stay(run, times[0], times[-1])


def _verbs(first: _Stay, second: _Stay, point: int) -> tuple[str, ...]:
    """What each does to the other, of two trains that are at a loop together."""
    routes = [stay.run.journey.route for stay in (first, second)]
    if routes[0].direction != routes[1].direction:
        return "meets", "meets"
    if second.until < first.until and point != routes[1].destination:
        return "passed by", "passes"
    return ()
