"""What each command does. Each returns its exit status."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterable
from dataclasses import asdict, replace

import pandas as pd

from strsp2.base.errors import log_notices
from strsp2.cli.inputs import changed, plan_of, scenario_of
from strsp2.cli.launch import launch
from strsp2.cli.output import show, write_tables, write_workbook
from strsp2.cli.where_to_build import loops
from strsp2.io.cells.durations import read_margin
from strsp2.io.gtfs.section import read_gtfs
from strsp2.io.published.importing import import_timetable
from strsp2.io.scenario import Scenario
from strsp2.io.tables import results
from strsp2.io.tables.calls import calls_sheet
from strsp2.io.tables.line import line_sheet
from strsp2.io.tables.trains import trains_sheet
from strsp2.planning import explain
from strsp2.planning.capacity import line_capacity
from strsp2.planning.comparison import DISPATCHER, Entry, finding, references
from strsp2.planning.dispatcher import dispatch_rule
from strsp2.planning.result import Result
from strsp2.planning.solve import compare, needs_compiler
from strsp2.present import frames
from strsp2.railway.checker import check
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.timetable import Timetable
from strsp2.solvers import warmup

DONE, CONFLICTS = 0, 1
_MOST_CONFLICTS = 10_000


def _serve(arguments: Namespace) -> int:
    launch(arguments.host, arguments.port, open_browser=not arguments.no_browser)
    return DONE


def _solve(arguments: Namespace) -> int:
    (result,) = _results(scenario_of(arguments))
    goal, timetable = OBJECTIVES[result.objective], result.timetable
    value = goal.format(goal.score(timetable), timetable.problem)
    show(
        arguments.format,
        f"{goal.measure}: {value}; {result.status} ({result.method}).",
        result.to_dict,
        lambda: frames.timetable_frame(timetable),
        lambda: results.timetable_sheet(timetable),
        timetable,
    )
    write_workbook(arguments.workbook, timetable)
    return DONE


def _compare(arguments: Namespace) -> int:
    scenario = scenario_of(arguments)
    others = references(scenario.problem, plan_of(arguments, scenario))
    solved = _results(scenario, OBJECTIVES)
    entries = [Entry.of(result) for result in solved]
    summary = finding(entries, others[-1])
    if others[-1].label == DISPATCHER:
        summary += f" {dispatch_rule(scenario.problem)}"
    show(
        arguments.format,
        summary,
        lambda: [result.to_dict() for result in solved],
        lambda: frames.scores_frame(entries + others, list(OBJECTIVES.values())),
        lambda: results.comparison_sheet(entries + others, scenario.problem),
    )
    return DONE


def _check(arguments: Namespace) -> int:
    scenario = scenario_of(arguments)
    plan = plan_of(arguments, scenario)
    if plan is None:
        log_notices(["No --timetable was given, so the ready times are taken as the plan."])
        plan = Timetable.at_ready_times(scenario.problem)
    conflicts = check(plan, _MOST_CONFLICTS)
    more = ", and the list stops there" if len(conflicts) == _MOST_CONFLICTS else ""
    show(
        arguments.format,
        f"Conflicts: {len(conflicts):,}{more}." if conflicts else "No conflicts.",
        lambda: [asdict(conflict) for conflict in conflicts],
        lambda: pd.DataFrame({"Conflict": [conflict.message for conflict in conflicts]}),
        lambda: results.conflicts_sheet(conflicts, scenario.problem),
        plan,
    )
    write_workbook(arguments.workbook, plan)
    return CONFLICTS if conflicts else DONE


def _capacity(arguments: Namespace) -> int:
    problem = scenario_of(arguments).problem
    show(
        arguments.format,
        explain.demand(problem)[1],
        lambda: {
            kind: line_capacity(problem, kind)._asdict() for kind in ("", *problem.line.types)
        },
        lambda: frames.capacity_frame(problem),
    )
    return DONE


def _what_if(arguments: Namespace) -> int:
    scenario = scenario_of(arguments)
    afterwards = replace(scenario, problem=changed(arguments, scenario.problem))
    (before,), (after,) = _results(scenario), _results(afterwards)
    effect = explain.effect(OBJECTIVES[scenario.objective], before.timetable, after.timetable)
    show(
        arguments.format,
        f"{effect} Before is {before.status}; after is {after.status}.",
        lambda: {"before": before.to_dict(), "after": after.to_dict()},
        lambda: frames.before_and_after_frame(Entry.of(before), Entry.of(after)),
    )
    return DONE


def _import(arguments: Namespace) -> int:
    problem = import_timetable(
        *arguments.files,
        origin=arguments.origin,
        destination=arguments.destination,
        day=arguments.date,
        leave_out=arguments.leave_out,
        tolerance=read_margin(arguments.tolerance, "--tolerance"),
        buses=arguments.include_buses,
        encoding=arguments.encoding,
    )
    line, trains, calls = line_sheet(problem.line), trains_sheet(problem), calls_sheet(problem)
    write_tables(arguments.out, line=line, trains=trains, calls=calls)
    conflicts = len(check(Timetable.at_ready_times(problem), _MOST_CONFLICTS))
    print(
        f"Stations: {len(problem.line.points)}. Loops: {len(problem.line.loops)}. "
        f"Trains: {len(problem.trains):,}. Conflicts in the published times: {conflicts:,}.",
        file=sys.stderr,
    )
    return DONE


def _gtfs(arguments: Namespace) -> int:
    tolerance = read_margin(arguments.tolerance, "--tolerance")
    section = arguments.feed, arguments.origin, arguments.destination, arguments.date
    problem = read_gtfs(*section, tolerance, buses=arguments.include_buses)
    write_tables(arguments.out, trains=trains_sheet(problem), line=line_sheet(problem.line))
    return DONE


def _results(scenario: Scenario, objectives: Iterable[str] = ()) -> list[Result]:
    if needs_compiler(scenario.problem) and not warmup.is_cached():
        print("Compiling the solver. This happens once after an install.", file=sys.stderr)
    names = list(objectives) or [scenario.objective]
    return compare(scenario.problem, names, scenario.time_limit, compile_first=warmup.is_cached())


COMMANDS: dict[str | None, Callable[[Namespace], int]] = {
    None: _serve,
    "solve": _solve,
    "compare": _compare,
    "check": _check,
    "capacity": _capacity,
    "what-if": _what_if,
    "loops": loops,
    "import": _import,
    "gtfs": _gtfs,
}
