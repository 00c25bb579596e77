"""A first visit and a first deck, each on an empty cache, as ratios to an earlier commit.

python -m benchmarks.first_visit [COMMIT or FOLDER] [--rounds N] [--small]

The two versions run in turns on two cores, with fitting ahead off. It needs the test extra and Linux.
"""

import argparse
import compileall
import os
import shutil
import subprocess
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import pandas as pd
from playwright.sync_api import BrowserContext

from benchmarks.browser import ANSWER, finish_fitting, server_megabytes
from benchmarks.commands import HERE, Contender, ten_times_wider
from benchmarks.inputs import published_file
from benchmarks.tables import row
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.load import load_panel
from hsbqr_core.topics.briefing import Briefing
from hsbqr_core.topics.report import report_run
from tests.browser.driver import Tab, chromium, serving

BASELINE, USERS = "8cd9a97", 5
_FILES = ("realtime/2026-02-QD.csv", "realtime/2026-02-MD.csv")
_SMALL = {"predictors": "GDPC1|UNRATE", "start": "2012Q1"}
_HAS_NUMBER = f"{ANSWER}.includes('1-in-20')"
_PATIENCE = 600_000

Chosen = dict[str, str]  # settings, as in a link; none but in a small trial
Figures = dict[str, float]


@contextmanager
def fresh_server(browser: BrowserContext, contender: Contender) -> Iterator[str]:
    """It has served a page that fits nothing, so that loading the libraries is not timed."""
    contender.empty_cache()
    with serving(contender.scratch, cwd=contender.checkout, PYTHONPATH=str(contender.checkout)) as address:
        Tab(browser, address).open("method").page.close()
        yield address


def one_user(browser: BrowserContext, contender: Contender, chosen: Chosen) -> tuple[Figures, str]:
    """The waits, and the query that a fresh visit writes."""
    with fresh_server(browser, contender) as address:
        query = f"?{urlencode(chosen | {'prior': 'blend', 'months': 'latest'})}" if chosen else ""
        tab, start = Tab(browser, address), time.perf_counter()
        tab.page.goto(f"{address}/{query}", wait_until="commit")
        tab.page.wait_for_function(_HAS_NUMBER, polling=50, timeout=_PATIENCE)
        figures = {"Headline, s": time.perf_counter() - start}
        figures["Outlook complete, s"] = finish_fitting(tab) - start
        figures["Fits for the Outlook"] = contender.count_fits()
        query, clicked = urlsplit(tab.page.url).query, time.perf_counter()
        tab.page.get_by_role("link", name="Monitor").first.click()
        tab.page.wait_for_function("document.title.startsWith('Monitor')", polling=50)
        figures["Monitor complete, s"] = finish_fitting(tab) - clicked
        figures["Fits for the Monitor"] = contender.count_fits() - figures["Fits for the Outlook"]
        figures["The server's peak memory, MB"] = server_megabytes()
        assert not tab.error.count() and figures["Fits for the Monitor"], "the Monitor was not drawn"
        tab.page.close()
    return figures, query


def several_users(browser: BrowserContext, contender: Contender, query: str) -> Figures:
    """Each has a seed of their own, so that they share no fit.

    They come from a page that fits nothing, since real users' browsers do not start on the server's cores.
    """
    with fresh_server(browser, contender) as address:
        tabs = [Tab(browser, address).open(f"method?{query}&seed={seed}") for seed in range(1, USERS + 1)]
        start = time.perf_counter()
        for tab in tabs:
            tab.page.get_by_role("link", name="Outlook").first.dispatch_event("click")
        for tab in tabs:
            tab.page.wait_for_function(_HAS_NUMBER, polling=100, timeout=_PATIENCE)
        seconds = time.perf_counter() - start
        assert len({urlsplit(tab.page.url).query for tab in tabs}) == USERS, "the seeds were lost"
        for tab in tabs:
            tab.page.close()
    return {f"The slowest of {USERS} first headlines, s": seconds}


