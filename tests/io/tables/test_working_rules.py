"""The columns for signals, approaches, sidings, the ends' tracks and reports."""

import pytest

from strsp2 import Timetable, read_problem
from strsp2.io.files.delimited import write_csv
from strsp2.io.tables.calls import calls_sheet
from strsp2.io.tables.line import line_sheet
from strsp2.io.tables.reports import reports_sheet
from strsp2.io.tables.results import timetable_workbook
from strsp2.railway.reports import Report
from tests.support.files import LOOPS, file, notices, read, refusal

DAY = 86_400
WORKED = (
    "from,to,p,station_tracks,Signal,Approach (s),approach[goods],p[Goods],Sidings,"
    "from tracks,To_Tracks\n"
    "Alby,Mill,4,2,,45,1.5,5,no,3,\nMill,Halt,3,,nein,,,4,,,\nHalt,Cove,6,,,,,7,,,1\n"
)
TRAINS = "train,direction,ready\nA,1,6:00\nB,2,6:30\n"
REPORTS = "train,station,arrival,departure\nA,Alby,,6:02\nA,Mill,6:07,6:30\n"
NOW = 6 * 3600 + 600


def places(error):
    return [(fault.file, fault.row, fault.column, fault.value) for fault in error.faults]


def test_the_columns_of_a_line_are_read_and_written():
    problem = read(line=WORKED)
    line = problem.line
    assert [line.has_signal(point) for point in (1, 2)] == [True, False]
    assert (line.approach(1), line.approach(1, "Goods"), line.types) == (45, 90, ("Goods",))
    assert (line.has_sidings(1), line.from_tracks, line.to_tracks) == (False, 3, 1)
    assert problem.notices == ()
    for as_text in (True, False):
        assert read(line=write_csv(line_sheet(line, as_text))).line == line


@pytest.mark.parametrize(
    ("column", "cells"),
    [("signal", "S1 S2"), ("signal", "1 2"), ("sidings", "0 3"), ("approach", "steep level")],
)
def test_a_column_that_means_something_else_stays_ignored(column, cells):
    first, second = cells.split()
    problem = read(line=f"run_time,{column}\n4,{first}\n5,{second}\n")
    assert problem == read(line="run_time\n4\n5\n")
    assert f'"{column}" was ignored' in notices(problem)


@pytest.mark.parametrize("column", ["station_tracks,2", "loop,yes", "sidings,no"])
def test_the_last_row_does_not_limit_the_end(column):
    name, cell = column.split(",")
    problem = read(line=f"run_time,{name}\n4,\n5,{cell}\n")
    assert problem.line.has_sidings(2)
    assert f'Row 3, column "{name}"' in notices(problem)
    assert "give to_tracks" in notices(problem)


@pytest.mark.parametrize(
    ("old", "new", "place", "said"),
    [
        ("4,2,,", "4,2,no,", (2, "Signal", "no"), "a loop always has a signal"),
        ("4,2,,", "4,2,perhaps,", (2, "Signal", "perhaps"), "neither yes nor no"),
        (",45,", ",-5,", (2, "Approach (s)", "-5"), "0 or more"),
        (",4,,,\n", ",4,,2,\n", (3, "from tracks", "2"), "first row only"),
        (",4,,,\n", ",4,,,2\n", (3, "To_Tracks", "2"), "last row only"),
        (",,1\n", ",,0\n", (4, "To_Tracks", "0"), "not a number of tracks"),
    ],
)
def test_a_fault_of_the_line_has_its_place(old, new, place, said):
    error = refusal(line=WORKED.replace(old, new))
    assert places(error) == [("line.csv", *place)]
    assert said in str(error)


def replanned(reports, trains=TRAINS, now=NOW):
    return read(trains, LOOPS, now=now, reports=file(reports, "reports.csv"))


def test_reports_are_read_and_written():
    problem = replanned(REPORTS)
    assert problem.reports == (
        Report("A", "Alby", None, 21_720),
        Report("A", "Mill", 22_020, 23_400),
    )
    assert (problem.now, problem.notices) == (NOW, ())
    assert replanned(write_csv(reports_sheet(problem, as_text=True))) == problem


def test_a_report_passes_midnight_with_its_train():
    late = "train,direction,ready\nA,1,23:55\n"
    problem = replanned("train,station,departure\nA,Alby,0:05\n", late, DAY + 360)
    assert problem.reports[0].departure == DAY + 300


def test_a_report_at_a_halt_is_passed_over_with_its_row():
    said = notices(replanned(f"{REPORTS}A,Halt,6:33,\n"))
    assert 'reports.csv: Row 4, column "station", "Halt"' in said
    assert "passed over" in said


@pytest.mark.parametrize(
    ("old", "new", "place", "said"),
    [
        ("A,Mill", "Z,Mill", (3, "train", "Z"), "no such train"),
        ("Mill", "Mull", (3, "station", "Mull"), 'the nearest name is "Mill"'),
        ("Mill", "Alby", (3, "station", "Alby"), "twice"),
        ("6:07", "6:01", (3, "station", "Mill"), 'before it leaves "Alby" at 06:02'),
        ("6:07,6:30", ",", (3, "departure", ""), "no time"),
    ],
)
def test_a_fault_of_a_report_has_its_place(old, new, place, said):
    error = refusal(TRAINS, LOOPS, now=NOW, reports=file(REPORTS.replace(old, new), "reports.csv"))
    assert places(error) == [("reports.csv", *place)]
    assert said in str(error)


def test_a_workbook_does_not_give_its_reports_as_calls():
    problem = replanned(REPORTS)
    book = file(timetable_workbook(Timetable.at_ready_times(problem)), "day.xlsx")
    assert read_problem(book, book, book, calls=book, now=NOW, reports=book) == problem


def test_pinned_calls_are_written_only_if_there_are_any():
    calls = "train,station,arrival,departure,pinned\nA,Alby,,6:00,\nA,Mill,6:05,6:09,yes\n"
    problem = read(TRAINS, LOOPS, calls=calls)
    assert [call.pinned for call in problem.trains[0].calls] == [False, True]
    assert read(TRAINS, LOOPS, calls=write_csv(calls_sheet(problem))) == problem
    assert "pinned" not in calls_sheet(read(TRAINS, LOOPS, calls=calls.replace("yes", "")))[0]
