"""The Timetable page in Chromium: clicks, the zoom, printing, and replanning from now."""

from dataclasses import replace

from playwright.sync_api import expect

from strsp2 import Scenario
from strsp2.io.scenario.file import write_scenario
from strsp2.solvers import warmup
from tests.support.browser import downloaded, go_to, press, settle, upload, visit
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
    page.get_by_label("Leaves later by").fill("soon")
    press(page, "Delay it")
    expect(page.get_by_text('Leaves later by, value "soon"')).to_be_visible()
    page.get_by_label("Leaves later by").fill("6")
    press(page, "Delay it")
    expect(page.get_by_text("Down loses 2 min, Up loses 2 min.")).to_be_visible()
    assert [round(end) for end in window(page)] == [round(end) for end in zoomed]
    go_to(page, "Trains")
    go_to(page, "Timetable")
    expect(page.get_by_text("Towards Cove")).to_be_visible()
    assert [round(end) for end in window(page)] == [round(end) for end in zoomed]
    press(page, "Undo")
    expect(page.get_by_text("It waits 4 min at Mill to cross Down")).to_be_visible()
    press(page, "Reset zoom")
    assert window(page) == whole

    assert b"Towards Cove" in downloaded(page, "Download plot")
    press(page, "Data")
    page.get_by_text("PNG", exact=True).click()
    page.keyboard.press("Escape")
    settle(page)
    assert downloaded(page, "Download plot").startswith(b"\x89PNG")
