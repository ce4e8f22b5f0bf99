"""Where to build: a loop, a longer loop, a track, a platform or a signal is tried at each point.

What is built need not be used. So wherever a site would do worse than today, it counts as today.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from strsp2.base import limits
from strsp2.base.errors import InputError, NoTimetable
from strsp2.base.fields import Number
from strsp2.planning.solving.result import DEFAULT_TIME_LIMIT, Result
from strsp2.planning.solving.variants import Outcome, Variant, solve_variants
from strsp2.railway.changes.line_changes import with_tracks
from strsp2.railway.changes.train_changes import with_its_times
from strsp2.railway.line import Line
from strsp2.railway.objectives import DEFAULT_OBJECTIVE, OBJECTIVES
from strsp2.railway.problem import Problem
from strsp2.railway.running.journey import route_of
from strsp2.railway.timetable import Timetable
from strsp2.railway.train import Train

# All the trials together hold no more runs of a train through a section than this.
MOST_LEGS = 600_000


T = TypeVar("T")
Work = Literal["loop", "longer", "track", "platform", "signal"]

_LABELS = {
    "loop": "A loop",
    "longer": "A longer loop",
    "track": "One more track",
    "platform": "One more platform",
    "signal": "A signal",
}


class Site(NamedTuple):
    """What could be built at a point, and today's trains on the line as it would then be."""

    point: int
    work: Work
    problem: Problem

    @property
    def name(self) -> str:
        return self.problem.line.points[self.point]

    @property
    def tracks(self) -> int:
        return self.problem.line.tracks[self.point]

    @property
    def label(self) -> str:
        return f"{_LABELS[self.work]} at {self.name}"

    @property
    def description(self) -> str:
        if self.work == "longer":
            return f"a loop of {self.problem.line.stations[self.point].loop_length_m:,g} m"
        if self.work in ("loop", "signal"):
            return f"a new {self.work}"
        return f"one more {self.work} ({self.tracks} in all)"


@dataclass(frozen=True)
class Trial(Generic[T]):
    """A site's place in a ranking. Equal figures share a `rank`.

    `too_close` has the sites that might belong on its other side, for want of a proof or of days.
    """

    site: Site
    outcome: T
    rank: int | None = None
    helps: bool = False
    too_close: tuple[Site, ...] = ()


class Ranking(NamedTuple):
    """`trials` has the best first. Among equals, that is the one that leaves least waiting."""

    problem: Problem
    objective: str
    today: Outcome
    trials: list[Trial[Outcome]]

    def figure(self, value: Number) -> Number:
        """As people see it."""
        return OBJECTIVES[self.objective].shown(value, self.problem)

    def gain(self, trial: Trial[Outcome]) -> Number | None:
        """None if there is no timetable today, or none at the site."""
        if isinstance(self.today, Result) and isinstance(trial.outcome, Result):
            return self.today.value - trial.outcome.value
        return None


@lru_cache(maxsize=2)
def sites(problem: Problem) -> tuple[Site, ...]:
    """Everything that could be built. Raises `InputError` if that is too much to try."""
    works = list(possible_works(problem.line, problem.trains))
    legs = sum(len(journey.legs) + 1 for journey in problem.journeys)
    if legs * len(works) > MOST_LEGS or legs > limits.MAX_LEGS:
        raise InputError(
            f"{len(problem.trains):,} trains are too many to try building at {len(works)} places. "
            "Ask with the busiest hours only, or with a part of the line."
        )
    if problem.now is not None:
        raise InputError("Where to build is asked of a whole day. Clear the time now first.")
    wanted = Timetable.at_ready_times(problem)
    return tuple(
        Site(point, work, _built(wanted, point, work, line)) for point, work, line in works
    )


