import os

import pytest
from playwright.sync_api import sync_playwright

from tests.support.browser import CHROMIUM, FLAGS, Server, slow_down


@pytest.fixture(scope="session")
def browser():
    if CHROMIUM is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("The browser tests need Chromium on the PATH: for instance, apt-get install chromium.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running
    assert "Traceback" not in running.log


@pytest.fixture
def new_page(browser):
    """Makes pages that share no cookies. None may ask another host for anything.

    STRSP2_TEST_LATENCY slows them all down, by so many milliseconds a round trip.
    """
    contexts, outside = [], []

    def note(request):
        if request.url.startswith("http") and not request.url.startswith("http://127.0.0.1:"):
            outside.append(request.url)

    def make():
        size = {"width": 1366, "height": 768}
        contexts.append(browser.new_context(viewport=size, timezone_id="Asia/Kolkata"))
        contexts[-1].set_default_timeout(60_000)
        contexts[-1].on("request", note)
        page = contexts[-1].new_page()
        if latency := int(os.environ.get("STRSP2_TEST_LATENCY", "0")):
            slow_down(page, latency)
        return page

    yield make
    for context in contexts:
        context.close()
    assert outside == []


@pytest.fixture
def page(new_page):
    return new_page()
