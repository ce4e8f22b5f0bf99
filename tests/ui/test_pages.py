"""Each page under AppTest. What needs the grid or the chart's drawing is in tests/browser."""

from dataclasses import replace
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from strsp2 import Line, Problem, Scenario, Train
from strsp2.io.samples import samples
from strsp2.io.scenario import write_scenario
from strsp2.railway.objectives import OBJECTIVES
from strsp2.solvers import warmup
from strsp2.ui.background import give_a_moment
from strsp2.ui.draft import Draft
from strsp2.ui.workspace import Workspace
from tests.support.files import FEED, zipped

ROOT = Path(__file__).parents[2]
PAGES = ["timetable", "trains", "line", "compare", "reduction"]
LINE = Line([240, 360])
LISTS = {
    "no trains": Problem(LINE, []),
    "one train": Problem(Line([60]), [Train("A", 2, 60, 30)]),
    "one direction, no due times": Problem(LINE, [Train("A", 1), Train("B", 1)]),
    **{name: samples()[name].read() for name in ("batch", "mixed_traffic", "wkd")},
}


def run(app):
    app.run()
    assert not app.exception
    return app


def open_page(page, problem=None):
    """With every solve done beforehand, so that the page is complete however slow the machine."""
    warmup.load()
    workspace = Workspace()
    if problem is not None:
        workspace.replace(Draft.of(Scenario(problem)), "a test")
    give_a_moment(
        workspace.jobs.request(workspace.draft.tables.reading.problem, OBJECTIVES, 60), 60
    )
    app = AppTest.from_file(ROOT / "app.py", default_timeout=60)
    app.session_state.workspace = workspace
    return run(run(app).switch_page(f"pages/{page}.py"))


def problem_in(app):
    return app.session_state.workspace.draft.tables.reading.problem


def labelled(widgets, label):
    return next(widget for widget in widgets if label in widget.label)


def click(app, label):
    labelled(app.button, label).click()
    return run(app)


def upload(app, label, data, name="upload.csv"):
    data = data.encode() if isinstance(data, str) else data
    labelled(app.file_uploader, label).set_value((name, data, "text/plain"))
    return run(app)


def text(elements):
    return "\n".join(element.value for element in elements)


@pytest.mark.parametrize("name", LISTS)
@pytest.mark.parametrize("page", PAGES)
def test_every_page_makes_sense_of_every_list(page, name):
    app = open_page(page, LISTS[name])
    assert not app.error
    if name == "no trains" and page not in ("trains", "line"):
        assert "no trains yet" in text(app.info)
    else:
        assert app.dataframe
        assert page == "trains" or app.get("plotly_chart")


@pytest.mark.parametrize("page", PAGES)
def test_each_page_stands_alone(page):
    assert run(AppTest.from_file(ROOT / "pages" / f"{page}.py", default_timeout=60)).dataframe


def test_the_objective_drives_the_figures():
    app = open_page("timetable")
    assert (app.metric[0].label, app.metric[0].value) == ("Total waiting", "53 min")
    labelled(app.selectbox, "Objective").set_value("late_trains")
    assert (run(app).metric[0].label, app.metric[0].value) == ("Late trains", "1")
    assert "Proven optimal" in text(app.markdown)


def test_finding_a_train_tells_why_it_is_late():
    app = open_page("timetable")
    labelled(app.selectbox, "Find a train").set_value("Express 11")
    assert "23 min late. It waits 26 min for Regional 4 to arrive." in text(run(app).info)


def test_a_malformed_upload_names_row_and_column_and_changes_nothing():
    app = open_page("trains")
    before = problem_in(app)
    upload(app, "Train list", "train,direction,ready\nA,1,6:00\nB,2,six\n")
    assert 'row 3, column "ready", value "six"' in text(app.error)
    assert problem_in(app) == before


