"""The Services page, and the sets on the Trains page."""

from collections import Counter
from dataclasses import replace

import pytest

from strsp2 import Line, Problem, Scenario, Segment, Service, Timetable, Train, check
from strsp2.planning.season import conflicts_by_kind
from strsp2.railway.changes.line_changes import add_type
from strsp2.railway.services.sets import sets_of
from strsp2.solvers import warmup
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.solving import progress
from strsp2.ui.solving.background import give_a_moment
from tests.support.pages import choose, click, labelled, open_editor, problem_in, run, text, type_in


@pytest.fixture(autouse=True)
def _patient(monkeypatch):
    """Each drawing waits for its searches, however slow the machine."""
    warmup.load()
    monkeypatch.setattr(progress, "give_a_moment", lambda jobs: give_a_moment(jobs, 60))


def on_the_sample():
    return open_editor("services", "services")


def test_the_sample_needs_one_more_loop_and_then_makes_its_day():
    app = on_the_sample()
    assert "Brook Mill – Saltcove takes 34 min out and back" in text(app.warning)
    assert "makes the pattern possible" in text(app.info)
    click(app, "Build at")
    assert "The day is out of date" in text(app.warning)
    assert app.get("plotly_chart")
    click(app, "Make the day")
    day = problem_in(app)
    assert (len(day.trains), len(sets_of(day))) == (62, 3)
    assert all(train.is_pinned for train in day.trains)
    assert check(Timetable.at_ready_times(day)) == []


def test_a_fault_in_the_table_is_named_and_loses_nothing():
    app = type_in(on_the_sample(), "services", 0, every="often")
    assert "often" in text(app.error)
    type_in(app, "services", 0, every="60")
    assert "2 sets" in text(app.markdown)
    choose(app, app.segmented_control, "View", "How often can we run?")
    assert cells(app.table[-1], "Sets") == ["no pattern"] * 3 + ["2", "2", "2", "1", "1"]
    assert "takes 34 min out and back" in cells(app.table[-1], "Remarks")[0]


def cells(table, column):
    return [cell.strip("` ") for cell in table.value[column]]


LINE = Line([Segment(720, station_tracks=2), 480, 480], ["Alby", "Mill", "Heath", "Cove"])
HOURLY = Service("Local", 3600, last=9 * 3600)


def planning(*services, **problem):
    app = open_editor("services", Problem(LINE, []))
    scenario = Scenario(Problem(**{"line": LINE, "trains": []} | problem), services=services)
    app.session_state.workspace.replace(Draft.of(scenario), "a test")
    return run(app)


def test_a_made_day_says_when_it_is_out_of_date_and_keeps_a_renamed_train():
    app = click(planning(HOURLY), "Make the day")
    workspace = app.session_state.workspace
    renamed = workspace.draft.tables.trains.renamed(["train"], {"1A01": "Milk"})
    workspace.edit_tables(trains=renamed)
    workspace.edit_tables(station_1="Albury")
    assert "out of date" not in text(run(app).warning)
    workspace.edit_tables(clearance="0:30")
    assert "out of date" in text(run(app).warning)
    assert "out of date" not in text(click(app, "Make the day again").warning)
    assert "Made 7 trains" in text(app.success)
    assert [train.after for train in problem_in(app).trains if train.name == "1A02"] == ["Milk"]
    assert "out of date" in text(type_in(app, "services", 0, every="120").warning)


def test_a_day_that_a_closure_leaves_no_timetable_is_not_made():
    app = click(planning(HOURLY, closures=[(7 * 3600, 9 * 3600)]), "Make the day")
    assert not app.success and not problem_in(app).trains
    assert "no timetable" in text(app.error) and "closure" in text(app.error)
    choose(app, app.checkbox, "Pin", False)
    assert "waits" in text(click(app, "Make the day").warning) and app.success


def test_a_service_replaces_a_type_and_leaves_the_express_its_path():
    old = [Train(f"R{hour}", 1, hour * 3600) for hour in (6, 8)]
    express = Train("IC", 2, 7 * 3600 + 300, type="fast")
    app = planning(HOURLY, line=add_type(LINE, "fast", 80), trains=[*old, express])
    choose(app, app.multiselect, "In place of", ["All 2 of type Default"])
    day = problem_in(click(app, "Make the day"))
    assert "in place of 2" in text(app.success) and not {"R6", "R8"} & day.index.keys()
    assert express in day.trains and check(Timetable.at_ready_times(day)) == []


def test_services_make_their_trains_for_their_own_kinds_of_day():
    green, gala = (
        replace(HOURLY, days=["Green"]),
        Service("Gala", 2400, last=9 * 3600, days=["Gala"]),
    )
    app = click(planning(green, gala), "Make the day")
    whole = app.session_state.workspace.draft.tables.season_problem
    assert Counter(train.days for train in whole.trains) == {("Green",): 8, ("Gala",): 10}
    assert not any(conflicts_by_kind(whole, ["Green", "Gala"]).values())


def test_the_fleet_and_the_loop_to_lengthen_and_taking_an_interval():
    short = {"station_tracks": 2, "loop_length_m": 900}
    line = Line([Segment(1200, **short), Segment(2400, **short), 3000], ["Pit", "A", "B", "Port"])
    app = planning(Service("Ore", 4 * 3600, turnaround=1800, length_m=1600), line=line)
    choose(app, app.segmented_control, "View", "How often can we run?")
    assert cells(app.table[0], "Limited by") == ["the fleet"] * 2 + ["the line"] * 4
    assert "most worth lengthening is B" in text(app.info)
    assert problem_in(click(app, "Lengthen")).line.fits(2, 1600)
    labelled(app.get("menu_button"), "Take an interval").click(7800)
    assert run(app).session_state.workspace.draft.tables.read_services[0][0].every == 7800
