"""A first visit with nothing cached and fitting ahead off, for one user and for five. Needs the test extra.

python -m benchmarks.first_visit [CHECKOUT]

With another release's checkout, the two run in turns, each opening on its own default.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
from playwright.sync_api import BrowserContext

from benchmarks.browser import ANSWER, finish_fitting
from benchmarks.inputs import published_file
from tests.browser.driver import Tab, chromium, serving

ROUNDS, USERS = 2, 5
_FILES = ("realtime/2026-02-QD.csv", "realtime/2026-02-MD.csv")
_HAS_NUMBER = f"{ANSWER}.includes('1-in-20')"
_MEASURES = ("Headline", "Outlook complete", "Then the Monitor", f"The last of {USERS} users' headlines")


@contextmanager
def fresh_server(browser: BrowserContext, checkout: Path, home: Path) -> Iterator[str]:
    """It has served a page that fits nothing, so that loading the libraries is not timed."""
    shutil.rmtree(home / "cache", ignore_errors=True)
    with serving(home, cwd=checkout, PYTHONPATH=str(checkout)) as address:
        Tab(browser, address).open("method").page.close()
        yield address


def one_user(browser: BrowserContext, address: str) -> tuple[list[float], str]:
    """The waits, and the query that a fresh visit writes."""
    tab, start = Tab(browser, address), time.perf_counter()
    tab.page.goto(address, wait_until="commit")
    tab.page.wait_for_function(_HAS_NUMBER, polling=50)
    headline = time.perf_counter()
    outlook, query = finish_fitting(tab), urlsplit(tab.page.url).query
    clicked = time.perf_counter()
    tab.page.get_by_role("link", name="Monitor").first.click()
    monitor = finish_fitting(tab)
    tab.page.close()
    return [headline - start, outlook - start, monitor - clicked], query


def several_users(browser: BrowserContext, address: str, query: str) -> float:
    """Each has a seed of their own, so that they share no fit.

    They come from a page that fits nothing, since real users' browsers do not start on the server's cores.
    """
    tabs = [Tab(browser, address).open(f"method?{query}&seed={seed}") for seed in range(1, USERS + 1)]
    start = time.perf_counter()
    for tab in tabs:
        tab.page.get_by_role("link", name="Outlook").first.dispatch_event("click")
    for tab in tabs:
        tab.page.wait_for_function(_HAS_NUMBER, polling=100, timeout=600_000)
    seconds = time.perf_counter() - start
    assert len({urlsplit(tab.page.url).query for tab in tabs}) == USERS, "the seeds were lost"
    for tab in tabs:
        tab.page.close()
    return seconds


def visits(browser: BrowserContext, checkout: Path, home: Path) -> list[float]:
    with fresh_server(browser, checkout, home) as address:
        waits, query = one_user(browser, address)
    with fresh_server(browser, checkout, home) as address:
        return [*waits, several_users(browser, address, query)]


def main() -> None:
    checkouts = [Path(__file__).parents[1], *(Path(each).resolve() for each in sys.argv[1:2])]
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        homes = {checkout: Path(folder, str(index)) for index, checkout in enumerate(checkouts)}
        for checkout, home in homes.items():
            variables = os.environ | {"HSBQR_HOME": str(home), "PYTHONPATH": str(checkout)}
            compiling = ["precompute", "--predictors", "GDPC1", "--start", "2015Q1"]
            for words in (["data", "add", *map(published_file, _FILES)], compiling):
                command = [sys.executable, "-m", "hsbqr_core", *map(str, words)]
                subprocess.run(command, cwd=checkout, env=variables, check=True, capture_output=True)
        rounds = [[visits(browser, *each) for each in homes.items()] for _ in range(ROUNDS)]
    for name, (now, *earlier) in zip(_MEASURES, np.mean(rounds, axis=0).T, strict=True):
        print(
            f"{name}: {now:.1f} s",
            *(f"against {each:.1f} s, a ratio of {now / each:.2f}" for each in earlier),
        )


if __name__ == "__main__":
    main()
