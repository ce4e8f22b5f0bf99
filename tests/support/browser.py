"""A real server and a real Chromium, and the gestures that the tests make in it."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]
CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
expect.set_options(timeout=60_000)


class Server:
    """`strsp2` on a free port of 127.0.0.1, with its drafts in `folder`."""

    def __init__(self, folder, command=(sys.executable, "-m", "strsp2"), cwd=ROOT, env=None):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.folder, self.command, self.cwd = Path(folder), command, cwd
        self.env = os.environ | {"STRSP2_DATA_DIR": str(folder)} | (env or {})
        self.url = f"http://127.0.0.1:{self.port}"

    def start(self):
        with (self.folder / "server.log").open("ab") as log:
            command = [*self.command, "--port", str(self.port), "--no-browser"]
            self.process = subprocess.Popen(
                command, cwd=self.cwd, env=self.env, stdout=log, stderr=log
            )
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        for _ in range(1200):
            assert self.process.poll() is None, self.log
            try:
                direct.open(f"{self.url}/_stcore/health", timeout=5).close()
                return self
            except OSError:
                time.sleep(0.05)
        self.stop()
        raise AssertionError(f"The server did not start: {self.log}")

    def stop(self):
        self.process.terminate()
        try:
            self.process.wait(20)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()

    @property
    def log(self):
        return (self.folder / "server.log").read_text()

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()


def settle(page):
    """Wait until the script has run to its end, and no other run has followed."""
    idle = page.locator('[data-testid="stApp"][data-test-script-state="notRunning"]')
    for _ in range(2):
        page.wait_for_timeout(250)
        expect(idle).to_be_visible()


def visit(page, url):
    page.goto(url)
    expect(page.locator(".st-key-navigation")).to_be_visible()
    settle(page)


def go_to(page, name):
    page.locator(".st-key-navigation").get_by_role("link", name=name).click()
    expect(page).to_have_title(f"{name} · strsp2")
    settle(page)


def upload(page, label, name, data):
    settle(page)
    box = page.get_by_test_id("stFileUploader").filter(has_text=label)
    data = data.encode() if isinstance(data, str) else data
    box.locator("input[type=file]").set_input_files(
        {"name": name, "mimeType": "text/plain", "buffer": data}
    )
    settle(page)


def choose(page, label, option):
    box = page.get_by_test_id("stSelectbox").filter(has=page.get_by_label(label)).first
    box.get_by_role("combobox").click()
    page.keyboard.type(option)
    page.get_by_role("option", name=option).first.click()
    settle(page)


def click_in_grid(page, row, x):
    canvas = page.get_by_test_id("data-grid-canvas").first
    canvas.scroll_into_view_if_needed()
    box = canvas.bounding_box()
    spot = box["x"] + x, box["y"] + 35 * (row + 1.5)
    page.mouse.move(*spot)
    page.mouse.click(*spot, delay=60)


def type_in_cell(page, row, column, text):
    """Rows and columns count from 0. The keyboard finds the column, whatever its width."""
    click_in_grid(page, row, 55)
    for _ in range(column + 1):
        page.wait_for_timeout(60)
        page.keyboard.press("ArrowRight")
    page.wait_for_timeout(60)
    page.keyboard.press("Enter")
    page.locator("#portal .gdg-input").fill(text)
    page.wait_for_timeout(60)
    page.keyboard.press("Enter")
    expect(page.locator("#portal .gdg-input")).to_have_count(0)


def downloaded(page, label):
    with page.expect_download() as event:
        page.get_by_role("button", name=label).first.click()
    return Path(event.value.path()).read_bytes()
