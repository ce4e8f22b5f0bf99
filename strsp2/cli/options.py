"""The options that several commands share, and the problem that they describe."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from strsp2.base.errors import InputError, log_notices
from strsp2.base.fields import includes_kind, listed
from strsp2.io.cells.durations import read_margin, read_time_step
from strsp2.io.cells.typed import read_now
from strsp2.io.files.sources import TABLE_SUFFIXES
from strsp2.io.scenario.file import Scenario, read_scenario
from strsp2.io.tables.calendar import load_calendar
from strsp2.io.tables.problem import read_changes, read_season, run_together
from strsp2.planning.solving.result import DEFAULT_TIME_LIMIT
from strsp2.railway.objectives import DEFAULT_OBJECTIVE, OBJECTIVES
from strsp2.railway.season.calendar import Season
from strsp2.railway.season.kinds import kind_named, kinds_of, on_day

DURATION = "such as 1.5 (minutes), 1:30 or 90s"
_DURATIONS = {
    "clearance": read_margin,
    "crossing_margin": read_margin,
    "max_wait": read_margin,
    "time_step": read_time_step,
}
_SETTINGS = "objective", "time_limit", "hold_at_origin"


def add_problem(parser: ArgumentParser, formats: Sequence[str] = ()) -> None:
    """For a command that works on a problem. It has these `formats` besides the usual three."""
    parser.add_argument("trains", metavar="TRAINS", help="the train list, or a scenario file")
    parser.add_argument("--line", help="the line's segments; not with a scenario file")
    parser.add_argument("--calls", metavar="FILE", help="the trains' wanted times at stations")
    parser.add_argument("--closures", metavar="FILE", help="columns start, end")
    parser.add_argument(
        "--kind-of-day", metavar="NAME", help="only the trains of this kind (default: all together)"
    )
    parser.add_argument("--calendar", metavar="FILE", help="columns kind, from, to, weekdays")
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


def add_hold_at_origin(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--hold-at-origin",
        action=BooleanOptionalAction,
        help="a train without calls waits where it starts, if it arrives no later for that "
        "(default: the scenario's, or not)",
    )


def add_solving(parser: ArgumentParser) -> None:
    """For a command that solves a problem for one objective."""
    add_problem(parser)
    add_objective(parser)
    add_time_limit(parser)


def scenario_of(options: Namespace) -> Scenario:
    """The chosen kind of day of `season_of`."""
    found = day_of(season_of(options), options)
    if found.season.kinds and not found.kind_of_day:
        log_notices([run_together(found.season.kinds, "--kind-of-day")])
    return found


def season_of(options: Namespace) -> Scenario:
    """The tables or the scenario file, with whatever the options overrule.

    It has the trains of all kinds of day, and its season lists those.
    """
    source, margins = options.trains, margins_of(options)
    tables = {name: getattr(options, name) for name in ("closures", "calls", "encoding")}
    if options.line:
        found = Scenario(
            read_season(source, options.line, sheet=options.sheet, **tables, **margins)
        )
        log_notices(found.problem.notices)
    elif Path(source).suffix.lower() in TABLE_SUFFIXES:
        raise InputError(f"{source}: a train list needs its line. Add --line FILE.")
    else:
        found = read_scenario(source, options.encoding)
        log_notices(found.problem.notices)
        found = replace(found, problem=read_changes(found.problem, **tables, **margins))
    season = found.season
    if options.calendar:
        season = replace(season, calendar=load_calendar(options.calendar, options.encoding))
        known = kinds_of(found.problem, found.season, found.services)
        log_notices(_without_own_trains(season, known, options.calendar))
    season = replace(season, kinds=kinds_of(found.problem, season, found.services))
    settings: dict[str, Any] = {name: getattr(options, name, None) for name in _SETTINGS}
    given = {name: value for name, value in settings.items() if value is not None}
    return replace(found, season=season, **given)


def day_of(scenario: Scenario, options: Namespace) -> Scenario:
    """The chosen kind of day of a whole season, and then its time now and its reports.

    A scenario that was saved while one day was being replanned has chosen that kind.
    """
    replanned = scenario.kind_of_day if scenario.replanning else ""
    kind = replanned
    if options.kind_of_day is not None:
        kind = kind_named(options.kind_of_day, kinds_of(scenario.problem, scenario.season))
    problem = scenario.day if kind and kind == replanned else on_day(scenario.problem, kind)
    if options.now is not None or options.reports:
        now = None if options.now is None else read_now(options.now, "--now", problem)
        if now is None and problem.now is None:
            raise InputError("--reports needs the time from which to replan. Add --now TIME.")
        problem = read_changes(problem, options.encoding, now=now, reports=options.reports)
    return replace(scenario, problem=problem, kind_of_day=kind, replanning=None)


def _without_own_trains(season: Season, known: Sequence[str], file: str) -> list[str]:
    """A kind that only the calendar names may be misspelt."""
    return [
        f'{file}: no train names the kind of day "{kind}", so it has only those that run on all '
        f"days. The trains name {listed(known)}."
        for kind in season.named_kinds
        if not includes_kind(known, kind)
    ]


def margins_of(options: Namespace, prefix: str = "") -> dict[str, Any]:
    """The durations that were given, in seconds, under the names of `Problem`'s fields."""
    found = {}
    for name, read in _DURATIONS.items():
        if (text := getattr(options, prefix + name, None)) is not None:
            found[name] = read(text, f"--{prefix}{name}".replace("_", "-"))
    if found.get("time_step", 0) > 60 and (number := options.time_step).isdigit():
        log_notices([f"--time-step {number} is in minutes. For seconds, write {number}s."])
    return found
