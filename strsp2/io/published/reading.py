"""Reading the files of one published timetable, and telling such a file from our own tables."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from strsp2.base.errors import Fault, InputError
from strsp2.base.fields import unused_name
from strsp2.base.times import format_time
from strsp2.io.cells.durations import parse_duration
from strsp2.io.cells.headers import CALLS, LINE, TRAINS, read_header
from strsp2.io.files.grid import Grid, Row
from strsp2.io.files.reading import read_grids
from strsp2.io.files.sources import File, Upload, load
from strsp2.io.listing import Listing
from strsp2.io.published.page import Page, listed
from strsp2.io.published.shapes import Found, find_tables, is_own_table
from strsp2.io.published.stations import settle_names
from strsp2.io.published.trains import Group, gather

_SAMPLE_ROWS = 300
_NO_TIMETABLE = (
    "is not a timetable: no stations with the times of trains were found in it. Give a table of "
    "stations by trains, a list of stops or a GTFS feed."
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
    groups: tuple[Group, ...] = ()
    left_out: tuple[str, ...] = ()


def read_published(
    files: Sequence[File], encoding: str | None = None, leave_out: Collection[str] = ()
) -> Published:
    """Read CSV, XLSX or ODS files that together hold the timetable of one line.

    `leave_out` names stations and trains that are not to be read, such as those of a branch.
    """
    found, notices, faults = list[Found](), list[str](), list[Fault]()
    pages = {file.name: _pages(file, encoding, notices) for file in _loaded(files)}
    tables = find_tables([page for each in pages.values() for page in each])
    for name, own in pages.items():
        read = [each for each in tables if any(each.page is page for page in own)]
        kept = [each for each in read if not is_own_table(each)]
        if not kept:
            faults.append(Fault(_OWN_TABLE if read else _NO_TIMETABLE, name))
        skipped = [page for page in own if all(each.page is not page for each in kept)]
        notices += [f"{page.name}: left out, as it holds no timetable." for page in skipped]
        found += kept
    faults += [fault for each in found for fault in each.faults()]
    if faults:
        raise InputError(faults)
    notices += [notice for each in found for notice in each.notices()]
    blocks = [block for each in found for block in each.blocks]
    notices += settle_names(blocks)
    left_out = {name for block in blocks for name in block.take_out(leave_out)}
    listing, groups = gather(blocks)
    notices += [*listing.notices, *_group_notices(groups)]
    shape = "; ".join(dict.fromkeys(each.shape for each in found))
    return Published(
        replace(listing, notices=tuple(notices)), shape, tuple(groups), tuple(left_out)
    )


def is_published(file: File, encoding: str | None = None) -> bool:
    """Whether it is a timetable to import, rather than a train list, a line, or anything else.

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
    stations = {stop.station for course in found.courses for stop in course.stops}
    headers = (read_header(cell.text, TRAINS) for cell in found.page.rows[0])
    return len(stations) == 2 and any(header.field == "direction" for header in headers)


def _loaded(files: Sequence[File]) -> Iterator[Upload]:
    """Two files of one name, as from two folders, are numbered."""
    names: set[str] = set()
    for file in map(load, files):
        name = unused_name(file.name, names)
        names.add(name)
        yield Upload(name, file.data)


def _pages(file: Upload, encoding: str | None, notices: list[str]) -> list[Page]:
    grids = read_grids(file, encoding)
    said = dict.fromkeys(notice for grid in grids for notice in grid.notices)
    notices += [f"{file.name}: {notice}" for notice in said]
    return [Page.of(_as_stop_list(grid)) for grid in grids]


def _as_stop_list(grid: Grid) -> Grid:
    """Our own table of calls has a column of least stops, and may count in minutes or seconds."""
    titles = grid.rows[0].cells
    headers = [read_header(title, CALLS) for title in titles[:5]]
    if [header.field for header in headers] != ["train", "station", "arrival", "departure", "stop"]:
        return grid

    def as_clock(text: str, unit: str | None) -> str:
        seconds = parse_duration(text, unit) if unit in ("min", "s") else None
        return text if seconds is None else format_time(round(seconds))

    rows = [grid.rows[0]]
    for number, cells in grid.rows[1:]:
        times = map(as_clock, cells[2:4], (header.unit for header in headers[2:]))
        rows.append(Row(number, (*cells[:2], *times, "", *cells[5:])))
    return replace(grid, rows=rows)


def _group_notices(groups: list[Group]) -> Iterator[str]:
    """No word tells days from types, in every language, so both are named."""
    kinds = [
        f"{heading}: {listed(values)}"
        for heading, own in groupby(groups, lambda group: group.heading)
        for values in [[group.value for group in own]]
    ]
    if kinds:
        yield (
            f"The timetable tells kinds of trains apart ({'; '.join(kinds)}). If these are "
            "different service days, leave out the trains of the other days: here all are taken "
            "to run on one day, which can call for loops that the line does not have."
        )
