"""A first visit, first commands and cached ones, as ratios to an earlier commit.

python -m benchmarks.first_visit [COMMIT or FOLDER] [--rounds N] [--only PART ...] [--small]

The two versions run in turns on two cores, with fitting ahead off. It needs the test extra and Linux.
"""

import argparse
import compileall
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import product
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import numpy as np
import pandas as pd
from playwright.sync_api import BrowserContext

from benchmarks.browser import ANSWER, HAS_NUMBER, finish_fitting, server_megabytes, server_seconds
from benchmarks.commands import HERE, REPEATS, Contender, ten_times_wider
from benchmarks.inputs import published_file
from benchmarks.tables import row
from tests.browser.driver import Tab, chromium, serving

BASELINE = "5194d04"
USERS = 5
PARTS = ("pages", "commands", "cached", "users", "width")
_FILES = ("realtime/2026-02-QD.csv", "realtime/2026-02-MD.csv")
_SMALL = {"predictors": "GDPC1|UNRATE", "start": "2012Q1"}
_FRESH_VISIT = {"prior": "blend", "months": "latest"}
_HAS_HEADLINE = f"{ANSWER}.includes('1-in-20')"
_HAS_RECORD_AND_VERDICT = """() => {
    const text = document.querySelector('[data-testid=stMain]').innerText;
    const charts = [...document.querySelectorAll('.js-plotly-plot')];
    const hasRecord = charts.some(chart => chart._fullData?.some(trace => trace.name == 'Breach'));
    return hasRecord && !text.includes('Checking its record');
}"""
_PATIENCE = 600_000

Chosen = dict[str, str]  # settings, as in a link; none but in a small trial
Figures = dict[str, float]


@contextmanager
def fresh_server(browser: BrowserContext, contender: Contender) -> Iterator[str]:
    """A server's address. It has served a page that fits nothing, so loading the libraries is not timed."""
    contender.empty_cache()
    with serving(contender.scratch, cwd=contender.checkout, PYTHONPATH=str(contender.checkout)) as address:
        Tab(browser, address).open("method").page.close()
        yield address


def one_user(browser: BrowserContext, chosen: Chosen, contender: Contender) -> Figures:
    """The waits for the Outlook and then the Monitor, and the server's own processor time during each."""
    with fresh_server(browser, contender) as address:
        query = f"?{urlencode(chosen | _FRESH_VISIT)}" if chosen else ""
        tab = Tab(browser, address)
        used_before = server_seconds()
        start = time.perf_counter()
        tab.page.goto(f"{address}/{query}", wait_until="commit")
        tab.page.wait_for_function(HAS_NUMBER, polling=50, timeout=_PATIENCE)
        figures = {"First number, s": time.perf_counter() - start}
        tab.page.wait_for_function(_HAS_HEADLINE, polling=50, timeout=_PATIENCE)
        figures["Headline, s"] = time.perf_counter() - start
        tab.page.wait_for_function(_HAS_RECORD_AND_VERDICT, polling=200, timeout=_PATIENCE)
        figures["Outlook's record and verdict, s"] = time.perf_counter() - start
        figures["Outlook complete, s"] = finish_fitting(tab) - start
        figures["Outlook, server's processor s"] = server_seconds() - used_before
        outlook_tasks = contender.count_tasks()

        used_before = server_seconds()
        start = time.perf_counter()
        tab.page.get_by_role("link", name="Monitor").first.click()
        tab.page.wait_for_function("document.title.startsWith('Monitor')", polling=50)
        figures["Monitor complete, s"] = finish_fitting(tab) - start
        figures["Monitor, server's processor s"] = server_seconds() - used_before
        figures["Tasks for both pages"] = contender.count_tasks()
        figures["Server's peak memory, MB"] = server_megabytes()
        assert not tab.error.count() and contender.count_tasks() > outlook_tasks, "the Monitor was not drawn"
        tab.page.close()
    return figures


def several_users(browser: BrowserContext, chosen: Chosen, contender: Contender) -> Figures:
    """The wait of several users at once. Each has a seed of their own, so that they share no fit.

    They come from a page that fits nothing, since real users' browsers do not start on the server's cores.
    """
    query = urlencode(chosen | _FRESH_VISIT)
    with fresh_server(browser, contender) as address:
        tabs = [Tab(browser, address).open(f"method?{query}&seed={seed}") for seed in range(1, USERS + 1)]
        start = time.perf_counter()
        for tab in tabs:
            tab.page.get_by_role("link", name="Outlook").first.dispatch_event("click")
        for tab in tabs:
            tab.page.wait_for_function(HAS_NUMBER, polling=100, timeout=_PATIENCE)
        seconds = time.perf_counter() - start
        assert len({urlsplit(tab.page.url).query for tab in tabs}) == USERS, "the seeds were lost"
        for tab in tabs:
            tab.page.close()
    return {f"The slowest of {USERS} first numbers, s": seconds}


