"""How many trains each section can carry, and how many want it."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from strsp2.base.errors import InputError
from strsp2.base.limits import HOUR
from strsp2.railway.line import Family
from strsp2.railway.problem import Problem
from strsp2.railway.route import DIRECTIONS
from strsp2.railway.running.journey import Leg
from strsp2.railway.running.movement import running_line


class Capacity(NamedTuple):
    """Trains an hour: all from station 1, all from station 2, or one each way in turn."""

    from_station_1: float
    from_station_2: float
    alternating: float


class Peak(NamedTuple):
    """The hour from `start` in which `trains` want to enter a section.

    They need it for at least `grouped` seconds if each direction goes in one group, and for
    `in_turn` seconds if they go in the order that they come.
    """

    start: int
    trains: int
    grouped: int
    in_turn: int


def _gap(problem: Problem, first: Leg, second: Leg) -> int:
    return problem.on_step(problem.headway(first, second))


def section_capacities(problem: Problem, kind: str = "") -> list[Capacity]:
    """For trains that are all like the longest of type `kind`, with the problem's margins and no
    closure. Sections between which they cannot cross count as one."""
    if kind and kind not in problem.line.types:
        raise InputError(f'The line has no train type "{kind}": use one of its types, or "".')
    length = max(
        (t.length_m for t in problem.trains if t.type == kind and t.length_m), default=None
    )
    outs, backs = (problem.legs(Family(kind, way), length) for way in DIRECTIONS)
    joined: list[list[tuple[Leg, Leg]]] = []
    for out, back in zip(outs, backs, strict=True):
        if not out.too_long or any(map(problem.line.is_double, (out.section - 1, out.section))):
            joined.append([])
        joined[-1].append((out, back))
    found, gap = [], partial(_gap, problem)
    for sections in joined:
        round_trip = _round_trip(problem, sections)
        for out, back in sections:
            # On double track opposing trains keep no gap, and those that follow set the pace.
            gaps = gap(out, out), gap(back, back)
            found.append(
                Capacity(HOUR / gaps[0], HOUR / gaps[1], 2 * HOUR / max(round_trip, *gaps))
            )
    return found


def _round_trip(problem: Problem, sections: Sequence[tuple[Leg, Leg]]) -> int:
    """The least time for a train each way over these sections, given by their two legs."""
    outs, backs = zip(*sections, strict=True)
    round_trip = _gap(problem, outs[-1], backs[-1]) + _gap(problem, backs[0], outs[0])
    for legs in (outs, backs[::-1]):
        round_trip += sum(before.duration + leg.stop for before, leg in pairwise(legs))
    return max(round_trip, *(2 * problem.on_step(leg.entry_gap) for leg in outs + backs))


def line_capacity(problem: Problem, kind: str = "") -> Capacity:
    """Each figure is that of the section that is tightest for it.

    It is for trains that are all like the longest of type `kind`, with no closure.
    """
    return Capacity(*map(min, zip(*section_capacities(problem, kind), strict=True)))


def tightest_section(problem: Problem) -> int:
    """The section that carries the fewest trains each way in turn; the first, on a tie."""
    alternating = [capacity.alternating for capacity in section_capacities(problem)]
    return alternating.index(min(alternating))


def busiest_hour(times: Sequence[int]) -> slice:
    """The most of these sorted times that lie within an hour."""
    spans = (slice(first, bisect_left(times, time + HOUR)) for first, time in enumerate(times))
    return max(spans, key=lambda span: span.stop - span.start, default=slice(0, 0))


def peak_hours(problem: Problem) -> dict[int, Peak]:
    """For each section that has trains, the hour in which the most want it."""
    wanted: dict[int, list[tuple[int, Leg]]] = {}
    for journey in problem.journeys:
        for leg, time in zip(journey.legs, journey.earliest, strict=True):
            if not leg.begun:
                wanted.setdefault(leg.section, []).append((time, leg))
    return {section: _peak(problem, wanted[section]) for section in sorted(wanted)}


def _peak(problem: Problem, wanted: list[tuple[int, Leg]]) -> Peak:
    wanted = sorted(wanted, key=lambda each: each[0])
    wanted, tracks = wanted[busiest_hour([time for time, _ in wanted])], defaultdict(list)
    for time, leg in wanted:
        tracks[running_line(leg, problem.line)].append((time, leg))
    grouped, in_turn = zip(*(_needs(problem, track) for track in tracks.values()), strict=True)
    return Peak(wanted[0][0], len(wanted), max(grouped), max(in_turn))


def _needs(problem: Problem, wanted: Sequence[tuple[int, Leg]]) -> tuple[int, int]:
    """For how long these trains need one track: in groups, and in turn."""
    legs = [leg for _, leg in wanted]
    gap = partial(_gap, problem)
    # The last train is followed by one like itself, so that n trains take n gaps.
    in_turn = sum(map(gap, legs, [*legs[1:], legs[-1]]))
    alike = {(leg.route, problem.claim(leg)): leg for leg in legs}
    counts = Counter(alike[leg.route, problem.claim(leg)] for leg in legs)
    least = {f: min(gap(f, g) for g in counts) for f in counts}
    changes = (gap(f, g) - least[f] for f in counts for g in counts if f.route != g.route)
    grouped = sum(least[f] * count for f, count in counts.items()) + min(changes, default=0)
    if all(
        later - time >= gap(first, second) for (time, first), (later, second) in pairwise(wanted)
    ):
        # They form no queue, even if the last runs on beyond the hour.
        return min(grouped, HOUR), min(in_turn, HOUR)
    return grouped, in_turn
