"""A user's program, written against each release so far. It must pass unchanged on every later one.

It holds values and keys, and allows new keys and other wording. Add to it, but never loosen it.
"""

import csv
import json
import runpy
import shutil
import socket
import subprocess
import sys
import time
import zipfile
from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

import strsp2
from strsp2 import (
    Call,
    Closure,
    Conflict,
    InputError,
    Line,
    NoTimetable,
    Problem,
    Result,
    Scenario,
    Segment,
    Timetable,
    Train,
)

ROOT = Path(__file__).parents[1]
LINE = Line([Segment(240, 180, "Bank", 3.5, {"goods": (420, 360)}), Segment(360)], ["A", "M", "Ć"])
FAST = Train("Fast", 1, 21_600, 22_200, 3)
GOODS = Train("Güter", 2, 21_540, 22_500, Decimal("1.5"), "goods")
LATE = Train("007", 1, 21_900, 23_400)
PROBLEM = Problem(LINE, [FAST, GOODS, LATE], [Closure(24_000, 24_600)], 30, 60)
PLAN = (21_600, 22_000, 21_900)
OPTIMA = {
    "makespan": 23_340,
    "total_completion": 68_190,
    "weighted_completion": 124_290,
    "total_tardiness": 750,
    "weighted_tardiness": 1065,
    "max_tardiness": 510,
    "late_trains": 1,
    "weighted_late_trains": Decimal("1.5"),
}
GOODS_AN_HOUR = {"from_station_1": 8.0, "from_station_2": 3600 / 390, "alternating": 3600 / 840}
DAY = date(2026, 3, 4)
TABLES = {
    "trains.csv": "train,direction,ready,due,weight,type\n"
    "Fast,1,06:00,06:10,3,\nGüter,2,05:59,06:15,1.5,goods\n007,1,06:05,06:30,1,\n",
    "line.csv": "segment,from,to,run_time,run_time_back,length_km,run_time[goods],"
    "run_time_back[goods]\nBank,A,M,4,3,3.5,7,6\n,M,Ć,6,,,,\n",
    "closures.csv": "start,end\n06:40,06:50\n",
    "plan.csv": "train,departure\nFast,06:00\nGüter,06:06:40\n007,06:05\n",
    "two.csv": "train,direction,ready\nUp,1,06:00\nDown,2,06:01\n",
    "short.csv": "run_time\n5\n",
    "early.csv": "start,end\n05:00,06:30\n",
    "whole.csv": "from,to,run_time,station_tracks,double_track,stop,stop[goods]\n"
    "A,M,4,2,no,30 s,0\nM,H,3,,,,\nH,Ć,6,,,,\n",
    "day.csv": "train,direction,to,ready,max_wait,after,turnaround\n"
    "Up,1,,,,,\nDown,2,,06:00,20,,\nShuttle,1,M,06:15,,Down,5\n",
    "calls.csv": "train,station,arrival,departure,stop,estimated\n"
    "Up,A,,06:00,,\nUp,M,06:04,06:05,30 s,yes\nUp,Ć,06:14,,,\n",
    "later.csv": "train,station,departure\nUp,A,07:00\nUp,Ć,07:13\n",
    "works.csv": "start,end,from,to\n08:00,09:00,M,H\n",
    "printed.csv": "Station,1,3,2\nA,6:00,8:00,6:16\nMühle,6:08,8:08,6:08\nĆ,6:16,8:16,6:00\n",
}
FEED = {
    "stops.txt": "stop_id,stop_name\na,Alby\nb,Brook\nc,Cove\n",
    "routes.txt": "route_id,route_type\nrail,2\nbus,3\n",
    "calendar_dates.txt": "service_id,date,exception_type\nday,20260304,1\n",
    "trips.txt": "route_id,service_id,trip_id\nrail,day,out\nbus,day,back\n",
    "stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
    "out,6:00:00,6:00:00,a,1\nout,6:04:00,6:05:00,b,2\nout,6:11:00,6:11:00,c,3\n"
    "back,7:00:00,7:00:00,c,1\nback,7:08:00,7:08:00,b,2\nback,7:12:00,7:12:00,a,3\n",
}
PROBLEM_FLAGS = "trains.csv --line line.csv --closures closures.csv"
PROBLEM_FLAGS += " --clearance 30s --crossing-margin 1"

