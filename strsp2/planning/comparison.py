"""Timetables for one problem, scored on every measure and set against each other."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from strsp2.base.fields import Number
from strsp2.planning.dispatcher import dispatched
from strsp2.planning.result import Result
from strsp2.planning.yardsticks import first_come_first_served, made_workable
from strsp2.railway.checker import check
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable

FIRST_COME = "First come, first served"
DISPATCHER = "A careful dispatcher"
PLAN = "Your plan"
MENDED_PLAN = "Your plan made workable"


@dataclass(frozen=True)
class Entry:
    """A timetable in a comparison. One that is not `valid` breaks a rule, and cannot be best."""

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

    @cached_property
    def longest_wait(self) -> int:
        return max(self.timetable.waits, default=0)

    @property
    def short(self) -> str:
        """A reference's name after "vs"."""
        return "dispatcher" if self.label == DISPATCHER else "your plan"


def references(problem: Problem, plan: Timetable | None = None) -> list[Entry]:
    """What the optimised timetables are held against. Gains are measured against the last: the
    user's own plan, or else the dispatcher."""
    first_come = _reference(FIRST_COME, first_come_first_served(problem), "not optimised")
    return [first_come, _dispatcher(problem), *([] if plan is None else _plans(plan))]


def yardstick(problem: Problem, plan: Timetable | None = None) -> Entry:
    """The last of the references, without the work of the others."""
    return _dispatcher(problem) if plan is None else _plans(plan)[-1]


def figure(result: Result) -> Number:
    """Its value as people see it."""
    return OBJECTIVES[result.objective].shown(result.value, result.timetable.problem)


def least_possible(result: Result) -> Number:
    """Its bound as people see it."""
    return OBJECTIVES[result.objective].shown(result.lower_bound, result.timetable.problem)


def _dispatcher(problem: Problem) -> Entry:
    return _reference(DISPATCHER, dispatched(problem), "not optimised")


def _plans(plan: Timetable) -> list[Entry]:
    found = check(plan, limit=_waits_broken(plan) + 1)
    if all(conflict.kind == "wait" for conflict in found):
        return [_reference(PLAN, plan, "no conflicts")]
    mended = _reference(MENDED_PLAN, made_workable(plan), "same order, delayed")
    return [Entry(PLAN, plan, "has conflicts", valid=False), mended]


def _reference(label: str, timetable: Timetable, status: str) -> Entry:
    """For a timetable that keeps every rule but perhaps the longest waits."""
    broken = _waits_broken(timetable)
    if broken:
        status = "breaks a longest wait" if broken == 1 else f"breaks {broken:,} longest waits"
    return Entry(label, timetable, status, valid=not broken)


def _waits_broken(timetable: Timetable) -> int:
    limits = map(timetable.problem.longest_wait, timetable.problem.trains)
    pairs = zip(timetable.waits, limits, strict=True)
    return sum(most is not None and wait > most for wait, most in pairs)


def best_scores(entries: Iterable[Entry]) -> dict[str, Number]:
    """By objective; empty if no entry is valid."""
    valid = [entry for entry in entries if entry.valid]
    return {name: min(entry.scores[name] for entry in valid) for name in OBJECTIVES if valid}


def twins(entries: Iterable[Entry]) -> list[list[str]]:
    """The labels of entries that are the very same timetable, in groups of two or more."""
    groups: dict[Sequence[Sequence[int]], list[str]] = {}
    for entry in entries:
        groups.setdefault(entry.timetable.leaves, []).append(entry.label)
    return [labels for labels in groups.values() if len(labels) > 1]
