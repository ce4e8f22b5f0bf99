"""A real server and a real Chromium, and the gestures that the tests make in it."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

from playwright.sync_api import expect

from strsp2.io.samples import samples
from strsp2.ui.drafts import draft_format, store
from strsp2.ui.drafts.workspace import sample_draft

ROOT = Path(__file__).parents[2]
CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--no-proxy-server",
    # Routing requests through Playwright would block other hosts too, but doubles a page's time.
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
_SLOW_SOCKET = """
const delay = %d / 2;
window.WebSocket = class extends WebSocket {
  send(data) { setTimeout(() => super.send(data), delay); }
  addEventListener(type, listener) {
    super.addEventListener(type, (event) => setTimeout(() => listener(event), delay));
  }
};
"""
expect.set_options(timeout=60_000)


class Server:
    """`strsp2` on a free port of 127.0.0.1, with its drafts in `folder`."""

    def __init__(self, folder, command=(sys.executable, "-m", "strsp2"), cwd=ROOT, env=None):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.folder, self.command, self.cwd = Path(folder), command, cwd
        # Tests look for "Traceback" in the log, which a prettier one leaves out.
        own = {"STRSP2_DATA_DIR": str(folder), "STREAMLIT_LOGGER_ENABLE_RICH": "false"}
        self.env = os.environ | own | (env or {})
        self.url = f"http://127.0.0.1:{self.port}"

    def start(self):
        with (self.folder / "server.log").open("ab") as log:
            flags = ("--port", str(self.port), "--no-browser")
            if "streamlit" in self.command:
                flags = ("--server.port", str(self.port), "--server.headless", "true")
            command = [*self.command, *flags]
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

    def url_of(self, sample, page="timetable"):
        """The page on a draft of its own, which holds that sample."""
        draft_id, drafts = store.new_id(), self.folder / "drafts"
        content = draft_format.to_json(sample_draft(samples()[sample]), [], [])
        drafts.mkdir(exist_ok=True)
        (drafts / f"{draft_id}.json").write_text(json.dumps(content | {"revision": "first"}))
        return f"{self.url}/{page}?draft={draft_id}"

    @property
    def log(self):
        return (self.folder / "server.log").read_text()

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()


def slow_down(page, milliseconds):
    """Give every request, and every message to and from the server, this time for a round trip."""
    page.latency = milliseconds
    page.add_init_script(_SLOW_SOCKET % milliseconds)
    unlimited = {"offline": False, "downloadThroughput": -1, "uploadThroughput": -1}
    network = page.context.new_cdp_session(page)
    network.send("Network.enable")
    network.send("Network.emulateNetworkConditions", unlimited | {"latency": milliseconds})


def settle(page):
    """Wait until the script has run to its end, and no other run has followed."""
    idle = page.locator('[data-testid="stApp"][data-test-script-state="notRunning"]')
    for _ in range(2):
        page.wait_for_timeout(250 + getattr(page, "latency", 0))
        expect(idle).to_be_visible()


def visit(page, url):
    page.goto(url)
    expect(page.locator(".st-key-navigation")).to_be_visible()
    settle(page)
    expect(page.get_by_test_id("stSkeleton")).to_have_count(0)


def go_to(page, name):
    page.locator(".st-key-navigation").get_by_role("link", name=name).click()
    expect(page).to_have_title(f"{name} · strsp2")
    settle(page)


def press(page, name):
    page.get_by_role("button", name=name).first.click()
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
