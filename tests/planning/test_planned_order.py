import random
from dataclasses import replace

import pytest

from strsp2 import Closure, Line, NoTimetable, Problem, Segment, Timetable, Train, check
from strsp2.io.samples import samples
from strsp2.planning.solving.dispatcher import dispatched
from strsp2.planning.solving.planned_order import PlannedOrder
from strsp2.planning.solving.yardsticks import plan_in_order
from strsp2.railway.changes.replanning import printed_plan
from tests.support.days import crowded_day, disturbed_day, working_day
from tests.support.valley import CROSSING


def order_in_sections(timetable):
    """On double track each direction has an order of its own."""
    problem, found = timetable.problem, {}
    for train, journey in enumerate(problem.journeys):
        for leg, time in zip(journey.legs, timetable.leaves[train], strict=True):
            track = leg.route if problem.line.is_double(leg.section) else leg.section
            found.setdefault(track, []).append((time, train))
    return {track: [train for _, train in sorted(users)] for track, users in found.items()}


def test_a_valid_plan_comes_back_and_keeps_its_order_under_any_delay():
    rng = random.Random(0)
    for seed in range(40):
        problem = (working_day if seed % 2 else crowded_day)(seed)
        plan = dispatched(problem)
        order = PlannedOrder(plan)
        assert order.run() == plan, seed
        trains = [replace(t, ready=t.ready + rng.choice([0, 0, 90])) for t in problem.trains]
        late = order.run(replace(problem, trains=trains))
        assert check(late) == [], seed
        assert order_in_sections(late) == order_in_sections(plan), seed


def test_from_now_on_the_printed_order_can_be_kept_under_any_delay():
    for seed in range(30):
        problem = disturbed_day(seed)
        kept = plan_in_order(problem)
        assert check(kept) == [], seed
        assert order_in_sections(kept) == order_in_sections(printed_plan(problem)), seed


def test_a_plan_with_conflicts_is_mended_in_its_order_or_is_a_deadlock():
    mended = 0
    for seed in range(100):
        plan = Timetable.at_ready_times(crowded_day(seed))
        try:
            timetable = PlannedOrder(plan).run()
        except NoTimetable as error:
            assert len(error.trains) > 1, seed
            continue
        mended += 1
        assert check(timetable) == [], seed
        assert order_in_sections(timetable) == order_in_sections(plan), seed
    assert mended > 20


def test_no_train_slips_into_a_gap_ahead_of_its_turn():
    plan = Timetable.at_ready_times(samples()["loops"].read())
    assert order_in_sections(PlannedOrder(plan).run()) == order_in_sections(plan)


def test_a_late_train_holds_the_one_that_it_crosses():
    up, down = CROSSING.trains
    order = PlannedOrder(Timetable.of_legs(CROSSING, [(0, 840), (240, 840)]))
    late = order.run(replace(CROSSING, trains=[up, replace(down, ready=3000)]))
    assert late.leaves == ((0, 3600), (3000, 3600))


def test_a_train_takes_whichever_track_is_free():
    line = Line([Segment(10, station_tracks=2), 10], ["Alby", "Mill", "Cove"])
    trains = [Train("held", 1), Train("ends", 1, 20, destination="Mill")]
    trains.append(Train("ends too", 1, 40, destination="Mill"))
    shut = Problem(line, trains, [Closure(0, 500, "Mill", "Cove")])
    assert PlannedOrder(Timetable.at_ready_times(shut)).run().leaves == ((0, 500), (20,), (40,))


def test_a_train_waits_a_loop_back_if_that_lets_the_order_be_kept():
    line = Line([Segment(10, station_tracks=2), 50])
    problem = Problem(line, [Train("A", 1), Train("B", 1, 10), Train("C", 2)])
    plan = Timetable.of_legs(problem, [(0, 50), (10, 100), (0, 50)])
    assert PlannedOrder(plan).run().leaves == ((0, 50), (41, 100), (0, 51))


def test_three_trains_that_must_meet_in_a_loop_for_two_are_named():
    line = Line([Segment(10, station_tracks=2), 10])
    problem = Problem(line, [Train("A", 1), Train("B", 1, 10), Train("C", 2, 10)])
    with pytest.raises(NoTimetable, match="would wait for each other") as caught:
        PlannedOrder(Timetable.of_legs(problem, [(0, 40), (10, 30), (10, 20)])).run()
    assert caught.value.trains == ("A", "B", "C")
    assert not caught.value.proven
