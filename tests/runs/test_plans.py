from dataclasses import fields, replace

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.runs.cache import user_cache
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import backtest_run, forecast_run
from hsbqr_core.sources.benchmark_data import BenchmarkData

pytestmark = pytest.mark.slow

ORIGIN = pd.Period("2008Q3")
NO_DATA = BenchmarkData()


def run_of(sample, data=NO_DATA):
    return forecast_run(sample.settings.prior, sample, data, ORIGIN)


def afresh(sample, data=NO_DATA):
    user_cache().clear()
    return execute(run_of(sample, data)).distribution.knots


def scrambled(frame, first):
    frame = frame.copy()
    frame.loc[first:] *= np.random.default_rng(0).uniform(0.9, 1.1, frame.loc[first:].shape)
    return frame


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"horizon": 4, "outcome": "average"},
        {"window": 40, "recipe": "paper"},
        {"prior": "combined"},
        {"prior": "combined", "horizon": 3},
        {"prior": "blend", "horizon": 2},
        {"prior": "factor", "horizon": 2, "outcome": "average"},
    ],
)
def test_changing_later_data_leaves_an_origins_forecast_unchanged(small, changes):
    settings, quarters = small.settings.replace(**changes), small.panel.values.index
    survey = pd.DataFrame({f"drgdp{step}": 2 + np.sin(quarters.asi8) for step in range(2, 7)}, quarters)
    nfci = pd.Series(np.cos(quarters.asi8), quarters)

    def changed_from(first):
        values = scrambled(small.panel.values, first)
        values.loc[first + 1 :, "HOUST"] = np.nan
        # The survey that goes with an origin is the next quarter's.
        data = BenchmarkData(spf_median=scrambled(survey, first + 1), nfci=scrambled(nfci, first))
        return afresh(build_sample(replace(small.panel, values=values), settings), data)

    original = afresh(small.replace(**changes), BenchmarkData(spf_median=survey, nfci=nfci))
    np.testing.assert_array_equal(changed_from(ORIGIN + 1), original)
    assert not np.array_equal(changed_from(ORIGIN), original)


@pytest.mark.parametrize("prior", ["lasso", "combined", "joint"])
def test_a_forecast_equals_its_row_of_the_backtest_whatever_is_cached(small, prior):
    sample = small.replace(prior=prior)
    alone = afresh(sample)
    for _ in ("partly cached", "not cached"):
        np.testing.assert_array_equal(
            execute(backtest_run(prior, sample, NO_DATA)).at(ORIGIN).distribution.knots, alone
        )
        user_cache().clear()


def test_the_combination_works_for_another_target_without_outside_data(small):
    forecast = execute(run_of(small.replace(prior="combined", target="UNRATE")))
    assert forecast.drivers.share < 1
    assert 0 < forecast.distribution.median < 1


def test_every_setting_that_changes_a_fit_changes_its_key(small):
    refit = {
        "target": "INDPRO",
        "horizon": 2,
        "prior": "lasso",
        "quantiles": (0.1, 0.9),
        "window": 60,
        "start": pd.Period("1991Q1"),
        "effort": "standard",
        "seed": 1,
        "outliers": "keep",
        "sampler": "paper",
        "predictors": ("GDPC1",),
    }
    reuse = {"recipe": "paper", "level": 0.1, "end": pd.Period("2009Q1")}
    reuse |= {"threshold": 3.0, "release": "first", "averaging": "direct"}
    reuse |= {"outcome": "average", "pandemic": "include"}  # one quarter ahead, and before 2020
    refit |= {"target_form": "change"}
    assert (
        run_of(small.replace(target_form="year-on-year")).key == run_of(small).key
    )  # it adds known quarters
    assert refit.keys() | reuse.keys() == {field.name for field in fields(Settings)} - {
        "months",
        "as_of",
        "real_time",
    }
    for name, value in (refit | reuse).items():
        assert (run_of(small.replace(**{name: value})).key == run_of(small).key) == (name in reuse), name


def test_revised_data_change_the_key(small):
    values = small.panel.values.copy()
    values.loc["1999Q1", "UNRATE"] += 0.001
    assert run_of(build_sample(replace(small.panel, values=values), small.settings)).key != run_of(small).key


@pytest.mark.parametrize("changes", [{}, {"recipe": "paper"}, {"prior": "blend"}])
def test_the_reported_monte_carlo_error_matches_the_spread_over_seeds(small, changes):
    forecasts = [
        execute(run_of(small.replace(seed=seed, effort="standard", **changes))) for seed in range(25)
    ]
    spread = np.std([forecast.distribution.quantile(0.05) for forecast in forecasts], ddof=1)
    assert np.mean([forecast.fit.gar_error for forecast in forecasts]) == pytest.approx(spread, rel=0.35)
