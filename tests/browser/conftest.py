import os

import pytest

from tests.browser.driver import CHROMIUM, Tab, chromium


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
