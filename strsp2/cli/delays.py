"""`strsp2 delays`: how a timetable stands up to trains that start late."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from strsp2.base.errors import InputError
from strsp2.cli.options import add_solving, scenario_of
from strsp2.cli.output import DONE, show
from strsp2.io.cells.durations import read_margin
from strsp2.io.scenario.file import Scenario
from strsp2.io.tables.problem import read_timetable
from strsp2.planning.delays.delayed_days import DelayedDays, late_starts_of
from strsp2.planning.delays.study import DelayStudy, study_delays
from strsp2.planning.solving.solve import solve
from strsp2.present import delays as words
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.timetable import Timetable

_USUAL = DelayedDays()


def add_arguments(parser: ArgumentParser) -> None:
    add_solving(parser)
    parser.add_argument("--timetable", help="a plan to try on the same days as the result")
    parser.add_argument(
        "--against",
        choices=list(OBJECTIVES),
        metavar="NAME",
        help="another objective, whose result is tried on the same days",
    )
    add_days(parser, f"how many days to draw (default: {_USUAL.count})")
    parser.add_argument(
        "--on-time",
        metavar="DURATION",
        default=f"{_USUAL.on_time} s",
        help="how late a train may arrive and still be on time (default: 5 min)",
    )


def add_days(parser: ArgumentParser, days_help: str) -> None:
    parser.add_argument("--days", type=int, metavar="N", help=days_help)
    parser.add_argument("--seed", type=int, default=_USUAL.seed, help="of the draw (default: 1)")
    parser.add_argument(
        "--chance",
        action="append",
        metavar="[TYPE=]PERCENT",
        help="that a train starts late (default: 50); once for each type",
    )
    parser.add_argument(
        "--mean",
        action="append",
        metavar="[TYPE=]DURATION",
        help="of a late start (default: 3 min); once for each type",
    )


def run(options: Namespace) -> int:
    scenario = scenario_of(options)
    days = replace(days_of(options, scenario), on_time=read_margin(options.on_time, "--on-time"))
    names = filter(None, (scenario.objective, options.against))
    timetables = {OBJECTIVES[name].label: best(scenario, name) for name in names}
    if options.timetable:
        plan = read_timetable(options.timetable, scenario.problem, encoding=options.encoding)
        timetables["Your plan"] = plan
    study = study_delays(timetables, days, on_progress=counter(days))
    show(options.format, _summary(study), study.to_dict, lambda: words.figures_frame(study))
    return DONE


def best(scenario: Scenario, objective: str) -> Timetable:
    return solve(scenario.problem, objective, scenario.time_limit, compile_first=False).timetable


def days_of(options: Namespace, scenario: Scenario) -> DelayedDays:
    """The scenario's late starts, with whatever the options overrule."""
    stored: dict[str, Any] = {kind: dict(start) for kind, start in scenario.delays.items()}
    for field, read in (("chance", _read_percent), ("mean", read_margin)):
        for given in getattr(options, field) or ():
            kind, _, text = given.rpartition("=")
            stored.setdefault(kind.strip(), {})[field] = read(text, f"--{field}")
    count = _USUAL.count if options.days is None else options.days
    return DelayedDays(count, options.seed, late_starts_of(stored))


def counter(days: DelayedDays) -> Callable[[int], None]:
    """Counts the days on a terminal, and leaves no trace there."""

    def count(done: int) -> None:
        if sys.stderr.isatty():
            text = f"Day {done:,} of {days.count:,}"
            print(text if done < days.count else " " * len(text), end="\r", file=sys.stderr)

    return count


def _read_percent(text: str, option: str) -> float:
    try:
        return float(text.strip().removesuffix("%").replace(",", "."))
    except ValueError:
        raise InputError(f'{option} is "{text}": give a percentage, such as 50.') from None


def _summary(study: DelayStudy) -> str:
    first = next(iter(study.timetables.values()))
    lines = [words.finding(study)]
    trains = [f"{train} ({delay})" for train, delay in words.trains_frame(first).to_numpy()]
    crossings = [
        f"{pair} at {station} ({delay})"
        for _, pair, station, delay in words.crossings_frame(first).to_numpy()
    ]
    for noun, worst in (("Trains", trains), ("Crossings", crossings)):
        if worst:
            lines.append(f"{noun} that pass on most, a day: {'; '.join(worst)}.")
    method = words.method(study.settings, study.days, study.unproven)
    return "\n".join([*lines, words.definitions(study.settings), method])
