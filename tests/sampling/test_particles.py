"""The particle filter, against quadrature and against the sampler."""

import numpy as np
import pytest
from scipy import stats

from hsbqr_core.sampling.stochastic_volatility import StochasticVolatilityDraws, sample_stochastic_volatility
from hsbqr_core.sampling.stochastic_volatility.particles import ParticleFilter

LEVELS = [0.05, 0.5, 0.95]


def two_kinds_of_draw():
    """Half have the slope 1 and half the slope -1. Their other values are known for certain."""
    ones = np.ones((16, 500))
    beta = np.where(np.arange(16) < 8, 1, -1)[:, None, None] * ones[..., None]
    paths = np.zeros((3, 1))
    return StochasticVolatilityDraws(
        beta.astype(np.float32), 0.3 * ones[..., None], 0.1 * ones, -2 * ones, 0.8 * ones, paths, paths
    )


def test_before_any_outcome_the_draws_are_the_fits():
    fit = two_kinds_of_draw()
    np.testing.assert_equal(vars(ParticleFilter(fit, [0]).draws()), vars(fit))


@pytest.mark.parametrize("ahead", [1, 6])
def test_one_outcome_gives_the_posterior_that_quadrature_gives(ahead):
    y, x, f = 1.4, 0.2, -1.0
    slope, trend, h = np.meshgrid([1, -1], np.linspace(-1, 1, 201), np.linspace(-2, 3, 201))
    added_variance = sum(0.03 * 0.95 ** (2 * step) for step in range(ahead))
    mass = (
        stats.norm.pdf(trend, 0.1, np.sqrt(0.002 * ahead))
        * stats.norm.pdf(h, 0.8 * 0.95**ahead, np.sqrt(added_variance))
        * stats.t.pdf(y, 6, trend + slope * x, np.exp((-2 + h + 0.3 * f) / 2))
    )
    particles = ParticleFilter(two_kinds_of_draw(), [0])
    particles.take_in(y, np.array([x]), np.array([f]), ahead)
    draws = particles.draws()
    for filtered, grid in [(draws.beta, slope), (draws.trend, trend), (draws.volatility, h)]:
        mean = np.average(grid, weights=mass)
        spread = np.sqrt(np.average((grid - mean) ** 2, weights=mass))
        assert filtered.mean() == pytest.approx(mean, abs=0.04 * spread)
        assert filtered.std() == pytest.approx(spread, rel=0.04)


@pytest.mark.slow
@pytest.mark.parametrize("prior_sd", [None, np.full(4, 0.3)], ids=["joint", "factor"])
def test_the_filter_agrees_with_a_full_fit_within_simulation_error(prior_sd):
    rng, fitted_rows = np.random.default_rng(0), 100
    steps = np.append(np.arange(103), [108, 109, 110])  # with a gap, as for the pandemic
    x = rng.standard_normal((len(steps) + 1, 4))
    f = x[:, :2]
    y = x[:-1] @ [0.6, -0.3, 0, 0] + 0.5 * np.exp(0.1 * f[:-1, 0]) * rng.standard_t(6, len(steps))
    y[fitted_rows:] -= 0.8  # there is something to learn

    def fit(rows, seed):
        data = (y[:rows], x[:rows], f[:rows], steps[:rows])
        return sample_stochastic_volatility(*data, prior_sd, "standard", [seed], 1, with_paths=False)

    full, filtered, unfiltered = [], [], []
    for seed in range(10):
        anchor = fit(fitted_rows, seed)
        particles = ParticleFilter(anchor, [seed])
        for row in range(fitted_rows, len(steps)):
            particles.take_in(y[row], x[row], f[row], steps[row] - steps[row - 1])
        full.append(fit(len(steps), 100 + seed).quantiles(x[-1], f[-1], 1, LEVELS))
        filtered.append(particles.draws().quantiles(x[-1], f[-1], 1, LEVELS))
        unfiltered.append(anchor.quantiles(x[-1], f[-1], 1 + steps[-1] - steps[fitted_rows - 1], LEVELS))
    assert np.abs(stats.ttest_ind(filtered, full, equal_var=False).statistic).max() < 3.5
    assert np.abs(np.mean(filtered, axis=0) - np.mean(full, axis=0)).max() < 0.03
    assert np.abs(np.mean(unfiltered, axis=0) - np.mean(full, axis=0)).max() > 0.2
