"""A time now: the past that follows from reports, and a controller's changes."""

import random
from dataclasses import replace

import pytest

from strsp2 import Closure, InputError, Line, Problem, Segment, Timetable, Train, check, solve
from strsp2.planning.explaining.explain import story
from strsp2.planning.solving.dispatcher import dispatched
from strsp2.railway.changes import train_changes
from strsp2.railway.changes.replanning import delayed, from_now, whereabouts, whole_day
from strsp2.railway.reports import Report
from strsp2.railway.route import Route
from tests.support.days import working_day
from tests.support.valley import CROSSING

NAMES = ["Alby", "Mill", "Halt", "Cove"]
LINE = Line([Segment(100, station_tracks=2, stop=20), 100, 100], NAMES)
CROSSED = Timetable.of_legs(CROSSING, [(0, 840), (240, 840)])


def at(now, *reports, trains=None, line=LINE, **settings):
    reports = [Report(*report) for report in reports]
    return Problem(line, trains or [Train("A", 1, 1000)], now=now, reports=reports, **settings)


def alone(problem):
    return Timetable.at_ready_times(problem)


def times(problem, train=0):
    """Departures and arrivals at loops and ends in turn, and how many runs have begun."""
    (run,) = (run for run in alone(problem).runs if run.train is problem.trains[train])
    visits = [visit for visit in run.visits if problem.line.is_loop(visit.point)]
    begun = sum(leg.begun for leg in run.journey.legs)
    return [time for visit in visits for time in visit[1:] if time is not None], begun


@pytest.mark.parametrize(
    ("now", "reports", "expected"),
    [
        (1000, [], ([1000, 1100, 1120, 1320], 0)),
        (1110, [], ([1000, 1100, 1120, 1320], 1)),
        (1500, [("A", "Alby", None, 1500)], ([1500, 1600, 1620, 1820], 0)),
        (500, [("A", "Alby", None, 600)], ([1000, 1100, 1120, 1320], 0)),
        (1500, [("A", "Alby", None, 1010)], ([1010, 1110, 1500, 1700], 1)),
        (1500, [("A", "Alby", None, 1010), ("A", "Mill", 1600)], ([1010, 1600, 1620, 1820], 1)),
        (1500, [("A", "Mill", None, 1400)], ([1000, 1100, 1400, 1600], 2)),
        (1500, [("A", "Cove", 1220)], ([900, 1000, 1020, 1220], 2)),
        (
            1500,
            [("A", "Alby", None, 1000), ("A", "Mill", None, 1050)],
            ([1000, 1050, 1050, 1250], 2),
        ),
        (1500, [("A", "Alby", None, 1000), ("A", "Cove", 1100)], ([1000, 1000, 1000, 1100], 2)),
    ],
)
def test_the_past_follows_from_the_facts_and_other_reports_only_delay(now, reports, expected):
    assert times(at(now, *reports)) == expected


def test_a_train_without_reports_has_waited_for_its_set():
    trains = [Train("A", 1), Train("B", 2, 0, after="A", turnaround=50)]
    assert times(at(400, trains=trains), 1) == ([370, 570, 590, 690], 1)
    assert at(400, trains=trains).takes_over == (None, None)
    assert times(at(300, trains=trains), 1) == ([300, 500, 520, 620], 0)
    assert at(300, trains=trains).takes_over == (None, 0)


def test_a_run_that_has_begun_is_off_the_step_and_no_closure_stops_it():
    problem = at(1050, ("A", "Alby", None, 1007), time_step=60, closures=[Closure(1050, 1100)])
    assert times(problem) == ([1007, 1127, 1200, 1440], 1)
    assert check(alone(problem)) == []


def test_reports_that_say_nothing_are_passed_over_with_the_reason():
    problem = at(900, ("A", "Halt", 950), ("A", "Mill", 2000), ("A", "Cove", None, 3000))
    assert times(problem) == ([1000, 1100, 1120, 1320], 0)
    assert sorted(fault.position for fault in problem.passed_over) == [0, 1, 2]
    assert "not at a loop or an end" in problem.passed_over[0].reason


THREE = [Train("A", 1), Train("B", 2), Train("C", 1, 100)]


@pytest.mark.parametrize(
    ("now", "reports", "words"),
    [
        (None, [("A", "Mill", 5)], "reports, but no time now"),
        (9, [("Z", "Mill", 5)], 'Report of "Z" at "Mill": there is no such train'),
        (9, [("A", "Mil", 5)], 'the nearest name is "Mill"'),
        (9, [("A", "Mill", 5), ("A", "Mill", None, 6)], "given twice"),
        (9, [("A", "Mill", 8, 5)], 'leaves "Mill" at 00:00:05, before it reaches "Mill"'),
        (9, [("A", "Alby", None, 60), ("A", "Mill", 5)], 'before it leaves "Alby" at 00:01'),
        (130, [], "A and B are under way towards each other in Mill – Cove. Reports are missing"),
        (
            300,
            [("A", "Mill", 100), ("B", "Mill", 200), ("C", "Mill", 250)],
            "A, B and C stand at Mill, which has 2 tracks. Correct their reports",
        ),
    ],
)
def test_reports_that_cannot_be_true(now, reports, words):
    with pytest.raises(InputError, match=words):
        at(now, *reports, trains=THREE)


