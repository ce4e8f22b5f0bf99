"""Where to build, ranked on delayed days. A loop that no train needs today may earn its keep."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from strsp2.planning.building.sites import Site, Trial, ranks, sites
from strsp2.planning.delays.delayed_days import DelayedDays
from strsp2.planning.delays.estimates import Estimate
from strsp2.planning.solving.cores import Stop
from strsp2.railway.problem import Problem
from strsp2.railway.timetable import Timetable


@dataclass
class DelayRanking:
    """Each day is solved for the least delay passed on: on today's line, and with each site built.

    `daily` has that delay for each day, today's first. A day is `unproven` if any of them is.
    """

    sites: tuple[Site, ...]
    daily: list[list[int]] = field(default_factory=list)
    unproven: int = 0

    @property
    def days(self) -> int:
        return len(self.daily)

    @property
    def today(self) -> Estimate:
        return Estimate.of([day[0] for day in self.daily])

    @property
    def trials(self) -> list[Trial[Estimate]]:
        """The best first. Each one's outcome is its gain, in seconds a day."""
        today, *built = zip(*self.daily, strict=True)
        layouts = sorted(zip(self.sites, built, strict=True), key=lambda pair: sum(pair[1]))
        trials = []
        for (site, own), rank in zip(layouts, ranks([sum(d) for _, d in layouts]), strict=True):
            gain = Estimate.of_change(own, today)
            rivals = (pair for pair in layouts if pair[1] != own and gain.mean > 0)
            close = (other for other, days in rivals if not Estimate.of_change(own, days).is_clear)
            trials.append(Trial(site, gain, rank, gain.mean > 0, tuple(close)))
        return trials


def rank_on_delays(
    timetable: Timetable,
    days: DelayedDays,
    should_stop: Stop = lambda: False,
    on_progress: Callable[[int], None] | None = None,
) -> DelayRanking:
    """The printed times stay as they are, so a site gains only by what it does for late trains."""
    days.check_types(timetable.problem)
    plan = days.issued(timetable)
    ranking = DelayRanking(sites(plan.problem))
    layouts = [plan.problem, *(site.problem for site in ranking.sites)]
    for day in days.each_day(partial(_solve_day, days), layouts, plan.problem, should_stop):
        ranking.daily.append([min(layout.passed_on, day[0].passed_on) for layout in day])
        ranking.unproven += not all(layout.is_proven for layout in day)
        if on_progress:
            on_progress(ranking.days)
    return ranking


class _SolvedDay(NamedTuple):
    passed_on: int
    is_proven: bool


def _solve_day(days: DelayedDays, layout: Problem, day: int, stop: Stop) -> _SolvedDay:
    result = days.solved(days.problem(layout, day), "total_completion", stop)
    return _SolvedDay(sum(result.timetable.waits), result.optimal)
