"""Start the dashboard and drive it in Chromium."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager

from playwright.sync_api import expect, sync_playwright

CHROMIUM = os.environ.get("HSBQR_CHROMIUM") or shutil.which("chromium")
SMALL = "predictors=GDPC1|UNRATE|PAYEMS|HOUST&start=1985Q1&end=2012Q4&horizon=1"  # it backtests quickly
PATIENCE = 60_000
_QUIET = ["--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
_used_ports = []
expect.set_options(timeout=PATIENCE)


@contextmanager
def serving(home, command=(sys.executable, "-m", "hsbqr_core"), cwd=None, **environment):
    """Yields the address of a new server. Its log must hold no traceback when it ends."""
    with _a_port() as port, tempfile.TemporaryFile("w+") as log:
        variables = os.environ | {"HSBQR_HOME": str(home), "HSBQR_FIT_AHEAD": "off"} | environment
        arguments = [*command, "--port", str(port), "--no-browser"]
        server = subprocess.Popen(arguments, env=variables, cwd=cwd, stdout=log, stderr=log)
        try:
            _wait_for_port(port, server)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()
            server.wait()
            log.seek(0)
            output = log.read()
            print(output if "Traceback" in output else "", end="")
        assert "Traceback" not in output, output
        assert f"started on 127.0.0.1:{port}" in output, "it must listen on this machine alone"


@contextmanager
def _a_port():
    """An earlier server's if possible, because the browser has that address's scripts ready."""
    try:
        probe = socket.create_server(("127.0.0.1", _used_ports.pop() if _used_ports else 0))
    except OSError:
        probe = socket.create_server(("127.0.0.1", 0))
    with probe:
        port = probe.getsockname()[1]
    yield port
    _used_ports.append(port)


def _wait_for_port(port, server):
    deadline = time.monotonic() + 60
    while True:
        try:
            return socket.create_connection(("127.0.0.1", port)).close()
        except OSError:
            assert server.poll() is None and time.monotonic() < deadline, "the dashboard did not start"
            time.sleep(0.05)


@contextmanager
def chromium(*flags, **options):
    """Its tabs share downloaded scripts, as a user's do, but each is its own session."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=[*_QUIET, *flags])
        yield browser.new_context(**{"viewport": {"width": 1280, "height": 720}} | options)
        browser.close()


class Tab:
    """One browser session."""

    def __init__(self, browser, address):
        self.address, self.elsewhere = address, []
        self.page = browser.new_page()
        self.page.set_default_timeout(PATIENCE)
        self.page.on("request", self._note_request)
        self.main = self.page.get_by_test_id("stMain")
        self.answer = self.page.locator("h1.answer")
        self.error = self.page.get_by_test_id("stAlertContentError")

    def _note_request(self, request):
        if not request.url.startswith((self.address, "blob:", "data:", "file:")):
            self.elsewhere.append(request.url)

    def open(self, path):
        self.page.goto(f"{self.address}/{path}")
        expect(self.answer.or_(self.error).first).to_be_visible()
        return self.settle()

    def settle(self):
        """Wait until the script has ended with no work left, and stays so."""
        busy = self.page.locator(
            '.st-key-status [data-testid="stProgress"], [data-test-script-state="running"], '
            '[data-testid="stSkeleton"]'
        )
        for _ in range(2):
            self.page.wait_for_timeout(150)
            expect(busy).to_have_count(0)
        assert self.page.get_by_test_id("stException").count() == 0
        return self

    def select(self, label, option, place=0):
        """Typing opens the menu again if the scroll that came with the click has closed it."""
        box = self.page.get_by_role("combobox", name=label).nth(place)
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option).first.click()
        box.blur()

    def traces(self, index):
        """The named traces of the page's `index`-th chart, as drawn."""
        chart = self.page.locator(".js-plotly-plot").nth(index)
        expect(chart.locator(".trace").first).to_be_attached()
        return chart.evaluate(
            "c => Object.fromEntries(c._fullData.map(t => [t.name, Array.from(t.y ?? [])]))"
        )

    def download(self, button):
        with self.page.expect_download() as started:
            button.click()
        return started.value.path()