def _built(wanted: Timetable, point: int, work: Work, line: Line) -> Problem:
    """A new loop would round each run up to the time step once more. That is no delay, and a
    planner would not let it move pinned trains. So the trains keep their times at the old loops,
    and pass the new one on the nearest step."""
    problem = wanted.problem
    if work != "loop" or problem.time_step == 1:
        return replace(problem, line=line)
    timed = {
        run.train.name: with_its_times(run, problem, run.train.is_pinned) for run in wanted.runs
    }
    trains = [
        _on_step_at(timed[train.name], line.points[point], problem) for train in problem.trains
    ]
    return replace(problem, line=line, trains=trains)


def _on_step_at(train: Train, station: str, problem: Problem) -> Train:
    calls = list(train.calls)
    for at, call in enumerate(calls[1:-1], 1):
        if call.station == station:
            leaves = problem.on_step(call.leaves - problem.time_step // 2)
            stop = problem.on_step(call.leaves - call.arrives)
            if calls[at - 1].leaves < leaves - stop and leaves < calls[at + 1].arrives:
                least = stop or call.stop
                calls[at] = replace(call, arrival=leaves - stop, departure=leaves, stop=least)
    return replace(train, calls=calls)


def possible_works(line: Line, trains: Sequence[Train]) -> Iterator[tuple[int, Work, Line]]:
    """A loop is lengthened to hold the longest of these trains that runs through it."""
    ways = [(route_of(t, line).points[1:-1], t.length_m) for t in trains if t.length_m]
    for point, tracks in enumerate(line.tracks):
        if not line.has_signal(point):
            yield point, "signal", line.with_station(point, signal=True)
        longest = max((length for points, length in ways if point in points), default=None)
        if not line.fits(point, longest):
            yield point, "longer", line.with_station(point, loop_length_m=longest)
        if tracks < limits.MAX_TRACKS:
            is_end = point in (0, len(line.segments))
            work: Work = "platform" if is_end else "track" if line.is_loop(point) else "loop"
            yield point, work, with_tracks(line, point, tracks + 1)


def ranks(figures: Sequence[Any]) -> list[int]:
    """1 for the least. Equal figures share a rank."""
    return [1 + sum(other < figure for other in figures) for figure in figures]


def rank_loops(
    problem: Problem, objective: str = DEFAULT_OBJECTIVE, time_limit: float = DEFAULT_TIME_LIMIT
) -> Ranking:
    """Solve today's problem and that of each site, in about `time_limit` seconds in all."""
    places = sites(problem)
    variants = [Variant(each, objective) for each in (problem, *(s.problem for s in places))]
    today, *outcomes = solve_variants(variants, time_limit)
    return ranked(problem, objective, today, list(zip(places, outcomes, strict=True)))


def ranked(
    problem: Problem, objective: str, today: Outcome, tried: Sequence[tuple[Site, Outcome]]
) -> Ranking:
    outcomes = [(site, _no_worse(today, outcome)) for site, outcome in tried]
    solved = [(site, outcome) for site, outcome in outcomes if isinstance(outcome, Result)]
    solved.sort(key=lambda pair: (pair[1].value, sum(pair[1].timetable.arrivals)))
    trials: list[Trial[Outcome]] = []
    for (site, result), rank in zip(solved, ranks([r.value for _, r in solved]), strict=True):
        helps = isinstance(today, NoTimetable) or result.value < today.value
        too_close = tuple(
            other
            for other, rival in solved
            if other is not site
            and rival.lower_bound < result.value
            and result.lower_bound < rival.value
        )
        trials.append(Trial(site, result, rank, helps, too_close))
    trials += [Trial(site, each) for site, each in outcomes if isinstance(each, NoTimetable)]
    return Ranking(problem, objective, today, trials)


def _no_worse(today: Outcome, outcome: Outcome) -> Outcome:
    """Today's timetable, if the site's is worse. That is proven only as far as both searches go."""
    if not isinstance(today, Result):
        return outcome
    if isinstance(outcome, NoTimetable):
        floor = OBJECTIVES[today.objective].floor(today.timetable.problem)
        return today if outcome.proven else replace(today, lower_bound=floor)
    if outcome.value <= today.value:
        return outcome
    return replace(today, lower_bound=min(today.lower_bound, outcome.lower_bound))
