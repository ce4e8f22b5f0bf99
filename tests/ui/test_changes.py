"""Each change beside the graph, under AppTest. Clicks and the zoom are in tests/browser."""

from dataclasses import replace

import pytest

from strsp2 import Closure, Line, Problem, Train
from strsp2.ui.solving.background import give_a_moment
from strsp2.ui.solving.progress import asked_for
from tests.support.pages import click, labelled, open_page, problem_in, run
from tests.support.valley import CROSSING

UP, DOWN = CROSSING.trains


def solved(app):
    workspace = app.session_state.workspace
    give_a_moment(asked_for(workspace, problem_in(app), [workspace.draft.objective], 60), 60)
    return run(app)


def submit(app, button, typed):
    for label, value in typed.items():
        labelled([*app.text_input, *app.number_input], label).set_value(value)
    return solved(click(app, button))


def change_up(change):
    app = open_page("timetable", CROSSING)
    labelled(app.selectbox, "Find a train").set_value("Up")
    labelled(run(app).pills, "Change").set_value(change)
    return run(app)


def notes(app):
    return " ".join(note.value for note in app.info)


@pytest.mark.parametrize(
    ("change", "typed", "button", "trains", "sentence"),
    [
        ("Delay", {"later by": "6"}, "Delay it", [replace(UP, ready=360), DOWN], "Down loses 2"),
        ("Weight", {"Weight": 2.0}, "Set", [replace(UP, weight=2), DOWN], "Least weighted waiting"),
        ("Due", {"Due at": "22"}, "Set", [replace(UP, due=1320), DOWN], "no account of due times"),
        ("Cancel", {}, "Cancel this", [DOWN], "No other train moves"),
        ("Copy", {"copy": "60"}, "Copy it", [UP, DOWN, Train("Up (2)", 1, 3600)], "need not wait"),
        (
            "Repeat",
            {"Until": "120"},
            "Repeat it",
            [UP, DOWN, Train("Up (2)", 1, 3600), Train("Up (3)", 1, 7200)],
            "The 2 new trains",
        ),
    ],
)
def test_a_change_is_made_told_and_undone(change, typed, button, trains, sentence):
    app = submit(change_up(change), button, typed)
    assert list(problem_in(app).trains) == trains
    assert sentence in notes(app)
    assert problem_in(click(app, "Undo")).trains == CROSSING.trains
    assert "After " not in notes(app)


def test_a_copy_is_the_train_in_hand():
    app = submit(change_up("Copy"), "Copy it", {"copy": "60"})
    assert labelled(app.selectbox, "Find a train").value == "Up (2)"


def use_menu(app, button, typed):
    """AppTest closes the menu at each run."""
    menu = f"day-changes-{app.session_state.workspace.generation}"
    app.session_state[menu] = True
    run(app).session_state[menu] = True
    return submit(app, button, typed)


def test_a_train_fits_between_pinned_ones_and_a_clash_keeps_the_graph():
    app = use_menu(open_page("timetable", CROSSING), "Pin them where they run", {})
    app = use_menu(app, "Add the train", {"Ready at": "5"})
    assert "waits 19 min in all. No other train moves." in notes(app)
    app = use_menu(app, "Add the closure", {"Closed from": "0", "Closed until": "3"})
    assert "pinned" in app.error[0].value
    assert "Out of date" in app.get("plotly_chart")[0].proto.spec
    app = solved(click(app, "Allow 3 min"))
    assert not app.error
    assert "Up has other times on the way" in notes(app)


def test_a_closure_is_added_and_a_backward_one_refused():
    app = open_page("timetable", CROSSING)

    def add(start, end):
        menu = f"day-changes-{app.session_state.workspace.generation}"
        app.session_state[menu] = True
        labelled(run(app).selectbox, "Between").set_value(1)
        app.session_state[menu] = True
        submit(app, "Add the closure", {"Closed from": start, "Closed until": end})

    add("40", "30")
    assert not problem_in(app).closures
    add("14", "30")
    assert problem_in(app).closures == (Closure(840, 1800, "Mill", "Cove"),)
    assert "Up loses 16 min" in notes(app)


def test_a_train_that_is_sacrificed_brings_the_offer_of_a_limit():
    trains = [Train(f"R{n}", 1, 600 * n, 600 * n + 600) for n in range(12)]
    app = open_page("timetable", Problem(Line([600]), [*trains, Train("Back", 2, 60, 660)]))
    labelled(app.selectbox, "Objective").set_value("late_trains")
    assert problem_in(click(run(app), "Limit every wait to 1 h")).max_wait == 3600
    assert not [button for button in solved(app).button if "Limit every" in button.label]
