"""The views of the Compare page under AppTest."""

from dataclasses import replace
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from strsp2 import Line, Problem, Scenario, Segment, Train, read_scenario, solve
from strsp2.io.scenario.file import write_scenario
from strsp2.planning.comparing.comparison import Entry, references
from strsp2.present.comparison import merged
from strsp2.railway.changes.line_changes import add_type
from strsp2.railway.objectives import OBJECTIVES
from strsp2.solvers import warmup
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.workspace import Workspace
from strsp2.ui.solving import background, jobs
from tests.support.files import file
from tests.support.pages import labelled, problem_in, text

PAGE = Path(__file__).parents[2] / "pages" / "compare.py"
VIEWS = ["Objectives", "Trade-offs", "What if", "Delays", "Where to build"]
NAMES = ["West", "Ash", "*Mill*", "Oak", "East"]
MEETING = Problem(Line([240, 360, 240, 360], NAMES), [Train("A", 1), Train("B", 2)])
LISTS = {
    "one train": Problem(Line([60]), [Train("A", 2, 60, 30)]),
    "two stations": MEETING,
    "a loop": replace(MEETING, line=Line([Segment(240, station_tracks=2), 360, 240, 360], NAMES)),
}


def settled(app):
    """Draw the page until it has started no further solve."""
    for _ in range(5):
        background.give_a_moment(list(jobs.unfinished), 60)
        app.run()
        assert not app.exception
        if not app.get("progress"):
            return app
    raise AssertionError("The page keeps solving.")


def opened(view, problem, days=None):
    warmup.load()
    workspace = Workspace()
    workspace.replace(Draft.of(Scenario(problem)), "a test")
    app = AppTest.from_file(PAGE, default_timeout=60)
    app.session_state.workspace, app.session_state["view-Objectives"] = workspace, view
    if days:
        app.session_state["days-drawn"] = days
    return settled(app)


def click(app, label):
    labelled(app.button, label).click()
    return settled(app)


@pytest.mark.parametrize("name", LISTS)
@pytest.mark.parametrize("view", VIEWS)
def test_every_view_has_something_to_say(view, name):
    app = opened(view, LISTS[name])
    assert app.info and not app.error


@pytest.mark.parametrize("view", VIEWS[:4])
def test_without_a_timetable_a_view_says_why(view):
    app = opened(view, replace(MEETING, max_wait=60))
    assert "those of A" in text([*app.error, *app.warning])
    assert problem_in(click(app, "Allow 20 min")).max_wait == 1200
    assert app.info and not app.error


def test_the_dispatcher_is_the_yardstick_and_its_rule_is_stated():
    trains = [Train("A", 1), Train("B", 1, 10), Train("C", 2, 5, max_wait=1200)]
    app = opened("Objectives", replace(MEETING, trains=trains))
    assert "without looking ahead" in text(app.caption)
    row = app.table[0].value.set_index("Timetable").filter(like="careful", axis=0).iloc[0]
    assert row["Status"] == "breaks a longest wait"
    assert "★" not in "".join(row)


def test_the_price_of_shorter_waits():
    trains = [Train("X", 2), *(Train(f"T{n}", 1, 300 * n) for n in range(5))]
    app = opened("Trade-offs", Problem(Line([300, 300]), trains))
    assert "A limit of 10 min takes total waiting from 30 min to 50 min." in text(app.info)
    assert len(app.get("plotly_chart")) == 2


def test_a_loop_is_built_with_one_click_and_undone_with_another():
    app = opened("Where to build", MEETING)
    assert list(app.dataframe[0].value["Where"]) == ["*Mill*", "Oak", "Ash"]
    assert "No. 1" in app.get("plotly_chart")[0].proto.spec
    assert problem_in(click(app, "Build at ` *Mill* `")).line.loops == (2,)
    assert "No train waits today" in text(app.info)
    assert problem_in(click(app, "Undo")) == MEETING


def test_what_if_a_loop_is_built():
    app = click(opened("What if", MEETING, days=30), "Keep the current result")
    app.session_state.workspace.apply(LISTS["a loop"], "a test")
    assert "from 20 min to 12 min" in text(settled(app).info)
    case = app.dataframe[0].value.set_index(" ")
    assert list(case.loc["Total waiting"]) == ["20 min", "12 min", "−8 min"]
    assert list(case.loc["Trains a day"]) == ["2", "2", "none"]
    assert "±" in case.loc["Delay passed on, a day", "Change"]
    assert labelled(app.button, "Print the case")


