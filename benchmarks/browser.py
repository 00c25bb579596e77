"""Waiting times in Chromium, and the server's memory. Needs the test extra and Linux."""

import os
import shutil
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import BrowserContext
from playwright.sync_api import TimeoutError as PlaywrightTimeout

from benchmarks.inputs import vintage_file
from hsbqr_core.sources.adding import add_file
from tests.browser.driver import Tab, chromium, serving

PAGES = ("Monitor", "Drivers", "Calibration", "Compare priors", "Outlook")
IDLE_SECONDS = 10
ANSWER = "(document.querySelector('h1.answer')?.innerText ?? '')"
# The next quarter's figure comes first, below the year ahead's headline.
HAS_NUMBER = (
    "[...document.querySelectorAll('h1.answer, h2.second')].some(h => h.innerText.includes('1-in-20'))"
)
_ALL_DRAWN = """() => {
    const charts = [...document.querySelectorAll('[data-testid=stPlotlyChart]')];
    const busy = '[data-test-script-state=running], [data-testid=stSkeleton]';
    const drawn = charts.filter(each => each.querySelector('.cartesianlayer'));
    return !document.querySelector(busy) && charts.length && drawn.length == charts.length;
}"""


def timed(*steps: Callable[[], object]) -> float:
    start = time.perf_counter()
    for step in steps:
        step()
    return time.perf_counter() - start


def first_number(browser: BrowserContext, home: Path, compiled: Path) -> float:
    """From the command to the first figure at risk, with no result cached."""
    shutil.rmtree(home / "cache", ignore_errors=True)
    start = time.perf_counter()
    with serving(home, NUMBA_CACHE_DIR=str(compiled)) as address:
        tab = Tab(browser, address)
        tab.page.goto(address, wait_until="commit")
        tab.page.wait_for_function(HAS_NUMBER, polling=50)
        seconds = time.perf_counter() - start
        tab.page.close()
        return seconds


def after(tab: Tab, click: Callable[[], object]) -> tuple[float, float]:
    """Until the page's sentence changes, and until its last chart is drawn."""
    before, start = tab.answer.inner_text(), time.perf_counter()
    click()
    changed = f"old => !['', old].includes({ANSWER})"
    tab.page.wait_for_function(changed, arg=before, polling=25)
    sentence = time.perf_counter() - start
    tab.page.wait_for_function(_ALL_DRAWN, polling=25)
    return sentence, time.perf_counter() - start


def choose(tab: Tab, control: str, option: str) -> float:
    """Until the new number is up."""
    tab.page.get_by_role("combobox", name=control).first.click()
    wanted = tab.page.get_by_role("option", name=option).first
    wanted.hover()
    before = tab.answer.inner_text()
    changed = f"old => {ANSWER}.includes('1-in-20') && {ANSWER} != old"
    return timed(wanted.click, lambda: tab.page.wait_for_function(changed, arg=before, polling=25))


def finish_fitting(tab: Tab) -> float:
    """The moment from which the page had nothing left to do. It waits longer than the tests do."""
    busy = """document.querySelector(
        '.st-key-status [data-testid=stProgress], [data-test-script-state=running], [data-testid=stSkeleton]'
    )"""
    while True:
        tab.page.wait_for_function(f"!{busy}", polling=100, timeout=600_000)
        finished = time.perf_counter()
        try:
            tab.page.wait_for_function(f"!!{busy}", polling=50, timeout=1000)
        except PlaywrightTimeout:
            return finished


def in_use(browser: BrowserContext, address: str) -> None:
    tab = Tab(browser, address)
    tab.page.goto(address)
    tab.answer.wait_for()
    finish_fitting(tab)
    tab.page.wait_for_timeout(1000 * IDLE_SECONDS)
    print(f"Another prior, after {IDLE_SECONDS} idle seconds: {choose(tab, 'Prior', 'Lasso'):.2f} s")
    print(f"A cached prior while a backtest runs: {choose(tab, 'Prior', 'Blend'):.2f} s")
    links = {page: tab.page.get_by_role("link", name=page).first for page in PAGES}
    for link in links.values():
        link.click()
        finish_fitting(tab)
    rounds = [[after(tab.settle(), link.click) for link in links.values()] for _ in range(3)]
    for page, seconds in zip(PAGES, np.median(rounds, axis=0), strict=True):
        print("Cached {}: sentence {:.2f} s, every chart {:.2f} s".format(page, *seconds))
    print(f"The server's peak memory: {server_megabytes():.0f} MB")


def server_megabytes() -> float:
    """The server's peak memory."""
    return int(Path(f"/proc/{_server().pid}/status").read_text().split("VmHWM:")[1].split()[0]) / 1000


def server_seconds() -> float:
    """The processor time that the server has used so far."""
    used = _server().cpu_times()
    return used.user + used.system


def _server() -> psutil.Process:
    """The one server that this process has started."""
    (server,) = (
        child for child in psutil.Process().children() if "--server.headless=true" in child.cmdline()
    )
    return server


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        home, compiled = Path(folder, "home"), Path(folder, "compiled")
        os.environ["HSBQR_HOME"] = str(home)
        add_file(vintage_file().read_bytes(), vintage_file().name)
        print(f"First number on the first start ever: {first_number(browser, home, compiled):.1f} s")
        later = np.median([first_number(browser, home, compiled) for _ in range(3)])
        print(f"First number on a later start: {later:.1f} s")
        shutil.rmtree(home / "cache")
        with serving(home, HSBQR_FIT_AHEAD="on") as address:
            in_use(browser, address)


if __name__ == "__main__":
    main()