# The second release added whole lines.
LOOP = Segment(240, station_tracks=2, stop=30, type_stops={"goods": 0})
WHOLE = Line([LOOP, Segment(180), Segment(360)], ["A", "M", "H", "Ć"])
CALLS = Call("A", None, 21_600), Call("M", 21_840, 21_900, 30, True), Call("Ć", 22_440)
UP = Train("Up", 1, 21_600, calls=CALLS)
DOWN = Train("Down", 2, 21_600, max_wait=1200)
SHUTTLE = Train("Shuttle", 1, 22_500, destination="M", after="Down", turnaround=300)
WHOLE_DAY = Problem(WHOLE, [UP, DOWN, SHUTTLE], [Closure(28_800, 32_400, "M", "H")], max_wait=900)
LEAVES = ((21_600, 22_140), (21_600, 22_170), (22_710,))
WHOLE_FLAGS = "day.csv --line whole.csv --calls calls.csv --closures works.csv --max-wait 15"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    """Each table as UTF-8, as cp1250 under old/, and as a sheet of book.xlsx."""
    monkeypatch.chdir(tmp_path)
    Path("old").mkdir()
    book = openpyxl.Workbook()
    for name, text in TABLES.items():
        Path(name).write_text(text, "utf-8")
        Path("old", name).write_text(text, "cp1250")
        sheet = book.create_sheet(name)
        for row in csv.reader(text.splitlines()):
            sheet.append(row)
    book.save("book.xlsx")
    with zipfile.ZipFile("feed.zip", "w") as feed:
        for name, text in FEED.items():
            feed.writestr(name, text)
    shutil.copy(ROOT / "tests/fixtures/scenario-format-1.json", "scenario.json")


@pytest.fixture
def command(capsys, monkeypatch):
    """Runs `python -m strsp2` in this process, checks its exit status and gives its output."""

    def run(arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["strsp2", *arguments.split()])
        with pytest.raises(SystemExit) as end:
            runpy.run_module("strsp2", run_name="__main__")
        printed = capsys.readouterr()
        assert end.value.code == status, printed.err
        return printed.err if status == 2 else printed.out

    return run


def both_ways(function, *, only_by_keyword=(), **arguments):
    """The results of a call by position and of one by keyword."""
    keywords = dict(only_by_keyword)
    return function(*arguments.values(), **keywords), function(**arguments, **keywords)


def built(kind, /, **fields):
    """An object that is the same by position and by keyword, and gives its fields back."""
    one, other = both_ways(kind, **fields)
    assert one == other
    assert_has(one, **fields)
    return one


def assert_has(thing, **attributes):
    assert {name: getattr(thing, name) for name in attributes} == attributes


def assert_holds(found, wanted):
    """Equal, but for new keys. A type stands for any value of that type."""
    if isinstance(wanted, dict):
        for key, value in wanted.items():
            assert_holds(found[key], value)
    elif isinstance(wanted, list):
        for each, value in zip(found, wanted, strict=True):
            assert_holds(each, value)
    elif isinstance(wanted, type):
        assert isinstance(found, wanted)
    else:
        assert (type(found), found) == (type(wanted), wanted)


def rows(text):
    return list(csv.DictReader(text.splitlines()))


def assert_row(found, header, values):
    assert_holds(found, dict(zip(header.split(","), values.split(","), strict=True)))


def test_the_model():
    segment = built(
        Segment,
        run_time=240,
        run_time_back=180,
        name="Bank",
        length_km=3.5,
        type_times={"goods": (420, 360)},
    )
    line = built(Line, segments=(segment, Segment(360)), points=("A", "M", "Ć"))
    train = built(Train, name="G", direction=2, ready=60, due=900, weight=2, type="goods")
    closures = (built(Closure, start=100, end=200), Closure(150, 300))
    problem = built(
        Problem,
        line=line,
        trains=(train, replace(FAST, weight=Decimal("1.25"))),
        closures=closures,
        clearance=30,
        crossing_margin=60,
        time_style="minutes",
        first_day=DAY,
        notices=("a note",),
    )
    assert_has(train.family, type="goods", direction=2)
    assert both_ways(segment.time, family=train.family) == (360, 360)
    assert both_ways(line.running_time, family=train.family) == (720, 720)
    assert both_ways(line.origin, direction=2) == both_ways(line.destination, direction=1)
    assert (line.origin(1), line.origin(2), line.destination(2)) == ("A", "Ć", "A")
    assert both_ways(line.segment_name, index=0) == ("Bank", "Bank")
    for times in both_ways(line.passing_times, family=train.family):
        assert times.tolist() == [720, 360, 0]
    assert line.types == ("goods",)
    assert both_ways(problem.gap, first=train.family, second=FAST.family) == (810, 810)
    assert set(problem.families) == {train.family, FAST.family}
    assert (problem.weight_unit, problem.closed_spans) == (Decimal("0.25"), (Closure(100, 300),))