def commands(contender: Contender, chosen: Chosen) -> Figures:
    """Whole commands, with start-up."""
    flags, deck_file = _flags(chosen), str(contender.scratch / "deck.pptx")
    deck = contender.run("report", "--out", deck_file, *flags, is_first=True)
    fits = contender.count_fits()
    blend, horseshoe = (
        contender.run("backtest", *flags, prior=prior, is_first=True) for prior in ("blend", "horseshoe")
    )
    return {
        "First deck, s": deck.seconds,
        "Its processor time, s": deck.cpu_seconds,
        "Its fits": fits,
        "Its peak memory, MB": deck.megabytes,
        "Blend backtest, s": blend.seconds,
        "Horseshoe backtest, s": horseshoe.seconds,
        "Blend backtest over the horseshoe's": blend.seconds / horseshoe.seconds,
    }


def fits_by_purpose(home: Path, chosen: Chosen) -> Counter[str]:
    """Those of this version's deck."""
    os.environ["HSBQR_HOME"] = str(home)
    sample = build_sample(load_panel(), Settings.from_text(chosen | {"prior": "blend"}))
    briefing = Briefing(sample, BenchmarkData(), lambda run: None)
    of_backtest = {task.key for task in briefing.model.runs.backtest.tasks}
    purposes: Counter[str] = Counter()
    for task in report_run(briefing).tasks:
        if task.key in of_backtest:
            purposes["The backtest"] += 1
        elif task.holds_gil:
            purposes["Simple benchmarks"] += 1
        else:
            purposes["One forecast a year at longer horizons" if task.is_past else "Single forecasts"] += 1
    return purposes


def prepared(checkout: Path, home: Path) -> Contender:
    """With its data stored and its code compiled, as after a first start."""
    contender = Contender(checkout, home, "blend")
    for package in ("hsbqr_core", "pages"):
        compileall.compile_dir(checkout / package, quiet=2)
    contender.run("data", "add", *(str(published_file(name).resolve()) for name in _FILES))
    contender.run("report", "--out", str(home / "deck.pptx"), *_flags(_SMALL), "--effort", "quick")
    return contender


def exported(commit: str, folder: Path) -> Path:
    """The files of that commit, in a new `folder`."""
    subprocess.run(["git", "archive", "--output", f"{folder}.tar", commit], cwd=HERE, check=True)
    shutil.unpack_archive(f"{folder}.tar", folder)
    return folder


def _flags(chosen: Chosen) -> list[str]:
    return [word for name, value in chosen.items() for word in (f"--{name}", value)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("baseline", nargs="?", default=BASELINE, help="a commit, or a checkout's folder")
    parser.add_argument("--rounds", type=int, default=1)
    parser.add_argument("--small", action="store_true", help="two predictors, only to see that it runs")
    arguments = parser.parse_args()
    chosen, other = _SMALL if arguments.small else {}, Path(arguments.baseline).resolve()
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        other = other if other.is_dir() else exported(arguments.baseline, Path(folder, "baseline"))
        pair = [prepared(checkout, Path(folder, str(index))) for index, checkout in enumerate([HERE, other])]
        one_user(browser, pair[0], _SMALL)  # so that neither waits for the browser's first loading of scripts
        found: list[list[Figures]] = [[], []]
        for _ in range(arguments.rounds):
            visits = [one_user(browser, each, chosen) for each in pair]
            crowds = [several_users(browser, each, visits[at][1]) for at, each in enumerate(pair)]
            waits = [commands(each, chosen) for each in pair]
            for at, each in enumerate(pair):
                wider = ten_times_wider(each, 20 if arguments.small else 228)
                found[at].append(visits[at][0] | crowds[at] | waits[at] | wider)
        purposes = fits_by_purpose(pair[0].scratch, chosen)
    now, before = (pd.DataFrame(rounds).mean() for rounds in found)
    row("", "Now", arguments.baseline, "Ratio")
    for name in now.index:
        cells = (
            f"{value:,.{0 if value >= 200 else 1 if value >= 10 else 2}f}"
            for value in (now[name], before[name])
        )
        row(name, *cells, f"{now[name] / before[name]:.2f}")
    for purpose, count in purposes.most_common():
        row(f"The deck's fits: {purpose}", f"{count:,}")


if __name__ == "__main__":
    main()
