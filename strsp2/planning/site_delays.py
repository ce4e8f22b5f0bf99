"""Where to build, ranked on delayed days. A loop that no train needs today may earn its keep."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from strsp2.planning.cores import Stop
from strsp2.planning.delayed_days import DelayedDays
from strsp2.planning.estimates import Estimate
from strsp2.planning.sites import Site, Trial, ranks, sites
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
    plan = days.issued(timetable)
    ranking = DelayRanking(sites(plan.problem))
    layouts = [plan.problem, *(site.problem for site in ranking.sites)]
    run = partial(_passed_on, days, plan)
    for day in days.each_day(run, layouts, plan.problem, should_stop):
        ranking.daily.append([seconds for seconds, _ in day])
        ranking.unproven += not all(is_proven for _, is_proven in day)
        if on_progress:
            on_progress(ranking.days)
    return ranking


def _passed_on(
    days: DelayedDays, plan: Timetable, layout: Problem, day: int, stop: Stop
) -> tuple[int, bool]:
    """The least, and whether that is proven. It counts from today's running times."""
    result = days.solved(days.problem(layout, day), "total_completion", stop)
    alone = sum(journey.arrival for journey in days.problem(plan.problem, day).journeys)
    return int(result.value) - alone, result.optimal
