import os
import subprocess
import sys

import pytest

from hsbqr_core.sources.publishers.registry import ADDRESSES
from tests.browser.driver import CHROMIUM, Tab, chromium, serving
from tests.loopback import Publishers

OFFLINE = dict.fromkeys(ADDRESSES, "no-address")


@pytest.fixture(scope="package")
def browser():
    if not CHROMIUM:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("Chromium is not on PATH; install it or set HSBQR_CHROMIUM")
    with chromium() as running:
        yield running


@pytest.fixture
def new_tab(browser):
    """Opens browser sessions on a server's address. None may ask for anything from elsewhere."""
    tabs = []

    def open_tab(address):
        tabs.append(Tab(browser, address))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.page.close()
    assert [url for tab in tabs for url in tab.elsewhere] == []


@pytest.fixture(scope="package")
def bare(browser, tmp_path_factory):
    """A server that has only the bundled panel."""
    with serving(tmp_path_factory.mktemp("bare"), **OFFLINE) as address:
        yield address


@pytest.fixture(scope="package")
def stocked(browser, tmp_path_factory):
    """A server with stand-ins for FRED-QD, the SPF and the NFCI stored."""
    home = tmp_path_factory.mktemp("stocked")
    with Publishers() as publishers:
        variables = os.environ | publishers.environment | {"HSBQR_HOME": str(home)}
        subprocess.run([sys.executable, "-m", "hsbqr_core", "data", "pull"], env=variables, check=True)
    with serving(home, **OFFLINE) as address:
        yield address


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One worker takes all browser tests, so that they share their servers."""
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("browser"))