def test_the_defaults():
    assert_has(Segment(60), run_time_back=60, name="", length_km=None, type_times={})
    assert Line([60]) == Line([Segment(60)])
    assert_has(Train("T", 1), ready=0, due=None, weight=1, type="")
    problem = Problem(LINE, [FAST])
    assert_has(problem, closures=(), clearance=0, crossing_margin=0)
    assert_has(problem, time_style="clock", first_day=None, notices=())
    assert_has(Scenario(problem), title="", objective="total_completion", time_limit=10)
    assert_has(Scenario(problem), plan=None, baseline=None)


def test_timetables():
    timetable = built(Timetable, problem=PROBLEM, departures=PLAN)
    departures = {"Güter": 22_000}
    assert both_ways(Timetable.planned, problem=PROBLEM, departures=departures) == (timetable,) * 2
    for ready in both_ways(Timetable.at_ready_times, problem=PROBLEM):
        assert ready.departures == (21_600, 21_540, 21_900)
    for queue in both_ways(strsp2.first_come_first_served, problem=PROBLEM):
        assert queue.departures == (22_350, 21_540, 22_740)
    first, second, _ = queue.runs
    assert_has(first, train=GOODS, departure=21_540, arrival=22_260, waits_for=None, wait=0)
    assert_has(second, waits_for=GOODS, wait=750, tardiness=750)
    assert tuple(first) == (GOODS, 21_540, 22_260, None)
    assert queue.reason(first) == ""
    assert "Güter" in queue.reason(run=second)


def test_checking():
    timetable = Timetable(PROBLEM, [21_500, 23_900, 21_600])
    found = [
        (c.kind, c.trains, c.segment, c.start, c.end, c.seconds) for c in strsp2.check(timetable)
    ]
    assert found == [
        ("early", ("Fast",), 0, 21_500, 21_600, 100),
        ("early", ("007",), 0, 21_600, 21_900, 300),
        ("following", ("Fast", "007"), 1, 21_840, 22_130, 290),
        ("closure", ("Güter",), 1, 24_000, 24_600, 700),
    ]
    for conflicts in both_ways(strsp2.check, timetable=timetable, limit=1):
        assert [type(conflict) for conflict in conflicts] == [Conflict]
    assert strsp2.check(strsp2.first_come_first_served(PROBLEM)) == []
    built(Conflict, kind="early", trains=("T",), segment=0, start=1, end=2, seconds=3, message="m")


def test_capacity():
    for capacity in both_ways(strsp2.line_capacity, problem=PROBLEM, kind="goods"):
        assert_has(capacity, **GOODS_AN_HOUR)
    assert tuple(strsp2.line_capacity(PROBLEM)) == (3600 / 390, 3600 / 390, 3600 / 660)


SOLVED = {
    "objective": "weighted_tardiness",
    "value": 1065,
    "lower_bound": 1065,
    "optimal": True,
    "method": str,
    "seconds": float,
    "trains": [
        {"train": "Fast", "direction": 1, "departure": 21_600, "arrival": 22_200, "wait": 0},
        {"train": "Güter", "direction": 2, "departure": 22_290, "arrival": 23_010, "wait": 750},
        {"train": "007", "departure": 23_100, "arrival": 23_700, "wait": 1200, "reason": str},
    ],
}


