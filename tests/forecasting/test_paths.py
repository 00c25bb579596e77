from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtri
from scipy.stats import norm, t

from hsbqr_core.analysis import drivers
from hsbqr_core.analysis.risk import Risk, chance_beyond
from hsbqr_core.analysis.scenario import Scenario, play_forecast
from hsbqr_core.analysis.shocks import Shock
from hsbqr_core.forecasting.copula import correlation_factor, draw_paths
from hsbqr_core.forecasting.distribution import LEVELS, Distribution
from hsbqr_core.forecasting.smoothing import from_paths
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import backtest_run, forecast_run, paths_run, posteriors_run
from hsbqr_core.sources.benchmark_data import BenchmarkData

pytestmark = pytest.mark.slow

ORIGIN, NO_DATA = pd.Period("2008Q3"), BenchmarkData()
CHECKED = [0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99]


def normal(mean, spread):
    return Distribution(mean + spread * ndtri(LEVELS))


def forecast_of(sample):
    return execute(forecast_run(sample.settings.prior, sample, NO_DATA, ORIGIN))


def test_paths_match_the_closed_form_of_a_multivariate_t():
    """With t margins the paths are multivariate t, so their average is t too."""
    steps = np.arange(4)
    correlation, means, spreads = 0.6 ** abs(steps[:, None] - steps), 2 * 0.6**steps, 1 + 0.1 * steps
    margins = [Distribution(t(4, *pair).ppf(LEVELS)) for pair in zip(means, spreads, strict=True)]
    average = from_paths(draw_paths(margins, np.linalg.cholesky(correlation)).mean(axis=1))
    exact = t(4, means.mean(), np.sqrt(spreads @ correlation @ spreads) / 4)
    assert average.cdf(exact.ppf(CHECKED)) == pytest.approx(CHECKED, abs=0.004)
    assert average.density(exact.ppf(CHECKED)) == pytest.approx(exact.pdf(exact.ppf(CHECKED)), rel=0.15)
    assert average.shortfall(0.05) == pytest.approx(
        exact.expect(ub=exact.ppf(0.05), conditional=True), abs=0.1
    )


def test_the_correlation_is_a_shared_part_plus_the_autocorrelations():
    series = pd.Series(np.random.default_rng(1).standard_normal(4000)).ewm(alpha=0.5).mean()
    factor = correlation_factor(series.to_numpy(), 6)
    expected = [0.2 + 0.8 * series.autocorr(lag) for lag in range(6)]
    assert (factor @ factor.T)[0] == pytest.approx(expected, abs=0.002)


@pytest.mark.parametrize("prior", ["horseshoe", "combined"])
def test_paths_have_the_single_quarter_forecasts_as_margins(small, prior):
    sample = small.replace(prior=prior)
    paths = execute(paths_run(sample, NO_DATA, ORIGIN, 6))
    for horizon, drawn in enumerate(paths.draws().T, 1):
        single = forecast_of(sample.replace(horizon=horizon)).distribution
        assert single.cdf(np.quantile(drawn, CHECKED)) == pytest.approx(CHECKED, abs=0.003)
    year = forecast_of(sample.replace(horizon=4, outcome="average"))
    assert year.distribution.quantile(0.05) == pytest.approx(
        np.quantile(paths.draws()[:, :4].mean(axis=1), 0.05), abs=0.01
    )


def test_an_average_needs_no_backtest_and_a_row_of_the_backtest_is_the_forecast(small):
    sample = small.replace(horizon=3, outcome="average")
    assert len(forecast_run("horseshoe", sample, NO_DATA, ORIGIN).tasks) == 3
    final = forecast_of(sample)
    row = execute(backtest_run("horseshoe", sample, NO_DATA)).at(ORIGIN)
    np.testing.assert_array_equal(row.distribution.knots, final.distribution.knots)


