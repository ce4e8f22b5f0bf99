"""Waits, comparisons, capacity and changes to the line."""

from dataclasses import replace

import pytest
from hypothesis import given

from strsp2 import InputError, Line, Problem, Segment, Timetable, Train, check, compare, solve
from strsp2.io.samples import samples
from strsp2.planning.comparing.comparison import (
    Entry,
    best_scores,
    grouped,
    references,
    yardstick,
)
from strsp2.planning.comparing.differences import Difference
from strsp2.planning.explaining.capacity import line_capacity, peak_hours
from strsp2.planning.explaining.explain import story
from strsp2.planning.solving.yardsticks import first_come_first_served, made_workable
from strsp2.present.comparison import finding, merged, without_timetable
from strsp2.present.differences import edits
from strsp2.railway.changes.line_changes import add_type, remove_type, split_segment
from strsp2.railway.line import Family
from tests.support.problems import problems

LINE = Line([240, 360, 120])
QUEUE = Problem(
    LINE,
    [Train("A", 1), Train("B", 1, 60), Train("C", 2, 120, due=300), Train("D", 1, 2000)],
    closures=[(2400, 3000)],
)


def test_each_kind_of_wait_has_its_reason():
    timetable = first_come_first_served(QUEUE)
    assert [timetable.reason(run) for run in timetable.runs] == [
        "",
        "waits 5 min for A to get far enough ahead",
        "waits 16 min for B to arrive",
        "waits 16 min 40 s for the closure that ends at 00:50",
    ]


@given(problems())
def test_every_wait_in_a_result_has_a_cause(problem):
    runs = [run for result in compare(problem) for run in result.timetable.runs]
    assert len(runs) == 8 * len(problem.trains)
    assert all((run.wait > 0) == (run.waits_for is not None) for run in runs)


def test_a_late_trains_story_follows_the_chain():
    assert story(first_come_first_served(QUEUE), "C") == (
        "C is ready at 00:02, leaves at 00:18 and arrives at 00:30, 25 min after its due time. "
        "It would be 9 min late even with the line to itself. It waits 16 min for B to arrive.\n"
        "B waits 5 min for A to get far enough ahead."
    )


def test_a_plan_is_made_workable_by_delays_alone():
    mended = made_workable(Timetable(QUEUE, [100, 0, 900, 5000]))
    assert mended.departures == (420, 60, 1140, 5000)
    assert check(mended) == []


def test_a_plan_with_conflicts_is_shown_but_cannot_win():
    entries = references(QUEUE, Timetable.at_ready_times(QUEUE))
    assert [entry.valid for entry in entries] == [True, True, False, True]
    assert entries[2].scores["total_completion"] == 0 < best_scores(entries)["total_completion"]
    assert [(entry.label, entry.valid) for entry in merged(entries)] == [
        ("First come, first served = A careful dispatcher = Your plan made workable", True),
        ("Your plan", False),
    ]


def test_a_plan_whose_order_is_a_deadlock_is_no_yardstick():
    line = Line([Segment(60, station_tracks=2), 60])
    problem = Problem(line, [Train("A", 1), Train("B", 1), Train("C", 2), Train("D", 2)])
    plan = Timetable.of_legs(problem, [(0, 900), (100, 1000), (200, 700), (300, 800)])
    entries = references(problem, plan)
    assert yardstick(problem, plan) is None
    assert "no timetable for “Your plan made workable”" in without_timetable(entries, problem)
    assert "deadlock" in finding([Entry.of(solve(problem))], None)


def test_a_reference_that_breaks_a_longest_wait_says_so_and_cannot_win():
    trains = [Train("A", 1), Train("B", 1, 10), Train("C", 2, 5, max_wait=720)]
    problem = Problem(LINE, trains)
    plan = Timetable(problem, [0, 360, 1080])
    entries = references(problem, plan)
    assert [(entry.label, entry.status, entry.valid) for entry in entries[1:]] == [
        ("A careful dispatcher", "breaks a longest wait", False),
        ("Your plan", "breaks a longest wait", False),
    ]
    assert (yardstick(problem), yardstick(problem, plan)) == tuple(entries[1:])
    assert best_scores(entries[1:]) == {}
    solved = Entry.of(solve(problem))
    assert best_scores([solved, *entries[1:]]) == solved.scores != entries[1].scores
    assert finding([solved], entries[1]).startswith(
        "A careful dispatcher does no worse in total waiting or late trains, but breaks a longest"
    )
    assert finding([], entries[1]).startswith("No timetable was found")


def test_the_finding_gives_no_figure_twice():
    problem = samples()["teaching"].read()
    entries = [Entry.of(result) for result in compare(problem)]
    assert len(grouped(entries)) >= 7
    assert finding(entries, references(problem)[-1]) == (
        "Against a careful dispatcher, optimising cuts late trains from 2 to 1. The price of "
        "“Fewest late trains” is 14 min more waiting than “Least waiting”."
    )


def test_the_finding_when_there_is_nothing_to_gain():
    problem = Problem(LINE, [Train("A", 1)])
    entries = [Entry.of(result) for result in compare(problem)]
    assert finding(entries, references(problem)[-1]).startswith("Nothing found beats a careful")


def test_moves_are_largest_first_and_skip_trains_that_stay():
    before, after = Timetable(QUEUE, [0, 400, 900, 3000]), Timetable(QUEUE, [0, 390, 1000, 3000])
    assert [(m.after.train.name, m.seconds) for m in Difference.between(before, after).moves] == [
        ("C", 100),
        ("B", -10),
    ]


def test_capacity_and_demand():
    assert line_capacity(Problem(LINE, [])) == (10, 10, 5)
    assert line_capacity(Problem(LINE, [], clearance=40, crossing_margin=140)) == (9, 9, 4)
    trains = [Train(str(i), 1 + i % 2, 7200 + 60 * i) for i in range(8)] + [Train("early", 1)]
    assert peak_hours(Problem(LINE, trains))[0] == (7200, 8, 9 * 360, 7 * 720 + 360)


def test_a_new_signal_keeps_the_running_times_and_cuts_the_waiting():
    line = add_type(Line([Segment(241, 300, "Long", 2.0), 60]), "slow", 150)
    split = split_segment(line, 0)
    assert split.points == ("Station 1", "New signal 1", "Signal 1", "Station 2")
    for family in (Family(kind, way) for kind in ("", "slow") for way in (1, 2)):
        assert split.running_time(family) == line.running_time(family)
    before = Problem(line, [Train("A", 1), Train("B", 1)])
    after = replace(before, line=split, clearance=1)
    assert solve(after).value == solve(before).value - 119
    assert edits(before, after) == ["segments: 2 → 3", "clearance: 0 min → 1 s"]


def test_types_are_added_once_and_removed():
    line = add_type(LINE, "slow", 150)
    assert line.running_time(Family("slow", 2)) == 1080
    assert remove_type(line, "slow") == LINE
    with pytest.raises(InputError, match="name of its own"):
        add_type(line, "slow", 200)


@pytest.mark.parametrize("name", samples())
def test_each_sample_reads_without_doubt_and_is_proven(name):
    problem = samples()[name].read()
    assert problem.notices == ()
    assert all(result.optimal for result in compare(problem, time_limit=60))


def test_the_wkd_day_has_its_known_conflicts_and_optimum():
    problem = samples()["wkd"].read()
    assert len(check(Timetable.at_ready_times(problem))) == 145
    assert solve(problem, "weighted_tardiness").value == 96_600
