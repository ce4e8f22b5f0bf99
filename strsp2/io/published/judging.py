"""Whether a reading makes sense as a timetable. The test is that trains take much the same time
between the same two stations, which nothing else in a sheet does."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from statistics import median_low

from strsp2.base.limits import HOUR
from strsp2.io.published.page import LONGEST_RUN, Block, Course, has_digit, is_said
from strsp2.io.published.words import may_name_trains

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
# How much less likely stations are if they alone have digits, if there are only two, and if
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


def is_regular(courses: Sequence[Course]) -> bool:
    """Whether the trains share most of their runs, and take much the same time over them."""
    runs = runs_in(courses).values()
    return sum(len(t) for t in runs if t[1:]) > sum(map(len, runs)) / 2 and regularity(runs) > MOST


def _are_alike(one: int, other: int) -> bool:
    return abs(one - other) <= max(_ALIKE_SECONDS, _ALIKE_SHARE * min(one, other))


def unlikeliness(courses: Sequence[Course]) -> float:
    """Of two ways to read a table, the lower has the stations and the trains the right way round.

    Stations are closer in time than trains are, and fewer of their names have digits.
    """
    names = {stop.station for course in courses for stop in course.stops}
    if names == {"Station 1", "Station 2"}:  # The ends of a line that has no names, in an export.
        return 0
    numbered = sum(map(has_digit, names)) / max(1, len(names))
    few = 1
    if len(names) <= 2:
        few = _TWO_MARKS if all(map(str.islower, names)) else _TWO_ONLY
    run = max(_ALIKE_SECONDS, _usual_run(courses) or LONGEST_RUN)
    against = _FAR if all(has_digit(course.name) for course in courses) else _NUMBERED
    return run * (1 + against * numbered**2) * few


def _usual_run(courses: Iterable[Course]) -> int:
    return median_low([seconds for course in courses for _, seconds in _runs(course)] or [0])


def has_trains(blocks: Sequence[Block]) -> bool:
    """Plain numbers can be prices or serial numbers, so they must run like trains. Unless a heading
    shows that they are, there must be several trains to show it."""
    courses = [course for block in blocks for course in block.courses]
    if any(is_said("train", course.cells) for course in courses):
        return True
    if not 0 < _usual_run(courses) <= _LONGEST_USUAL_RUN:
        return False
    if all(len(name) == 1 and name.islower() for course in courses for name in course.stations):
        return False
    if blocks[0].page.style == "colon":
        return True
    names, runs = {course.name for course in courses}, runs_in(courses).values()
    is_shown = (names == {""} or len(names) > 1) and any(times[1:] for times in runs)
    is_shown |= any(map(has_digit, names))
    if blocks[0].page.style == "digits":
        # A list's train numbers stand in one column, and many of them have no such minute.
        cells = [c for course in courses for c in course.cells if c.times[0].style != "short"]
        lines = min(len({cell.place[side] for cell in cells}) for side in (0, 1))
        are_times = sum(len(block.unread) for block in blocks) < _SOME * len(cells)
        is_shown &= are_times and (lines > 1 or not blocks[0].stations)
    is_shown |= all(block.is_headed for block in blocks)
    return is_shown and regularity(runs) > (_SOME if len(runs) > 1 else MOST)


def drop_helper_trains(blocks: Sequence[Block]) -> None:
    """Positions for a chart, minutes from the start and distances can all stand like a train."""
    courses = [course for block in blocks for course in block.courses]
    runs = runs_in(courses)
    usual = {ends: median_low(times) for ends, times in runs.items() if len(times) > 2}
    is_all_early = all(cell.seconds < _LONGEST_COUNT for c in courses for cell in c.cells)

    are_digits = blocks[0].page.style == "digits"

    def is_helper(course: Course) -> bool:
        are_short = all(cell.times[0].style == "short" for cell in course.cells)
        if (has_digit(course.name) and not are_short) or is_said("train", course.cells):
            return False
        from_zero = 0 in (course.cells[0].seconds, course.cells[-1].seconds)
        if is_all_early or from_zero or (are_digits and may_name_trains(course.name)):
            return True
        paces = [(run + 1) / (usual[ends] + 1) for ends, run in _runs(course) if ends in usual]
        return bool(paces[1:]) and not any(1 / _FAR < pace < _FAR for pace in paces)

    for block in blocks:
        why = "it does not run like a train, and seems to count minutes or distances"
        block.drop_trains(list(filter(is_helper, block.courses)), why)


def drop_helper_stations(blocks: Sequence[Block]) -> None:
    """A row that says when a set goes on, or a bus connects, stands like a station."""
    courses = [course for block in blocks for course in block.courses if course.stops]
    runs, trains = runs_in(courses), Counter(name for c in courses for name in c.stations)
    first, last = (Counter(_end(course, which) for course in courses) for which in (0, -1))
    said = {s.station for course in courses for s in course.stops if "station" in s.cell.said}
    for name in sorted(trains.keys() - said - (first.keys() & last.keys())):
        own = [times for ends, times in runs.items() if name in ends and len(times) > 2]
        others = [times for ends, times in runs.items() if name not in ends and times[1:]]
        # Where the table gives departures only, a true first station has runs with waits in them.
        has_waits = name not in last and any(_are_alike(*sorted(times)[:2]) for times in own)
        is_odd = own and all(map(_is_scattered, own)) and not has_waits
        table = next(b for b in blocks if any(name in course.stations for course in b.courses))
        if is_odd and others and regularity(others) > _NEARLY_ALL:
            why = "it is no station, as the trains take quite different times to get there"
            for block in blocks:
                block.drop_stations([name], why)
        elif first[name] + last[name] == trains[name] < len(table.courses):
            table.doubts.append(
                f'"{name}" was read as a station, though only {trains[name]:,} of the trains have '
                "a time there, all one way. If it is none, leave it out."
            )


def _end(course: Course, which: int) -> str:
    """The station of its first time or its last."""
    start = course.stops[0].cell
    return sorted(course.stops, key=lambda stop: start.until(stop.cell))[which].station


def _is_scattered(times: list[int]) -> bool:
    ordered = sorted(times)
    most_alike = max(sum(_are_alike(time, other) for other in ordered) for time in set(ordered))
    return most_alike <= len(times) / 2 and ordered[-1] > _FAR * ordered[0]
