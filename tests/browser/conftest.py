import os
import subprocess
import sys

import pytest

from hsbqr_core.sources.publishers.registry import ADDRESSES
from tests.browser.driver import CHROMIUM, Tab, chromium, serving
from tests.loopback import Publishers

OFFLINE = dict.fromkeys(ADDRESSES, "no-address")
_NO_ANIMATION = """{
    const sheet = new CSSStyleSheet();
    sheet.replaceSync("* { animation-duration: 0s !important; transition-duration: 0s !important; }");
    document.adoptedStyleSheets = [sheet];
}"""


@pytest.fixture(scope="package")
def browser():
    if not CHROMIUM:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("Chromium is not on PATH; install it or set HSBQR_CHROMIUM")
    # Compiling Streamlit's scripts is most of a new tab's work. So all share a process, kept alive by one.
    with chromium("--process-per-site", "--js-flags=--no-opt") as running:
        running.add_init_script(_NO_ANIMATION)
        keeper = running.new_page()
        keeper.route("**/*", lambda route: route.fulfill(body="", content_type="text/html"))
        keeper.goto("http://127.0.0.1/")
        yield running


@pytest.fixture
def home(home, share_results):
    """A new server fits the default forecast at once, so all but the first find it here."""
    return share_results(home)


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
def bare(browser, tmp_path_factory, share_results):
    """A server that has only the bundled panel."""
    with serving(share_results(tmp_path_factory.mktemp("bare")), **OFFLINE) as address:
        yield address


@pytest.fixture(scope="package")
def stocked(browser, tmp_path_factory, share_results):
    """A server with stand-ins for FRED-QD, the SPF and the NFCI stored."""
    home = share_results(tmp_path_factory.mktemp("stocked"))
    with Publishers() as publishers:
        variables = os.environ | publishers.environment | {"HSBQR_HOME": str(home)}
        subprocess.run([sys.executable, "-m", "hsbqr_core", "data", "pull"], env=variables, check=True)
    with serving(home, **OFFLINE) as address:
        yield address


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One worker takes the tests that share a server, and another those that start their own."""
    for item in items:
        if "browser" in item.fixturenames:
            shares = {"bare", "stocked", "tab"} & set(item.fixturenames)
            item.add_marker(pytest.mark.xdist_group("shared server" if shares else "own server"))
