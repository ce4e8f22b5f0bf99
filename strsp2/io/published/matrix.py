"""Tables with the stations down and the trains across. A turned page has the other kind."""

import re
from collections.abc import Container, Iterator
from itertools import pairwise

from strsp2.io.cells.numbers import parse_number
from strsp2.io.published.headings import Headings
from strsp2.io.published.layout import Table, tables_on
from strsp2.io.published.page import Block, Cell, Course, Page, Stop, has_digit, is_said
from strsp2.io.published.words import TIME_HEADINGS, may_name_trains, meaning

Column = dict[int, Cell]  # By row, the cells that hold a time.

_NUMBER = re.compile(r"\S*\s?\d\S*")  # Of a train, unlike a title with a date in it.
# Two columns are one train's if it stands less than this somewhere: with one number, or with none.
_NUMBERED_STOP, _UNNUMBERED_STOP = 30 * 60, 10 * 60


def read_matrix(page: Page, headings: Container[str] = ()) -> list[Block]:
    """`headings` are names of rows that are known to be no stations."""
    blocks = (_block(page, table) for table in tables_on(page, headings))
    return [block for block in blocks if block.courses]


def _block(page: Page, table: Table) -> Block:
    timed = {
        at: {row: page.rows[row][at] for row in table.stations if page.rows[row][at].times}
        for at in table.columns
    }
    headings = Headings(page, table, [at for at, cells in timed.items() if cells])
    figures = {at: what for at in timed if (what := _figures_in(at, headings))}
    columns = _train_columns(page, table, headings, timed, figures)
    headings = Headings(page, table, list(columns))
    stations = _with_passed_stations(page, table, list(columns))
    block = Block(page, headings.title, _courses(columns, headings, stations), [*stations.values()])
    block.station_cells = [page.rows[row][table.names] for row in stations]
    block.train_cells = headings.name_cells
    block.pass_over((cell for cell in headings.cells if not page.may_be_time(cell)), "")
    for at, what in figures.items():
        block.pass_over((row[at] for row in page.rows[table.head.start : table.foot.stop]), "")
        block.read_figures(what, [Stop(name, page.rows[row][at]) for row, name in stations.items()])
    names, corner = [cell.text for cell in block.train_cells], headings.corner
    block.is_headed = any(meaning(name) in TIME_HEADINGS for name in names)
    if may_name_trains(corner) or meaning(corner) == "station":
        block.is_headed |= any(map(has_digit, names))
    body = (page.rows[row][at] for at in columns for row in table.stations)
    block.unread = [cell for cell in body if has_digit(cell.text) and not cell.times]
    others = [at for at in table.columns if at not in columns and at not in figures]
    block.pass_over(_not_read(headings, others, block))
    return block


def _figures_in(at: int, headings: Headings) -> str:
    """The column may hold "km" or "tracks"."""
    texts = [] if has_digit(headings.name(at)) else headings.above(at)
    said = headings.page.rows[min(headings.table.stations)][at].said
    found = said if "train" in said else (*said, *map(meaning, texts))
    return next((what for what in found if what in ("km", "tracks")), "")


def _not_read(headings: Headings, columns: list[int], block: Block) -> Iterator[Cell]:
    """The words and numbers in those of the columns that stand among the trains."""
    page, table, trains = block.page, headings.table, headings.columns
    known = {c.text for c in headings.cells}.union(*(c.remarks.values() for c in block.courses))
    for at in columns if trains else ():
        side = [c for c in trains if at < c < table.names or table.names < c < at]
        is_among = side and min(trains) - 1 <= at <= max(trains) + 1
        if not (is_among or _NUMBER.fullmatch(headings.name(at))) or at < table.names < trains[0]:
            continue
        for cell in (page.rows[row][at] for row in (*table.head, *table.stations)):
            is_read = cell.text in known or meaning(cell.text) in (*TIME_HEADINGS, "stop")
            if any(map(str.isalnum, cell.text)) and not (is_read or page.may_be_time(cell)):
                yield cell


def _courses(
    columns: dict[int, Column], headings: Headings, stations: dict[int, str]
) -> list[Course]:
    places, courses = {row: at for at, row in enumerate(stations)}, []
    for group in _paired(columns, headings):
        cells = sorted((row, cell) for at in group for row, cell in columns[at].items())
        stops = [Stop(stations[row], cell, places[row]) for row, cell in cells]
        courses.append(Course(_name(group, headings), stops, headings.remarks(group[0])))
    if len(courses) == 1 and not has_digit(courses[0].name) and has_digit(headings.title):
        courses[0].name = headings.title
    return courses