def test_solving():
    offered = []
    options = {"should_stop": lambda: False, "on_progress": offered.append, "compile_first": False}
    arguments = {"problem": PROBLEM, "objective": "weighted_tardiness", "time_limit": 60}
    for result in both_ways(strsp2.solve, only_by_keyword=options, **arguments):
        assert_holds(result.to_dict(), SOLVED)
        assert_has(result, value=SOLVED["value"], optimal=True, gap=0, status="proven optimal")
    assert offered[-1].value == result.value
    assert_has(
        strsp2.solve(PROBLEM), objective="total_completion", value=OPTIMA["total_completion"]
    )
    unproven = built(
        Result,
        objective="late_trains",
        value=2,
        lower_bound=1,
        method="by hand",
        seconds=0.5,
        timetable=result.timetable,
    )
    assert_has(unproven, optimal=False, gap=0.5)


def test_comparing():
    quick = {"compile_first": False}
    assert [(r.objective, r.value) for r in strsp2.compare(PROBLEM, **quick)] == [*OPTIMA.items()]
    arguments = {"problem": PROBLEM, "objectives": ["makespan"], "time_limit": 60}
    for (result,) in both_ways(strsp2.compare, only_by_keyword=quick, **arguments):
        assert result.value == OPTIMA["makespan"]


def test_reading_tables():
    margins = {"clearance": 30, "crossing_margin": 60}
    tables = {name: f"old/{name}.csv" for name in ("trains", "line", "closures")}
    old = {"encoding": "cp1250"}
    assert (
        both_ways(strsp2.read_problem, only_by_keyword=old, **tables, **margins) == (PROBLEM,) * 2
    )
    two = strsp2.read_problem(Path("book.xlsx"), LINE, sheet="two.csv")
    assert two == Problem(LINE, [Train("Up", 1, 21_600), Train("Down", 2, 21_660)])
    assert strsp2.read_problem(pd.read_csv("two.csv"), pd.read_csv("line.csv")) == two
    plan, options = Timetable(PROBLEM, PLAN), {"sheet": "plan.csv"}
    arguments = {"timetable": "book.xlsx", "problem": PROBLEM}
    assert both_ways(strsp2.read_timetable, only_by_keyword=options, **arguments) == (plan,) * 2
    assert strsp2.read_timetable("old/plan.csv", PROBLEM, encoding="cp1250") == plan
    assert strsp2.read_timetable(pd.read_csv("plan.csv", dtype=str), PROBLEM) == plan


def test_notices_are_logged(caplog):
    problem = strsp2.read_problem(pd.DataFrame({"direction": [1], "colour": ["red"]}), LINE)
    assert "colour" in problem.notices[0]
    assert ("strsp2", 30, problem.notices[0]) in caplog.record_tuples


def test_bad_input():
    Path("bad.csv").write_text("direction,ready\n1,6:61\n")
    with pytest.raises(ValueError, match="6:61") as caught:
        strsp2.read_problem("bad.csv", LINE)
    (fault,) = caught.value.faults
    assert_has(fault, file="bad.csv", row=2, column="ready", value="6:61")
    for error in both_ways(InputError, faults=[fault, "another"]):
        assert [each.message for each in error.faults] == [fault.message, "another"]


def test_scenarios():
    scenario, same = both_ways(strsp2.read_scenario, source="scenario.json", encoding="utf-8")
    assert scenario == same == strsp2.read_scenario(Path("scenario.json"))
    stored = json.loads(Path("scenario.json").read_bytes())
    assert_has(scenario, title=stored["title"], plan=stored["plan"])
    assert [t.name for t in scenario.problem.trains] == [t["train"] for t in stored["trains"]]
    assert scenario.baseline.objective == stored["baseline"]["objective"]
    assert list(scenario.baseline.timetable.departures) == stored["baseline"]["departures"]
    fields = {"problem": PROBLEM, "title": "T", "objective": "makespan", "time_limit": 5}
    built(Scenario, **fields, plan={"Fast": 21_700}, baseline=scenario.baseline)


def test_reading_a_feed():
    arguments = {"feed": "feed.zip", "origin": "a", "destination": "Cove", "day": DAY}
    options = {"buses": True}
    for problem in both_ways(strsp2.read_gtfs, only_by_keyword=options, **arguments, tolerance=60):
        assert problem.line == Line(
            [Segment(300, 240), Segment(360, 480)], ["Alby", "Brook", "Cove"]
        )
        assert problem.trains == (Train("out", 1, 21_600, 22_320), Train("back", 2, 25_200, 25_980))
    assert strsp2.read_gtfs(**arguments).trains == (Train("out", 1, 21_600, 22_440),)


