"""Typing on the Trains and Line pages, and starting from nothing."""

import json
from dataclasses import replace

import pytest

from strsp2 import Line, Problem, Scenario, Segment, Train
from strsp2.io.scenario.file import write_scenario
from strsp2.railway.changes.line_changes import add_type
from strsp2.railway.train import Call
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.new_scenario import new_draft
from tests.support.pages import (
    choose,
    click,
    labelled,
    open_editor,
    open_page,
    problem_in,
    run,
    text,
    type_in,
    upload,
)

LINE = Line(
    [Segment(240, station_tracks=2, stop=30), Segment(180, stop=30), Segment(300)],
    ["Alby", "Mill", "Heath", "Cove"],
)
CALLS = [Call("Alby", None, 21_600), Call("Mill", 21_840, 21_900), Call("Cove", 22_500)]
CALLED = Problem(LINE, [Train("B", 2, 30_000), Train("A", 1, 21_600, 22_680, calls=CALLS)])


def times_of_a(app):
    train = problem_in(app).trains[1]
    calls = [time for call in train.calls for time in (call.arrival, call.departure) if time]
    return [(time - 21_600) // 60 for time in (train.ready, *calls, train.due)]


def columns(app):
    return list(app.dataframe[0].value.columns)


@pytest.mark.parametrize(
    ("row", "cell", "offer", "times"),
    [
        (1, {"departure": "06:25"}, "later calls too, by 20 min", [0, 0, 4, 25, 35, 38]),
        (0, {"departure": "06:10"}, "later calls too, by 10 min", [0, 10, 14, 15, 25, 28]),
        (1, {"arrival": "05:54"}, "earlier calls too, by 10 min", [-10, -10, -6, 5, 15, 18]),
    ],
)
def test_a_call_that_does_not_fit_the_others_offers_to_move_them(row, cell, offer, times):
    app = open_editor("trains", CALLED)
    type_in(choose(app, app.selectbox, "Train", "A"), "calls", row, **cell)
    assert app.error
    assert times_of_a(click(app, offer)) == times


def test_a_fault_is_worded_as_the_grid_is_on_every_page():
    app = type_in(open_page("line"), "line", 1, run_time="slow")
    words = 'Segments, row 2 (Gorge signal), Running time, value "slow"'
    assert words in text(app.error)
    assert words in text(run(app.switch_page("pages/timetable.py")).error)


def test_a_column_of_stations_is_wide_enough_for_the_longest_name():
    line = replace(LINE, points=["Alby", "Llanfair Caereinion Junction", "Heath", "Cove"])
    grid = open_editor("trains", Problem(line, [Train("A", 1)])).dataframe[0]
    assert json.loads(grid.proto.columns)["to"]["width"] > 200


def test_a_clean_upload_leads_on_with_nothing_to_check():
    app = upload(
        open_page("trains"), "Train list", "train,from,ready\nA,Westfield,6:00\nB,Eastbury,6:10\n"
    )
    (details,) = (each for each in app.expander if each.label == "Correct how it was read")
    assert (list(app.warning), details.proto.expanded) == ([], False)
    assert "Columns:" in text(details.caption)


def test_what_is_optional_on_the_line_is_out_of_sight_until_it_is_wanted():
    app = open_page("line")
    assert columns(app) == ["segment", "to", "run_time", "run_time_back", "length_km"]
    assert "Closures" not in text(app.subheader)
    assert "station 2" not in text(app.caption)
    assert "To Eastbury" in app.dataframe[-1].value
    for label in (
        "Loops",
        "no signal",
        "Approach",
        "no sidings",
        "two ends",
        "time step",
        "Closures",
    ):
        choose(app, app.checkbox, label, True)
    assert "Closures" in text(app.subheader)
    type_in(app, "line", 0, station_tracks="2", sidings=False)
    type_in(app, "line", 1, signal=False)
    type_in(choose(app, app.selectbox, "Columns in", "Default times"), "line", 0, approach="45 s")
    choose(app, app.text_input, "Tracks at the end", "1")
    problem = problem_in(choose(app, app.text_input, "Time step", "30 s"))
    line = problem.line
    assert (line.approach(1, ""), line.has_sidings(1), line.has_signal(2)) == (45, False, False)
    assert (line.to_tracks, problem.time_step) == (1, 30)


def test_token_working_lasts_when_a_loop_is_built_or_taken_away():
    app = open_editor("line", Problem(LINE, []))
    assert problem_in(choose(app, app.toggle, "One train at a time", True)).line.is_token_worked
    type_in(app, "line", 0, station_tracks="")
    line = problem_in(type_in(app, "line", 1, station_tracks="2")).line
    assert (line.loops, line.is_token_worked) == ((2,), True)
    assert problem_in(choose(app, app.toggle, "One train at a time", False)).line.has_signal(1)


@pytest.mark.parametrize(("name", "stop"), [("Freight", 0), ("Güterzug", 0), ("railcar", 30)])
def test_a_new_freight_type_makes_no_passenger_stops(name, stop):
    app = open_editor("line", Problem(LINE, []))
    labelled(app.text_input, "New type").set_value(name)
    assert problem_in(click(app, "Add the type")).line.stop(2, name) == stop


def test_a_new_scenario_asks_for_running_times_and_has_an_hourly_service():
    app = open_page("trains")
    before = problem_in(app)

    def start(stations):
        opened = f"scenario-menu-{app.session_state.visit}-new"
        app.session_state[opened] = True
        labelled(run(app).text_area, "Stations").set_value(stations)
        app.session_state[opened] = True
        return click(app, "Go on to the line")

    assert "from 2 to" in text(start("Alby").error)
    assert "given twice" in text(start("Alby, Mill, Alby").error)
    run(start("Alby\nMill, Upper\nCove\n").switch_page("pages/line.py"))
    assert not app.error
    assert "row 2 (Cove), Running time" in text(app.info)
    type_in(type_in(app, "line", 0, run_time="5"), "line", 1, run_time="7")
    line = Line([Segment(300, stop=30), Segment(420)], ["Alby", "Mill, Upper", "Cove"])
    assert problem_in(app) == Problem(line, [], time_step=30)
    (service,), _ = app.session_state.workspace.draft.tables.read_services
    assert service.every == 3600
    assert problem_in(click(click(app, "Undo"), "Undo")) == before


def test_a_time_step_that_was_meant_in_seconds_is_pointed_out():
    app = open_editor("line", Problem(Line([600]), [], time_step=30))
    assert "For seconds, write 30 s" in text(choose(app, app.text_input, "Time step", "30").warning)


def test_the_from_column_shows_what_can_be_pasted_into_it():
    grid = open_editor("trains", "teaching").dataframe[0]
    assert json.loads(grid.proto.columns)["from"]["type_config"]["options"] == [
        "Westfield",
        "Eastbury",
    ]


def test_a_scenario_that_is_dropped_on_trains_is_opened():
    app = open_editor("trains", "teaching")
    assert "GTFS feed, editor's file or scenario" in labelled(app.file_uploader, "Train list").label
    upload(app, "Train list", write_scenario(Scenario(CALLED, "Mine")), "mine.json")
    assert (problem_in(app), list(app.error)) == (CALLED, [])


def test_the_line_shows_one_type_at_a_time():
    app = open_editor("line", Problem(add_type(add_type(LINE, "goods", 150), "railcar", 90), []))
    assert not any("[" in name for name in columns(app))
    choose(app, app.selectbox, "Columns in view", "Times of railcar")
    assert {name.partition("[")[2] for name in columns(app)} == {"", "railcar]"}


def test_two_new_stations_are_the_papers_problem():
    tables = new_draft(Draft.of(Scenario(CALLED)), "Alby, Cove", 30).tables
    timed = replace(tables, line=tables.line.with_cells({0: {"run_time": "5"}}))
    assert timed.reading.problem.is_one_machine


@pytest.mark.parametrize(("are_inside", "longer"), [(True, 0), (False, 540)])
def test_losses_that_the_running_times_include_are_not_counted_twice(are_inside, longer):
    app = open_editor("line", CALLED)
    choose(app, app.checkbox, "Starting and braking", True)
    assert "assumptions" in text(app.caption)
    labelled(app.checkbox, "already include").set_value(are_inside)
    problem = problem_in(click(app, "Give them to every segment"))
    assert problem.line.starting(0, "") > 0
    assert problem.journeys[0].arrival == CALLED.journeys[0].arrival + longer
    assert (problem.trains[1] == CALLED.trains[1]) == are_inside


def test_one_selector_chooses_the_kind_and_an_edit_says_which_other_it_spoils():
    assert not any("Kind of day" in box.label for box in open_editor("line", CALLED).selectbox)
    trains = [Train("Daily", 1, 21_600), Train("Extra", 2, 30_000, days=["Gala"])]
    trains.append(Train("Early", 1, 10_000, days=["Green"]))
    app = open_editor("trains", Problem(Line([600]), trains))
    assert list(problem_in(choose(app, app.selectbox, "Kind of day", "Green")).index) == [
        "Daily",
        "Early",
    ]
    type_in(app, "trains", 0, ready="08:20")
    assert all(word in text(app.info) for word in ("Gala", "Daily", "Extra"))
    assert labelled(app.selectbox, "Kind of day").options == ["Gala ⚠ conflicts", "Green"]
