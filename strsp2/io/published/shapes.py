"""Which shape of timetable a sheet has, if any."""

import re
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from typing import Literal, NamedTuple

from strsp2.base.errors import Fault
from strsp2.io.cells.headers import CLOSURES, LINE, PLAN, TRAINS, read_header
from strsp2.io.published.matrix import read_matrix
from strsp2.io.published.page import (
    Block,
    Cell,
    Course,
    Page,
    fault_at,
    has_digit,
    unlikeliness,
    usual_run,
)
from strsp2.io.published.stop_list import read_stop_list
from strsp2.io.published.times import HOUR

Shape = Literal["a list of stops", "stations down, trains across", "trains down, stations across"]

_NEARLY_A_TIME = re.compile(r"\W*\d+[:.;]\w+\W*|\d{3,}")
_OWN_TIMES = {"ready", "due", "departure", "start", "end", "run_time", "run_time_back"}


class Found(NamedTuple):
    """The tables on one page."""

    page: Page
    shape: Shape
    blocks: list[Block]

    @property
    def courses(self) -> list[Course]:
        return [course for block in self.blocks for course in block.courses]

    @property
    def cells(self) -> set[Cell]:
        """The times that belong to a train."""
        return {stop.cell for course in self.courses for stop in course.stops}

    def faults(self) -> Iterator[Fault]:
        for cell in (cell for block in self.blocks for cell in block.unread):
            if _NEARLY_A_TIME.fullmatch(cell.text):
                message = "this is not a time. Write it as 7:15, or leave the cell empty."
                yield fault_at(self.page.name, cell, message)

    def notices(self) -> Iterator[str]:
        used = {(cell.row, cell.column) for cell in self.cells}
        timed = (cell for row in self.page.rows for cell in row if self._is_clear_time(cell))
        unread = [cell for block in self.blocks for cell in block.unread]
        spare = [cell for cell in timed if (cell.row, cell.column) not in used]
        for cells, what in (
            (unread, "is no time"),
            (spare, "is no train's time at a station"),
            (self.page.zeros, "seems to stand for no time"),
        ):
            if cells:
                more = f" The same goes for {len(cells) - 1:,} more cells." if cells[1:] else ""
                yield str(fault_at(self.page.name, cells[0], f"left out, as it {what}.{more}"))
        if self.page.style in ("dot", "digits"):
            example = max(self.cells, key=lambda cell: (len(cell.text), -cell.row, -cell.column))
            hours, minutes = divmod(example.seconds // 60, 60)
            yield (
                f'{self.page.name}: numbers were read as times of day, "{example.text}" as '
                f"{hours}:{minutes:02}."
            )

    def _is_clear_time(self, cell: Cell) -> bool:
        """Distances and train numbers are left over too, but no two in a row have a colon."""
        return self.page.is_sure(cell) and cell.times[0].style == "colon"


def find_tables(pages: Sequence[Page]) -> list[Found]:
    """Those of each page that has any."""
    found = list(filter(None, map(_find, pages)))
    headings = _headings([block for each in found for block in each.blocks])
    if headings:
        found = list(filter(None, (_find(each.page, headings) for each in found)))
    return found


def is_own_table(found: Found) -> bool:
    """Whether the stations or the trains are in truth columns such as "departure" and "arrival"."""
    stations = {stop.station for course in found.courses for stop in course.stops}
    trains = {course.name for course in found.courses}
    few = (names for names in (stations, trains) if len(names) < 10)
    return any(sum(map(_is_own_column, names)) >= len(names) / 2 for names in few)


def _is_own_column(name: str) -> bool:
    layouts = TRAINS, LINE, CLOSURES, PLAN
    return len(name) > 1 and any(read_header(name, each).field in _OWN_TIMES for each in layouts)


def _find(page: Page, headings: Container[str] = ()) -> Found | None:
    """Of the readings that account for most of the times, the likeliest."""
    if page.is_exported:
        blocks = read_matrix(page)
        return Found(page, "stations down, trains across", blocks) if blocks else None
    stops = Found(page, "a list of stops", read_stop_list(page))
    if _has_trains(stops) and _is_plain_list(stops):
        return stops
    readings = [
        Found(page, "stations down, trains across", read_matrix(page, headings)),
        Found(page, "trains down, stations across", read_matrix(page.turned(), headings)),
    ]
    most = max(len(found.cells) for found in readings)
    readings = [
        found for found in readings if _has_trains(found) and len(found.cells) >= 0.6 * most
    ]
    best = min(readings, key=lambda found: unlikeliness(found.courses), default=None)
    as_likely = best is None or unlikeliness(stops.courses) <= 1.2 * unlikeliness(best.courses)
    if _has_trains(stops) and len(stops.cells) >= 0.9 * most and as_likely:
        return stops
    return best


def _is_plain_list(found: Found) -> bool:
    """Numbered trains, each with its number on every row or on its first, that share stations."""
    courses = found.courses
    calls = Counter(name for c in courses for name in {stop.station for stop in c.stops})
    numbered = sum(has_digit(course.name) for course in courses) > len(courses) / 2
    timed = sum(bool(cell.times) for row in found.page.rows for cell in row if len(cell.text) > 2)
    shared = sum(count > 1 for count in calls.values()) > len(calls) / 2
    return (
        numbered and shared and len(found.cells) > timed / 2.2 and min(len(courses), len(calls)) > 2
    )


def _has_trains(found: Found) -> bool:
    """Opening hours and shifts also have names and times, but hours lie between those. A lone
    column of plain numbers, such as prices, is no train unless it has a train's number."""
    courses = found.courses
    is_lone = len(courses) == 1 and found.page.style != "colon" and not has_digit(courses[0].name)
    stations = (stop.station for course in courses for stop in course.stops)
    are_marks = all(len(name) == 1 and name.islower() for name in stations)
    return 0 < usual_run(courses) <= 3 * HOUR and not (is_lone or are_marks)


def _headings(blocks: list[Block]) -> set[str]:
    """A row that is the first in the tables of both directions is no station, though its train
    numbers may pass for times."""
    tables = [list(dict.fromkeys(block.stations)) for block in blocks if block.stations]
    firsts = Counter(names[0] for names in tables)
    return {
        first
        for first, count in firsts.items()
        if count > 1 and _run_both_ways([names[1:] for names in tables if names[0] == first])
    }


def _run_both_ways(tables: list[list[str]]) -> bool:
    orders = ([tables[0].index(name) for name in names if name in tables[0]] for names in tables)
    return any(places[0] > places[-1] for places in orders if places)