def test_direct_averaging_is_one_regression_and_the_papers_default(small):
    average = small.replace(horizon=4, outcome="average")
    for sample in (average.replace(averaging="direct"), average.replace(recipe="paper")):
        assert len(forecast_run("horseshoe", sample, NO_DATA, ORIGIN).tasks) == 1


@pytest.mark.parametrize("changes", [{"horizon": 1}, {"horizon": 3}, {"horizon": 3, "averaging": "direct"}])
def test_the_level_is_the_latest_rate_plus_the_changes_ahead(small, changes):
    rate = small.replace(target="UNRATE", outcome="level", level=0.95, **changes)
    values, horizon = small.panel.values["UNRATE"], changes["horizon"]
    assert rate.outcome[rate.row(ORIGIN)] == values[ORIGIN + horizon]
    change = forecast_of(rate.replace(outcome="average")).distribution.quantile(CHECKED)
    assert forecast_of(rate).distribution.quantile(CHECKED) == pytest.approx(
        values[ORIGIN] + horizon * change
    )


@pytest.mark.parametrize(
    "changes",
    [
        {"horizon": 2, "outcome": "average"},
        {"horizon": 2, "outcome": "average", "prior": "combined", "months": "1"},
        {"horizon": 2, "outcome": "level", "target": "UNRATE", "level": 0.95},
        {"outcome": "level", "target": "UNRATE", "level": 0.95, "prior": "combined"},
    ],
)
def test_drivers_and_scenarios_hold_for_paths_and_levels(small, changes):
    sample = small.replace(**changes)
    result = execute(backtest_run(sample.settings.prior, sample, NO_DATA))
    now, before = result.at(ORIGIN), result.at(ORIGIN - 1)
    level, change = drivers.split_level(now, sample), drivers.split_change(now, before, sample)
    assert level.series.index.is_unique and level.by_group().sum() == pytest.approx(level.total)
    assert change.by_group().sum() == pytest.approx(level.total - drivers.at_risk(before, sample))

    posteriors = execute(posteriors_run(sample, ORIGIN))
    means = drivers.effect_intervals(posteriors, sample).loc[sample.settings.level, "mean"]
    assert dict(means) == pytest.approx(dict(drivers.slopes_at_level(now, sample)), abs=0.01)
    still = play_forecast(Scenario(), sample, now, posteriors, NO_DATA)
    assert still.scenario.quantile(CHECKED) == pytest.approx(now.distribution.quantile(CHECKED), abs=1e-3)
    slump = play_forecast(Scenario((Shock("PAYEMS", -2),)), sample, now, posteriors, NO_DATA)
    assert (slump.scenario.median > now.distribution.median) == sample.settings.is_upper
    assert slump.moves.index.is_unique


@pytest.mark.parametrize("changes", [{}, {"horizon": 2, "outcome": "average"}, {"prior": "combined"}])
def test_the_upper_tail_mirrors_the_lower_tail_of_the_negative(small, changes):
    settings = small.settings.replace(predictors=("UNRATE", "HOUST"), effort="auto", **changes)
    values = small.panel.values
    upper = build_sample(small.panel, settings.replace(level=0.95, threshold=3))
    lower = build_sample(
        replace(small.panel, values=values.assign(GDPC1=1 / values["GDPC1"])), settings.replace(threshold=-3)
    )
    high, low = (forecast_of(each).distribution for each in (upper, lower))
    above, below = Risk.of(high, 0.95), Risk.of(low, 0.05)
    assert above.shortfall > above.gar > above.median
    assert (above.gar, above.shortfall) == pytest.approx((-below.gar, -below.shortfall), abs=0.15)
    assert chance_beyond(high, upper.settings) == pytest.approx(chance_beyond(low, lower.settings), abs=0.02)


def test_the_upper_shortfall_is_the_mean_above_the_quantile():
    assert normal(1, 2).shortfall(0.95) == pytest.approx(1 + 2 * norm.pdf(ndtri(0.95)) / 0.05, abs=1e-3)
    assert Settings(level=0.95).tail_chance == 0.05
