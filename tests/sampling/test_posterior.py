import numpy as np
import pytest
from scipy import integrate, special

from hsbqr_core.forecasting.models.registry import PRIORS
from hsbqr_core.sampling.diagnostics import effective_size
from hsbqr_core.sampling.posterior import sample_posterior
from hsbqr_core.sampling.schedule import Schedule, assign_chains

pytestmark = pytest.mark.slow


def elastic_net_density(u):
    mix = (np.arange(100)[:, None] + 0.5) / 100
    constant = [
        2 * integrate.quad(lambda v, a=a: np.exp(-a * v - (1 - a) * v * v / 2), 0, np.inf)[0]
        for a in mix[:, 0]
    ]
    return (np.exp(-mix * u - (1 - mix) * u * u / 2) / np.array(constant)[:, None]).mean(axis=0)


# The density of |β|/ν under each prior, up to a constant, from its definition.
RATIO_DENSITY = {
    "horseshoe": lambda u: special.hyperu(1, 1, u * u / 2),
    "lasso": lambda u: np.exp(-u),
    "elastic-net": elastic_net_density,
    "adaptive-lasso": lambda u: (1 + u) ** -3.0,
}


def exact_moments(y, x, level, prior):
    """Mean and standard deviation of the intercept and the slope, by quadrature."""
    sizes, ratios = np.geomspace(1e-6, 12, 400), np.geomspace(1e-9, 1e7, 600)
    scale = sizes[:, None] / ratios
    mass = sizes * (RATIO_DENSITY[prior](ratios) / (1 + scale**2)).sum(axis=1)
    slope, mass = np.concatenate([-sizes, sizes]), np.tile(mass, 2)
    intercept = np.linspace(-8, 8, 801)[:, None]
    residual = y[:, None, None] - intercept - x[:, None, None] * slope
    weight = mass * (0.1 + (residual * (level - (residual < 0))).sum(axis=0)) ** -(0.1 + len(y))
    weight /= weight.sum()
    mean = np.array([(weight * value).sum() for value in (intercept, slope)])
    return mean, np.sqrt([(weight * value**2).sum() for value in (intercept, slope)] - mean**2)


@pytest.mark.parametrize("prior", PRIORS)
@pytest.mark.parametrize(
    ("sampler", "kept", "tolerance"), [("coordinate", 30_000, 0.015), ("paper", 4000, 0.1)]
)
def test_a_tiny_posterior_matches_quadrature(prior, sampler, kept, tolerance):
    rng = np.random.default_rng(3)
    x = rng.standard_normal(12)
    y = 0.6 * x + rng.standard_normal(12)
    draws = sample_posterior(y, x[:, None], np.array([0.2]), prior, Schedule(100, 2, kept), [0], sampler)
    mean, spread = exact_moments(y, x, 0.2, prior)
    sampled = draws.coefficients.reshape(-1, 2).astype(float)
    assert np.abs((sampled.mean(axis=0) - mean) / spread).max() < tolerance
    np.testing.assert_allclose(sampled.std(axis=0), spread, rtol=tolerance)


def wide_problem():
    rng = np.random.default_rng(5)
    x = rng.standard_normal((30, 40)) + 0.7 * rng.standard_normal((30, 1))
    return 0.5 * x[:, 0] - 0.4 * x[:, 1] + 0.5 * rng.standard_normal(30), x, rng.standard_normal(40)


@pytest.mark.parametrize("prior", PRIORS)
def test_both_samplers_give_one_posterior_with_more_predictors_than_rows(prior):
    """The paper's sampler is float64, so this also shows that float32 is harmless."""
    y, x, new = wide_problem()
    fast, paper = (
        sample_posterior(y, x, np.array([0.1]), prior, Schedule(150, 1, 6000), [1], sampler).fitted(new)
        for sampler in ("coordinate", "paper")
    )
    for statistic in (lambda draws: draws, lambda draws: np.abs(draws - fast.mean())):
        error = np.sqrt(sum(statistic(d).var() / effective_size(statistic(d)) for d in (fast, paper)))
        assert error < 0.07 * fast.std()
        assert abs(statistic(fast).mean() - statistic(paper).mean()) < 4 * error


@pytest.mark.parametrize("sampler", ["coordinate", "paper"])
def test_the_seed_alone_decides_the_draws(sampler):
    y, x, _ = wide_problem()

    def run(seed, threads):
        schedule = Schedule(10, 1, 10, chains_per_level=20)
        return sample_posterior(
            y, x, np.array([0.1, 0.5]), "horseshoe", schedule, [seed], sampler, threads
        ).coefficients

    np.testing.assert_array_equal(run(0, threads=1), run(0, threads=3))
    assert not np.array_equal(run(0, threads=1), run(1, threads=1))


def test_spare_chains_go_to_the_tails():
    counts = np.bincount(assign_chains(np.arange(1, 20) / 20, 3))
    assert counts.sum() == 64
    assert min(counts[0], counts[-1]) >= 3 * counts[9] > 0
