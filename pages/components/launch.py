"""Streamlit's own command, which starts on the default forecast while the browser is still connecting."""

import gc
import sys
import threading
from contextlib import suppress

from hsbqr_core.errors import InputError


def _get_ahead() -> None:
    from hsbqr_core.information.building import build_sample
    from hsbqr_core.information.settings import Settings
    from hsbqr_core.runs.likely_next import FRESH_VISIT
    from hsbqr_core.runs.outlook import outlook_runs
    from hsbqr_core.runs.pool import shared_pool
    from hsbqr_core.sources.benchmark_data import BenchmarkData
    from hsbqr_core.sources.load import load_panel

    with suppress(InputError):  # the page will say what is wrong
        sample = build_sample(load_panel(), Settings.from_text(FRESH_VISIT))
        runs = outlook_runs(sample, BenchmarkData(), uses_backtest=False)
        pool = shared_pool()
        pool.focus("launch", [runs.latest], runs.latest)  # it starts while the later quarters are laid out
        pool.focus("launch", [runs.latest, runs.paths], runs.latest)


if __name__ == "__main__":
    gc.set_threshold(50_000)  # fewer scans of the many lasting objects that imports make
    sys.setswitchinterval(0.0005)  # a sampler's core is idle while it waits for the GIL
    from streamlit.web.cli import main

    threading.Thread(target=_get_ahead, daemon=True).start()
    main(prog_name="streamlit")
