import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from hsbqr_core.forecasting.distribution import LEVELS, Distribution
from hsbqr_core.forecasting.recipes import apply_recipe
from hsbqr_core.forecasting.smoothing import from_points, kernel_smooth
from hsbqr_core.sampling.levels import even_levels, level_weights

RNG = np.random.default_rng(0)
TWO_MODES = np.concatenate([RNG.normal(-5, 0.7, 60), RNG.normal(3, 0.7, 140)])


def test_a_normal_distribution_has_its_closed_forms():
    law, x = stats.norm(2, 3), np.linspace(-3, 7, 21)
    normal = Distribution(law.ppf(LEVELS))
    np.testing.assert_allclose(normal.cdf(x), law.cdf(x), atol=1e-4)
    np.testing.assert_allclose(normal.density(x), law.pdf(x), rtol=0.02)
    assert normal.shortfall(0.05) == pytest.approx(
        2 - 3 * stats.norm.pdf(stats.norm.ppf(0.05)) / 0.05, abs=0.005
    )


@pytest.mark.parametrize("level", [0.013, 0.05, 0.4])
def test_quantile_cdf_density_and_shortfall_agree(level):
    distribution = from_points(TWO_MODES)
    quantile = distribution.quantile(level)
    x = np.linspace(-80, quantile, 400_001)
    assert distribution.cdf(quantile) == pytest.approx(level)
    assert integrate.trapezoid(distribution.density(x), x) == pytest.approx(level, rel=1e-3)
    assert integrate.trapezoid(x * distribution.density(x), x) / level == pytest.approx(
        distribution.shortfall(level), rel=1e-3
    )


def test_two_modes_survive_and_a_pandemic_has_a_finite_log_score():
    distribution = from_points(TWO_MODES)
    left, valley, right = distribution.density([-5, -1, 3])
    assert valley < left / 2 < right
    assert -60 < distribution.log_density(-33) < -10
    assert np.isfinite(kernel_smooth(np.linspace(1, 2, 19)).log_density(-33))


def test_the_papers_recipe_is_a_gaussian_kernel_on_the_means_in_any_order():
    means = RNG.normal(size=19)
    smoothed = apply_recipe("paper", [np.array([[mean - 1, mean + 1]]) for mean in means], even_levels(19))
    kernel = stats.gaussian_kde(means, bw_method=1.06 * 19**-0.2)
    for x in (-2, 0, 1.5):
        assert smoothed.cdf(x) == pytest.approx(kernel.integrate_box_1d(-np.inf, x), abs=1e-3)


def test_pooling_weighs_levels_by_their_share_not_by_their_number_of_draws():
    levels, centres = (0.05, 0.5, 0.95), (-3, 0, 2)
    by_level = [
        RNG.normal(centre, 1, (chains, 20_000)) for centre, chains in zip(centres, (5, 1, 2), strict=True)
    ]
    pooled = apply_recipe("pooled", by_level, levels)
    for level in (0.05, 0.25, 0.5, 0.95):
        assert stats.norm.cdf(pooled.quantile(level), centres) @ [0.275, 0.45, 0.275] == pytest.approx(
            level, abs=0.01
        )
    np.testing.assert_allclose(level_weights(even_levels(19)), 1 / 19)


@given(st.lists(st.integers(-1000, 1000), min_size=2, max_size=40), st.sampled_from([1e-4, 1, 1e5]))
def test_any_points_give_a_proper_distribution_with_their_own_median(points, unit):
    values = np.array(points) * unit
    distribution = from_points(values)
    assert (np.diff(distribution.knots) > 0).all()
    assert distribution.median == pytest.approx(np.median(values), abs=1e-6 * unit)
