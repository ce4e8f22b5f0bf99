"""`strsp2 import` and `strsp2 gtfs`: from a published timetable to our tables."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from datetime import date

from strsp2.cli.options import add_encoding
from strsp2.cli.output import DONE, conflicts_in, count_of, write_tables
from strsp2.io.cells.durations import read_margin
from strsp2.io.files.sources import TABLE_KINDS
from strsp2.io.gtfs.section import DEFAULT_TOLERANCE, read_gtfs
from strsp2.io.published.importing import import_timetable
from strsp2.io.tables.calls import calls_sheet
from strsp2.io.tables.line import line_sheet
from strsp2.io.tables.trains import trains_sheet
from strsp2.railway.timetable import Timetable


def add_import_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help=f"{TABLE_KINDS}, or a GTFS feed")
    _add_source(parser, required=False)
    parser.add_argument(
        "--leave-out",
        action="append",
        default=[],
        metavar="NAME",
        help="a train, a station, or a kind of train such as its days; may be repeated",
    )
    add_encoding(parser)


def run_import(options: Namespace) -> int:
    problem = import_timetable(
        *options.files,
        origin=options.origin,
        destination=options.destination,
        day=options.date,
        leave_out=options.leave_out,
        tolerance=read_margin(options.tolerance, "--tolerance"),
        buses=options.include_buses,
        encoding=options.encoding,
    )
    line, trains, calls = line_sheet(problem.line), trains_sheet(problem), calls_sheet(problem)
    write_tables(options.out, line=line, trains=trains, calls=calls)
    conflicts = count_of(conflicts_in(Timetable.at_ready_times(problem)))
    print(
        f"Stations: {len(problem.line.points)}. Loops: {len(problem.line.loops)}. "
        f"Trains: {len(problem.trains):,}. Conflicts in the published times: {conflicts}.",
        file=sys.stderr,
    )
    return DONE


def add_gtfs_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("feed", metavar="FEED", help="the feed's zip file")
    _add_source(parser, required=True)


def run_gtfs(options: Namespace) -> int:
    tolerance = read_margin(options.tolerance, "--tolerance")
    section = options.feed, options.origin, options.destination, options.date
    problem = read_gtfs(*section, tolerance, buses=options.include_buses)
    write_tables(options.out, trains=trains_sheet(problem), line=line_sheet(problem.line))
    return DONE


def _add_source(parser: ArgumentParser, required: bool) -> None:
    """What to take from a published timetable, and where to put it."""
    for flag, end in (("--from", "origin"), ("--to", "destination")):
        does = "an end of the line, by id or name"
        parser.add_argument(flag, dest=end, required=required, metavar="STOP", help=does)
    parser.add_argument(
        "--date", required=required, type=_date, metavar="YYYY-MM-DD", help="a feed's service day"
    )
    parser.add_argument("--out", required=True, metavar="DIR", help="folder for the files")
    parser.add_argument(
        "--tolerance",
        default=f"{DEFAULT_TOLERANCE}s",
        metavar="DURATION",
        help="how long after its published arrival a train is due (%(default)s)",
    )
    parser.add_argument("--include-buses", action="store_true", help="count buses as trains")


def _date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f'"{text}" is not a date. Write YYYY-MM-DD.') from None
