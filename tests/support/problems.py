"""Random problems: Hypothesis strategies for short lists, and a plain generator for longer ones."""

import random
from decimal import Decimal

from hypothesis import strategies as st

from strsp2 import Line, Problem, Segment, Train

WEIGHTS = st.sampled_from([1, 1, 2, 3, 7, Decimal("0.5"), Decimal("2.125")])


@st.composite
def problems(draw, most=6, extended=True, together=False, names=None):
    """Times are small numbers, so that ties and exact fits are common."""
    time = st.integers(1, 6)
    kinds = draw(st.sampled_from([[], ["slow"], ["fast", "slow"]])) if extended else []
    segments = [
        Segment(
            draw(time),
            draw(st.none() | time),
            type_times={kind: (draw(time), draw(time)) for kind in kinds},
        )
        for _ in range(draw(st.integers(1, 3)))
    ]
    count = draw(st.integers(1, most))
    labels = [f"T{i}" for i in range(count)]
    if names is not None:
        labels = draw(st.lists(names, min_size=count, max_size=count, unique=True))
    ready = st.just(draw(st.integers(0, 5))) if together else st.integers(0, 30)
    trains = [
        Train(
            label,
            draw(st.integers(1, 2)),
            draw(ready),
            draw(st.none() | st.integers(0, 60) | st.integers(15, 45)),
            draw(WEIGHTS),
            draw(st.sampled_from(["", *kinds])),
        )
        for label in labels
    ]
    spans = st.lists(st.tuples(st.integers(0, 50), st.integers(1, 12)), max_size=3 * extended)
    margin = st.integers(0, 2)
    closures = [(start, start + length) for start, length in draw(spans)]
    return Problem(Line(segments), trains, closures, draw(margin), draw(margin))


def traffic(count, headway, seed, extended=False):
    """`count` trains that become ready `headway` seconds apart on average."""
    rng = random.Random(seed)
    slow = [{"slow": (rng.randint(200, 500), rng.randint(200, 500))} for _ in range(3)]
    line = Line([Segment(rng.randint(120, 300), type_times=times) for times in slow])
    trains = []
    for number in range(count):
        ready = rng.randint(0, count * headway)
        due = ready + 600 + rng.randint(0, 1500 if headway else 300 * count)
        kind = rng.choice(["", "slow"]) if extended else ""
        trains.append(Train(f"T{number}", rng.randint(1, 2), ready, due, rng.randint(1, 6), kind))
    start = rng.randint(0, count * headway)
    return Problem(line, trains, [(start, start + 900)] if extended else [], 15 * extended)


def short_queue(seed, count=7):
    """Small numbers, so that exact fits are common. Half are among the paper's problems."""
    rng = random.Random(seed)
    extended, spread = rng.random() < 0.5, rng.choice([0, 2, 4, 7]) * count
    slow = [{"slow": (rng.randint(1, 7), rng.randint(1, 7))} for _ in range(rng.randint(1, 3))]
    line = Line([Segment(rng.randint(1, 5), type_times=times) for times in slow])
    kinds, trains = rng.choice([[""], ["", "slow"]]) if extended else [""], []
    for number in range(count):
        ready, weight = rng.randint(0, spread), rng.choice([1, 1, 2, 3, 7])
        due = ready + rng.randint(4, 5 * count)
        trains.append(Train(f"T{number}", rng.randint(1, 2), ready, due, weight, rng.choice(kinds)))
    start = rng.randint(0, 6 * count)
    closures = [(start, start + rng.randint(1, 12))] * (extended and rng.random() < 0.7)
    return Problem(line, trains, closures, rng.randint(0, 1), rng.randint(0, 2))
