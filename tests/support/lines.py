"""Seeded random problems on lines with loops."""

import random

from strsp2 import Call, Closure, Line, Problem, Segment, Train


def crowded(seed, count=4, duties=False, loops=True):
    """A few trains that all want a short line at once, so that its loops fill.

    The unit of time varies, as the engine takes the day in steps of a few minutes.
    """
    rng = random.Random(seed)
    unit, size = rng.choice([1, 45, 60, 170]), rng.randint(2, 4)
    tracks = [rng.choice([1, 2, 2, 2, 2, 3, "unlimited"]) if loops else 1 for _ in range(size)]
    names, segments, double = [f"P{at}" for at in range(size + 1)], [], False
    for at in range(size):
        if loops and (at == 0 or tracks[at - 1] != 1):
            double = rng.random() < 0.15
        out, back, *slow = (unit * rng.randint(1, 5) + extra for extra in (0, 0, unit, unit))
        stop = unit * rng.choice([0, 0, 1]) if loops else None
        segments.append(Segment(out, back, "", None, {"slow": slow}, tracks[at], double, stop))
    line = Line(segments, names)
    ends, trains = [0, *line.loops, size], []
    for number in range(count):
        route = rng.sample(ends if rng.random() < 0.3 else [0, size], 2)
        extra = {}
        if duties and trains and rng.random() < 0.3 and trains[-1].destination:
            route[0] = names.index(trains[-1].destination)
            route[1] = rng.choice([end for end in ends if end != route[0]])
            extra = {"after": trains[-1].name, "turnaround": unit * rng.randint(0, 3)}
        if duties and rng.random() < 0.5:
            extra["max_wait"] = unit * rng.randint(0, 14)
        ready = unit * rng.randint(0, 8)
        if loops and rng.random() < 0.2:
            extra["calls"] = _calls(rng, names, route, ready, unit)
        due = rng.choice([None, *[ready + unit * rng.randint(6, 25)] * 4])
        way = 1 if route[0] < route[1] else 2
        kind, weight = rng.choice(["", "", "slow"]), rng.choice([1, 1, 2, 5])
        trains.append(
            Train(f"T{number}", way, ready, due, weight, kind, *(names[p] for p in route), **extra)
        )
    start = unit * rng.randint(0, 15)
    closure = Closure(start, start + unit * rng.randint(1, 12), *rng.sample(names, 2 * loops))
    margins = (rng.choice([0, 0, unit // 3, unit]) for _ in range(2))
    return Problem(line, trains, [closure] if rng.random() < 0.4 else [], *margins)


def _calls(rng, names, route, time, unit):
    step, calls = 1 if route[0] < route[1] else -1, []
    for point in range(route[0], route[1] + step, step):
        stands = unit * rng.randint(0, 2) if calls else 0
        calls.append(Call(names[point], time, time + stands, rng.choice([None, 0])))
        time += stands + unit * rng.randint(1, 5)
    return calls
