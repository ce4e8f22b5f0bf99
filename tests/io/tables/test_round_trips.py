"""Whole lines survive every export."""

import re
from dataclasses import replace
from datetime import date
from itertools import pairwise

from hypothesis import given, settings
from hypothesis import strategies as st

from strsp2 import (
    Call,
    Closure,
    Line,
    Problem,
    Scenario,
    Segment,
    Timetable,
    Train,
    read_scenario,
    read_timetable,
)
from strsp2.io.files.delimited import write_csv
from strsp2.io.scenario.file import Baseline, write_scenario
from strsp2.io.tables.calls import calls_sheet
from strsp2.io.tables.closures import closures_sheet
from strsp2.io.tables.line import line_sheet
from strsp2.io.tables.results import timed_calls_sheet, timetable_sheet, timetable_workbook
from strsp2.io.tables.trains import trains_sheet
from strsp2.railway.route import Route
from tests.support.files import NAMES, file, read

# What is said of the problem itself, however it was written down.
TRUE_OF_THE_PROBLEM = re.compile(
    "takes the default time|so it will be late|this closure|takes an hour or more|sheets; |"
    "has no sheet of|rounded to|For hours:minutes|add PM|far longer|on the first day|"
    "an end of the line holds any number|To send it earlier|runs back over|It keeps its calls|"
    "run together|Column .reason. was ignored"
)


PHYSICAL = [
    {"starting": 45, "type_brakings": {"slow": 0, "s": 20}, "entry_gap": 90},
    {"braking": 30, "loop_length_m": 1600.5, "lat": -57.123, "lon": 0.00001},
]
SEASONAL = [
    {"days": ["Green", "S"], "public": False, "length_m": 450},
    {"after_on": {"S": ""}, "note": "=1+1", "set": "007"},
]


def unexpected(notices):
    return [notice for notice in notices if not TRUE_OF_THE_PROBLEM.search(notice)]


def distinct(count):
    return st.lists(NAMES, min_size=count, max_size=count, unique=True)


@st.composite
def lines(draw, time):
    count, double, segments = draw(st.integers(1, 5)), False, []
    for _ in range(count):
        tracks = draw(st.sampled_from([1, 2, 3, "unlimited"]))
        segments.append(
            Segment(
                draw(time) + 1,
                type_times=draw(st.sampled_from([{}, {"slow": 500}])),
                station_tracks=tracks,
                double_track=double,
                stop=draw(st.none() | time),
                type_stops=draw(st.sampled_from([{}, {}, {"slow": 0}, {"s": 45}])),
                signal=tracks != 1 or draw(st.booleans()),
                approach=draw(st.none() | time),
                type_approaches=draw(st.sampled_from([{}, {"slow": 90}])),
                sidings=draw(st.booleans()),
                **draw(st.sampled_from([{}, {}, *PHYSICAL])),
            )
        )
        double = double if tracks == 1 else draw(st.booleans())
    ends = st.sampled_from([None, 1, 2])
    return Line(
        segments, draw(distinct(count + 1)), draw(ends), draw(ends), draw(st.none() | st.just(0))
    )


@st.composite
def calls(draw, line, route, time):
    now, made = draw(time), []
    for point in route.points:
        if point in route or draw(st.booleans()):
            arrival, now = now, now + draw(time)
            times = draw(st.sampled_from([(arrival, now), (None, now), (arrival, None)]))
            flags = *(draw(st.booleans()) for _ in range(3)), draw(st.sampled_from(["", "-"]))
            made.append(Call(line.points[point], *times, draw(st.none() | time), *flags))
            now += draw(time) + 1
    return made


