"""From the tables of all the files to one list of trains along one line."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from openpyxl.utils import get_column_letter

from strsp2.base.errors import Fault, InputError
from strsp2.base.limits import HOUR, MAX_TRACKS
from strsp2.io.cells.clocks import NIGHT_ENDS
from strsp2.io.listing import ListedTrain, Listing, named, quoted
from strsp2.io.published.calls import Timed, clock_of, first_day, on_their_days, timed
from strsp2.io.published.order import line_order
from strsp2.io.published.page import Block, Cell
from strsp2.io.published.remarks import Remarks, with_remarks
from strsp2.io.published.stations import sequences
from strsp2.railway.route import Route

# A train that goes on in another table does so within this time.
_LONGEST_CHANGE_OF_TABLE = HOUR


def gather(blocks: Sequence[Block]) -> Listing:
    """Raises `InputError` if a train goes back in time, or the stations are not on one line."""
    if not any(block.courses for block in blocks):
        raise InputError("No train with times at two stations is left. Leave out less.")
    trains = _timed(blocks)
    # Each table may count from its own first station, so those of one table are taken.
    kilometres = max((block.kilometres for block in blocks), key=len)
    stations, doubts = _stations(blocks, trains, kilometres)
    for train in trains:
        train.way = Route(*(stations.index(train.calls[end].station) for end in (0, -1))).direction
    turning = {t.course.cells[0] for t in trains} & {t.course.cells[-1] for t in trains}
    notices = [*on_their_days(trains), *_time_notices(trains, turning), *doubts]
    trains = _joined(trains)
    # The two legs of a train that turns back share a cell, and so a set.
    sets = (next((str(c.place) for c in t.course.cells if c in turning), "") for t in trains)
    listed = (ListedTrain(t.course.name, t.calls, set=s) for t, s in zip(trains, sets, strict=True))
    kilometres = {name: km for name, km in kilometres.items() if name in stations}
    tracks = {n: count for b in blocks for n, count in b.tracks.items() if 0 < count <= MAX_TRACKS}
    listing = Listing(tuple(stations), tuple(listed), kilometres, tuple(notices), tracks)
    return with_remarks(named(listing), _remarks(trains))


def drop_timeless(blocks: Sequence[Block]) -> list[str]:
    """Take out the trains that have no times at two stations. Returns a notice of them."""
    dropped, running = [], {"", *(c.name for b in blocks for c in b.courses if len(c.stations) > 1)}
    for block in blocks:
        short = [course for course in block.courses if len(course.stations) < 2]
        dropped += [course.name for course in short if course.name not in running]
        block.drop_trains(short, "a train needs times at two stations")
    if not dropped:
        return []
    return [f"Left out, as they have no times at two stations: the trains {quoted(dropped)}."]


def _timed(blocks: Sequence[Block]) -> list[Timed]:
    pages = {block.page.name for block in blocks}
    clocks = {page: clock_of([b for b in blocks if b.page.name == page]) for page in pages}
    zero = first_day(blocks)
    found = [timed(c, b, clocks[b.page.name], zero) for b in blocks for c in b.courses]
    faults = [each for each in found if isinstance(each, Fault)]
    if len(faults) > max(2, len(found) / 2):
        message = "is not a timetable: its times do not grow from one station to the next."
        raise InputError([Fault(message, faults[0].file), faults[0]])
    if faults:
        raise InputError(faults)
    return [each for each in found if isinstance(each, Timed)]


def _stations(
    blocks: Sequence[Block], trains: list[Timed], kilometres: dict[str, float]
) -> tuple[list[str], list[str]]:
    """From the first at which a train calls to the last."""
    called = {call.station for train in trains for call in train.calls}
    orders = [names for block in blocks if block.stations for names in sequences(block)]
    orders += [[call.station for call in t.calls] for t in trains if not t.block.stations]
    served = []
    for names in orders:
        if len(places := [at for at, name in enumerate(names) if name in called]) > 1:
            served.append(names[places[0] : places[-1] + 1])
    return line_order(served, [train.calls for train in trains], kilometres)


def _time_notices(trains: list[Timed], turning: set[Cell]) -> Iterator[str]:
    if all(train.start < NIGHT_ENDS for train in trains):
        column = get_column_letter(trains[0].course.cells[0].column + 1)
        yield (
            f'Every train starts at night, as "{trains[0].course.name}" does in column {column}. '
            "If such times count from the start of a journey, they are no timetable."
        )
    if turns := {train.calls[0].station for train in trains if train.course.cells[0] in turning}:
        yield f"Trains turn back at {quoted(sorted(turns))}, and were taken to leave as they come."
    if standing := [train for train in trains if train.unused]:
        name = f'"{standing[0].course.name}"' if standing[0].course.name else "one"
        yield (
            "An arrival at a train's first station, or a departure from its last, is not used, as "
            f"it is taken to be in a siding then ({len(standing):,} in all): {name} stands "
            f"{standing[0].unused}. If it keeps a track meanwhile, that station may need one more."
        )


def _joined(trains: list[Timed]) -> list[Timed]:
    """A train that is in two tables counts once, as does one that goes on in another table."""
    kept, known = dict(enumerate(trains)), dict[object, int]()
    for at, train in sorted(kept.items(), key=lambda each: each[1].start):
        own = train.course.name, train.way
        first = known.get((own, train.calls), known.get((own, train.calls[0].station)))
        if first is not None and train.course.name and (both := _as_one(kept[first], train)):
            del kept[at]
            kept[first], at = both, first
        known[own, train.calls] = known[own, train.calls[-1].station] = at
    return list(kept.values())


def _as_one(first: Timed, second: Timed) -> Timed | None:
    if first.calls == second.calls:
        remarks = first.course.remarks.items() & second.course.remarks.items()
        course = replace(first.course, remarks=dict(sorted(remarks)))
        return replace(first, course=course, is_in_several=True)
    end, start = first.calls[-1], second.calls[0]
    if end.station == start.station and 0 <= start.leaves - end.arrives <= _LONGEST_CHANGE_OF_TABLE:
        through = replace(end, departure=start.departure)
        return replace(first, calls=(*first.calls[:-1], through, *second.calls[1:]))
    return None


def _remarks(trains: list[Timed]) -> list[Remarks]:
    """Which table a train is in counts as a remark, if the tables may be for different days."""
    remarks = [dict(train.course.remarks) for train in trains]
    if _tables_overlap(trains):
        for train, said in zip(trains, remarks, strict=True):
            if not train.is_in_several:
                grid = train.block.page.grid
                said |= {"File or sheet": grid.sheet or grid.name, "Table": train.block.title}
    return list(remarks)


def _tables_overlap(trains: list[Timed]) -> bool:
    """Whether two tables have trains of one direction at the same hours, as two days have."""
    starts: dict[tuple[int, int], list[int]] = {}
    for train in (train for train in trains if not train.is_in_several):
        starts.setdefault((train.way, id(train.block)), []).append(train.start)
    spans = sorted((way, min(own), max(own)) for (way, _), own in starts.items())
    return any(a[0] == b[0] and b[1] <= a[2] for a, b in pairwise(spans))
