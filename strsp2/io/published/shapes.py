"""Which shape of timetable a sheet has, if any."""

from collections import Counter
from collections.abc import Container, Sequence
from typing import Literal, NamedTuple

from strsp2.io.cells.headers import read_header
from strsp2.io.cells.layouts import CLOSURES, LINE, PLAN, TRAINS
from strsp2.io.published.judging import drop_helper_trains, has_trains, is_regular, unlikeliness
from strsp2.io.published.matrix import read_matrix
from strsp2.io.published.page import Block, Course, Page, has_digit
from strsp2.io.published.stop_list import read_stop_list
from strsp2.io.published.struck import OF_COLUMNS, OF_ROWS

Shape = Literal["a list of stops", "stations down, trains across", "trains down, stations across"]

_OWN_TIMES = {"ready", "due", "departure", "start", "end", "run_time", "run_time_back"}
# A reading is only considered if it accounts for this share of the times that another does.
_ENOUGH = 0.6


class Found(NamedTuple):
    """The tables on one page."""

    page: Page
    shape: Shape
    blocks: list[Block]

    @property
    def courses(self) -> list[Course]:
        return [course for block in self.blocks for course in block.courses]

    @property
    def stations(self) -> set[str]:
        return {stop.station for course in self.courses for stop in course.stops}

    @property
    def times(self) -> int:
        """How many cells it takes as a train's times."""
        return len({cell.place for course in self.courses for cell in course.cells})


def find_tables(pages: Sequence[Page]) -> list[Found]:
    """Those of each page that has any."""
    found = list(filter(None, map(_find, pages)))
    headings = _headings([block for each in found for block in each.blocks])
    if headings:
        found = list(filter(None, (_find(each.page, headings) for each in found)))
    return found


def is_own_table(found: Found) -> bool:
    """Whether the stations or the trains are in truth columns such as "departure" and "arrival"."""
    trains = {course.name for course in found.courses}
    return any(
        sum(map(_is_own_column, names)) >= len(names) / 2 for names in (found.stations, trains)
    )


def _is_own_column(name: str) -> bool:
    layouts = TRAINS, LINE, CLOSURES, PLAN
    return len(name) > 1 and any(read_header(name, each).field in _OWN_TIMES for each in layouts)


def _find(page: Page, headings: Container[str] = ()) -> Found | None:
    """Of the readings that account for most of the times, the likeliest."""
    if not any(cell.times for row in page.rows for cell in row):
        return None
    of_rows = {row[0].said[0] for row in page.rows if row} - {""}
    of_columns = {cell.said[1] for row in page.rows for cell in row} - {""}
    may_be_list = not of_rows and of_columns.isdisjoint(("station", "train"))
    stops = Found(page, "a list of stops", read_stop_list(page) if may_be_list else [])
    if has_trains(stops.blocks) and _is_beyond_doubt(stops):
        return stops
    readings = []
    if of_rows <= {*OF_ROWS} and of_columns <= {*OF_COLUMNS}:
        readings += [Found(page, "stations down, trains across", read_matrix(page, headings))]
    if of_rows <= {*OF_COLUMNS} and of_columns <= {*OF_ROWS}:
        blocks = read_matrix(page.turned(), headings)
        readings += [Found(page, "trains down, stations across", blocks)]
    most = max(found.times for found in (stops, *readings))
    readings = [f for f in (stops, *readings) if f.times >= _ENOUGH * most and has_trains(f.blocks)]
    best = min(readings, key=lambda f: unlikeliness(f.courses) / f.times**2, default=None)
    if best and best is not stops:
        drop_helper_trains(best.blocks)
    return best if best and has_trains(best.blocks) else None


def _is_beyond_doubt(stops: Found) -> bool:
    """A list of numbered trains that accounts for most of the page's times."""
    numbered = sum(has_digit(course.name) for course in stops.courses) > len(stops.courses) / 2
    rows = {cell.row for course in stops.courses for cell in course.cells}
    cells = (cell for row in stops.page.rows for cell in row if cell.row in rows)
    is_whole = stops.times >= sum(map(stops.page.may_be_time, cells)) / 2
    return numbered and is_whole and len(stops.stations) > 2 and is_regular(stops.courses)


def _headings(blocks: list[Block]) -> set[str]:
    """A row that is the first in the tables of both directions is no station, though its train
    numbers may pass for times. Nor is one that is the last in both."""
    found = set()
    for way in (1, -1):
        tables = [list(dict.fromkeys(block.stations))[::way] for block in blocks if block.stations]
        for first, count in Counter(names[0] for names in tables).items():
            if count > 1 and _run_both_ways([names[1:] for names in tables if names[0] == first]):
                found.add(first)
    return found


def _run_both_ways(tables: list[list[str]]) -> bool:
    orders = ([tables[0].index(name) for name in names if name in tables[0]] for names in tables)
    return any(places[0] > places[-1] for places in orders if places)
