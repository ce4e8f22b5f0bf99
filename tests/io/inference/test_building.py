from dataclasses import replace

import pytest

from strsp2 import InputError
from strsp2.io.inference.building import build_problem
from strsp2.io.inference.options import ImportOptions
from tests.support.listings import conflicts, hourly, listing, loops


def calls(problem, name):
    return {call.station: call for call in problem.trains[problem.index[name]].calls}


@pytest.mark.parametrize(
    ("trains", "expected"),
    [
        (["A0 B10 C20 D30", "D40 C50 B60 A70"], {}),
        (["A0 B10 C20 D30", "D10 C20 B30 A40"], {"C": 2}),
        (["A0 B10", "D40 C50 B60 A70"], {"B": 2}),
        (["A0 B10-30 C40 D50", "A12 B18 C24 D30"], {"B": 2}),
        (["A0 B10-40 C50 D60", "A10 B20-25 C35 D45", "D0 C10 B22-23 A33"], {"B": 3}),
    ],
)
def test_loops_are_where_trains_cross_overtake_start_or_end(trains, expected):
    problem = build_problem(listing("ABCD", *trains)).problem
    assert (loops(problem), conflicts(problem)) == (expected, [])


def test_a_guess_makes_no_loop_and_no_conflict():
    """In proportion, the express would meet the last train at its halt B."""
    trains = "A0 B10 C20-22 D32", "D11 C21 B31 A41", "D100 A130", "A104 B112 C114-118 D128"
    problem = build_problem(listing("ABCD", *trains)).problem
    assert (loops(problem), conflicts(problem)) == ({"C": 2}, [])
    passes = calls(problem, "2")["C"]
    assert (passes.departure, passes.estimated) == (114 * 60, True)


def test_two_trains_without_times_cross_at_a_loop():
    trains = "A0 B10-12 C22", "C1 B11 A21", "A100 C120", "C105 A125"
    problem = build_problem(listing("ABC", *trains)).problem
    assert calls(problem, "2")["B"].estimated and calls(problem, "3")["B"].estimated
    assert (conflicts(problem), problem.line.is_double(0)) == ([], False)


def test_a_train_that_stands_shows_the_loop_at_which_an_express_passes():
    problem = build_problem(listing("ABCD", "A0 B10 C20-26 D36", "D15 A40")).problem
    assert (loops(problem), conflicts(problem)) == ({"C": 2}, [])


def test_double_track_where_trains_often_meet_between_stations():
    trains = hourly("A5 B15 C25-28 D38", "D0 C10 B20 A30", "D17 C27 B37 A47", "C30 B40 A50")
    trains += hourly("A33 B43 C53", "C49 B59 A69")
    problem = build_problem(listing("ABCD", *trains)).problem
    assert (problem.line.segments[0].double_track, conflicts(problem)) == (True, [])


def test_one_meeting_between_stations_is_a_conflict():
    problem = build_problem(
        listing("ABC", "A0 B10 C20", "C5 B15 A25", *hourly("A30 B40 C50"))
    ).problem
    assert conflicts(problem) == ["opposing"]
    assert any('"0" and "1" clash' in notice for notice in problem.notices)


def test_waits_that_a_table_of_departures_hides_are_no_double_track():
    problem = build_problem(listing("ABC", *hourly("A0 B14 C24", "C2 B12 A22"))).problem
    assert (loops(problem), problem.line.is_double(0)) == ({"B": 2}, False)


def test_only_a_stop_for_another_train_may_be_cut():
    problem = build_problem(
        listing("ABC", "A0 B10-18 C28", "C5 B15-16 A26", "A60 B70-75 C85")
    ).problem
    least = [problem.journeys[problem.index[name]].legs[1].stop for name in "012"]
    assert least == [60, 60, 300]


def test_corrections():
    listed = listing("ABCD", "A0 B10 C20 D30", "D10 C20 B30 A40", "A60 B70")
    corrections = ImportOptions(
        without_trains=["2"],
        without_stations=["A"],
        reverse=True,
        tracks={"C": 4},
        double_track=[["B", "C", True]],
    )
    problem = build_problem(listed, corrections).problem
    assert (problem.line.points, loops(problem)) == (("D", "C", "B"), {"C": 4})
    assert ([t.direction for t in problem.trains], problem.line.is_double(1)) == ([2, 1], True)
    assert conflicts(build_problem(listed, ImportOptions(tracks={"C": 1})).problem) == ["opposing"]
    with pytest.raises(InputError, match='"B" needs two tracks or more, as "2" start'):
        build_problem(listed, ImportOptions(tracks={"B": 1}))


def test_an_overfull_day_is_refused_before_the_work():
    trains = [f"A{start} B{start + 300}" for start in range(250)]
    with pytest.raises(InputError, match=r"31,125 pairs of trains .* limit of 20,000"):
        build_problem(listing("AB", *trains))


def test_a_stop_that_is_not_for_passengers_is_not_public():
    listed = listing("ABCD", "A0 B10-12 C20-22 D30")
    (train,) = listed.trains
    calls = [replace(call, stop=0) if call.station == "B" else call for call in train.calls]
    (made,) = build_problem(replace(listed, trains=(train.with_calls(calls),))).problem.trains
    assert [call.public for call in made.calls] == [True, False, True, True]
