"""Stops that cost time, entry gaps and long trains: journeys, conflicts, reasons and the past."""

from dataclasses import replace

import pytest

from strsp2 import Call, Closure, Line, Problem, Report, Segment, Timetable, Train, check
from strsp2.planning.explaining.capacity import line_capacity
from strsp2.planning.solving.dispatcher import dispatched
from strsp2.planning.solving.holding import held_at_origin
from strsp2.railway.changes.train_changes import adopted

NAMES = ["Alby", "Mill", "Cove"]
UP, DOWN = Train("Up", 1), Train("Down", 2)
ORE = Train("Ore", 1, length_m=1600)


def line(starting=120, braking=60, **mill):
    losses = {"starting": starting, "braking": braking}
    return Line([Segment(600, station_tracks=2, **losses, **mill), Segment(900, **losses)], NAMES)


def times(timetable, name):
    (run,) = (run for run in timetable.runs if run.train.name == name)
    return [time for _, *both in run.visits for time in both if time is not None]


def alone(problem, name="Up"):
    return times(Timetable.at_ready_times(problem), name)


def faults(problem, plan):
    return [(each.kind, each.message) for each in check(Timetable.planned(problem, plan))]


def test_a_train_loses_time_at_its_ends_and_its_planned_stops_but_calls_hold_theirs():
    assert alone(Problem(line(), [UP])) == [0, 720, 720, 1680]
    assert alone(Problem(line(stop=30), [UP])) == [0, 780, 810, 1890]
    calls = [Call("Alby", 0), Call("Mill", 650, 700)]
    assert alone(Problem(line(), [replace(UP, calls=calls, destination="Cove")])) == [
        0,
        650,
        700,
        1780,
    ]


def test_an_added_stop_shows_its_real_times_its_reason_and_its_cost():
    timetable = dispatched(Problem(line(), [UP, DOWN]))
    assert times(timetable, "Up") == [0, 780, 1080, 2160]
    up = timetable.runs[0]
    assert (up.added_stops, up.wait, up.passes(1)) == ({1: 180}, 480, False)
    assert timetable.reason(up) == (
        "waits 5 min at Mill to cross Down (an added stop, which costs 3 min more)"
    )
    assert timetable.onward[0] == (1080,)
    assert Timetable.planned(timetable.problem, timetable.as_plan()) == timetable


def test_adopting_makes_an_added_stop_a_call_that_is_not_public():
    noted = [Call("Alby", 0, note="Takes water"), Call("Mill", 720, stop=0), Call("Cove", 1680)]
    plan = adopted(dispatched(Problem(line(), [replace(UP, calls=noted), DOWN])))
    assert plan.trains[0].calls[0].note == "Takes water"
    assert plan.trains[0].calls[1] == Call("Mill", 780, 1080, stop=0, public=False)
    assert plan.trains[1].calls[1].public


def test_a_plan_cannot_hold_a_train_for_less_than_it_takes_to_stop():
    problem = Problem(line(), [UP], time_step=30)
    assert faults(problem, {"Up": {"Alby": 0, "Mill": 720}}) == []
    assert faults(problem, {"Up": {"Alby": 0, "Mill": 810}}) == []
    assert faults(problem, {"Up": {"Alby": 0, "Mill": 780}}) == [
        (
            "stop",
            "Up leaves Mill at 00:13, so it is held for less than it takes to stop. "
            "It can pass at 00:12, or stop until 00:13½.",
        )
    ]


def test_two_trains_cannot_cross_at_speed():
    problem = Problem(line(), [UP, DOWN])
    found = faults(problem, {"Up": 300, "Down": 0})
    assert [kind for kind, _ in found] == ["opposing", "opposing"]
    assert "inside the time that is kept for braking and starting" in found[0][1]


def test_a_closure_bars_the_time_that_is_kept_for_a_stop():
    def is_open(*closure):
        return not faults(Problem(line(), [UP], [Closure(*closure)]), {})

    assert is_open(780, 900, "Alby", "Mill")
    assert not is_open(779, 900, "Alby", "Mill")
    assert is_open(0, 600, "Mill", "Cove")
    assert not is_open(0, 601, "Mill", "Cove")


def test_arrivals_from_the_two_sides_keep_the_entry_gap():
    problem = Problem(line(0, 0, entry_gap=180, stop=600), [replace(UP, ready=240), DOWN])
    assert faults(problem, {}) == [
        (
            "entry",
            "Down enters Mill at 00:15, and Up from the other side at 00:14. "
            "For the entry gap of 3 min it must come 2 min later.",
        )
    ]
    timetable = dispatched(problem)
    assert timetable.reason(timetable.runs[1]) == (
        "waits 4 min at Alby so as to enter Mill a safe time after Down"
    )


