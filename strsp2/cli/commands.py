"""The commands of `strsp2`. Each one's module declares its arguments and runs it."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from importlib.metadata import PackageNotFoundError, version
from typing import NamedTuple

from strsp2.cli import (
    delays,
    importing,
    launch,
    options,
    patterns,
    planning,
    publish,
    sets,
    where_to_build,
    writing_back,
)


class Command(NamedTuple):
    """`run` returns the exit status."""

    help: str
    add_arguments: Callable[[ArgumentParser], None]
    run: Callable[[Namespace], int]


COMMANDS = {
    "solve": Command("the best timetable for one objective", planning.add_solve, planning.solve),
    "compare": Command("solve for every objective", planning.add_compare, planning.compare),
    "check": Command("the conflicts in a planned timetable", planning.add_check, planning.check),
    "capacity": Command("trains an hour, and the demand", options.add_problem, planning.capacity),
    "what-if": Command("solve before and after a change", planning.add_what_if, planning.what_if),
    "delays": Command("how a timetable stands up to delays", delays.add_arguments, delays.run),
    "loops": Command(
        "where one more track helps most", where_to_build.add_arguments, where_to_build.loops
    ),
    "pattern": Command(
        "the minutes of regular services, and their sets", patterns.add_arguments, patterns.run
    ),
    "sets": Command("the fewest train sets that can work a day", sets.add_arguments, sets.run),
    "publish": Command(
        "write the sheets of each kind of day, and the GTFS feed",
        publish.add_arguments,
        publish.run,
    ),
    "import": Command(
        "write line.csv, trains.csv and calls.csv from a published timetable",
        importing.add_import_arguments,
        importing.run_import,
    ),
    "export": Command(
        "write the plan into a copy of the editor's file that was imported",
        writing_back.add_arguments,
        writing_back.run,
    ),
    "gtfs": Command(
        "write trains.csv and line.csv from a GTFS feed",
        importing.add_gtfs_arguments,
        importing.run_gtfs,
    ),
}


def build_parser() -> ArgumentParser:
    """The options that it parses have their command's `run`."""
    parser = ArgumentParser(
        prog="strsp2",
        description="Provably optimal timetables for single-track railways. "
        "Without a command, it starts the dashboard.",
        epilog="Exit status: 0 done, 1 there are conflicts or there is no timetable, 2 bad input.",
    )
    parser.add_argument("--version", action="version", version=f"strsp2 {_version()}")
    launch.add_arguments(parser)
    parser.set_defaults(run=launch.run)
    subparsers = parser.add_subparsers(metavar="COMMAND")
    for name, command in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=command.help)
        command.add_arguments(subparser)
        subparser.set_defaults(run=command.run)
    return parser


def _version() -> str:
    try:
        return version("strsp2")
    except PackageNotFoundError:
        return "(not installed)"
