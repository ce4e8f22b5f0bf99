"""The server's hooks: before it takes its first connection, and when a page fails."""

import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from ipaddress import ip_address

from streamlit import cli_util, config, net_util
from streamlit.web.server import server_util


@asynccontextmanager
async def lifespan(_app: object) -> AsyncIterator[None]:
    # To judge a foreign origin, Streamlit would ask a web service for this machine's address.
    net_util.get_external_ip = net_util.get_internal_ip = lambda: None  # type: ignore[assignment]
    # While pages are being drawn, the thread that answers requests gets its turn sooner.
    sys.setswitchinterval(0.001)
    _allow_own_names_only()
    config.on_config_parsed(_allow_own_names_only, force_connect=True)
    if not config.get_option("server.headless"):
        cli_util.open_browser(server_util.get_url(_address_to_open()))
    yield


def on_script_error(error: Exception) -> bool:
    # The server listens sooner if the pages' modules are left to the first visit.
    from strsp2.ui.page import show_failure

    return show_failure(error)


def _allow_own_names_only() -> None:
    """Else any web page could reach a server on the loopback by pointing its own name at it.

    This is not in config.toml, where it would also shut out the users of any other address.
    """
    address = config.get_option("server.address") or ""
    if _is_loopback(address) and not config.get_option("server.allowedHosts"):
        config.set_option("server.allowedHosts", ["localhost", "127.0.0.1", "::1", address])


def _is_loopback(address: str) -> bool:
    try:
        return ip_address(address).is_loopback
    except ValueError:
        return address.lower() == "localhost"


def _address_to_open() -> str:
    if config.is_manually_set("browser.serverAddress"):
        return config.get_option("browser.serverAddress")
    return server_util.get_display_address(config.get_option("server.address") or "localhost")