def first_commands(chosen: Chosen, contender: Contender) -> Figures:
    """Whole commands with the blend, start-up included, each on an empty cache."""
    commands = {
        "Backtest": ["backtest"],
        "Evaluating the year ahead": ["evaluate", "--horizon", "4", "--outcome", "average"],
        "Deck": ["report", "--out", str(contender.scratch / "deck.pptx")],
    }
    figures = {}
    for name, words in commands.items():
        ended = contender.run(*words, *_flags(chosen), is_first=True)
        figures[f"{name}, s"] = ended.seconds
        figures[f"{name}, processor s"] = ended.cpu_seconds
        figures[f"{name}, peak memory, MB"] = ended.megabytes
    return figures


def cached_commands(chosen: Chosen, contender: Contender) -> Figures:
    """Whole commands with the horseshoe, which every release has. Each is the median of several repeats."""
    figures = {}
    for command in ("forecast", "backtest"):
        run = partial(contender.run, command, "--format", "csv", *_flags(chosen), prior="horseshoe")
        run()
        figures[f"Cached {command}, processor s"] = np.median([run().cpu_seconds for _ in range(REPEATS)])
    return figures


def prepared(checkout: Path, home: Path, parts: list[str]) -> Contender:
    """A version with its data stored and its code compiled, as after a first start."""
    contender = Contender(checkout, home, "blend")
    for package in ("hsbqr_core", "pages"):
        compileall.compile_dir(checkout / package, quiet=2)
    if parts == ["cached"]:  # this part alone runs on the first release, which knew no monthly data or blend
        contender.run("data", "add", str(published_file(_FILES[0]).resolve()))
        return contender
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


def print_ratios(now: pd.DataFrame, before: pd.DataFrame, baseline: str) -> None:
    """The means of the rounds, which are the frames' rows, and how far the rounds' own ratios spread."""
    row("", "Now", baseline, "Ratio", "Lowest and highest round")
    for name in now:
        means = (now[name].mean(), before[name].mean())
        cells = (f"{mean:,.{0 if mean >= 200 else 1 if mean >= 10 else 2}f}" for mean in means)
        ratios = now[name] / before[name]
        row(name, *cells, f"{means[0] / means[1]:.2f}", f"{ratios.min():.2f} to {ratios.max():.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("baseline", nargs="?", default=BASELINE, help="a commit, or a checkout's folder")
    parser.add_argument("--rounds", type=int, default=1)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS), help="the parts to measure")
    parser.add_argument("--small", action="store_true", help="two predictors, only to see that it runs")
    arguments = parser.parse_args()
    chosen = _SMALL if arguments.small else {}
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        other = Path(arguments.baseline).resolve()
        if not other.is_dir():
            other = exported(arguments.baseline, Path(folder, "baseline"))
        now = prepared(HERE, Path(folder, "now"), arguments.only)
        before = prepared(other, Path(folder, "before"), arguments.only)
        if {"pages", "users"} & set(arguments.only):
            with fresh_server(browser, now) as address:  # so that neither waits for the browser's scripts
                Tab(browser, address).open(f"?{urlencode(_SMALL)}").page.close()
        measures: dict[str, Callable[[Contender], Figures]] = {
            "pages": partial(one_user, browser, chosen),
            "commands": partial(first_commands, chosen),
            "cached": partial(cached_commands, chosen),
            "users": partial(several_users, browser, chosen),
            "width": partial(ten_times_wider, predictors=20 if arguments.small else 228),
        }
        rounds: dict[Contender, list[Figures]] = {now: [], before: []}
        for _ in range(arguments.rounds):
            for figures in rounds.values():
                figures.append({})
            for part, contender in product(arguments.only, rounds):
                rounds[contender][-1] |= measures[part](contender)
    print_ratios(pd.DataFrame(rounds[now]), pd.DataFrame(rounds[before]), arguments.baseline)


if __name__ == "__main__":
    main()
