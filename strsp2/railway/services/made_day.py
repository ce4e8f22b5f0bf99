"""What a day's trains were made from, so that it shows when they are out of date."""

import hashlib
import json
from collections.abc import Sequence

from strsp2.railway.line import Family, Line
from strsp2.railway.problem import Problem
from strsp2.railway.route import DIRECTIONS
from strsp2.railway.running.journey import route_of
from strsp2.railway.services.service import Service, with_usual_step


def made_from(problem: Problem, services: Sequence[Service]) -> str:
    """A digest of all that decides the services' trains. Names and other trains are no part of it.

    It is stored, so a figure that is added here must be left out while it has its default.
    """
    rules = problem.clearance, problem.crossing_margin, with_usual_step(problem).time_step
    facts = [rules, *([_wish(each), _way(each, problem.line)] for each in services)]
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:16]


def _wish(service: Service) -> list[object]:
    times = service.every, service.first, service.last, service.leaves, service.leaves_back
    trains = service.type, service.number, service.length_m, service.days, service.public
    return [times, service.turnarounds, service.max_wait, trains]


def _way(service: Service, line: Line) -> list[object]:
    route, kind = route_of(service.trains(line)[0], line), service.type

    def segment(at: int) -> list[object]:
        times = [line.segments[at].time(Family(kind, way)) for way in DIRECTIONS]
        losses = line.starting(at, kind), line.braking(at, kind)
        return [times, losses, line.segments[at].double_track]

    def point(at: int) -> list[object]:
        room = line.tracks[at], line.has_sidings(at), line.fits(at, service.length_m)
        signalling = line.has_signal(at), line.approach(at, kind), line.entry_gap(at)
        return [room, signalling, line.stop(at, kind) or 0]

    return [route, [*map(segment, route.segments)], [*map(point, route.points)]]
