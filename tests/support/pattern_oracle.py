"""Tiny regular services, and their best pattern by trying every time for every departure."""

import math
import random
from dataclasses import replace
from functools import cache
from itertools import combinations, count, islice, product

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


def tiny_specification(seed, physical=False):
    """The line is nearly full, so that trains must often wait and the choices are few."""
    draw = random.Random(seed)
    multiples = draw.choice(_MULTIPLES)
    problem = _tiny_line(
        draw, sections=draw.choice([1, 2, 2, 2, 2, 3] if multiples[1:] else [2, 3, 3, 4])
    )
    if physical:
        problem = _with_physics(draw, problem)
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
        if physical:
            length, turnaround_back = draw.choice([None, None, 500]), draw.choice([None, 0, 170])
            service = replace(service, length_m=length, turnaround_back=turnaround_back)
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


def _with_physics(draw, problem):
    """Losses, entry gaps and short loops, and margins that are far from each other."""
    segments = [
        replace(
            segment,
            stop=draw.choice([0, 0, segment.stop]),
            double_track=draw.random() < 0.3,
            starting=draw.choice([0, 0, 20, 60]),
            braking=draw.choice([0, 0, 20]),
            entry_gap=draw.choice([0, 0, 30, 100]),
            loop_length_m=draw.choice([None, 300]),
        )
        for segment in problem.line.segments
    ]
    line = replace(problem.line, segments=segments)
    return replace(problem, line=line, crossing_margin=draw.choice([0, 0, 0, 90]))


def physical_specification(seed):
    return tiny_specification(seed, physical=True)


def _three_shuttles(draw):
    """They all turn round in one loop, which has no sidings."""
    line = Line([Segment(60, station_tracks=2, sidings=False), 60], "ABC")
    services = [
        Service(f"S{at}", 4 * STEP, "B", draw.choice("AC"), turnaround=draw.choice([0, 60, 120]))
        for at in range(3)
    ]
    return Specification(Problem(line, [], time_step=STEP), services)


def specification_with_hours(seed):
    """Services that begin about when the one before could be off the line, or run all day."""
    draw = random.Random(seed)
    given = _three_shuttles(draw) if seed % 5 == 0 else tiny_specification(seed, seed % 4 == 0)
    if not given.services[1:]:
        raise TooMany
    services, start = [], 6 * 3600
    for service, hours in zip(given.services, given.hours.values(), strict=True):
        last = start + 2 * service.every
        if given.services[2:] and not services:
            services.append(replace(service, every=given.cycle, last=start + 7200))
            continue
        every = service.every + (0 if given.services[2:] else STEP * draw.choice([0, 0, 1]))
        services.append(replace(service, every=every, first=start, last=last))
        start = last + hours.round_trip + given.margin + STEP * draw.choice([-1, 0, 0, 1, 1, 9])
        start = max(start, services[-1].hours().last + 1)
    return replace(given, services=services)


@cache
def solved_specifications(number, drawn=tiny_specification):
    """The first so many that can be enumerated, each with what `best_of_all` gives."""

    def solved():
        for seed in count():
            try:
                yield (specification := drawn(seed)), best_of_all(specification)
            except TooMany:
                continue

    return list(islice(solved(), number))


def best_of_all(specification):
    """The sets, the waiting and the spare time of the tightest turnaround, or None.

    Any service that ends before another begins is tried both as off the line by then, and not.
    """
    services = list(enumerate(specification.services))
    pairs = [(a, b) for (a, s), (b, t) in product(services, services) if _last(s) < _first(t)]
    choices = (apart for size in range(len(pairs) + 1) for apart in combinations(pairs, size))
    best = min(filter(None, (_best(specification, apart) for apart in choices)), default=None)
    return best and (best[0], best[1], -best[2])


def _first(service):
    fixed = service.leaves is not None
    return service.first + ((service.leaves - service.first) % service.every if fixed else 0)


def _last(service):
    fixed = service.leaves is not None
    return service.last - ((service.last - service.leaves) % service.every if fixed else 0)


