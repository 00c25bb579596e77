"""AR(2)-GARCH(1,1): y_t = c + φ₁ y_{t-1} + φ₂ y_{t-2} + e_t, with GARCH variance.

The one-quarter model is iterated to the horizon. The forecast is the normal distribution with the
mean and variance that this gives.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pandas as pd

from hsbqr_core.forecasting.distribution import LEVELS, Distribution
from hsbqr_core.forecasting.models.benchmark import Benchmark, winsorised
from hsbqr_core.forecasting.results import Forecast
from hsbqr_core.information.sample import Sample, Snapshot
from hsbqr_core.information.settings import SHORTEST_WINDOW, Settings
from hsbqr_core.sources.benchmark_data import BenchmarkData

_FEWEST_ROWS = SHORTEST_WINDOW - 1  # the sample's first row has no second lag
# The search runs over ω, α + β and α / (α + β), which turns stationarity into simple bounds.
_BOUNDS = [(1e-4, 10.0), (0.0, 0.999), (0.0, 1.0)]
_STARTS = [(1 - total, total, share) for total in (0.5, 0.7, 0.9, 0.98) for share in (0.05, 0.15, 0.3)]
_MOST_STEPS = 100


@dataclass(frozen=True, eq=False)
class Garch:
    """A regression with GARCH(1,1) errors: y_t = x_t'b + e_t, Var(e_t) = s_t = ω + α e²_{t-1} + β s_{t-1}.

    It is fitted by Gaussian maximum likelihood. The `arch` package does the same, but it swaps the
    process-wide warning filters during every fit, which worker threads must not do.
    """

    coefficients: np.ndarray
    omega: float
    alpha: float
    beta: float
    first_variance: float

    @classmethod
    def fit(cls, outcome: np.ndarray, design: np.ndarray) -> "Garch":
        """`outcome` should have a variance near 1, for which the bounds and starting values are set."""
        from scipy.optimize import minimize

        least_squares = np.linalg.lstsq(design, outcome)[0]
        early = (outcome - design @ least_squares)[:75]
        first_variance = max(float(np.average(early**2, weights=0.94 ** np.arange(len(early)))), 1e-4)

        def model(point: np.ndarray) -> "Garch":
            omega, total, share = point[-3:]
            return cls(point[:-3], omega, total * share, total * (1 - share), first_variance)

        def objective(point: np.ndarray) -> tuple[float, np.ndarray]:
            loss, gradient = model(point).loss(outcome, design)
            total, share = point[-2:]
            gradient[-2:] = np.array([[share, 1 - share], [total, -total]]) @ gradient[-2:]
            return loss, gradient

        starts = [np.append(least_squares, start) for start in _STARTS]
        errors = outcome - design @ least_squares
        start = min(starts, key=lambda point: _mean_loss(errors, model(point).variances(errors)[:-1]))
        bounds = [(None, None)] * design.shape[1] + _BOUNDS
        options = {"maxiter": _MOST_STEPS, "ftol": 1e-8}
        return model(
            minimize(objective, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x
        )

    def variances(self, errors: np.ndarray) -> np.ndarray:
        """The variance of each error and, last, of the next one."""
        return self._accumulate(np.concatenate([[self.first_variance], self.omega + self.alpha * errors**2]))

    def loss(self, outcome: np.ndarray, design: np.ndarray) -> tuple[float, np.ndarray]:
        """The mean of log s + e²/s, and its gradient in (b, ω, α, β)."""
        errors = outcome - design @ self.coefficients
        variances = self.variances(errors)[:-1]
        surprise = errors**2 / variances
        # Running the recursion backwards gives the effect of each quarter's news on all later terms.
        effect = np.zeros(len(errors))
        effect[:-1] = self._accumulate(((1 - surprise) / variances)[:0:-1])[::-1]
        by_coefficient = -2 * (errors / variances + self.alpha * errors * effect) @ design
        gradient = np.array([*by_coefficient, effect.sum(), effect @ errors**2, effect @ variances])
        return _mean_loss(errors, variances), gradient / len(errors)

    def _accumulate(self, news: np.ndarray) -> np.ndarray:
        """s_t = news_t + β s_{t-1}."""
        return np.convolve(news, self.beta ** np.arange(len(news)))[: len(news)]


def _mean_loss(errors: np.ndarray, variances: np.ndarray) -> float:
    return float((np.log(variances) + errors**2 / variances).sum() / len(errors))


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


@lru_cache(maxsize=4)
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