def test_the_solve_command(command):
    solve = f"solve {PROBLEM_FLAGS} --objective weighted_tardiness --time-limit 60"
    assert_holds(json.loads(command(f"{solve} --format json")), SOLVED)
    _, second, _ = rows(command(f"{solve} --format csv"))
    assert_row(
        second, "train,direction,ready,due,weight,type", "Güter,2,05:59:00,06:15:00,1.5,goods"
    )
    assert_row(second, "departure,arrival,passes M", "06:11:30,06:23:30,06:17:30")
    assert_row(second, "wait (min),late by (min)", "12.5,8.5")
    assert "Fast" in second["reason"]
    assert command(solve) == command(f"{solve} --format table")
    assert "Güter" in command(solve)
    for tables in ("book.xlsx --sheet two.csv", "two.csv --encoding cp1250"):
        found = json.loads(command(f"solve {tables} --line old/short.csv --format json"))
        assert_holds(found, {"objective": "total_completion", "value": 44_100})
    assert "cp999" in command("solve two.csv --line short.csv --encoding cp999", status=2)
    stored = {"objective": "late_trains", "trains": [{"arrival": 23_760}, {"arrival": 90_540}]}
    assert_holds(json.loads(command("solve scenario.json --format json")), stored)


def test_the_compare_command(command):
    compare = f"compare {PROBLEM_FLAGS} --time-limit 60 --timetable plan.csv --format"
    found = json.loads(command(f"{compare} json"))
    assert {result["objective"]: result["value"] for result in found} == OPTIMA
    plan = {row["timetable"]: row for row in rows(command(f"{compare} csv"))}["Your plan"]
    assert plan["status"] == "has conflicts"
    assert_row(
        plan, "Last arrival,Total waiting (min),Weighted waiting (min)", "06:18:40,7.67,11.5"
    )
    assert_row(plan, "Total lateness (min),Weighted lateness (min)", "3.67,5.5")
    assert_row(plan, "Worst lateness (min),Late trains,Weight of late trains", "3.67,1,1.5")


def test_the_check_command(command):
    check = f"check {PROBLEM_FLAGS} --timetable plan.csv --format"
    conflicts = [
        {"kind": "following", "trains": ["Fast", "007"], "segment": 1, "seconds": 90},
        {"kind": "opposing", "trains": ["Fast", "Güter"], "start": 22_000, "end": 22_290},
        {"kind": "opposing", "trains": ["007", "Güter"], "seconds": 590, "message": str},
    ]
    assert_holds(json.loads(command(f"{check} json", status=1)), conflicts)
    first, _, _ = rows(command(f"{check} csv", status=1))
    assert_row(first, "kind,train,other train,where", "following,007,Fast,M – Ć")
    assert_holds(first, {"when": "06:09:00", "short by (min)": "1.5", "conflict": str})
    Path("apart.csv").write_text("direction,ready\n1,06:00\n2,07:00\n")
    assert json.loads(command("check apart.csv --line short.csv --format json")) == []


def test_the_capacity_command(command):
    capacity = f"capacity {PROBLEM_FLAGS} --format"
    wanted = {"": {"alternating": 3600 / 660}, "goods": GOODS_AN_HOUR}
    assert_holds(json.loads(command(f"{capacity} json")), wanted)
    _, goods = rows(command(f"{capacity} csv"))
    assert_row(goods, "Train type,One way (1),One way (2),Alternating", "goods,8.0,9.2,4.3")


@pytest.mark.parametrize(
    ("change", "last_arrival"),
    [
        ("--new-trains trains.csv", 23_220),
        ("--new-line short.csv", 22_200),
        ("--new-closures early.csv", 24_540),
        ("--new-clearance 2", 22_860),
        ("--new-crossing-margin 3", 22_920),
    ],
)
def test_the_what_if_command(command, change, last_arrival):
    options = "--objective makespan --time-limit 60 --format json"
    found = json.loads(command(f"what-if two.csv --line line.csv {change} {options}"))
    assert_holds(found, {"before": {"value": 22_740}, "after": {"value": last_arrival}})


