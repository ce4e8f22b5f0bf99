"""The `strsp2` command."""

import argparse
import json
import logging
import os
import sys
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import pandas as pd

from strsp2.arguments import build_parser
from strsp2.check import check
from strsp2.comparison import Entry, finding, references
from strsp2.display import scores_frame, timetable_frame
from strsp2.errors import InputError
from strsp2.io import results
from strsp2.io.closures import read_closures
from strsp2.io.delimited import write_csv
from strsp2.io.durations import read_margin
from strsp2.io.grid import Sheet
from strsp2.io.gtfs.feed import Feed
from strsp2.io.gtfs.section import import_section
from strsp2.io.headers import CLOSURES
from strsp2.io.line import line_sheet
from strsp2.io.problem import log, read_problem, read_timetable
from strsp2.io.scenario import Scenario, read_scenario
from strsp2.io.table import ReadOptions, Table
from strsp2.io.trains import trains_sheet
from strsp2.launch import launch
from strsp2.objectives import OBJECTIVES
from strsp2.result import Result
from strsp2.solve import compare, needs_compiler
from strsp2.solvers import warmup
from strsp2.timetable import Timetable

DONE, CONFLICTS, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
_MOST_CONFLICTS = 10_000


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="replace")
    arguments = build_parser().parse_args(argv)
    commands = {None: _serve, "solve": _solve, "compare": _compare, "check": _check, "gtfs": _gtfs}
    notices = logging.StreamHandler(sys.stderr)
    notices.setFormatter(logging.Formatter("notice: %(message)s"))
    log.addHandler(notices)
    try:
        return commands[arguments.command](arguments)
    except InputError as error:
        print(*(f"error: {fault}" for fault in error.faults), sep="\n", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as after `| head`. Keep Python's last flush from complaining too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return DONE
    finally:
        log.removeHandler(notices)


def _serve(arguments: argparse.Namespace) -> int:
    launch(arguments.host, arguments.port, open_browser=not arguments.no_browser)
    return DONE


def _solve(arguments: argparse.Namespace) -> int:
    scenario = _scenario(arguments)
    (result,) = _results(scenario, [arguments.objective or scenario.objective], arguments)
    goal, problem = OBJECTIVES[result.objective], scenario.problem
    value = goal.format(goal.score(result.timetable), problem)
    summary = f"{goal.measure}: {value}; {result.status} ({result.method})."
    if arguments.format == "json":
        _print_json(result.to_dict())
    elif arguments.format == "csv":
        print(summary, file=sys.stderr)
        _print_csv(results.timetable_sheet(result.timetable))
    else:
        _print_table(timetable_frame(result.timetable), summary)
    return DONE


def _compare(arguments: argparse.Namespace) -> int:
    scenario = _scenario(arguments)
    solved = _results(scenario, list(OBJECTIVES), arguments)
    entries, others = [Entry.of(result) for result in solved], references(scenario.problem)
    if arguments.format == "json":
        _print_json([result.to_dict() for result in solved])
    elif arguments.format == "csv":
        _print_csv(results.comparison_sheet(entries + others, scenario.problem))
    else:
        frame = scores_frame(entries + others, list(OBJECTIVES.values()))
        _print_table(frame, finding(entries, others[0]))
    return DONE


def _check(arguments: argparse.Namespace) -> int:
    scenario = _scenario(arguments)
    problem = scenario.problem
    if arguments.timetable:
        plan = read_timetable(arguments.timetable, problem, encoding=arguments.encoding)
    elif scenario.plan is not None:
        plan = Timetable.planned(problem, scenario.plan)
    else:
        log.warning("No --timetable was given, so the ready times are taken as the plan.")
        plan = Timetable.at_ready_times(problem)
    conflicts = check(plan, _MOST_CONFLICTS)
    if len(conflicts) == _MOST_CONFLICTS:
        log.warning("Only the first %s conflicts are listed.", f"{_MOST_CONFLICTS:,}")
    if arguments.format == "json":
        _print_json([asdict(conflict) for conflict in conflicts])
    elif arguments.format == "csv":
        _print_csv(results.conflicts_sheet(conflicts, problem))
    else:
        summary = f"Conflicts: {len(conflicts):,}." if conflicts else "No conflicts."
        print(*(conflict.message for conflict in conflicts), summary, sep="\n")
    return CONFLICTS if conflicts else DONE


def _gtfs(arguments: argparse.Namespace) -> int:
    tolerance = read_margin(arguments.tolerance, "--tolerance")
    stations = arguments.origin, arguments.destination
    feed = Feed(arguments.feed)
    problem = import_section(feed, *stations, arguments.date, tolerance, arguments.include_buses)
    for notice in problem.notices:
        log.warning("%s", notice)
    folder = Path(arguments.out)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, sheet in (("trains", trains_sheet(problem)), ("line", line_sheet(problem.line))):
            (folder / f"{name}.csv").write_bytes(write_csv(sheet, mark=False))
            print(folder / f"{name}.csv")
    except OSError as error:
        message = f"--out {folder}: cannot be written ({error.strerror}). Choose another folder."
        raise InputError(message) from error
    return DONE


def _scenario(arguments: argparse.Namespace) -> Scenario:
    """The tables, or a scenario file with whatever the options change in it."""
    margins: dict[str, Any] = {
        name: read_margin(text, "--" + name.replace("_", "-"))
        for name in ("clearance", "crossing_margin")
        if (text := getattr(arguments, name)) is not None
    }
    source, encoding = arguments.trains, arguments.encoding
    if arguments.line:
        tables = source, arguments.line, arguments.closures
        return Scenario(read_problem(*tables, sheet=arguments.sheet, encoding=encoding, **margins))
    if Path(source).suffix.lower() in (".csv", ".tsv", ".xlsx"):
        raise InputError(f"{source}: a train list needs its line. Add --line FILE.")
    scenario = read_scenario(source, encoding)
    problem = replace(scenario.problem, **margins)
    if arguments.closures:
        table = Table.open(arguments.closures, CLOSURES, ReadOptions(encoding=encoding))
        closures = read_closures(table, problem.first_day)
        table.require_valid()
        problem = replace(problem, closures=closures, notices=[*problem.notices, *table.notices])
    for notice in problem.notices:
        log.warning("%s", notice)
    return replace(scenario, problem=problem)


def _results(
    scenario: Scenario, objectives: list[str], arguments: argparse.Namespace
) -> list[Result]:
    if needs_compiler(scenario.problem) and not warmup.is_cached():
        print("Compiling the solver. This happens once after an install.", file=sys.stderr)
    limit = scenario.time_limit if arguments.time_limit is None else arguments.time_limit
    return compare(scenario.problem, objectives, limit, compile_first=warmup.is_cached())


def _print_json(value: object) -> None:
    print(json.dumps(value, indent=1))


def _print_csv(sheet: Sheet) -> None:
    print(write_csv(sheet, mark=False).decode().replace("\r\n", "\n"), end="")


def _print_table(frame: pd.DataFrame, summary: str) -> None:
    rows = [list(frame.columns), *frame.to_numpy().tolist()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    print(f"\n{summary}")
