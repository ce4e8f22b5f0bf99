"""The options that several commands share, and the problem that they describe."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from strsp2.base.errors import InputError, log_notices
from strsp2.base.fields import listed
from strsp2.io.cells.durations import read_margin, read_time_step
from strsp2.io.cells.typed import read_now
from strsp2.io.files.sources import TABLE_SUFFIXES
from strsp2.io.scenario.file import Scenario, read_scenario
from strsp2.io.tables.problem import read_changes, read_problem
from strsp2.planning.solving.result import DEFAULT_TIME_LIMIT
from strsp2.railway.objectives import DEFAULT_OBJECTIVE, OBJECTIVES

DURATION = "such as 1.5 (minutes), 1:30 or 90s"
_DURATIONS = {
    "clearance": read_margin,
    "crossing_margin": read_margin,
    "max_wait": read_margin,
    "time_step": read_time_step,
}


def add_problem(parser: ArgumentParser, formats: Sequence[str] = ()) -> None:
    """For a command that works on a problem. It has these `formats` besides the usual three."""
    parser.add_argument("trains", metavar="TRAINS", help="the train list, or a scenario file")
    parser.add_argument("--line", help="the line's segments; not with a scenario file")
    parser.add_argument("--calls", metavar="FILE", help="the trains' wanted times at stations")
    parser.add_argument("--closures", metavar="FILE", help="columns start, end")
    add_margins(parser)
    parser.add_argument(
        "--max-wait", metavar="DURATION", help="the longest wait of a train with none of its own"
    )
    parser.add_argument("--now", metavar="TIME", help="replan from this time; the past is fixed")
    parser.add_argument(
        "--reports", metavar="FILE", help="with --now: columns train, station, arrival, departure"
    )
    parser.add_argument("--sheet", help="the trains' sheet, in a workbook")
    add_encoding(parser)
    parser.add_argument(
        "--format",
        choices=["table", "csv", "json", *formats],
        default="table",
        help=f"{listed(formats)} give CSV in those forms" if formats else None,
    )


def add_margins(parser: ArgumentParser) -> None:
    parser.add_argument("--clearance", metavar="DURATION", help=DURATION)
    parser.add_argument("--crossing-margin", metavar="DURATION", help=DURATION)
    parser.add_argument(
        "--time-step", metavar="DURATION", help="departures are multiples of this, such as 30s"
    )


def add_encoding(parser: ArgumentParser) -> None:
    parser.add_argument("--encoding", help="of the text files, such as cp1250 (default: detected)")


def add_objective(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--objective",
        choices=list(OBJECTIVES),
        metavar="NAME",
        help=f"{', '.join(OBJECTIVES)} (default: the scenario's, or {DEFAULT_OBJECTIVE})",
    )


def add_time_limit(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--time-limit",
        type=float,
        metavar="S",
        help=f"seconds for each search (default: the scenario's, or {DEFAULT_TIME_LIMIT:g})",
    )


def add_solving(parser: ArgumentParser) -> None:
    """For a command that solves a problem for one objective."""
    add_problem(parser)
    add_objective(parser)
    add_time_limit(parser)


def scenario_of(options: Namespace) -> Scenario:
    """The tables or the scenario file, with whatever the options overrule."""
    source, margins = options.trains, margins_of(options)
    tables = {name: getattr(options, name) for name in ("closures", "calls", "encoding")}
    if options.line:
        found = Scenario(
            read_problem(source, options.line, sheet=options.sheet, **tables, **margins)
        )
    elif Path(source).suffix.lower() in TABLE_SUFFIXES:
        raise InputError(f"{source}: a train list needs its line. Add --line FILE.")
    else:
        found = read_scenario(source, options.encoding)
        log_notices(found.problem.notices)
        found = replace(found, problem=read_changes(found.problem, **tables, **margins))
    if options.now is not None or options.reports:
        now = None if options.now is None else read_now(options.now, "--now", found.problem)
        if now is None and found.problem.now is None:
            raise InputError("--reports needs the time from which to replan. Add --now TIME.")
        replanned = read_changes(found.problem, options.encoding, now=now, reports=options.reports)
        found = replace(found, problem=replanned)
    settings: dict[str, Any] = {n: getattr(options, n, None) for n in ("objective", "time_limit")}
    return replace(found, **{name: value for name, value in settings.items() if value is not None})


def margins_of(options: Namespace, prefix: str = "") -> dict[str, Any]:
    """The durations that were given, in seconds, under the names of `Problem`'s fields."""
    found = {}
    for name, read in _DURATIONS.items():
        if (text := getattr(options, prefix + name, None)) is not None:
            found[name] = read(text, f"--{prefix}{name}".replace("_", "-"))
    if found.get("time_step", 0) > 60 and (number := options.time_step).isdigit():
        log_notices([f"--time-step {number} is in minutes. For seconds, write {number}s."])
    return found
