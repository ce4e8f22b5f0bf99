"""Changing trains beside the graph, in Chromium."""

from dataclasses import replace

from playwright.sync_api import expect

from strsp2 import Scenario
from strsp2.io.scenario import write_scenario
from strsp2.solvers import warmup
from tests.support.browser import choose, settle, upload, visit
from tests.support.valley import CROSSING

AXIS = "document.querySelector('.js-plotly-plot')._fullLayout.xaxis"


def open_crossing(page, server):
    warmup.load()  # So that the server finds the solver compiled, however long that takes.
    visit(page, server.url)
    page.get_by_role("button", name="Scenario").first.click()
    scenario = Scenario(replace(CROSSING, time_style="clock"))
    upload(page, "Open a scenario", "valley.json", write_scenario(scenario))
    page.keyboard.press("Escape")
    expect(page.get_by_text("Proven optimal").first).to_be_visible()
    expect(page.get_by_text("Towards Cove")).to_be_visible()
    settle(page)


def press(page, name):
    page.get_by_role("button", name=name).first.click()
    settle(page)


def window(page):
    return page.evaluate(f"{AXIS}.range.map(end => {AXIS}.r2l(end) / 1000)")


def test_a_clicked_train_is_delayed_with_the_zoom_kept_and_undone(page, server):
    open_crossing(page, server)
    whole, box = window(page), page.locator(".nsewdrag").first.bounding_box()
    page.mouse.move(box["x"] + 0.1 * box["width"], box["y"] + 100)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.8 * box["width"], box["y"] + 100, steps=4)
    page.mouse.up()
    settle(page)
    zoomed = window(page)
    assert whole[0] < zoomed[0] < zoomed[1] < whole[1]

    name = page.locator(".cartesianlayer").get_by_text("Up", exact=True).bounding_box()
    page.mouse.move(name["x"], name["y"] + name["height"])
    expect(page.locator(".hoverlayer")).to_contain_text("to cross Down")
    page.mouse.click(name["x"], name["y"] + name["height"], delay=50)
    expect(page.get_by_text("It waits 4 min at Mill to cross Down")).to_be_visible()
    page.get_by_label("Ready later by").fill("soon")
    press(page, "Delay it")
    expect(page.get_by_text('Ready later by, value "soon"')).to_be_visible()
    page.get_by_label("Ready later by").fill("6")
    press(page, "Delay it")
    expect(page.get_by_text("Down loses 2 min, Up loses 2 min.")).to_be_visible()
    assert [round(end) for end in window(page)] == [round(end) for end in zoomed]
    press(page, "Undo")
    expect(page.get_by_text("It waits 4 min at Mill to cross Down")).to_be_visible()
    press(page, "Reset zoom")
    assert window(page) == whole


def test_a_train_fits_between_pinned_ones_and_a_clash_keeps_the_graph(page, server):
    open_crossing(page, server)
    press(page, "Change")
    page.get_by_role("tab", name="Pin trains").click()
    press(page, "Pin them where they run")
    press(page, "Change")
    page.get_by_label("Ready at").fill("0:05")
    press(page, "Add the train")
    expect(page.get_by_text("waits 19 min in all. No other train moves.")).to_be_visible()

    choose(page, "Find a train", "Down")
    page.get_by_label("Ready later by").fill("3")
    press(page, "Delay it")
    expect(page.get_by_text("No timetable keeps the longest waits")).to_be_visible()
    expect(page.get_by_text("The graph is out of date")).to_be_visible()
    press(page, "Allow 3 min")
    expect(page.get_by_text("Up loses 3 min")).to_be_visible()
    expect(page.get_by_text("Out of date")).to_have_count(0)
