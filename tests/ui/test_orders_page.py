"""The stored timetable and the orders on the Timetable page, under AppTest."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from strsp2 import Closure, InputError, Line, Problem, Scenario, Segment, Timetable, Train
from strsp2.io.files.sources import Upload
from strsp2.io.samples import samples
from strsp2.io.scenario.file import read_scenario, write_scenario
from strsp2.planning.solving.found import times_of
from strsp2.ui.drafts.draft import Draft
from strsp2.ui.drafts.workspace import Workspace, sample_draft
from tests.support.pages import ROOT, choose, click, labelled, problem_in, run, text
from tests.ui.test_changes import notes, solved, submit, use_menu
from tests.ui.test_timetable import draft_in, find, orders_in, set_now

FIXTURES = Path(__file__).parents[1] / "fixtures"
TEN = 36_000
TRACK = Line([600], ["Alby", "Cove"])
TWO = Problem(TRACK, [Train("A", 1, TEN + 300), Train("B", 2, TEN + 900)])
HALT = Line([600, 600, Segment(600, station_tracks=2), 600], ["Alby", "Elm", "Fen", "Mill", "Cove"])


def page_of(workspace, **query):
    app = AppTest.from_file(ROOT / "pages/timetable.py", default_timeout=60)
    app.session_state.workspace, app.query_params = workspace, query
    return solved(app)


def opened(work):
    workspace = Workspace()
    draft = work if isinstance(work, Draft) else Draft.of(Scenario(work))
    workspace.replace(draft, "a test")
    return page_of(workspace)


def reloaded(app):
    return page_of(Workspace(app.session_state.workspace.draft_id), **app.query_params)


def delay(app, train, minutes):
    return submit(find(app, train), "Delay it", {"later by": minutes})


def departures(app):
    return draft_in(app).found[-1].times


def test_issued_orders_are_cancelled_by_number_and_outlast_undo_and_another_tab():
    app = delay(set_now(opened(TWO), "10:00"), "A", "3")
    assert orders_in(app) == ["1. Hold B at Cove until 10:18"]
    stale = reloaded(app)
    app = delay(click(app, "Print the orders"), "A", "20")
    reversal = "2. B goes from Cove without waiting for A – REVERSAL: B now goes before A"
    cancelled = "3. Cancels 1: “Hold B at Cove until 10:18” no longer holds"
    assert orders_in(app) == [reversal, cancelled]
    assert "This reverses orders that were issued" in app.error[0].value

    assert "No order was issued" in text(click(stale, "Print the orders").error)
    assert [each.number for each in draft_in(stale).issued] == [1]

    app = solved(click(click(app, "Print the orders"), "Undo"))
    assert orders_in(app)[0].startswith("4. Cancels 2: “B goes from Cove")
    assert orders_in(app)[0].endswith("REVERSAL: A now goes before B")
    assert orders_in(reloaded(app)) == orders_in(app)

    app = solved(click(app, "Clear the time"))
    assert "Orders 1 to 3 were issued" in text(app.warning)
    app = set_now(click(app, "That day is over"), "10:00")
    assert orders_in(delay(app, "A", "3")) == ["4. Hold B at Cove until 10:18"]


def test_orders_name_cancellations_closures_and_extra_trains_and_own_up_to_lateness():
    app = delay(set_now(opened(TWO), "10:00"), "B", "42")
    assert "as planned" not in text(app.caption)
    assert "late: B (42 min)" in text(app.caption)
    labelled(find(app, "A").pills, "Change").set_value("Cancel")
    app = solved(click(run(app), "Cancel this train"))
    app = use_menu(app, "Add the closure", {"Closed until": "10:20"})
    app = use_menu(app, "Add the train", {"Ready at": "10:30"})
    assert orders_in(app) == [
        "1. Close the line between Alby and Cove from 10:00 until 10:20",
        "2. A, the 10:05 from Alby to Cove, does not run",
        "3. Extra 1 runs as an extra train. It leaves Alby at 10:30, and reaches Cove at 10:40",
        "4. Extra 1 goes from Alby without waiting for B",
    ]


def test_a_train_that_runs_towards_a_closed_track_comes_first_and_can_be_reported_held():
    closed = [Closure(TEN + 60, TEN + 3600, "Elm", "Fen")]
    app = opened(Problem(HALT, [Train("A", 1, TEN)], closed, now=TEN + 60))
    assert "is 9 min short of the line between Elm and Fen" in app.error[0].value
    stop = "1. Stop A, which is under way: the line between Elm and Fen is closed until 11:00"
    assert orders_in(app)[0] == stop
    printed = json.loads(click(app, "Print the orders").get("bidi_component")[-2].proto.json)
    assert 0 < printed["page"].index("9 min short") < printed["page"].index("Close the line")
    app = solved(click(app, "Report it held until 11:00"))
    assert (problem_in(app).journeys[0].arrival, list(app.error)) == (TEN + 3600 + 1800, [])
    assert orders_in(app)[0] == stop
    assert "Cancels" not in " ".join(orders_in(app))


def stored(problem, times, **changes):
    """A scenario file in which somebody has written other times, and called them optimal."""
    draft = draft_in(opened(problem))
    value = sum(Timetable.planned(problem, times).arrivals)
    found = replace(draft.found[0], times=times, bound=type(draft.found[0].bound)(value))
    saved = write_scenario(replace(draft.scenario(problem), found=(found,), **changes))
    return Draft.of(read_scenario(Upload("day.json", saved)))


def test_a_stored_timetable_is_checked_and_its_bound_is_no_proof():
    best = {"A": TEN + 300, "B": TEN + 900}
    app = opened(stored(TWO, {"A": TEN + 1500, "B": TEN + 900}))
    assert "A better timetable was found, and is shown" in notes(app)
    assert departures(app) == best
    app = opened(stored(TWO, {"A": TEN + 900, "B": TEN + 900}))
    assert ("breaks a rule" in notes(app), departures(app)) == (True, best)


def test_from_a_time_now_a_better_timetable_is_only_offered():
    worse = {"A": TEN + 1500, "B": TEN + 900}
    app = opened(stored(replace(TWO, now=TEN), worse))
    assert (departures(app), "Proven optimal" in text(app.markdown)) == (worse, False)
    assert departures(click(app, "Take the better timetable"))["A"] == TEN + 300
    assert "Proven optimal" in text(app.markdown)
    assert departures(click(app, "Undo")) == worse


def test_storing_a_timetable_is_no_edit():
    app = click(delay(opened(TWO), "A", "3"), "Undo")
    workspace = app.session_state.workspace
    revision = workspace.revision
    workspace.keep(found=())
    assert departures(run(app))
    assert (len(workspace.undo_steps), len(workspace.redo_steps)) == (1, 1)
    assert workspace.revision == revision


def test_each_kind_of_day_has_its_own_timetable_and_orders_in_the_scenario_too():
    a, b = TWO.trains
    app = opened(
        replace(TWO, trains=[a, replace(b, days=["Red"]), Train("C", 2, 0, days=["Gala"])])
    )
    workspace = app.session_state.workspace
    workspace.choose_kind("Red")
    click(delay(set_now(solved(app), "10:00"), "A", "3"), "Print the orders")
    saved = write_scenario(workspace.draft.scenario(problem_in(app)))
    again = opened(Draft.of(read_scenario(Upload("season.json", saved))))
    assert (problem_in(again), orders_in(again)) == (problem_in(app), orders_in(app))
    click(again, "Clear the time").session_state.workspace.choose_kind("Gala")
    assert not solved(again).warning
    found = {each.kind_of_day: set(each.times) for each in draft_in(again).found}
    assert found == {"Red": {"A", "B"}, "Gala": {"A", "C"}}


def test_a_reload_stays_with_the_plan():
    app = opened(TWO)
    app.session_state["view-Optimised"] = "Check my timetable"
    assert "no conflicts" in text(reloaded(run(app)).success)


def test_a_waiting_train_leaves_later_by_as_much_as_is_typed():
    app = opened(replace(TWO, trains=[Train("A", 1, TEN, weight=9), Train("B", 2, TEN + 60)]))
    assert departures(delay(app, "B", "5"))["B"] == TEN + 900


def test_holding_trains_spares_the_pinned_ones():
    def held(a, b):
        app = opened(replace(TWO, trains=[a, b]))
        app.session_state["view-Optimised"] = "Check my timetable"
        return click(run(app), "Hold trains until it works")

    a, b = Train("A", 1, TEN), Train("B", 2, TEN + 60, max_wait=0)
    assert draft_in(held(a, b)).plan == {"A": TEN + 660, "B": TEN + 60}
    app = held(replace(a, max_wait=0), b)
    assert ("which is pinned" in text(app.error), draft_in(app).plan) == (True, None)


def test_a_slip_does_not_become_tomorrow_in_silence():
    app = opened(TWO)
    for since, until, span in (("06:50", "06:10", "23 h 20 min"), ("12:30", "1:30", "13 h")):
        use_menu(app, "Add the closure", {"Closed from": since, "Closed until": until})
        app.session_state[f"day-changes-{app.session_state.workspace.generation}"] = True
        assert f"another day, {span} from {since}" in text(run(app).error)
    use_menu(app, "Add the closure", {"Closed from": "22:00", "Closed until": "05:00"})
    assert "closed for 7 h" in notes(app)
    use_menu(app, "Add the train", {"Ready at": "18:00", "Due at": "05:00"})
    assert "11 h after it is ready" in notes(app)
    app = set_now(set_now(app, "18:22"), "05:22")
    assert "11 h from 18:22. Correct it, or say which day: 05:22 +0 or 05:22 +1" in text(app.error)
    assert problem_in(set_now(app, "05:22 +0")).now == 19_320


def test_setting_the_time_back_names_the_delays_that_go():
    app = delay(set_now(opened(TWO), "10:08"), "A", "12")
    assert "were dropped: A (12 min)" in notes(set_now(app, "10:00"))


def test_orders_with_seconds_bring_the_offer_of_half_minutes():
    app = delay(set_now(opened(TWO), "10:00"), "A", "61 s")
    assert orders_in(solved(click(app, "Give orders in half"))) == [
        "1. Hold B at Cove until 10:16½"
    ]


def test_new_work_waits_at_its_origin_and_older_work_keeps_its_results():
    line = Line([Segment(600, station_tracks=2), 600], ["Alby", "Mill", "Cove"])
    day = Problem(line, [Train("A", 1, TEN), Train("B", 2, TEN + 300, max_wait=0)])
    app = opened(day)
    assert departures(app)["A"] == {"Alby": TEN, "Mill": TEN + 900}
    menu = f"day-changes-{app.session_state.workspace.generation}"
    app.session_state[menu] = True
    run(app).session_state[menu] = True
    assert departures(solved(choose(app, app.checkbox, "at the origin", True)))["A"]["Alby"] > TEN
    assert sample_draft(samples()["brasov"]).hold_at_origin
    assert not Draft.of(read_scenario(FIXTURES / "scenario-format-3.json")).hold_at_origin


def test_a_plain_list_has_the_gantt_chart_and_the_rest_one_step_away():
    app = opened(TWO)
    assert "Gantt chart" in app.get("plotly_chart")[0].proto.spec
    assert "Now" not in [field.label for field in app.text_input]
    assert labelled(app.expander, "Working timetable").get("html")


@pytest.mark.parametrize("damage", [{"times": {"A": "soon"}}, {"bound": "NaN"}, {"booked": [{}]}])
def test_a_damaged_timetable_in_a_file_is_named(damage):
    found = {"task": "", "times": times_of(Timetable.at_ready_times(TWO)), "bound": "0"} | damage
    document = json.loads(write_scenario(Scenario(TWO))) | {"format": 4, "found": [found]}
    with pytest.raises(InputError, match=f'day.json.*"{next(iter(damage))}" holds'):
        read_scenario(Upload("day.json", json.dumps(document).encode()))


def test_an_adopted_result_that_spoils_another_kind_of_day_names_the_trains():
    shared = Train("A", 1, TEN + 60)
    others = [Train("G", 2, TEN, days=["Green"]), Train("R", 2, TEN + 700, days=["Red"])]
    app = opened(replace(TWO, trains=[shared, *others]))
    app.session_state.workspace.choose_kind("Green")
    assert "conflicts on Red, for A and R" in notes(use_menu(solved(app), "Adopt the result", {}))


def test_a_train_that_is_renamed_while_replanning_is_neither_cancelled_nor_extra():
    app = solved(set_now(opened(TWO), "10:00"))
    workspace = app.session_state.workspace
    workspace.edit_tables(trains=workspace.draft.tables.trains.renamed(["train"], {"B": "C"}))
    (found,) = draft_in(solved(app)).found
    assert [booking.train for booking in found.booked] == ["A", "C"]


def test_the_timetable_of_a_made_day_says_when_that_is_out_of_date():
    app = opened(sample_draft(samples()["services"]))
    assert "out of date" not in text(app.warning)
    app.session_state.workspace.edit_tables(clearance="0:10")
    assert "out of date" in text(solved(app).warning)
    assert labelled(app.button, "Make the day again")