def test_timetables_that_are_the_same_share_a_row_and_the_longest_wait_has_its_star():
    trains = [Train("X", 2), *(Train(f"T{n}", 1, 300 * n) for n in range(5))]
    table = opened("Objectives", Problem(Line([300, 300]), trains)).table[0].value
    names = [name for label in table["Timetable"] for name in label.split(" = ")]
    assert len(table) < len(names)
    assert sum("★" in wait for wait in table["Longest wait"]) in range(1, len(table))


# A runs through just before B sets off, so nobody waits until A is late.
TIGHT = replace(MEETING, trains=[Train("A", 1), Train("B", 2, 1200)])


def test_delays_are_set_by_the_user_and_saved_and_two_timetables_get_the_same_days():
    app = opened("Delays", TIGHT)
    assert "200 days, drawn from seed 1" in text(app.caption)
    assert list(app.dataframe[1].value["Train"]) == ["A"]
    assert "A and B at East" in app.get("plotly_chart")[0].proto.spec
    labelled(app.selectbox, "Compare with").set_value("A careful dispatcher")
    assert "“A careful dispatcher” cannot be told apart" in text(settled(app).info)
    labelled(app.number_input, "Chance").set_value(0)
    assert "no train passed a delay on" in text(settled(app).info)
    saved = write_scenario(Scenario(TIGHT, delays=app.session_state.workspace.draft.delays))
    assert read_scenario(file(saved, "saved.json")).delays == {"": {"chance": 0, "mean": 180}}


def test_a_loop_that_no_train_needs_today_gains_on_delayed_days():
    app = opened("Where to build", TIGHT)
    assert "No train waits today" in text(app.info)
    app.session_state["rank-on"] = "Delayed days"
    assert settled(app).dataframe[0].value["Where"][0] == "Oak"
    assert problem_in(click(app, "Build at")).line.loops == (3,)


TYPED = replace(
    TIGHT,
    line=add_type(TIGHT.line, "freight", 100),
    trains=[Train("A", 1, type="freight"), TIGHT.trains[1]],
)


def test_one_types_late_starts_leave_the_others_as_they_are_shown():
    app = opened("Delays", TYPED, days=30)
    labelled(app.number_input, "Chance").set_value(0)
    assert "late ones pass on" in text(settled(app).info)
    assert [each.value for each in app.number_input if "Chance" in each.label] == [0, 50]


def test_a_baseline_from_before_a_type_was_added_is_compared_and_remembered():
    app = click(opened("What if", TIGHT, days=30), "Keep the current result")
    app.session_state.workspace.apply(TYPED, "a test")
    app.session_state["view-Objectives"] = "Delays"
    labelled(settled(app).selectbox, "Compare with").set_value("The baseline")
    assert "“The baseline”" in text(settled(app).info) and not app.warning
    for view in ("What if", "Delays"):
        app.session_state["view-Objectives"] = view
        settled(app)
    assert labelled(app.selectbox, "Compare with").value == "The baseline"


def test_a_baseline_from_another_railway_gets_a_remark():
    app = click(opened("What if", TIGHT, days=30), "Keep the current result")
    app.session_state.workspace.apply(Problem(Line([600], ["Pit", "Port"]), TIGHT.trains), "a test")
    assert "another railway, West – East" in text(settled(app).warning)


def test_results_that_share_a_row_share_one_status():
    timetable = solve(MEETING).timetable
    statuses = ["proven optimal", "not proven, gap 95.8%", "not proven, gap 100.0%"]
    entries = [
        Entry(g.label, timetable, s) for g, s in zip(OBJECTIVES.values(), statuses, strict=False)
    ]
    assert merged(entries)[0].status == "proven for 1 of 3"
    assert merged(entries[1:])[0].status == "not proven"


def test_a_rule_that_moves_pinned_trains_says_so():
    trains = [Train("A", 1), Train("B", 2, 10, max_wait=0)]
    assert references(replace(MEETING, trains=trains))[0].status == "moves a pinned train"


def test_the_wait_for_a_trains_own_set_is_shown_apart():
    trains = [Train("A", 1), Train("B", 2, after="A", turnaround=300)]
    table = opened("Objectives", replace(MEETING, trains=trains)).table[0].value
    assert set(table["of which for their own sets"]) == {"25 min"}


def test_a_baseline_of_another_kind_of_day_gets_a_remark():
    trains = [
        replace(TIGHT.trains[0], days=["Gala", "Green"]),
        replace(TIGHT.trains[1], days=["Gala"]),
    ]
    app = click(
        opened("What if", replace(TIGHT, trains=trains), days=30), "Keep the current result"
    )
    app.session_state.workspace.choose_kind("Green")
    assert "The baseline is of Gala, and this is Green" in text(settled(app).warning)
    assert "The baseline is of Gala" in text(app.caption)
