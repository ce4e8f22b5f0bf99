from dataclasses import replace

import pytest

from strsp2 import Line, NoTimetable, Problem, Segment, Train, check
from strsp2.planning.solving.dispatcher import dispatch_rule, dispatched
from strsp2.railway.problem import Closure
from strsp2.railway.reports import Report
from strsp2.railway.train import Call
from tests.support.days import crowded_day, disturbed_day, working_day


def test_every_day_ends_and_keeps_every_rule():
    for seed in range(100):
        assert check(dispatched(crowded_day(seed))) == [], seed


def test_sets_that_keep_their_tracks_never_lock():
    for seed in range(100):
        assert check(dispatched(working_day(seed))) == [], seed


def test_from_now_it_finds_a_way_out_of_what_its_own_plan_left():
    for seed in range(40):
        assert check(dispatched(disturbed_day(seed))) == [], seed


def test_two_trains_do_not_fill_the_loop_before_a_set_at_a_single_platform():
    line = Line([Segment(10, station_tracks=2), 10], to_tracks=1)
    trains = [Train("in", 1), Train("out", 2, 200, after="in"), Train("B", 1), Train("C", 1)]
    timetable = dispatched(Problem(line, trains))
    assert check(timetable) == []
    assert timetable.departures[1:] == (200, 10, 220)


def test_trains_that_bar_each_other_are_named():
    line = Line([Segment(10, station_tracks=2), 10], ["Alby", "Mill", "Cove"], to_tracks=1)
    trains = [Train("in", 1), Train("out", 2, 200, after="in"), Train("B", 1), Train("C", 1)]
    reports = [Report("in", "Cove", 20), Report("B", "Mill", 30), Report("C", "Mill", 40)]
    problem = Problem(line, [*trains, Train("later", 1, 90)], now=50, reports=reports)
    with pytest.raises(NoTimetable, match="out, B and C bar each other's way") as caught:
        dispatched(problem)
    assert caught.value.trains == ("out", "B", "C")


def test_a_train_alone_never_waits():
    for seed in range(50):
        problem = crowded_day(seed)
        alone = replace(problem, trains=problem.trains[:1], closures=())
        assert dispatched(alone).leaves == (alone.journeys[0].earliest,)


def test_waiting_trains_follow_each_other_and_then_the_longest_waiting_goes():
    trains = [Train("A", 1, 0), Train("B", 2, 1), Train("C", 1, 2), Train("D", 1, 11)]
    problem = Problem(Line([5, 5]), trains)
    assert dispatched(problem).departures == (0, 15, 5, 25)
    assert "loop" not in dispatch_rule(problem)


def test_it_does_not_look_ahead():
    trains = [Train("slow", 1, 0), Train("urgent", 2, 1, due=11, weight=100)]
    assert dispatched(Problem(Line([10]), trains)).departures == (0, 10)


def test_trains_cross_at_a_loop():
    problem = Problem(Line([Segment(10, station_tracks=2), 4]), [Train("A", 1), Train("B", 2)])
    assert dispatched(problem).leaves == ((0, 10), (0, 10))
    assert "next loop" in dispatch_rule(problem)


def test_two_full_loops_never_face_each_other():
    line = Line([Segment(1, station_tracks=2), Segment(50, station_tracks=2), 1])
    trains = [Train(f"{way}{n}", way) for way in (1, 2) for n in range(5)]
    assert check(dispatched(Problem(line, trains, [Closure(0, 30, "Signal 1", "Signal 2")]))) == []


def test_a_train_held_by_a_closure_does_not_hold_the_other_way():
    line = Line([Segment(20, 2)])
    problem = Problem(line, [Train("long", 1), Train("short", 2, 1)], [(10, 30)])
    assert dispatched(problem).departures == (30, 1)


def test_a_train_from_the_siding_uses_a_track_that_is_kept_for_a_later_one():
    line = Line([Segment(10, station_tracks=2), 50], ["West", "Mill", "East"])
    standing = [Call("West", departure=0), Call("Mill", 10, 60), Call("East", arrival=110)]
    trains = [Train("A", 1, calls=standing), Train("B", 2), Train("C", 2, 20, origin="Mill")]
    clashing = [Train("D", 1, 500), Train("E", 1, 500)]
    assert dispatched(Problem(line, trains + clashing)).departures == (0, 0, 20, 500, 510)
