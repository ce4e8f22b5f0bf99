"""A season that is being replanned, as it was stored when format 4 was new."""

import json
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest

from strsp2 import Call, Closure, Line, Problem, Scenario, Segment, Train, read_scenario
from strsp2.planning.explaining.order_book import order_sheet
from strsp2.planning.explaining.orders import orders
from strsp2.railway.season.calendar import Period, Season
from strsp2.ui.drafts import draft_format
from strsp2.ui.drafts.draft import Draft

FIXTURES = Path(__file__).parents[1] / "fixtures"
MILL = Segment(600, station_tracks=2, starting=60, braking=30, entry_gap=60, loop_length_m=400)
LINE = Line(
    [replace(MILL, lat=54.1, lon=-2.2), Segment(600, starting=60, braking=30)],
    ["Alby", "Mill", "Cove"],
    from_lat=54.0,
    from_lon=-2.1,
)
CALLS = [Call("Cove", None, 43_200), Call("Mill", 43_890, 44_100, public=False, note="water")]
TRAINS = [
    Train("A", 1, 36_300, length_m=120, set="Blue"),
    Train("B", 2, 36_300, note="mail", public=False),
    Train("C", 2, 43_200, destination="Mill", calls=CALLS, days=["Gala"], after_on={"Gala": "A"}),
]
SEASON = Scenario(
    Problem(LINE, TRAINS, [Closure(50_400, 54_000, days=["Gala"])], time_step=30),
    "Valley",
    hold_at_origin=True,
    season=Season(
        ("Green", "Gala"),
        (Period("Green", date(2027, 5, 1), date(2027, 5, 31), (5, 6)),),
        "Valley Railway",
        "https://example.org",
        "Europe/London",
    ),
    kind_of_day="Green",
)


def stored_draft():
    return draft_format.from_json(json.loads((FIXTURES / "draft-format-4.json").read_text()))


def from_the_scenario():
    return Draft.of(read_scenario(FIXTURES / "scenario-format-4.json"))


@pytest.mark.parametrize("opened", [from_the_scenario, lambda: stored_draft()[0]])
def test_it_opens_whole_with_its_timetable_and_its_orders(opened):
    draft = opened()
    day = draft.tables.reading.problem
    scenario = draft.scenario(day)
    whole = scenario.problem
    assert (scenario.season, scenario.kind_of_day) == (SEASON.season, "Green")
    assert (whole.line, whole.closures) == (LINE, SEASON.problem.closures)
    assert (draft.hold_at_origin, day.now, len(day.reports)) == (True, 36_000, 1)
    a, b, c = whole.trains
    assert (a.length_m, a.set, b.note, b.public) == (120, "Blue", "mail", False)
    assert (c.days, c.after_in("Gala"), c.calls[1].note) == (("Gala",), "A", "water")

    (found,) = draft.found
    timetable = found.result(day, draft.objective).timetable
    sheet = order_sheet(timetable, orders(timetable, found.booked), draft.issued)
    assert (timetable.departures[0], sheet.new) == (36_690, [])
    assert [(each.number, each.cancels) for each in sheet.in_force] == [(2, 1)]


def test_the_draft_has_its_history_its_bound_and_one_copy_of_the_editors_file():
    draft, undo, _ = stored_draft()
    assert draft.original.file.data == b"<x/>"
    assert (undo[-1].label, undo[-1].draft.original) == ("delaying A", draft.original)
    assert (draft.found[0].searched > 0, from_the_scenario().found[0].searched) == (True, 0)
