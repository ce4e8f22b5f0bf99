"""A sheet as a rectangle of cells that know their times, and the trains that are found in it."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from strsp2.base.errors import Fault
from strsp2.base.limits import HOUR
from strsp2.io.cells.clocks import clock_step
from strsp2.io.cells.durations import parse_duration
from strsp2.io.cells.flags import parse_flag
from strsp2.io.cells.headers import read_header
from strsp2.io.cells.layouts import CALLS
from strsp2.io.cells.numbers import parse_number
from strsp2.io.files.grid import Grid
from strsp2.io.published.struck import Strike, struck
from strsp2.io.published.times import Style, Time, sheet_times, step

# No train takes longer than this from one station of a table to the next.
LONGEST_RUN = 6 * HOUR
# A true 00:00 has a time within these seconds of it as its next, in its row or its column.
_NEAR_MIDNIGHT = 2 * HOUR
_NO_TRAIN = "no train has times there. If it says that trains repeat, write those out"


class Cell(NamedTuple):
    """`row` is as a spreadsheet numbers it, and `column` counts from 0. `said` is what the
    user takes its row and its column to be."""

    text: str
    times: tuple[Time, ...] = ()
    row: int = 0
    column: int = 0
    said: tuple[str, str] = ("", "")

    @property
    def seconds(self) -> int:
        return self.times[0].seconds

    @property
    def place(self) -> tuple[int, int]:
        return self.row, self.column

    @property
    def is_words(self) -> bool:
        """Whether it could be a station's name."""
        return not self.times and any(map(str.isalpha, self.text))

    def until(self, other: "Cell") -> int:
        """From its time to the other's, by the shorter way round the clock."""
        return step(self.seconds, other.seconds)


BLANK = Cell("")
Cells = Sequence[Cell]


class Page(NamedTuple):
    """One blank row stands for any number of them. `style` is how most times are written.

    `zeros` are the cells that were emptied, as their 00:00 stands for no time.
    """

    grid: Grid
    rows: Sequence[Cells]
    style: Style
    zeros: Cells = ()

    @classmethod
    def of(cls, grid: Grid, strikes: Sequence[Strike] = ()) -> "Page":
        """Without the rows and columns that are struck out, as if they had never been there."""
        width = max(at + 1 for row in grid.rows for at, text in enumerate(row.cells) if text)
        of_rows, of_columns = (struck(strikes, grid, kind) for kind in ("row", "column"))
        columns = {at: what for at in range(width) if (what := _said(of_columns, at)) is not None}
        kept: list[list[Cell]] = []
        before = grid.rows[0].number
        for number, texts in grid.rows:
            if number > before + 1:
                kept.append([BLANK] * len(columns))
            if (own := _said(of_rows, number)) is not None:
                texts += ("",) * (width - len(texts))
                kept.append([Cell(texts[c], (), number, c, (own, columns[c])) for c in columns])
            before = number
        times = sheet_times(cell.text for row in kept for cell in row)
        kept = [[c._replace(times=times.get(c.text, ())) for c in r] for r in kept]
        styles = Counter(t[0].style for t in times.values() if t[0].style != "short")
        style: Style = max(styles, key=lambda s: (styles[s], s), default="colon")
        return cls(grid, _with_units(kept), style)._without_zeros()

    @property
    def name(self) -> str:
        file, sheet = self.grid.name, self.grid.sheet
        return f'{file}, sheet "{sheet}"' if sheet else file

    def _without_zeros(self) -> "Page":
        """Databases fill the gaps with 00:00."""
        zeros = {cell for row in self.rows for cell in row if _is_zero(cell)}
        lines = (*self.rows, *self.turned().rows) if zeros else ()
        if len({cell for line in lines for cell in _zeros_at_night(line)}) >= len(zeros) / 2:
            return self
        rows = [[c._replace(text="", times=()) if c in zeros else c for c in r] for r in self.rows]
        return self._replace(rows=rows, zeros=sorted(zeros))

    def turned(self) -> "Page":
        """With its rows as columns."""
        return self._replace(rows=list(zip(*self.rows, strict=True)))

    def may_be_time(self, cell: Cell) -> bool:
        """Whether it is written with a colon, or as the page's times are."""
        return bool(cell.times) and cell.times[0].style in ("colon", self.style)

    def is_sure(self, cell: Cell) -> bool:
        """Whether it is a time by its looks alone. 611 could as well be a train's number."""
        return self.may_be_time(cell) and cell.times[0].style != "digits"


