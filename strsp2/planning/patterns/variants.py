"""A planner's next questions about regular services: other intervals, and more track."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

from strsp2.base.errors import InputError
from strsp2.planning.building.sites import Site, Trial, possible_works, ranks
from strsp2.planning.patterns.search import NoPattern, best_pattern, is_compiling
from strsp2.planning.solving.variants import seconds_each
from strsp2.railway.services.pattern import Pattern
from strsp2.railway.services.service import Specification

K = TypeVar("K")
PatternOutcome = Pattern | NoPattern

USUAL_INTERVALS = tuple(60 * minutes for minutes in (15, 20, 30, 40, 45, 60, 90, 120))
_QUICK_SECONDS = 0.3


def try_patterns(
    variants: Mapping[K, Specification],
    time_limit: float,
    should_stop: Callable[[], bool],
    known: Mapping[K, PatternOutcome] | None = None,
) -> Iterator[dict[K, PatternOutcome]]:
    """Yield the best outcomes so far, after each search. Nothing waits for the compiler.

    Each variant gets a quick look, unless what is `known` of it is settled. Those left open then
    share the time limit, and do so again if the search ran as plain Python.
    """
    outcomes = dict(known or {})
    unsettled = [key for key in variants if key not in outcomes or not is_settled(outcomes[key])]
    seconds, is_last_round = min(time_limit, _QUICK_SECONDS), False
    while True:
        for key in unsettled:
            if should_stop():
                return
            found = _outcome(variants[key], seconds, should_stop)
            outcomes[key] = min(found, outcomes.get(key, found), key=_merit)
            yield dict(outcomes)
        unsettled = [key for key in unsettled if not is_settled(outcomes[key])]
        if is_last_round or not unsettled:
            return
        seconds, is_last_round = seconds_each(time_limit, len(unsettled)), not is_compiling()


def is_settled(outcome: PatternOutcome) -> bool:
    """Whether more time would change nothing."""
    return outcome.optimal if isinstance(outcome, Pattern) else outcome.proven


def at_interval(specification: Specification, service: int, every: int) -> Specification:
    """Raises `InputError` if that interval does not suit the other services or the time step."""
    services = list(specification.services)
    services[service] = replace(services[service], every=every)
    return replace(specification, services=services)


def at_usual_intervals(specification: Specification, service: int) -> dict[int, Specification]:
    """With one service at each interval that suits the others and the time step, and at its own."""
    found = {}
    for every in sorted({*USUAL_INTERVALS, specification.services[service].every}):
        with suppress(InputError):
            found[every] = at_interval(specification, service, every)
    return found


def at_sites(specification: Specification) -> dict[Site, Specification]:
    """With each thing that could be built."""
    problem, found = specification.problem, {}
    trains = [service.trains(problem.line)[0] for service in specification.services]
    for point, work, line in possible_works(problem.line, trains):
        with suppress(InputError):
            built = replace(specification, problem=replace(problem, line=line))
            found[Site(point, work, built.problem)] = built
    return found


def ranked_sites(
    today: PatternOutcome, tried: Mapping[Site, PatternOutcome]
) -> list[Trial[PatternOutcome]]:
    """By sets, and then by journey times: a new loop can change how those are rounded."""
    tried = {
        site: each if _figures(each) <= _figures(today) else today for site, each in tried.items()
    }
    order = sorted(tried.items(), key=lambda pair: _figures(pair[1]))
    return [
        Trial(site, each, rank, _figures(each) < _figures(today))
        for (site, each), rank in zip(
            order, ranks([_figures(each) for _, each in order]), strict=True
        )
    ]


def _outcome(
    specification: Specification, seconds: float, should_stop: Callable[[], bool]
) -> PatternOutcome:
    try:
        return best_pattern(specification, seconds, should_stop, compile_first=False)
    except NoPattern as failure:
        return failure.with_traceback(None)  # Which would keep the search's arrays.


def _merit(outcome: PatternOutcome) -> tuple[float, ...]:
    """Less is better. A search that is stopped can end with less than a quicker one found."""
    if isinstance(outcome, NoPattern):
        return math.inf, not outcome.proven
    return outcome.sets, outcome.waiting, not outcome.optimal


def _figures(outcome: PatternOutcome) -> tuple[float, ...]:
    return (outcome.sets, outcome.journey_times) if isinstance(outcome, Pattern) else (math.inf,)
