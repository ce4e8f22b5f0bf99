"""Reading the files of one published timetable, and telling such a file from our own tables."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import mean

from strsp2.base.errors import Fault, InputError
from strsp2.base.fields import unused_name
from strsp2.io.cells.headers import LINE, TRAINS, read_header
from strsp2.io.files.grid import Grid
from strsp2.io.files.reading import read_grids
from strsp2.io.files.sources import File, Upload, load
from strsp2.io.listing import Listing, quoted
from strsp2.io.published.accounts import Account
from strsp2.io.published.judging import drop_helper_stations
from strsp2.io.published.page import Page
from strsp2.io.published.shapes import Found, find_tables, is_own_table
from strsp2.io.published.stations import settle_names
from strsp2.io.published.struck import Strike, is_strike, strikes_in, struck
from strsp2.io.published.trains import drop_timeless, gather

# For speed, only this many rows of a sheet say what kind of file it is.
_SAMPLE_ROWS = 300
_WANTED = "Give a table of stations by trains, a list of stops or a GTFS feed."
_NO_TIMES = f"is not a timetable: it has no times of day. {_WANTED}"
_NO_TRAINS = (
    f"is not a timetable: nothing in it runs like a train from station to station. {_WANTED}"
)
_OWN_TABLE = (
    "is not a published timetable, as its times are not at named stations. If it is a list of "
    "trains, use it as that, together with its line."
)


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

    `leave_out` names the stations and trains that are not to be read, such as those of a branch,
    and rows, columns and sheets as `struck` has them. `accounts` says what each sheet's cells were
    taken for, also if they make no timetable. `grids` has the sheets that are struck out too.
    """

    def __init__(
        self, files: Sequence[File], encoding: str | None = None, leave_out: Collection[str] = ()
    ) -> None:
        strikes, self._notices = strikes_in(leave_out), list[str]()
        self.grids: list[Grid] = []
        self._files: list[str] = []
        for file in map(load, files):
            self._add(file, encoding)
        _check_strikes(strikes, self.grids)
        pages = [Page.of(g, strikes) for g in self.grids if not struck(strikes, g, "sheet")]
        self._read = find_tables(pages)
        self._found = _without_summaries([each for each in self._read if not is_own_table(each)])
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

    def _take_out(self, names: Collection[str]) -> None:
        for block in self._blocks:
            there = {name for course in block.courses for name in (course.name, *course.stations)}
            self._left_out |= there.union(block.stations).intersection(names)
            block.drop_trains([course for course in block.courses if course.name in names], "")
            block.drop_stations(names, "")

    def published(self) -> Published:
        """Raises `InputError` if they hold no timetable of one line."""
        faults = [*self._refusals(), *(f for account in self.accounts for f in account.faults())]
        if faults:
            raise InputError(faults)
        listing = gather(self._blocks)
        notices = (*self._notices, *self._sheet_notices(), *listing.notices)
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
                has_times = any(page.is_sure(c) for page in pages for row in page.rows for c in row)
                yield Fault(_NO_TRAINS if has_times else _NO_TIMES, name)

    def _sheet_notices(self) -> Iterator[str]:
        for account in self.accounts:
            if account.blocks:
                yield from account.notices()
            elif any(found.page.grid is account.grid for found in self._read):
                yield f"{account.page.name}: passed over, as its times are not at the stations."
            else:
                yield f"{account.page.name}: passed over, as it holds no timetable."


def read_published(
    files: Sequence[File], encoding: str | None = None, leave_out: Collection[str] = ()
) -> Published:
    return Sheets(files, encoding, leave_out).published()


def is_published(file: File, encoding: str | None = None) -> bool:
    """Whether it is a table to import, rather than a train list, a line, or anything else.

    Only the first rows of each sheet are looked at. It never raises.
    """
    try:
        grids = read_grids(file, encoding)
        pages = [Page.of(replace(grid, rows=grid.rows[:_SAMPLE_ROWS])) for grid in grids]
    except InputError:
        return False
    if any(map(_has_own_header, grids)):
        return False
    tables = find_tables(pages)
    return any(not (is_own_table(found) or _is_two_station_list(found)) for found in tables)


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


def _check_strikes(strikes: Sequence[Strike], grids: Sequence[Grid]) -> None:
    faults = []
    for strike in strikes:
        if not any(map(strike.applies_to, grids)) and grids:
            sheets = quoted((grid.sheet or grid.name for grid in grids), 12)
            faults.append(
                f'There is no sheet "{strike.sheet}" to leave out of. There are {sheets}.'
            )
        elif not any(map(strike.hits, grids)):
            faults.append(f'"{strike.text}" leaves nothing out, as that {strike.kind} is empty.')
    if faults:
        raise InputError(faults)


def _without_summaries(tables: list[Found]) -> list[Found]:
    """A sheet with a row for each train reads like a timetable too, with "stations" such as "Crew
    on". It shares none with the true one, but names its stations or its trains."""

    def sums_up(summary: Found, other: Found) -> bool:
        if summary.stations & other.stations:
            return False
        texts, others = ({c.text for row in f.page.rows for c in row} for f in (summary, other))
        if bool(texts & other.stations) != bool(others & summary.stations):
            return bool(texts & other.stations)
        trains, known = ({course.name for course in f.courses} - {""} for f in (summary, other))
        return len(trains & known) > len(known) / 2 and merit(summary) < merit(other)

    def merit(found: Found) -> tuple[float, int]:
        steps = [[a.cell.until(b.cell) for a, b in pairwise(c.stops)] or [0] for c in found.courses]
        return mean(min(each) >= 0 or max(each) <= 0 for each in steps), found.times

    return [found for found in tables if not any(sums_up(found, other) for other in tables)]
