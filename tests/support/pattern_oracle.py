"""Tiny regular services, and their best pattern by trying every time for every departure."""

import random
from dataclasses import replace
from functools import cache
from itertools import count, islice

import numpy as np

from strsp2 import Line, Problem, Segment
from strsp2.railway.line import Family
from strsp2.railway.services.service import Service, Specification

STEP = 60
_MOST_ROWS = 60_000
# The intervals of one to three services, as multiples of a time that just suits the line.
_MULTIPLES = [1], [1], [2, 2], [2, 2], [3, 3], [2, 4], [1, 2], [2, 1], [1, 3], [2, 3, 6]


class TooMany(Exception):
    pass


def tiny_specification(seed):
    """The line is nearly full, so that trains must often wait and the choices are few."""
    draw = random.Random(seed)
    multiples = draw.choice(_MULTIPLES)
    problem = _tiny_line(
        draw, sections=draw.choice([1, 2, 2, 2, 2, 3] if multiples[1:] else [2, 3, 3, 4])
    )
    out, back = (problem.legs(Family("", way)) for way in (1, 2))
    fullest = max(
        problem.headway(a, b) + problem.headway(b, a) for a, b in zip(out, back, strict=True)
    )
    unit = problem.on_step(max(fullest, STEP)) + STEP * draw.choice([0, 0, 1, 1, 2])
    if multiples[1:] and 1 in multiples:
        unit += unit * draw.choice([0, 1, 1])
    services, fixing = [], draw.choice([0, 0.7 if multiples[1:] else 0.3])
    for at, multiple in enumerate(multiples):
        ends = draw.sample(problem.line.points, 2) if draw.random() < 0.1 + 0.4 * at else ("", "")
        fixed = [draw.randrange(30) * STEP if draw.random() < fixing else None for _ in range(2)]
        kind, turnaround = draw.choice(["", "", "fast"]), draw.choice([0, 45, 60, 120, 200, 400])
        most_wait = draw.choice([None] * 7 + [0, 90, 120])
        service = Service(f"S{at}", multiple * unit, *ends, kind, turnaround, most_wait, *fixed)
        services.append(replace(service, last=service.first + 3 * max(multiples) * unit))
    return Specification(problem, services)


def _tiny_line(draw, sections):
    segments = [
        Segment(
            draw.choice([20, 60, 60, 100]),
            draw.choice([30, 60, 60, 120]),
            type_times={"fast": 30},
            station_tracks=draw.choice([2, 2, 2, 3, "unlimited"]),
            double_track=draw.random() < 0.15,
            stop=draw.choice([0, 0, 40, 120]),
            approach=draw.choice([0, 0, 0, 0, 30]),
            sidings=at == sections - 1 or draw.random() < 0.5,
        )
        for at in range(sections)
    ]
    ends = [draw.choice([None, None, None, 1, 2, 2]) for _ in range(2)]
    margins = draw.choice([0, 0, 0, 0, 0, 20, 70]), draw.choice([0, 0, 0, 0, 10])
    return Problem(Line(segments, "ABCDE"[: sections + 1], *ends), [], (), *margins, time_step=STEP)


@cache
def solved_specifications(number):
    """The first so many that can be enumerated, each with what `best_of_all` gives."""

    def solved():
        for seed in count():
            specification = tiny_specification(seed)
            try:
                yield specification, best_of_all(specification)
            except TooMany:
                continue

    return list(islice(solved(), number))


def best_of_all(specification):
    """The sets, the waiting and the spare time of the tightest turnaround, or None."""
    times = _departures(specification)
    problem, cycle = specification.problem, specification.cycle
    sets, waiting, spares, stays = 0, 0, [], []
    valid, column = np.ones(len(times), bool), 0
    for service, (out, back) in zip(specification.services, specification.legs, strict=True):
        legs, every, round_trip = (*out, *back), service.every, 0
        waits = [0, 0]
        for at, leg in enumerate(legs):
            following = (at + 1) % len(legs)
            turns = following in (0, len(out))
            least = service.turnaround if turns else legs[following].stop
            arrives, leaves = times[:, column + at] + leg.duration, times[:, column + following]
            extra = (leaves - arrives - least) % every
            round_trip += leg.duration + least + extra
            point = leg.route.destination
            if turns:
                spares.append(extra)
            else:
                waits[at >= len(out)] += extra
            if turns and problem.line.has_sidings(point):
                stays += [(point, arrives, 0, every), (point, leaves, 0, every)]
            else:
                stays.append((point, arrives, least + extra, every))
        if service.max_wait is not None:
            valid &= (waits[0] <= service.max_wait) & (waits[1] <= service.max_wait)
        sets, waiting = sets + round_trip // every, waiting + sum(waits) * cycle // every
        column += len(legs)
    valid &= _have_room(problem, stays, cycle)
    figures = np.broadcast_arrays(sets, waiting, -np.min(spares, axis=0))
    best = min(zip(*(each[valid].tolist() for each in figures), strict=True), default=None)
    return best and (best[0], best[1], -best[2])


def _departures(specification):
    """A row for each choice of times within the intervals that keeps the headways."""
    problem, cycle = specification.problem, specification.cycle
    is_free = all(s.leaves is None and s.leaves_back is None for s in specification.services)
    rows, placed = np.zeros((1, 0), int), []
    for service, (out, back) in zip(specification.services, specification.legs, strict=True):
        fixed = {out[0]: service.leaves, back[0]: service.leaves_back}
        for leg in (*out, *back):
            time = 0 if is_free and not placed else fixed.get(leg)
            choices = range(0, service.every, STEP) if time is None else [time % service.every]
            if len(rows) * len(choices) > _MOST_ROWS:
                raise TooMany
            rows = np.c_[np.repeat(rows, len(choices), axis=0), np.tile(choices, len(rows))]
            if problem.headway(leg, leg) > service.every:
                rows = rows[:0]
            for column, (other, every) in enumerate(placed):
                if other.section == leg.section and problem.headway(other, leg):
                    own, others = range(0, cycle, service.every), range(0, cycle, every)
                    for shift in {a - b for a in own for b in others}:
                        apart = (rows[:, -1] - rows[:, column] + shift) % cycle
                        after, before = problem.headway(other, leg), problem.headway(leg, other)
                        rows = rows[(apart >= after) & (cycle - apart >= before)]
            placed.append((leg, service.every))
    return rows.astype(int)


def _have_room(problem, stays, cycle):
    valid, moments = True, np.arange(0, cycle, STEP)[:, None]
    for point, tracks in enumerate(problem.line.tracks):
        there = 0
        for _, comes, stands, every in (stay for stay in stays if stay[0] == point and tracks < 9):
            left_to_stay = stands + problem.track_margin - (moments - comes) % every
            there += -(-left_to_stay // every)
        valid &= np.all(there <= tracks, axis=0)
    return valid
