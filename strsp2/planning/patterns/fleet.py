"""Starting from the fleet: how often one service can run with so many sets."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from strsp2.base.errors import InputError
from strsp2.base.limits import DAY
from strsp2.planning.building.sites import Site
from strsp2.planning.patterns.obstacles import obstacle
from strsp2.planning.patterns.search import is_compiling, search_pattern
from strsp2.planning.patterns.variants import at_interval, at_sites
from strsp2.railway.services.pattern import Pattern
from strsp2.railway.services.service import Specification
from strsp2.solvers.clock import Clock

USUAL_FLEET = 6
# Of the time that is left, so that one hard interval cannot take it all.
_SHARE_EACH = 0.2


class Fleet(NamedTuple):
    """`patterns[n - 1]` has the shortest interval that n sets can work; None if they are too few.

    `densest` has the shortest that the line allows any number of sets, and `obstacle` may say why.
    Unless it `is_proven`, there may be shorter ones.
    """

    service: int
    patterns: list[Pattern | None]
    densest: Pattern | None
    obstacle: str
    is_proven: bool

    @property
    def most(self) -> int:
        return len(self.patterns)

    def is_line_the_limit(self, sets: int) -> bool:
        return self.densest is not None and self.densest.sets <= sets

    def interval(self, sets: int) -> int | None:
        pattern = self.patterns[sets - 1]
        return pattern.workings[self.service].service.every if pattern else None

    def round_trips(self, sets: int) -> int:
        pattern = self.patterns[sets - 1]
        return pattern.workings[self.service].service.most_round_trips if pattern else 0


def fleet(specification: Specification, service: int, most: int, clock: Clock) -> Fleet:
    """For 1 to `most` sets in all. The other services stay as they are.

    A longer interval can need more sets than a shorter, or have no pattern. So every whole number
    of steps is tried, from the shortest up, but for those that too few sets could not work.
    """
    is_compiling()  # Which starts the compiler, if need be.
    problem, others = specification.problem, len(specification.services) - 1
    round_trip = specification.hours[service].round_trip
    round_trip += specification.services[service].turnarounds[0]
    patterns, densest = list[Pattern | None]([None] * most), None
    every = problem.on_step(_between_crossings(specification, service))
    sets, is_proven = most, True
    while sets > others and every <= DAY and clock.left:
        with suppress(InputError):
            tried = at_interval(specification, service, every)
            found = search_pattern(tried, clock.share(_SHARE_EACH))
            densest, is_proven = densest or found.pattern, is_proven and found.is_proven
            while found.pattern and found.pattern.sets <= sets:
                sets -= 1
                patterns[sets] = found.pattern
        every += problem.time_step
        if densest and sets > others:
            every = max(every, problem.on_step(-(-round_trip // (sets - others))))
    is_proven &= sets <= others or every > DAY
    return Fleet(service, patterns, densest, _why_no_shorter(densest, service, clock), is_proven)


def lengthened(
    specification: Specification, today: Fleet, clock: Clock
) -> Iterator[tuple[Site, Fleet]]:
    """With each loop that is too short for a service's trains made long enough."""
    for site, built in at_sites(specification).items():
        if site.work == "longer" and clock.left:
            yield site, fleet(built, today.service, today.most, clock)


def _between_crossings(specification: Specification, service: int) -> int:
    """No interval is shorter than the time out and back over single track on which the service's
    trains cannot cross each other. Two long trains cannot in a short loop."""
    line, (out, back) = specification.problem.line, specification.legs[service]
    longest, since_crossing = 1, 0
    for there, again in zip(out, reversed(back), strict=True):
        before = since_crossing if there.too_long else 0
        both_ways = there.duration + again.duration
        since_crossing = 0 if line.is_double(there.section) else before + both_ways
        longest = max(longest, since_crossing)
    return longest


def _why_no_shorter(pattern: Pattern | None, service: int, clock: Clock) -> str:
    if pattern:
        specification = pattern.specification
        every = specification.services[service].every - specification.problem.time_step
        with suppress(InputError):
            _, is_proven, failed = search_pattern(at_interval(specification, service, every), clock)
            return obstacle(failed, clock) if failed and is_proven else ""
    return ""
