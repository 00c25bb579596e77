"""Waiting times in Chromium, and the server's memory. Needs the test extra and Linux."""

import itertools
import os
import shutil
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import BrowserContext, expect

from benchmarks.inputs import vintage_file
from hsbqr_core.forecasting.models import PRIORS
from hsbqr_core.sources.adding import add_file
from tests.browser.driver import Tab, chromium, serving

PAGES = {"Drivers": 7, "Calibration": 3, "Compare priors": 9, "Outlook": 3}  # and their charts


def timed(*steps: Callable[[], object]) -> float:
    start = time.perf_counter()
    for step in steps:
        step()
    return time.perf_counter() - start


def wait_for_answer(tab: Tab, text: str) -> None:
    tab.page.wait_for_function(
        "text => document.querySelector('h1.answer')?.innerText.includes(text)", arg=text, polling=50
    )


def first_number(browser: BrowserContext, home: Path, compiled: Path) -> float:
    """From the command to the headline, with no result cached."""
    shutil.rmtree(home / "cache", ignore_errors=True)
    start = time.perf_counter()
    with serving(home, NUMBA_CACHE_DIR=str(compiled)) as address:
        tab = Tab(browser, address)
        tab.page.goto(address, wait_until="commit")
        wait_for_answer(tab, "1-in-20")
        seconds = time.perf_counter() - start
        tab.page.close()
        return seconds


def switch_horizon(tab: Tab, horizon: int) -> float:
    tab.page.get_by_role("combobox", name="Horizon").click()
    option = tab.page.get_by_role("option", name=f"{horizon} quarter")
    option.hover()
    return timed(option.click, lambda: wait_for_answer(tab, f"in 2026Q{horizon + 1}"))


def switch_page(tab: Tab, page: str) -> tuple[float, float]:
    """Until the page's sentence is up, and until its last chart is."""
    before, start = tab.answer.inner_text(), time.perf_counter()
    tab.page.get_by_role("link", name=page).click()
    tab.page.wait_for_function(
        "old => (document.querySelector('h1.answer')?.innerText ?? old) != old", arg=before
    )
    sentence = time.perf_counter() - start
    drawn = (
        "count => document.querySelectorAll('[data-stale=false] .js-plotly-plot .cartesianlayer').length "
        "== count"
    )
    tab.page.wait_for_function(drawn, arg=PAGES[page])
    return sentence, time.perf_counter() - start


def in_use(browser: BrowserContext, address: str) -> None:
    tab = Tab(browser, address)
    print(f"Outlook complete with its backtest: {timed(lambda: tab.open('')):.1f} s")
    switch_horizon(tab, 2)
    expect(tab.page.get_by_test_id("stProgress")).to_contain_text("backtest")
    print(f"A cached horizon while a backtest runs: {switch_horizon(tab, 1):.1f} s")
    switch_horizon(tab, 2)
    tab.settle()
    print(f"A cached horizon: {np.median([switch_horizon(tab.settle(), h) for h in (1, 2, 1, 2, 1)]):.2f} s")
    for is_cached, page in itertools.product((False, True), PAGES):
        if is_cached:
            print(
                "Cached {}: sentence {:.2f} s, every chart {:.2f} s".format(
                    page, *switch_page(tab.settle(), page)
                )
            )
        else:
            switch_page(tab.settle(), page)

    others = [Tab(browser, address) for _ in range(4)]
    for seed, other in enumerate(others, 1):
        other.page.goto(f"{address}/?seed={seed}&horizon=1")
        expect(other.page.get_by_test_id("stProgress")).to_contain_text("backtest")
    tab.select("Prior", "Lasso")
    expect(tab.page.get_by_test_id("stProgress")).to_be_visible()
    tab.page.get_by_role("combobox", name="Window").click()
    option = tab.page.get_by_role("option", name="Rolling, 120")
    seconds = timed(option.click, lambda: expect(tab.main).to_contain_text("Fitted on 120 quarters"))
    print(f"A new forecast while four other sessions run backtests: {seconds:.1f} s")
    for other in others:
        other.page.close()

    for prior, horizon in itertools.product(PRIORS, range(1, 9)):
        tab.open(f"drivers?prior={prior}&horizon={horizon}")
    (server,) = (
        child for child in psutil.Process().children() if "--server.headless=true" in child.cmdline()
    )
    peak = Path(f"/proc/{server.pid}/status").read_text().split("VmHWM:")[1].split()[0]
    print(f"The server's peak memory, after all priors and horizons: {int(peak) / 1000:.0f} MB")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        home, compiled = Path(folder, "home"), Path(folder, "compiled")
        os.environ["HSBQR_HOME"] = str(home)
        add_file(vintage_file().read_bytes(), vintage_file().name)
        print(f"First number on the first start ever: {first_number(browser, home, compiled):.1f} s")
        later = np.median([first_number(browser, home, compiled) for _ in range(3)])
        print(f"First number on a later start: {later:.1f} s")
        shutil.rmtree(home / "cache")
        with serving(home) as address:
            in_use(browser, address)


if __name__ == "__main__":
    main()
