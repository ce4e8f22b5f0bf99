"""Random days on a line with loops."""

import random
from dataclasses import replace

from strsp2 import Line, Problem, Segment, Train

# By type: its share of the trains, its running times against a stopping train's, and its weight.
_TYPES = {"": (0.55, 1.0, 3), "express": (0.2, 0.85, 5), "freight": (0.25, 1.35, 1)}
_FIRST, _HOURS, _STOP, _MARGIN = 5 * 3600, 18, 30, 30


def random_day(loops: int, trains: int, seed: int, days: int = 1) -> Problem:
    """`trains` a day, each way at even intervals that are upset by up to half of one.

    A fifth of the loops have three tracks and the rest two, and about one section in four has a
    halt. A train is due a tenth of its running time after it could arrive.
    """
    rng = random.Random(seed)
    segments = []
    for _ in range(loops + 1):
        tracks = 3 if rng.random() < 0.2 else 2
        segments += [_segment(rng, n) for n in ([1, tracks] if rng.random() < 0.25 else [tracks])]
    line, listed = Line(segments), []
    interval = 2 * _HOURS * 3600 // trains
    for number in range(days * trains):
        day, place = divmod(number, trains)
        ready = day * 86_400 + _FIRST + place // 2 * interval + rng.randint(0, interval) // 60 * 60
        (kind,) = rng.choices(list(_TYPES), [share for share, _, _ in _TYPES.values()])
        train = Train(f"T{number + 1}", place % 2 + 1, ready, type=kind)
        takes = line.running_time(train.family) + (0 if kind else _STOP * (len(segments) - 1))
        due = ready + round(1.1 * takes)
        listed.append(Train(train.name, train.direction, ready, due, _TYPES[kind][2], kind))
    return Problem(line, listed, clearance=_MARGIN, crossing_margin=_MARGIN)


def physical_day(loops: int, trains: int, seed: int) -> Problem:
    """A `random_day` under rules 14 to 16.

    Freight loses 2 min in starting and 1 min in braking, and the others 30 s in each. Every other
    loop has an entry gap of 1 min. Every third is too short for every other freight train.
    """
    day = random_day(loops, trains, seed)
    segments = [
        replace(
            s,
            starting=30,
            braking=30,
            type_startings={"freight": 120},
            type_brakings={"freight": 60},
        )
        for s in day.line.segments
    ]
    line = replace(day.line, segments=segments)
    for number, point in enumerate(line.loops):
        length = 400 if number % 3 == 1 else None
        line = line.with_station(point, entry_gap=0 if number % 2 else 60, loop_length_m=length)
    long = [train.name for train in day.trains if train.type == "freight"][::2]
    listed = [replace(t, length_m=600) if t.name in long else t for t in day.trains]
    return replace(day, line=line, trains=listed)


def _segment(rng: random.Random, tracks: int) -> Segment:
    time = 30 * rng.randint(6, 18)
    times = {kind: round(time * factor) for kind, (_, factor, _) in _TYPES.items() if kind}
    stops = dict.fromkeys(times, 0)
    return Segment(time, type_times=times, station_tracks=tracks, stop=_STOP, type_stops=stops)
