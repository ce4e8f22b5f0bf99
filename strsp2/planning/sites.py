"""Where would a loop help most? One more track is tried at each point, and the gains are ranked."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from strsp2.base import limits
from strsp2.base.errors import InputError, NoTimetable
from strsp2.base.fields import Number
from strsp2.planning.comparison import figure, least_possible
from strsp2.planning.result import DEFAULT_TIME_LIMIT, Result
from strsp2.planning.variants import Outcome, Variant, solve_variants
from strsp2.railway.checker import check
from strsp2.railway.line_changes import with_tracks
from strsp2.railway.objectives import DEFAULT_OBJECTIVE, OBJECTIVES
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable

# All the trials together hold no more runs of a train through a section than this.
MOST_LEGS = 600_000


class Site(NamedTuple):
    """A point, and the problem as it would be with one more track there."""

    point: int
    problem: Problem

    @property
    def name(self) -> str:
        return self.problem.line.points[self.point]

    @property
    def tracks(self) -> int:
        return self.problem.line.tracks[self.point]

    @property
    def work(self) -> str:
        return "a new loop" if self.tracks == 2 else f"one more track ({self.tracks} in all)"


@dataclass(frozen=True)
class Trial:
    """A site's place in the ranking. Figures are those that people see, as `Objective.score`.

    `gain` is None if there is no timetable today or none with the track. Equal figures share a
    `rank`. `too_close` has the sites that, for want of a proof, might belong on its other side.
    """

    site: Site
    outcome: Outcome
    rank: int | None = None
    gain: Number | None = None
    too_close: tuple[Site, ...] = ()

    @property
    def helps(self) -> bool:
        return isinstance(self.outcome, Result) and (self.gain is None or self.gain > 0)


class Ranking(NamedTuple):
    """`trials` has the best first. Among equals, that is the one that leaves least waiting."""

    objective: str
    today: Outcome
    trials: list[Trial]


@lru_cache(maxsize=2)
def sites(problem: Problem) -> tuple[Site, ...]:
    """Each signal, halt and loop that can take another track. Raises `InputError` if too many."""
    line = problem.line
    points = [at for at, tracks in enumerate(line.tracks) if tracks < limits.MAX_TRACKS]
    legs = sum(len(journey.legs) + 1 for journey in problem.journeys)
    if legs * len(points) > MOST_LEGS or legs > limits.MAX_LEGS:
        raise InputError(
            f"{len(problem.trains):,} trains are too many to try a loop at {len(points)} points. "
            "Ask with the busiest hours only, or with a part of the line."
        )
    lines = ((at, with_tracks(line, at, line.tracks[at] + 1)) for at in points)
    return tuple(Site(at, replace(problem, line=built)) for at, built in lines)


def rank_loops(
    problem: Problem, objective: str = DEFAULT_OBJECTIVE, time_limit: float = DEFAULT_TIME_LIMIT
) -> Ranking:
    """Solve today's problem and that of each site, in about `time_limit` seconds in all."""
    places = sites(problem)
    variants = [Variant(each, objective) for each in (problem, *(s.problem for s in places))]
    today, *outcomes = solve_variants(variants, time_limit)
    return ranked(objective, today, list(zip(places, outcomes, strict=True)))


def ranked(objective: str, today: Outcome, tried: Sequence[tuple[Site, Outcome]]) -> Ranking:
    outcomes = [(site, _no_worse(today, outcome)) for site, outcome in tried]
    solved = [(site, outcome) for site, outcome in outcomes if isinstance(outcome, Result)]
    waiting = OBJECTIVES["total_completion"]
    solved.sort(key=lambda pair: (figure(pair[1]), waiting.score(pair[1].timetable)))
    spans = [(least_possible(result), figure(result)) for _, result in solved]
    trials = []
    for at, ((site, result), (least, found)) in enumerate(zip(solved, spans, strict=True)):
        rank = 1 + sum(other < found for _, other in spans)
        gain = figure(today) - found if isinstance(today, Result) else None
        too_close = tuple(
            solved[other][0]
            for other, (low, high) in enumerate(spans)
            if other != at and low < found and least < high
        )
        trials.append(Trial(site, result, rank, gain, too_close))
    trials += [Trial(site, each) for site, each in outcomes if isinstance(each, NoTimetable)]
    return Ranking(objective, today, trials)


def _no_worse(today: Outcome, outcome: Outcome) -> Outcome:
    """A short search can miss what today's found. That timetable mostly runs with the track too."""
    if not (isinstance(today, Result) and isinstance(outcome, Result)):
        return outcome
    if outcome.optimal or outcome.value <= today.value:
        return outcome
    kept = Timetable.planned(outcome.timetable.problem, today.timetable.as_plan())
    value = OBJECTIVES[outcome.objective].value(kept)
    if value >= outcome.value or check(kept, limit=1):
        return outcome
    return replace(outcome, value=value, timetable=kept)
