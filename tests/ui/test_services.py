"""The Services page, and the sets on the Trains page."""

import pytest

from strsp2 import Timetable, check
from strsp2.io.samples import samples
from strsp2.railway.services.sets import sets_of
from strsp2.ui.drafts.workspace import sample_draft
from strsp2.ui.solving import progress
from strsp2.ui.solving.background import give_a_moment
from tests.support.pages import choose, click, open_page, problem_in, run, text, type_in


@pytest.fixture(autouse=True)
def _patient(monkeypatch):
    """Each drawing waits for its searches, however slow the machine."""
    monkeypatch.setattr(progress, "give_a_moment", lambda jobs: give_a_moment(jobs, 60))


def on_the_sample():
    app = open_page("services")
    app.session_state.workspace.replace(sample_draft(samples()["services"]), "a test")
    return run(app)


def test_the_sample_needs_one_more_loop_and_then_makes_its_day():
    app = on_the_sample()
    assert "Brook Mill – Saltcove takes 34 min out and back" in text(app.warning)
    assert "makes it possible" in text(app.info)
    click(app, "Build at")
    assert not app.warning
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
    assert list(app.dataframe[-1].value["Sets"]) == ["no pattern"] * 3 + ["2", "2", "2", "1", "1"]