def test_the_gtfs_command(command):
    section = "--from Alby --to c --date 2026-03-04 --tolerance 1 --include-buses"
    printed = command(f"gtfs feed.zip {section} --out new/day")
    trains, line = map(Path, printed.splitlines())
    assert (trains, line) == (Path("new/day/trains.csv"), Path("new/day/line.csv"))
    _, back = rows(trains.read_text())
    assert_row(back, "train,direction,ready,due,weight,type", "back,2,07:00:00,07:13:00,1,")
    first, _ = rows(line.read_text())
    assert_row(first, "segment,from,to,length_km", ",Alby,Brook,")
    assert_row(first, "run_time,run_time_back", "00:05:00,00:04:00")


def test_the_model_of_a_whole_line():
    times = {"run_time": 60, "run_time_back": 60, "name": "", "length_km": None, "type_times": {}}
    built(Segment, **times, station_tracks="unlimited", double_track=True, stop=9, type_stops={})
    assert_has(Segment(60), station_tracks=1, double_track=False, stop=None, type_stops={})
    call = built(Call, station="M", arrival=10, departure=20, stop=5, estimated=True)
    assert_has(call, arrives=10, leaves=20)
    assert_has(Call("M", departure=20), arrival=None, stop=None, estimated=False, arrives=20)
    first = {"name": "T", "direction": 1, "ready": 0, "due": None, "weight": 1, "type": ""}
    route = {"origin": "A", "destination": "M", "calls": (call,)}
    built(Train, **first, **route, max_wait=60, after="S", turnaround=30)
    assert_has(FAST, origin="", destination="", calls=(), max_wait=None, after="", turnaround=0)
    closure = built(Closure, start=1, end=2, from_point="M", to_point="Ć")
    assert both_ways(closure.segments, line=WHOLE) == (range(1, 3),) * 2
    assert_has(Closure(1, 2), from_point="", to_point="")


def test_a_whole_line():
    assert_has(WHOLE, loops=(1,), sections=((0, 1), (1, 3)), section_of=(0, 1, 1))
    assert WHOLE.tracks[1:3] == (2, 1)
    assert min(WHOLE.tracks[0], WHOLE.tracks[3]) > 5_000
    assert [both_ways(WHOLE.is_loop, point=p) for p in (0, 2)] == [(True, True), (False, False)]
    assert both_ways(WHOLE.is_double, section=1) == (False, False)
    assert both_ways(WHOLE.section_name, section=1) == ("M – Ć",) * 2
    assert (WHOLE.stop(1), both_ways(WHOLE.stop, point=1, kind="goods")) == (30, (0, 0))
    assert both_ways(WHOLE.point_named, name="H") == (2, 2)
    for route in both_ways(WHOLE.route, direction=2):
        assert_has(route, origin=3, destination=0, direction=2)
        assert (list(route.points), list(route.segments)) == ([3, 2, 1, 0], [2, 1, 0])


def test_a_problem_on_a_whole_line():
    problem = WHOLE_DAY
    assert Problem(WHOLE, [UP], (), 0, 0, "clock", None, (), 900).max_wait == 900
    assert_has(problem, index={"Up": 0, "Down": 1, "Shuttle": 2}, track_margin=1, max_wait=900)
    assert (problem.is_one_machine, PROBLEM.is_one_machine, PROBLEM.max_wait) == (False, True, None)
    assert [both_ways(problem.longest_wait, train=t) for t in (UP, DOWN)] == [
        (900,) * 2,
        (1200,) * 2,
    ]
    route, legs, earliest = journey = problem.journeys[0]
    assert (route, earliest, journey.ready, journey.arrival) == (
        (0, 3),
        (21_600, 21_900),
        21_600,
        22_440,
    )
    assert_has(legs[1], section=1, route=(1, 3), stop=30, duration=540)
    assert_has(legs[1], reaches=(180, 540), enters=(0, 180))
    for back in both_ways(problem.legs, family=DOWN.family):
        assert both_ways(problem.headway, first=legs[1], second=back[1]) == (540, 540)


