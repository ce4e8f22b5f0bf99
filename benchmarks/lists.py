"""Random train lists of a given load."""

import random
from typing import Literal

from strsp2 import Closure, Line, Problem, Segment, Train

Load = Literal["light", "busy", "jam", "batch"]


def random_list(count: int, load: Load, seed: int, types: int = 1, segments: int = 0) -> Problem:
    """Trains become ready on average P (light), (P + p_max) / 2 (busy) or p_max (jam) apart.

    A batch is all ready at 0. With several `types`, the line also gets margins and two closures;
    the second type is a slow one and the third a fast one.
    """
    rng = random.Random(seed)
    times = [rng.randint(150, 460) for _ in range(segments or rng.randint(3, 6))]
    whole, longest = sum(times), max(times)
    span = (
        count * {"light": whole, "busy": (whole + longest) // 2, "jam": longest, "batch": 0}[load]
    )
    kinds = {f"type {k}": (1.1, 2.2) if k % 2 else (0.6, 1.0) for k in range(1, types)}

    def segment(time: int) -> Segment:
        own = {
            kind: (int(time * rng.uniform(*factors)), int(time * rng.uniform(*factors)))
            for kind, factors in kinds.items()
        }
        return Segment(time, type_times=own)

    def train(number: int) -> Train:
        ready = rng.randint(0, span)
        due = ready + whole + rng.randint(0, 2 * whole if span else count * longest)
        kind = rng.choice(["", *kinds])
        return Train(f"T{number}", rng.randint(1, 2), ready, due, rng.randint(1, 10), kind)

    line, trains = Line([segment(time) for time in times]), [train(n) for n in range(count)]
    if not kinds:
        return Problem(line, trains)
    starts = [rng.randint(0, span) for _ in range(2)]
    return Problem(line, trains, [Closure(s, s + rng.randint(1800, 3600)) for s in starts], 30, 60)
