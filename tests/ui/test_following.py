"""An edit takes effect, and whatever else it changes is said."""

from dataclasses import replace

import pytest

from strsp2 import Closure, Line, Problem, Segment, Timetable, Train, check
from strsp2.io.files.delimited import write_csv
from strsp2.railway.changes.line_changes import token_worked
from strsp2.railway.changes.train_changes import pinned
from strsp2.railway.train import Call
from tests.support.pages import (
    choose,
    click,
    delete_row,
    labelled,
    open_editor,
    problem_in,
    run,
    text,
    type_in,
    upload,
)

LINE = Line(
    [
        Segment(300, station_tracks=2, stop=60, type_times={"freight": 600}),
        Segment(180, stop=30, type_times={"freight": 360}),
        Segment(300, type_times={"freight": 600}),
    ],
    ["Alby", "Mill", "Heath", "Cove"],
)
OUT = [
    Call("Alby", None, 21_600),
    Call("Mill", 21_900, 21_960),
    Call("Heath", 22_140, 22_200),
    Call("Cove", 22_500),
]
BACK = [Call("Cove", None, 21_420), Call("Mill", 21_900, 21_960), Call("Alby", 22_260)]
DAY = Problem(
    LINE,
    [
        Train("Out", 1, 21_600, 22_680, calls=OUT),
        Train("Back", 2, 21_420, calls=BACK),
        Train("Goods", 1, 30_000, type="freight", destination="Mill"),
    ],
    [Closure(40_000, 41_000, "Mill", "Heath")],
)


def minutes(app, train=0):
    calls = problem_in(app).trains[train].calls
    return [(time - 21_600) / 60 for c in calls for time in (c.arrival, c.departure) if time]


def said(app):
    return text(app.info).replace("` ", "").replace(" `", "")


def test_calls_follow_a_running_time_unless_the_user_keeps_them():
    app = type_in(open_editor("line", DAY), "line", 0, run_time="15")
    assert minutes(app) == [0, 15, 16, 19, 20, 25]
    assert problem_in(app).trains[0].due == 22_680
    assert "retimed the calls of Out and Back" in said(app)
    assert minutes(click(app, "Keep their times")) == [0, 5, 6, 9, 10, 15]
    assert problem_in(app).line.segments[0].run_time == 900


def test_calls_follow_a_stop_and_a_time_that_was_first_mistyped():
    app = type_in(open_editor("line", DAY), "line", 0, stop="three")
    type_in(app, "line", 0, to="Mühle")
    assert minutes(type_in(app, "line", 0, stop="3")) == [0, 5, 8, 11, 12, 17]


def test_pinned_trains_that_come_to_clash_are_called_pinned():
    fixed = pinned(Timetable.at_ready_times(DAY), ["Out", "Back"])
    assert not check(Timetable.at_ready_times(fixed))
    app = type_in(open_editor("line", fixed), "line", 0, run_time="15")
    assert "pinned" in said(app)


def test_retiming_gives_the_lines_times_and_keeps_stops_and_first_departure():
    slow = replace(LINE, segments=[replace(s, run_time=600) for s in LINE.segments])
    app = open_editor("trains", replace(DAY, line=slow))
    labelled(app.multiselect, "Trains to retime").set_value(["Out"])
    assert minutes(click(app, "Retime them")) == [0, 10, 11, 21, 22, 32]
    assert problem_in(app).trains[1] == DAY.trains[1]


def test_another_type_says_that_the_calls_stay_and_offers_its_times():
    app = type_in(open_editor("trains", DAY), "trains", 0, type="freight")
    assert minutes(click(app, "Retime from the line")) == [0, 10, 11, 17, 18, 28]


def test_the_downloaded_list_can_be_uploaded_again_with_nothing_lost():
    app = open_editor("trains", "brasov")
    before = app.session_state.workspace.draft
    upload(app, "Train list", write_csv(before.tables.trains.as_sheet()), "trains.csv")
    after = app.session_state.workspace.draft
    assert (after.title, after.plan) == (before.title, before.plan)
    assert problem_in(app) == before.tables.reading.problem


def test_another_list_says_what_goes_with_the_old_one():
    app = open_editor("trains", "brasov")
    upload(app, "Train list", "train,direction,ready\nA,1,6:00\n", "Easter.csv")
    assert all(words in said(app) for words in ("246 calls", "your plan", "Easter"))


def test_a_header_alone_changes_nothing():
    app = upload(open_editor("trains", DAY), "Train list", "train,from,ready\n")
    assert (problem_in(app), list(app.success)) == (DAY, [])
    assert "no trains" in text(app.error)


def test_a_new_last_station_leaves_the_trains_and_token_working_as_they_were():
    day = replace(DAY, line=token_worked(LINE))
    app = type_in(open_editor("line", day), "line", 3, to="Dale")
    problem = problem_in(type_in(app, "line", 3, run_time="4"))
    assert problem.line.is_token_worked
    assert [j.earliest for j in problem.journeys] == [j.earliest for j in day.journeys]
    assert [j.route for j in problem.journeys] == [j.route for j in day.journeys]
    longer = problem_in(click(app, "on to Dale"))
    assert [j.route for j in longer.journeys] == [(0, 4), (4, 0), (0, 1)]
    assert longer.journeys[1].earliest[1:] == day.journeys[1].earliest


