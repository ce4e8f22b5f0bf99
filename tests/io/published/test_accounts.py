"""Every time in a sheet is used or accounted for, and what misleads can be struck out."""

import pytest

from strsp2 import InputError, import_timetable
from strsp2.io.files.sources import Upload
from tests.support.files import file, workbook

ROWS = [
    ["Train", "1", "3", "5", "7"],
    ["Alby", "6:00", "7:00", "8:00", "9:00"],
    ["km12", "6:10", "7:10", "8:10", "9:10"],
    ["Mill", "6:17", "7:17", "8:17", "9:17"],
    ["Cove", "6:25", "7:25", "8:25", "9:25"],
]


def table(*more):
    return file("\n".join(",".join(row) for row in (*ROWS, *more)), "t.csv")


def test_a_station_may_be_named_like_a_distance():
    assert import_timetable(table()).line.points == ("Alby", "km12", "Mill", "Cove")


def test_a_row_of_times_that_is_not_used_is_named():
    problem = import_timetable(table(["Set goes on", "6:30", "9:55", "8:31", "13:40"]))
    assert problem.line.points[-1] == "Cove"
    assert any('row 6 ("Set goes on", 4 cells)' in notice for notice in problem.notices)


@pytest.mark.parametrize(
    ("strike", "stations", "trains"),
    [
        ("row:3", "Alby Mill Cove", "1357"),
        ("row:3-4", "Alby Cove", "1357"),
        ("column:C", "Alby km12 Mill Cove", "157"),
        ("Mill", "Alby km12 Cove", "1357"),
    ],
)
def test_a_row_or_a_column_is_struck_out(strike, stations, trains):
    problem = import_timetable(table(), leave_out=[strike])
    assert (" ".join(problem.line.points), "".join(problem.index)) == (stations, trains)


def test_a_sheet_is_struck_out():
    draft = [["Train", "9"], *([row[0], "1" + row[1]] for row in ROWS[1:])]
    book = Upload("t.xlsx", workbook(Day=ROWS, Draft=draft))
    assert "9" in import_timetable(book).index
    assert "9" not in import_timetable(book, leave_out=["sheet:Draft"]).index


@pytest.mark.parametrize(
    ("strike", "words"),
    [("row:x", "Write row:7"), ("row:40", "changes nothing"), ("sheet:Notes", "no sheet")],
)
def test_a_strike_that_hits_nothing_is_an_error(strike, words):
    with pytest.raises(InputError, match=words):
        import_timetable(table(), leave_out=[strike])


def test_a_trains_number_in_wide_digits_is_the_same_train():
    rows = "１０１,Alby,6:00\n101,Mill,6:10\n101,Cove,6:25\n3,Alby,7:00\n3,Mill,7:10\n3,Cove,7:25"
    problem = import_timetable(file(f"train,station,time\n{rows}", "t.csv"))
    assert [len(train.calls) for train in problem.trains] == [3, 3]
