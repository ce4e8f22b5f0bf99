"""A controller's steps on Braşov. What was shown or printed does not change by itself."""

import re

from playwright.sync_api import expect

from strsp2.solvers import warmup
from tests.support.browser import choose, downloaded, press, settle, visit


def enter(page, label, text):
    page.get_by_label(label, exact=label == "Now").fill(text)
    page.keyboard.press("Enter")
    settle(page)


def delay(page, train, minutes):
    choose(page, "Find a train", train)
    enter(page, "later by", minutes)
    expect(page.get_by_text(f"delaying {train}").first).to_be_visible()


def close(page, first, second, until):
    press(page, "Change")
    page.get_by_role("tab", name="Add a closure").click()
    choose(page, "Between", first)
    choose(page, re.compile(r"\bAnd$"), second)
    enter(page, "Closed until", until)
    expect(page.get_by_text("After adding a closure")).to_be_visible()


def wait_for_the_search(page):
    expect(page.get_by_text(re.compile("Proven optimal|Best found")).first).to_be_visible()
    settle(page)


def times(page):
    """The cells of the working timetable."""
    wait_for_the_search(page)
    cells = page.locator(".sheet tbody td").all_text_contents()
    assert len(cells) > 300
    return cells


def replan(page, server, now):
    warmup.load()
    url = server.url_of("brasov")
    stored = server.folder / "drafts" / f"{url.rpartition('=')[2]}.json"
    stored.write_text(re.sub(r'"time_limit": [\d.]+', '"time_limit": 1', stored.read_text()))
    visit(page, url)
    enter(page, "Now", now)
    expect(page.get_by_text(f"Orders as of {now}")).to_be_visible()


def test_printed_orders_stand_when_the_time_moves_on(page, server):
    replan(page, server, "08:22")
    delay(page, "R 11235", "25")
    enter(page, "Now", "09:15")
    delay(page, "R 11238", "12")
    close(page, "Bartolomeu", "Râşnov Hm.", "10:00")
    before = times(page)
    press(page, "Print the orders")
    printed = page.frame_locator("#strsp2-print").locator("body")
    expect(printed).to_contain_text("Orders as of 09:15")
    on_paper = set(re.findall(r"Hold [^\t\n]+", printed.inner_text()))

    press(page, "+10 min")
    expect(page.get_by_text("Orders as of 09:25")).to_be_visible()
    assert times(page) == before
    sheet = page.locator("table.orders")
    expect(sheet).to_contain_text("In force")
    expect(sheet).not_to_contain_text("New")
    assert set() < set(re.findall(r"Hold [^\t\n]+", sheet.inner_text())) <= on_paper

    delay(page, "R 11238", "50")
    expect(sheet).to_contain_text(re.compile(r"Cancels \d+"))
    assert b"Cancels " in downloaded(page, "Orders as CSV")
    expect(sheet).not_to_contain_text("New")


def test_a_reload_gives_the_same_times_though_they_are_not_proven(page, server):
    replan(page, server, "12:00")
    close(page, "Bartolomeu", "Râşnov Hm.", "18:00")
    before = times(page)
    visit(page, page.url)
    assert times(page) == before
