"""Where to build, in words and as a table."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from strsp2.base.sentences import with_full_stop
from strsp2.planning.building.sites import Ranking, Site, Trial
from strsp2.planning.solving.result import Result
from strsp2.planning.solving.variants import Outcome, is_proven
from strsp2.present.tables import change_text
from strsp2.railway.objectives import OBJECTIVES

NO_SITES = "The line has no signal, halt or loop that could take another track."
NOBODY_WAITS = (
    "No train waits today, so no extra track can help on a day that runs to time. Rank on delayed "
    "days, or add the trains that you would like to run."
)
_MOST_NAMED = 2


def verdict(ranking: Ranking) -> str:
    """Which site helps most, and how sure that is."""
    goal, today = OBJECTIVES[ranking.objective], ranking.today
    if not ranking.trials:
        return NO_SITES
    best = ranking.trials[0]
    if not (best.helps and isinstance(best.outcome, Result)):
        return _nothing_helps(ranking)
    effect = f"there is then a timetable, and {goal.measure.lower()} is"
    if isinstance(today, Result):
        effect = f"{goal.measure.lower()} goes from {_shown(ranking, today)} to"
    effect += f" {_shown(ranking, best.outcome)}"
    text = best_site(ranking.trials, effect, "Without a proof it is too close to rank against")
    if isinstance(today, Result) and not today.optimal:
        slack = change_text(goal, today.value - today.lower_bound, ranking.problem)[1:]
        text += f" Today's figure is unproven: each gain may be up to {slack} smaller."
    return text


def best_site(trials: Sequence[Trial[Any]], effect: str, doubt: str = "") -> str:
    """The first trial with its `effect`, its equals, and after `doubt` those too close to it."""
    best = trials[0]
    sentences = [f"{best.site.label} {'may help' if best.too_close else 'helps'} most: {effect}"]
    equals = [t.site for t in trials[1:] if t.rank == 1 and t.site not in best.too_close]
    if equals:
        sentences.append(f"The gain is the same for {_labels(equals)}")
    if best.too_close:
        is_all = len(best.too_close) == len(trials) - 1 > _MOST_NAMED
        sentences.append(f"{doubt} {'all the others' if is_all else _labels(best.too_close)}")
    return " ".join(map(with_full_stop, sentences))


def ranking_frame(ranking: Ranking) -> pd.DataFrame:
    trials = ranking.trials
    figures = {
        "Gain": [_gain(ranking, trial) for trial in trials],
        OBJECTIVES[ranking.objective].measure: [_shown(ranking, t.outcome) for t in trials],
        "Status": [_status(trial.outcome) for trial in trials],
    }
    return trials_frame(trials, figures)


def trials_frame(trials: Sequence[Trial[Any]], figures: dict[str, list[str]]) -> pd.DataFrame:
    """A row a site, with these columns of figures. Columns that would be empty are left out."""
    columns = {
        "Rank": [str(trial.rank) if trial.helps else "" for trial in trials],
        "Where": [trial.site.name for trial in trials],
        "Build": [trial.site.description for trial in trials],
        **figures,
        "Too close to rank": [_possible_ranks(trials, trial) for trial in trials],
    }
    return pd.DataFrame({name: cells for name, cells in columns.items() if any(cells)})


def _nothing_helps(ranking: Ranking) -> str:
    today = ranking.today
    if isinstance(today, Result) and not any(today.timetable.waits):
        return NOBODY_WAITS
    aim = "makes a timetable possible"
    if isinstance(today, Result):
        aim = f"improves on today for “{OBJECTIVES[ranking.objective].label}”"
    outcomes = [today, *(trial.outcome for trial in ranking.trials)]
    doubt = "" if all(map(is_proven, outcomes)) else " That is not proven."
    return f"Nothing built at a single place {aim}.{doubt}"


def _status(outcome: Outcome) -> str:
    if isinstance(outcome, Result):
        return outcome.status
    return "no timetable exists" if outcome.proven else "no timetable found"


def _shown(ranking: Ranking, outcome: Outcome) -> str:
    if not isinstance(outcome, Result):
        return ""
    return OBJECTIVES[ranking.objective].format(ranking.figure(outcome.value), ranking.problem)


def _gain(ranking: Ranking, trial: Trial[Outcome]) -> str:
    gain = ranking.gain(trial)
    if gain is None:
        return ""
    if not gain:
        return "none" if is_proven(trial.outcome) else "none found"
    return change_text(OBJECTIVES[ranking.objective], gain, ranking.problem)[1:]


def _possible_ranks(trials: Sequence[Trial[Any]], trial: Trial[Any]) -> str:
    """Where proofs, or more days, might yet put it."""
    if not (trial.too_close and trial.rank):
        return ""
    close = {site.label for site in trial.too_close}
    ahead = {t.site.label for t in trials if t.rank and t.rank < trial.rank}
    first, last = 1 + len(ahead - close), 1 + len(ahead | close)
    return f"could be No. {first} {'or' if last == first + 1 else 'to'} {last}"


def _labels(sites: Sequence[Site]) -> str:
    named = [site.label[0].lower() + site.label[1:] for site in sites[:_MOST_NAMED]]
    if sites[_MOST_NAMED:]:
        return f"{', '.join(named)} and {len(sites) - _MOST_NAMED} more"
    return " and ".join(named)
