"""What is read from the joint and factor models' draws."""

import numpy as np
import pytest
from scipy import stats

from hsbqr_core.forecasting.distribution import LEVELS
from hsbqr_core.sampling.stochastic_volatility import StochasticVolatilityDraws
from hsbqr_core.sampling.stochastic_volatility.mixture import StudentMixture

X0, F0 = np.array([1.0, -2.0, 0.5]), np.array([1.5, -1.0])


def made_up_draws(seed=0, chains=16, draws=100, persistence=0.0):
    normal = np.random.default_rng(seed).standard_normal((chains, draws, 8))
    for draw in range(1, draws):
        normal[:, draw] = persistence * normal[:, draw - 1] + np.sqrt(1 - persistence**2) * normal[:, draw]
    beta, width = (0.2 + 0.1 * normal[..., :3]).astype(np.float32), 0.1 + 0.1 * normal[..., 3:5]
    states = 0.1 * normal[..., 5], -1 + 0.3 * normal[..., 6], 0.5 + 0.3 * normal[..., 7]
    return StochasticVolatilityDraws(beta, width, *states, np.empty((3, 0)), np.empty((3, 0)))


def log_odds_error(values, centres, scales, levels=LEVELS, weights=None):
    cdf = np.average(stats.t.cdf(values[:, None], 6, centres, scales), axis=1, weights=weights)
    return np.abs(np.log(cdf / (1 - cdf) * (1 - levels) / levels))


@pytest.mark.parametrize("count", [1, 2, 7, 300])
@pytest.mark.parametrize(("apart", "unequal"), [(0, 0), (0.5, 0.3), (0.1, 2), (30, 0.1), (1000, 2)])
def test_mixture_quantiles_invert_scipys_cdf(count, apart, unequal):
    normal = np.random.default_rng(count).standard_normal((2, count))
    centres, scales = 3 + apart * normal[0], np.exp(unequal * normal[1])
    quantiles = StudentMixture(centres, scales).quantiles(LEVELS)
    assert (np.diff(quantiles) > 0).all()
    assert log_odds_error(quantiles, centres, scales).max() < 2e-3


@pytest.mark.parametrize("ahead", [1, 12])
def test_the_states_future_steps_agree_with_quadrature(ahead):
    draws, levels = made_up_draws(), np.array([1e-4, 0.01, 0.05, 0.5, 0.9])
    h, variance = draws.volatility.ravel(), 0
    for _ in range(ahead):
        h, variance = 0.95 * h, 0.95**2 * variance + 0.03
    points, weights = np.polynomial.hermite_e.hermegauss(7)
    centres = (draws.trend + draws.beta @ X0).ravel() + np.sqrt(0.002 * ahead) * points[:, None, None]
    v = (draws.base + draws.width @ F0).ravel() + h + np.sqrt(variance) * points[:, None]
    grid = np.broadcast_arrays(centres, np.exp(v / 2), np.outer(weights, weights)[..., None])
    centres, scales, weights = (part.ravel() for part in grid)
    error = log_odds_error(draws.quantiles(X0, F0, ahead, levels), centres, scales, levels, weights)
    assert (error < [0.05, 0.015, 0.005, 0.005, 0.005]).all()


def test_each_draws_own_quantiles():
    draws = made_up_draws()
    scale = np.exp((draws.base + 0.95**3 * draws.volatility + draws.width @ F0) / 2)
    expected = stats.t.ppf(np.array([0.05, 0.5])[:, None, None], 6, draws.trend + draws.beta @ X0, scale)
    assert draws.quantile_draws(X0, F0, 3, [0.05, 0.5]) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("level", [0.01, 0.05, 0.5, 0.95])
def test_slopes_agree_with_finite_differences(level):
    draws, point = made_up_draws(), np.append(X0, F0)

    def quantile(at):
        return draws.quantiles(at[:3], at[3:], 4, [level])[0]

    value, in_x, in_f = draws.slopes(X0, F0, 4, level)
    differences = [(quantile(point + step) - quantile(point - step)) / 0.1 for step in 0.05 * np.eye(5)]
    assert value == pytest.approx(quantile(point), abs=1e-3)
    assert np.append(in_x, in_f) == pytest.approx(differences, abs=3e-4)


@pytest.mark.parametrize("persistence", [0, 0.8])
def test_the_monte_carlo_error_is_the_spread_over_seeds(persistence):
    runs = [made_up_draws(seed, persistence=persistence) for seed in range(100)]
    spread = np.std([draws.quantiles(X0, F0, 4, [0.05, 0.5]) for draws in runs], axis=0)
    stated = np.mean([draws.quantile_errors(X0, F0, 4, [0.05, 0.5]) for draws in runs[:10]], axis=0)
    assert stated == pytest.approx(spread, rel=0.2)


@pytest.mark.parametrize("apart", [0, 3, 300])
@pytest.mark.parametrize("level", [0.0001, 0.05, 0.45, 0.99])
def test_a_single_quantile_is_found_however_far_apart_the_modes_lie(apart, level):
    centres, scales = np.array([0.0, apart, 2 * apart]), np.array([1, 0.2, 2])
    found = StudentMixture(centres, scales).quantile(level)
    assert stats.t.cdf(found, 6, centres, scales).mean() == pytest.approx(level, rel=2e-3)
