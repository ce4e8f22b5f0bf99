"""Why regular services have no pattern: the section or station that forbids it, in figures."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, permutations
from typing import Any, NamedTuple

from strsp2.base import limits
from strsp2.base.fields import listed
from strsp2.base.sentences import with_full_stop
from strsp2.base.times import format_duration, format_time
from strsp2.railway.running.journey import Leg, rounded_up
from strsp2.railway.services.hours import Group, together
from strsp2.railway.services.service import Service, Specification
from strsp2.solvers.clock import Clock
from strsp2.solvers.pattern.engine import PatternEngine

_MOST_SECTIONS_NAMED = 3


class _Load(NamedTuple):
    """Trains need a section for so many seconds `within` so many."""

    needed: int
    within: int
    words: str

    @property
    def share(self) -> float:
        return self.needed / self.within


def obstacle(failed: PatternEngine, clock: Clock) -> str:
    """A sentence or two, for a search that has proven that there is no pattern."""
    reason = _reason(failed.specification, failed.group, failed.forbidding_stretch(clock), clock)
    return " ".join([reason, *_overlaps(failed.specification, failed.group)][:2])


def _overlaps(specification: Specification, group: Group) -> Iterator[str]:
    """Services that were meant to follow each other, but meet."""
    for first, second in permutations(group, 2):
        a, b = specification.services[first], specification.services[second]
        if a.last <= b.first and a.first < b.first and group[first].meets(group[second]):
            yield (
                f"{a.name} is still on the line when {b.name} begins at {format_time(b.first)}, "
                f"so the two must fit together: end {a.name} sooner, or begin {b.name} at "
                f"{format_time(rounded_up(group[first].end, 60))} or later."
            )


def _reason(specification: Specification, group: Group, stretch: range, clock: Clock) -> str:
    """`stretch` has sections that allow no pattern even on their own."""
    sections = range(len(specification.problem.line.sections))
    loads = {at: load for at in sections if (load := _worst_load(specification, group, at))}
    fullest = sorted(loads, key=lambda at: -loads[at].share)
    if too_full := [at for at in fullest if loads[at].share > 1]:
        others = [specification.problem.line.section_name(at) for at in too_full[1:]]
        if len(others) > _MOST_SECTIONS_NAMED:
            others[_MOST_SECTIONS_NAMED - 1 :] = [f"{len(others) - _MOST_SECTIONS_NAMED + 1} more"]
        return loads[too_full[0]].words + (
            with_full_stop(f" Also too long: {listed(others)}") if others else ""
        )
    line = specification.problem.line
    start, end = line.sections[stretch[0]].origin, line.sections[stretch[-1]].destination
    where = f"between {line.points[start]} and {line.points[end]}"
    if cause := _cause(specification, group, stretch, where, clock):
        return cause
    named = sorted([at for at in fullest if at in stretch][:_MOST_SECTIONS_NAMED])
    figures = (loads[at].words for at in named)
    return " ".join([with_full_stop(f"The trains cannot all be fitted in {where}"), *figures])


def _worst_load(specification: Specification, group: Group, section: int) -> _Load | None:
    """A service's own trains are the plainest reason, and so come first if they are too many."""
    loads = [load for each in together(group) for load in _loads(specification, each, section)]
    too_much = (load for load in loads if load.share > 1)
    return next(too_much, None) or max(loads, key=lambda load: load.share, default=None)


def _loads(specification: Specification, services: Sequence[int], section: int) -> Iterator[_Load]:
    problem = specification.problem
    cycle = math.lcm(*(specification.services[at].every for at in services))
    name, users = problem.line.section_name(section), list[tuple[Service, Leg]]()

    def gap(first: Leg, second: Leg) -> int:
        return problem.on_step(problem.headway(first, second))

    for at in services:
        service, (out, back) = specification.services[at], specification.legs[at]
        if legs := [leg for leg in (*out, *back) if leg.section == section]:
            users += [(service, leg) for leg in legs]
            both_ways = gap(legs[0], legs[1]) + gap(legs[1], legs[0])
            needed = both_ways or max(gap(leg, leg) for leg in legs)
            takes = "out and back" if both_ways else "from one train to the next"
            yield _Load(
                needed,
                service.every,
                f"{name} takes {format_duration(needed)} {takes}, margins included, and "
                f"{service.name} runs every {format_duration(service.every)}.",
            )
    for (first, a), (second, b) in combinations(users, 2):
        if first is not second:
            needed, within = gap(a, b) + gap(b, a), math.gcd(first.every, second.every)
            yield _Load(
                needed,
                within,
                f"On {name}, a train of {first.name} and one of {second.name} take "
                f"{format_duration(needed)} together, and must share {format_duration(within)}.",
            )
    if users[2:] and not problem.line.is_double(section):
        trains = [(cycle // s.every, min(gap(a, b) for _, b in users)) for s, a in users]
        needed = sum(count * least for count, least in trains)
        yield _Load(
            needed,
            cycle,
            f"{name} takes at least {format_duration(needed)} for the "
            f"{sum(count for count, _ in trains)} trains of every {format_duration(cycle)}.",
        )


def _cause(
    specification: Specification, group: Group, stretch: range, where: str, clock: Clock
) -> str:
    """What the stretch has a pattern without, if any one thing."""
    problem, line = specification.problem, specification.problem.line

    def helps(changed: Specification) -> bool:
        return changed != specification and PatternEngine.is_possible(
            changed, group, stretch, clock
        )

    def with_all(**fields: Any) -> Specification:
        services = [replace(service, **fields) for service in specification.services]
        return replace(specification, services=services)

    def with_station(point: int, **fields: Any) -> Specification:
        changed = replace(problem, line=line.with_station(point, **fields))
        return replace(specification, problem=changed)

    if helps(with_all(leaves=None, leaves_back=None)):
        return f"The fixed departures do not fit {where}: move one, or leave it free."
    if helps(with_all(max_wait=None)):
        return f"The longest waits cannot be kept {where}: allow more."
    for point in range(
        line.sections[stretch[0]].origin, line.sections[stretch[-1]].destination + 1
    ):
        name, lengths = line.points[point], (specification.services[at].length_m for at in group)
        is_short = not all(line.fits(point, length) for length in lengths)
        if is_short and helps(with_station(point, loop_length_m=None)):
            return f"The loop at {name} is too short for the trains to wait in."
        if (gap := line.entry_gap(point)) and helps(with_station(point, entry_gap=0)):
            return f"The entry gap of {format_duration(gap)} at {name} leaves no time to cross."
        can_fill = line.is_loop(point) and line.tracks[point] < limits.MAX_TRACKS
        if can_fill and helps(with_station(point, station_tracks=limits.MAX_TRACKS)):
            return _full_station(specification, point)
    return ""


def _full_station(specification: Specification, point: int) -> str:
    line = specification.problem.line
    tracks = "its one track" if line.tracks[point] == 1 else f"its {line.tracks[point]} tracks"
    turning = [
        f"{service.name} takes at least {format_duration(least)}"
        for service, ways in zip(specification.services, specification.legs, strict=True)
        for least, way in zip(service.turnarounds, ways, strict=True)
        if not line.has_sidings(point) and point == way[0].route.origin
    ]
    stays = f", where {listed(turning)} to turn round" if turning else ""
    return f"{line.points[point]} has no room for the trains on {tracks}{stays}."
