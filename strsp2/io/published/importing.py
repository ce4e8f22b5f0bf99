"""From a published timetable in any form to a problem, in one call."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date

from strsp2.base.errors import InputError, log_notices
from strsp2.base.limits import MAX_FEED_BYTES
from strsp2.io.files.sources import File, Upload, load, refuse
from strsp2.io.gtfs.feed import is_feed
from strsp2.io.gtfs.line import read_listing
from strsp2.io.gtfs.section import DEFAULT_TOLERANCE
from strsp2.io.published.building import build_problem
from strsp2.io.published.corrections import Corrections, between
from strsp2.io.published.reading import Published, read_published
from strsp2.railway.problem import Problem


def import_timetable(
    *files: File,
    origin: str | None = None,
    destination: str | None = None,
    day: date | None = None,
    leave_out: Collection[str] = (),
    tolerance: int = DEFAULT_TOLERANCE,
    buses: bool = False,
    encoding: str | None = None,
) -> Problem:
    """The line and the trains of a published timetable, with its loops worked out.

    The files are tables (CSV, XLSX or ODS) or one GTFS feed. A feed needs the line's two ends and a
    service `day`; with tables, the ends pick a part of the line. `leave_out` names trains, stations
    or kinds of trains, such as the days on which they run. A train is due `tolerance` seconds after
    its published arrival. What was inferred is in the problem's `notices`, and is logged.
    """
    if not files:
        raise InputError("Give the file or the files of a timetable.")
    unwanted = [leave_out] if isinstance(leave_out, str) else list(leave_out)
    loaded = [load(file, MAX_FEED_BYTES) for file in files]
    if any(map(is_feed, loaded)):
        published, part = _read_feed(loaded, origin, destination, day, buses), Corrections()
    elif day is not None:
        message = "is a table, which has no dates. Leave out the trains of other days instead."
        raise refuse(loaded[0].name, message)
    else:
        published = read_published(loaded, encoding, unwanted)
        part = between(published.listing, origin, destination)
    problem = build_problem(published.listing, _leaving_out(part, published, unwanted), tolerance)
    log_notices(problem.notices)
    return problem


def _read_feed(
    files: Sequence[Upload],
    origin: str | None,
    destination: str | None,
    day: date | None,
    buses: bool,
) -> Published:
    feed = next(filter(is_feed, files))
    if len(files) > 1:
        raise refuse(feed.name, "is a GTFS feed. Import it alone, without other files.")
    if origin is None or destination is None or day is None:
        remedy = "Give the line's two ends and a service day (--from, --to and --date)."
        raise refuse(feed.name, f"is a GTFS feed. {remedy}")
    return Published(read_listing(feed, origin, destination, day, buses=buses), "a GTFS feed")


def _leaving_out(part: Corrections, published: Published, names: list[str]) -> Corrections:
    kinds = [group for group in published.groups if group.value in names]
    known = {*published.listing.stations, *(train.name for train in published.listing.trains)}
    known |= {*published.left_out, *(group.value for group in kinds)}
    unknown = [name for name in names if name not in known]
    if unknown:
        raise InputError(
            f'The timetable has no train, station or kind of train "{name}" to leave out. '
            "Write the name as the timetable has it."
            for name in unknown
        )
    trains = {*names, *(train for group in kinds for train in group.trains)}
    return replace(part, without_trains=trains, without_stations={*part.without_stations, *names})
