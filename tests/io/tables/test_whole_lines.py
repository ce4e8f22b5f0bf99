"""The columns for loops, stops, calls, partial closures, longest waits and turnarounds."""

import re
from datetime import date
from pathlib import Path

import pandas as pd
import pytest

from strsp2 import Call, Closure, InputError, Timetable, Train, read_problem, read_timetable
from strsp2.io.tables.line import line_sheet
from strsp2.io.tables.problem import read_changes
from strsp2.io.tables.results import timetable_sheet
from tests.support.files import LOOPS, file, notices, read, refusal

DAY = 86_400
CALLS = "train,station,arrival,departure\nA,Alby,,6:00\nA,Mill,6:05,6:07\nA,Cove,6:20,\n"
NAMED = "train\nA\n"


def places(error):
    return [(fault.file, fault.row, fault.column, fault.value) for fault in error.faults]


def test_loops_double_track_and_stops():
    line = read(
        line="from,to,p,Loop,Station tracks,Double track,Stop (s),p[Goods],stop[goods]\n"
        "A,B,4,yes,,ja,30,5,0\nB,C,4,,unlimited,no,,5,\nC,D,4,no,1,,0,5,2\nD,E,4,,,,,5,\n"
    ).line
    assert [s.station_tracks for s in line.segments] == [2, "unlimited", 1, 1]
    assert [s.double_track for s in line.segments] == [True, False, False, False]
    assert [s.stop for s in line.segments] == [30, None, 0, None]
    assert [s.type_stops for s in line.segments] == [{"Goods": 0}, {}, {"Goods": 120}, {}]


def test_a_list_of_names_takes_the_rest_from_its_calls():
    problem = read(NAMED, LOOPS, calls=CALLS.replace("A,Alby,,6:00\n", ""))
    wanted = Call("Mill", 21_900, 22_020), Call("Cove", 22_800)
    assert problem.trains == (Train("A", 1, 22_020, origin="Mill", calls=wanted),)
    assert problem.notices == ()


def test_the_manuals_calls_fit_its_trains_and_line():
    manual = (Path(__file__).parents[3] / "docs" / "formats.md").read_text(encoding="utf-8")
    tables = dict(re.findall(r"```csv (\w+)\n(.*?)```", manual, re.S))
    problem = read(tables["trains"], tables["line"], calls=tables["calls"])
    assert (problem.journeys[0].arrival, problem.notices) == (24_120, ())


def test_a_row_overrules_the_calls():
    (train,) = read("train,to,ready\nA,Mill,6:10\n", LOOPS, calls=CALLS).trains
    assert (train.destination, train.ready, len(train.calls)) == ("Mill", 22_200, 3)
    (train,) = read("train,from\nA,Mill\n", LOOPS, calls=CALLS).trains
    assert (train.origin, train.ready) == ("Mill", 22_020)


def test_a_ready_time_before_the_first_call_gets_a_notice():
    assert "move its calls" in notices(read("train,ready\nA,5:50\n", LOOPS, calls=CALLS))
    from_mill = CALLS.replace("A,Alby,,6:00\n", "")
    assert read("train,from,ready\nA,Alby,6:01\n", LOOPS, calls=from_mill).notices == ()


@pytest.mark.parametrize("apostrophe", "’‘`´ʼʻ")
def test_any_apostrophe_names_the_same_station(apostrophe):
    line = f"from,to,p,loop\nAlby,King's Mill,4,yes\nKing{apostrophe}s Mill,Cove,4,\n"
    (train,) = read(f"from,to\nAlby,King{apostrophe}s Mill\n", line).trains
    assert train.destination == f"King{apostrophe}s Mill"


