from functools import partial

import numpy as np
import pytest
import scoringrules
import statsmodels.api as sm
from scipy import stats

from hsbqr_core.evaluation import coverage
from hsbqr_core.evaluation.diebold_mariano import diebold_mariano
from hsbqr_core.evaluation.scores import CRPS_LEVELS, crps, pseudo_r2
from hsbqr_core.evaluation.uniformity import ks_critical_value, ks_test


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def breaches_at(*dates, count=100):
    return np.isin(np.arange(count), dates)


def rejections(p_values):
    return np.mean(np.array(list(p_values)) < 0.05)


def test_crps_agrees_with_scoringrules(rng):
    actual, quantiles = rng.normal(size=30), np.sort(rng.normal(size=(30, 19)))
    expected = scoringrules.crps_quantile(actual, quantiles, CRPS_LEVELS, backend="numpy")
    assert crps(actual, quantiles) == pytest.approx(expected)


def test_pseudo_r2_agrees_with_statsmodels(rng):
    quantiles, levels = rng.normal(size=(201, 3)), [0.05, 0.5, 0.75]
    actual = quantiles @ [1, 2, 0.5] + rng.normal(size=201)
    fits = [sm.QuantReg(actual, sm.add_constant(x)).fit(p) for x, p in zip(quantiles.T, levels, strict=True)]
    assert pseudo_r2(actual, quantiles, levels) == pytest.approx([fit.prsquared for fit in fits], abs=1e-3)


def test_pseudo_r2_runs_from_a_constant_forecast_to_a_perfect_one(rng):
    actual = rng.normal(size=40)
    quantiles = np.column_stack([np.full(40, 0.3), 3 + 2 * actual])
    assert pseudo_r2(actual, quantiles, [0.05, 0.5]) == pytest.approx([0, 1], abs=1e-6)
    assert np.isnan(pseudo_r2(np.ones(40), quantiles, [0.05, 0.5])).all()


@pytest.mark.parametrize("power", [0.8, 1.3])
def test_ks_agrees_with_scipy_one_quarter_ahead(power, rng):
    pits = rng.random(80) ** power
    ours, expected = ks_test(pits, 1), stats.kstest(pits, "uniform")
    assert (ours.statistic, ours.p_value) == pytest.approx((expected.statistic, expected.pvalue))
    assert ks_critical_value(pits[:20], 1) == pytest.approx(0.294, abs=5e-4)


def test_the_ks_bootstrap_allows_for_overlap_and_still_finds_bias(overlapping_errors):
    pits = stats.norm.cdf(overlapping_errors[:150])
    assert rejections(ks_test(run, 1).p_value for run in pits) > 0.2
    assert rejections(ks_test(run, 4).p_value for run in pits) < 0.07
    assert rejections(ks_test(run**3, 4).p_value for run in pits[:20]) > 0.9


def test_the_ks_bootstrap_holds_its_size_two_years_ahead(rng):
    errors = np.lib.stride_tricks.sliding_window_view(rng.normal(size=(300, 107)), 8, axis=1).sum(axis=2)
    assert rejections(ks_test(run, 8).p_value for run in stats.norm.cdf(errors / 8**0.5)) < 0.06


def test_the_ks_bootstrap_is_repeatable_and_near_the_usual_law_for_independent_pits(rng):
    pits = rng.random(400)
    assert ks_test(pits, 2) == ks_test(pits, 2)
    assert ks_critical_value(pits, 2) == pytest.approx(ks_critical_value(pits, 1), rel=0.12)


@pytest.mark.parametrize("level", [0.01, 0.05, 0.1])
def test_kupiec_rejects_a_right_model_at_most_one_time_in_twenty_at_any_length(level):
    for count in range(30, 70):
        p_values = np.array([coverage.kupiec(np.arange(count) < hits, level) for hits in range(count + 1)])
        assert stats.binom.pmf(np.flatnonzero(p_values < 0.05), count, level).sum() < 0.05
        assert p_values[count // 2] < 0.05


@pytest.mark.parametrize(("hits", "fewest", "most"), [(0, 0, 8), (7, 0, 7), (9, -1, 9)])
def test_exact_kupiec_adds_up_the_counts_that_are_as_surprising(hits, fewest, most):
    expected = stats.binom.cdf(fewest, 57, 0.05) + stats.binom.sf(most - 1, 57, 0.05)
    assert coverage.kupiec(breaches_at(*range(hits), count=57), 0.05) == pytest.approx(expected)


def test_christoffersen_is_the_g_test_of_the_transition_table():
    expected = stats.chi2_contingency([[90, 3], [3, 3]], correction=False, lambda_="log-likelihood").pvalue
    assert coverage.christoffersen(breaches_at(10, 11, 12, 40, 41, 70)) == pytest.approx(expected)


@pytest.mark.parametrize("spread", [0, 1])
def test_the_dynamic_quantile_statistic_is_that_of_least_squares(spread, rng):
    breaches, quantiles = breaches_at(10, 11, 40, 70), spread * rng.normal(size=100) - 2
    design = np.column_stack([np.ones(99), breaches[:-1], quantiles[1:]])[:, : 2 + spread]
    explained = np.sum(sm.OLS(breaches[1:] - 0.05, design).fit().fittedvalues ** 2)
    assert coverage.dynamic_quantile_statistic(breaches, quantiles, 0.05) == pytest.approx(explained / 0.0475)


def test_the_dynamic_quantile_test_holds_its_size_with_few_breaches_and_finds_runs(rng):
    quantiles = rng.normal(size=40)
    right = rng.random((400, 40)) < 0.05
    assert 0.02 < rejections(coverage.dynamic_quantile(run, quantiles, 0.05) for run in right) < 0.08
    assert coverage.dynamic_quantile(breaches_at(10, 11, 12, 13, count=40), quantiles, 0.05) < 0.02


def test_splitting_overlapping_forecasts_restores_the_size_of_breach_tests(overlapping_errors):
    def split(test, run):
        return coverage.without_overlap(lambda kept: test(run[kept]), np.arange(150), 4)

    breaches = overlapping_errors < stats.norm.ppf(0.05)
    assert rejections(coverage.christoffersen(run) for run in breaches) > 0.5
    assert rejections(split(coverage.christoffersen, run) for run in breaches) < 0.05
    kupiec = partial(coverage.kupiec, level=0.05)
    assert rejections(split(kupiec, run) for run in breaches) < 0.05
    assert rejections(split(kupiec, run) for run in overlapping_errors < -0.7) > 0.9


def test_without_breaches_their_timing_cannot_be_tested(rng):
    assert np.isnan(coverage.christoffersen(breaches_at()))
    assert np.isnan(coverage.dynamic_quantile(breaches_at(), rng.normal(size=100), 0.05))


@pytest.mark.parametrize(("horizon", "lags", "correction"), [(1, 4, 0.99), (4, 7, 0.9312)])
def test_diebold_mariano_agrees_with_a_newey_west_regression(horizon, lags, correction, overlapping_errors):
    losses, others = overlapping_errors[:2, :100] ** 2
    fit = sm.OLS(losses - others, np.ones(100)).fit(cov_type="HAC", cov_kwds={"maxlags": lags})
    expected = 2 * stats.t.sf(abs(fit.tvalues[0]) * correction**0.5, 99)
    assert diebold_mariano(losses, others, horizon) == pytest.approx(expected)


def test_diebold_mariano_needs_a_difference_and_enough_dates(rng):
    losses, others = rng.random((2, 50))
    assert np.isnan(diebold_mariano(losses, losses, 1))
    assert np.isnan(diebold_mariano(losses[:11], others[:11], 4))
