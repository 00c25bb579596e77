"""Stress paths as CSV files that read back the same."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hsbqr_core.analysis.stress import StressPath
from hsbqr_core.csv_export import to_csv
from hsbqr_core.sources.paths.conventions import COMPOUNDED, LOG, MEANINGS, QUARTER, parse_rates

ALL_PATHS = "stress-paths.csv"  # what a page calls the file of `as_judged`
_HEADINGS = {COMPOUNDED: "", QUARTER: " (% on the quarter)", LOG: " (annualised log change)"}


def written_in(rates: str | None) -> str:
    """The convention of a designed path's file. Only growth on the quarter stands without the data."""
    convention = parse_rates(rates).quarters
    return convention if convention in _HEADINGS else COMPOUNDED


def fed_layout(path: StressPath, rates: str | None = None) -> str:
    """A dated path as the Federal Reserve writes one, by default in compounded annual rates."""
    assert path.start
    return to_csv(_rows(path, path.start, written_in(rates)).round(2))


def as_judged(paths: Sequence[StressPath], now: pd.Period) -> str:
    """Every path from the quarter that it is judged from, so that no choice is needed to read it again."""
    tables = [_rows(path, path.origin(now) + 1, COMPOUNDED) for path in paths]
    return to_csv(pd.concat(tables).round(8).assign(Status="Projection"))


def _rows(path: StressPath, start: pd.Period, convention: str) -> pd.DataFrame:
    quarters = pd.period_range(start, periods=len(path.changes)).strftime("%Y Q%q")
    growth = MEANINGS[convention].from_logs(np.asarray(path.changes))
    return pd.DataFrame(
        {"Scenario Name": path.name, "Date": quarters, "Real GDP growth" + _HEADINGS[convention]: growth}
    )
