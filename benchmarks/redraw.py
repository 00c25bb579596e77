"""With the outlook computed, how long a changed house view or stress path takes to redraw, and what it fits.

Each is a whole pass of the Scenarios page's script, in processor time and without a browser.
"""

import argparse
import logging
import statistics
import time
from collections.abc import Mapping
from pathlib import Path
from unittest.mock import patch

from streamlit.components.v2.component_manager import BidiComponentManager
from streamlit.testing.v1 import AppTest

from benchmarks.inputs import vintage_file
from benchmarks.tables import row
from hsbqr_core.forecasting.work import Entry, Result, Run
from hsbqr_core.runs.execute import execute
from hsbqr_core.sources.load import load_panel
from pages.components.datasets import UPLOAD
from pages.components.work import Work

CHANGES = {
    "House view": [
        {"part": "house", "house_view": f"2026Q2={rate},2026Q3=2.0,2027={rate + 0.5}"}
        for rate in range(-2, 5)
    ],
    "Stress path": [{"part": "stress", "path": f"-{depth},-6.7,-8.0"} for depth in range(2, 9)],
}


class Results:
    """Stands in for the dashboard's pool: it holds what is fitted, and counts new fits."""

    def __init__(self) -> None:
        self.entries: dict[str, Entry] = {}

    def get(self, run: Run[Result]) -> Result:
        if missing := tuple(task for task in run.tasks if task.key not in self.entries):
            self.entries |= execute(Run("", missing, dict))
        return run.assemble(self.entries)


def seconds_to_draw(app: AppTest, link: Mapping[str, str]) -> float:
    app.session_state["choices"] = dict(link)
    start = time.process_time()
    app.run()
    assert not (app.exception or app.error), app.exception or app.error[0].value
    return time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--prior", default="blend")
    parser.add_argument("--effort", default="auto")
    settings, results = vars(parser.parse_args()) | {"data": UPLOAD}, Results()
    logging.disable(logging.WARNING)
    app = AppTest.from_file(Path(__file__).parents[1] / "app.py", default_timeout=3600)
    app.switch_page("pages/scenarios.py")
    app.session_state["uploaded_panel"] = load_panel(vintage_file())
    row("Change", "Median redraw (s)", "Slowest redraw (s)", "New fits")
    with (
        patch.object(Work, "get", lambda _, run: results.get(run)),
        patch.object(BidiComponentManager, "discover_and_register_components"),  # a server does it once
    ):
        for name, links in CHANGES.items():
            seconds_to_draw(app, settings | {"part": links[0]["part"]})
            fitted = len(results.entries)
            redraws = [seconds_to_draw(app, settings | link) for link in links]
            times = (f"{each:.2f}" for each in (statistics.median(redraws), max(redraws)))
            row(name, *times, len(results.entries) - fitted)


if __name__ == "__main__":
    main()
