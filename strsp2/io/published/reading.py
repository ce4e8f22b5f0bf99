"""Reading the files of one published timetable, and telling such a file from our own tables."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from strsp2.base.errors import Fault, InputError
from strsp2.base.fields import unused_name
from strsp2.base.limits import MAX_TRAINS
from strsp2.io.cells.headers import read_header
from strsp2.io.cells.layouts import LINE, TRAINS
from strsp2.io.files.grid import Grid
from strsp2.io.files.reading import read_grids
from strsp2.io.files.sources import File, Upload, load, refuse
from strsp2.io.listing import Listing, quoted
from strsp2.io.published.accounts import Account
from strsp2.io.published.judging import drop_helper_stations
from strsp2.io.published.layout import ROWS_OF_A_STATION
from strsp2.io.published.page import Page
from strsp2.io.published.shapes import Found, find_tables, is_own_table
from strsp2.io.published.stations import settle_names
from strsp2.io.published.struck import is_strike, sayings_in, strikes_in, struck
from strsp2.io.published.trains import drop_timeless, gather

# For speed, only this many rows of a sheet say what kind of file it is.
_SAMPLE_ROWS = 300
_WANTED = "Give a table of stations by trains, a list of stops or a GTFS feed."
_NO_TIMES = (
    f"is not a timetable: it has no times of day. {_WANTED} If 715 stands for 7:15 in it, say "
    "which row or column is a train, as column:C=train."
)
_NOT_AS_SAID = "cannot be read as you say. Take back what you have said of its rows and columns."
_NO_TRAINS = (
    f"is not a timetable: nothing in it runs like a train from station to station. Times that "
    f"count from 0:00 are taken for running times. {_WANTED}"
)
_OWN_TABLE = (
    "is not a published timetable, as its times are not at named stations. If it is a list of "
    "trains, use it as that, together with its line."
)

Files = Sequence[File]
Names = Collection[str]


@dataclass(frozen=True)
class Published:
    """What was understood of a timetable. `shape` says in words how it is laid out.

    `left_out` has the stations and trains that were in the files, but were not to be read.
    """

    listing: Listing
    shape: str
    left_out: tuple[str, ...] = ()


class Sheets:
    """The sheets of CSV, XLSX or ODS files that together hold the timetable of one line.

    `leave_out` names the stations and trains that are not to be read, such as those of a branch.
    It and `read_as` name rows, columns and sheets as `struck` has them. `accounts` says what each
    sheet's cells were taken for, also if they make no timetable. `grids` has struck sheets too.
    """

    def __init__(
        self, files: Files, encoding: str | None = None, leave_out: Names = (), read_as: Names = ()
    ) -> None:
        strikes, self._notices = [*sayings_in(read_as), *strikes_in(leave_out)], list[str]()
        self.grids: list[Grid] = []
        self._files: list[str] = []
        for file in map(load, files):
            self._add(file, encoding)
        if faults := [fault for strike in strikes if (fault := strike.fault(self.grids))]:
            raise InputError(faults)
        kept = [grid for grid in self.grids if not struck(strikes, grid, "sheet")]
        pages = [Page.of(_within_limits(grid), strikes) for grid in kept]
        self._read = find_tables(pages)
        tables = [each for each in self._read if not is_own_table(each)]
        self._found = [t for t in tables if not any(_sums_up(t, o) for o in tables if o is not t)]
        self._blocks = [block for each in self._found for block in each.blocks]
        self._left_out: set[str] = set()
        if self._blocks:
            self._notices += settle_names(self._blocks)
            self._take_out([name for name in leave_out if not is_strike(name)])
            drop_helper_stations(self._blocks)
            self._notices += drop_timeless(self._blocks)
        self.accounts = [
            Account(p, [b for b in self._blocks if b.page.grid is p.grid]) for p in pages
        ]

    def _add(self, file: Upload, encoding: str | None) -> None:
        """Two files of one name, as from two folders, are numbered."""
        name = unused_name(file.name, self._files)
        grids = read_grids(Upload(name, file.data), encoding)
        self._files.append(name)
        self.grids += grids
        self._notices += dict.fromkeys(f"{name}: {said}" for grid in grids for said in grid.notices)

    def _take_out(self, names: Names) -> None:
        for block in self._blocks:
            there = {name for course in block.courses for name in (course.name, *course.stations)}
            self._left_out |= there.union(block.stations).intersection(names)
            block.drop_trains([course for course in block.courses if course.name in names], "")
            block.drop_stations(names, "")

    def published(self) -> Published:
        """Raises `InputError` if they hold no timetable of one line."""
        try:
            if faults := [*self._refusals(), *(f for a in self.accounts for f in a.faults())]:
                raise InputError(faults)
            listing = gather(self._blocks)
        except InputError as error:
            raise InputError([*error.faults, *self._other_sheets(error.faults[0])]) from None
        of_sheets = (notice for account in self.accounts for notice in account.notices())
        notices = (*self._notices, *of_sheets, *listing.notices)
        shape = "; ".join(dict.fromkeys(each.shape for each in self._found))
        return Published(replace(listing, notices=notices), shape, tuple(self._left_out))

    def _refusals(self) -> Iterator[Fault]:
        """Of each file that has no timetable, unless it is a summary of another or struck out."""
        if not self.accounts and self.grids:
            yield Fault("Every sheet is left out. Keep the one with the timetable.")
        for name in self._files:
            pages = [account.page for account in self.accounts if account.grid.name == name]
            read = [found for found in self._read if found.page.grid.name == name]
            if read and all(map(is_own_table, read)):
                yield Fault(_OWN_TABLE, name)
            elif not read and (pages or all(grid.name != name for grid in self.grids)):
                cells = [(page, cell) for page in pages for row in page.rows for cell in row]
                why = _NO_TRAINS if any(page.is_sure(cell) for page, cell in cells) else _NO_TIMES
                yield Fault(_NOT_AS_SAID if any(any(c.said) for _, c in cells) else why, name)

    def _other_sheets(self, fault: Fault) -> Iterator[str]:
        """A workbook often holds more than the timetable."""
        pages = [account.page for account in self.accounts if account.blocks and account.grid.sheet]
        if pages[1:]:
            odd = next((page for page in pages if page.name == fault.file), pages[-1])
            yield (
                f"The sheets {quoted(str(page.grid.sheet) for page in pages)} were read as one "
                f"timetable: leave out a sheet that is none, as sheet:{odd.grid.sheet}."
            )


def read_published(
    files: Files, encoding: str | None = None, leave_out: Names = (), read_as: Names = ()
) -> Published:
    return Sheets(files, encoding, leave_out, read_as).published()


def is_published(file: File, encoding: str | None = None) -> bool:
    """Whether it is a table to import, rather than a train list, a line, or anything else.

    Only the first rows of each sheet are looked at. It never raises.
    """
    try:
        grids = read_grids(file, encoding)
    except InputError:
        return False
    if any(map(_has_own_header, grids)):
        return False
    return any(not (is_own_table(f) or _is_two_station_list(f)) for f in _first_look(grids))


def _first_look(grids: Sequence[Grid]) -> list[Found]:
    return find_tables([Page.of(replace(grid, rows=grid.rows[:_SAMPLE_ROWS])) for grid in grids])


def _within_limits(grid: Grid) -> Grid:
    """Before the work. A train has a few rows at each station, or in all if trains run down."""
    most = ROWS_OF_A_STATION * MAX_TRAINS
    for found in _first_look([grid]) if len(grid.rows) > most else ():
        first = found.blocks[0].station_cells[0]
        rows = sum(first.text in row.cells[first.column :][:1] for row in grid.rows)
        if rows > most or found.shape.startswith("trains down"):
            raise refuse(
                found.page.name, f"is over the limit of {MAX_TRAINS:,} trains. Remove some."
            )
    return grid


def _has_own_header(grid: Grid) -> bool:
    """No published timetable has a column "ready" or "due", or "from" and "run_time"."""
    texts = {text for row in grid.rows[:5] for text in row.cells[:30] if len(text) > 2}
    headers = (read_header(text, TRAINS) for text in texts)
    if any(header.sure and header.field in ("ready", "due") for header in headers):
        return True
    return {"from", "run_time"} <= {read_header(text, LINE).field for text in texts}


def _is_two_station_list(found: Found) -> bool:
    """A train list with a direction may head its two times with the stations' names."""
    headers = (read_header(cell.text, TRAINS) for cell in found.page.rows[0])
    return len(found.stations) == 2 and any(header.field == "direction" for header in headers)


def _sums_up(summary: Found, other: Found) -> bool:
    """A sheet with a row for each train reads like a timetable too, with "stations" such as "Crew
    on". It shares none with the true one, but names some of that one's in its cells."""
    texts, others = ({c.text for row in f.page.rows for c in row} for f in (summary, other))
    return bool(texts & other.stations) and not (others | other.stations) & summary.stations
