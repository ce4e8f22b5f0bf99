"""Seeded days on which much happens at once."""

import random
from dataclasses import replace

from strsp2 import Call, Closure, Line, Problem, Segment, Train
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