def test_a_timetable_on_a_whole_line():
    departures, onward = (21_600, 21_600, 22_710), ((22_140,), (22_170,), ())
    timetable = built(Timetable, problem=WHOLE_DAY, departures=departures, onward=onward)
    assert_has(timetable, leaves=LEAVES, arrivals=(22_680, 22_410, 22_950))
    assert both_ways(Timetable.of_legs, problem=WHOLE_DAY, leaves=LEAVES) == (timetable,) * 2
    plan = {"Up": {"A": 21_600, "M": 22_140}, "Down": 21_600, "Shuttle": 22_710}
    assert (timetable.as_plan(), Timetable.planned(WHOLE_DAY, plan)) == (plan, timetable)
    run = timetable.runs[0]
    assert_has(run, journey=WHOLE_DAY.journeys[0], leaves=LEAVES[0], wait=240, waits_for=DOWN)
    assert_has(run.visits[1], point=1, arrival=21_840, departure=22_140)
    assert run.visits[2:] == [(2, 22_320, 22_320), (3, 22_680, None)]
    assert_has(run.holds[0], point=1, start=21_900, end=22_140, kind="cross", cause=DOWN)
    assert strsp2.check(timetable) == []
    found = {(c.kind, c.point) for c in strsp2.check(Timetable.at_ready_times(WHOLE_DAY))}
    assert found == {("opposing", None), ("turnaround", 0)}
    assert Conflict("full", ("T",), 0, 1, 2, 3, "m", 1).point == 1
    queue = strsp2.first_come_first_served(WHOLE_DAY)
    assert queue.leaves == ((21_600, 21_900), (22_440, 23_010), (23_550,))


def test_solving_a_whole_line():
    result = strsp2.solve(WHOLE_DAY)
    assert_has(result, value=68_040, optimal=True)
    calls = [{"station": "A", "arrival": None, "departure": 22_710}, {"departure": None}]
    assert_holds(result.to_dict()["trains"][2], {"train": "Shuttle", "calls": calls})
    with pytest.raises(NoTimetable) as caught:
        strsp2.solve(Problem(WHOLE, [UP, replace(DOWN, max_wait=0)], max_wait=60))
    assert (caught.value.proven, set(caught.value.trains)) == (True, {"Up", "Down"})
    assert caught.value.least_wait >= 240
    for error in both_ways(NoTimetable, message="m", proven=True, trains=["T"], least_wait=5):
        assert (str(error), error.proven, error.trains, error.least_wait) == ("m", True, ("T",), 5)
    assert_has(NoTimetable("m"), proven=False, trains=(), least_wait=None)


def test_reading_a_whole_line():
    tables = {"trains": "day.csv", "line": "whole.csv", "closures": "works.csv"}
    rest = {"clearance": 0, "crossing_margin": 0, "calls": "calls.csv", "max_wait": 900}
    assert both_ways(strsp2.read_problem, **tables, **rest) == (WHOLE_DAY,) * 2
    alone = Problem(WHOLE, [UP])
    assert strsp2.read_timetable("calls.csv", alone).leaves == ((21_600, 21_900),)
    scenario = strsp2.read_scenario(ROOT / "tests/fixtures/scenario-format-2.json")
    assert (scenario.problem.line.loops, scenario.plan["007"]["Mill"]) == ((1,), 21_960)


def test_importing():
    options = {"origin": "A", "destination": "Ć", "leave_out": ["3"], "encoding": "cp1250"}
    problem = strsp2.import_timetable("old/printed.csv", **options, tolerance=60)
    assert (problem.line.points, problem.line.loops) == (("A", "Mühle", "Ć"), (1,))
    assert {(t.name, t.direction, t.due) for t in problem.trains} == {
        ("1", 1, 22_620),
        ("2", 2, 22_620),
    }
    feed = {"origin": "a", "destination": "c", "day": DAY}
    assert [t.due for t in strsp2.import_timetable("feed.zip", **feed).trains] == [22_440]
    assert len(strsp2.import_timetable("feed.zip", **feed, buses=True).trains) == 2


@pytest.mark.parametrize("name", ["solve", "check"])
def test_the_forms_of_a_timetable(command, name):
    flags, status = f"{name} {WHOLE_FLAGS} --workbook out.xlsx --format", int(name == "check")
    first, second, *_ = rows(command(f"{flags} calls", status))
    assert_row(first, "train,station,arrival,departure", "Up,A,,06:00:00")
    assert_row(second, "station,arrival,stop,estimated", "M,06:04:00,00:00:30,yes")
    working = list(csv.reader(command(f"{flags} working", status).splitlines()))
    assert ["A", "dep", "06:00"] in [row[:3] for row in working]
    assert "Shuttle" in [
        cell for row in openpyxl.load_workbook("out.xlsx").active.values for cell in row
    ]


