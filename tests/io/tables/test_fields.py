"""The plain fields: each is read, written, edited and stored by its entry alone."""

from dataclasses import fields, replace

import pytest

from strsp2 import Call, Closure, Line, Problem, Scenario, Segment, Service, Train, read_scenario
from strsp2.io.cells import layouts
from strsp2.io.cells.field import Layout
from strsp2.io.cells.synonyms import OWN_SYNONYMS, SYNONYMS
from strsp2.io.files.delimited import write_csv
from strsp2.io.samples import samples
from strsp2.io.scenario.file import write_scenario
from strsp2.io.tables.services import read_specification, services_sheet
from strsp2.railway.station import Station
from strsp2.ui.drafts.columns import TABLES
from strsp2.ui.drafts.hints import HINTS
from strsp2.ui.drafts.workspace import sample_draft
from strsp2.ui.widgets.extras import LABELS
from tests.support.files import LOOPS, file, notices, read, refusal

LAYOUTS = [each for each in vars(layouts).values() if isinstance(each, Layout)]
HEAD = "from,to,run_time,station_tracks"


def line_with(column, first, second=""):
    return f'{HEAD},{column}\nAlby,Mill,4,2,"{first}"\nMill,Cove,6,,"{second}"\n'


@pytest.mark.parametrize("layout", LAYOUTS, ids=lambda layout: layout.title)
def test_each_entry_names_a_field_of_its_record_and_a_known_extra(layout):
    for field in layout.fields:
        record = layout.record if field.end is None else Line
        names = {each.name for each in fields(record)}
        assert not field.value or field.name in names
        assert not field.variants or field.variants in names
        assert not field.extra or field.extra in LABELS


def test_each_synonym_and_hint_is_for_a_field_that_exists():
    known = {(layout.title, name) for layout in LAYOUTS for name in layout.by_name}
    assert OWN_SYNONYMS.keys() <= known
    assert {*SYNONYMS, *HINTS} <= {key for pair in known for key in (pair[1], ".".join(pair))}


def test_a_segment_takes_each_field_of_a_station_with_its_default():
    assert Segment(60).station == Station()
    line = Line([Segment(60, station_tracks=2), 60]).with_station(1, loop_length_m=900)
    line = line.with_station(0, lat=1, lon=2, station_tracks=1).with_station(2, station_tracks=3)
    assert [station.station_tracks for station in line.stations] == [1, 2, 3]
    assert (line.position(0), line.position(1)) == ((1, 2), None)
    assert [line.fits(1, length) for length in (None, 900, 901)] == [True, True, False]


def test_losses_by_type_fall_back_on_the_default():
    text = (
        f"{HEAD},starting,Braking [Ore],run_time[ore]\nAlby,Mill,4,2,1,90 s,5\nMill,Cove,6,,,,7\n"
    )
    line = read(line=text).line
    assert line.types == ("ore",)
    assert (line.starting(0, "ore"), line.braking(0, "ore"), line.braking(0)) == (60, 90, 0)


@pytest.mark.parametrize(
    ("column", "cell"),
    [("loop_length_m", "1600"), ("Loop length (m)", "1,600"), ("loop length (km)", "1.6")],
)
def test_a_length_is_in_metres(column, cell):
    assert read(line=line_with(column, cell)).line.stations[1].loop_length_m == 1600
    assert read("direction,length_m\n1,1.6 km\n").trains[0].length_m == 1600


def test_a_bare_length_is_the_trains_with_a_notice():
    problem = read("direction,length\n1,800 m\n")
    assert (problem.trains[0].length_m, "read as length_m" in notices(problem)) == (800, True)


@pytest.mark.parametrize("cell", ["-3.125", "−3,125", "3.125° W", "3°7'30″W"])
def test_degrees_are_never_thousands(cell):
    assert read(line=line_with("longitude", cell)).line.stations[1].lon == -3.125


@pytest.mark.parametrize(
    ("column", "cell", "remedy"),
    [
        ("lat", "91", "from -90 to 90"),
        ("lat", "3 W", "from -90 to 90"),
        ("loop_length_m", "0", "metres above 0"),
        ("entry_gap", "-1", "below 0"),
    ],
)
def test_a_bad_value_is_named(column, cell, remedy):
    (fault,) = refusal(line=line_with(column, cell)).faults
    assert (fault.row, fault.column, fault.value) == (2, column, cell)
    assert remedy in fault.message


