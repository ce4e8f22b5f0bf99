"""From a train's cells to its calls: which way it runs, what is an arrival, and on which day.

No word is read. A train runs the way its times grow, and of two times at a station the earlier is
the arrival.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

from strsp2.base.errors import Fault
from strsp2.base.limits import DAY, HOUR
from strsp2.base.times import format_time
from strsp2.io.cells.clocks import HALF_DAY, NIGHT_ENDS, next_at
from strsp2.io.listing import as_journey, later, quoted
from strsp2.io.published.page import LONGEST_RUN, Block, Cell, Course, fault_at
from strsp2.io.published.times import ESTIMATED, PAST_ONE, half_of_day
from strsp2.railway.train import Call

# On a twelve-hour clock, a train that is listed this much before the one before runs half a day
# later. Trains are not listed strictly in order, as they start at different stations.
_OUT_OF_ORDER = 3 * HOUR


@dataclass
class Timed:
    """A course with its calls, which are in order of travel. `unused` tells of a stand before it
    starts or after it ends. It `is_in_several` tables if they all have the same times for it.
    After `clock` seconds its table's times start again. `way` is its direction."""

    course: Course
    block: Block
    calls: tuple[Call, ...]
    clock: int
    unused: str = ""
    way: int = 0
    is_in_several: bool = False

    @property
    def start(self) -> int:
        return self.calls[0].leaves


class _Stay(NamedTuple):
    station: str
    first: int
    last: int
    cells: list[Cell]


def clock_of(blocks: Sequence[Block]) -> int:
    """Half a day if no hour is above 12, and a train runs past one or is headed AM or PM."""
    courses = [course for block in blocks for course in block.courses]
    times = [[cell.seconds for cell in course.cells] for course in courses]
    may_be = all(1 <= time // HOUR <= 12 for each in times for time in each)
    past_one = any(abs(a - b) > PAST_ONE for each in times for a, b in pairwise(each))
    return HALF_DAY if may_be and (past_one or {*map(_half, courses)} - {None}) else DAY


def first_day(blocks: Sequence[Block]) -> int:
    """Where the times have dates, the seconds until the earliest begins; else 0."""
    times = (s.cell.seconds for b in blocks for course in b.courses for s in course.stops)
    return min((time // DAY * DAY for time in times if time > 1000 * DAY), default=0)


def timed(course: Course, block: Block, clock: int, zero: int) -> Timed | Fault:
    """`zero` is the table's first day."""
    stays = list(_stays(course, clock, zero))
    backwards = stays[::-1]
    if _length(backwards, clock) < _length(stays, clock):
        stays = backwards
    calls, now = [], stays[0].first % clock if clock < DAY else stays[0].first
    for before, stay in zip([stays[0]._replace(last=now), *stays], stays, strict=False):
        run = stay.first - before.last
        if run < 0 or run > DAY or clock < DAY:
            run %= clock
            if run > min(LONGEST_RUN, clock // 2):
                return _goes_back(course, block, before, stay)
        arrival = now + run
        now = arrival + stay.last - stay.first
        times = [time for cell in stay.cells for time in cell.times]
        stop = 0 if all(time.passes for time in times) else None
        is_estimate = any(ESTIMATED in time.note for time in times)
        calls.append(Call(stay.station, arrival, now, stop, is_estimate))
    stands = (
        f"at {call.station} from {format_time(call.arrives)} to {format_time(call.leaves)}"
        for call in (calls[0], calls[-1])
        if call.arrives < call.leaves
    )
    return Timed(course, block, as_journey(calls), clock, next(stands, ""))


def _stays(course: Course, clock: int, zero: int) -> Iterator[_Stay]:
    for station, stops in groupby(course.stops, lambda stop: stop.station):
        cells = [stop.cell for stop in stops]
        given = [time.seconds for cell in cells for time in cell.times]
        times = [time - zero if time >= zero else time for time in given]
        if max(times) - min(times) > clock - LONGEST_RUN / 2:  # It stands there over midnight.
            times = [next_at(time, max(times) - clock // 2, clock) for time in times]
        yield _Stay(station, min(times), max(times), cells)


def _length(stays: list[_Stay], clock: int) -> int:
    return sum((second.first - first.last) % clock for first, second in pairwise(stays))


def _goes_back(course: Course, block: Block, before: _Stay, stay: _Stay) -> Fault:
    """A time that is hours from all the train's others is the wrong one, or else the later."""

    def distance(cell: Cell) -> int:
        return min(abs(cell.until(other)) for other in course.cells if other is not cell)

    farthest = max(stay.cells + before.cells, key=distance)
    train = f'train "{course.name}"' if course.name else "this train"
    if distance(farthest) >= HOUR:
        said = f"this is hours away from the other times of {train}. Correct it"
    else:
        farthest = stay.cells[0]
        said = (
            f'{train} is at "{stay.station}" before it leaves "{before.station}" at '
            f"{format_time(before.last % DAY)}. Correct one of the two times"
        )
    return fault_at(block.page, farthest, f"{said}, or leave out the row or the column.")


def on_their_days(trains: Sequence[Timed]) -> Iterator[str]:
    """A train at 0:24 that is listed after the 23:51 runs in the same night, at 24:24. On a
    twelve-hour clock, the 5:30 after the 11:42 runs in the afternoon. Gives notices of both."""
    tables: dict[tuple[int, int], list[Timed]] = {}
    for train in trains:
        tables.setdefault((id(train.block), train.way), []).append(train)
    latest: dict[object, int] = {}  # By table and direction, by table, and by page and direction.
    moved = []
    for train in trains:
        own, start = (id(train.block), train.way), train.start
        keys = [id(train.block), (train.block.page.name, train.way)]
        if train.clock < DAY:
            start = latest[own] = _in_its_half(train, latest.get(own, 0))
        elif start < NIGHT_ENDS and max(latest.get(key, 0) for key in keys) - start > HALF_DAY:
            if train is tables[own][0] and any(t.start >= NIGHT_ENDS for t in tables[own]):
                latest |= dict.fromkeys(keys, 0)  # It opens a table of the day's trains.
            else:
                start += DAY
        latest |= {key: max(latest.get(key, 0), start) for key in keys}
        moved += [format_time(start % DAY)] if start - train.start >= DAY else []
        if shift := start - train.start:
            train.calls = tuple(later(call, shift) for call in train.calls)
    for page in dict.fromkeys(train.block.page.name for train in trains if train.clock < DAY):
        yield f"{page}: the times were read on a twelve-hour clock, in the order of the day."
    if moved:
        yield (
            f"The trains at {quoted(moved)} are listed after those of the evening, so they were "
            "taken to run after midnight, on the next day."
        )


def _in_its_half(train: Timed, before: int) -> int:
    """When it starts, if the train that is listed `before` it starts then."""
    half = _half(train.course)
    if half is None:
        return next_at(train.start, max(before - _OUT_OF_ORDER, NIGHT_ENDS), HALF_DAY)
    start = train.start + half * HOUR
    return start + DAY if start < NIGHT_ENDS and before > HALF_DAY else start


def _half(course: Course) -> int | None:
    halves = map(half_of_day, course.remarks.values())
    return next((half for half in halves if half is not None), None)
