"""Adopting, printing, the user's own plan and replanning from now, under AppTest."""

import json
import re
from dataclasses import replace
from html import unescape

from strsp2 import Line, Problem, Train
from strsp2.ui.views.timetable import downloads
from tests.support.pages import choose, click, labelled, open_page, problem_in, run, text, type_in
from tests.support.valley import CROSSING
from tests.ui.test_changes import notes, solved, submit

UP, DOWN = CROSSING.trains
PINNED = replace(CROSSING, trains=[UP, replace(DOWN, max_wait=0)])


def draft_in(app):
    return app.session_state.workspace.draft


def find(app, name):
    return choose(app, app.selectbox, "Find a train", name)


def set_now(app, time):
    if not any(field.label == "Now" for field in app.text_input):
        app.session_state[f"day-changes-{app.session_state.workspace.generation}"] = True
        run(app)
    return solved(choose(app, app.text_input, "Now", time))


def orders_in(app):
    """Each order's number and wording, as the sheet on the page has them."""
    sheets = (html.proto.body for html in app.get("html") if 'class="orders"' in html.proto.body)
    rows = re.findall(r"<td>(\d+\.)</td><td>.*?</td><td>.*?</td><td>(.*?)</td>", "".join(sheets))
    return [unescape(" ".join(row)) for row in rows]


def open_plan(problem):
    app = open_page("timetable", problem)
    app.session_state["view-Optimised"] = "Check my timetable"
    return run(app)


def working_timetable(app):
    return next(
        html.proto.body
        for html in app.get("html")
        if "<table" in html.proto.body and "orders" not in html.proto.body
    )


def test_the_adopted_result_is_the_plan_of_the_page_and_of_the_report(monkeypatch):
    reports = {}
    monkeypatch.setattr(
        downloads, "download", lambda label, make, *_, **__: reports.update({label: make})
    )
    app = solved(click(open_page("timetable", CROSSING), "Adopt the result"))
    up = problem_in(app).trains[0]
    assert ([call.departure for call in up.calls[:2]], up.due) == ([0, 840], 1440)
    assert "Your plan gives these very times" in text(app.caption)
    assert not any(metric.delta for metric in app.metric)
    report = reports["Report as HTML, with the graph"]().decode()
    assert "dispatcher" not in report[report.index("<body>") :]
    assert "how it is already" in text(click(app, "Adopt the result").error)


def test_no_gain_is_shown_against_a_dispatcher_that_breaks_a_pin():
    app = open_page("timetable", replace(PINNED, trains=[UP, replace(DOWN, ready=660, max_wait=0)]))
    assert not any(metric.delta for metric in app.metric)
    assert "dispatcher: it moves a pinned train" in text(app.caption)


def test_a_loss_and_a_lateness_that_differ_are_told_apart():
    app = find(open_page("timetable", replace(CROSSING, trains=[replace(UP, due=1380)])), "Up")
    app = submit(app, "Delay it", {"later by": "10"})
    assert "Up loses 10 min (7 min after its due time)" in notes(app)


def test_a_pinned_train_is_delayed_at_a_loop_and_its_pin_lifted():
    app = find(open_page("timetable", PINNED), "Down")
    labelled(app.selectbox, "At").set_value(1)
    app = submit(app, "Delay it", {"later by": "5"})
    assert "Down loses 5 min" in notes(app)
    assert "Down is no longer pinned" in notes(app)
    assert "leaves Cove at 4 " in notes(app)


def test_a_plan_is_mended_beside_the_graph_and_printed_under_its_title():
    app = find(open_plan(CROSSING), "Up")
    assert "1 between opposing trains" in text(app.error)
    assert "Down" in notes(app)
    assert "not held anywhere" not in notes(app)
    labelled(app.selectbox, "From").set_value(1)
    app = submit(app, "Move it", {"leaves at": "14"})
    assert "no conflicts" in text(app.success)
    assert (problem_in(app).trains, draft_in(app).plan) == (
        (UP, DOWN),
        {"Up": {"Alby": 0, "Mill": 840}},
    )
    assert ">14</td>" in working_timetable(app)
    app = click(choose(app, app.text_input, "Days", "Sundays"), "Print the working timetable")
    assert "<b>Sundays</b>" in app.get("bidi_component")[-2].proto.json.replace("\\u003c", "<")
    assert "no conflicts" in text(click(click(app, "Undo"), "Hold trains until it works").success)


def test_a_day_is_replanned_from_now_and_then_whole_again():
    app = set_now(open_page("timetable", PINNED), "2")
    assert "The pin was lifted" in notes(app)
    assert (problem_in(app).now, orders_in(app)) == (120, [])
    app = submit(find(app, "Down"), "Delay it", {"Leaves later by": "25"})
    assert "Up goes from Mill without waiting for Down" in " ".join(orders_in(app))
    assert app.metric[0].proto.delta_description == "vs plan's order"

    app = find(app, "Up")
    assert not {"Cancel", "Pin"} & set(labelled(app.pills, "Change").options)
    assert labelled(app.text_input, "Arrives later by")
    app = solved(click(app, "+10 min"))
    assert problem_in(app).now == 720
    assert "not a time" in text(set_now(app, "soon").error)

    app = type_in(app, "reports", 0, station="Nowhere")
    assert "until the reports are put right" in text(app.error)
    whole = problem_in(click(app, "Clear the time"))
    assert (whole.now, whole.reports) == (None, ())


def test_two_stations_keep_their_few_controls_and_can_be_replanned():
    app = open_page("timetable", Problem(Line([600]), [Train("A", 1, 0), Train("B", 2, 60)]))
    assert not [button for button in app.button if "Adopt" in button.label]
    assert "Station 1 to Station 2" in working_timetable(app)
    app = submit(find(set_now(app, "0:05"), "A"), "Delay it", {"Arrives later by": "7"})
    assert orders_in(app) == ["1. Hold B at Station 2 until 00:17"]


def test_with_a_time_step_orders_and_figures_are_in_half_minutes_too():
    day = Problem(Line([630]), [Train("A", 1, 0), Train("B", 2, 60)], time_step=30)
    app = submit(find(set_now(open_page("timetable", day), "0:05"), "A"), "Delay it", {"by": "7"})
    assert orders_in(app) == ["1. Hold B at Station 2 until 00:17½"]
    assert "reaches Station 2 at 00:17½" in notes(app)


def test_a_reason_for_a_wait_is_not_cut():
    trains = open_page("timetable", CROSSING).dataframe[-1]
    reason = max(trains.value["Waiting"], key=len)
    assert json.loads(trains.proto.columns)["Waiting"]["width"] > 6 * len(reason)


def test_a_chosen_style_is_saved_and_drawn():
    app = open_page("timetable", CROSSING)
    app = choose(app, app.color_picker, "Colour of", "#112233")
    app = choose(app, app.selectbox, "Line of", "dot")
    assert draft_in(app).scenario(CROSSING).styles == {"": {"colour": "#112233", "dash": "dot"}}
    assert "#112233" in app.get("plotly_chart")[0].proto.spec


def test_the_sets_are_counted_among_the_key_figures():
    app = open_page("timetable", replace(CROSSING, trains=[UP, replace(DOWN, after="Up")]))
    assert labelled(app.metric, "Sets").value == "1"
