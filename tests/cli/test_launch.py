import sys
from argparse import Namespace

import pytest

from strsp2.cli import launch


@pytest.mark.parametrize(
    ("host", "printed"), [("::1", "[::1]"), ("127.0.0.1", "127.0.0.1"), ("::", "localhost")]
)
def test_the_printed_address_can_be_opened(host, printed, monkeypatch):
    monkeypatch.setattr(sys, "argv", [])
    monkeypatch.setattr(launch, "_check_address", lambda *_: None)
    monkeypatch.setattr(launch.runpy, "run_module", lambda *_, **__: None)
    launch.run(Namespace(host=host, port=None, no_browser=True))
    assert {f"--server.address={host}", f"--browser.serverAddress={printed}"} <= set(sys.argv)
