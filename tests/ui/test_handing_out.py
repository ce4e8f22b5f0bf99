"""The Print and Publish menus, under AppTest."""

import io
import zipfile
from dataclasses import replace

from strsp2 import Line, Problem, Segment, Train
from strsp2.ui.views.timetable import publishing
from tests.support.pages import choose, click, labelled, open_editor, open_page, run, text, type_in
from tests.ui.test_changes import solved, submit
from tests.ui.test_season_page import add, solve_every_kind

DAY = Problem(Line([Segment(610, station_tracks=2), 600]), [Train("1", 1), Train("2", 2, 7200)])


def printed(app):
    return "".join(component.proto.json for component in app.get("bidi_component"))


def opened(app, menu):
    app.session_state[menu] = True
    return run(app)


def test_the_lack_of_margins_is_told_until_something_is_printed():
    app = open_page("timetable", replace(DAY, now=60))
    assert "no margins" in text(app.caption)
    assert labelled(app.button, "Plan in half minutes")
    assert "as of 00:01" in printed(click(app, "Station sheet"))
    assert "no margins" not in text(run(app).caption)


def test_a_fourth_kind_with_one_more_train_is_solved_and_published(monkeypatch):
    """It takes 13 actions, in which each click and each field counts as one."""
    zips = []
    monkeypatch.setattr(publishing, "download", lambda _, make, *__, **___: zips.append(make))
    app = add(open_editor("season", "heritage"), "Dining")  # Season, its name, Add
    type_in(app, "calendar", 6, kind="Dining", **{"from": "2027-08-31"})  # two cells
    workspace = app.session_state.workspace
    app = open_page("timetable")  # Timetable
    app.session_state.workspace = workspace
    app = opened(solved(run(app)), f"day-changes-{workspace.generation}")  # Change
    app = submit(app, "Add the train", {"Ready at": "15:30"})  # the time, Add the train
    assert '"Dining" has conflicts' in text(opened(app, "publish").error)
    assert not zips
    app = open_editor("season", "heritage")  # Season
    app.session_state.workspace = workspace
    app = opened(solve_every_kind(run(app)), "publish")  # Solve every kind, Publish, the zip
    with zipfile.ZipFile(io.BytesIO(zips[-1]())) as files:
        assert b"Extra 1" in files.read("dining-duty-sheet.html")
        assert b"Extra 1" not in files.read("green-duty-sheet.html")
        assert b"Extra 1" in zipfile.ZipFile(files.open("gtfs.zip")).read("trips.txt")
    app.session_state["publish"] = True
    app = opened(choose(app, app.text_input, "Web address", "larkdale"), "publish")
    assert "There is no gtfs.zip" in text(app.warning)
    assert "such as https://" in text(app.error)
