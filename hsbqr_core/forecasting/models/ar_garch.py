"""AR(2)-GARCH(1,1): y_t = c + φ₁ y_{t-1} + φ₂ y_{t-2} + e_t, with GARCH variance.

The one-quarter model is iterated to the horizon. The forecast is the normal distribution with the
mean and variance that this gives.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.distribution import LEVELS, Distribution
from hsbqr_core.forecasting.models.benchmark import Benchmark
from hsbqr_core.forecasting.models.garch import Garch
from hsbqr_core.forecasting.models.outliers import winsorised
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.information.sample import Sample, Snapshot
from hsbqr_core.information.settings import SHORTEST_WINDOW, Settings
from hsbqr_core.sources.benchmark_data import BenchmarkData

_FEWEST_ROWS = SHORTEST_WINDOW - 1  # the sample's first row has no second lag


class ArGarch(Benchmark):
    def forecast(self, sample: Snapshot, data: BenchmarkData, origin: pd.Period) -> Forecast | None:
        from scipy.special import ndtri  # slow to import, and a cached run does without

        now = sample.row(origin)
        growth = sample.growth[: now + 1]
        complete = np.isfinite(_lags(growth)).all(axis=1)
        rows = _one_quarter_ahead(sample).training_rows(origin)
        rows = rows[complete[rows]]
        training = growth[rows + 1]
        if len(rows) < _FEWEST_ROWS or not complete[now] or np.ptp(training) == 0:
            return None
        centre, scale = training.mean(), training.std()
        standard = (winsorised(growth, training, sample.settings) - centre) / scale
        design = _lags(standard)
        model = Garch.fit(standard[rows + 1], design[rows])
        # Quarters that may not train still count as news: the variance follows every shock up to the origin.
        errors = (standard[1:] - design[:-1] @ model.coefficients)[rows[0] :]
        next_variance = model.variances(errors[np.isfinite(errors)])[-1]
        mean, variance = _moments(model, design[now], next_variance, sample.settings)
        return Forecast(origin, Distribution(centre + scale * (mean + np.sqrt(variance) * ndtri(LEVELS))))


def _lags(growth: np.ndarray) -> np.ndarray:
    return np.column_stack([np.ones(len(growth)), growth, np.append(np.nan, growth[:-1])])


def _one_quarter_ahead(sample: Sample) -> Sample:
    settings = sample.settings.replace(horizon=1, outcome="quarter")
    return replace(sample, settings=settings, outcome=np.append(sample.growth[1:], np.nan))


def _moments(model: Garch, lags: np.ndarray, variance: float, settings: Settings) -> tuple[float, float]:
    """The outcome's mean and variance, from the latest lags and the next quarter's variance."""
    advance = np.array([[1, 0, 0], model.coefficients, [0, 1, 0]])
    means, loadings, variances = [], [], []
    responses = np.zeros((3, settings.horizon))  # of the lags to each future shock
    for step in range(settings.horizon):
        lags, responses = advance @ lags, advance @ responses
        responses[1, step] = 1
        means.append(lags[1])
        loadings.append(responses[1])
        variances.append(variance)
        variance = model.omega + (model.alpha + model.beta) * variance
    counted = slice(None) if settings.outcome == "average" else slice(-1, None)
    return float(np.mean(means[counted])), float(np.mean(loadings[counted], axis=0) ** 2 @ variances)
