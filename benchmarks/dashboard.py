"""How long the user waits for the dashboard, in headless Chromium on the same two cores."""

import tempfile
import time
from statistics import median

from playwright.sync_api import Page, sync_playwright

from benchmarks.markdown import print_table
from tests.support.browser import CHROMIUM, FLAGS, Server, go_to, settle, type_in_cell


def run() -> None:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        began = time.perf_counter()
        with Server(folder, env={"NUMBA_CACHE_DIR": folder}) as server:
            page.goto(server.url)
            _wait_for_name(page, "Regional 1")
            rows = [["From the first start, nothing compiled, to the first graph", _since(began)]]
            go_to(page, "Trains")
            page.get_by_role("tab", name="Samples").click()
            page.get_by_role("button", name="WKD").first.click()
            go_to(page, "Timetable")
            page.get_by_text("21 h 57 min").wait_for(timeout=120_000)
            rows.append(["From that start to the compiled solver's first result", _since(began)])
            for name, what in (("Timetable", "redrawn graph"), ("Compare", "full comparison")):
                seconds = median(_after_edit(page, name, f"{name} {n}") for n in range(5))
                rows.append([f"WKD: from an edit, by the page's link, to the {what}", seconds])
    print_table(["Wait", "Seconds"], ([what, f"{seconds:.2f}"] for what, seconds in rows))


def _after_edit(page: Page, name: str, train: str) -> float:
    go_to(page, "Trains")
    type_in_cell(page, 0, 0, train)
    settle(page)
    began = time.perf_counter()
    page.locator(".st-key-navigation").get_by_role("link", name=name).dispatch_event("click")
    _wait_for_name(page, train)
    page.get_by_test_id("stProgress").wait_for(state="detached")
    return _since(began)


def _wait_for_name(page: Page, train: str) -> None:
    drawn = "name => document.querySelector('.cartesianlayer')?.textContent.includes(name)"
    page.wait_for_function(drawn, arg=train)


def _since(began: float) -> float:
    return time.perf_counter() - began