@pytest.mark.parametrize("column", ["starting", "entry_gap", "loop_length_m", "lat"])
def test_a_column_that_holds_something_else_stays_ignored(column):
    problem = read(line=line_with(column, "see plan", "uphill"))
    assert problem.line == read(line=line_with("segment", "")).line
    assert f'Column "{column}" was ignored' in notices(problem)


def test_station_1s_position_belongs_in_the_first_row_unless_it_repeats_the_row_above():
    head = "run_time,from_lat,lat\n4,50,51\n"
    line = read(line=f"{head}6,51,52\n").line
    assert [station.lat for station in line.stations] == [50, 51, 52]
    assert "first row only" in str(refusal(line=f"{head}6,49,52\n"))


def test_services_take_the_new_columns_and_give_them_back():
    text = 'every,turnaround_back,length_m,days,public\n60,20,450,"Red, Gala",no\n'
    (service,) = read_specification(file(text, "s.csv"), file(LOOPS, "line.csv")).services
    own = {"turnaround_back": 1200, "length_m": 450, "days": ["Red", "Gala"], "public": False}
    assert service == Service("Service 1", 3600, **own)
    again = file(write_csv(services_sheet([service])), "s.csv")
    assert read_specification(again, file(LOOPS, "line.csv")).services == (service,)


def test_a_scenario_holds_every_new_field_in_format_4():
    station = {"station_tracks": 2, "entry_gap": 60, "loop_length_m": 900, "lat": -1.5, "lon": 2}
    segment = Segment(60, starting=30, type_brakings={"ore": 45}, **station)
    line = Line([segment, 60], ["A", "B", "C"], from_lat=1, from_lon=2)
    call = Call("B", 60, 120, public=False, note="water")
    first = Train("1", 1, calls=[call], length_m=80.5, days=["Red"], note="n", set="Steam")
    second = Train("2", 2, public=False, after_on={"Red": "1"})
    scenario = Scenario(Problem(line, [first, second], [Closure(0, 9, days=["Red"])]))
    data = write_scenario(scenario)
    assert b'"format": 4' in data
    assert read_scenario(file(data, "s.json")) == scenario


def test_a_train_with_no_name_is_told_so_plainly():
    with pytest.raises(ValueError, match=r"^A train needs a name\. Give it one\.$"):
        replace(Train("A", 1), name=" ")


@pytest.mark.parametrize(
    ("arrival", "is_quick"), [("07:15", True), ("07:21:59", True), ("07:22", False)]
)
def test_calls_far_quicker_than_the_line_get_a_notice(arrival, is_quick):
    line = "from,to,run_time,station_tracks\nAlby,Mill,2,2\nMill,Cove,20,\n"
    calls = f"train,station,arrival,departure\nR,Alby,,7:00\nR,Mill,7:01,7:07\nR,Cove,{arrival},\n"
    problem = read("train\nR\n", line, calls=calls)
    assert len(problem.notices) == is_quick
    assert ('from "Mill" to "Cove", where the line takes 20 min' in notices(problem)) == is_quick


@pytest.mark.parametrize(
    "text",
    [
        "segment,run_time\nBank,4\nBridge,3\nCutting,6\nKoko matka,13\n",
        "to,run_time\nMill,4\nFord,3\nCove,6\nEnd to end,13\n",
        "segment,run_time,length_km\nBank,7,3.5\nBridge,6,2\nKoko matka,13,5.5\n",
        "segment,run_time\nS1,7\nS2,6\nKoko matka,13\n",
        "from,to,run_time\nAlby,Mill,7\nMill,Cove,6\nWhole,line,13\n",
    ],
)
def test_a_last_row_that_sums_the_others_is_a_total_whatever_its_name(text):
    problem = read(line=text)
    assert sum(segment.run_time for segment in problem.line.segments) == 13 * 60
    assert "it is a total" in notices(problem)


@pytest.mark.parametrize(
    "text",
    [
        "to,run_time\nMill,7\nFord,6\nCove,13\n",
        "run_time\n4\n3\n6\n13\n",
        "from,to,run_time\nA,B,4\nB,C,3\nC,D,6\nD,E,13\n",
        "segment,run_time,length_km\nBank,4,1\nBridge,3,1\nCutting,6,2\nMoor,13,9\n",
    ],
)
def test_a_segment_may_take_as_long_as_the_others_together(text):
    assert sum(segment.run_time for segment in read(line=text).line.segments) == 26 * 60


@pytest.mark.parametrize("name", samples())
def test_no_samples_draft_has_anything_to_check(name):
    titles = [table.title for table in TABLES.values()]
    assert sample_draft(samples()[name]).tables.notices(titles) == []
