"""Timetables for one problem, scored on every measure and set against each other."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from strsp2.base.fields import Number
from strsp2.planning.result import Result
from strsp2.planning.yardsticks import first_come_first_served, made_workable
from strsp2.railway.checker import check
from strsp2.railway.objectives import OBJECTIVES, Objective
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Run, Timetable

FIRST_COME = "First come, first served"
PLAN = "Your plan"
MENDED_PLAN = "Your plan made workable"


@dataclass(frozen=True)
class Entry:
    """A timetable in a comparison. One that is not `valid` has conflicts, and cannot be best."""

    label: str
    timetable: Timetable
    status: str
    valid: bool = True

    @classmethod
    def of(cls, result: Result) -> "Entry":
        return cls(OBJECTIVES[result.objective].label, result.timetable, result.status)

    @cached_property
    def scores(self) -> dict[str, Number]:
        """By objective, the figure that people see."""
        return {name: goal.score(self.timetable) for name, goal in OBJECTIVES.items()}


class Move(NamedTuple):
    before: Run
    after: Run

    @property
    def seconds(self) -> int:
        return self.after.departure - self.before.departure


def references(problem: Problem, plan: Timetable | None = None) -> list[Entry]:
    """What the optimised timetables are held against: no planning, and the user's own."""
    entries = [Entry(FIRST_COME, first_come_first_served(problem), "not optimised")]
    if plan is not None and check(plan, limit=1):
        entries.append(Entry(PLAN, plan, "has conflicts", valid=False))
        entries.append(Entry(MENDED_PLAN, made_workable(plan), "same order, delayed"))
    elif plan is not None:
        entries.append(Entry(PLAN, plan, "no conflicts"))
    return entries


def best_scores(entries: Iterable[Entry]) -> dict[str, Number]:
    valid = [entry for entry in entries if entry.valid]
    return {name: min(entry.scores[name] for entry in valid) for name in OBJECTIVES}


def twins(entries: Iterable[Entry]) -> list[list[str]]:
    """The labels of entries that are the very same timetable, in groups of two or more."""
    groups: dict[Sequence[Sequence[int]], list[str]] = {}
    for entry in entries:
        groups.setdefault(entry.timetable.leaves, []).append(entry.label)
    return [labels for labels in groups.values() if len(labels) > 1]


def moves(before: Timetable, after: Timetable) -> list[Move]:
    """The trains of both timetables that leave at another time, the largest shift first."""
    old = {run.train.name: run for run in before.runs}
    paired = (Move(old[run.train.name], run) for run in after.runs if run.train.name in old)
    return sorted((move for move in paired if move.seconds), key=lambda move: -abs(move.seconds))


def finding(solved: Sequence[Entry], reference: Entry) -> str:
    """What optimising gains over `reference`, and the sharpest trade-off among `solved`."""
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
        opening = f"Against {against}, optimising cuts {', or '.join(gains)}."
    elif reference.scores == best:
        return f"Nothing found beats {against} on any measure."
    else:
        opening = f"Optimising improves on {against}, but not in total waiting or late trains."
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
    return (
        f"Choosing “{b.label}” over “{a.label}” takes {second.measure.lower()} from {worse} "
        f"to {better}, at the price of {price} more waiting."
    )
