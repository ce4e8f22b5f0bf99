import json
from dataclasses import replace
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from strsp2 import Call, Closure, InputError, Segment, Train, read_scenario
from strsp2.io.scenario.file import write_scenario
from strsp2.railway.reports import Report
from strsp2.railway.services.service import Service
from tests.support.files import file

FORMAT_1 = Path(__file__).parents[1] / "fixtures" / "scenario-format-1.json"
FORMAT_2, FORMAT_3 = (FORMAT_1.with_name(f"scenario-format-{n}.json") for n in (2, 3))


def altered(**changes):
    return file(json.dumps(json.loads(FORMAT_1.read_bytes()) | changes), "s.json")


def test_a_format_1_file_opens_whole():
    scenario = read_scenario(FORMAT_1)
    problem = scenario.problem
    assert problem.trains == (
        Train("007", 1, 23_400, 25_200, Decimal("2.125")),
        Train("Güter", 2, 90_000, None, 1, "freight"),
    )
    assert problem.line.segments == (
        Segment(240, 270, "Bank", 2.5, {"freight": (400, 420)}),
        Segment(120),
    )
    assert problem.line.points == ("Alby", "Mid", "Börde")
    assert problem.closures == (Closure(43_200, 46_800),)
    assert (problem.clearance, problem.crossing_margin) == (30, 60)
    assert (problem.time_style, problem.first_day, problem.notices) == (
        "clock",
        date(2026, 3, 4),
        (),
    )
    assert (scenario.title, scenario.objective, scenario.time_limit) == ("Monday", "late_trains", 3)
    assert scenario.plan == {"007": 23_460, "Güter": 90_000}
    assert scenario.baseline.timetable.departures == (23_400,)
    assert scenario.baseline.objective == "makespan"


def test_a_format_2_file_opens_whole():
    scenario = read_scenario(FORMAT_2)
    problem = scenario.problem
    calls = (
        Call("Alby", None, 21_600),
        Call("Mill", 21_840, 21_900, 20, True),
        Call("Börde", 22_260),
    )
    assert problem.trains == (
        Train("007", 1, 21_600, calls=calls, max_wait=0),
        Train("Güter", 2, 22_000, type="freight", destination="Mill", after="007", turnaround=300),
    )
    assert problem.line.segments[0] == Segment(
        240, station_tracks=2, double_track=True, stop=30, type_stops={"freight": 0}
    )
    assert problem.closures == (Closure(43_200, 46_800, "Mill", "Börde"),)
    assert (problem.max_wait, problem.notices) == (3_600, ())
    assert scenario.plan == {"007": {"Alby": 21_600, "Mill": 21_960}, "Güter": 22_620}
    assert scenario.baseline.timetable.leaves == ((21_600, 21_930), (22_590,))


def test_a_format_3_file_opens_whole():
    scenario = read_scenario(FORMAT_3)
    problem, line = scenario.problem, scenario.problem.line
    assert (line.from_tracks, line.to_tracks, problem.notices) == (3, 1, ())
    assert line.segments[:2] == (
        Segment(240, station_tracks=2, approach=45, type_approaches={"freight": 90}, sidings=False),
        Segment(180, signal=False),
    )
    assert problem.trains[0].calls[1] == Call("Mill", 21_840, 22_020, 30, pinned=True)
    assert (problem.time_step, problem.now) == (30, 21_900)
    assert problem.reports == (Report("101", "Alby", None, 21_610), Report("101", "Mill", 21_870))
    assert (scenario.working_title, scenario.days) == ("Summer timetable", "Saturdays")
    assert scenario.styles == {"": {"dash": "dot"}, "freight": {"colour": "#aa5500"}}
    assert scenario.delays == {"freight": {"chance": 40, "mean": 900}}
    assert scenario.services == (
        Service("Local", 3600, "Alby", "Mill", "freight", 240, 60, 300, 900, 25_200, 72_000, "101"),
    )
    assert scenario.service_trains == ("101",)
    assert scenario.baseline.timetable.problem.time_step == 30


@pytest.mark.parametrize("path", [FORMAT_1, FORMAT_2, FORMAT_3])
def test_a_file_is_saved_again_as_it_was(path):
    assert json.loads(write_scenario(read_scenario(path))) == json.loads(path.read_bytes())


@pytest.mark.parametrize(
    ("own", "of_problem", "version"),
    [
        ({}, {"max_wait": 0}, 2),
        ({}, {"time_step": 30}, 3),
        ({}, {"now": 0}, 3),
        ({"days": "Sundays"}, {}, 3),
        ({"delays": {"": {"chance": 0}}}, {}, 3),
        ({"services": (Service("Local", 3600),)}, {}, 3),
    ],
)
def test_the_oldest_format_that_holds_everything_is_used(own, of_problem, version):
    old = read_scenario(FORMAT_1)
    scenario = replace(old, problem=replace(old.problem, **of_problem), **own)
    saved = write_scenario(scenario)
    assert (json.loads(saved)["format"], read_scenario(file(saved, "s.json"))) == (
        version,
        scenario,
    )


def test_an_older_format_gives_newer_keys_no_meaning():
    problem = read_scenario(altered(trains=[{"train": "A", "direction": 1, "to": "York"}])).problem
    assert (problem.trains, problem.notices) == ((Train("A", 1),), ('s.json: "to" was ignored.',))
    scenario = read_scenario(altered(format=2, settings={"now": 5, "days": "Sundays"}))
    assert (scenario.problem.now, scenario.days, len(scenario.problem.notices)) == (None, "", 2)


def test_it_opens_as_notepad_saves_it():
    data = FORMAT_1.read_text(encoding="utf-8").replace("\n", "\r\n").encode("utf-16")
    assert read_scenario(file(data, "s.json")) == read_scenario(FORMAT_1)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (altered(format=5), "has format 5.*Upgrade strsp2"),
        (altered(format=None), 'needs "format": 1'),
        (altered(trains=[{"train": "A", "direction": 1}, {"train": "B"}]), 'entry 2: "direction"'),
        (file('{"format": 1, "format": 1}', "s.json"), "given twice"),
        (
            altered(format=3, settings={"styles": {"": {"colour": "red;"}}}),
            "colour is 'red;'.*#rrggbb",
        ),
        (altered(format=3, settings={"delays": {"": {"chance": 101}}}), "chance is 101"),
        (altered(format=3, settings={"delays": {"": []}}), "curly brackets"),
        (
            altered(format=3, services=[{"service": "Local"}]),
            'services, entry 1: "every" is missing',
        ),
        (altered(format=3, settings={"time_step": 7}), "divide an hour"),
        (file("[" * 100_000, "s.json"), "damaged"),
    ],
)
def test_what_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        read_scenario(source)


def test_a_misspelt_key_gets_a_notice():
    scenario = read_scenario(altered(trains=[{"train": "A", "direction": 1, "deu": 5}]))
    assert scenario.problem.notices == ('s.json: "deu" was ignored.',)


def test_a_baseline_keeps_its_kind_of_day():
    old = read_scenario(FORMAT_1)
    scenario = replace(old, baseline=replace(old.baseline, kind_of_day="Gala"))
    saved = write_scenario(scenario)
    assert (json.loads(saved)["format"], read_scenario(file(saved, "s.json"))) == (4, scenario)
