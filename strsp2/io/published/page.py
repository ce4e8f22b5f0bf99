"""A sheet as a rectangle of cells that know their times, and the trains that are found in it."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from strsp2.base.errors import Fault
from strsp2.io.cells.clocks import clock_step
from strsp2.io.cells.durations import parse_duration
from strsp2.io.cells.flags import parse_flag
from strsp2.io.cells.headers import CALLS, read_header
from strsp2.io.cells.numbers import parse_number
from strsp2.io.files.grid import Grid
from strsp2.io.files.sources import refuse
from strsp2.io.published.struck import Strike, struck
from strsp2.io.published.times import HOUR, Style, Time, sheet_times

# No train takes longer than this from one station of a table to the next.
LONGEST_RUN = 6 * HOUR
# A true 00:00 has a time within these seconds of it as its next, in its row or its column.
_NEAR_MIDNIGHT = 2 * HOUR
_MOST_CELLS = 2_000_000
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
    def place(self) -> tuple[int, int]:
        return self.row, self.column

    @property
    def is_words(self) -> bool:
        """Whether it could be a station's name."""
        return not self.times and any(map(str.isalpha, self.text))

    def until(self, other: "Cell") -> int:
        """From its time to the other's, by the shorter way round the clock."""
        return clock_step(self.seconds, other.seconds)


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
        if width * len(grid.rows) > _MOST_CELLS:
            limit = f"the limit of {_MOST_CELLS:,} cells"
            raise refuse(page_name(grid), f"is over {limit}. Remove what is not needed.")
        gone_rows, gone_columns = (struck(strikes, grid, kind) for kind in ("row", "column"))
        columns = [at for at in range(width) if not any(at in span for span in gone_columns)]
        kept: list[Cells] = []
        before = grid.rows[0].number
        for number, texts in grid.rows:
            if number > before + 1:
                kept.append([BLANK] * len(columns))
            if not any(number in span for span in gone_rows):
                kept.append(
                    [
                        Cell(texts[at], (), number, at) if at < len(texts) else BLANK
                        for at in columns
                    ]
                )
            before = number
        times = sheet_times(cell.text for row in kept for cell in row)
        rows = _with_units(
            [
                [c._replace(times=times[c.text]) if c.text in times else c for c in row]
                for row in kept
            ]
        )
        styles = Counter(t[0].style for t in times.values() if t[0].style != "short")
        page = cls(grid, rows, max(styles, key=lambda s: (styles[s], s), default="colon"))
        return page._without_zeros()

    @property
    def name(self) -> str:
        return page_name(self.grid)

    def _without_zeros(self) -> "Page":
        """Databases fill the gaps with 00:00."""
        zeros = {
            (down, across): cell
            for down, row in enumerate(self.rows)
            for across, cell in enumerate(row)
            if len(cell.times) == 1 and cell.seconds == 0 and ":" in cell.text
        }
        if not zeros:
            return self
        at_night = _next_to_night(self.rows)
        at_night |= {(down, across) for across, down in _next_to_night(self.turned().rows)}
        if len(at_night & zeros.keys()) >= len(zeros) / 2:
            return self
        rows = [list(row) for row in self.rows]
        for (down, across), cell in zeros.items():
            rows[down][across] = cell._replace(text="", times=())
        return self._replace(rows=rows, zeros=list(zeros.values()))

    def turned(self) -> "Page":
        """With its rows as columns."""
        return self._replace(rows=list(zip(*self.rows, strict=True)))

    def may_be_time(self, cell: Cell) -> bool:
        """Whether it is written with a colon, or as the page's times are."""
        return bool(cell.times) and cell.times[0].style in ("colon", self.style)

    def is_sure(self, cell: Cell) -> bool:
        """Whether it is a time by its looks alone. 611 could as well be a train's number."""
        return self.may_be_time(cell) and cell.times[0].style != "digits"


def page_name(grid: Grid) -> str:
    return f'{grid.name}, sheet "{grid.sheet}"' if grid.sheet else grid.name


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


def _next_to_night(rows: Sequence[Cells]) -> set[tuple[int, int]]:
    """Where a zero has a time near midnight as the next in its row, on either side."""
    found = set()
    for down, row in enumerate(rows):
        timed = [(across, cell.seconds) for across, cell in enumerate(row) if cell.times]
        for cells in (timed, timed[::-1]):
            is_night = False
            for across, seconds in cells:
                if seconds:
                    is_night = abs(clock_step(0, seconds)) < _NEAR_MIDNIGHT
                elif is_night:
                    found.add((down, across))
    return found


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


@dataclass(eq=False)
class Block:
    """One table. `stations` has the rows' names in order, unless it is a list of stops.

    `station_cells` and `train_cells` have the names. `timeless` names the trains that have no
    times, and `unread` has the cells that stand where a time should and have digits, but are no
    time. `passed_over` has, by place, why a cell is none of a train's times; "" if it was read as
    something else. `doubts` are notices of what had to be assumed.
    """

    page: Page
    title: str
    courses: list[Course]
    stations: list[str] = field(default_factory=list)
    kilometres: dict[str, float] = field(default_factory=dict)
    tracks: dict[str, int] = field(default_factory=dict)
    station_cells: list[Cell] = field(default_factory=list)
    train_cells: list[Cell] = field(default_factory=list)
    timeless: list[str] = field(default_factory=list)
    unread: list[Cell] = field(default_factory=list)
    passed_over: dict[tuple[int, int], str] = field(default_factory=dict)
    doubts: list[str] = field(default_factory=list)

    def pass_over(self, cells: Iterable[Cell], why: str) -> None:
        self.passed_over |= dict.fromkeys((cell.place for cell in cells), why)

    def drop_trains(self, courses: Collection[Course], why: str) -> None:
        self.pass_over((stop.cell for course in courses for stop in course.stops), why)
        self.courses = [course for course in self.courses if course not in courses]

    def drop_stations(self, names: Collection[str], why: str) -> None:
        self.stations = [name for name in self.stations if name not in names]
        for course in self.courses:
            self.pass_over((stop.cell for stop in course.stops if stop.station in names), why)
            course.stops = [stop for stop in course.stops if stop.station not in names]


def fault_at(page: Page, cell: Cell, message: str) -> Fault:
    return Fault(message, page.name, cell.row, get_column_letter(cell.column + 1), cell.text)


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def names_kilometres(heading: str) -> bool:
    return any(unit in heading.casefold() for unit in _KILOMETRES)


def numbers_by_station(stops: Iterable[Stop]) -> dict[str, float]:
    """Nothing if a station has two, as when kilometres count from each train's start."""
    found = {(stop.station, parse_number(stop.cell.text)) for stop in stops}
    known = [(name, float(number)) for name, number in found if number is not None]
    return dict(known) if len(dict(known)) == len(known) else {}


def tracks_by_station(stops: Sequence[Stop]) -> dict[str, int]:
    """From numbers of tracks, or from yes and no for a loop."""
    flags = {stop.station: parse_flag(stop.cell.text) for stop in stops}
    loops = {name: 2 if is_loop else 1 for name, is_loop in flags.items() if is_loop is not None}
    return loops | {name: int(count) for name, count in numbers_by_station(stops).items()}
