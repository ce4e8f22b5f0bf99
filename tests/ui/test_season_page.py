from strsp2 import Closure, Line, Problem, Train
from strsp2.planning.season import conflicts_by_kind
from strsp2.ui.solving.background import give_a_moment
from strsp2.ui.solving.jobs import unfinished
from tests.support.pages import click, labelled, open_editor, run, text, type_in, upload


def tables_in(app):
    return app.session_state.workspace.draft.tables


def add(app, name):
    labelled(app.text_input, "A new kind").set_value(name)
    return click(app, "Add")


def solve_every_kind(app):
    click(app, "Solve every kind")
    give_a_moment(list(unfinished), 60)
    return run(app)


def test_a_kind_is_copied_dated_renamed_and_removed_and_each_step_is_undone():
    app = open_editor("season", "heritage")
    start = tables_in(app)
    assert "shares the trains of Green" in text(add(app, "=Dining*").info)
    assert (tables_in(app).kind_of_day, len(tables_in(app).reading.problem.trains)) == (
        "=Dining*",
        6,
    )
    type_in(app, "calendar", 6, kind="=Dining*", **{"from": "2027-08-31"})
    labelled(app.text_input, "Its new name").set_value("Supper")
    click(app, "Rename it")
    assert list(tables_in(app).season.dates.values()).count("Supper") == 1
    assert "1 calendar row" in text(click(app, "Remove").info)
    assert tables_in(app).season == start.season
    for _ in range(4):
        click(app, "Undo")
    assert tables_in(app) == start


def test_a_bad_name_and_a_faulty_calendar_lose_nothing():
    app = open_editor("season", "heritage")
    assert "already" in text(add(app, "gala").error)
    type_in(app, "calendar", 0, **{"from": "soon"})
    assert "not a full date" in text(app.error)
    assert labelled(app.button, "Remove").disabled
    assert "Gala" in tables_in(app).season.dates.values()
    assert tables_in(app).calendar.rows[0][1] == "soon"


def test_solving_every_kind_becomes_the_plan_and_says_what_is_proven():
    trains = [Train("Shared", 1), *(Train(k, 2, 60, days=[k]) for k in ("Red", "Green"))]
    trains.append(Train("Extra", 1, 9000, days=["Red"]))
    problem = Problem(Line([600]), trains, [Closure(0, 300, days=["Blue"])])
    app = solve_every_kind(open_editor("season", problem))
    said = text(app.success)
    assert "Red: proven best; retimed Red." in said
    assert "Green: proven best, given the times of Shared; retimed Green." in said
    assert "Blue: there is no timetable that keeps the times of Shared" in text(app.warning)
    assert list(conflicts_by_kind(tables_in(app).season_problem, ["Red", "Green", "Blue"])) == [
        "Blue"
    ]
    assert tables_in(click(app, "Undo")).season_problem == problem


def test_an_uploaded_calendar_replaces_the_rows_and_may_name_a_new_kind():
    app = upload(open_editor("season", "heritage"), "A calendar", "kind,from\nSanta,2027-12-18\n")
    assert list(tables_in(app).season.dates.values()) == ["Santa"]
    assert tables_in(app).all_kinds == ("Green", "Red", "Gala", "Santa")
