"""Services from the fleet's side, and among trains that stay."""

from dataclasses import replace

from strsp2 import Line, Problem, Segment, Service, Train
from strsp2.planning.patterns.fleet import fleet
from strsp2.planning.patterns.making import least_disturbing, made_day
from strsp2.planning.patterns.search import best_pattern, search_pattern
from strsp2.planning.patterns.variants import at_interval
from strsp2.railway.services.service import Specification
from strsp2.solvers.clock import Clock
from tests.support.pattern_oracle import STEP, physical_specification

HOUR = 3600
LINE = Line([Segment(720, station_tracks=2), 780], "ABC")


def asked(*services, line=LINE):
    return Specification(Problem(line, [], time_step=30), services)


def test_the_fleet_gets_the_shortest_of_all_intervals():
    drawn = (physical_specification(seed) for seed in range(60))
    for wanted in (each for each in drawn if not each.services[1:]):
        intervals = range(STEP, 45 * STEP, STEP)
        found = {e: search_pattern(at_interval(wanted, 0, e), Clock()).pattern for e in intervals}
        sets = {every: pattern.sets for every, pattern in found.items() if pattern}
        result = fleet(wanted, 0, 4, Clock())
        for most in range(2, 5):
            shortest = min((every for every in sets if sets[every] <= most), default=None)
            assert result.interval(most) == shortest, wanted
            assert result.is_line_the_limit(most) == (shortest == min(sets))


def test_unloading_takes_longer_at_the_origin_only():
    quick = Service("Ore", HOUR, turnaround=300, last=8 * HOUR)
    assert best_pattern(asked(quick)).sets == 1
    pattern = best_pattern(asked(replace(quick, turnaround_back=1200)))
    assert pattern.sets == 2
    assert {(t.direction, t.turnaround) for t in pattern.problem.trains if t.after} == {
        (1, 1200),
        (2, 300),
    }


def test_the_minutes_chosen_disturb_no_more_than_any_others():
    pattern = best_pattern(asked(Service("Local", HOUR, last=9 * HOUR)))
    trains = [Train("Up", 1, 6 * HOUR + 200), Train("Down", 2, 7 * HOUR + 2500)]
    staying = replace(pattern.specification.problem, trains=trains)
    shifted = (
        replace(pattern, workings=(pattern.workings[0].later(s),)) for s in range(0, HOUR, 300)
    )
    waits = [made_day(each, staying, True, Clock()).disturbance for each in shifted]
    chosen = least_disturbing(pattern, staying, True, Clock())
    assert chosen.disturbance <= min(waits) < waits[0]
    assert (chosen.pattern.sets, chosen.pattern.waiting) == (pattern.sets, pattern.waiting)


def test_a_fixed_departure_stays_and_the_train_back_moves():
    pattern = best_pattern(asked(Service("Local", 2 * HOUR, leaves=0, last=8 * HOUR)))
    back = pattern.workings[0].back.departure % (2 * HOUR)
    staying = replace(
        pattern.specification.problem, trains=[Train("Goods", 2, 6 * HOUR + back + 60)]
    )
    chosen = least_disturbing(pattern, staying, True, Clock())
    assert made_day(pattern, staying, True, Clock()).waits and not chosen.waits
    assert chosen.pattern.workings[0].out.departure % HOUR == 0
