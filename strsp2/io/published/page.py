"""A sheet as a rectangle of cells that know their times, and the trains that are found in it."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from strsp2.base.errors import Fault
from strsp2.io.cells.clocks import clock_step
from strsp2.io.cells.numbers import parse_number
from strsp2.io.exports.working_timetable import TITLE
from strsp2.io.files.grid import Grid
from strsp2.io.files.sources import refuse
from strsp2.io.published.times import HOUR, Style, Time, sheet_times

# No train takes longer than this from one station of a table to the next.
LONGEST_RUN = 6 * HOUR
_MOST_CELLS = 2_000_000
_REACH = 20  # How many cells away a neighbouring time is looked for.
_KILOMETRES = ("km", "км", "キロ", "公里", "kilom", "килом")


class Cell(NamedTuple):
    """`row` is as a spreadsheet numbers it, and `column` counts from 0."""

    text: str
    times: tuple[Time, ...] = ()
    row: int = 0
    column: int = 0

    @property
    def seconds(self) -> int:
        return self.times[0].seconds

    @property
    def is_words(self) -> bool:
        """Whether it could be a station's name."""
        return not self.times and any(map(str.isalpha, self.text))


BLANK = Cell("")
Cells = Sequence[Cell]


class Page(NamedTuple):
    """One blank row stands for any number of them. `style` is how most times are written.

    `zeros` are the cells that were emptied, as their 00:00 stands for no time.
    """

    name: str
    rows: Sequence[Cells]
    style: Style
    zeros: Cells = ()

    @classmethod
    def of(cls, grid: Grid) -> "Page":
        name = f'{grid.name}, sheet "{grid.sheet}"' if grid.sheet else grid.name
        width = max(at + 1 for row in grid.rows for at, text in enumerate(row.cells) if text)
        if width * len(grid.rows) > _MOST_CELLS:
            message = f"is over the limit of {_MOST_CELLS:,} cells. Remove what is not needed."
            raise refuse(name, message)
        times = sheet_times(text for row in grid.rows for text in row.cells)
        rows: list[Cells] = []
        before = grid.rows[0].number
        for number, texts in grid.rows:
            if number > before + 1:
                rows.append([BLANK] * width)
            cells = [Cell(t, times.get(t, ()), number, at) for at, t in enumerate(texts[:width])]
            rows.append(cells + [BLANK] * (width - len(cells)))
            before = number
        styles = Counter(t[0].style for t in times.values() if t[0].style != "short")
        page = cls(name, rows, max(styles, key=lambda s: (styles[s], s), default="colon"))
        return page if page.is_exported else page._without_zeros()

    def _without_zeros(self) -> "Page":
        """Databases fill the gaps with 00:00. A true midnight has a time near it next in its row
        or its column."""
        zeros = {
            (down, cell.column): cell
            for down, row in enumerate(self.rows)
            for cell in row
            if len(cell.times) == 1 and cell.seconds == 0 and cell.times[0].style == "colon"
        }
        if sum(self._is_at_night(*place) for place in zeros) >= len(zeros) / 2:
            return self
        rows = [list(row) for row in self.rows]
        for (down, across), cell in zeros.items():
            rows[down][across] = cell._replace(text="", times=())
        return self._replace(rows=rows, zeros=list(zeros.values()))

    def _is_at_night(self, down: int, across: int) -> bool:
        row, top = self.rows[down], max(0, down - _REACH)
        column = [each[across] for each in self.rows[top : down + _REACH]]
        left, right = row[max(0, across - _REACH) : across], row[across : across + _REACH]
        sides = left[::-1], right, column[down - top :: -1], column[down - top :]
        nearest = (next((c.seconds for c in side if c.times and c.seconds), 0) for side in sides)
        return any(0 < abs(clock_step(0, time)) < 2 * HOUR for time in nearest)

    @property
    def is_exported(self) -> bool:
        """Whether it is a working timetable of ours, which has its stations in the first column."""
        return self.rows[0][0].text.startswith(f"{TITLE}: ")

    def turned(self) -> "Page":
        """With its rows as columns."""
        return self._replace(rows=list(zip(*self.rows, strict=True)))

    def is_sure(self, cell: Cell) -> bool:
        """Whether it is a time by its looks alone. 611 could as well be a train's number."""
        return bool(cell.times) and cell.times[0].style in {"colon", self.style} - {"digits"}


class Stop(NamedTuple):
    """A train's cell, with the station as it is named there, and its place among the rows."""

    station: str
    cell: Cell
    place: int = 0


@dataclass
class Course:
    """A train as the table has it, which may be from its last stop to its first.

    `remarks` is what else the table says of it, by heading, such as its type or its days.
    """

    name: str
    stops: list[Stop]
    remarks: dict[str, str] = field(default_factory=dict)


@dataclass
class Block:
    """One table. `stations` has the rows' names in order, unless it is a list of stops.

    `timeless` names the trains that have no times, and `unread` has the cells that stand where a
    time should and have digits, but are no time.
    """

    page: str
    title: str
    courses: list[Course]
    stations: list[str] = field(default_factory=list)
    kilometres: dict[str, float] = field(default_factory=dict)
    timeless: list[str] = field(default_factory=list)
    unread: list[Cell] = field(default_factory=list)

    def take_out(self, names: Collection[str]) -> set[str]:
        """Remove the stations and trains with these names. Returns those that were there."""
        found = {*self.stations, *(course.name for course in self.courses)}
        self.stations = [name for name in self.stations if name not in names]
        self.courses = [course for course in self.courses if course.name not in names]
        for course in self.courses:
            found.update(stop.station for stop in course.stops)
            course.stops = [stop for stop in course.stops if stop.station not in names]
        return found.intersection(names)


def fault_at(page: str, cell: Cell, message: str) -> Fault:
    return Fault(message, page, cell.row, get_column_letter(cell.column + 1), cell.text)


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def names_kilometres(heading: str) -> bool:
    return any(unit in heading.casefold() for unit in _KILOMETRES)


def kilometres_of(stops: Iterable[Stop]) -> dict[str, float]:
    """By station; nothing if a station has two, as when they count from each train's start."""
    found = {(stop.station, parse_number(stop.cell.text)) for stop in stops}
    known = [(name, float(number)) for name, number in found if number is not None]
    return dict(known) if len(dict(known)) == len(known) else {}


def usual_run(courses: Iterable[Course]) -> float:
    """The median time from one station to the next."""
    runs = [
        abs(clock_step(first.cell.seconds, second.cell.seconds))
        for course in courses
        for first, second in pairwise(course.stops)
        if first.station != second.station
    ]
    return median_low(runs or [0])


def unlikeliness(courses: Sequence[Course]) -> float:
    """Of two ways to read a table, the lower has the stations and the trains the right way round.

    Stations are closer in time than trains are, and fewer of their names have digits. Just two
    of them are more often an arrival and a departure, above all in small letters.
    """
    names = {stop.station for course in courses for stop in course.stops}
    numbered = sum(map(has_digit, names)) / max(1, len(names))
    run = max(120, usual_run(courses) or LONGEST_RUN)
    few = 1 if len(names) > 2 else 200 if all(map(str.islower, names)) else 20
    return run * (1 + 30 * numbered**2) * few


def listed(names: Iterable[str], most: int = 6) -> str:
    """The first few, in quotes."""
    quoted = [f'"{name}"' for name in names]
    return ", ".join(quoted[:most]) + (f" and {len(quoted) - most} more" if quoted[most:] else "")
