"""Starting the dashboard's server."""

import runpy
import signal
import socket
import sys

from strsp2.base.errors import InputError
from strsp2.base.paths import DASHBOARD


def launch(host: str, port: int | None, open_browser: bool) -> None:
    """Run `streamlit run app.py` in this process until it is ended."""
    _check_address(host, port or 0)
    options = {
        "server.address": host,
        "server.headless": str(not open_browser).lower(),
        # Given no address to print, Streamlit would ask a web service for this machine's own.
        "browser.serverAddress": _as_in_a_url(host),
    } | ({} if port is None else {"server.port": str(port)})
    flags = [f"--{name}={value}" for name, value in options.items()]
    sys.argv = ["streamlit", "run", str(DASHBOARD / "app.py"), *flags]
    # The server passes the signal on once it has stopped. Exiting ends the compiler's process too.
    before = signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    try:
        runpy.run_module("streamlit", run_name="__main__")
    finally:
        signal.signal(signal.SIGTERM, before)


def _as_in_a_url(host: str) -> str:
    if host in ("0.0.0.0", "::"):
        return "localhost"
    return f"[{host}]" if ":" in host else host


def _check_address(host: str, port: int) -> None:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except (OSError, OverflowError) as error:
        raise InputError(
            f"Cannot listen on {host}, port {port}: {error}. Choose another --port or --host."
        ) from error
