"""From a train's cells to its calls: which way it runs, what is an arrival, and on which day.

No word is read. A train runs the way its times grow, and of two times at a station the earlier is
the arrival.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from strsp2.base.errors import Fault
from strsp2.base.limits import DAY
from strsp2.base.times import format_time
from strsp2.io.cells.clocks import HALF_DAY, NIGHT_ENDS, next_at
from strsp2.io.listing import as_journey, later
from strsp2.io.published.page import LONGEST_RUN, Block, Cell, Course, fault_at
from strsp2.io.published.times import ESTIMATED, HOUR, half_of_day
from strsp2.railway.train import Call

# On a twelve-hour clock, a train that is listed this much before the one before runs half a day
# later. Trains are not listed strictly in order, as they start at different stations.
_OUT_OF_ORDER = 3 * HOUR


class Timed(NamedTuple):
    """A course with its calls, which are in order of travel. `unused` tells of a stand before it
    starts or after it ends. It `is_in_several` tables if they all have the same times for it."""

    course: Course
    block: Block
    calls: tuple[Call, ...]
    unused: str = ""
    is_in_several: bool = False

    @property
    def start(self) -> int:
        return self.calls[0].leaves

    def later(self, seconds: int) -> "Timed":
        return self._replace(calls=tuple(later(call, seconds) for call in self.calls))


class _Stay(NamedTuple):
    station: str
    first: int
    last: int
    cells: list[Cell]


def is_twelve_hour(blocks: Sequence[Block]) -> bool:
    """Whether no hour is above 12, and a train runs from 12:55 to 1:03 or is headed AM or PM."""
    courses = [course for block in blocks for course in block.courses]
    hours = [[stop.cell.seconds // HOUR for stop in course.stops] for course in courses]
    if not all(1 <= hour <= 12 for each in hours for hour in each):
        return False
    past_one = any(abs(first - second) >= 9 for each in hours for first, second in pairwise(each))
    return past_one or any(_half(course) is not None for course in courses)


def first_day(blocks: Sequence[Block]) -> int:
    """Where the times have dates, the seconds until the earliest begins; else 0."""
    times = (s.cell.seconds for b in blocks for course in b.courses for s in course.stops)
    return min((time // DAY * DAY for time in times if time > 1000 * DAY), default=0)


def timed(course: Course, block: Block, clock: int, zero: int) -> Timed | Fault:
    """After `clock` seconds the table's times start again. `zero` is its first day."""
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
    return Timed(course, block, as_journey(calls), next(stands, ""))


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
    cells = [stop.cell for stop in course.stops]

    def distance(cell: Cell) -> int:
        return min(abs(cell.until(other)) for other in cells if other is not cell)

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


def on_their_days(trains: Sequence[Timed], ways: Sequence[int], clock: int) -> list[Timed]:
    """A train at 0:24 that is listed after the 23:51 runs in the same night, at 24:24.

    On a twelve-hour clock, the 5:30 after the 11:42 likewise runs in the afternoon. `ways` has each
    train's direction.
    """
    groups: dict[tuple[int, int], list[int]] = {}
    for at, (train, way) in enumerate(zip(trains, ways, strict=True)):
        groups.setdefault((id(train.block), way), []).append(at)
    moved = list(trains)
    if clock < DAY:
        for group in groups.values():
            _into_afternoon(moved, group)
        return moved
    latest: dict[object, int] = {}  # By table, and by page and direction.
    for at, (train, way) in enumerate(zip(trains, ways, strict=True)):
        group, keys = groups[id(train.block), way], [id(train.block), (train.block.page.name, way)]
        after_evening = max(latest.get(key, 0) for key in keys) - train.start > HALF_DAY
        if train.start < NIGHT_ENDS and after_evening and not _opens_day(trains, group, at):
            moved[at] = train.later(DAY)
        elif train.start < NIGHT_ENDS and after_evening:
            latest |= dict.fromkeys(keys, 0)
        latest |= {key: max(latest.get(key, 0), moved[at].start) for key in keys}
    return moved


def _opens_day(trains: Sequence[Timed], group: list[int], at: int) -> bool:
    """Whether it is the first of its table and direction, with the day's trains still to come."""
    return at == group[0] and any(trains[other].start >= NIGHT_ENDS for other in group)


def _into_afternoon(trains: list[Timed], group: list[int]) -> None:
    before = 0
    for at in group:
        shift = (_half(trains[at].course) or 0) * HOUR
        while trains[at].start + shift < max(before - _OUT_OF_ORDER, NIGHT_ENDS):
            shift += HALF_DAY
            if _half(trains[at].course) is not None:
                shift = shift - HALF_DAY + (DAY if before > HALF_DAY else 0)
                break
        trains[at] = trains[at].later(shift)
        before = trains[at].start


def _half(course: Course) -> int | None:
    halves = map(half_of_day, course.remarks.values())
    return next((half for half in halves if half is not None), None)
