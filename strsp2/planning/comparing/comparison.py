"""Timetables for one problem, scored on every measure and set against each other."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

from strsp2.base.errors import NoTimetable
from strsp2.base.fields import Number
from strsp2.planning.solving.dispatcher import dispatched
from strsp2.planning.solving.result import Result
from strsp2.planning.solving.yardsticks import first_come_first_served, made_workable, plan_in_order
from strsp2.railway.checking.checker import check
from strsp2.railway.objectives import OBJECTIVES
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable
from strsp2.railway.train import Train

FIRST_COME = "First come, first served"
DISPATCHER = "A careful dispatcher"
PLAN = "Your plan"
MENDED_PLAN = "Your plan made workable"
ORDER_KEPT = "The plan in its order"
HAS_CONFLICTS = "has conflicts"

_SHORT = {DISPATCHER: "dispatcher", ORDER_KEPT: "plan's order"}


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
        return _SHORT.get(self.label, "your plan")


def references(problem: Problem, plan: Timetable | None = None) -> list[Entry]:
    """What the optimised timetables are held against. A rule that gives none is left out."""
    first_come = _reference(FIRST_COME, lambda: first_come_first_served(problem))
    entries = [first_come, _dispatcher(problem)]
    if problem.now is not None:
        entries.append(yardstick(problem))
    elif plan is not None:
        if _has_conflicts(plan):
            entries.append(Entry(PLAN, plan, HAS_CONFLICTS, valid=False))
        entries.append(_workable(plan))
    return [entry for entry in entries if entry]


def yardstick(problem: Problem, plan: Timetable | None = None) -> Entry | None:
    """What gains are measured against: from a time now, the plan with its order kept; otherwise
    the user's own plan, or else the dispatcher. None if that ends in a deadlock."""
    if problem.now is not None:
        return _reference(ORDER_KEPT, lambda: plan_in_order(problem))
    return _dispatcher(problem) if plan is None else _workable(plan)


@lru_cache(maxsize=2)
def _dispatcher(problem: Problem) -> Entry | None:
    return _reference(DISPATCHER, lambda: dispatched(problem))


def _workable(plan: Timetable) -> Entry | None:
    if _has_conflicts(plan):
        return _reference(MENDED_PLAN, lambda: made_workable(plan), "same order, delayed")
    return _reference(PLAN, lambda: plan, "no conflicts")


def _has_conflicts(plan: Timetable) -> bool:
    """Apart from longest waits."""
    return any(conflict.kind != "wait" for conflict in check(plan, len(_wait_too_long(plan)) + 1))


def _reference(
    label: str, rule: Callable[[], Timetable], status: str = "not optimised"
) -> Entry | None:
    """For a rule whose timetable keeps everything but perhaps the longest waits."""
    try:
        timetable = rule()
    except NoTimetable:
        return None
    broken = _wait_too_long(timetable)
    pins = sum(train.is_pinned for train in broken)
    flaws = [
        f"{verb} a {noun}" if count == 1 else f"{verb} {count:,} {noun}s"
        for verb, count, noun in (
            ("moves", pins, "pinned train"),
            ("breaks", len(broken) - pins, "longest wait"),
        )
        if count
    ]
    return Entry(label, timetable, " and ".join(flaws) or status, valid=not broken)


def _wait_too_long(timetable: Timetable) -> list[Train]:
    trains = timetable.problem.trains
    rows = zip(trains, timetable.waits, map(timetable.problem.longest_wait, trains), strict=True)
    return [train for train, wait, most in rows if most is not None and wait > most]


def best_scores(entries: Iterable[Entry]) -> dict[str, Number]:
    """By objective; empty if no entry is valid."""
    valid = [entry for entry in entries if entry.valid]
    return {name: min(entry.scores[name] for entry in valid) for name in OBJECTIVES if valid}


def grouped(entries: Iterable[Entry]) -> list[list[Entry]]:
    """Entries that are the very same timetable share a group."""
    groups: dict[Sequence[Sequence[int]], list[Entry]] = {}
    for entry in entries:
        groups.setdefault(entry.timetable.leaves, []).append(entry)
    return list(groups.values())
