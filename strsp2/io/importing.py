"""From a published timetable in any form to a problem, in one call."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date

from strsp2.base.errors import InputError, log_notices
from strsp2.base.limits import MAX_FEED_BYTES
from strsp2.io.editors import editor_of
from strsp2.io.files.sources import File, Upload, load, refuse
from strsp2.io.gtfs.feed import is_feed
from strsp2.io.gtfs.line import read_listing
from strsp2.io.inference.building import Imported, build_problem
from strsp2.io.inference.corrections import between, listed_trains
from strsp2.io.inference.options import ImportOptions
from strsp2.io.listing import DEFAULT_TOLERANCE, WEEKDAYS, Listing, quoted
from strsp2.io.published.reading import Published, is_published, read_published
from strsp2.io.published.struck import is_strike
from strsp2.railway.line import Line
from strsp2.railway.problem import Problem

FEED = "a GTFS feed"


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
    read_as: Collection[str] = (),
    kinds_of_day: bool = False,
    until: date | None = None,
    every_day: Collection[str] = (),
) -> Problem:
    """The trains of a published timetable, on the least line on which they run, or on `line`.

    The files are tables (CSV, XLSX or ODS), one GTFS feed, or one file of a train-graph editor. A
    feed needs the line's two ends and a date as its `day`. Otherwise the ends pick a part of the
    line, and `day` one of an editor's service days, by name or by date.

    With `kinds_of_day`, all service days are taken, and each train has those that it runs on. In
    a table, the days in `every_day` stand for all. For a feed, give the last date as `until`.

    `leave_out` names trains, stations or kinds of trains, such as the days on which they run, and
    parts of a table as "row:7", "column:C" or "sheet:Notes". `read_as` says what such a part is,
    as "row:7=station". `without` names inferences that are not to be made, such as "signals". A
    train is due `tolerance` seconds after its published arrival. What was inferred is in the
    problem's `notices`, and is logged.
    """
    options = ImportOptions(
        origin,
        destination,
        _text(day),
        buses,
        encoding,
        kinds_of_day,
        _text(until),
        _names(every_day),
        _names(leave_out),
        _names(read_as),
        off=_names(without),
        token_working=token_working,
        tolerance=tolerance,
    )
    problem = import_files(files, options, line).problem
    log_notices(problem.notices)
    return problem


def import_files(
    files: Sequence[File], options: ImportOptions, line: Line | None = None
) -> Imported:
    if not files:
        raise InputError("Give the file or the files of a timetable.")
    loaded = [load(file, MAX_FEED_BYTES) for file in files]
    published = read_whole_file(loaded, options)
    published = published or read_published(
        loaded, options.encoding, options.leave_out, options.read_as
    )
    return import_published(published, options, line)


def import_published(published: Published, options: ImportOptions, line: Line | None) -> Imported:
    """A feed is read for its ends and its date. Any other timetable is cut to them here."""
    listing = published.listing
    if published.shape == FEED:
        options = replace(options, day="", kinds_of_day=bool(options.until))
    elif options.until:
        raise InputError("Only a feed has a range of dates. Leave out --until.")
    elif options.kinds_of_day and options.day:
        raise InputError("Take one service day or all as kinds of day, not both.")
    else:
        options = replace(between(listing, options), day=_service_day(listing, options.day))
    return build_problem(listing, _leaving_out(published, options), line)


def is_timetable(file: Upload) -> bool:
    """Whether it is an editor's file or a table to import. It never raises."""
    return editor_of(file) is not None or is_published(file)


def read_whole_file(files: Sequence[Upload], options: ImportOptions) -> Published | None:
    """A feed or an editor's file, either of which comes alone. None if the files are tables."""
    for file in files:
        editor = None if is_feed(file) else editor_of(file)
        kind = editor.name if editor else FEED
        if editor or is_feed(file):
            if files[1:]:
                raise refuse(file.name, f"is {kind}. Import it alone, without other files.")
            if editor is None:
                return Published(_read_feed(file, options), kind)
            ends = [end for end in (options.origin, options.destination) if end]
            return Published(editor.read(file, options.encoding, ends), kind)
    return None


def _read_feed(feed: Upload, options: ImportOptions) -> Listing:
    day = _date(options.day)
    if options.origin is None or options.destination is None or day is None:
        remedy = "Give the line's two ends and a service day (--from, --to and --date)."
        raise refuse(feed.name, f"is a GTFS feed. {remedy}")
    if options.kinds_of_day and not options.until:
        raise refuse(feed.name, "is a GTFS feed. For kinds of day, give its last date (--until).")
    ends, until = (options.origin, options.destination), _date(options.until)
    return read_listing(feed, *ends, day, buses=options.buses, until=until)


def _text(day: date | str | None) -> str:
    return day.isoformat()[:10] if isinstance(day, date) else day or ""


def _date(text: str) -> date | None:
    with suppress(ValueError):
        return date.fromisoformat(text)
    return None


def _names(names: Collection[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _service_day(listing: Listing, day: str) -> str:
    """A date picks its day of the week."""
    dated = _date(day)
    if dated is None or day in listing.days:
        return day
    if WEEKDAYS[dated.weekday()] in listing.days:
        return WEEKDAYS[dated.weekday()]
    remedy = "Leave out the trains of other days instead."
    remedy = f"Give one of its days (--day): {quoted(listing.days)}." if listing.days else remedy
    raise InputError(f"The timetable has no date {day}. {remedy}")


def _leaving_out(published: Published, options: ImportOptions) -> ImportOptions:
    """With what `leave_out` names as trains and as stations."""
    names = [name for name in options.leave_out if not is_strike(name)]
    if not names:
        return options
    listing, trains = published.listing, listed_trains(published.listing, options)
    kinds = [group for group in listing.groups if group.value in names]
    known = {name for train in trains for name in (train.name, train.type)}
    known |= {*listing.stations, *published.left_out, *(group.value for group in kinds)}
    unknown = [name for name in names if name not in known or not name]
    if unknown:
        raise InputError(
            f'The timetable has no train, station or kind of train "{name}" to leave out. '
            "Write the name as the timetable has it."
            for name in unknown
        )
    unwanted = {*names, *(train for group in kinds for train in group.trains)}
    unwanted |= {train.name for train in trains if train.type in names}
    return replace(
        options,
        without_trains=[*options.without_trains, *unwanted],
        without_stations=[*options.without_stations, *names],
    )
