"""The dashboard's waits and memory, with headless Chromium on the same two cores."""

import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from statistics import median

from playwright.sync_api import Page, sync_playwright

from benchmarks.lists import random_list
from benchmarks.markdown import print_table
from benchmarks.memory import peak_megabytes
from strsp2 import Problem, Scenario
from strsp2.io.scenario import write_scenario
from tests.support.browser import (
    CHROMIUM,
    FLAGS,
    Server,
    go_to,
    settle,
    type_in_cell,
    upload,
    visit,
)


def waits() -> None:
    with _page_and_folder() as (page, folder):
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


def memory() -> None:
    cases = {
        "300 jammed trains, 60 s each": (random_list(300, "jam", 1), 60),
        "5,000 trains ready together, 30 s each": (random_list(5000, "batch", 1), 30),
    }
    rows = ([title, f"{_peak_on_compare(*case):.0f}"] for title, case in cases.items())
    print_table(["Every objective on Compare", "The server's peak memory (MB)"], rows)


@contextmanager
def _page_and_folder() -> Iterator[tuple[Page, str]]:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)
        yield browser.new_page(viewport={"width": 1366, "height": 768}), folder


def _peak_on_compare(problem: Problem, time_limit: float) -> float:
    with _page_and_folder() as (page, folder), Server(folder) as server:
        visit(page, f"{server.url}/compare")
        page.get_by_role("button", name="Scenario").click()
        scenario = Scenario(problem, time_limit=time_limit)
        upload(page, "Open a scenario", "list.json", write_scenario(scenario))
        page.get_by_role("button", name="Search longer").wait_for(timeout=600_000)
        return peak_megabytes(server.process.pid)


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
