"""Nothing that must be read is cut off, at 1280 px or on a phone."""

from playwright.sync_api import expect

from strsp2 import Line, Problem, Scenario, Segment, Service
from strsp2.io.scenario.file import write_scenario
from tests.support.browser import go_to, settle, upload, visit

NAMES = ["Llanfair Caereinion Junction", "Castle Caereinion Halt", "Welshpool Raven Square"]
LINE = Line([Segment(300, station_tracks=2), Segment(360)], NAMES)
SERVICES = (
    Service("Stopping service", 3600),
    Service("Upper valley shuttle", 3600, NAMES[0], NAMES[1]),
    Service("Lower valley shuttle", 3600, NAMES[1], NAMES[2]),
)
# The tables that scroll sideways, and the legends that reach beyond their chart.
CUT_OFF = """() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const right = (element) => element.getBoundingClientRect().right;
  return [
    ...all('.dvn-scroller, [data-testid="stTable"] > div')
      .filter((each) => each.scrollWidth > each.clientWidth + 2),
    ...all(".legendtext").filter((each) => right(each) > right(each.closest(".js-plotly-plot"))),
  ].map((each) => each.textContent || "a grid");
}"""


def test_three_services_between_long_names_fit_with_the_reasons_for_each_interval(page, server):
    page.set_viewport_size({"width": 1280, "height": 900})
    visit(page, f"{server.url}/line")
    page.get_by_role("button", name="Scenario").click()
    scenario = Scenario(Problem(LINE, [], time_step=30), services=SERVICES)
    upload(page, "Open a scenario", "valley.json", write_scenario(scenario))
    go_to(page, "Services")
    expect(page.locator(".js-plotly-plot .legendtext").first).to_be_visible()
    settle(page)
    assert page.evaluate(CUT_OFF) == []
    page.get_by_text("How often can we run?").click()
    expect(page.get_by_test_id("stTable").get_by_text("cannot all be fitted").first).to_be_visible()
    assert page.evaluate(CUT_OFF) == []


def test_orders_are_whole_on_a_phone(page, server):
    page.set_viewport_size({"width": 390, "height": 844})
    visit(page, server.url_of("loops"))
    page.get_by_label("Now", exact=True).fill("06:05")
    page.keyboard.press("Enter")
    settle(page)
    page.get_by_role("button", name="Change").click()
    page.get_by_role("tab", name="Add a closure").click()
    page.get_by_label("Closed until").fill("07:00")
    page.keyboard.press("Enter")
    hold = page.get_by_role("cell", name="Hold").first
    expect(hold).to_be_visible(timeout=20_000)
    box = hold.bounding_box()
    assert 0 < box["x"] < box["x"] + box["width"] <= 390
