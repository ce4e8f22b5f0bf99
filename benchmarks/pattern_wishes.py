"""Invented branch lines, and regular services that a planner might want on them."""

import random

from strsp2 import Line, Problem, Segment
from strsp2.railway.services.service import DEFAULT_TIME_STEP, Service, Specification

# In minutes, for a first service and for those after it.
_INTERVALS = (30, 60), (60, 60), (60, 120), (30, 120), (120, 120), (60, 30)


def random_specification(loops: int, services: int, seed: int) -> Specification:
    """The first service stops everywhere. The others are expresses, or run part of the way."""
    draw = random.Random(seed)
    segments = [segment for _ in range(loops + 1) for segment in _section(draw)]
    points = [f"Station {number}" for number in range(len(segments) + 1)]
    line = Line(segments, points, *(draw.choice([None, None, 1, 2]) for _ in range(2)))
    first, later = draw.choice(_INTERVALS)
    wanted = [Service("Local", 60 * first, turnaround=draw.choice([180, 300, 600]))]
    for number in range(2, services + 1):
        is_express = not loops or draw.random() < 0.5
        wanted.append(
            Service(
                f"Service {number}",
                60 * later,
                destination="" if is_express else points[draw.choice(line.loops)],
                type="express" if is_express else "",
                turnaround=draw.choice([180, 300, 600]),
            )
        )
    margins = draw.choice([0, 30, 60]), draw.choice([0, 30])
    return Specification(Problem(line, [], (), *margins, time_step=DEFAULT_TIME_STEP), wanted)


def _section(draw: random.Random) -> list[Segment]:
    """Up to two halts, and then a loop."""
    halts, segments = draw.choice([0, 1, 1, 2]), []
    for at in range(halts + 1):
        seconds = draw.randint(90, 420 - 120 * halts)
        segments.append(
            Segment(
                seconds,
                seconds + draw.randint(-15, 15),
                type_times={"express": seconds * 4 // 5},
                station_tracks=draw.choice([2, 2, 2, 3]) if at == halts else 1,
                stop=draw.choice([30, 30, 60]),
                type_stops={"express": 0},
                signal=at == halts or draw.random() < 0.5,
            )
        )
    return segments
