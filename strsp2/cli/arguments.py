"""The commands and options of `strsp2`. What each does is in `commands.COMMANDS`."""

import argparse
from datetime import date
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from strsp2.io.gtfs.section import DEFAULT_TOLERANCE
from strsp2.planning.result import DEFAULT_TIME_LIMIT
from strsp2.railway.objectives import DEFAULT_OBJECTIVE, OBJECTIVES

_DURATION = "such as 1.5 (minutes), 1:30 or 90s"
_ENCODING = "of the text files, such as cp1250 (default: detected)"
_PLAN = "columns train, departure, or a table of calls"
_TIMETABLE = "working", "calls"


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="strsp2",
        description="Provably optimal timetables for single-track railways. "
        "Without a command, it starts the dashboard.",
        epilog="Exit status: 0 done, 1 check found conflicts or no timetable keeps the longest "
        "waits, 2 bad input.",
    )
    parser.add_argument("--version", action="version", version=f"strsp2 {_version()}")
    parser.add_argument("--port", type=int, help="default: the first free one from 8501")
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (%(default)s)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for add in (_solve, _compare, _check, _capacity, _what_if, _loops, _import, _gtfs):
        add(commands)
    return parser


def _solve(commands: Any) -> None:
    parser = _on_problem(commands, "solve", "find the best timetable for one objective", _TIMETABLE)
    _objective(parser)
    _time_limit(parser)
    _workbook(parser)


def _compare(commands: Any) -> None:
    parser = _on_problem(commands, "compare", "solve for every objective")
    parser.add_argument("--timetable", help=f"a plan to score beside them: {_PLAN}")
    _time_limit(parser)


def _check(commands: Any) -> None:
    parser = _on_problem(commands, "check", "list the conflicts in a planned timetable", _TIMETABLE)
    parser.add_argument("--timetable", help=f"{_PLAN} (default: the wanted times)")
    _workbook(parser)


def _capacity(commands: Any) -> None:
    _on_problem(commands, "capacity", "trains an hour, against the demand")


def _what_if(commands: Any) -> None:
    parser = _on_problem(commands, "what-if", "solve before and after a change")
    for name in ("trains", "line", "closures", "calls"):
        parser.add_argument(f"--new-{name}", metavar="FILE", help=f"the {name} afterwards")
    for name in ("clearance", "crossing-margin", "max-wait"):
        parser.add_argument(f"--new-{name}", metavar="DURATION", help=_DURATION)
    _objective(parser)
    _time_limit(parser)


def _loops(commands: Any) -> None:
    parser = _on_problem(commands, "loops", "rank the places where one more track helps most")
    _objective(parser)
    _time_limit(parser)


def _import(commands: Any) -> None:
    does = "write line.csv, trains.csv and calls.csv from a published timetable"
    parser = commands.add_parser("import", help=does)
    parser.add_argument("files", nargs="+", metavar="FILE", help="CSV, XLSX, ODS or a GTFS feed")
    _source(parser, required=False)
    parser.add_argument(
        "--leave-out",
        action="append",
        default=[],
        metavar="NAME",
        help="a train, a station, or a kind of train such as its days; may be repeated",
    )
    parser.add_argument("--encoding", help=_ENCODING)


def _gtfs(commands: Any) -> None:
    parser = commands.add_parser("gtfs", help="write trains.csv and line.csv from a GTFS feed")
    parser.add_argument("feed", metavar="FEED", help="the feed's zip file")
    _source(parser, required=True)


def _on_problem(
    commands: Any, name: str, does: str, formats: tuple[str, ...] = ()
) -> argparse.ArgumentParser:
    """A command that works on a problem. It has these `formats` besides the usual three."""
    parser = commands.add_parser(name, help=does)
    parser.add_argument("trains", metavar="TRAINS", help="the train list, or a scenario file")
    parser.add_argument("--line", help="the line's segments; not with a scenario file")
    parser.add_argument("--calls", metavar="FILE", help="the trains' wanted times at stations")
    parser.add_argument("--closures", metavar="FILE", help="columns start, end")
    parser.add_argument("--clearance", metavar="DURATION", help=_DURATION)
    parser.add_argument("--crossing-margin", metavar="DURATION", help=_DURATION)
    parser.add_argument(
        "--max-wait", metavar="DURATION", help="the longest wait of a train with none of its own"
    )
    parser.add_argument("--sheet", help="the trains' sheet, in a workbook")
    parser.add_argument("--encoding", help=_ENCODING)
    parser.add_argument(
        "--format",
        choices=["table", "csv", "json", *formats],
        default="table",
        help="working and calls give the timetable as CSV, in those forms" if formats else None,
    )
    return parser


def _objective(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--objective",
        choices=list(OBJECTIVES),
        metavar="NAME",
        help=f"{', '.join(OBJECTIVES)} (default: the scenario's, or {DEFAULT_OBJECTIVE})",
    )


def _time_limit(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit",
        type=float,
        metavar="S",
        help=f"seconds for each objective (default: the scenario's, or {DEFAULT_TIME_LIMIT:g})",
    )


def _workbook(parser: argparse.ArgumentParser) -> None:
    does = "also write the working timetable to this XLSX file, set up for printing"
    parser.add_argument("--workbook", metavar="FILE", help=does)


def _source(parser: argparse.ArgumentParser, required: bool) -> None:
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
        raise argparse.ArgumentTypeError(f'"{text}" is not a date. Write YYYY-MM-DD.') from None


def _version() -> str:
    try:
        return version("strsp2")
    except PackageNotFoundError:
        return "(not installed)"
