"""The dashboard opens a session only under this machine's own names, and keeps it over a break."""

import tomllib
from contextlib import closing
from http import HTTPStatus
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from streamlit import config

from hsbqr_core.locations import dashboard_root


def opens_a_session(address, name):
    """Asks the server at `address` for its WebSocket, as a page would that knows the server as `name`."""
    host = f"{name}:{urlsplit(address).port}"
    headers = {
        "Host": host,
        "Origin": f"http://{host}",
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec-WebSocket-Version": "13",
        "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
    }
    with closing(HTTPConnection(urlsplit(address).netloc, timeout=30)) as connection:
        connection.request("GET", "/_stcore/stream", headers=headers)
        with connection.getresponse() as response:
            assert response.status in (HTTPStatus.SWITCHING_PROTOCOLS, HTTPStatus.FORBIDDEN)
            return response.status == HTTPStatus.SWITCHING_PROTOCOLS


@pytest.mark.parametrize("name", ["127.0.0.1", "localhost", "[::1]"])
def test_this_machines_names_open_a_session(bare, name):
    assert opens_a_session(bare, name)


@pytest.mark.parametrize("name", ["elsewhere.test", "localhost.elsewhere.test"])
def test_other_names_do_not(bare, name):
    assert not opens_a_session(bare, name)


def test_a_session_outlasts_a_meeting_and_streamlit_knows_every_server_option():
    server = tomllib.loads((dashboard_root() / ".streamlit" / "config.toml").read_text("utf-8"))["server"]
    assert server["disconnectedSessionTTL"] >= 4 * 3600
    assert server.keys() <= config.get_options_for_section("server").keys()
