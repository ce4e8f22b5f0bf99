"""From the tables of all the files to one list of trains along one line."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from strsp2.base.errors import Fault, InputError
from strsp2.base.limits import DAY, MAX_TRACKS
from strsp2.base.times import format_time
from strsp2.io.listing import ListedTrain, Listing, named, quoted
from strsp2.io.published import calls
from strsp2.io.published.calls import Timed
from strsp2.io.published.order import line_order
from strsp2.io.published.page import Block
from strsp2.io.published.remarks import Remarks, with_remarks
from strsp2.io.published.stations import sequences
from strsp2.io.published.times import HOUR
from strsp2.railway.route import Route

# A train that goes on in another table does so within this time.
_LONGEST_CHANGE_OF_TABLE = HOUR


def gather(blocks: Sequence[Block]) -> Listing:
    """Raises `InputError` if a train goes back in time, or the stations are not on one line."""
    if not any(block.courses for block in blocks):
        raise InputError("No train with times at two stations is left. Leave out less.")
    clocks = {page: _clock(blocks, page) for page in dict.fromkeys(b.page.name for b in blocks)}
    trains = _timed(blocks, clocks)
    kilometres = _kilometres(blocks)
    stations, doubts = _stations(blocks, trains, kilometres)
    ways = [_direction(train, stations) for train in trains]
    dated = _on_their_days(trains, ways, clocks)
    notices = [*_day_notices(trains, dated, clocks), *_stand_notices(dated), *doubts]
    trains = _joined(dated, ways)
    listing = named(
        Listing(
            tuple(stations),
            tuple(ListedTrain(train.course.name, train.calls) for train in trains),
            {name: km for name, km in kilometres.items() if name in stations},
            tuple(notices),
            {n: count for b in blocks for n, count in b.tracks.items() if 0 < count <= MAX_TRACKS},
        )
    )
    return with_remarks(listing, _remarks(trains, stations))


def drop_timeless(blocks: Sequence[Block]) -> list[str]:
    """Take out the trains that have no times at two stations. Returns a notice of them."""
    dropped = []
    for block in blocks:
        short = [course for course in block.courses if len(course.stations) < 2]
        dropped += [*block.timeless, *(course.name for course in short if course.name)]
        block.drop_trains(short, "a train needs times at two stations")
    if not dropped:
        return []
    return [f"Left out, as they have no times at two stations: the trains {quoted(dropped)}."]


def _clock(blocks: Sequence[Block], page: str) -> int:
    """The seconds after which the times on a page start again."""
    return DAY // 2 if calls.is_twelve_hour([b for b in blocks if b.page.name == page]) else DAY


def _timed(blocks: Sequence[Block], clocks: dict[str, int]) -> list[Timed]:
    zero = calls.first_day(blocks)
    found = [calls.timed(c, b, clocks[b.page.name], zero) for b in blocks for c in b.courses]
    faults = [each for each in found if isinstance(each, Fault)]
    if len(faults) > max(2, len(found) / 2):
        message = "is not a timetable: its times do not grow from one station to the next."
        raise InputError([Fault(message, faults[0].file), faults[0]])
    if faults:
        raise InputError(faults)
    return [each for each in found if isinstance(each, Timed)]


def _kilometres(blocks: Sequence[Block]) -> dict[str, float]:
    """Each table may count from its own first station, so those of one table are taken."""
    return max((block.kilometres for block in blocks), key=len)


def _stations(
    blocks: Sequence[Block], trains: list[Timed], kilometres: dict[str, float]
) -> tuple[list[str], list[str]]:
    """From the first at which a train calls to the last."""
    called = {call.station for train in trains for call in train.calls}
    orders = [names for block in blocks if block.stations for names in sequences(block)]
    orders += [[call.station for call in t.calls] for t in trains if not t.block.stations]
    served = [_between_first_and_last(names, called) for names in orders]
    unnamed = [ListedTrain("", train.calls) for train in trains]
    return line_order([names for names in served if names[1:]], unnamed, kilometres)


def _between_first_and_last(names: list[str], called: set[str]) -> list[str]:
    places = [at for at, name in enumerate(names) if name in called]
    return names[places[0] : places[-1] + 1] if places else []


def _direction(train: Timed, stations: list[str]) -> int:
    return Route(*(stations.index(train.calls[end].station) for end in (0, -1))).direction


def _on_their_days(trains: list[Timed], ways: list[int], clocks: dict[str, int]) -> list[Timed]:
    dated = []
    for page, clock in clocks.items():
        own = [at for at, train in enumerate(trains) if train.block.page.name == page]
        dated += calls.on_their_days([trains[at] for at in own], [ways[at] for at in own], clock)
    return dated


def _day_notices(trains: list[Timed], dated: list[Timed], clocks: dict[str, int]) -> Iterator[str]:
    for page, clock in clocks.items():
        if clock < DAY:
            yield (
                f"{page}: the times were read on a twelve-hour clock, with the trains listed in "
                "the order of the day."
            )
    moved = [
        format_time(train.start)
        for train, later in zip(trains, dated, strict=True)
        if later.start > train.start and clocks[train.block.page.name] == DAY
    ]
    if moved:
        yield (
            f"The trains at {quoted(moved)} are listed after those of the evening, so they were "
            "taken to run after midnight, at the end of the day."
        )


def _stand_notices(trains: list[Timed]) -> Iterator[str]:
    if standing := [train for train in trains if train.unused]:
        name = f'"{standing[0].course.name}"' if standing[0].course.name else "one"
        yield (
            "An arrival at a train's first station, or a departure from its last, is not used, as "
            f"it is taken to be in a siding then ({len(standing):,} in all): {name} stands "
            f"{standing[0].unused}. If it keeps a track meanwhile, that station may need one more."
        )


def _joined(trains: list[Timed], ways: list[int]) -> list[Timed]:
    """A train that is in two tables counts once, as does one that goes on in another table."""
    namesakes: dict[tuple[str, int], list[int]] = {}
    for at in sorted(range(len(trains)), key=lambda at: trains[at].start):
        namesakes.setdefault((trains[at].course.name, ways[at]), []).append(at)
    kept = dict(enumerate(trains))
    for group in (group for (name, _), group in namesakes.items() if name):
        for first, second in combinations(group, 2):
            both = first in kept and second in kept and _as_one(kept[first], kept[second])
            if both:
                kept[first] = both
                del kept[second]
    return list(kept.values())


def _as_one(first: Timed, second: Timed) -> Timed | None:
    if first.calls == second.calls:
        remarks = first.course.remarks.items() & second.course.remarks.items()
        course = replace(first.course, remarks=dict(sorted(remarks)))
        return first._replace(course=course, is_in_several=True)
    end, start = first.calls[-1], second.calls[0]
    if end.station == start.station and 0 <= start.leaves - end.arrives <= _LONGEST_CHANGE_OF_TABLE:
        through = replace(end, departure=start.departure)
        return first._replace(calls=(*first.calls[:-1], through, *second.calls[1:]))
    return None


def _remarks(trains: list[Timed], stations: list[str]) -> list[Remarks]:
    """Which table a train is in counts as a remark, if the tables may be for different days."""
    remarks = [dict(train.course.remarks) for train in trains]
    if _tables_overlap(trains, stations):
        for train, said in zip(trains, remarks, strict=True):
            if not train.is_in_several:
                grid = train.block.page.grid
                said |= {"File or sheet": grid.sheet or grid.name, "Table": train.block.title}
    return list(remarks)


def _tables_overlap(trains: list[Timed], stations: list[str]) -> bool:
    """Whether two tables have trains of one direction at the same hours, as two days have."""
    starts: dict[tuple[int, int], list[int]] = {}
    for train in trains:
        if not train.is_in_several:
            key = _direction(train, stations), id(train.block)
            starts.setdefault(key, []).append(train.start)
    return any(
        first[0] == second[0]
        and min(starts[first]) <= max(starts[second])
        and min(starts[second]) <= max(starts[first])
        for first, second in combinations(starts, 2)
    )
