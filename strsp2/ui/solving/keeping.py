"""The timetable on screen is part of the draft. This says when it stays, and when it gives way."""

import hashlib
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from strsp2.planning.solving.found import Found, booked_for, times_of
from strsp2.planning.solving.result import Result
from strsp2.planning.solving.solve import merit
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable
from strsp2.ui.drafts.tables import Tables
from strsp2.ui.drafts.workspace import Workspace

_CACHED = 16


class Kept(NamedTuple):
    """What the draft holds for its kind of day. `found` may be for an earlier task.

    There is a `result` only if it was found for this `task`, and has passed the checker.
    """

    workspace: Workspace
    problem: Problem
    task: str
    found: Found | None
    result: Result | None

    @classmethod
    def of(cls, workspace: Workspace, problem: Problem) -> "Kept":
        draft, kind = workspace.draft, workspace.kind_of_day
        task = _digest(
            _text_digest(problem), draft.objective, draft.hold_at_origin, draft.plan or 0
        )
        found = next((each for each in draft.found if each.kind_of_day == kind), None)
        is_for_this = found is not None and found.task == task
        result = _checked(found, problem, draft.objective) if is_for_this else None
        return cls(workspace, problem, task, found, result)

    @property
    def stands(self) -> bool:
        return bool(self.result and self.found and self.found.stands)

    @property
    def is_damaged(self) -> bool:
        return self.found is not None and self.found.task == self.task and self.result is None

    def gives_way_to(self, new: Result) -> bool:
        """Orders may rest on a timetable that stands, so from a time now the user decides."""
        if self.result is None:
            return True
        if self.stands:
            return self.problem.now is None and is_better(new, self.result)
        return not is_better(self.result, new)

    def chosen(self, new: Result | None) -> Result | None:
        """What to show, given a search's result: one of the timetables, with the higher bound."""
        if self.result is None or new is None:
            return new or self.result
        shown = new if self.gives_way_to(new) else self.result
        # A timetable that beats the stored bound shows that this was none.
        bounds = (each.lower_bound for each in (self.result, new) if each.lower_bound <= new.value)
        return replace(shown, lower_bound=min(max(bounds), shown.value))

    def holding(
        self, result: Result, searched: float = 0, stands: bool = False
    ) -> tuple[Found, ...]:
        """The draft's `found`, with `result` for this kind of day."""
        kind, timetable = self.workspace.kind_of_day, result.timetable
        found = Found(
            self.task,
            times_of(timetable),
            Decimal(result.lower_bound),
            searched,
            stands or self.stands,
            booked_for(timetable, self.found),
            kind,
        )
        return (*(each for each in self.workspace.draft.found if each.kind_of_day != kind), found)

    def keep(self, result: Result, searched: float = 0, stands: bool = False) -> None:
        found = self.holding(result, searched, stands)
        if found[-1] != self.found:
            self.workspace.keep(found=found)


def is_better(one: Result, other: Result) -> bool:
    """On the objective, or else in total waiting."""
    return merit(one)[:2] < merit(other)[:2]


def carry_on(workspace: Workspace, timetable: Timetable) -> None:
    """The draft's new problem has brought no news, so the timetable on screen stands for it too."""
    kept = Kept.of(workspace, timetable.problem)
    found = Found(kept.task, times_of(timetable), Decimal(0))
    if result := found.result(timetable.problem, workspace.draft.objective):
        kept.keep(result, stands=True)


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


@lru_cache(_CACHED)
def _text_digest(problem: Problem) -> str:
    """A problem can be spelt in several ways, but is written out in one."""
    return _digest(Tables.of(problem))


@lru_cache(_CACHED)
def _checked(found: Found, problem: Problem, objective: str) -> Result | None:
    return found.result(problem, objective)
