"""A real Firefox, which prints to a file. Playwright cannot drive the one that Debian has."""

import json
import shutil
import subprocess
import time
from contextlib import contextmanager

from websockets.sync.client import connect

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
_PRINTER = "print.printer_Mozilla_Save_to_PDF"


def eventually(find, seconds=120):
    ends = time.monotonic() + seconds
    while not (found := find()):
        assert time.monotonic() < ends, "Firefox did not get there."
        time.sleep(0.2)
    return found


class Tab:
    """Spoken to in WebDriver BiDi."""

    def __init__(self, socket):
        self.socket = socket
        self.ask("session.new", capabilities={})
        self.context = self.ask("browsingContext.getTree")["contexts"][0]["context"]

    def ask(self, method, **params):
        self.socket.send(json.dumps({"id": 1, "method": method, "params": params}))
        answer = json.loads(self.socket.recv(120))
        assert answer["type"] == "success", answer
        return answer["result"]

    def visit(self, url):
        self.ask("browsingContext.navigate", context=self.context, url=url, wait="complete")

    def evaluate(self, expression):
        where = {"target": {"context": self.context}, "awaitPromise": False}
        return self.ask("script.evaluate", expression=expression, **where)["result"].get("value")

    def press(self, label):
        buttons = "[...document.querySelectorAll('button')]"
        button = f"{buttons}.find(button => button.innerText.includes({json.dumps(label)}))"
        eventually(lambda: self.evaluate(f"Boolean({button})"))
        self.evaluate(f"{button}.click()")


@contextmanager
def firefox(profile, printed):
    """It can look up no host. Whatever a page prints goes to the PDF file `printed`."""
    settings = {
        "network.dns.disabled": True,
        "network.proxy.type": 0,
        "print.always_print_silent": True,
        "print_printer": "Mozilla Save to PDF",
        f"{_PRINTER}.print_to_file": True,
        f"{_PRINTER}.print_to_filename": str(printed),
    }
    profile.mkdir()
    lines = (f"user_pref({json.dumps(name)}, {json.dumps(to)});" for name, to in settings.items())
    (profile / "user.js").write_text("\n".join(lines))
    command = [FIREFOX, "--headless", "--profile", profile, "--remote-debugging-port", "0"]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        address = profile / "WebDriverBiDiServer.json"
        port = json.loads(eventually(lambda: address.exists() and address.read_text()))["ws_port"]
        with connect(f"ws://127.0.0.1:{port}/session", proxy=None) as socket:
            yield Tab(socket)
    finally:
        process.terminate()
        process.wait(60)