def _said(spans: dict[range, str], at: int) -> str | None:
    """None if it is struck out."""
    found = [what for span, what in spans.items() if at in span]
    return None if "" in found else next(reversed(found), "")


def is_said(what: str, cells: Iterable[Cell]) -> bool:
    return any(what in cell.said for cell in cells)


def _with_units(rows: list[list[Cell]]) -> list[list[Cell]]:
    """Under a heading such as "arrival (min)", plain numbers count from the start of the day."""
    for at, heading in enumerate(rows[0] if rows else ()):
        header = read_header(heading.text, CALLS)
        if header.field in ("arrival", "departure") and header.unit in ("min", "s"):
            for row in rows[1:]:
                seconds = parse_duration(row[at].text, header.unit)
                if seconds is not None:
                    row[at] = row[at]._replace(times=(Time(round(seconds), "colon"),))
    return rows


def _is_zero(cell: Cell) -> bool:
    return len(cell.times) == 1 and cell.seconds == 0 and ":" in cell.text


def _zeros_at_night(line: Cells) -> Iterator[Cell]:
    """Those that have a time near midnight as the next in their row or column, on either side."""
    for cells in (line, line[::-1]):
        is_night = False
        for cell in (cell for cell in cells if cell.times):
            if cell.seconds:
                is_night = abs(clock_step(0, cell.seconds)) < _NEAR_MIDNIGHT
            elif is_night and _is_zero(cell):
                yield cell


class Stop(NamedTuple):
    """A train's cell, with the station as it is named there, and its place among the rows."""

    station: str
    cell: Cell
    place: int = 0


@dataclass(eq=False)
class Course:
    """A train as the table has it, which may be from its last stop to its first.

    `remarks` is what else the table says of it, by heading, such as its type or its days.
    """

    name: str
    stops: list[Stop]
    remarks: dict[str, str] = field(default_factory=dict)

    @property
    def stations(self) -> set[str]:
        return {stop.station for stop in self.stops}

    @property
    def cells(self) -> list[Cell]:
        return [stop.cell for stop in self.stops]


@dataclass(eq=False)
class Block:
    """One table. `stations` has the rows' names in order, unless it is a list of stops.

    `station_cells` and `train_cells` have the names. `unread` has the cells that stand where a time
    should and have digits, but are no time. `passed_over` has, by place, why a cell is none of a
    train's times; "" if it was read as something else. `doubts` are notices of what was assumed.
    It `is_headed` if a heading says that it holds trains or times.
    """

    page: Page
    title: str
    courses: list[Course]
    stations: list[str] = field(default_factory=list)
    kilometres: dict[str, float] = field(default_factory=dict)
    tracks: dict[str, int] = field(default_factory=dict)
    station_cells: list[Cell] = field(default_factory=list)
    train_cells: list[Cell] = field(default_factory=list)
    unread: list[Cell] = field(default_factory=list)
    passed_over: dict[tuple[int, int], str] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)
    is_headed: bool = False

    def pass_over(self, cells: Iterable[Cell], why: str = _NO_TRAIN) -> None:
        self.passed_over |= dict.fromkeys((cell.place for cell in cells), why)

    def drop_trains(self, courses: Collection[Course], why: str) -> None:
        self.pass_over((cell for course in courses for cell in course.cells), why)
        self.courses = [course for course in self.courses if course not in courses]

    def drop_stations(self, names: Collection[str], why: str) -> None:
        self.stations = [name for name in self.stations if name not in names]
        for course in self.courses:
            self.pass_over((stop.cell for stop in course.stops if stop.station in names), why)
            course.stops = [stop for stop in course.stops if stop.station not in names]

    def read_figures(self, what: str, stops: Sequence[Stop]) -> None:
        """A column of "km" or of "tracks", which may say yes or no for a loop. Numbers do not
        count if a station has two, as when kilometres start again for each train."""
        found = {(stop.station, parse_number(stop.cell.text)) for stop in stops}
        known = [(name, float(number)) for name, number in found if number is not None]
        numbers = dict(known) if len(dict(known)) == len(known) else {}
        if what == "km":
            self.kilometres = self.kilometres or numbers
        else:
            flags = ((stop.station, parse_flag(stop.cell.text)) for stop in stops)
            self.tracks |= {name: 2 if loop else 1 for name, loop in flags if loop is not None}
            self.tracks |= {name: int(count) for name, count in numbers.items()}


def fault_at(page: Page, cell: Cell, message: str) -> Fault:
    return Fault(message, page.name, cell.row, get_column_letter(cell.column + 1), cell.text)


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))