def test_deleting_the_last_station_cuts_the_trains_back_at_their_own_times():
    calls = [BACK[0], Call("Heath", 21_600, 21_660), *BACK[1:]]
    trains = [DAY.trains[0], replace(DAY.trains[1], calls=calls)]
    app = delete_row(open_editor("line", Problem(token_worked(LINE), trains)), "line", 2)
    problem = problem_in(app)
    assert (problem.line.is_token_worked, app.toggle[0].value) == (True, True)
    assert [train.ready for train in problem.trains] == [21_600, 21_660]
    assert all(words in said(app) for words in ("2 calls", "Heath"))


def test_a_name_that_was_taken_can_be_corrected():
    app = type_in(open_editor("trains", DAY), "trains", 0, train="Back")
    first, back, _ = problem_in(type_in(app, "trains", 0, train="First")).trains
    assert (list(first.calls), list(back.calls)) == (OUT, BACK)
    app = type_in(open_editor("line", DAY), "line", 0, to="Heath")
    (closure,) = problem_in(type_in(app, "line", 0, to="Mühle")).closures
    assert (closure.from_point, closure.to_point) == ("Mühle", "Heath")


def test_removing_a_type_or_a_loop_says_what_becomes_of_the_trains():
    assert "Goods takes 5 min instead of 10 min" in said(click(open_editor("line", DAY), "Remove"))
    assert "Goods" in said(type_in(open_editor("line", DAY), "line", 0, station_tracks=""))


def test_a_ready_time_that_is_typed_back_brings_the_calls_and_the_due_time_back():
    app = type_in(open_editor("trains", DAY), "trains", 0, ready="05:00")
    assert minutes(app) == [-60, -55, -54, -51, -50, -45]
    assert problem_in(type_in(app, "trains", 0, ready="06:00")) == DAY
    assert minutes(type_in(app, "trains", 0, ready="06:10")) == [0, 5, 6, 9, 10, 15]
    assert "late" in said(app)
    assert minutes(click(app, "Move")) == [10, 15, 16, 19, 20, 25]


def test_the_grid_stays_while_it_is_typed_in_and_then_shows_what_followed():
    app = open_editor("trains", DAY)
    grid = app.dataframe[0].proto.id
    type_in(type_in(app, "trains", 0, ready="05:00"), "trains", 1, ready="04:00")
    assert app.dataframe[0].proto.id == grid
    assert run(app).dataframe[0].value["due"].iloc[0] == "05:18"


@pytest.mark.parametrize(
    ("extra", "edit", "words"),
    [
        ("two ends", lambda app: choose(app, app.text_input, "at the end", "1"), "Link the sets"),
        ("no sidings", lambda app: type_in(app, "line", 0, sidings=False), "Link the sets"),
        ("Approach", lambda app: type_in(app, "line", 1, approach="1"), "Heath has no loop"),
    ],
)
def test_a_setting_that_has_no_effect_says_why(extra, edit, words):
    app = open_editor("line", DAY)
    assert words not in text(choose(app, app.checkbox, extra, True).warning)
    assert words in text(edit(app).warning)


def test_a_time_back_of_its_own_is_said_to_stay_and_can_follow():
    segments = [replace(LINE.segments[0], run_time_back=330), *LINE.segments[1:]]
    day = replace(DAY, line=replace(LINE, segments=segments))
    app = type_in(open_editor("line", day), "line", 0, run_time="15")
    assert "Time back" in said(app)
    segment = problem_in(click(app, "by as much")).line.segments[0]
    assert (segment.run_time_back, segment.type_times) == (930, {"freight": (1200, 1200)})


def test_a_train_that_is_cut_short_is_told_to_keep_its_calls_and_does():
    app = type_in(open_editor("trains", DAY), "trains", 0, to="Mill")
    assert "due time" in said(app)
    app = type_in(open_editor("line", problem_in(app)), "line", 0, run_time="6")
    assert minutes(app) == [0, 6, 7, 10, 11, 16]


def test_the_calls_of_a_train_that_has_left_do_not_follow_its_ready_time():
    app = type_in(open_editor("trains", replace(DAY, now=22_000)), "trains", 0, ready="05:00")
    assert (minutes(app), "has left" in said(app)) == ([0, 5, 6, 9, 10, 15], True)


def test_swapping_two_names_retimes_nothing():
    twin = replace(DAY.trains[0], name="Twin", calls=[*OUT[:3], Call("Cove", 22_560)])
    app = open_editor("trains", replace(DAY, trains=[DAY.trains[0], twin]))
    type_in(type_in(app, "trains", 0, train="Twin"), "trains", 1, train="Out")
    assert ("retimed" in said(app), list(problem_in(app).trains[0].calls)) == (False, OUT)
