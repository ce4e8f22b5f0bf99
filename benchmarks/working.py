"""Braşov's day as a small railway would have to work it, with each train in turn 25 min late."""

import time
from dataclasses import replace
from statistics import median

from benchmarks.markdown import print_table
from strsp2 import Problem, solve
from strsp2.io.samples import samples
from strsp2.railway.changes.line_changes import token_worked
from strsp2.railway.changes.train_changes import amended
from strsp2.railway.objectives import OBJECTIVES

_DELAY, _TURNAROUND, _TIME_STEP = 25 * 60, 5 * 60, 30


def run() -> None:
    day = working_day()
    pairs = zip(day.trains, day.journeys, strict=True)
    late = [amended(day, train.name, ready=journey.ready + _DELAY) for train, journey in pairs]
    header = ["Objective", "Proven", "Median (s)", "Slowest (s)"]
    print_table(header, (_row(objective, late) for objective in OBJECTIVES))


def working_day() -> Problem:
    """Token working, a time step, and one platform at Zărneşti, where a set stands until it works
    the next train back."""
    day = samples()["brasov"].read()
    terminus, trains, standing = len(day.line.segments), list(day.trains), ""
    movements = sorted(
        (journey.ready if journey.route.origin == terminus else journey.arrival, at)
        for at, journey in enumerate(day.journeys)
        if terminus in journey.route
    )
    for _, at in movements:
        if day.journeys[at].route.destination == terminus:
            standing = trains[at].name
        elif standing:
            trains[at], standing = replace(trains[at], after=standing, turnaround=_TURNAROUND), ""
    line = replace(token_worked(day.line), to_tracks=1)
    return replace(day, line=line, trains=trains, time_step=_TIME_STEP)


def _row(objective: str, days: list[Problem]) -> list[str]:
    """The seconds are those of the whole solve, with its ties and its check."""
    proven, seconds = 0, []
    for day in days:
        began = time.perf_counter()
        proven += solve(day, objective).optimal
        seconds.append(time.perf_counter() - began)
    figures = f"{proven} of {len(days)}", f"{median(seconds):.2g}", f"{max(seconds):.2g}"
    return [f"`{objective}`", *figures]
