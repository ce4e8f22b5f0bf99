"""How many trains the line can carry, and how many want it."""

from bisect import bisect_left
from typing import NamedTuple

from strsp2.base.errors import InputError
from strsp2.railway.line import Family
from strsp2.railway.problem import Problem
from strsp2.railway.route import BACK, OUT

HOUR = 3600


class Capacity(NamedTuple):
    """Trains an hour: all from station 1, all from station 2, or one each way in turn."""

    from_station_1: float
    from_station_2: float
    alternating: float


class Peak(NamedTuple):
    """The hour from `start` in which `trains` become ready.

    They need the line for at least `grouped` seconds if each direction goes in one group, and for
    `in_turn` seconds if they go in the order that they become ready.
    """

    start: int
    trains: int
    grouped: int
    in_turn: int


def line_capacity(problem: Problem, kind: str = "") -> Capacity:
    """For trains that are all of type `kind`, with the problem's margins and no closure."""
    if kind and kind not in problem.line.types:
        raise InputError(f'The line has no train type "{kind}": use one of its types, or "".')
    out, back = Family(kind, OUT), Family(kind, BACK)
    round_trip = problem.gap(out, back) + problem.gap(back, out)
    return Capacity(
        HOUR / problem.gap(out, out), HOUR / problem.gap(back, back), 2 * HOUR / round_trip
    )


def peak_hour(problem: Problem) -> Peak | None:
    """The hour in which the most trains become ready; None if there are no trains."""
    trains = sorted(problem.trains, key=lambda train: train.ready)
    if not trains:
        return None
    ready = [train.ready for train in trains]
    spans = [(first, bisect_left(ready, time + HOUR)) for first, time in enumerate(ready)]
    first, end = max(spans, key=lambda span: span[1] - span[0])
    families = [train.family for train in trains[first:end]]
    present = set(families)
    # The last train is followed by one like itself, so that n trains take n gaps.
    in_turn = sum(map(problem.gap, families, [*families[1:], families[-1]]))
    least = {f: min(problem.gap(f, g) for g in present) for f in present}
    changes = (
        problem.gap(f, g) - least[f] for f in present for g in present if f.direction != g.direction
    )
    return Peak(
        ready[first],
        end - first,
        sum(map(least.__getitem__, families)) + min(changes, default=0),
        in_turn,
    )
