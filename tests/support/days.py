"""Seeded days on which much happens at once."""

import random
from dataclasses import replace

from strsp2 import Call, Closure, Line, Problem, Segment, Timetable, Train
from strsp2.planning.solving.dispatcher import dispatched
from strsp2.railway.changes.replanning import delayed, from_now
from strsp2.railway.route import Route


def crowded_day(seed):
    """Short times and many trains, so that loops are full and exact fits are common."""
    rng = random.Random(seed)
    segments = []
    for _ in range(rng.randint(1, 6)):
        double = rng.random() < 0.2
        for tracks in [1] * rng.randint(0, 2) + [rng.choice([2, 2, 2, 3, "unlimited"])]:
            times = {"slow": (rng.randint(1, 9), rng.randint(1, 9))}
            stop = rng.choice([None, None, 2])
            segments.append(Segment(rng.randint(1, 5), None, "", None, times, tracks, double, stop))
    line, trains, parked = Line(segments), [], {}
    places = [0, *line.loops, len(segments)]
    for number in range(rng.randint(1, 30)):
        ends = rng.sample(places if rng.random() < 0.4 else [0, len(segments)], 2)
        route, ready, calls = Route(*ends), rng.randint(0, 60), []
        if rng.random() < 0.2:
            for point in route.points:
                arrives = (calls[-1].leaves if calls else ready) + rng.randint(0, 4)
                calls.append(Call(line.points[point], arrives, arrives + rng.randint(0, 2)))
        origin, destination = (line.points[point] for point in route)
        train = Train(f"T{number}", route.direction, ready, type=rng.choice(["", "slow"]))
        after = parked.pop(origin, "") if rng.random() < 0.3 else ""
        parked[destination] = train.name
        trains.append(
            replace(
                train,
                origin=origin,
                destination=destination,
                calls=calls,
                after=after,
                turnaround=rng.randint(0, 5),
            )
        )
    starts = [rng.randint(0, 120) for _ in range(rng.randint(0, 3))]
    closures = [Closure(t, t + rng.randint(1, 25), *rng.sample(line.points, 2)) for t in starts]
    return Problem(line, trains, closures, rng.randint(0, 2), rng.randint(0, 2))


def working_day(seed):
    """A crowded day with token working, approach times, few sidings and platforms, and a step."""
    rng, problem = random.Random(seed), crowded_day(seed)
    segments = [
        replace(
            segment,
            signal=segment.station_tracks != 1 or rng.random() < 0.5,
            approach=rng.choice([None, 1, 3]),
            sidings=rng.random() < 0.4,
        )
        for segment in problem.line.segments
    ]
    ends = {name: rng.choice([None, 1, 1, 2]) for name in ("from_tracks", "to_tracks")}
    line = replace(problem.line, segments=segments, **ends)
    return replace(problem, line=line, time_step=rng.choice([1, 1, 2, 5]))


def disturbed_day(seed):
    """A working day at some time in its course, with one or two trains delayed where they are."""
    rng, plan = random.Random(seed), dispatched(working_day(seed))
    problem = from_now(plan, rng.randint(0, max(plan.arrivals) - 1))
    running = [
        t.name
        for t, j in zip(problem.trains, problem.journeys, strict=True)
        if not j.legs[-1].ended
    ]
    for name in rng.choices(running, k=2):
        problem = delayed(Timetable.at_ready_times(problem), name, rng.randint(1, 30))
    return problem
