from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from hsbqr_core.forecasting.distribution import LEVELS, Distribution
from hsbqr_core.forecasting.models.registry import MODELS
from hsbqr_core.forecasting.models.skew_t import fit_skew_t, standard_quantiles
from hsbqr_core.sources.benchmark_data import BenchmarkData

ORIGIN = pd.Period("2018Q3")
MATCHED = [0.05, 0.25, 0.75, 0.95]


@pytest.mark.parametrize("degrees", [2, 30])
def test_without_slant_the_skew_t_is_students_t(degrees):
    assert standard_quantiles(0, degrees) == pytest.approx(stats.t.ppf(LEVELS, degrees), rel=2e-3, abs=1e-4)


@pytest.mark.parametrize(("slant", "degrees"), [(-3, 4), (12, 2), (1, 30)])
def test_skew_t_quantiles_invert_the_integral_of_its_density(slant, degrees):
    def density(x):
        tilt = stats.t.cdf(slant * x * np.sqrt((degrees + 1) / (degrees + x**2)), degrees + 1)
        return 2 * stats.t.pdf(x, degrees) * tilt

    low, high = Distribution(standard_quantiles(slant, degrees)).quantile([0.05, 0.75])
    assert integrate.quad(density, low, high)[0] == pytest.approx(0.7, abs=5e-4)


@pytest.mark.parametrize(("slant", "degrees"), [(-2.2, 4.4), (0.6, 9), (5, 3)])
def test_the_fit_recovers_a_skew_t_that_is_not_on_its_grid(slant, degrees):
    truth = Distribution(1 + 2 * standard_quantiles(slant, degrees))
    fitted = fit_skew_t(MATCHED, truth.quantile(MATCHED))
    assert fitted.quantile([0.05, 0.5, 0.95]) == pytest.approx(truth.quantile([0.05, 0.5, 0.95]), abs=0.08)


@pytest.mark.parametrize("quantiles", [[0, 0, 0, 0], [2, 2, 2, 2], [-1e9, 0, 0, 1], [0, 0, 1, 1]])
def test_the_fit_survives_quantiles_that_no_skew_t_has(quantiles):
    assert np.all(np.diff(fit_skew_t(MATCHED, np.array(quantiles, dtype=float)).knots) > 0)


def test_the_forecast_finds_the_true_conditional_quantiles(make_sample, data):
    forecast = MODELS["abg"].forecast(make_sample(), data, ORIGIN)
    truth = stats.norm(2.5 - 2 * data.nfci[ORIGIN])
    assert forecast.distribution.quantile(MATCHED) == pytest.approx(truth.ppf(MATCHED), abs=0.6)
    assert forecast.fitted == pytest.approx(truth.ppf(np.arange(1, 20) / 20), abs=0.6)


def test_a_panel_may_bring_its_own_index_which_comes_first(make_sample, data):
    expected = MODELS["abg"].forecast(make_sample(), data, ORIGIN).fitted
    abroad = make_sample(extra={"fci": data.nfci}, is_us=False)
    assert MODELS["abg"].forecast(abroad, BenchmarkData(), ORIGIN).fitted == pytest.approx(expected)
    at_home = make_sample(extra={"Nfci": data.nfci})
    assert MODELS["abg"].forecast(at_home, replace(data, nfci=data.nfci**2), ORIGIN).fitted == pytest.approx(
        expected
    )


def test_the_us_index_is_not_lent_to_other_countries(make_sample, data):
    assert "column named FCI" in MODELS["abg"].unavailable(make_sample(is_us=False), data)


def test_origins_beyond_the_index_or_too_soon_after_its_start_are_skipped(make_sample, data):
    sample, partial = make_sample(), replace(data, nfci=data.nfci["2005Q1":"2015Q4"])
    made = [origin for origin in sample.origins if MODELS["abg"].forecast(sample, partial, origin)]
    assert made == list(pd.period_range("2010Q1", "2015Q4", freq="Q"))
    assert "fewer than 20" in MODELS["abg"].unavailable(sample, replace(data, nfci=data.nfci[:"1992Q4"]))


def test_an_outlier_at_the_origin_is_clipped_unless_kept(make_sample, data):
    spike = replace(data, nfci=data.nfci.mask(data.nfci.index == ORIGIN, 50))
    clipped, kept = (
        MODELS["abg"].forecast(make_sample(outliers=way), spike, ORIGIN) for way in ("clip", "keep")
    )
    assert clipped.distribution.median == pytest.approx(2.5 - 2 * 5, rel=0.2)
    assert kept.distribution.median == pytest.approx(2.5 - 2 * 50, rel=0.2)
