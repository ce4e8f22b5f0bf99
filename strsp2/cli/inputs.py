"""From a command's arguments to its problem."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

from strsp2.base.errors import InputError, log_notices
from strsp2.io.cells.durations import read_margin
from strsp2.io.scenario import Scenario, read_scenario
from strsp2.io.tables.problem import read_changes, read_problem, read_timetable
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable


def scenario_of(arguments: Namespace) -> Scenario:
    """The tables or the scenario file, with whatever the options overrule."""
    source, encoding, margins = arguments.trains, arguments.encoding, _margins(arguments)
    if arguments.line:
        options: dict[str, Any] = {
            "closures": arguments.closures,
            "calls": arguments.calls,
            "sheet": arguments.sheet,
            "encoding": encoding,
        }
        found = Scenario(read_problem(source, arguments.line, **options, **margins))
    elif Path(source).suffix.lower() in (".csv", ".tsv", ".xlsx", ".ods"):
        raise InputError(f"{source}: a train list needs its line. Add --line FILE.")
    else:
        found = read_scenario(source, encoding)
        log_notices(found.problem.notices)
        problem = read_changes(
            found.problem, closures=arguments.closures, calls=arguments.calls, encoding=encoding
        )
        found = replace(found, problem=replace(problem, **margins))
    settings: dict[str, Any] = {n: getattr(arguments, n, None) for n in ("objective", "time_limit")}
    return replace(found, **{name: value for name, value in settings.items() if value is not None})


def plan_of(arguments: Namespace, scenario: Scenario) -> Timetable | None:
    if arguments.timetable:
        return read_timetable(arguments.timetable, scenario.problem, encoding=arguments.encoding)
    return None if scenario.plan is None else Timetable.planned(scenario.problem, scenario.plan)


def changed(arguments: Namespace, problem: Problem) -> Problem:
    """`problem` after the --new-… options."""
    tables = arguments.new_trains, arguments.new_line, arguments.new_closures
    problem = read_changes(problem, *tables, arguments.encoding, arguments.new_calls)
    return replace(problem, **_margins(arguments, "new_"))


def _margins(arguments: Namespace, prefix: str = "") -> dict[str, Any]:
    return {
        name: read_margin(text, f"--{prefix}{name}".replace("_", "-"))
        for name in ("clearance", "crossing_margin", "max_wait")
        if (text := getattr(arguments, prefix + name)) is not None
    }
