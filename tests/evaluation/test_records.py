import numpy as np
import pandas as pd
import pytest
import scoringrules
from scipy import stats

from hsbqr_core.errors import InputError
from hsbqr_core.evaluation.records import Period, align, cumulative_differences
from hsbqr_core.evaluation.summary import brier_scores
from hsbqr_core.evaluation.uniformity import ks_test, pit_histogram, pit_qq
from hsbqr_core.sources.benchmark_data import BenchmarkData


def test_scores_of_each_date_match_closed_forms(make_backtest):
    (record,) = align([make_backtest(level=0.1, quantiles=(0.3, 0.6))], Period())
    truth, actual = stats.norm(2, 2), record.actual
    assert record.pit == pytest.approx(truth.cdf(actual), abs=1e-4)
    assert record.log_score == pytest.approx(truth.logpdf(actual), abs=0.1)
    assert record.median_error == pytest.approx(actual - 2)
    assert record.chance_of_fall == pytest.approx(truth.cdf(0), abs=1e-4)
    assert np.array_equal(record.breach, actual < truth.ppf(0.1))
    expected = scoringrules.quantile_score(actual, truth.ppf(0.1), 0.1, backend="numpy")
    assert record.quantile_score == pytest.approx(expected)
    # The mean over 19 levels is 20/19 of the trapezoid rule for the exact integral.
    exact = scoringrules.crps_normal(actual, 2.0, 2.0, backend="numpy")
    assert record.crps.mean() * 19 / 20 == pytest.approx(exact.mean(), rel=0.01)


def test_models_share_dates_within_a_horizon_only(make_backtest):
    late, early = make_backtest(origins=slice(10, None)), make_backtest("spf", origins=slice(30))
    first, far, second = align([late, make_backtest(horizon=4), early], Period())
    assert list(first.origins) == list(second.origins) == list(early.origins[10:])
    assert np.array_equal(first.actual, early.actual[10:])
    assert far.target_dates[-1] == pd.Period("2025Q4")


@pytest.mark.parametrize(("outcome", "dates"), [("quarter", 12), ("average", 9)])
def test_the_period_counts_outcome_quarters_and_can_leave_out_2020(outcome, dates, make_backtest):
    period = Period(pd.Period("2019Q1"), pd.Period("2022Q4"), include_2020=False)
    (record,) = align([make_backtest(horizon=4, outcome=outcome)], period)
    assert (record.target_dates[0], record.target_dates[-1]) == (period.first, period.last)
    assert len(record.actual) == dates


def test_no_dates_is_an_input_error_with_advice(make_backtest):
    with pytest.raises(InputError, match=r"to 2025Q4\. Widen the period or include 2020"):
        align([make_backtest()], Period(pd.Period("2020Q1"), pd.Period("2020Q4"), include_2020=False))
    with pytest.raises(InputError, match="no forecast date in common"):
        align([make_backtest(origins=slice(5)), make_backtest(origins=slice(5, None))], Period())
    for origins in (slice(0), slice(-1, None)):
        with pytest.raises(InputError, match="Lasso has no forecast whose outcome is known"):
            align([make_backtest(), make_backtest("lasso", origins=origins)], Period())


@pytest.mark.parametrize(
    ("fitted", "crossed"), [([1, 2, 3], 0), ([1, 3, 2], 1), ([1, 2, 2 - 1e-9], 0), ([1], np.nan)]
)
def test_crossing_is_read_from_the_fitted_quantiles(fitted, crossed, make_backtest):
    (record,) = align([make_backtest(fitted=np.array(fitted))], Period())
    assert record.crossed.mean() == pytest.approx(crossed, nan_ok=True)


@pytest.mark.parametrize("horizon", [1, 4])
def test_pits_leave_the_band_just_when_the_ks_test_rejects(horizon, make_backtest):
    records = align([make_backtest(mean=mean, horizon=horizon) for mean in np.linspace(2, 3, 9)], Period())
    inside = [qq["pit"].between(qq["lower"], qq["upper"]).all() for qq in map(pit_qq, records)]
    assert inside == [ks_test(record.pit, horizon).p_value > 0.05 for record in records]
    assert inside[0]
    assert not inside[-1]


def test_the_histogram_of_an_overconfident_forecast_piles_up_at_both_ends(make_backtest):
    (record,) = align([make_backtest(deviation=0.01)], Period())
    histogram = pit_histogram(record)
    assert histogram["count"].sum() == len(record.pit) == pytest.approx(histogram["expected"].sum())
    assert histogram["count"].iloc[[0, -1]].min() > 0.4 * len(record.pit)


@pytest.mark.parametrize("score", ["quantile_score", "crps", "log_score", "squared_error"])
def test_cumulative_differences_rise_when_the_first_model_is_better(score, make_backtest):
    records = align([make_backtest(), make_backtest("lasso", mean=5), make_backtest("spf")], Period())
    lines = cumulative_differences(records, score)
    assert lines.loc["2025Q4", "lasso"] > lines.loc["2000Q1", "lasso"] > 0
    assert not lines["spf"].any()


def test_brier_scores_use_only_the_dates_that_the_survey_covers(make_backtest):
    (record,) = align([make_backtest(mean=0)], Period())
    surveys = pd.period_range("2000Q1", "2009Q4", freq="Q")
    scores = brier_scores(record, BenchmarkData(spf_recess=pd.DataFrame({"RECESS1": 10.0}, surveys)))
    falls = np.sum(record.actual[record.target_dates.isin(surveys)] < 0)
    assert (scores.n, scores.falls) == (40, falls)
    assert (scores.model, scores.survey) == pytest.approx((0.25, (0.81 * falls + 0.01 * (40 - falls)) / 40))
    assert brier_scores(record, BenchmarkData()) is None
