"""Whatever the series, the data checks give findings or a plain refusal, and never raise."""

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.checks import data_checks
from hsbqr_core.errors import InputError
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.jumps import find_jumps
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.options import ReadOptions
from tests.checks.test_data import QUARTERS, economy, sample_of

NUMBERS = [np.nan, 0, -99, 99999, 1e-9, 1e9, 0.001, 10, 24, 24, -24, 1]
CHOICES = [
    {},
    {"outliers": "keep"},
    {"horizon": "4"},
    {"window": "20"},
    {"predictors": "spread"},
    {"months": "latest"},
]


def damaged(series, rng, most):
    """With up to `most` runs that are overwritten, scaled or shifted, often at either end."""
    series = np.array(series)
    for _ in range(rng.integers(most + 1)):
        row = rng.choice([0, 1, rng.integers(len(series)), rng.integers(len(series)), len(series) - 2, -1])
        run, number = series[row:][: rng.choice([1, 1, 1, 2, 4, 20, 60, 999])], rng.choice(NUMBERS)
        run[:] = [number, run * number, run + number][rng.integers(3)]
    return series


def random_checks(seed):
    """The checks of a damaged file of quarters or of months, under some settings."""
    rng = np.random.default_rng(seed)
    periods = pd.period_range(end="2025-12", periods=rng.choice([26, 40, 112, 240]), freq="QQM"[seed % 3])
    steps = rng.normal(0.005, 0.005, (3, len(periods)))
    clean = {"gdp": 100 * np.exp(steps[0].cumsum()), "spread": 100 * steps[1], "stock": 9 + steps[2].cumsum()}
    values = pd.DataFrame({name: damaged(series, rng, 3) for name, series in clean.items()}, periods)
    options = ReadOptions(target_form=rng.choice([None, None, "growth", "change", "year-on-year"]))
    return data_checks(build_sample(load_panel(values, options), Settings.from_text(rng.choice(CHOICES))))


@pytest.mark.slow
def test_the_data_checks_never_raise():
    codes = set()
    for seed in range(45):
        try:
            codes |= {check.code for check in random_checks(seed)}
        except InputError:
            continue
    assert {"typing-error", "missing-code", "newest-value", "break"} <= codes


def test_the_search_for_jumps_never_raises_and_names_only_cells_that_exist():
    rng, clean = np.random.default_rng(0), economy().to_numpy()
    values = pd.DataFrame({count: damaged(clean[:, count % 3], rng, 6) for count in range(900)}, QUARTERS)
    jumps = find_jumps(values, [count % 3 == 0 for count in values])
    assert len(jumps) > 900 and np.isfinite([jump.value for jump in jumps]).all()


@pytest.mark.parametrize("opening", [1, 2])
def test_far_opening_values_do_not_condemn_all_up_to_a_later_spike(opening):
    values = economy()
    values.iloc[[*range(opening), 70], 2] = 24
    values.iloc[80, 2] = -30
    typos = [jump.period for jump in sample_of(values).jumps if jump.is_typo]
    assert {QUARTERS[70], QUARTERS[80]} <= set(typos) <= set(QUARTERS[[0, 1, 70, 80]])