def _best(specification, apart):
    services, problem = specification.services, specification.problem
    times, cycle = _departures(specification, apart), specification.cycle
    sets, waiting, spares, stays = 0, 0, [], [[] for _ in services]
    valid, column = np.ones(len(times), bool), 0
    for own, (service, (out, back)) in enumerate(zip(services, specification.legs, strict=True)):
        legs, every, round_trip = (*out, *back), service.every, 0
        waits = [0, 0]
        for at, leg in enumerate(legs):
            following = (at + 1) % len(legs)
            turns = following in (0, len(out))
            least = service.turnaround if turns else legs[following].stop
            if following == 0 and service.turnaround_back is not None:
                least = service.turnaround_back
            arrives, leaves = times[:, column + at] + leg.duration, times[:, column + following]
            extra = (leaves - arrives - least) % every
            if not turns and (lost := leg.braking + legs[following].starting):
                extra = np.where(extra > 0, lost + 1 + (extra - lost - 1) % every, 0)
            if not (turns or problem.line.fits(leg.route.destination, service.length_m)):
                valid &= extra == 0
            for later in (services[b] for a, b in apart if a == own and following == 0):
                back_by = _last(service) + round_trip + leg.duration
                valid &= back_by + specification.margin <= _first(later)
            round_trip += leg.duration + least + extra
            point = leg.route.destination
            if turns:
                spares.append(extra)
            else:
                waits[at >= len(out)] += extra
            if turns and problem.line.has_sidings(point):
                stays[own] += [(point, arrives, 0, every), (point, leaves, 0, every)]
            else:
                stays[own].append((point, arrives, least + extra, every))
        if service.max_wait is not None:
            valid &= (waits[0] <= service.max_wait) & (waits[1] <= service.max_wait)
        sets, waiting = sets + round_trip // every, waiting + sum(waits) * cycle // every
        column += len(legs)
    for size in range(len(services)):
        for chosen in combinations(range(len(services)), size + 1):
            if not any({*pair} <= {*chosen} for pair in apart) and (
                apart or size + 1 == len(services)
            ):
                period = math.lcm(*(services[at].every for at in chosen))
                valid &= _have_room(problem, [s for at in chosen for s in stays[at]], period)
    figures = np.broadcast_arrays(sets, waiting, -np.min(spares, axis=0))
    return min(zip(*(each[valid].tolist() for each in figures), strict=True), default=None)


def _gaps(problem, first, second):
    """From one departure to the other, and back. The entry gap is stated anew here."""
    if first.section == second.section:
        gaps = problem.headway(first, second), problem.headway(second, first)
        return gaps if any(gaps) else None
    loop = first.route.destination
    if loop == second.route.destination and (gap := problem.line.entry_gap(loop)):
        longer = first.duration - second.duration
        return longer + first.braking + gap, second.braking + gap - longer
    return None


def _departures(specification, apart):
    """A row for each choice of times within the intervals that keeps the gaps."""
    problem, services = specification.problem, specification.services
    is_free = all(s.leaves is None and s.leaves_back is None for s in services)
    rows, placed = np.zeros((1, 0), int), []
    for at, (service, (out, back)) in enumerate(zip(services, specification.legs, strict=True)):
        fixed = {out[0]: service.leaves, back[0]: service.leaves_back}
        for leg in (*out, *back):
            time = 0 if is_free and not placed else fixed.get(leg)
            choices = range(0, service.every, STEP) if time is None else [time % service.every]
            if len(rows) * len(choices) > _MOST_ROWS:
                raise TooMany
            rows = np.c_[np.repeat(rows, len(choices), axis=0), np.tile(choices, len(rows))]
            if problem.headway(leg, leg) > service.every:
                rows = rows[:0]
            for column, (other, of) in enumerate(placed):
                if (gaps := _gaps(problem, other, leg)) and {(at, of), (of, at)}.isdisjoint(apart):
                    cycle = math.lcm(service.every, services[of].every)
                    own, others = (
                        range(0, cycle, service.every),
                        range(0, cycle, services[of].every),
                    )
                    for shift in {(a - b) % cycle for a in own for b in others}:
                        spare = (rows[:, -1] - rows[:, column] + shift - gaps[0]) % cycle
                        rows = rows[spare + sum(gaps) <= cycle]
            placed.append((leg, at))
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
