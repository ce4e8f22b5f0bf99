"""Each page under AppTest. What needs the grid or the chart's drawing is in tests/browser."""

import re
from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from strsp2 import Line, Problem, Scenario, Train, solve
from strsp2.io.samples import samples
from strsp2.io.scenario.file import write_scenario
from strsp2.railway.objectives import OBJECTIVES
from strsp2.ui.drafts.workspace import Workspace
from tests.support.files import LOOPS, read
from tests.support.pages import (
    ROOT,
    choose,
    click,
    labelled,
    open_page,
    problem_in,
    run,
    solve_all,
    text,
    upload,
    upload_all,
)

PAGES = ["timetable", "trains", "line", "compare", "reduction"]
LINE = Line([240, 360])
LISTS = {
    "no trains": Problem(LINE, []),
    "one train": Problem(Line([60]), [Train("A", 2, 60, 30)]),
    "one direction, no due times": Problem(LINE, [Train("A", 1), Train("B", 1)]),
    **{name: samples()[name].read() for name in ("batch", "mixed_traffic", "wkd", "brasov")},
}


@pytest.mark.parametrize("name", LISTS)
@pytest.mark.parametrize("page", PAGES)
def test_every_page_makes_sense_of_every_list(page, name):
    app = open_page(page, LISTS[name])
    assert not app.error
    if name == "no trains" and page not in ("trains", "line"):
        assert "no trains yet" in text(app.info)
    else:
        assert app.dataframe or app.table
        assert page == "trains" or app.get("plotly_chart")


@pytest.mark.parametrize("page", PAGES)
def test_each_page_stands_alone(page):
    assert run(AppTest.from_file(ROOT / "pages" / f"{page}.py", default_timeout=60)).dataframe


def test_on_the_first_screen_optimising_pays_and_the_objectives_disagree():
    app = run(AppTest.from_file(ROOT / "pages" / "timetable.py", default_timeout=60))
    assert [metric.delta[0] in "-−" for metric in app.metric[:4]] == [True] * 4
    problem = problem_in(app)
    assert not problem.line.loops
    assert len({solve(problem, name).timetable.departures for name in OBJECTIVES}) >= 4


def test_a_size_that_is_reported_after_its_page_was_left_is_passed_over():
    def late_report():
        from strsp2.ui import browser_link

        browser_link._keep_size()

    assert not AppTest.from_function(late_report).run().exception


def test_the_objective_drives_the_figures():
    app = open_page("timetable")
    assert (app.metric[0].label, app.metric[0].value) == ("Total waiting", "53 min")
    labelled(app.selectbox, "Objective").set_value("late_trains")
    assert (run(app).metric[0].label, app.metric[0].value) == ("Late trains", "1")
    assert "Proven optimal" in text(app.markdown)


def test_finding_a_train_tells_why_it_is_late():
    app = open_page("timetable")
    labelled(app.selectbox, "Find a train").set_value("Express 11")
    assert "23 min after its due time. It waits 26 min for Regional 4 to arrive." in text(
        run(app).info
    )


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
    solve_all(app.session_state.workspace)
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


def test_a_plan_of_calls_that_overfills_a_loop():
    trains = "train,direction,ready\nA,1,6:00\nB,1,6:05\nC,2,6:05\n"
    app = open_page("timetable", read(trains, LOOPS))
    app.session_state["view-Optimised"] = "Check my timetable"
    calls = (
        "train,station,arrival,departure\n"
        "A,Alby,,6:00\nA,Mill,6:04,6:20\nB,Alby,,6:05\nB,Mill,6:09,6:40\n"
        "C,Cove,,6:05\nC,Mill,6:14,6:15\n"
    )
    assert "Conflicts: 1 at full loops." in text(upload(run(app), "table of calls", calls).error)
    (conflict,) = app.dataframe[0].value["Conflict"]
    assert conflict.startswith("C needs a track at Mill at 06:14")
    assert '"Conflict"' in app.get("plotly_chart")[0].proto.spec


def test_a_sample_is_chosen_on_the_first_screen_and_a_real_day_is_its_own_plan():
    app = click(open_page("timetable"), "Braşov")
    assert len(problem_in(app).trains) == 36
    app.session_state["view-Optimised"] = "Check my timetable"
    assert "no conflicts" in text(run(app).success)


def test_the_small_sample_with_loops_teaches_crossing_and_overtaking():
    timetable = solve(samples()["loops"].read(), Workspace().draft.objective).timetable
    reasons = " ".join(map(timetable.reason, timetable.runs))
    assert "to cross" in reasons
    assert "to let Express 2 pass" in reasons


@pytest.mark.parametrize("page", ["timetable", "trains", "line"])
def test_two_stations_need_no_word_of_loops_calls_or_turnarounds(page):
    app = open_page(page)
    seen = [*app.markdown, *app.caption, *app.subheader, *app.info, *app.warning]
    labels = [each.label for each in (*app.tabs, *app.text_input, *app.file_uploader)]
    columns = [name for table in app.dataframe for name in table.value.columns]
    words = " ".join([text(seen), *labels, *columns])
    assert not re.findall("loop|call|turnaround|max_wait|tracks|double", words, re.IGNORECASE)


def test_columns_and_calls_appear_when_they_are_wanted():
    app = open_page("trains")
    choose(app, app.checkbox, "Turnarounds", True)
    assert list(app.dataframe[0].value.columns[-2:]) == ["after", "turnaround"]
    click(choose(app, app.checkbox, "Calls", True), "Start from those times")
    calls = problem_in(app).trains[0].calls
    assert [call.station for call in calls] == list(problem_in(app).line.points)
    assert app.dataframe[1].value["departure"].iloc[0] == "06:00"


def test_calls_are_uploaded_and_faulty_ones_change_nothing():
    app = open_page("trains", read("train,direction,ready\nA,1,6:00\n", LOOPS))
    choose(app, app.checkbox, "Calls", True)
    calls = "train,station,arrival,departure\nA,Alby,,6:00\nA,Mill,6:05,6:08\nA,Cove,6:20,\n"
    called = problem_in(upload(app, "Calls of all", calls))
    assert [call.leaves for call in called.trains[0].calls[:2]] == [21_600, 22_080]
    assert '"Mill"' in text(upload(app, "Calls of all", calls.replace("Mill", "Mlil")).error)
    assert problem_in(app) == called


def test_a_list_comes_with_its_line_and_calls_in_one_upload():
    folder, app = ROOT / "sample_data" / "brasov", open_page("trains")
    files = {path.name: path.read_bytes() for path in folder.iterdir()}
    before = problem_in(app)
    upload_all(app, "Train list", files | {"calls.csv": files["calls.csv"] + b"R 0,Nowhere,,,,"})
    assert "calls.csv, row 248" in text(app.error)
    assert problem_in(app) == before
    assert problem_in(upload_all(app, "Train list", files)) == LISTS["brasov"]


@pytest.mark.parametrize(
    ("name", "title"), [("trains.csv", "Westfield – Eastbury"), ("Easter_2027.csv", "Easter 2027")]
)
def test_an_upload_is_titled_after_the_line_unless_its_name_says_more(name, title):
    app = upload(open_page("trains"), "Train list", "direction\n1\n", name)
    assert app.session_state.workspace.draft.title == title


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