def test_a_long_train_is_not_held_in_a_short_loop():
    problem = Problem(line(loop_length_m=900), [ORE])
    assert faults(problem, {"Ore": {"Alby": 0, "Mill": 1320}}) == [
        (
            "length",
            "Ore is held at Mill for 10 min, but it is 1,600 m long and the loop only 900 m. "
            "Hold it at a loop that it fits.",
        )
    ]
    closed = dispatched(replace(problem, closures=[Closure(0, 1320, "Mill", "Cove")]))
    assert closed.reason(closed.runs[0]) == (
        "waits 10 min at Alby rather than at Mill, which is too short for it, "
        "for the closure that ends at 00:22"
    )


def test_a_long_train_crosses_a_short_one_but_no_long_one():
    problem = Problem(line(0, 0, loop_length_m=900), [replace(ORE, ready=300), DOWN])
    assert dispatched(problem).leaves == ((300, 900), (0, 901))
    both_long = replace(problem, trains=[problem.trains[0], replace(DOWN, length_m=1000)])
    assert dispatched(both_long).leaves == ((1500, 2100), (0, 900))


def since(now, *reports, trains=(UP,), **mill):
    return Problem(line(**mill), trains, now=now, reports=[Report(*each) for each in reports])


@pytest.mark.parametrize(
    ("now", "at_mill", "expected"),
    [
        (300, (), [0, 720, 720, 1680]),
        (300, (None, 1000), [0, 780, 1000, 2080]),  # It is to leave later than it would pass.
        (750, (), [0, 780, 781, 1861]),  # It has not passed, so it is braking.
        (900, (800, None), [0, 800, 900, 1980]),  # It stands, and still has to start.
        (1000, (800, 900), [0, 800, 900, 1980]),
        (1000, (800, 800), [0, 800, 800, 1760]),
    ],
)
def test_reports_say_whether_a_train_stops(now, at_mill, expected):
    reports = [("Up", "Alby", None, 0), *[("Up", "Mill", *at_mill)] * bool(at_mill)]
    problem = since(now, *reports)
    assert alone(problem) == expected
    assert check(Timetable.at_ready_times(problem)) == []


def test_a_train_under_way_keeps_the_entry_gap_behind_a_past_arrival():
    reports = ("Down", "Mill", 700), ("Up", "Alby", None, 0)
    timetable = dispatched(since(710, *reports, trains=(UP, DOWN), entry_gap=300))
    assert times(timetable, "Up")[:3] == [0, 1000, 1000]
    assert "is held outside Mill" in timetable.reason(timetable.runs[0])


def test_a_long_train_that_stands_in_a_short_loop_blocks_the_section_behind():
    reports = ("Ore", "Alby", None, 0), ("Ore", "Mill", 800, 2000), ("Up", "Alby", None, 900)
    problem = since(900, *reports, trains=(ORE, UP), loop_length_m=900)
    timetable = dispatched(problem)
    assert times(timetable, "Ore") == [0, 800, 2000, 3080]
    assert times(timetable, "Up")[0] == 2001
    assert "following" in dict(faults(problem, {"Up": 2000}))


def test_capacity_counts_only_the_loops_that_a_types_trains_fit():
    short_loop = line(0, 0, loop_length_m=900)
    assert line_capacity(Problem(short_loop, [UP])).alternating == 4
    assert line_capacity(Problem(short_loop, [UP, ORE])).alternating == 2.4
    assert line_capacity(Problem(line(0, 0, entry_gap=1200), [UP])).alternating == 3


def test_a_train_that_is_held_at_its_origin_says_where_it_would_have_waited():
    timetable = dispatched(Problem(line(), [UP, DOWN]))
    held = held_at_origin(timetable)
    assert held.reason(held.runs[1]) == (
        "waits 2 min at Alby rather than at Mill; "
        "waits 3 min at Mill to cross Down (an added stop, which costs 3 min more)"
    )


def test_the_time_kept_for_a_stop_still_counts_when_the_train_has_just_passed():
    """Or else a step in time, with no news, would let the train that it crosses go sooner."""
    reports = ("Up", "Mill", 720, 720), ("Down", "Mill", 500)
    timetable = dispatched(since(730, *reports, trains=(UP, DOWN)))
    assert times(timetable, "Down")[2] == 780


def test_a_train_that_lost_time_under_way_was_not_ready_after_it_left():
    problem = since(1200, ("Up", "Alby", None, 0), ("Up", "Mill", 1100))
    timetable = Timetable.at_ready_times(problem)
    assert (problem.journeys[0].ready, timetable.runs[0].departure) == (0, 0)
    assert check(timetable) == []
