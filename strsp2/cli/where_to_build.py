"""`strsp2 loops`: where one more track would help most."""

from argparse import Namespace

from strsp2.base.fields import Number
from strsp2.cli.options import scenario_of
from strsp2.cli.output import show
from strsp2.planning.result import Result
from strsp2.planning.sites import Ranking, rank_loops
from strsp2.planning.variants import Outcome
from strsp2.present.ranking import ranking_frame, verdict


def loops(arguments: Namespace) -> int:
    scenario = scenario_of(arguments)
    ranking = rank_loops(scenario.problem, scenario.objective, scenario.time_limit)
    show(
        arguments.format,
        verdict(ranking),
        lambda: _as_json(ranking),
        lambda: ranking_frame(ranking),
    )
    return 0


def _as_json(ranking: Ranking) -> dict[str, object]:
    sites = [
        {
            "rank": trial.rank,
            "station": trial.site.name,
            "tracks": trial.site.tracks,
            "gain": None if trial.gain is None else _plain(trial.gain),
            **_figures(trial.outcome),
            "too_close": [site.name for site in trial.too_close],
        }
        for trial in ranking.trials
    ]
    return {"objective": ranking.objective, "today": _figures(ranking.today), "sites": sites}


def _figures(outcome: Outcome) -> dict[str, object]:
    if isinstance(outcome, Result):
        value, bound = _plain(outcome.value), _plain(outcome.lower_bound)
        return {"value": value, "lower_bound": bound, "proven": outcome.optimal}
    return {"value": None, "lower_bound": None, "proven": outcome.proven}


def _plain(number: Number) -> int | float:
    return number if isinstance(number, int) else float(number)
