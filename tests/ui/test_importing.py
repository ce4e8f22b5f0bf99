"""Published timetables on the Trains page: recognised, shown, corrected, and only then taken."""

from datetime import date

import pytest

from strsp2.io.files.sources import Upload
from strsp2.ui.drafts.stored import SavedReview
from tests.io.editors.test_stated import NETWORK
from tests.support.files import FEED, LOOPS, read, workbook, zipped
from tests.support.pages import (
    choose,
    click,
    labelled,
    open_page,
    problem_in,
    text,
    upload,
    upload_all,
)

MATRIX = """\
Train,1,2,3,4
Days,Mo-Fr,Mo-Fr,Sa,Sa
Alby,6:00,6:20,9:00,10:25
Mill,6:10,6:10,9:10,10:15
Heath,6:15,6:05,9:15,10:10
Cove,6:25,5:55,9:25,10:00
"""
OUT = "Station,1,3\nAlby,6:00,9:00\nMill,6:10,9:10\nCove,6:25,9:25\n"
BACK = "Station,2,4\nCove,5:55,10:00\nMill,6:10,10:15\nAlby,6:20,10:25\n"
STOPS = "train,station,arrival,departure\nA,Alby,,6:00\nA,Mill,6:05,6:08\nA,Cove,6:20,\n"


def reviewing(data=MATRIX, name="timetable.csv"):
    return upload(open_page("trains"), "Train list", data, name)


def accepted(app):
    return problem_in(click(app, "Use this timetable"))


def names(problem):
    return sorted(train.name for train in problem.trains)


@pytest.mark.parametrize("as_workbook", [False, True])
def test_it_is_shown_first_then_becomes_the_plan_and_can_be_undone(as_workbook):
    app = open_page("trains")
    before, rows = problem_in(app), [row.split(",") for row in MATRIX.splitlines()]
    file = (workbook(Day=rows), "Book1.xlsx") if as_workbook else (MATRIX, "timetable.csv")
    upload(app, "Train list", *file)
    assert "4 stations and 4 trains (2 out, 2 back)" in text(app.markdown)
    assert labelled(app.multiselect, "Loops").value == ["Mill"]
    assert problem_in(app) == before
    assert accepted(app).line.points == ("Alby", "Mill", "Heath", "Cove")
    assert "Alby – Cove" in text(app.subheader)
    assert "no conflicts" in text(app.success)
    assert problem_in(click(app, "Undo")) == before


def test_cancelling_leaves_everything_as_it_was():
    app = click(reviewing(), "Cancel")
    assert "Trains (8)" in text(app.subheader)
    assert app.session_state.workspace.undo_steps == []


def test_a_service_day_a_train_and_a_station_are_left_out():
    app = reviewing()
    choose(app, app.pills, "Days", [0])
    choose(app, app.multiselect, "Leave out trains", ["2"])
    choose(app, app.multiselect, "Leave out stations", ["Heath"])
    choose(app, app.toggle, "Turn the line", True)
    choose(app, app.text_input, "Tolerance", "10")
    problem = accepted(app)
    assert (problem.line.points, problem.line.loops) == (("Cove", "Mill", "Alby"), ())
    assert [(train.name, train.due) for train in problem.trains] == [("1", 23_700)]


def test_the_track_is_corrected_and_checked_again():
    app = reviewing()
    assert "between opposing trains" in text(choose(app, app.multiselect, "Loops", []).error)
    choose(app, app.multiselect, "Loops", ["Mill"])
    choose(app, app.multiselect, "Double track", [("Heath", "Cove")])
    line = accepted(app).line
    assert line.loops == (1, 2)
    assert [segment.double_track for segment in line.segments] == [False, False, True]


def test_a_correction_that_cannot_be_made_says_why_and_is_taken_back():
    app = reviewing()
    choose(app, app.multiselect, "Leave out trains", ["1", "2", "3", "4"])
    assert "Leave out less" in text(app.error)
    assert labelled(app.multiselect, "Leave out trains").value == []
    assert len(accepted(app).trains) == 4


def test_two_files_come_together_or_one_after_the_other():
    together = upload_all(open_page("trains"), "Train list", {"out.csv": OUT, "back.csv": BACK})
    in_turn = upload(reviewing(OUT), "Another file", "fruit\napple\n", "wrong.csv")
    assert "wrong.csv: is not a timetable" in text(in_turn.error)
    upload(in_turn, "Another file", BACK, "back.csv")
    assert accepted(together) == accepted(in_turn)
    assert names(problem_in(together)) == ["1", "2", "3", "4"]


def test_a_network_is_refused_until_its_branch_is_left_out():
    branch = "B,Alby,,7:00\nB,Mill,7:05,7:06\nB,Quarry,7:20,\n"
    back = "C,Cove,,8:00\nC,Mill,8:10,8:11\nC,Alby,8:16,\n"
    app = reviewing(STOPS + branch + back)
    assert "one line at a time" in text(app.error)
    choose(app, app.multiselect, "not to be read", ["Quarry"])
    assert accepted(app).line.points == ("Alby", "Mill", "Cove")


