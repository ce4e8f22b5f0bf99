"""The dashboard's waits and memory, with headless Chromium on the same two cores."""

import subprocess
import sys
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
from strsp2.io.samples import samples
from strsp2.io.scenario.file import write_scenario
from strsp2.solvers import warmup
from tests.support.browser import (
    CHROMIUM,
    FLAGS,
    Server,
    choose,
    go_to,
    settle,
    type_in_cell,
    upload,
    visit,
)

# Each is made 25 minutes late in turn, so no problem has been solved before.
_LATE_TRAINS = ("R 11231", "R 11236", "R 11237", "R 11240", "R 11243", "R 11248", "R 11251")
Row = tuple[str, float]


def waits() -> None:
    with _page_and_folder() as (page, folder):
        began = time.perf_counter()
        with Server(folder, env={"NUMBA_CACHE_DIR": folder}) as server:
            page.goto(server.url)
            rows = list(_cold_start(page, began))
            # Nothing else is timed until the compilers have ended.
            subprocess.run([sys.executable, "-m", warmup.__name__], env=server.env, check=True)
            rows += [*_on_wkd(page), *_on_brasov(page)]
    print_table(["Wait", "Seconds"], ([what, f"{seconds:.2f}"] for what, seconds in rows))


def _cold_start(page: Page, began: float) -> Iterator[Row]:
    _wait_for_proof(page)
    yield "From the first start, nothing compiled, to the first proven graph", _since(began)
    slowest = max(_until_proven(page, folder) for folder in reversed(list(samples())[1:]))
    yield "While compiling: from choosing a sample to its proof, the slowest", slowest


def _until_proven(page: Page, folder: str) -> float:
    chosen = _open_sample(page, folder)
    page.get_by_role("heading", name=samples()[folder].title).wait_for()
    _wait_for_name(page, samples()[folder].read().line.points[0][:6])
    _wait_for_proof(page)
    seconds = _since(chosen)
    settle(page)
    return seconds


def _on_wkd(page: Page) -> Iterator[Row]:
    _open_sample(page, "wkd")
    _wait_for_name(page, "Komorów")
    for name, what in (("Timetable", "redrawn graph"), ("Compare", "full comparison")):
        seconds = median(_after_edit(page, name, f"{name} {n}") for n in range(5))
        yield f"WKD: from an edit, by the page's link, to the {what}", seconds


def _on_brasov(page: Page) -> Iterator[Row]:
    go_to(page, "Timetable")
    _open_sample(page, "brasov")
    _wait_for_name(page, "Zărneşti")
    seconds = median(_after_delay(page, train) for train in _LATE_TRAINS)
    yield "Braşov: from a delay entered beside the graph to the redrawn graph", seconds
    go_to(page, "Compare")
    began = time.perf_counter()
    page.get_by_text("Where to build", exact=True).click()
    page.get_by_role("button", name="Build at").first.wait_for()
    page.get_by_test_id("stProgress").wait_for(state="detached")
    yield "Braşov with those trains late: the complete ranking of loops", _since(began)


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
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(600_000)
        yield page, folder


def _peak_on_compare(problem: Problem, time_limit: float) -> float:
    with _page_and_folder() as (page, folder), Server(folder) as server:
        visit(page, f"{server.url}/compare")
        page.get_by_role("button", name="Scenario").click()
        scenario = Scenario(problem, time_limit=time_limit)
        upload(page, "Open a scenario", "list.json", write_scenario(scenario))
        page.get_by_role("button", name="Search longer").wait_for()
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


def _after_delay(page: Page, train: str) -> float:
    """Until the train is drawn as late, and the search has ended."""
    choose(page, "Find a train", train)
    field = page.get_by_label("Leaves later by")
    field.fill("25")
    began = time.perf_counter()
    field.press("Enter")
    _wait_for_name(page, f"{train} (+")
    page.get_by_test_id("stProgress").wait_for(state="detached")
    return _since(began)


def _open_sample(page: Page, folder: str) -> float:
    """Return the moment at which it was chosen."""
    page.get_by_role("button", name="Samples").click()
    button = page.get_by_role("button", name=samples()[folder].title)
    button.wait_for()
    began = time.perf_counter()
    button.click()
    return began


def _wait_for_proof(page: Page) -> None:
    page.get_by_text("Proven optimal").first.wait_for()


def _wait_for_name(page: Page, name: str) -> None:
    drawn = "name => document.querySelector('.cartesianlayer')?.textContent.includes(name)"
    page.wait_for_function(drawn, arg=name)


def _since(began: float) -> float:
    return time.perf_counter() - began
