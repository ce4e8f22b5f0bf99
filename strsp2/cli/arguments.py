"""The commands and options of `strsp2`."""

import argparse
from datetime import date
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from strsp2.io.gtfs.section import DEFAULT_TOLERANCE
from strsp2.planning.result import DEFAULT_TIME_LIMIT
from strsp2.railway.objectives import DEFAULT_OBJECTIVE, OBJECTIVES

_DURATION = "such as 1.5 (minutes), 1:30 or 90s"


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="strsp2",
        description="Provably optimal timetables for a single track between two stations. "
        "Without a command, it starts the dashboard.",
        epilog="Exit status: 0 done, 1 check found conflicts, 2 bad input.",
    )
    parser.add_argument("--version", action="version", version=f"strsp2 {_version()}")
    parser.add_argument("--port", type=int, help="default: the first free one from 8501")
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (%(default)s)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    solve = _command(commands, "solve", "find the best timetable for one objective", timed=True)
    compare = _command(commands, "compare", "solve for every objective", timed=True)
    compare.add_argument(
        "--timetable", help="a plan to score beside them: columns train, departure"
    )
    checking = _command(commands, "check", "list the conflicts in a planned timetable")
    checking.add_argument("--timetable", help="columns train, departure (default: the ready times)")
    _command(commands, "capacity", "trains an hour, against the demand")
    what_if = _command(commands, "what-if", "solve before and after a change", timed=True)
    for name in ("trains", "line", "closures"):
        what_if.add_argument(f"--new-{name}", metavar="FILE", help=f"the {name} afterwards")
    for name in ("clearance", "crossing-margin"):
        what_if.add_argument(f"--new-{name}", metavar="DURATION", help=_DURATION)
    for command in (solve, what_if):
        command.add_argument(
            "--objective",
            choices=list(OBJECTIVES),
            metavar="NAME",
            help=f"{', '.join(OBJECTIVES)} (default: the scenario's, or {DEFAULT_OBJECTIVE})",
        )

    gtfs = commands.add_parser("gtfs", help="write trains.csv and line.csv from a GTFS feed")
    gtfs.add_argument("feed", metavar="FEED", help="the feed's zip file")
    gtfs.add_argument("--from", dest="origin", required=True, metavar="STOP", help="id or name")
    gtfs.add_argument("--to", dest="destination", required=True, metavar="STOP", help="id or name")
    gtfs.add_argument("--date", required=True, type=_date, metavar="YYYY-MM-DD", help="service day")
    gtfs.add_argument("--out", required=True, metavar="DIR", help="folder for the two files")
    gtfs.add_argument(
        "--tolerance",
        default=f"{DEFAULT_TOLERANCE}s",
        metavar="DURATION",
        help="how long after its published arrival a train is due (%(default)s)",
    )
    gtfs.add_argument("--include-buses", action="store_true", help="count buses as trains")
    return parser


def _command(commands: Any, name: str, does: str, timed: bool = False) -> argparse.ArgumentParser:
    """A command that works on a problem."""
    parser = commands.add_parser(name, help=does)
    parser.add_argument("trains", metavar="TRAINS", help="the train list, or a scenario file")
    parser.add_argument("--line", help="the line's segments; not with a scenario file")
    parser.add_argument("--closures", metavar="FILE", help="columns start, end")
    parser.add_argument("--clearance", metavar="DURATION", help=_DURATION)
    parser.add_argument("--crossing-margin", metavar="DURATION", help=_DURATION)
    parser.add_argument("--sheet", help="the trains' sheet, in a workbook")
    parser.add_argument("--encoding", help="of the text files, such as cp1250 (default: detected)")
    parser.add_argument("--format", choices=["table", "csv", "json"], default="table")
    if timed:
        parser.add_argument(
            "--time-limit",
            type=float,
            metavar="S",
            help=f"seconds for each objective (default: the scenario's, or {DEFAULT_TIME_LIMIT:g})",
        )
    return parser


def _date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f'"{text}" is not a date. Write YYYY-MM-DD.') from None


def _version() -> str:
    try:
        return version("strsp2")
    except PackageNotFoundError:
        return "(not installed)"
