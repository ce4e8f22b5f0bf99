"""Whether a reading makes sense as a timetable. The test is that trains take much the same time
between the same two stations, which nothing else in a sheet does."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from statistics import median_low

from strsp2.io.published.page import LONGEST_RUN, Block, Course, has_digit
from strsp2.io.published.times import HOUR
from strsp2.io.published.words import TIME_HEADINGS, meaning

Ends = frozenset[str]
Runs = dict[Ends, list[int]]

# Two runs are alike if they differ by no more than these seconds, or this share.
_ALIKE_SECONDS, _ALIKE_SHARE = 120, 0.25
# Shares of the runs that are like the usual one.
_SOME, MOST, _NEARLY_ALL = 0.3, 0.5, 0.75
# A run that is this many times longer or shorter than the usual one is not a train's.
_FAR = 3
# Between opening hours or shifts lies more than this, and between stations less.
_LONGEST_USUAL_RUN = 3 * HOUR
# What is counted from the start of a journey, and so is no time of day, stays below this.
_LONGEST_COUNT = 2 * HOUR
# How much less likely stations are if all their names have digits, if there are only two, and if
# those two are in small letters, as "arr" and "dep" are.
_NUMBERED, _TWO_ONLY, _TWO_MARKS = 30, 20, 200


def runs_in(courses: Iterable[Course]) -> Runs:
    runs: Runs = {}
    for course in courses:
        for ends, seconds in _runs(course):
            runs.setdefault(ends, []).append(seconds)
    return runs


def _runs(course: Course) -> Iterator[tuple[Ends, int]]:
    for first, second in pairwise(course.stops):
        if first.station != second.station:
            yield frozenset((first.station, second.station)), abs(first.cell.until(second.cell))


def regularity(runs: Iterable[list[int]]) -> float:
    """Of the runs that can be compared with another, the share that is like the usual one."""
    alike = total = 0
    for times in runs:
        if times[1:]:
            usual = median_low(times)
            alike += sum(_are_alike(time, usual) for time in times) - 1
            total += len(times) - 1
    return alike / total if total else 1


def _are_alike(one: int, other: int) -> bool:
    return abs(one - other) <= max(_ALIKE_SECONDS, _ALIKE_SHARE * min(one, other))


def unlikeliness(courses: Sequence[Course]) -> float:
    """Of two ways to read a table, the lower has the stations and the trains the right way round.

    Stations are closer in time than trains are, and fewer of their names have digits.
    """
    names = {stop.station for course in courses for stop in course.stops}
    numbered = sum(map(has_digit, names)) / max(1, len(names))
    few = 1
    if len(names) <= 2:
        few = _TWO_MARKS if all(map(str.islower, names)) else _TWO_ONLY
    run = max(_ALIKE_SECONDS, _usual_run(courses) or LONGEST_RUN)
    return run * (1 + _NUMBERED * numbered**2) * few


def _usual_run(courses: Iterable[Course]) -> int:
    return median_low([seconds for course in courses for _, seconds in _runs(course)] or [0])


def has_trains(blocks: Sequence[Block]) -> bool:
    """Plain numbers can be prices or serial numbers, so they must run like trains. Unless they
    have trains' numbers, there must be several trains to show that."""
    courses = [course for block in blocks for course in block.courses]
    if not 0 < _usual_run(courses) <= _LONGEST_USUAL_RUN:
        return False
    if all(len(name) == 1 and name.islower() for course in courses for name in course.stations):
        return False
    if blocks[0].page.style == "colon":
        return True
    if _are_serial_numbers(blocks):
        return False
    names, runs = {course.name for course in courses}, runs_in(courses).values()
    are_several = names == {""} or len(names) > 1
    is_shown = any(map(has_digit, names)) or (are_several and any(times[1:] for times in runs))
    is_shown |= any(meaning(c.text) in TIME_HEADINGS for b in blocks for c in b.train_cells)
    return is_shown and regularity(runs) > (_SOME if len(runs) > 1 else MOST)


def _are_serial_numbers(blocks: Sequence[Block]) -> bool:
    """In a list of trains, the numbers 401, 402 and so on fill one column. Read as times, they
    fall into several tables, each of which is named by one more of them."""
    cells = (stop.cell for block in blocks for course in block.courses for stop in course.stops)
    places = [cell.place for cell in cells if cell.times[0].style != "short"]
    in_one_line = any(len({place[side] for place in places}) < 2 for side in (0, 1))
    names = [cell for block in blocks for cell in block.train_cells if cell.text]
    is_cut_up = len(blocks) > 1 and all(cell.times for cell in names[1:])
    return in_one_line and is_cut_up and any(map(blocks[0].page.may_be_time, names))


def drop_helper_trains(blocks: Sequence[Block]) -> None:
    """Positions for a chart, minutes from the start and distances can all stand like a train."""
    courses = [course for block in blocks for course in block.courses]
    runs = runs_in(courses)
    usual = {ends: median_low(times) for ends, times in runs.items() if len(times) > 2}
    is_all_early = all(stop.cell.seconds < _LONGEST_COUNT for c in courses for stop in c.stops)

    def is_helper(course: Course) -> bool:
        times = [stop.cell.times[0] for stop in course.stops]
        are_short = all(time.style == "short" for time in times)
        if has_digit(course.name) and not are_short:
            return False
        starts_at_zero = min(time.seconds for time in times) == 0
        if max(t.seconds for t in times) < _LONGEST_COUNT and (starts_at_zero or is_all_early):
            return True
        paces = [(run + 1) / (usual[ends] + 1) for ends, run in _runs(course) if ends in usual]
        return bool(paces[1:]) and not any(1 / _FAR < pace < _FAR for pace in paces)

    for block in blocks:
        why = "it does not run like a train, and seems to count minutes or distances"
        block.drop_trains(list(filter(is_helper, block.courses)), why)


def drop_helper_stations(blocks: Sequence[Block]) -> None:
    """A row that says when a set goes on, or a bus connects, stands like a station."""
    courses = [course for block in blocks for course in block.courses if course.stops]
    runs = runs_in(courses)
    first, last = (Counter(_end(course, which) for course in courses) for which in (0, -1))
    for name in sorted({name for ends in runs for name in ends}):
        own = [times for ends, times in runs.items() if name in ends and len(times) > 2]
        # Where the table gives departures only, a true first station has runs with waits in them.
        if not own or (name in first and name in last) or not all(map(_is_scattered, own)):
            continue
        if name not in last and any(_are_alike(*sorted(times)[:2]) for times in own):
            continue
        others = [times for ends, times in runs.items() if name not in ends and times[1:]]
        if others and regularity(others) > _NEARLY_ALL:
            why = "it is no station, as the trains take quite different times to get there"
            for block in blocks:
                block.drop_stations([name], why)


def _end(course: Course, which: int) -> str:
    """The station of its first time or its last."""
    start = course.stops[0].cell
    return sorted(course.stops, key=lambda stop: start.until(stop.cell))[which].station


def _is_scattered(times: list[int]) -> bool:
    ordered = sorted(times)
    most_alike = max(sum(_are_alike(time, other) for other in ordered) for time in set(ordered))
    return most_alike <= len(times) / 2 and ordered[-1] > _FAR * ordered[0]
