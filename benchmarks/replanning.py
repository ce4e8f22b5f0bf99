"""Replanning from now: at each hour of a day, each train that is on the line is 25 min late."""

import time
from collections.abc import Iterator
from statistics import median

from benchmarks.markdown import print_table
from strsp2 import Problem, Timetable, solve
from strsp2.base.limits import HOUR
from strsp2.io.samples import samples
from strsp2.railway.changes.replanning import delayed, from_now

_DELAY, _TIME_LIMIT = 25 * 60, 0.1


def run(days: dict[str, Problem] | None = None) -> None:
    days = days or {"Braşov": samples()["brasov"].read()}
    header = ["Least waiting", "Replans", "Proven", "Median (s)", "Slowest (s)"]
    print_table(header, (_row(name, problem) for name, problem in days.items()))


def _row(name: str, problem: Problem) -> list[object]:
    proven, seconds = zip(*_replans(solve(problem).timetable), strict=True)
    return [name, len(proven), sum(proven), f"{median(seconds):.2g}", f"{max(seconds):.2g}"]


def _replans(plan: Timetable) -> Iterator[tuple[bool, float]]:
    """Whether each is proven, and the seconds from the delay to the checked timetable. In an hour
    when no train is on the line, the next to leave is late."""
    for now in range(plan.runs[0].departure // HOUR * HOUR, max(plan.arrivals), HOUR):
        on_screen = Timetable.of_legs(from_now(plan, now), plan.leaves)
        to_come = [run for run in plan.runs if run.arrival >= now]
        for late in [run for run in to_come if run.departure < now] or to_come[:1]:
            began = time.perf_counter()
            result = solve(delayed(on_screen, late.train.name, _DELAY), time_limit=_TIME_LIMIT)
            yield result.optimal, time.perf_counter() - began