def test_an_upload_can_be_corrected_in_place_and_undone_in_one_step():
    app = open_page("trains")
    before = problem_in(app)
    upload(app, "Train list", "Lauf;Ziel;ready\nA;hill;90\nB;dale;30\n")
    assert app.error
    for label, choice in [
        ("Ziel", "is direction"),
        ("Lauf", "is train"),
        ("hill", "leaves Westfield"),
        ("Unit of times", "Seconds"),
    ]:
        box = labelled(app.selectbox, label)
        box.set_value(box.options.index(choice))
        run(app)
    assert problem_in(app).trains == (Train("A", 1, 90), Train("B", 2, 30))
    assert problem_in(click(app, "Undo")) == before


def test_pasted_cells():
    app = open_page("trains")
    app.text_area[0].set_value("train\tfrom\nX\tEastbury")
    assert problem_in(click(app, "Read the pasted")).trains == (Train("X", 2),)


def test_a_fault_blocks_the_timetable_rather_than_show_a_stale_one():
    app = open_page("line")
    labelled(app.text_input, "Clearance").set_value("soon")
    assert 'value "soon"' in text(run(app).error)
    run(app.switch_page("pages/timetable.py"))
    assert 'value "soon"' in text(app.error)
    assert not app.get("plotly_chart")


def test_the_line_page_uploads_adds_types_and_warns_of_demand():
    app = open_page("line")
    assert "unless trains run in groups" in text(app.warning)
    upload(app, "Line", "run_time\n20\n5\n")
    upload(app, "Closures", "start;end\n7:00;7:30\n")
    labelled(app.text_input, "New type").set_value("slow")
    problem = problem_in(click(app, "Add the type"))
    assert (problem.line.segments[0].type_times, len(problem.closures)) == (
        {"slow": (1800, 1800)},
        1,
    )
    assert "Demand exceeds capacity. " in text(app.warning)


def test_what_if_the_bottleneck_is_split():
    app = open_page("compare")
    app.session_state["view-Objectives"] = "What if"
    click(run(app), "Keep the current result")
    click(run(app.switch_page("pages/line.py")), "Split it")
    give_a_moment(app.session_state.workspace.jobs.request(problem_in(app), OBJECTIVES, 60), 60)
    app.session_state["view-Objectives"] = "What if"
    finding = text(run(app.switch_page("pages/compare.py")).info)
    assert "Total waiting goes from 53 min to " in finding
    assert "segments: 3 → 4" in finding


def test_a_plan_is_checked_and_joins_the_comparison():
    app = open_page("timetable", Problem(LINE, [Train("A", 1), Train("B", 2)]))
    app.session_state["view-Optimised"] = "Check my timetable"
    assert "1 between opposing trains" in text(click(run(app), "Take the ready times").error)
    assert "no conflicts" in text(upload(app, "departure", "train,departure\nA,0\nB,15\n").success)
    assert "from 15 min to 10 min" in text(run(app.switch_page("pages/compare.py")).info)


def test_a_gtfs_import():
    app = upload(open_page("trains"), "GTFS", zipped(FEED), "feed.zip")
    assert "Choose both stations" in text(click(app, "Import").error)
    labelled(app.selectbox, "Station 1").set_value("Alby")
    labelled(app.selectbox, "Station 2").set_value("Cove")
    assert [train.name for train in problem_in(click(app, "Import")).trains] == ["out", "back"]
    assert "Assumed: one track" in text(app.success)


def test_a_scenario_file_opens_and_a_newer_one_changes_nothing():
    problem = replace(LISTS["mixed_traffic"], clearance=45)
    app = upload(open_page("timetable"), "scenario file", write_scenario(Scenario(problem)))
    assert "Upgrade strsp2" in text(upload(app, "scenario file", '{"format": 7}').error)
    assert problem_in(app) == problem


def test_a_disk_that_cannot_be_written_gives_a_warning(data_folder):
    data_folder.write_text("a file where the folder should be")
    app = open_page("timetable", LISTS["one train"])
    assert "cannot be saved to disk" in text(app.warning)
    assert app.metric
