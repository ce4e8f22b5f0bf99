"""`strsp2 loops`: where one more loop, track, platform or signal would help most."""

from argparse import ArgumentParser, Namespace

from strsp2.base.errors import InputError
from strsp2.base.fields import Number
from strsp2.cli.delays import add_days, best, counter, days_of
from strsp2.cli.options import add_solving, scenario_of
from strsp2.cli.output import DONE, show
from strsp2.io.scenario.file import Scenario
from strsp2.planning.building.site_delays import rank_on_delays
from strsp2.planning.building.sites import Trial, rank_loops
from strsp2.planning.delays.delayed_days import DelayedDays
from strsp2.planning.solving.result import Result
from strsp2.planning.solving.variants import Outcome
from strsp2.present import delays, ranking


def add_arguments(parser: ArgumentParser) -> None:
    add_solving(parser)
    add_days(parser, "rank on so many delayed days, and not on the day as planned")


def loops(options: Namespace) -> int:
    scenario = scenario_of(options)
    if options.days is not None:
        _on_delayed_days(scenario, days_of(options, scenario), options.format)
    elif options.chance or options.mean:
        raise InputError("--chance and --mean are for delayed days. Add --days 200.")
    else:
        _on_the_day(scenario, options.format)
    return DONE


def _on_the_day(scenario: Scenario, form: str) -> None:
    found = rank_loops(scenario.problem, scenario.objective, scenario.time_limit)
    sites = [
        {**_place(trial), "gain": _plain(found.gain(trial)), **_figures(trial.outcome)}
        for trial in found.trials
    ]
    whole = {"objective": found.objective, "today": _figures(found.today), "sites": sites}
    show(form, ranking.verdict(found), lambda: whole, lambda: ranking.ranking_frame(found))


def _on_delayed_days(scenario: Scenario, days: DelayedDays, form: str) -> None:
    found = rank_on_delays(best(scenario, scenario.objective), days, on_progress=counter(days))
    whole = {
        "days": found.days,
        "unproven_days": found.unproven,
        "seed": days.seed,
        "today": found.today.to_dict(),
        "sites": [{**_place(trial), "gain": trial.outcome.to_dict()} for trial in found.trials],
    }
    summary = f"{delays.verdict(found)}\n{delays.method(days, found.days, found.unproven)}"
    show(form, summary, lambda: whole, lambda: delays.ranking_frame(found))


def _place(trial: Trial) -> dict[str, object]:
    length = trial.site.problem.line.stations[trial.site.point].loop_length_m
    return ({"loop_length_m": length} if trial.site.work == "longer" else {}) | {
        "rank": trial.rank,
        "station": trial.site.name,
        "work": trial.site.work,
        "tracks": trial.site.tracks,
        "too_close": [site.name for site in trial.too_close],
    }


def _figures(outcome: Outcome) -> dict[str, object]:
    if isinstance(outcome, Result):
        value, bound = _plain(outcome.value), _plain(outcome.lower_bound)
        return {"value": value, "lower_bound": bound, "proven": outcome.optimal}
    return {"value": None, "lower_bound": None, "proven": outcome.proven}


def _plain(number: Number | None) -> int | float | None:
    return number if isinstance(number, int | None) else float(number)
