"""From a published timetable in any form to a problem, in one call."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from strsp2.base.errors import InputError, log_notices
from strsp2.base.limits import MAX_FEED_BYTES
from strsp2.io.editors import editor_of
from strsp2.io.files.sources import File, Upload, load, refuse
from strsp2.io.gtfs.feed import is_feed
from strsp2.io.gtfs.line import read_listing
from strsp2.io.inference.building import Imported, build_problem
from strsp2.io.inference.corrections import Corrections, between, on_day
from strsp2.io.listing import DEFAULT_TOLERANCE, WEEKDAYS, Listing, quoted
from strsp2.io.published.reading import Published, is_published, read_published
from strsp2.io.published.struck import is_strike
from strsp2.railway.line import Line
from strsp2.railway.problem import Problem


def import_timetable(
    *files: File,
    origin: str | None = None,
    destination: str | None = None,
    day: date | str | None = None,
    leave_out: Collection[str] = (),
    tolerance: int = DEFAULT_TOLERANCE,
    buses: bool = False,
    encoding: str | None = None,
    line: Line | None = None,
    without: Collection[str] = (),
    token_working: bool = False,
) -> Problem:
    """The trains of a published timetable, on the least line on which they run, or on `line`.

    The files are tables (CSV, XLSX or ODS), one GTFS feed, or one file of a train-graph editor. A
    feed needs the line's two ends and a date as its `day`. Otherwise the ends pick a part of the
    line, and `day` one of an editor's service days, by name or by date.

    `leave_out` names trains, stations or kinds of trains, such as the days on which they run, and
    parts of a table as "row:7", "column:C" or "sheet:Notes". `without` names inferences that are
    not to be made, such as "signals". A train is due `tolerance` seconds after its published
    arrival. What was inferred is in the problem's `notices`, and is logged.
    """
    corrections = Corrections(off=_names(without), token_working=token_working, line=line)
    choice = Choice(origin, destination, day, _names(leave_out), buses, encoding)
    return import_files(files, choice, corrections, tolerance).problem


class Choice(NamedTuple):
    """What to take from the files, as `import_timetable` has it."""

    origin: str | None = None
    destination: str | None = None
    day: date | str | None = None
    leave_out: Sequence[str] = ()
    buses: bool = False
    encoding: str | None = None


def import_files(
    files: Sequence[File], choice: Choice, corrections: Corrections, tolerance: int
) -> Imported:
    if not files:
        raise InputError("Give the file or the files of a timetable.")
    loaded = [load(file, MAX_FEED_BYTES) for file in files]
    published = read_whole_file(loaded, choice)
    if published is None:
        published = read_published(loaded, choice.encoding, choice.leave_out)
        names = [name for name in choice.leave_out if not is_strike(name)]
    else:
        names = list(choice.leave_out)
    listing = published.listing
    if not any(map(is_feed, loaded)):
        part = between(listing, choice.origin, choice.destination)
        day = _service_day(listing, choice.day, loaded[0].name)
        corrections = replace(
            corrections, without_stations=part.without_stations, reverse=part.reverse, day=day
        )
    imported = build_problem(listing, _leaving_out(corrections, published, names), tolerance)
    log_notices(imported.problem.notices)
    return imported


def is_timetable(file: Upload) -> bool:
    """Whether it is an editor's file or a table to import. It never raises."""
    return editor_of(file) is not None or is_published(file)


def read_whole_file(files: Sequence[Upload], choice: Choice) -> Published | None:
    """A feed or an editor's file, either of which comes alone. None if the files are tables."""
    for file in files:
        editor = None if is_feed(file) else editor_of(file)
        kind = editor.name if editor else "a GTFS feed"
        if editor or is_feed(file):
            if files[1:]:
                raise refuse(file.name, f"is {kind}. Import it alone, without other files.")
            listing = editor.read(file, choice.encoding) if editor else _read_feed(file, choice)
            return Published(listing, kind)
    return None


def _read_feed(feed: Upload, choice: Choice) -> Listing:
    origin, destination, day, *_ = choice
    if origin is None or destination is None or not isinstance(day, date):
        remedy = "Give the line's two ends and a service day (--from, --to and --date)."
        raise refuse(feed.name, f"is a GTFS feed. {remedy}")
    return read_listing(feed, origin, destination, day, buses=choice.buses)


def _names(names: Collection[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _service_day(listing: Listing, day: date | str | None, file: str) -> str:
    if day is None or (isinstance(day, str) and listing.days):
        return day or ""
    if isinstance(day, date) and WEEKDAYS[day.weekday()] in listing.days:
        return WEEKDAYS[day.weekday()]
    if listing.days:
        raise refuse(
            file, f"has no such date. Give one of its days (--day): {quoted(listing.days)}."
        )
    raise refuse(
        file, "is a table, which has no dates. Leave out the trains of other days instead."
    )


def _leaving_out(corrections: Corrections, published: Published, names: list[str]) -> Corrections:
    listing = on_day(published.listing, corrections.day)
    kinds = [group for group in listing.groups if group.value in names]
    known = {name for train in listing.trains for name in (train.name, train.type)}
    known |= {*listing.stations, *published.left_out, *(group.value for group in kinds)}
    unknown = [name for name in names if name not in known or not name]
    if unknown:
        raise InputError(
            f'The timetable has no train, station or kind of train "{name}" to leave out. '
            "Write the name as the timetable has it."
            for name in unknown
        )
    trains = {*names, *(train for group in kinds for train in group.trains)}
    trains |= {train.name for train in listing.trains if train.type in names}
    stations = {*corrections.without_stations, *names}
    return replace(corrections, without_trains=trains, without_stations=stations)
