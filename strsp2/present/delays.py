"""A study of delays, in words and tables."""

import math
from collections.abc import Iterator
from itertools import islice

import pandas as pd

from strsp2.base.times import format_duration
from strsp2.planning.building.site_delays import DelayRanking
from strsp2.planning.delays.delayed_days import DelayedDays
from strsp2.planning.delays.estimates import Estimate
from strsp2.planning.delays.study import Crossing, DelayStudy, Figures, Robustness
from strsp2.present.ranking import NO_SITES, best_site, trials_frame

ORDER_KEPT, SOLVED = "Planned order kept", "Solved (best case)"
NO_DAYS = "It was stopped before one day was done."
MOST_LISTED = 5


def finding(study: DelayStudy) -> str:
    """How the first timetable fares, and then each other against it."""
    if not study.days:
        return NO_DAYS
    (name, first), *others = study.timetables.items()
    kept, solved = first.order_kept, first.solved
    if not kept.passed_on.mean:
        opening = f"In “{name}” no train passed a delay on to another."
    else:
        opening = (
            f"With the order of “{name}” kept, {_percent(kept.on_time.mean)} of trains are on "
            f"time, and late ones pass on {_minutes(kept.passed_on.mean)} a day. Replanning "
        )
        if solved.passed_on.mean < kept.passed_on.mean:
            opening += f"could cut that to {_minutes(solved.passed_on.mean)} at best."
        else:
            opening += "was not found to help."
    return " ".join([opening, *(_against(label, each, first) for label, each in others)])


def method(days: DelayedDays, done: int, unproven: int) -> str:
    """What was run, and how far it can be trusted."""
    count = f"{done:,} days" if done == days.count else f"{done:,} of {days.count:,} days"
    proofs = "Every day is proven."
    if unproven:
        proofs = f"Days not proven: {unproven:,}, so the best case may be better still."
    return (
        f"{count}, drawn from seed {days.seed}. Solving knows every delay in advance, so it is the "
        f"best case. ± is the margin of error, at 95%. {proofs}"
    )


def definitions(days: DelayedDays) -> str:
    return (
        f"On time is within {format_duration(days.on_time)} of the printed arrival. Delay passed "
        "on is what trains lose to other trains, by their destination."
    )


def figures_frame(study: DelayStudy) -> pd.DataFrame:
    (_, first), *others = study.timetables.items()
    rows = [
        row
        for name, each in study.timetables.items()
        for row in _rows(name, (each.order_kept, each.solved))
    ]
    for name, each in others:
        label = "Difference" if len(others) == 1 else f"Difference for {name}"
        rows += _rows(label, each.change_from(first), is_change=True)
    columns = ["Timetable", "How the day is run", "Trains on time", "Delay passed on, a day"]
    return pd.DataFrame(rows, columns=columns)


def worst_trains(robustness: Robustness) -> dict[str, float]:
    return dict(islice(robustness.trains.items(), MOST_LISTED))


def worst_crossings(robustness: Robustness) -> dict[Crossing, float]:
    return dict(islice(robustness.crossings.items(), MOST_LISTED))


def trains_frame(robustness: Robustness) -> pd.DataFrame:
    rows = [[train, _minutes(seconds)] for train, seconds in worst_trains(robustness).items()]
    return pd.DataFrame(rows, columns=["Train", "Passes on, a day"])


def crossings_frame(robustness: Robustness) -> pd.DataFrame:
    rows = [
        [str(number), f"{first} and {second}", station, _minutes(seconds)]
        for number, ((station, first, second), seconds) in enumerate(
            worst_crossings(robustness).items(), 1
        )
    ]
    return pd.DataFrame(rows, columns=["No.", "Crossing", "At", "Passes on, a day"])


def verdict(ranking: DelayRanking) -> str:
    """Which site helps most on these days, and which cannot be told apart from it."""
    if not ranking.sites:
        return NO_SITES
    if not ranking.days:
        return NO_DAYS
    trials, today = ranking.trials, ranking.today.mean
    if not trials[0].helps:
        return f"Nothing built at a single place cuts the {_minutes(today)} passed on a day."
    gain = trials[0].outcome
    then = _minutes(today - gain.mean)
    effect = f"the delay passed on goes from {_minutes(today)} to {then} a day"
    text = best_site(trials, effect, "On these days it cannot be told apart from")
    return text if gain.is_clear else f"{text} That gain may be chance: try more days."


def ranking_frame(ranking: DelayRanking) -> pd.DataFrame:
    trials = ranking.trials if ranking.days else []
    gains = [trial.outcome for trial in trials]
    figures = {
        "Gain, a day": [with_margin(gain) if gain.mean else "none" for gain in gains],
        "Delay passed on, a day": [_minutes(ranking.today.mean - gain.mean) for gain in gains],
    }
    return trials_frame(trials, figures)


def _against(name: str, each: Robustness, first: Robustness) -> str:
    change = each.change_from(first)[0].passed_on
    if not change.is_clear:
        return f"On the same days, “{name}” cannot be told apart from it."
    size = f"{_minutes(abs(change.mean))} {'more' if change.mean > 0 else 'less'}"
    return f"On the same days, “{name}” passes on {size} with its order kept."


def _rows(
    name: str, figures: tuple[Figures, Figures], is_change: bool = False
) -> Iterator[list[str]]:
    for label, way, (on_time, passed_on) in zip(
        (name, ""), (ORDER_KEPT, SOLVED), figures, strict=True
    ):
        share = with_margin(on_time, is_change, is_share=True)
        yield [label, way, share, with_margin(passed_on, is_change)]


def with_margin(estimate: Estimate, is_change: bool = False, is_share: bool = False) -> str:
    words = _percent if is_share else _minutes
    sign = "−" if estimate.mean < 0 else "+" if is_change and estimate.mean else ""
    margin = words(estimate.margin) if math.isfinite(estimate.margin) else "unknown"
    return f"{sign}{words(abs(estimate.mean))} ± {margin}"


def _percent(share: float) -> str:
    return f"{share:.1%}"


def _minutes(seconds: float) -> str:
    return f"{seconds / 60:,.1f} min"
