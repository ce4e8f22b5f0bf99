"""`strsp2 import` and `strsp2 gtfs`: from a published timetable to our tables."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from datetime import date

from strsp2.base.errors import InputError, log_notices
from strsp2.cli.options import add_encoding
from strsp2.cli.output import DONE, conflicts_in, count_of, write_files, write_tables
from strsp2.io.cells.durations import read_margin
from strsp2.io.cells.layouts import LINE
from strsp2.io.cells.table import ReadOptions, Table
from strsp2.io.files.sources import TABLE_KINDS
from strsp2.io.gtfs.section import read_gtfs
from strsp2.io.importing import import_files
from strsp2.io.inference.options import INFERENCES, ImportOptions
from strsp2.io.listing import DEFAULT_TOLERANCE
from strsp2.io.scenario.file import Scenario, write_scenario
from strsp2.io.tables.calendar import calendar_sheet
from strsp2.io.tables.calls import calls_sheet
from strsp2.io.tables.line import line_sheet
from strsp2.io.tables.problem import assemble
from strsp2.io.tables.trains import trains_sheet
from strsp2.planning.season import plan_of
from strsp2.railway.line import Line


def add_import_arguments(parser: ArgumentParser) -> None:
    kinds = f"{TABLE_KINDS}, a GTFS feed, or a file of OuDia, qETRC, jTrainGraph or FPLedit"
    parser.add_argument("files", nargs="+", metavar="FILE", help=kinds)
    _add_source(parser, required=False)
    parser.add_argument("--day", metavar="NAME", help="one of the service days in an editor's file")
    parser.add_argument(
        "--kinds-of-day", action="store_true", help="take all service days, as kinds of day"
    )
    parser.add_argument(
        "--until",
        type=_date,
        metavar="YYYY-MM-DD",
        help="take a feed's days from --date to this one, as kinds of day with a calendar",
    )
    parser.add_argument(
        "--every-day",
        action="append",
        default=[],
        metavar="DAYS",
        help="what a table has as the days of trains that run on all; may be repeated",
    )
    parser.add_argument(
        "--leave-out",
        action="append",
        default=[],
        metavar="NAME",
        help="a train, a station, a kind of train such as its days, or a part of a table as row:7, "
        "column:C or sheet:NAME; may be repeated",
    )
    parser.add_argument(
        "--read-as",
        action="append",
        default=[],
        metavar="PART=WHAT",
        help="say what a row or column of a table is, as row:7=station or column:C=train; "
        "may be repeated",
    )
    parser.add_argument("--line", help="put the trains on this line, and infer no track")
    parser.add_argument(
        "--without",
        action="append",
        default=[],
        choices=list(INFERENCES),
        metavar="INFERENCE",
        help=f"do not infer this: {', '.join(INFERENCES)}; may be repeated",
    )
    parser.add_argument(
        "--token-working", action="store_true", help="one train at a time between loops"
    )
    add_encoding(parser)


def run_import(options: Namespace) -> int:
    if options.day and options.date:
        raise InputError("Give --day or --date, not both.")
    chosen = ImportOptions(
        options.origin,
        options.destination,
        options.day or str(options.date or ""),
        options.include_buses,
        options.encoding,
        options.kinds_of_day or bool(options.every_day),
        str(options.until or ""),
        options.every_day,
        options.leave_out,
        options.read_as,
        off=options.without,
        token_working=options.token_working,
        tolerance=read_margin(options.tolerance, "--tolerance"),
    )
    imported = import_files(options.files, chosen, _read_line(options) if options.line else None)
    problem, season = imported.problem, imported.season
    log_notices(problem.notices)
    line, trains, calls = line_sheet(problem.line), trains_sheet(problem), calls_sheet(problem)
    write_tables(options.out, line=line, trains=trains, calls=calls)
    if season.calendar:
        write_tables(options.out, calendar=calendar_sheet(season.calendar))
    if imported.colours:  # No table has a place for them.
        styles = {kind: {"colour": colour} for kind, colour in imported.colours.items()}
        scenario = Scenario(problem, plan={}, styles=styles, season=season)
        write_files(options.out, {"scenario.json": write_scenario(scenario)})
    found = {kind: conflicts_in(plan_of(problem, kind)) for kind in season.kinds or [""]}
    counts = (count_of(own) + (kind and f" on {kind}") for kind, own in found.items() if own)
    conflicts = ", ".join(counts) or "0"
    print(
        f"Stations: {len(imported.listing.stations)}. Loops: {len(problem.line.loops)}. "
        f"Trains: {len(problem.trains):,}. Conflicts in the published times: {conflicts}.",
        file=sys.stderr,
    )
    return DONE


def _read_line(options: Namespace) -> Line:
    table = Table.open(options.line, LINE, ReadOptions(None, options.encoding))
    day = assemble(None, table, None, 0, 0)
    log_notices(day.notices)
    return day.line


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
