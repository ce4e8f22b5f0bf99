from dataclasses import replace

import pytest

from strsp2 import Line, Problem, Segment, Train, check
from strsp2.planning.dispatcher import dispatch_rule, dispatched
from strsp2.railway.problem import Closure
from strsp2.railway.train import Call
from tests.support.days import crowded_day


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_every_day_ends_and_keeps_every_rule(first):
    for seed in range(first, first + 100):
        assert check(dispatched(crowded_day(seed))) == [], seed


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
