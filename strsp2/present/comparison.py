"""A comparison in words and as a table."""

from collections.abc import Sequence

import pandas as pd

from strsp2.base.times import format_duration
from strsp2.planning.comparison import Entry, best_scores
from strsp2.planning.tightening import outlier
from strsp2.railway.objectives import OBJECTIVES, Objective


def scores_frame(entries: Sequence[Entry], goals: Sequence[Objective]) -> pd.DataFrame:
    """A row an entry, and after its label and status a column for each goal's measure."""
    rows = [
        [entry.label, entry.status]
        + [goal.format(entry.scores[goal.name], entry.timetable.problem) for goal in goals]
        for entry in entries
    ]
    return pd.DataFrame(rows, columns=["Timetable", "Status", *(goal.measure for goal in goals)])


def finding(solved: Sequence[Entry], reference: Entry, trade_off: bool = True) -> str:
    """What optimising gains over `reference`, and the sharpest trade-off among `solved`."""
    if not solved:
        return "No timetable was found that keeps the longest waits."
    problem, best = reference.timetable.problem, best_scores([*solved, reference])
    waiting, late = OBJECTIVES["total_completion"], OBJECTIVES["late_trains"]
    gains = [
        f"{goal.measure.lower()} from {goal.format(reference.scores[goal.name], problem)} "
        f"to {goal.format(best[goal.name], problem)}"
        for goal in (waiting, late)
        if best[goal.name] < reference.scores[goal.name]
    ]
    against = reference.label[0].lower() + reference.label[1:]
    if gains:
        flaw = "" if reference.valid else f" ({reference.status})"
        opening = f"Against {against}{flaw}, optimising cuts {', or '.join(gains)}."
    elif not reference.valid:
        opening = (
            f"{reference.label} does no worse in total waiting or late trains, but "
            f"{reference.status}."
        )
    elif reference.scores == best:
        return f"Nothing found beats {against} on any measure."
    else:
        opening = f"Optimising improves on {against}, but not in total waiting or late trains."
    if not trade_off:
        return opening
    if winners := [entry.label for entry in solved if entry.scores == best]:
        return f"{opening} There is no trade-off: “{winners[0]}” is best on every measure."
    rivals = (late, *(g for g in OBJECTIVES.values() if g not in (late, waiting)))
    trade_offs = (_trade_off(solved, waiting, goal) for goal in rivals)
    return f"{opening} {next(filter(None, trade_offs), '')}".strip()


def _trade_off(solved: Sequence[Entry], first: Objective, second: Objective) -> str | None:
    """What being best at `second` costs in `first`, if one timetable cannot be best at both."""

    def best(goal: Objective, then: Objective) -> Entry:
        return min(
            solved, key=lambda e: (e.scores[goal.name], e.scores[then.name], e.label != goal.label)
        )

    a, b = best(first, second), best(second, first)
    if a.scores[second.name] == b.scores[second.name]:
        return None
    problem = a.timetable.problem
    price = first.format(b.scores[first.name] - a.scores[first.name], problem)
    better, worse = (second.format(entry.scores[second.name], problem) for entry in (b, a))
    held = ""
    if long := outlier(b.timetable):
        held = f" It holds one train for {format_duration(long.run.wait)}: set a longest wait."
    return (
        f"Choosing “{b.label}” over “{a.label}” takes {second.measure.lower()} from {worse} "
        f"to {better}, at the price of {price} more waiting.{held}"
    )