def test_calls_pass_midnight_and_share_the_lists_days():
    late = "train,station,departure\nA,Alby,23:55\nA,Cove,0:10\n"
    problem = read(NAMED, LOOPS, calls=late)
    assert problem.trains[0].calls[1].departure == DAY + 600
    assert "next day" in notices(problem)
    dated = late.replace("23:55", "2026-03-04 23:55").replace("0:10", "2026-03-05 0:10")
    problem = read("train,ready\nA,2026-03-05 0:05\n", LOOPS, calls=dated)
    assert (problem.first_day, problem.trains[0].ready) == (date(2026, 3, 4), DAY + 300)


def test_data_frames():
    line = pd.DataFrame(
        {"from": ["A", "B"], "to": ["B", "C"], "run_time": 4, "station_tracks": [2, None]}
    ).assign(double_track=[True, False])
    trains = pd.DataFrame({"train": [1, 2], "from": [None, "B"], "to": [None, "A"]})
    trains = trains.assign(after=[None, 1], turnaround=pd.to_timedelta([None, "5min"]))
    calls = pd.DataFrame({"train": 1, "station": ["A", "B"], "departure": ["6:00", "6:05"]})
    problem = read_problem(trains, line, calls=calls, max_wait=600)
    assert problem.trains[1] == Train("2", 2, origin="B", after="1", turnaround=300)
    assert (problem.trains[0].destination, problem.max_wait) == ("B", 600)
    assert problem.line.is_double(0)


@pytest.mark.parametrize(
    ("closures", "points"),
    [
        ("from,to\n7:00,8:00\n", ()),
        ("start,end,from,to\n7:00,8:00,mill,Halt\n", ("Mill", "Halt")),
        ("von,bis,Beginn,Ende\nMill,,7:00,8:00\n", ("Mill", "")),
        ("from,to,from station,to station\n7:00,8:00,Alby,Mill\n", ("Alby", "Mill")),
    ],
)
def test_from_and_to_of_a_closure(closures, points):
    assert read(line=LOOPS, closures=closures).closures == (Closure(25_200, 28_800, *points),)


@pytest.mark.parametrize(
    "trains",
    [
        "from,to\n1,2\n2,1\n",
        "from,to\nAlby,Cove\nCove,Alby\n",
        "from\nhere\nthere\n",
        "direction,from,to\n1,London,York\n2,York,Bath\n",
        "direction,after,turnaround\n1,lunch,soon\n2,,\n",
    ],
)
def test_lists_for_two_stations_mean_the_same_on_any_line(trains):
    assert read(trains, LOOPS).trains == (Train("1", 1), Train("2", 2))


@pytest.mark.parametrize("column", ["stop", "loop"])
def test_a_column_of_names_is_ignored(column):
    problem = read(line=f"run_time,{column}\n4,Mill\n5,Cove\n")
    assert problem.is_one_machine
    assert f'"{column}" was ignored' in notices(problem)


@pytest.mark.parametrize(
    ("trains", "place", "said"),
    [
        ("from,to\nAlby,Mil\n", (2, "to", "Mil"), 'the nearest name is "Mill"'),
        ("from,to\nMill,York\n", (2, "to", "York"), "no station"),
        ("from,to\nHalt,Cove\n", (2, "from", "Halt"), "no loop"),
        ("from,to\nMill,Mill\n", (2, "to", "Mill"), "starts and ends"),
        ("from,to\nMill,\n", (2, "to", ""), "missing"),
        ("direction,from,to\n2,Alby,Mill\n", (2, "direction", "2"), "contradicts"),
        ("direction,max_wait\n1,-1\n", (2, "max_wait", "-1"), "0 or more"),
        ("id,dir,after\nA,1,\nB,2,A\nC,2,A\n", (4, "after", "A"), "already"),
        ("id,dir,after\nA,1,\nB,2,A\nC,1,Z\n", (4, "after", "Z"), "no such train"),
        ("id,dir,after\nA,1,\nB,1,A\n", (3, "after", "A"), 'ends at "Cove"'),
        ('id,dir,after\nA,1,\nThe "Flyer",1,A\n', (3, "after", "A"), 'ends at "Cove"'),
        ("id,dir,after\nA,1,B\nB,2,A\n", (3, "after", "A"), "circle"),
    ],
)
def test_a_trains_fault_has_its_place(trains, place, said):
    error = refusal(trains, LOOPS)
    assert places(error) == [("trains.csv", *place)]
    assert said in str(error)


