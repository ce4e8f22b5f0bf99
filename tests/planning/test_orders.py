from dataclasses import replace

import pytest

from strsp2 import Closure, InputError, Line, Problem, Segment, Timetable, Train, check, solve
from strsp2.planning.explaining.order_book import order_sheet
from strsp2.planning.explaining.orders import orders
from strsp2.planning.solving.dispatcher import dispatched
from strsp2.planning.solving.yardsticks import plan_in_order
from strsp2.railway.changes.replanning import carried_on, delayed, from_now
from strsp2.railway.changes.train_changes import cancelled
from strsp2.railway.running.journey import real_times
from tests.support.physical import physical_day

LOOP = Segment(600, station_tracks=2)
LINE = Line([LOOP, LOOP, 600], ["Alby", "Copley", "Dunmere", "Cove"])
DAY = Problem(LINE, [Train("1A01", 1, 600), Train("2E02", 2, 0)])
PLAN = Timetable.of_legs(DAY, [(600, 1200, 1800), (0, 600, 1200)])


def late(plan, now, name, seconds):
    return delayed(Timetable.at_ready_times(from_now(plan, now)), name, seconds)


def texts(problem, leaves):
    timetable = Timetable.of_legs(problem, leaves)
    assert check(timetable) == []
    return [(order.time, order.text) for order in orders(timetable)]


def test_a_day_that_runs_to_plan_needs_no_orders():
    assert texts(from_now(PLAN, 300), PLAN.leaves) == []


def test_a_crossing_moves():
    problem = late(PLAN, 300, "2E02", 900)
    assert texts(problem, [(600, 1200, 1800), (900, 1800, 2400)]) == [
        (1200, "1A01 and 2E02 cross at Dunmere, not at Copley"),
        (1500, "Hold 2E02 at Dunmere until 00:30"),
    ]


def test_in_the_planned_order_there_are_only_holds():
    problem = late(PLAN, 300, "2E02", 900)
    assert texts(problem, plan_in_order(problem).leaves) == [
        (1200, "Hold 1A01 at Copley until 00:35")
    ]


def test_an_order_that_has_been_carried_out_is_not_given_again():
    moved = Timetable.of_legs(late(PLAN, 300, "2E02", 900), [(600, 1200, 1800), (900, 1800, 2400)])
    assert texts(from_now(moved, 1700), moved.leaves) == [
        (1700, "1A01 and 2E02 cross at Dunmere, not at Copley"),
        (1700, "Hold 2E02 at Dunmere until 00:30"),
    ]
    assert texts(from_now(moved, 1900), moved.leaves) == []


def test_between_two_stations_trains_change_places():
    trains = [Train("A", 1, 100), Train("B", 2, 700), Train("C", 1, 1300)]
    plan = Timetable.at_ready_times(Problem(Line([600], ["Alby", "Cove"]), trains))
    assert texts(late(plan, 50, "A", 3000), [(3100,), (700,), (1300,)]) == [
        (700, "B goes from Cove without waiting for A"),
        (1300, "C goes ahead of A from Alby"),
    ]


def test_an_order_goes_to_a_station_that_its_train_has_not_left():
    trains = [Train("A", 1, 100), Train("B", 2, 700)]
    plan = Timetable.at_ready_times(Problem(Line([600], ["Alby", "Cove"]), trains))
    first = Timetable(late(plan, 50, "A", 3000), [3100, 700])
    issued = order_sheet(first, orders(first), []).new
    later = carried_on(first, from_now(first, 900))
    assert [(o.time, o.station) for t in (first, later) for o in orders(t)] == [
        (700, "Cove"),
        (900, "Alby"),
    ]
    without_a = Timetable(cancelled(later.problem, "A"), [700])
    (withdrawal,) = order_sheet(without_a, orders(without_a), issued, 2).new
    assert (withdrawal.cancels, withdrawal.order.station) == (1, "Alby")


def test_a_hold_where_the_train_would_pass_is_named_as_an_added_stop():
    losses = {"starting": 60, "braking": 30}
    line = Line([replace(LOOP, **losses), Segment(600, **losses)], ["Alby", "Mill", "Cove"])
    plan = Timetable.at_ready_times(Problem(line, [Train("A", 1, 0)]))
    problem = replace(from_now(plan, 10), closures=[Closure(600, 1200, "Mill", "Cove")])
    hold = orders(solve(problem).timetable)[-1]
    assert (hold.time, hold.text) == (690, "Hold A at Mill until 00:20 (an added stop)")


@pytest.mark.parametrize("seed", range(12))
def test_a_train_that_is_delayed_at_a_loop_leaves_that_much_later_and_pays_for_its_stop(seed):
    shown = dispatched(physical_day(seed, 4))
    for run in shown.runs:
        for at, leg in enumerate(run.journey.legs[1:], 1):
            name, station = run.train.name, run.line.points[leg.route.origin]
            if leg.too_long:
                with pytest.raises(InputError, match="too long"):
                    delayed(shown, name, 900, station)
                continue
            problem = delayed(shown, name, 900, station)
            journey = problem.journeys[problem.index[name]]
            times = real_times(journey.legs, journey.earliest)
            assert 0 <= times[at][0] - run.times[at][0] - 900 < problem.time_step
            assert times[at][1] - times[at][0] >= leg.duration + leg.starting


def test_orders_that_are_past_stay_so_when_a_station_is_renamed():
    moved = Timetable.of_legs(late(PLAN, 300, "2E02", 900), [(600, 1200, 1800), (900, 1800, 2400)])
    issued = order_sheet(moved, orders(moved), []).new
    line = replace(LINE, points=["Alby", "Copley", "Dunmere Road", "Cove"])
    renamed = Timetable.of_legs(replace(DAY, line=line), moved.leaves)
    later = carried_on(renamed, from_now(renamed, 1900))
    assert order_sheet(later, orders(later), issued) == ([], [])
