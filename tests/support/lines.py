"""Seeded random problems on lines with loops."""

import random
from contextlib import suppress
from dataclasses import replace

from strsp2 import Call, Closure, InputError, Line, Problem, Segment, Train
from strsp2.railway.reports import Report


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


def working(seed, count=4):
    """As `crowded`, with some of: missing signals, approaches, few tracks to turn on, a step."""
    problem, rng = crowded(seed, count), random.Random(f"working {seed}")
    unit, segments = _unit(problem), []
    for segment in problem.line.segments[:-1]:
        if segment.station_tracks == 1:
            segments.append(replace(segment, signal=rng.random() < 0.5))
        else:
            approach = rng.choice([0, unit // 2, 2 * unit])
            segments.append(replace(segment, approach=approach, sidings=rng.random() < 0.3))
    ends = (rng.choice([None, 1, 1, 2]) for _ in range(2))
    line = Line([*segments, problem.line.segments[-1]], problem.line.points, *ends)
    trains, free = [], []
    for train in problem.trains:
        if free and rng.random() < 0.6:
            before = free.pop(rng.randrange(len(free)))
            way = {0: 1, len(line.segments): 2}.get(line.point_named(before.destination))
            way = way or rng.choice([1, 2])
            ends = {"origin": before.destination, "destination": line.points[-1 if way == 1 else 0]}
            delay, turn = unit * rng.randint(0, 12), unit * rng.randint(0, 3)
            times = {"ready": train.ready + delay, "due": train.due and train.due + delay}
            train = replace(train, direction=way, calls=(), after=before.name, turnaround=turn)
            train = replace(train, **ends, **times)
        if rng.random() < 0.1:
            train = replace(train, max_wait=unit * rng.randint(0, 20))
        trains.append(train)
        free.append(train)
    step = rng.choice([1, 2, 3] if unit == 1 else [1, 30, 60])
    return replace(problem, line=line, trains=trains, time_step=step)


def under_way(seed, count=5):
    """A day that has begun, with each train wherever its own delays have taken it."""
    rng = random.Random(f"under way {seed}")
    return _begun(working(seed, count) if rng.random() < 0.6 else crowded(seed, count), rng)


def _begun(problem, rng):
    unit = _unit(problem)
    while True:
        now = unit * rng.randint(2, 16)
        reports = [
            r for at in range(len(problem.trains)) for r in _reports(rng, problem, at, now, unit)
        ]
        with suppress(InputError):
            return replace(problem, now=now, reports=reports)


def _reports(rng, problem, at, now, unit):
    def delay():
        return rng.choice([0, 0, rng.randint(0, 8 * unit)])

    train, (_, legs, earliest) = problem.trains[at], problem.journeys[at]
    arrival, time = None, now if rng.random() < (0.6 if train.after else 0.2) else 0
    for leg, planned in zip(legs, earliest, strict=True):
        time = max(planned, time + leg.stop) + delay()
        yield Report(train.name, problem.line.points[leg.route.origin], arrival, time)
        if time >= now:
            return
        arrival = time = time + max(1, leg.duration + delay() - rng.choice([0, 0, unit // 2]))
    yield Report(train.name, train.destination, arrival)


def convoys(seed, count=5):
    """Trains that run alike and follow each other closely, with turnarounds and a closure."""
    rng = random.Random(f"convoys {seed}")
    unit, size = rng.choice([60, 150]), rng.randint(2, 3)
    line = Line([Segment(unit * rng.randint(1, 4), station_tracks=2) for _ in range(size)])
    trains = []
    for number in range(count):
        way, ready = rng.choice([1, 2]), unit * (number + rng.randint(0, 3))
        due, extra = ready + unit * rng.randint(4, 18), {}
        if number == count - 1 and rng.random() < 0.5:
            way, extra = 3 - trains[0].direction, {"after": "T0", "turnaround": unit}
        elif rng.random() < 0.15:
            extra = {"max_wait": unit * rng.randint(2, 12)}
        trains.append(Train(f"T{number}", way, ready, due, rng.choice([1, 1, 4]), **extra))
    start = unit * rng.randint(2, 8)
    closure = Closure(start, start + unit * rng.randint(2, 8), *rng.sample(line.points, 2))
    return Problem(line, trains, [closure] * rng.randint(0, 1), rng.choice([0, 30]))


def waiting_convoys(seed):
    """As `convoys`, but each train has calls, and some want to stand long at a loop."""
    problem, rng = convoys(seed, 4), random.Random(f"waiting {seed}")
    trains = []
    for train, journey in zip(problem.trains, problem.journeys, strict=True):
        calls, time = [], train.ready
        for point, leg in zip(journey.route.points, [*journey.legs, None], strict=True):
            stands = _unit(problem) * rng.choice([0, 0, 2, 3]) if calls and leg else 0
            calls.append(Call(problem.line.points[point], time, time + stands, 0))
            time += stands + (leg.duration if leg else 0)
        trains.append(replace(train, calls=calls))
    return replace(problem, trains=trains)


def off_the_step(seed):
    """As `under_way`, with a time step that the trains on the line do not keep."""
    with suppress(InputError):
        return replace(under_way(seed), time_step=120)
    return under_way(seed)


def physical(seed, count=4):
    """A day of one of the kinds above, with some of: losses, entry gaps and short loops."""
    rng = random.Random(f"physical {seed}")
    problem = rng.choice([crowded, working, convoys, extreme])(seed, count)
    unit, segments = _unit(problem), []
    losses = [0, 1, unit // 2, unit, 3 * unit] if rng.random() < 0.8 else [0]
    for segment in problem.line.segments:
        starting, braking, *slow = (rng.choice(losses) for _ in range(4))
        segment = replace(segment, starting=starting, braking=braking)
        if segment.type_times:
            segment = replace(
                segment, type_startings={"slow": slow[0]}, type_brakings={"slow": slow[1]}
            )
        if segment.station_tracks != 1:
            gap, length = rng.choice([0, 0, unit // 2, 4 * unit]), rng.choice([None, 400])
            segment = replace(segment, entry_gap=gap, loop_length_m=length)
        segments.append(segment)
    trains = [replace(train, length_m=rng.choice([None, 100, 600])) for train in problem.trains]
    return replace(problem, line=replace(problem.line, segments=segments), trains=trains)


def physical_now(seed):
    """As `physical`, once the day has begun."""
    return _begun(physical(seed), random.Random(f"physical now {seed}"))


def extreme(seed, count=4):
    """One rule outweighs the running times: one type's approach, the step, the crossing margin."""
    problem, rng = crowded(seed, count), random.Random(f"extreme {seed}")
    unit, kind = _unit(problem), rng.choice(["approach", "step", "margin"])
    if kind == "margin":
        return replace(problem, clearance=0, crossing_margin=unit * rng.randint(5, 12))
    if kind == "step":
        trains = [replace(t, ready=0, calls=(), type="") for t in problem.trains]
        line = Line(
            [replace(s, run_time=60, run_time_back=60, stop=None) for s in problem.line.segments],
            problem.line.points,
        )
        trains = [
            replace(t, direction=1, origin="", destination=line.points[[*line.loops, -1][0]])
            for t in trains
        ]
        return Problem(line, trains, clearance=5, time_step=60)
    long = {"slow": unit * rng.randint(4, 12)}
    segments = [replace(s, stop=None, type_approaches=long) for s in problem.line.segments]
    return replace(problem, line=replace(problem.line, segments=segments))


def _unit(problem):
    return min(segment.run_time for segment in problem.line.segments)