@pytest.mark.parametrize(
    ("old", "new", "place", "said"),
    [
        ("Mill", "Mull", (3, "station", "Mull"), 'the nearest name is "Mill"'),
        ("Mill", "Alby", (3, "station", "Alby"), "order of the line"),
        ("6:05,", "5:55,", (3, "arrival", "5:55"), 'before it leaves "Alby" at 06:00'),
        ("6:07", "6:04", (3, "departure", "6:04"), "before it arrives at 06:05"),
        ("6:05,6:07", ",", (3, "departure", ""), "no time"),
        ("A,Mill", "AA,Mill", (3, "train", "AA"), 'no such train; the nearest name is "A"'),
        ("Cove", "Halt", (4, "station", "Halt"), "no loop"),
    ],
)
def test_a_calls_fault_has_its_place(old, new, place, said):
    error = refusal(NAMED, LOOPS, calls=CALLS.replace(old, new))
    assert places(error) == [("calls.csv", *place)]
    assert said in str(error)


def test_the_faults_of_four_tables_come_at_once():
    line = "from,to,p\nAlby,Mill,4\nMill,Mill,4\nMill,Cove,4\n"
    error = refusal("train,due\nA,soon\n", line, "start,end,to\n1,2,Cave\n", CALLS)
    assert places(error)[0][:2] == ("trains.csv", 2)
    assert {fault.file for fault in error.faults} == {"trains.csv", "closures.csv", "calls.csv"}
    assert "2 points of the line have this name" in str(error)


def test_the_lines_faults_have_their_places():
    error = refusal(line="p,station_tracks,double_track\n4,,\n4,2,yes\n4,100,perhaps\n")
    assert places(error) == [
        ("line.csv", 3, "double_track", "yes"),
        ("line.csv", 4, "station_tracks", "100"),
        ("line.csv", 4, "double_track", "perhaps"),
    ]


def test_too_many_calls_are_refused_by_name():
    assert "limit of 120,000 calls" in str(refusal(NAMED, calls=CALLS + "A,B,1,1\n" * 120_000))


def test_a_table_of_calls_as_the_plan(caplog):
    problem = read("train,direction,ready\nA,1,6:00\n", LOOPS)
    plan = read_timetable(file(CALLS, "plan.csv"), problem)
    assert plan.leaves == ((21_600, 22_020),)
    assert '"6:05" (and 1 more): at the problem\'s running times the train is here 1 min e' in (
        caplog.text
    )
    with pytest.raises(InputError, match=r'row 2.*Begin its rows with "Alby"'):
        read_timetable(file(CALLS.replace("A,Alby,,6:00\n", ""), "plan.csv"), problem)


def test_changes_keep_what_they_do_not_replace():
    problem = read(NAMED, LOOPS, calls=CALLS, max_wait=60)
    heavier = read_changes(problem, trains=file("train,weight\nA,5\n", "t.csv"))
    assert (heavier.trains[0].calls, heavier.max_wait) == (problem.trains[0].calls, 60)
    later = read_changes(problem, calls=file(CALLS.replace("6:", "7:"), "c.csv"))
    assert (later.trains[0].ready, later.max_wait) == (25_200, 60)


def test_a_two_station_export_has_no_new_columns():
    problem = read()
    assert (
        ",".join(line_sheet(problem.line)[0]) == "segment,from,to,run_time,run_time_back,length_km"
    )
    assert ",".join(timetable_sheet(Timetable.at_ready_times(problem))[0]) == (
        "train,direction,ready,due,weight,type,departure,arrival,wait (min),late by (min),reason,"
        "passes Mid"
    )
