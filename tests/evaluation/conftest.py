from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtri

from hsbqr_core.forecasting.distribution import LEVELS, Distribution
from hsbqr_core.forecasting.results import Backtest, Forecast
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.panel import Panel

QUARTERS = pd.period_range("1970Q1", "2025Q4", freq="Q")


@pytest.fixture(scope="session")
def make_backtest():
    """Normal forecasts of growth that is independent N(2, 2²). By default they are the true ones."""
    growth = pd.Series(np.random.default_rng(3).normal(2, 2, len(QUARTERS)), QUARTERS)
    values, names = np.exp(growth.cumsum() / 400).to_frame("GDPC1"), {"GDPC1": "Real GDP"}
    panel = Panel(values, {"GDPC1": 5}, names, names, "Made up", "GDPC1", QUARTERS[0], is_us=True)

    negative = replace(panel, values=1 / values)

    def make(
        model="horseshoe",
        mean=2.0,
        deviation=2.0,
        origins=slice(None),
        fitted=None,
        negated=False,
        **settings,
    ):
        sample = build_sample(negative if negated else panel, Settings(**settings))
        distribution = Distribution(mean + deviation * ndtri(LEVELS))
        forecasts = (Forecast(origin, distribution, fitted) for origin in sample.origins[origins])
        return Backtest(model, sample, tuple(forecasts))

    return make


@pytest.fixture(scope="session")
def overlapping_errors():
    """300 runs of 150 standard normal errors, overlapping as those of a right four-quarter forecast do."""
    shocks = np.random.default_rng(0).normal(size=(300, 153))
    return np.lib.stride_tricks.sliding_window_view(shocks, 4, axis=1).sum(axis=2) / 2
