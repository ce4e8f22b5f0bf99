"""What only a browser shows: the grid's focus, text that was not entered, and two tabs."""

import json

from playwright.sync_api import expect

from tests.support.browser import (
    choose,
    click_in_grid,
    go_to,
    press,
    settle,
    type_in_cell,
    visit,
)


def saved_scenario(page):
    """With the Scenario menu open."""
    with page.expect_download() as event:
        page.get_by_role("button", name="Save scenario file").click()
    return event.value.suggested_filename, json.loads(event.value.path().read_text())


def type_on(page, text):
    """In the cell that the grid has moved on to."""
    settle(page)
    page.keyboard.press("Enter")
    page.locator("#portal .gdg-input").fill(text, timeout=5000)
    page.wait_for_timeout(60)
    page.keyboard.press("Enter")


def test_ready_times_can_be_typed_down_their_column(server, page):
    visit(page, server.url_of("brasov", "trains"))
    type_in_cell(page, 0, 3, "03:00")
    type_on(page, "03:10")
    type_on(page, "03:20")
    settle(page)
    press(page, "Scenario")
    grid = page.get_by_test_id("stDataFrame").first
    expect(grid.get_by_test_id("glide-cell-6-0")).to_have_text("03:45")  # Its due time.
    trains = saved_scenario(page)[1]["trains"]
    assert [train["ready"] for train in trains[:3]] == [10_800, 11_400, 12_000]


def test_a_name_that_was_typed_but_not_entered_is_saved(server, page):
    visit(page, server.url_of("teaching", "line"))
    press(page, "Scenario")
    page.get_by_label("Name", exact=True).fill("Early start")
    name, scenario = saved_scenario(page)
    assert (name, scenario["title"]) == ("Early-start.json", "Early start")


def test_tracks_can_be_typed_down_their_column_under_token_working(server, page):
    visit(page, server.url_of("brasov", "line"))
    page.get_by_text("One train at a time").click()
    settle(page)
    type_in_cell(page, 0, 5, "3")
    type_on(page, "4")
    type_on(page, "5")
    settle(page)
    click_in_grid(page, 0, 55)
    press(page, "Scenario")
    segments = saved_scenario(page)[1]["line"]["segments"]
    assert [segment["station_tracks"] for segment in segments[:3]] == [3, 4, 5]


def rename(page, name):
    press(page, "Scenario")
    page.get_by_label("Name", exact=True).fill(name)
    page.keyboard.press("Enter")
    settle(page)
    page.keyboard.press("Escape")


def test_two_tabs_share_their_work_and_the_last_edit_is_opened_next(server, page, new_page):
    other = server.url_of("loops", "line")
    visit(page, server.url_of("teaching", "line"))
    second = page.context.new_page()
    visit(second, page.url.replace("/line", "/timetable"))
    rename(page, "From the first tab")
    choose(second, "Objective", "Earliest finish")
    expect(second.get_by_role("heading", name="From the first tab")).to_be_visible(timeout=5000)
    rename(page, "The last edit")
    visit(second, other)
    second.wait_for_function("id => document.cookie.includes(id)", arg=other[-32:])
    page.close()

    visit(second, server.url)
    expect(second.get_by_role("heading", name="The last edit")).to_be_visible(timeout=5000)
    expect(second.get_by_test_id("stSelectbox").first.locator("input")).to_have_value(
        "Earliest finish"
    )
    go_to(second, "Line")
    press(second, "Scenario")
    second.get_by_text("Recent").click()
    press(second, "Six trains")
    assert second.url == other

    stranger = new_page()
    visit(stranger, other)
    press(stranger, "Scenario")
    expect(stranger.get_by_text("Recent")).to_have_count(0)
