import numpy as np
import pandas as pd
import pytest
from arch import arch_model
from scipy.optimize import approx_fprime
from scipy.special import ndtr

from hsbqr_core.forecasting.models.ar_garch import Garch
from hsbqr_core.forecasting.models.registry import MODELS

ORIGIN = pd.Period("2019Q4")


@pytest.fixture(scope="module")
def growth():
    rng, values, variance, shock = np.random.default_rng(1), [2.0, 2.0], 4.0, 0.0
    for _ in range(298):
        variance = 0.4 + 0.25 * shock**2 + 0.65 * variance
        shock = np.sqrt(variance) * rng.normal()
        values.append(1 + 0.4 * values[-1] + 0.2 * values[-2] + shock)
    return pd.Series(values, pd.period_range(end=ORIGIN, periods=300, freq="Q"))


@pytest.fixture(scope="module")
def reference(growth):
    return arch_model(growth.to_numpy(), mean="AR", lags=2).fit(disp="off")


def mean_and_deviation(sample):
    mean, one_above = MODELS["ar-garch"].forecast(sample, None, ORIGIN).distribution.quantile([0.5, ndtr(1)])
    return mean, one_above - mean


def test_the_gradient_is_that_of_the_loss(growth):
    outcome, design = growth.to_numpy()[1:], np.column_stack([np.ones(299), growth[:-1]])
    point = np.array([0.8, 0.3, 0.5, 0.2, 0.6])

    def loss(point):
        return Garch(point[:2], *point[2:], first_variance=3).loss(outcome, design)

    assert loss(point)[1] == pytest.approx(approx_fprime(point, lambda point: loss(point)[0]), abs=1e-5)


@pytest.mark.parametrize("horizon", [1, 2, 8])
def test_forecasts_agree_with_the_arch_package(horizon, growth, reference, make_sample):
    expected = reference.forecast(horizon=horizon)
    ours = mean_and_deviation(make_sample(growth, as_growth=True, horizon=horizon, outliers="keep"))
    assert ours == pytest.approx(
        (expected.mean.iloc[-1, -1], expected.variance.iloc[-1, -1] ** 0.5), rel=0.01
    )


def test_the_average_outcome_agrees_with_simulated_paths(growth, reference, make_sample):
    shocks = np.random.default_rng(0).standard_normal
    simulated = reference.forecast(horizon=4, method="simulation", simulations=50_000, rng=shocks)
    averages = simulated.simulations.values[-1].mean(axis=1)
    ours = mean_and_deviation(
        make_sample(growth, as_growth=True, horizon=4, outcome="average", outliers="keep")
    )
    assert ours == pytest.approx((averages.mean(), averages.std()), rel=0.02)
