"""Each explanation of a clash: when it is given, what it says, and that it can be switched off."""

from dataclasses import replace

import pytest

from strsp2 import InputError, Line, Segment
from strsp2.io.inference.building import build_problem
from strsp2.io.inference.options import INFERENCES, ImportOptions
from tests.support.listings import conflicts, hourly, listing, loops

DAYS = {
    "same-train": listing("ABC", "A0 B10 C20", "A0 B10 C20", "C30 B40 A50"),
    "rounding": listing("ABC", "A0 B10 C20", "C1 B9 A19", "A60 B70 C80", "C90 B98 A108"),
    "waits": listing("ABC", *hourly("A0 B15 C25", "C2 B12 A22")),
    "unlisted-loops": listing("ABC", *hourly("A10 B30 C40", "C0 B10 A30")),
    "signals": listing("ABC", *hourly("A0 B10 C14", "A5 B15 C19")),
    "double-track": listing(
        "ABCD", *hourly("A0 B10 C20 D30", "D0 C10 B20 A30", "D20 C30 B40 A50", "A40 B50 C60 D70")
    ),
}


def test_every_inference_has_its_day():
    assert list(DAYS) == list(INFERENCES)


@pytest.mark.parametrize("name", DAYS)
def test_it_explains_the_day_and_without_it_something_else_must(name):
    found = build_problem(DAYS[name])
    assert (found.inferences, conflicts(found.problem)) == ({name}, [])
    without = build_problem(DAYS[name], ImportOptions(off=[name]))
    assert name not in without.inferences
    assert without.inferences or conflicts(without.problem)


@pytest.mark.parametrize("name", DAYS)
def test_with_no_inference_the_clashes_stay_conflicts(name):
    assert conflicts(build_problem(DAYS[name], ImportOptions(off=list(INFERENCES))).problem)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("same-train", '"0" and "1" from A to C'),
        ("waits", '(4 trains): "0" reaches B at 00:10, not 00:15'),
        ("unlisted-loops", "A – B loop (8 trains)"),
        ("signals", "1 between A and B (8 trains)"),
        ("double-track", "where 16 trains meet others"),
    ],
)
def test_the_notice_says_what_and_from_how_many_trains(name, words):
    assert words in " ".join(build_problem(DAYS[name]).problem.notices)


def test_one_train_that_follows_too_closely_shows_no_signal():
    problem = build_problem(listing("ABC", "A0 B10 C14", "A5 B15 C19", "A60 B70 C74")).problem
    assert (problem.line.points, conflicts(problem)) == (("A", "B", "C"), ["following"])


def test_one_mistimed_train_shows_no_double_track_however_many_it_meets():
    trains = [f"A{t} B{t + 10} C{t + 20} D{t + 30}" for t in (10, 30, 50, 70)]
    problem = build_problem(listing("ABCD", *trains, "D25 C45 B55 A75")).problem
    assert not any(segment.double_track for segment in problem.line.segments)


def test_a_set_that_runs_on_is_one_train_and_one_that_turns_is_linked():
    listed = listing("ABC", "A0 B10", "B12 C22", "C30 B40 A50")
    listed = replace(listed, trains=tuple(replace(train, set="X") for train in listed.trains))
    problem = build_problem(listed).problem
    assert [(t.name, t.after) for t in problem.trains] == [("0 / 1", ""), ("2", "0 / 1")]
    assert loops(problem) == {}


def test_on_the_users_own_line_no_track_is_inferred():
    own = Line([Segment(600), Segment(300), Segment(300)], ["A", "B", "New", "C"])
    problem = build_problem(listing("ABC", "A0 B10 C20", "C0 B10 A20"), own_line=own).problem
    assert (problem.line, conflicts(problem)) == (own, ["opposing"])
    with pytest.raises(InputError, match="two stations in common"):
        build_problem(listing("XYC", "X0 Y10 C20"), own_line=own)


def test_token_working_is_offered_only_where_no_train_follows_another():
    apart, close = (listing("ABC", "A0 B10 C20", later) for later in ("A20 B30 C40", "A10 B20 C30"))
    assert [build_problem(each).suits_tokens for each in (apart, close)] == [True, False]
    line = build_problem(apart, ImportOptions(token_working=True)).problem.line
    assert not line.has_signal(1)


def test_a_run_far_from_the_others_is_pointed_out():
    problem = build_problem(listing("ABC", *hourly("A0 B10 C20"), "A300 B350 C360")).problem
    assert any('"4" takes 50 min from A' in notice for notice in problem.notices)


def signals(problem):
    return sum(name.startswith("Signal") for name in problem.line.points)


def test_an_express_with_no_times_passes_halfway_through_the_others_stand():
    """If it came as late as a whole block allows, the other would leave a minute behind it."""
    close = hourly("A100 B110 C122", "A105 B115 C127")
    problem = build_problem(listing("ABCD", "A0 B12-19 C33 D43", "A9 D38", *close)).problem
    assert (conflicts(problem), signals(problem) <= 6) == ([], True)


def test_one_pair_of_trains_shows_no_more_than_a_few_signals():
    trains = *hourly("A0 B10", "A5 B15"), "B300 C312", "B301 C314"
    problem = build_problem(listing("ABC", *trains), ImportOptions(off=["rounding"])).problem
    assert (signals(problem), conflicts(problem)) == (1, ["following"])


def test_an_express_overtakes_where_the_other_need_not_leave_late():
    stopping = [f"A{t} B{t + 12} C{t + 14} D{t + 20}" for t in (100, 130, 160, 190)]
    problem = build_problem(listing("ABCD", *stopping, "A0 B12 C18 D24", "A8 D18")).problem
    assert loops(problem) == {"C": 2}


def in_seconds(listed):
    def call(each):
        return replace(each, arrival=each.arrival // 60, departure=each.departure // 60)

    trains = (replace(train, calls=tuple(map(call, train.calls))) for train in listed.trains)
    return replace(listed, trains=tuple(trains))


def test_no_loop_is_added_for_trains_that_miss_a_station_by_seconds():
    out = "A5 B275-305 C425", "A3605 B3875-3905 C4025"
    listed = in_seconds(listing("ABC", *out, "C100 B220-250 A520", "C3715 B3835-3865 A4135"))
    assert build_problem(listed).problem.line.points == ("A", "B", "C")


def test_a_train_that_is_listed_again_in_whole_minutes_is_one():
    listed = in_seconds(listing("ABC", "A0 B240-300 C600", "A30 B270-330 C630"))
    (train,) = build_problem(listed).problem.trains
    assert train.ready == 30


def test_signals_are_added_as_far_as_they_fit():
    stations = [chr(0x100 + at) for at in range(51)]
    trains = [" ".join(f"{s}{t + 20 * at}" for at, s in enumerate(stations)) for t in (0, 4, 8)]
    problem = build_problem(listing(stations, *trains)).problem
    assert (signals(problem), "at most 200 segments" in " ".join(problem.notices)) == (148, True)