def test_pasted_cells_are_recognised_too():
    app = open_page("trains")
    app.text_area[0].set_value(MATRIX.replace(",", "\t"))
    assert len(accepted(click(app, "Read the pasted")).trains) == 4


def test_a_table_that_is_neither_says_so_both_ways():
    app = reviewing("fruit,colour\napple,red\n")
    assert "nothing has changed" in text(app.error)
    assert "is not a timetable" in text(click(app, "Read it as a published").error)


def test_a_list_of_stops_can_be_the_calls_of_the_present_trains():
    problem = read("train,direction,ready,weight\nA,1,6:00,7\n", LOOPS)
    app = upload(open_page("trains", problem), "Train list", STOPS)
    called = problem_in(click(app, "calls of my trains"))
    assert (called.line, called.trains[0].weight) == (problem.line, 7)
    assert len(called.trains[0].calls) == 3


def with_feed(files=FEED, box="GTFS"):
    app = upload(open_page("trains"), box, zipped(files), "feed.zip")
    assert "Choose both stations" in text(click(app, "Import").error)
    labelled(app.selectbox, "Station 1").set_value("Alby")
    labelled(app.selectbox, "Station 2").set_value("Cove")
    return app


def test_a_feed_gives_a_whole_line_even_through_the_ordinary_upload():
    app = click(with_feed(box="Train list"), "Import")
    assert "Read as a GTFS feed" in text(app.markdown)
    assert all(train.calls for train in accepted(app).trains)


def test_a_feed_gives_one_section():
    app = with_feed()
    labelled(app.radio, "Take").set_value("One section")
    assert names(problem_in(click(app, "Import"))) == ["back", "out"]
    assert "Assumed: one track" in text(app.warning)


def test_any_day_of_a_long_calendar_can_be_picked():
    calendar = FEED["calendar.txt"].replace("20260331", "99991231")
    app = with_feed(FEED | {"calendar.txt": calendar})
    labelled(app.date_input, "Service date").set_value(date(2090, 5, 15))
    accepted(click(app, "Import"))
    assert "Alby – Cove, 2090-05-15" in text(app.subheader)


def test_a_row_is_struck_out_in_the_review():
    app = reviewing()
    choose(app, app.multiselect, "Strike out rows", ["5"])
    assert accepted(app).line.points == ("Alby", "Mill", "Cove")


def test_an_inference_is_switched_off_in_the_review():
    app = reviewing("Train,1,9,2\nAlby,6:00,6:00,7:25\nMill,6:10,6:10,7:15\nCove,6:25,6:25,7:00\n")
    assert "2 trains" in text(app.markdown)
    choose(app, app.pills, "Explain clashes by", [])
    assert names(accepted(app)) == ["1", "2", "9"]


def test_a_date_outside_the_feed_is_refused_and_no_other_day_imported():
    app = with_feed()
    box = labelled(app.date_input, "Service date")
    assert box.min < date(2025, 1, 1)  # The browser drops what is typed outside the bounds.
    box.set_value(date(2025, 1, 1))
    assert "has no service on 2025-01-01" in text(click(app, "Import").error)


def test_a_station_is_offered_in_each_spelling_and_a_season_can_be_taken():
    app = with_feed(FEED | {"stops.txt": FEED["stops.txt"].replace("Dale", "Braşov")})
    assert "Braşov · Brasov · Brașov" in labelled(app.selectbox, "Station 1").options
    labelled(app.date_input, "Service date").set_value(date(2026, 3, 2))
    labelled(app.date_input, "Until").set_value(date(2026, 3, 15))
    click(click(app, "Import"), "Use this timetable")
    assert len(app.session_state.workspace.draft.tables.season.dates) == 10


def test_a_tables_days_become_kinds_in_the_review():
    app = reviewing()
    choose(app, app.toggle, "as kinds of day", True)
    assert names(accepted(app)) == ["1", "2"]
    assert app.session_state.workspace.draft.tables.all_kinds == ("Mon-Fri", "Sat")


def test_a_branch_is_chosen_in_the_review_and_the_file_is_kept():
    app = reviewing(NETWORK, "line.fpl")
    choose(app, app.selectbox, "To", "Ästhal")
    assert accepted(app).line.points == ("A", "J", "Ästhal")
    assert app.session_state.workspace.draft.original.options["destination"] == "Ästhal"


def test_a_review_that_was_stored_in_two_parts_goes_on():
    source = {"encoding": None, "unread": ["row:5"], "origin": None, "day": "", "buses": False}
    choices = {"tolerance": "10", "day": "", "without_kinds": [["Days", "Sa"]], "reverse": True}
    app, file = open_page("trains"), Upload("t.csv", MATRIX.encode())
    app.session_state.workspace.review = SavedReview(
        (file,), {"source": source, "choices": choices}
    )
    problem = accepted(app.run())
    assert (problem.line.points, names(problem)) == (("Cove", "Mill", "Alby"), ["1", "2"])
    assert problem.trains[problem.index["1"]].due == 23_700
