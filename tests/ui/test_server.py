"""Who may connect to a real server. Look-ups are stand-ins, and only headers name other hosts."""

import http.client
import sys

import pytest

from tests.support.browser import Server

_STAND_INS = """
import runpy, sys
from streamlit import cli_util, net_util
from streamlit.web import skills
skills.update_global_skills = lambda: None  # It would write in the home folder.
net_util.get_external_ip = net_util.get_internal_ip = lambda: print("LOOKED UP", flush=True)
cli_util.open_browser = lambda url: print("OPENED", url, flush=True)
"""
STARTS = {
    "strsp2": "runpy.run_module('strsp2', run_name='__main__')",
    "streamlit": """
sys.argv = ["streamlit", "run", "app.py", "--server.port", sys.argv[2], "--server.headless=false"]
runpy.run_module("streamlit", run_name="__main__")
""",
}


def started(start, folder, env=None):
    return Server(folder, (sys.executable, "-c", _STAND_INS + STARTS[start]), env=env)


@pytest.fixture(scope="module", params=STARTS)
def server(request, tmp_path_factory):
    with started(request.param, tmp_path_factory.mktemp("server")) as running:
        running.opens_browser = request.param == "streamlit"
        yield running
    assert "Traceback" not in running.log


def connects(server, host, origin):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=30)
    headers = {
        "Host": f"{host}:{server.port}",
        "Origin": f"http://{origin}:{server.port}",
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec-WebSocket-Version": "13",
        "Sec-WebSocket-Key": "A" * 22 + "==",
    }
    try:
        connection.request("GET", "/_stcore/stream", headers=headers)
        return connection.getresponse().status == 101
    finally:
        connection.close()


def test_a_foreign_origin_is_refused_without_a_look_up(server):
    assert not connects(server, "127.0.0.1", "elsewhere.invalid")
    assert "LOOKED UP" not in server.log


def test_only_the_machines_own_names_connect(server):
    assert not connects(server, "rebound.invalid", "rebound.invalid")
    assert all(connects(server, name, name) for name in ("127.0.0.1", "localhost", "[::1]"))


def test_the_browser_opens_unless_told_not_to(server):
    assert (f"OPENED {server.url}" in server.log) == server.opens_browser


def test_a_proxys_name_can_be_allowed_and_the_server_ends_cleanly(tmp_path):
    with started("strsp2", tmp_path, {"STREAMLIT_SERVER_ALLOWED_HOSTS": "proxy.invalid"}) as server:
        assert connects(server, "proxy.invalid", "proxy.invalid")
    assert server.process.returncode == 0 or sys.platform == "win32"
