"""The commands that solve or check a day: solve, compare, check, capacity and what-if."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from dataclasses import asdict, replace
from operator import ne
from typing import Any

import pandas as pd

from strsp2.base.errors import InputError, log_notices
from strsp2.cli.options import (
    DURATION,
    add_hold_at_origin,
    add_objective,
    add_problem,
    add_solving,
    add_time_limit,
    day_of,
    margins_of,
    scenario_of,
    season_of,
)
from strsp2.cli.output import (
    CONFLICTS,
    DONE,
    conflicts_in,
    count_of,
    exported,
    print_table,
    show,
    write_workbook,
)
from strsp2.io.scenario.file import Scenario
from strsp2.io.tables import results
from strsp2.io.tables.problem import read_changes, read_timetable
from strsp2.planning.comparing.comparison import DISPATCHER, Entry, references, yardstick
from strsp2.planning.explaining import explain
from strsp2.planning.explaining.capacity import line_capacity
from strsp2.planning.explaining.orders import orders
from strsp2.planning.solving import solve as solving
from strsp2.planning.solving.dispatcher import dispatch_rule
from strsp2.planning.solving.result import Result
from strsp2.present.comparison import finding, scores_frame
from strsp2.present.differences import before_and_after_frame, effect
from strsp2.present.orders import NO_ORDERS, orders_frame, orders_heading
from strsp2.present.tables import capacity_frame, timetable_frame
from strsp2.railway.changes.retiming import following_the_line
from strsp2.railway.line import Line
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.problem import Problem
from strsp2.railway.season.kinds import on_day
from strsp2.railway.timetable import Timetable

_TABLES = "trains", "line", "closures", "calls"
_STILL_COMPILING = (
    "The solver is still being compiled, which happens once after an install. "
    "In a minute it will search far faster."
)
_PLAN = "columns train, departure, or a table of calls"


def add_solve(parser: ArgumentParser) -> None:
    _add_timetable_output(parser, "orders")
    add_objective(parser)
    add_time_limit(parser)
    add_hold_at_origin(parser)


def solve(options: Namespace) -> int:
    scenario = scenario_of(options)
    is_replan = scenario.problem.now is not None
    if options.format == "orders" and not is_replan:
        raise InputError("--format orders needs the time from which to replan. Add --now TIME.")
    (result,) = _results(scenario)
    goal, timetable = OBJECTIVES[result.objective], result.timetable
    value = goal.format(goal.score(timetable), timetable.problem)
    summary = f"{goal.measure}: {value}; {result.status} ({result.method})."
    if options.format == "orders":
        show("csv", summary, list, lambda: orders_frame(timetable))
    else:
        show(
            options.format,
            summary,
            lambda: _with_orders(result) if is_replan else result.to_dict(),
            lambda: timetable_frame(timetable),
            lambda: results.timetable_sheet(timetable),
            lambda: exported(options.format, timetable, scenario),
        )
    if options.format == "table" and is_replan:
        _print_orders(timetable)
    write_workbook(options.workbook, timetable, scenario)
    return DONE


def add_compare(parser: ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("--timetable", help=f"a plan to score beside them: {_PLAN}")
    add_time_limit(parser)
    add_hold_at_origin(parser)


def compare(options: Namespace) -> int:
    scenario = scenario_of(options)
    plan = _plan(options, scenario)
    others = references(scenario.problem, plan)
    solved = _results(scenario, OBJECTIVES, plan)
    entries = [Entry.of(result) for result in solved]
    against = yardstick(scenario.problem, plan)
    summary = finding(entries, against)
    if against and against.label == DISPATCHER:
        summary += f" {dispatch_rule(scenario.problem)}"
    show(
        options.format,
        summary,
        lambda: [result.to_dict() for result in solved],
        lambda: scores_frame(entries + others, list(OBJECTIVES.values())),
        lambda: results.comparison_sheet(entries + others, scenario.problem),
    )
    return DONE


def add_check(parser: ArgumentParser) -> None:
    _add_timetable_output(parser)
    parser.add_argument("--timetable", help=f"{_PLAN} (default: the wanted times)")


def check(options: Namespace) -> int:
    scenario = scenario_of(options)
    plan = _plan(options, scenario)
    if plan is None:
        log_notices(["No --timetable was given, so the ready times are taken as the plan."])
        plan = Timetable.at_ready_times(scenario.problem)
    conflicts = conflicts_in(plan)
    show(
        options.format,
        f"Conflicts: {count_of(conflicts)}." if conflicts else "No conflicts.",
        lambda: [asdict(conflict) for conflict in conflicts],
        lambda: pd.DataFrame({"Conflict": [conflict.message for conflict in conflicts]}),
        lambda: results.conflicts_sheet(conflicts, scenario.problem),
        lambda: exported(options.format, plan, scenario),
    )
    write_workbook(options.workbook, plan, scenario)
    return CONFLICTS if conflicts else DONE


def capacity(options: Namespace) -> int:
    problem = scenario_of(options).problem
    kinds = "", *problem.line.types
    show(
        options.format,
        explain.demand(problem)[1],
        lambda: {kind: line_capacity(problem, kind)._asdict() for kind in kinds},
        lambda: capacity_frame(problem),
    )
    return DONE


def add_what_if(parser: ArgumentParser) -> None:
    add_solving(parser)
    add_hold_at_origin(parser)
    for name in _TABLES:
        parser.add_argument(f"--new-{name}", metavar="FILE", help=f"the {name} afterwards")
    for name in ("clearance", "crossing-margin", "max-wait"):
        parser.add_argument(f"--new-{name}", metavar="DURATION", help=DURATION)


def what_if(options: Namespace) -> int:
    # The new tables hold the trains of every kind of day, so a season is changed as a whole.
    season = season_of(options) if options.kind_of_day else None
    scenario = day_of(season, options) if season else scenario_of(options)
    files = {name: getattr(options, f"new_{name}") for name in _TABLES}
    changed = read_changes((season or scenario).problem, options.encoding, **files)
    if options.new_line and not options.new_calls:
        changed = _with_calls_following(changed, scenario.problem.line)
    changed = replace(changed, **margins_of(options, "new_"))
    if season:
        changed = day_of(replace(season, problem=changed), options).problem
    afterwards = replace(scenario, problem=on_day(changed, scenario.kind_of_day))
    (before,), (after,) = _results(scenario), _results(afterwards)
    summary = effect(OBJECTIVES[scenario.objective], before.timetable, after.timetable)
    show(
        options.format,
        f"{summary} Before is {before.status}; after is {after.status}.",
        lambda: {"before": before.to_dict(), "after": after.to_dict()},
        lambda: before_and_after_frame(before.timetable, after.timetable),
    )
    return DONE


def _with_calls_following(problem: Problem, old: Line) -> Problem:
    following = following_the_line(problem, old)
    if count := sum(map(ne, problem.trains, following.trains)):
        whose = "1 train" if count == 1 else f"{count:,} trains"
        log_notices([f"The calls of {whose} follow the new line. To keep them, give --new-calls."])
    return following


def _add_timetable_output(parser: ArgumentParser, *formats: str) -> None:
    add_problem(parser, ("working", "calls", *formats))
    does = "also write the working timetable to this XLSX file, set up for printing"
    parser.add_argument("--workbook", metavar="FILE", help=does)


def _with_orders(result: Result) -> dict[str, Any]:
    return result.to_dict() | {"orders": [order.to_dict() for order in orders(result.timetable)]}


def _print_orders(timetable: Timetable) -> None:
    frame = orders_frame(timetable)
    print("", NO_ORDERS if frame.empty else f"{orders_heading(timetable.problem)}:", sep="\n")
    print_table(frame)


def _plan(options: Namespace, scenario: Scenario) -> Timetable | None:
    if options.timetable:
        return read_timetable(options.timetable, scenario.problem, encoding=options.encoding)
    return _own_plan(scenario)


def _own_plan(scenario: Scenario) -> Timetable | None:
    return None if scenario.plan is None else Timetable.planned(scenario.problem, scenario.plan)


def _results(
    scenario: Scenario, objectives: Iterable[str] = (), plan: Timetable | None = None
) -> list[Result]:
    """No result is worse than the `plan`, by default the scenario's, if that keeps the rules."""
    plan = plan or _own_plan(scenario)
    names, limit = list(objectives) or [scenario.objective], scenario.time_limit
    found = solving.compare(
        scenario.problem,
        names,
        limit,
        compile_first=False,
        plan=plan,
        hold_at_origin=scenario.hold_at_origin,
    )
    if not all(result.optimal for result in found) and solving.is_compiling(scenario.problem):
        log_notices([_STILL_COMPILING])
    return found
