"""The ranking of loops in words, as a table and as marks for the track diagram."""

from collections.abc import Sequence

import pandas as pd

from strsp2.planning.comparison import figure, least_possible
from strsp2.planning.result import Result
from strsp2.planning.sites import Ranking, Site, Trial
from strsp2.planning.variants import Outcome, is_proven
from strsp2.present.tables import change_text
from strsp2.railway.objectives import OBJECTIVES

NO_SITES = "The line has no signal, halt or loop that could take another track."
NOBODY_WAITS = (
    "No train waits today, so no extra track can help. Add the trains that you would like to run, "
    "or delay one, and ask again."
)
_MOST_NAMED = 2


def verdict(ranking: Ranking) -> str:
    """Which site helps most, and how sure that is."""
    goal, today = OBJECTIVES[ranking.objective], ranking.today
    if not ranking.trials:
        return NO_SITES
    best = ranking.trials[0]
    if not (best.helps and isinstance(best.outcome, Result)):
        if isinstance(today, Result) and not any(today.timetable.waits):
            return NOBODY_WAITS
        outcomes = [today, *(trial.outcome for trial in ranking.trials)]
        aim = f"improves on today for “{goal.label}”"
        aim = aim if isinstance(today, Result) else "lets the longest waits be kept"
        doubt = "" if all(map(is_proven, outcomes)) else " That is not proven."
        return f"No single extra track {aim}.{doubt}"
    work = "A loop" if best.site.tracks == 2 else "One more track"
    effect = f"the longest waits can be kept, and {goal.measure.lower()} is"
    if isinstance(today, Result):
        effect = f"{goal.measure.lower()} goes from {_shown(today)} to"
    helps = "may help most" if best.too_close else "helps most"
    sentences = [f"{work} at {best.site.name} {helps}: {effect} {_shown(best.outcome)}"]
    equals = [t.site for t in ranking.trials[1:] if t.rank == 1 and t.site not in best.too_close]
    if equals:
        sentences.append(f"The gain is the same at {_names(equals)}")
    if best.too_close:
        sentences.append(
            f"Without a proof it is too close to rank against {_rivals(ranking, best)}"
        )
    if isinstance(today, Result) and not today.optimal:
        slack = change_text(goal, figure(today) - least_possible(today), today.timetable.problem)
        sentences.append(f"Today's figure is unproven: each gain may be up to {slack[1:]} smaller")
    return " ".join(f"{sentence.removesuffix('.')}." for sentence in sentences)


def ranking_frame(ranking: Ranking) -> pd.DataFrame:
    """Columns that would be empty are left out."""
    goal, trials = OBJECTIVES[ranking.objective], ranking.trials
    columns = {
        "Rank": [str(trial.rank) if trial.helps else "" for trial in trials],
        "Where": [trial.site.name for trial in trials],
        "Build": [trial.site.work for trial in trials],
        "Gain": [_gain(ranking, trial) for trial in trials],
        goal.measure: [_shown(t.outcome) if isinstance(t.outcome, Result) else "" for t in trials],
        "Status": [status(trial.outcome) for trial in trials],
        "Too close to rank": [_possible_ranks(ranking, trial) for trial in trials],
    }
    return pd.DataFrame({name: cells for name, cells in columns.items() if any(cells)})


def marks(ranking: Ranking, most: int = 5) -> dict[int, str]:
    """By point, the ranks of the sites that help most."""
    helping = [trial for trial in ranking.trials if trial.helps][:most]
    return {trial.site.point: f"No. {trial.rank}" for trial in helping}


def status(outcome: Outcome) -> str:
    if isinstance(outcome, Result):
        return outcome.status
    return "no timetable exists" if outcome.proven else "no timetable found"


def _shown(result: Result) -> str:
    return OBJECTIVES[result.objective].format(figure(result), result.timetable.problem)


def _gain(ranking: Ranking, trial: Trial) -> str:
    if trial.gain is None:
        return ""
    if not trial.gain:
        return "none" if is_proven(trial.outcome) else "none found"
    size = change_text(OBJECTIVES[ranking.objective], trial.gain, trial.site.problem)[1:]
    return size if trial.gain > 0 else f"{size} worse"


def _possible_ranks(ranking: Ranking, trial: Trial) -> str:
    """Where proofs might yet put it."""
    if not (trial.too_close and trial.rank):
        return ""
    close = {site.point for site in trial.too_close}
    ahead = {t.site.point for t in ranking.trials if t.rank and t.rank < trial.rank}
    first, last = 1 + len(ahead - close), 1 + len(ahead | close)
    return f"could be No. {first} {'or' if last == first + 1 else 'to'} {last}"


def _rivals(ranking: Ranking, trial: Trial) -> str:
    everyone = len(trial.too_close) == len(ranking.trials) - 1 > _MOST_NAMED
    return "all the others" if everyone else _names(trial.too_close)


def _names(sites: Sequence[Site]) -> str:
    named = ", ".join(site.name for site in sites[:_MOST_NAMED])
    return f"{named} and {len(sites) - _MOST_NAMED} more" if sites[_MOST_NAMED:] else named