def test_the_commands_on_a_whole_line(command):
    def output(arguments, status=0):
        return json.loads(command(f"{arguments} {WHOLE_FLAGS} --format json", status))

    assert output("solve")["value"] == 68_040
    assert output("compare")[0]["value"] == 22_950
    assert [conflict["point"] for conflict in output("check", status=1)] == [None, 0]
    assert output("capacity")[""]["alternating"] == 3600 / 540
    assert output("what-if --new-calls later.csv")["after"]["value"] == 71_340
    assert output("what-if --new-max-wait 20")["after"]["value"] == 68_040
    assert command(f"what-if {WHOLE_FLAGS} --new-max-wait 0", status=1) == ""
    assert command(f"solve {WHOLE_FLAGS} --max-wait 0", status=1) == ""


def test_the_loops_command(command):
    flags = "--clearance 0 --crossing-margin 0 --encoding utf-8 --objective total_completion"
    two = f"loops book.xlsx --sheet two.csv --line line.csv {flags} --time-limit 60 --format"
    found = json.loads(command(f"{two} json"))
    assert_holds(found, {"objective": "total_completion", "today": {"value": 44_940}})
    best = {"rank": 1, "station": "M", "tracks": 2, "gain": 360, "value": 44_580, "proven": True}
    assert_holds(found["sites"][0], best | {"lower_bound": 44_580, "too_close": list})
    assert all("M" in command(f"{two} {form}") for form in ("table", "csv"))
    assert json.loads(command(f"loops {WHOLE_FLAGS} --format json"))["today"]["value"] == 68_040


def test_the_import_command(command):
    printed = command("import old/printed.csv --encoding cp1250 --leave-out 3 --out day")
    line, trains, calls = map(Path, printed.splitlines())
    assert [path.as_posix() for path in (line, trains, calls)] == [
        f"day/{name}.csv" for name in ("line", "trains", "calls")
    ]
    assert_row(rows(line.read_text("utf-8"))[0], "from,to,station_tracks", "A,Mühle,2")
    assert_row(rows(calls.read_text("utf-8"))[0], "station,arrival,departure", "A,,06:00:00")
    command(
        "import feed.zip --from a --to c --date 2026-03-04 --tolerance 1 --include-buses --out day"
    )
    assert [row["due"] for row in rows(trains.read_text("utf-8"))] == ["06:12:00", "07:13:00"]


def test_the_version_and_the_help(command):
    assert command("--version").startswith("strsp2 ")
    assert "what-if" in command("--help")


def test_the_dashboard_starts_where_it_is_told():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        address = probe.getsockname()
    flags = ["--host", address[0], "--port", str(address[1]), "--no-browser"]
    with subprocess.Popen([sys.executable, "-m", "strsp2", *flags], cwd=ROOT) as server:
        try:
            deadline = time.monotonic() + 120
            while not is_listening(address):
                assert server.poll() is None and time.monotonic() < deadline
                time.sleep(0.2)
        finally:
            server.kill()


def is_listening(address):
    with socket.socket() as client:
        return client.connect_ex(address) == 0


@pytest.mark.parametrize("page", ["", "timetable", "trains", "line", "compare", "reduction"])
def test_each_address_opens(page):
    """Streamlit serves pages/NAME.py at /NAME."""
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    if page:
        app.switch_page(f"pages/{page}.py")
    app.run()
    assert not app.exception and not app.error
    assert len(app.get("page_link")) >= 5


def test_a_link_opens_its_draft(data_folder):
    """The stored draft has "soon" for a time, which the page must point out."""
    draft = "0123456789abcdef" * 2
    (data_folder / "drafts").mkdir(parents=True)
    shutil.copy(ROOT / "tests/fixtures/draft-format-1.json", data_folder / f"drafts/{draft}.json")
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    app.query_params["draft"] = draft
    assert any("soon" in error.value for error in app.run().error)
