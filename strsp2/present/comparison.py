"""A comparison in words and as a table."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from strsp2.base.fields import Number, listed
from strsp2.base.times import format_duration
from strsp2.planning.comparing.comparison import (
    DISPATCHER,
    FIRST_COME,
    HAS_CONFLICTS,
    MENDED_PLAN,
    ORDER_KEPT,
    Entry,
    best_scores,
    grouped,
)
from strsp2.planning.comparing.tightening import outlier
from strsp2.railway.objectives import OBJECTIVES, Objective
from strsp2.railway.problem import Problem

_WAITING, _LATE = OBJECTIVES["total_completion"], OBJECTIVES["late_trains"]


def scores_frame(entries: Sequence[Entry], goals: Sequence[Objective]) -> pd.DataFrame:
    """A row an entry, and after its label and status a column for each goal's measure."""
    rows = [
        [entry.label, entry.status]
        + [goal.format(entry.scores[goal.name], entry.timetable.problem) for goal in goals]
        for entry in entries
    ]
    return pd.DataFrame(rows, columns=["Timetable", "Status", *(goal.measure for goal in goals)])


def merged(entries: Sequence[Entry]) -> list[Entry]:
    """One entry for each different timetable, under all its names."""
    aims = [goal.label for goal in OBJECTIVES.values()]
    rows = []
    for group in grouped(entries):
        labels = [entry.label for entry in group]
        if set(labels) >= set(aims):
            labels = ["Every objective", *(label for label in labels if label not in aims)]
        # What is said of a result is worth more than that a rule of thumb is not optimised.
        told = [entry for entry in group if entry.label in aims] or group
        statuses = [entry.status for entry in told]
        status = "; ".join(dict.fromkeys(statuses))
        if told[0].label in aims and len(set(statuses)) > 1:
            proven = sum(each.startswith("proven") for each in statuses)
            status = f"proven for {proven} of {len(told)}" if proven else "not proven"
        rows.append(replace(group[0], label=" = ".join(labels), status=status))
    return rows


def without_timetable(references: Sequence[Entry], problem: Problem) -> str:
    """Which of the rules that are usually among the references gave no timetable."""
    usual = [FIRST_COME, DISPATCHER, *([] if problem.now is None else [ORDER_KEPT])]
    labels = {entry.label for entry in references}
    if any(entry.status == HAS_CONFLICTS for entry in references):
        usual.append(MENDED_PLAN)
    lost = [f"“{label}”" for label in usual if label not in labels]
    if not lost:
        return ""
    return f"There is no timetable for {listed(lost)}: trains would block each other for good."


def finding(solved: Sequence[Entry], reference: Entry | None) -> str:
    """What optimising gains over `reference`, and the sharpest trade-off among `solved`."""
    if not solved:
        return "No timetable was found."
    best = best_scores([*solved, reference] if reference else solved)
    if reference and reference.valid and reference.scores == best:
        return f"Nothing found beats {_mid_sentence(reference)} on any measure."
    gains = _gains(reference, best)
    if winners := [entry.label for entry in solved if entry.scores == best]:
        return f"{gains} There is no trade-off: “{winners[0]}” is best on every measure."
    rivals = (_LATE, *(goal for goal in OBJECTIVES.values() if goal not in (_LATE, _WAITING)))
    trade_offs = (_trade_off(solved, _WAITING, goal, gains) for goal in rivals)
    return f"{gains} {next(filter(None, trade_offs), '')}".strip()


def _gains(reference: Entry | None, best: dict[str, Number]) -> str:
    if reference is None:
        return "Optimising finds a timetable where the usual way of working ends in a deadlock."
    problem, against = reference.timetable.problem, _mid_sentence(reference)
    gains = [
        f"{goal.measure.lower()} from {goal.format(reference.scores[goal.name], problem)} "
        f"to {goal.format(best[goal.name], problem)}"
        for goal in (_WAITING, _LATE)
        if best[goal.name] < reference.scores[goal.name]
    ]
    if gains:
        flaw = "" if reference.valid else f" ({reference.status})"
        return f"Against {against}{flaw}, optimising cuts {', or '.join(gains)}."
    if reference.valid:
        return f"Optimising improves on {against}, but not in total waiting or late trains."
    return (
        f"{reference.label} does no worse in total waiting or late trains, but {reference.status}."
    )


def _mid_sentence(entry: Entry) -> str:
    return entry.label[0].lower() + entry.label[1:]


def _trade_off(
    solved: Sequence[Entry], first: Objective, second: Objective, said: str
) -> str | None:
    """What being best at `second` costs in `first`, if one timetable cannot be best at both.

    Figures that have been `said` already are not repeated.
    """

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
    gain = f"{second.measure.lower()} from {worse} to {better}"
    if gain in said:
        return f"The price of “{b.label}” is {price} more waiting than “{a.label}”.{held}"
    return (
        f"Choosing “{b.label}” over “{a.label}” takes {gain}, at the price of {price} more "
        f"waiting.{held}"
    )
