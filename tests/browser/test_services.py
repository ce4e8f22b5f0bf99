"""From nothing to a printed hourly service, in the 13 actions of docs/dashboard.md."""

from playwright.sync_api import expect

from tests.support.browser import press, settle, type_in_cell, visit

RUNNING_TIME, TRACKS = 2, 5


def test_an_hourly_service_is_planned_from_nothing_and_printed(page, server):
    visit(page, f"{server.url}/line")
    press(page, "Scenario")
    page.get_by_text("New", exact=True).click()
    page.get_by_role("textbox", name="Stations, in order").fill("Alby, Brook, Mill, Heath, Cove")
    press(page, "Go on to the line")
    expect(page.get_by_text("Still to be filled in")).to_be_visible()
    settle(page)
    for row, minutes in enumerate(["7", "8", "6", "9"]):
        type_in_cell(page, row, RUNNING_TIME, minutes)
    type_in_cell(page, 1, TRACKS, "2")
    settle(page)
    page.get_by_text("Next: plan the services").click()
    expect(page.get_by_text("2 sets").first).to_be_visible()
    press(page, "Make the day")
    page.get_by_text("See and print the timetable").click()
    press(page, "Print the working timetable")
    printed = page.frame_locator("#strsp2-print").locator("body")
    for words in ("Alby to Cove", "1A01", "Next working", "06:07½", "meets 1A"):
        expect(printed).to_contain_text(words)
