"""Starting the dashboard's server."""

import runpy
import signal
import socket
import sys
from argparse import ArgumentParser, Namespace

from strsp2.base.errors import InputError
from strsp2.base.paths import DASHBOARD
from strsp2.cli.output import DONE


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=int, help="default: the first free one from 8501")
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (%(default)s)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(options: Namespace) -> int:
    """Run `streamlit run app.py` in this process until it is ended."""
    host, port = options.host, options.port
    _check_address(host, port or 0)
    settings = {
        "server.address": host,
        "server.headless": str(options.no_browser).lower(),
        # Given no address to print, Streamlit would ask a web service for this machine's own.
        "browser.serverAddress": _as_in_a_url(host),
    } | ({} if port is None else {"server.port": str(port)})
    flags = [f"--{name}={value}" for name, value in settings.items()]
    sys.argv = ["streamlit", "run", str(DASHBOARD / "app.py"), *flags]
    # The server passes the signal on once it has stopped. Exiting ends the compiler's process too.
    before = signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    try:
        runpy.run_module("streamlit", run_name="__main__")
    finally:
        signal.signal(signal.SIGTERM, before)
    return DONE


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
