"""`strsp2 pattern`: the minutes of regular services, and the sets that they take."""

import sys
from argparse import ArgumentParser, Namespace
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path

from strsp2.base.errors import InputError, log_notices
from strsp2.cli.options import add_encoding, add_margins, add_time_limit, margins_of
from strsp2.cli.output import DONE, print_table, show, write_tables
from strsp2.io.files.sources import TABLE_SUFFIXES
from strsp2.io.scenario.file import read_scenario
from strsp2.io.tables.calls import calls_sheet
from strsp2.io.tables.line import line_sheet
from strsp2.io.tables.services import read_specification
from strsp2.io.tables.trains import trains_sheet
from strsp2.planning.patterns.search import best_pattern
from strsp2.planning.solving.result import DEFAULT_TIME_LIMIT
from strsp2.present.patterns import minutes_frame, services_frame, summary
from strsp2.railway.services.service import Specification, with_usual_step


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("services", metavar="SERVICES", help="the services, or a scenario file")
    parser.add_argument("--line", help="the line's segments; not with a scenario file")
    add_margins(parser)
    add_time_limit(parser)
    add_encoding(parser)
    parser.add_argument("--out", metavar="DIR", help="write the day's line, trains and calls here")
    parser.add_argument("--format", choices=["table", "json"], default="table")


def run(options: Namespace) -> int:
    limit = DEFAULT_TIME_LIMIT if options.time_limit is None else options.time_limit
    pattern = best_pattern(_specification(options), limit, compile_first=False)
    if options.format == "table":
        print_table(services_frame(pattern))
    show(options.format, summary(pattern), pattern.to_dict, lambda: minutes_frame(pattern))
    if options.out:
        day = pattern.problem
        tables = {
            "line": line_sheet(day.line),
            "trains": trains_sheet(day),
            "calls": calls_sheet(day),
        }
        with redirect_stdout(sys.stderr):
            write_tables(options.out, **tables)
    return DONE


def _specification(options: Namespace) -> Specification:
    source, margins = options.services, margins_of(options)
    if options.line:
        return read_specification(source, options.line, encoding=options.encoding, **margins)
    if Path(source).suffix.lower() in TABLE_SUFFIXES:
        raise InputError(f"{source}: services need their line. Add --line FILE.")
    scenario = read_scenario(source, options.encoding)
    log_notices(scenario.problem.notices)
    return Specification(replace(with_usual_step(scenario.problem), **margins), scenario.services)