@st.composite
def whole_lines(draw):
    scale = draw(st.sampled_from([1, 30, 101, 9_000]))
    time = st.integers(0, 9).map(lambda number: number * scale)
    line = draw(lines(time))
    last, trains, routes = len(line.segments), [], []
    ends = st.lists(st.sampled_from([0, *line.loops, last]), min_size=2, max_size=2, unique=True)
    for name in draw(st.integers(1, 4).flatmap(distinct)):
        route = Route(*draw(ends))
        origin, destination = (line.points[p] if 0 < p < last else "" for p in route)
        train = Train(name, route.direction, draw(time), draw(st.none() | time))
        train = replace(
            train,
            type=draw(st.sampled_from(["", *line.types])),
            origin=origin,
            destination=destination,
            calls=draw(st.just(()) | calls(line, route, time)),
            max_wait=draw(st.none() | time),
            **draw(st.sampled_from([{}, *SEASONAL])),
        )
        trains.append(train)
        routes.append(route)
    for at, (before, route) in enumerate(pairwise(routes), 1):
        if before.destination == route.origin:
            trains[at] = replace(trains[at], after=trains[at - 1].name, turnaround=draw(time))
    points = st.just([]) | ends.map(lambda pair: [line.points[point] for point in pair])
    starts, days = draw(st.lists(time, max_size=2)), st.sampled_from([(), ["Green"]])
    closures = [Closure(start, start + scale, *draw(points), days=draw(days)) for start in starts]
    style = draw(st.sampled_from(["clock", "clock", "minutes", "seconds"]))
    day = draw(st.none() | st.just(date(2026, 3, 4))) if style == "clock" else None
    return Problem(line, trains, closures, 0, 0, style, day, max_wait=draw(st.none() | time))


@st.composite
def timetables(draw):
    """Trains are held here and there, with no regard for each other."""
    problem, leaves = draw(whole_lines()), []
    for journey in problem.journeys:
        delays = sorted(draw(st.sampled_from([0, 0, 7, 600])) for _ in journey.legs)
        leaves.append([time + delay for time, delay in zip(journey.earliest, delays, strict=True)])
    return Timetable.of_legs(problem, leaves)


@settings(max_examples=120)
@given(whole_lines(), st.booleans(), st.booleans())
def test_the_tables(problem, as_text, editor):
    sheets = (
        trains_sheet(problem, as_text, editor),
        line_sheet(problem.line, as_text),
        closures_sheet(problem, as_text, editor),
        calls_sheet(problem, as_text),
    )
    again = read(*map(write_csv, sheets), max_wait=problem.max_wait if editor else None)
    assert again == problem
    assert unexpected(again.notices) == []


@settings(max_examples=30)
@given(timetables())
def test_one_workbook_serves_for_every_table_and_the_plan(timetable):
    book = file(timetable_workbook(timetable), "all.xlsx")
    again = read(book, book, book, book)
    assert again == timetable.problem
    assert unexpected(again.notices) == []
    assert read_timetable(book, again) == timetable


@settings(max_examples=80)
@given(timetables())
def test_a_timetable_reads_back_as_a_plan_as_trains_and_as_calls(caplog, timetable):
    problem = timetable.problem
    by_train, by_call = (write_csv(s(timetable)) for s in (timetable_sheet, timed_calls_sheet))
    for data in (by_train, by_call):
        assert read_timetable(file(data, "plan.csv"), problem) == timetable
    listed = read(by_train, problem.line, calls=write_csv(calls_sheet(problem)))
    assert (set(listed.trains), listed.max_wait) == (set(problem.trains), problem.max_wait)
    pinned = read(write_csv(trains_sheet(problem)), problem.line, calls=by_call)
    wanted = Timetable.at_ready_times(pinned)
    assert [run.visits for run in wanted.runs] == [run.visits for run in timetable.runs]
    assert unexpected(caplog.messages) == []


def test_a_replan_reads_back_though_a_train_is_held_outside_a_loop():
    trains = "train,direction,ready\nA,1,6:00\nB,2,5:50\n"
    reports = file("train,station,departure\nA,Alby,6:00\nB,Mill,5:59\n", "reports.csv")
    line = "from,to,p,station_tracks,double_track\nAlby,Mill,4,2,yes\nMill,Cove,6,,\n"
    problem = read(trains, line, now=21_660, reports=reports)
    held = Timetable.of_legs(problem, [(21_700, 22_000), (21_000, 21_600)])
    assert held.waits == (160, 60)
    for sheet in (timetable_sheet, timed_calls_sheet):
        assert read_timetable(file(write_csv(sheet(held)), "plan.csv"), problem) == held


@settings(max_examples=60)
@given(timetables())
def test_a_scenario(timetable):
    baseline = Baseline(timetable, "makespan")
    scenario = Scenario(timetable.problem, plan=timetable.as_plan(), baseline=baseline)
    again = read_scenario(file(write_scenario(scenario), "s.json"))
    assert (again, again.problem.notices) == (scenario, ())
