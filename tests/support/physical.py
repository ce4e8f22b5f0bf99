"""Seeded random days on which stops cost time, loops have entry gaps, and trains are long."""

import random
from contextlib import suppress
from dataclasses import replace

from strsp2 import InputError
from strsp2.railway.reports import Report
from tests.support.lines import crowded, working


def physical_day(seed, count=6):
    rng = random.Random(f"physical day {seed}")
    problem = (working if rng.random() < 0.5 else crowded)(seed, count)
    unit = min(segment.run_time for segment in problem.line.segments)

    def some():
        return rng.choice([0, 1, unit // 2, unit, 3 * unit])

    segments = [
        replace(
            segment,
            starting=some(),
            braking=some(),
            type_startings={"slow": some()},
            entry_gap=some(),
            loop_length_m=rng.choice([None, 400, 400, 800]),
        )
        for segment in problem.line.segments
    ]
    trains = [
        replace(train, length_m=rng.choice([None, None, 600, 1000]), max_wait=None)
        for train in problem.trains
    ]
    return replace(problem, line=replace(problem.line, segments=segments), trains=trains)


def physical_day_under_way(seed, count=4):
    """Each train is wherever its own delays have taken it, even standing where it does not fit."""
    problem, rng = physical_day(seed, count), random.Random(f"physical now {seed}")
    unit = min(segment.run_time for segment in problem.line.segments)

    def delay():
        return rng.choice([0, 0, rng.randint(0, 6 * unit)])

    def reports(train, journey, now):
        arrival, time = None, now if train.after or rng.random() < 0.2 else 0
        for leg, planned in zip(journey.legs, journey.earliest, strict=True):
            time = max(planned, time + leg.stop) + delay()
            told = arrival if rng.random() < 0.8 else None
            yield Report(train.name, problem.line.points[leg.route.origin], told, time)
            if time >= now and rng.random() < 0.7:
                return
            arrival = time = time + leg.duration + delay()
        yield Report(train.name, train.destination, arrival)

    while True:
        now = unit * rng.randint(2, 20)
        pairs = zip(problem.trains, problem.journeys, strict=True)
        with suppress(InputError):
            return replace(problem, now=now, reports=[r for p in pairs for r in reports(*p, now)])
