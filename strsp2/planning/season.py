"""Planning a whole season: which kinds of day have conflicts, and solving them all."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from strsp2.base.errors import NoTimetable
from strsp2.planning.solving.result import DEFAULT_TIME_LIMIT, Result
from strsp2.planning.solving.solve import solve
from strsp2.railway.changes.replanning import whole_day
from strsp2.railway.changes.train_changes import adopted, pinned
from strsp2.railway.checking.checker import Conflict, check
from strsp2.railway.objectives import DEFAULT_OBJECTIVE
from strsp2.railway.problem import Problem
from strsp2.railway.season.kinds import on_day, runs_on, with_day
from strsp2.railway.timetable import Plan, Timetable


class SolvedKind(NamedTuple):
    """One kind's turn. It has a `result`, or else the `failure` that says why not.

    The trains in `kept` had been settled by an earlier kind, and a proof holds with their times as
    they are. Those in `moved` have new times in `season`, the whole problem after this turn.
    """

    kind: str
    season: Problem
    kept: tuple[str, ...]
    moved: tuple[str, ...] = ()
    result: Result | None = None
    failure: NoTimetable | None = None


def plan_of(problem: Problem, kind: str, moves: Plan | None = None) -> Timetable:
    """The wanted times of one kind of day, with any `moves` by hand. Reports play no part."""
    day = on_day(whole_day(problem), kind)
    return Timetable.planned(day, moves) if moves else Timetable.at_ready_times(day)


def conflicts_by_kind(
    problem: Problem, kinds: Sequence[str], limit: int | None = None, moves: Plan | None = None
) -> dict[str, list[Conflict]]:
    """The conflicts in the plan of each kind that has any, at most `limit` of each."""
    found = {kind: check(plan_of(problem, kind, moves), limit) for kind in kinds}
    return {kind: conflicts for kind, conflicts in found.items() if conflicts}


def spoilt(before: Problem, after: Problem, kinds: Sequence[str]) -> dict[str, list[str]]:
    """By kind of day, the trains in those conflicts that a change has brought."""
    found = {}
    for kind, conflicts in conflicts_by_kind(after, kinds).items():
        known = {frozenset(conflict.trains) for conflict in check(plan_of(before, kind))}
        new = (conflict for conflict in conflicts if frozenset(conflict.trains) not in known)
        if names := list(dict.fromkeys(name for conflict in new for name in conflict.trains)):
            found[kind] = names
    return found


def solve_every_kind(
    problem: Problem,
    kinds: Sequence[str],
    objective: str = DEFAULT_OBJECTIVE,
    time_limit: float = DEFAULT_TIME_LIMIT,
    *,
    hold_at_origin: bool = False,
    should_stop: Callable[[], bool] | None = None,
    compile_first: bool = True,
) -> Iterator[SolvedKind]:
    """Solve the kinds in turn, the busiest first, and adopt each result as the plan.

    A train keeps the times that its first kind gave it, so no turn spoils an earlier one. A kind
    that has no timetable with those is left as it is. Each has `time_limit` seconds.
    """
    problem, settled = whole_day(problem), set[str]()
    counts = {kind: sum(runs_on(train, kind) for train in problem.trains) for kind in kinds}
    for kind in sorted(kinds, key=lambda kind: -counts[kind]):
        plan = plan_of(problem, kind)
        kept = tuple(name for name in plan.problem.index if name in settled)
        try:
            result = solve(
                pinned(plan, set(kept)),
                objective,
                time_limit,
                should_stop=should_stop,
                compile_first=compile_first,
                hold_at_origin=hold_at_origin,
            )
        except NoTimetable as failure:
            yield SolvedKind(kind, problem, kept, failure=failure)
            continue
        timetable, trains = result.timetable, list(plan.problem.trains)
        moved = [
            at
            for at, train in enumerate(trains)
            if train.name not in settled and timetable.leaves[at] != plan.leaves[at]
        ]
        if moved:
            retimed = adopted(timetable).trains
            for at in moved:
                trains[at] = retimed[at]
            problem = with_day(problem, kind, replace(plan.problem, trains=trains))
        settled |= plan.problem.index.keys()
        yield SolvedKind(kind, problem, kept, tuple(trains[at].name for at in moved), result)
