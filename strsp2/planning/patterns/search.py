"""The best pattern for regular services, checked, or why there is none."""

import time
from collections.abc import Callable

from strsp2.base.errors import NoTimetable
from strsp2.base.times import format_duration
from strsp2.planning.patterns.obstacles import obstacle
from strsp2.planning.solving.result import DEFAULT_TIME_LIMIT, check_time_limit
from strsp2.railway.checking.checker import check
from strsp2.railway.services.pattern import Pattern
from strsp2.railway.services.service import Specification
from strsp2.solvers import warmup
from strsp2.solvers.clock import Clock
from strsp2.solvers.pattern.engine import PatternEngine

# The share of the time limit that is held back for breaking ties.
_TIE_SHARE = 0.04


class NoPattern(NoTimetable):
    """`why` is the message without its first sentence, which names the time step."""

    why = ""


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
    engine = PatternEngine(specification)
    engine.search(clock.share(1 - _TIE_SHARE))
    engine.break_ties(clock)
    if pattern := engine.pattern:
        if conflicts := check(pattern.day(), limit=1):
            raise RuntimeError(f"strsp2 made an invalid pattern, which is a bug: {conflicts[0]}")
        return pattern
    verdict, why = "was found", "There may be one, which a longer search would find."
    if engine.is_proven:
        verdict, why = "exists", obstacle(specification, engine.forbidding_stretch(clock), clock)
    step = format_duration(specification.problem.time_step)
    failure = NoPattern(f"No pattern {verdict} with a time step of {step}. {why}", engine.is_proven)
    failure.why = why
    raise failure