def _train_columns(
    page: Page, table: Table, headings: Headings, timed: dict[int, Column], figures: Container[int]
) -> dict[int, Column]:
    """Without distances, platforms, stops and minutes from the start, which can look like times."""
    columns = {at: cells for at, cells in timed.items() if cells and at not in figures}
    columns = {at: cells for at, cells in columns.items() if not _holds_stops(columns, at)}
    numbered = sum(has_digit(headings.name(at)) for at in columns) > len(columns) / 3

    def is_train(at: int) -> bool:
        styles = {cell.times[0].style for cell in columns[at].values()}
        is_known = is_said("train", columns[at].values()) or styles == {"colon"}
        if is_known or (numbered and has_digit(headings.name(at))):
            return True
        others = (page.rows[row][at] for row in table.stations if row not in columns[at])
        if styles == {"short"} or any(parse_number(cell.text) is not None for cell in others):
            return False
        headed = numbered and headings.name(at) not in ("", headings.name(at - 1))
        return not (headed and abs(at - table.names) <= 2)

    return {at: cells for at, cells in columns.items() if is_train(at)}


def _holds_stops(columns: dict[int, Column], at: int) -> bool:
    """Whether it says how long a train stands, between its arrival and its departure."""
    left, right = columns.get(at - 1, {}), columns.get(at + 1, {})
    stops = [
        abs(left[row].until(right[row])) == cell.seconds
        for row, cell in columns[at].items()
        if row in left and row in right
    ]
    return bool(stops) and all(stops)


def _with_passed_stations(page: Page, table: Table, columns: list[int]) -> dict[int, str]:
    """A row without a time is a station too, if it has signs such as | that other stations have."""
    signs = {page.rows[row][at].text for row in table.stations for at in columns}
    stations = {}
    for row in range(min(table.stations), max(table.stations) + 1):
        name = page.rows[row][table.names]
        texts = {page.rows[row][at].text for at in columns} - {""}
        is_passed = texts and not any(map(str.isalnum, "".join(texts - signs)))
        if row in table.stations:
            stations[row] = table.stations[row]
        elif name.is_words and is_passed and not any(map(has_digit, texts)):
            stations[row] = name.text
    return stations


def _paired(columns: dict[int, Column], headings: Headings) -> list[tuple[int, ...]]:
    """The columns of each train: one, or an arrival and a departure, at most a column apart."""
    groups: list[tuple[int, ...]] = []
    for at in columns:
        is_near = groups[-1:] in ([(at - 1,)], [(at - 2,)])
        if is_near and _are_a_pair(groups[-1][0], at, columns, headings):
            groups[-1] += (at,)
        else:
            groups.append((at,))
    pairs = len(columns) - len(groups)
    return groups if pairs >= len(groups) / 2 else [(at,) for at in columns]


def _are_a_pair(left: int, right: int, columns: dict[int, Column], headings: Headings) -> bool:
    """They are if they have one number, and one train could keep the times of both."""
    numbers = [re.findall(r"\d+", headings.name(at)) for at in (left, right)]
    if all(numbers) and numbers[0] != numbers[1]:
        return False
    steps = list(_steps_between_rows(columns[left], columns[right]))
    shared = columns[left].keys() & columns[right].keys()
    stays = [abs(columns[left][row].until(columns[right][row])) for row in shared]
    wrong = min(sum(each < 0 for each in steps[::2]), sum(each > 0 for each in steps[1::2]))
    if any(numbers):
        return wrong <= len(steps) / 8 and min(stays, default=0) < _NUMBERED_STOP
    return wrong == 0 and min(stays, default=0) < _UNNUMBERED_STOP


def _steps_between_rows(*columns: Column) -> Iterator[int]:
    """For each two rows in turn, the least and the greatest step from the one to the other."""
    for above, below in pairwise(sorted({row for column in columns for row in column})):
        steps = [
            first[above].until(second[below])
            for first in columns
            for second in columns
            if above in first and below in second
        ]
        yield from (min(steps), max(steps))


def _name(group: tuple[int, ...], headings: Headings) -> str:
    """Of "101 arr" and "101 dep", what they share. "Departure" beside "Station" is no name."""
    is_of_stations = meaning(headings.corner) in ("station", "stop")
    is_of_stations |= len(group) > 1 and not may_name_trains(headings.corner)
    heading = headings.name(group[0])
    if is_of_stations and meaning(heading) in TIME_HEADINGS and not has_digit(heading):
        return ""
    names = [name for name in map(headings.name, group) if has_digit(name)]
    if len(set(names)) < 2:
        return names[0] if names else heading
    shared = [word for word in names[0].split() if word in names[1].split()]
    return " ".join(shared) or re.sub(r"\D+$", "", names[0])
