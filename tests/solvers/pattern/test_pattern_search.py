"""The search for patterns, held against every possible choice of times."""

from dataclasses import replace
from itertools import combinations, product

import pytest

from benchmarks.pattern_wishes import random_specification
from strsp2 import Line, NoTimetable, Problem, Segment, Timetable, check
from strsp2.planning.patterns.search import best_pattern
from strsp2.railway.services.service import Service, Specification
from strsp2.railway.services.sets import sets_of
from strsp2.solvers import warmup
from strsp2.solvers.clock import Clock
from strsp2.solvers.pattern import engine, tree
from strsp2.solvers.pattern.engine import PatternEngine
from tests.support.pattern_oracle import (
    best_of_all,
    physical_specification,
    solved_specifications,
    specification_with_hours,
)

CASES, PHYSICAL_CASES, CASES_WITH_HOURS = 500, 250, 60


@pytest.fixture(autouse=True)
def _compiled():
    warmup.load(PatternEngine)


def figures(specification):
    try:
        pattern = best_pattern(specification, 60)
    except NoTimetable as failure:
        assert failure.proven
        return None
    assert pattern.optimal
    return pattern.sets, pattern.waiting, pattern.least_spare


def test_the_best_pattern_is_that_of_all():
    cases = solved_specifications(CASES)
    for specification, best in cases:
        assert figures(specification) == best, specification
    with_waiting = [spec for spec, best in cases if best and best[1] and spec.services[1:]]
    assert len(with_waiting) > 10
    assert 100 < sum(best is None for _, best in cases) < CASES - 100


def test_with_losses_entry_gaps_and_lengths_it_is_still_the_best_of_all():
    cases = solved_specifications(PHYSICAL_CASES, physical_specification)
    for specification, best in cases:
        assert figures(specification) == best, specification
        if best and best[1]:
            assert check(Timetable.at_ready_times(best_pattern(specification).problem)) == []
    assert sum(bool(best and best[1]) for _, best in cases) > 10


def test_services_with_hours_get_the_best_of_all_and_a_day_that_works():
    gained = 0
    for specification, best in solved_specifications(CASES_WITH_HOURS, specification_with_hours):
        found = figures(specification)
        assert (found and found[:2]) == (best and best[:2]), specification
        if found:
            pattern = best_pattern(specification)
            assert check(Timetable.at_ready_times(pattern.problem)) == []
            assert len(sets_of(pattern.problem)) == pattern.sets_in_day <= pattern.sets
            gained += pattern.sets_in_day < pattern.sets
    assert gained > 3


def test_restarts_and_stretches_lose_nothing(monkeypatch):
    """No tiny case needs a second run unless the first is cut short."""
    monkeypatch.setattr(engine, "_FIRST_STEPS", 4)
    monkeypatch.setattr(engine, "_SHARINGS_A_ROUND", 1)
    monkeypatch.setattr(tree, "_CELLS_A_CALL", 100)
    for specification, best in solved_specifications(CASES):
        search = PatternEngine(specification)
        search.search(Clock())
        found = search.pattern and (search.pattern.sets, search.pattern.waiting)
        assert (found, search.is_proven) == (best and best[:2], True), specification


def test_a_stretch_has_a_pattern_if_the_line_has():
    physical = solved_specifications(PHYSICAL_CASES, physical_specification)
    for specification, best in solved_specifications(CASES) + physical:
        ends = range(len(specification.problem.line.sections) + 1)
        for start, stop in combinations(ends if best else (), 2):
            assert PatternEngine.is_possible(
                specification, specification.hours, range(start, stop), Clock()
            )


def test_the_order_of_the_services_does_not_matter():
    """On lines too long to enumerate. The order decides every choice that the search makes."""
    for seed in range(25):
        specification = random_specification(loops=3 + seed % 3, services=2, seed=seed)
        swapped = replace(specification, services=specification.services[::-1])
        assert figures(specification) == figures(swapped), seed


def test_a_train_may_wait_for_all_but_one_step_of_its_interval():
    line = Line([Segment(60, station_tracks=3), Segment(60)], "ABC")
    services = [
        Service("Through", 240, leaves=0, turnaround=0),
        Service("Shuttle", 240, "B", "C", leaves=120, leaves_back=180),
    ]
    specification = Specification(Problem(line, [], time_step=60), services)
    assert figures(specification) == best_of_all(specification)


@pytest.mark.parametrize("loop", [{"starting": 60, "braking": 60}, {"entry_gap": 60}])
def test_fixed_departures_force_the_longest_holds_and_any_order_of_entry(loop):
    line = Line([Segment(60, station_tracks="unlimited", **loop), Segment(300, starting=60)], "ABC")
    for every, back in product(range(720, 961, 60), range(0, 720, 60)):
        service = Service("Local", every, leaves=0, leaves_back=back, turnaround=0, last=8 * 3600)
        specification = Specification(Problem(line, [], time_step=60), [service])
        best = best_of_all(specification)
        assert figures(specification) == best, (every, back)
        if best and best[1]:
            assert check(Timetable.at_ready_times(best_pattern(specification).problem)) == []


def test_on_double_track_a_train_must_still_keep_clear_of_the_one_before():
    problem = Problem(Line([Segment(600, double_track=True)]), [], time_step=60)
    assert figures(Specification(problem, [Service("Local", 600)])) == (3, 0, 0)
    assert figures(Specification(problem, [Service("Local", 540)])) is None


def test_plain_python_finds_the_same(plain_python):
    for specification, best in solved_specifications(CASES)[:40]:
        assert figures(specification) == best


def test_a_trail_that_grows_too_long_proves_nothing(monkeypatch):
    monkeypatch.setattr(tree, "_LONGEST_TRAIL", 0)
    search, looks = PatternEngine(random_specification(9, 3, seed=3)), iter(range(300))
    search.search(Clock(should_stop=lambda: next(looks, None) is None))
    assert not search.is_proven


def test_it_can_be_stopped_at_any_point():
    specification = random_specification(6, 2, seed=1)
    best, seen = figures(specification), set()
    for allowed in range(0, 60, 3):
        looks = iter(range(allowed))
        try:
            pattern = best_pattern(specification, 60, lambda: next(looks, None) is None)  # noqa: B023
        except NoTimetable as failure:
            assert not failure.proven
            seen.add("none")
        else:
            assert not pattern.optimal or (pattern.sets, pattern.waiting) == best[:2]
            seen.add(pattern.optimal)
    assert seen == {"none", False, True}
