"""The best pattern for regular services, checked, or why there is none."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from strsp2.base.errors import NoTimetable
from strsp2.base.times import format_duration
from strsp2.planning.patterns.obstacles import obstacle
from strsp2.planning.solving.result import DEFAULT_TIME_LIMIT, check_time_limit
from strsp2.railway.checking.checker import check
from strsp2.railway.services.hours import Group, independent, room
from strsp2.railway.services.pattern import Pattern, Working
from strsp2.railway.services.service import MOST_TRAINS_A_CYCLE, Specification
from strsp2.solvers import warmup
from strsp2.solvers.clock import Clock
from strsp2.solvers.pattern.engine import PatternEngine

# The share of the time limit that is held back for breaking ties.
_TIE_SHARE = 0.04


class NoPattern(NoTimetable):
    """`why` is the message without its first sentence, which names the time step."""

    why = ""


class Found(NamedTuple):
    """Without a pattern, `failed` is the search that found none, if one was made."""

    pattern: Pattern | None
    is_proven: bool
    failed: PatternEngine | None = None

    @property
    def figures(self) -> tuple[float, ...]:
        return (self.pattern.sets, self.pattern.waiting) if self.pattern else (math.inf,)


def is_compiling() -> bool:
    """Have the search compiled in the background if need be. Return whether that is under way."""
    return warmup.is_compiling(PatternEngine)


def best_pattern(
    specification: Specification,
    time_limit: float = DEFAULT_TIME_LIMIT,
    should_stop: Callable[[], bool] | None = None,
    compile_first: bool = True,
) -> Pattern:
    """The fewest sets and then the least waiting, checked as a day. Or raise `NoTimetable`."""
    check_time_limit(time_limit)
    if compile_first:
        warmup.load(PatternEngine)
    else:
        is_compiling()
    clock = Clock(time.perf_counter() + time_limit, should_stop)
    pattern, is_proven, failed = search_pattern(specification, clock)
    if pattern:
        for day in pattern.days:
            if conflicts := check(day, limit=1):
                raise RuntimeError(
                    f"strsp2 made an invalid pattern, which is a bug: {conflicts[0]}"
                )
        return replace(pattern, optimal=is_proven)
    verdict, why = "was found", "There may be one, which a longer search would find."
    if is_proven and failed:
        verdict, why = "exists", obstacle(failed, clock)
    step = format_duration(specification.problem.time_step)
    failure = NoPattern(f"No pattern {verdict} with a time step of {step}. {why}", is_proven)
    failure.why = why
    raise failure


def search_pattern(specification: Specification, clock: Clock) -> Found:
    """Just the search: the pattern is not checked, and its lack is not explained."""
    return _search(specification, specification.hours, clock)


def equally_good(pattern: Pattern, group: Group, clock: Clock) -> list[tuple[Working, ...]]:
    """The workings of a group that meets no other, and others with as many sets and no more
    waiting. No service comes to meet one that it does not."""
    given, limited = tuple(pattern.workings[at] for at in group), dict(group)
    for at in group:
        if (most := room(pattern.hours, at)) < math.inf:
            limited[at] = group[at]._replace(limit=int(most))
    return [given, *PatternEngine(pattern.specification, limited).equals(given, clock)]


def _search(specification: Specification, hours: Group, clock: Clock) -> Found:
    """Services are taken not to meet if they need not. Where the best pattern then has one run on
    into the hours of another, either its round trip is shorter or the two meet: both are tried."""
    found = _search_apart(specification, hours, clock)
    for at, working in enumerate(found.pattern.workings if found.pattern else ()):
        if working.round_trip > (most := room(hours, at)):
            shorter = {**hours, at: hours[at]._replace(limit=int(most))}
            meeting = {**hours, at: hours[at]._replace(round_trip=int(most) + 1)}
            first = _search(specification, shorter, clock.share(0.5))
            if found.is_proven and first.figures == found.figures:
                return first._replace(is_proven=True)
            second = _search(specification, meeting, clock)
            best = min(second, first, key=lambda each: each.figures)
            return best._replace(is_proven=first.is_proven and second.is_proven)
    return found


def _search_apart(specification: Specification, hours: Group, clock: Clock) -> Found:
    """Each group of services that meets no other is searched alone."""
    groups, workings, is_proven = independent(hours), dict[int, Working](), True
    if max(map(specification.trains_in_cycle, groups)) > MOST_TRAINS_A_CYCLE:
        return Found(None, False)
    for done, group in enumerate(groups):
        engine, own = PatternEngine(specification, group), clock.share(1 / (len(groups) - done))
        engine.search(own.share(1 - _TIE_SHARE))
        engine.break_ties(own)
        if engine.pattern is None:
            return Found(None, engine.is_proven, engine)
        workings.update(zip(group, engine.pattern.workings, strict=True))
        is_proven &= engine.is_proven
    return Found(Pattern(specification, tuple(workings[at] for at in hours)), is_proven)
