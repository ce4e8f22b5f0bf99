"""Tables with the stations down and the trains across. A turned page has the other kind."""

import re
from collections.abc import Container, Iterator
from itertools import pairwise
from statistics import median_low

from strsp2.io.cells.clocks import clock_step
from strsp2.io.cells.numbers import parse_number
from strsp2.io.published.headings import Headings
from strsp2.io.published.layout import Table, tables_on
from strsp2.io.published.page import (
    Block,
    Cell,
    Course,
    Page,
    Stop,
    has_digit,
    kilometres_of,
    names_kilometres,
)

Column = dict[int, Cell]  # By row, the cells that hold a time.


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
    distances = [at for at in timed if any(map(names_kilometres, headings.above(at)))]
    distances = [at for at in distances if not has_digit(headings.name(at))]
    columns = _train_columns(page, table, headings, timed, distances)
    headings = Headings(page, table, list(columns))
    stations = _with_passed_stations(page, table, list(columns))
    places = {row: at for at, row in enumerate(stations)}
    block = Block(page.name, headings.title, [], list(stations.values()))
    for group in _paired(columns, headings):
        cells = sorted((row, cell) for at in group for row, cell in columns[at].items())
        stops = [Stop(stations[row], cell, places[row]) for row, cell in cells]
        block.courses.append(Course(_name(group, headings), stops, headings.remarks(group[0])))
    if len(block.courses) == 1 and not has_digit(block.courses[0].name) and has_digit(block.title):
        block.courses[0].name = block.title
    for at in distances[:1]:
        posts = (Stop(name, page.rows[row][at]) for row, name in stations.items())
        block.kilometres = kilometres_of(posts)
    empty = (headings.name(at) for at in table.columns if not timed[at])
    empty = (name for name in empty if len(name.split()) < 4)  # More words are a title or a note.
    named = {course.name for course in block.courses}
    block.timeless = [
        name for name in dict.fromkeys(empty) if has_digit(name) and name not in named
    ]
    body = (page.rows[row][at] for at in columns for row in table.stations)
    block.unread = [cell for cell in body if has_digit(cell.text) and not cell.times]
    return block


def _train_columns(
    page: Page, table: Table, headings: Headings, timed: dict[int, Column], distances: list[int]
) -> dict[int, Column]:
    """Without distances, platforms, stops and minutes from the start, which can look like times."""
    columns = {at: cells for at, cells in timed.items() if cells and at not in distances}
    columns = {at: cells for at, cells in columns.items() if not _holds_stops(columns, at)}
    paces = {at: _pace(cells) for at, cells in columns.items() if len(cells) > 1}
    usual = median_low([pace for pace in paces.values() if pace] or [0])
    numbered = sum(has_digit(headings.name(at)) for at in columns) > len(columns) / 3

    def is_train(at: int) -> bool:
        times = [cell.times[0] for cell in columns[at].values()]
        styles = {time.style for time in times}
        if numbered and has_digit(headings.name(at)):
            return True
        if styles == {"colon"}:
            ends = times[0].seconds, times[-1].seconds
            return not (numbered and 0 in ends)
        others = (page.rows[row][at] for row in table.stations if row not in columns[at])
        if styles == {"short"} or any(parse_number(cell.text) is not None for cell in others):
            return False
        headed = numbered and headings.name(at) not in ("", headings.name(at - 1))
        return paces.get(at, 0) <= 5 * usual and not (headed and abs(at - table.names) <= 2)

    return {at: cells for at, cells in columns.items() if is_train(at)}


def _holds_stops(columns: dict[int, Column], at: int) -> bool:
    """Whether it says how long a train stands, between its arrival and its departure."""
    left, right = columns.get(at - 1, {}), columns.get(at + 1, {})
    stops = [
        abs(clock_step(left[row].seconds, right[row].seconds)) == cell.seconds
        for row, cell in columns[at].items()
        if row in left and row in right
    ]
    return bool(stops) and all(stops)


def _pace(column: Column) -> float:
    """Seconds a row. As times, kilometres come an hour apart."""
    times = [cell.seconds for cell in column.values()]
    return sum(abs(clock_step(*pair)) for pair in pairwise(times)) / (max(column) - min(column))


def _with_passed_stations(page: Page, table: Table, columns: list[int]) -> dict[int, str]:
    """A row without a time is a station too, if it has signs such as | that other stations have."""
    signs = {page.rows[row][at].text for row in table.stations for at in columns}
    stations = {}
    for row in range(min(table.stations), max(table.stations) + 1):
        name = page.rows[row][table.names]
        texts = {page.rows[row][at].text for at in columns} - {""}
        if row in table.stations:
            stations[row] = table.stations[row]
        elif name.is_words and texts and all(_is_sign(text, signs) for text in texts):
            stations[row] = name.text
    return stations


def _is_sign(text: str, signs: set[str]) -> bool:
    return not has_digit(text) and (text in signs or not any(map(str.isalpha, text)))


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
    stays = [
        abs(clock_step(columns[left][row].seconds, columns[right][row].seconds)) for row in shared
    ]
    wrong = min(sum(each < 0 for each in steps[::2]), sum(each > 0 for each in steps[1::2]))
    if any(numbers):
        return wrong <= len(steps) / 8 and min(stays, default=0) < 1800
    return wrong == 0 and min(stays, default=0) < 600 and max(map(abs, steps), default=0) < 7200


def _steps_between_rows(*columns: Column) -> Iterator[int]:
    """For each two rows in turn, the least and the greatest step from the one to the other."""
    for above, below in pairwise(sorted({row for column in columns for row in column})):
        steps = [
            clock_step(first[above].seconds, second[below].seconds)
            for first in columns
            for second in columns
            if above in first and below in second
        ]
        yield from (min(steps), max(steps))


def _name(group: tuple[int, ...], headings: Headings) -> str:
    """Of "101 arr" and "101 dep", what they share."""
    names = [name for name in map(headings.name, group) if has_digit(name)]
    if len(set(names)) < 2:
        return names[0] if names else headings.name(group[0])
    shared = [word for word in names[0].split() if word in names[1].split()]
    return " ".join(shared) or re.sub(r"\D+$", "", names[0])