def test_the_checker_keeps_the_past_and_forgives_it():
    trains = [Train("A", 1, 1000), Train("B", 1, 1000)]
    problem = at(1150, ("A", "Alby", None, 1000), ("B", "Alby", None, 1010), trains=trains)
    assert check(Timetable.of_legs(problem, [(1000, 1150), (1010, 1250)])) == []
    found = check(Timetable.of_legs(problem, [(1001, 1149), (1010, 1250)]))
    assert [conflict.kind for conflict in found] == ["past", "early"]


def test_a_train_under_way_is_held_outside_a_full_end_of_two_stations():
    line = Line([Segment(100, double_track=True)], ["Alby", "Cove"], to_tracks=1)
    trains = [Train("in", 1), Train("out", 2, 500, after="in"), Train("A", 1, 200)]
    timetable = dispatched(at(250, trains=trains, line=line))
    assert (timetable.arrivals[2], timetable.waits[2]) == (501, 201)
    assert story(timetable, "A") == (
        "A left Alby at 00:03:20, is under way from Alby to Cove, and reaches Cove at 00:08:21. "
        "It is held outside Cove until out is out of its way (3 min 21 s)."
    )


def test_setting_a_time_adopts_the_timetable_and_lifts_the_pins():
    problem = from_now(alone(train_changes.pinned(CROSSED, {"Up"})), 700)
    assert not any(train.is_pinned for train in problem.trains)
    assert [whereabouts(problem, name) for name in ("Up", "Down")] == [
        "stands at Mill",
        "is under way from Cove to Mill",
    ]
    assert alone(whole_day(problem)).leaves == CROSSED.leaves


@pytest.mark.parametrize(
    ("now", "name", "station", "expected"),
    [
        (100, "Down", None, [540, 1140, 1140, 1740]),
        (700, "Down", None, [240, 1140, 1140, 1740]),
        (700, "Up", None, [0, 600, 1140, 1740]),
        (100, "Up", "Mill", [0, 600, 1140, 1740]),
        (None, "Up", "Mill", [0, 600, 1140, 1740]),
        (None, "Down", None, [540, 1140, 1140, 1740]),
    ],
)
def test_a_delay_acts_where_the_train_is(now, name, station, expected):
    timetable = CROSSED if now is None else alone(from_now(CROSSED, now))
    problem = delayed(timetable, name, 300, station)
    assert times(problem, problem.index[name])[0] == expected


def test_a_delay_outlasts_moving_the_time_on_or_back():
    late = delayed(alone(from_now(CROSSED, 700)), "Down", 900)
    for now in (300, 1000):
        assert times(from_now(dispatched(late), now), 1)[0][:2] == [240, 1740]


def test_delaying_a_train_without_reports_keeps_its_past():
    assert times(delayed(alone(at(1200)), "A", 60)) == ([1000, 1100, 1120, 1380], 2)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda p: train_changes.cancelled(p, "Up"), "has left, and can no longer be cancelled"),
        (lambda p: train_changes.shifted(p, "Up", 60), "has left, so its start"),
        (lambda p: train_changes.shifted(p, "Down", -200), "would leave before now"),
        (lambda p: train_changes.copied(p, "Up", 99), "would leave before now"),
        (lambda p: train_changes.added(p, "New", Route(0, 1), 99), "would leave before now"),
        (lambda p: delayed(alone(p), "Up", 60, "Alby"), "It has one at Mill"),
        (lambda p: delayed(alone(from_now(CROSSED, 5000)), "Up", 60), "has arrived"),
    ],
)
def test_no_change_rewrites_the_past(change, words):
    with pytest.raises(InputError, match=words):
        change(from_now(CROSSED, 100))


def past(timetable, now):
    return {
        (run.train.name, visit.point, which): time
        for run in timetable.runs
        for visit in run.visits
        for which, time in enumerate(visit[1:])
        if time is not None and time < now and timetable.problem.line.is_loop(visit.point)
    }


@pytest.mark.parametrize("seed", range(8))
def test_through_a_day_the_past_never_changes_and_only_a_delay_makes_things_worse(seed):
    rng, day = random.Random(seed), working_day(seed)
    result = solve(replace(day, trains=day.trains[:6]))
    for step in range(1, 7):
        before = result.timetable
        now = (before.problem.now or 0) + rng.randint(1, 20)
        problem = from_now(before, now)
        running = [run.train.name for run in before.runs if run.arrival >= now]
        is_delayed = running and step % 2
        if is_delayed:
            same = Timetable.of_legs(problem, before.leaves)
            problem = delayed(same, rng.choice(running), rng.randint(1, 25))
        value, result = result.value, solve(problem)
        assert result.optimal
        assert past(result.timetable, now) == past(before, now)
        assert is_delayed or result.value <= value
