from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.evaluation.diagnostics import pit_qq
from hsbqr_core.evaluation.records import Period, align
from hsbqr_core.evaluation.summary import breach_rate_p_value, summarise
from hsbqr_core.wording.score_tables import BLANK, score_tables
from hsbqr_core.wording.statistics import score
from hsbqr_core.wording.verdict import poor_record, verdict


@pytest.fixture(scope="module")
def summary(make_backtest):
    models = {"horseshoe": {"fitted": np.array([2, 1])}, "spf": {"mean": 4}}
    backtests = [make_backtest(model, horizon=h, **how) for model, how in models.items() for h in (4, 1)]
    return summarise(align(backtests, Period()))


def test_the_summary_tells_a_right_model_from_a_biased_one(summary):
    assert list(zip(summary["horizon"], summary["model"], strict=True)) == [
        (1, "horseshoe"),
        (1, "spf"),
        (4, "horseshoe"),
        (4, "spf"),
    ]
    right, biased = summary[summary["model"] == "horseshoe"], summary[summary["model"] == "spf"]
    tests, comparisons = ["kupiec_p", "ks_p"], summary.filter(regex="^dm_.*_p$").columns
    assert (right[tests] > 0.05).all(axis=None)
    assert (biased[[*tests, "dynamic_quantile_p", *comparisons]] < 0.05).all(axis=None)
    assert right[comparisons].isna().all(axis=None)
    assert right["median_rmsfe"].to_numpy() == pytest.approx(2, rel=0.1)
    assert biased["breach_rate"].to_numpy() == pytest.approx(0.26, abs=0.06)


def test_the_tables_show_every_statistic_once_under_readable_headings(summary):
    tables = score_tables(summary)
    shown = np.hstack([table.frame.iloc[:, 3:] for table in tables])
    statistics = summary.select_dtypes("number").drop(columns=["horizon", "n", "level"])
    assert np.array_equal(np.sort(shown), np.sort(statistics.to_numpy()), equal_nan=True)
    for table in tables:
        assert list(table.text.iloc[1, :3]) == ["SPF respondents", "1", "172"]
        assert len(table.text.to_string(index=False).splitlines()[0]) <= 100
    assert list(tables[2].text["Crossing rate"][:2]) == ["100.0%", BLANK]
    assert tables[2].text["KS p"][1] == "<0.001"


@pytest.mark.parametrize("horizon", [1, 8])
@pytest.mark.parametrize("dates", [1, 2, 9, 30])
def test_short_records_with_no_breach_or_only_breaches_give_no_warning(horizon, dates, make_backtest):
    backtests = [make_backtest(mean=mean, horizon=horizon, origins=slice(dates)) for mean in (-50, -50, 50)]
    records = align(backtests, Period())
    assert list(score_tables(summarise(records))[1].text["Breach rate"]) == ["0.0%", "0.0%", "100.0%"]
    assert "nan" not in verdict(records)
    assert len(pit_qq(records[0])) == dates


@pytest.mark.parametrize(("value", "text"), [(0.22, "0.220"), (0.00541, "0.00541"), (1234.5, "1,234")])
def test_scores_are_legible_in_any_units(value, text):
    assert score(value) == text


def test_the_verdict_names_the_winner_against_the_runner_up(make_backtest):
    backtests = [make_backtest(), make_backtest("spf", mean=9), make_backtest("lasso", mean=5)]
    sentence = verdict(align(backtests, Period()))
    assert sentence.startswith("Horseshoe has the best tail score")
    assert sentence.count("for Lasso, a significant gap") == 2
    assert "not significantly different from 5%" in sentence


def test_the_verdict_admits_it_when_the_first_model_loses(make_backtest):
    backtests = [
        make_backtest(mean=5),
        make_backtest("lasso", mean=0, deviation=0.8),
        make_backtest("spf", deviation=3),
    ]
    sentence = verdict(align(backtests, Period()))
    assert sentence.startswith("Lasso has the best tail score")
    assert "and SPF respondents the best CRPS" in sentence
    assert sentence.count("for Horseshoe") == 2
    assert sentence.endswith("it understated the risk.")


def test_the_verdict_claims_nothing_from_a_small_gap_a_short_record_or_a_lone_model(make_backtest):
    assert "could be luck" in verdict(align([make_backtest(), make_backtest("spf", mean=2.1)], Period()))
    short = verdict(align([make_backtest(origins=slice(4)), make_backtest("spf", mean=9)], Period()))
    assert "too few forecasts to test" in short
    assert "too short a record" in short
    assert verdict(align([make_backtest()], Period())).startswith("Outcomes fell below the 5% quantile")


def test_the_verdict_of_two_models_is_modest_and_calls_equal_printed_scores_a_tie(make_backtest):
    sentence = verdict(align([make_backtest(), make_backtest("spf", mean=2.00001)], Period()))
    assert "has the better tail score" in sentence
    assert sentence.count("a tie") == 2


@pytest.mark.parametrize(("horizon", "count"), [(2, 120), (3, 171), (4, 250)])
def test_a_right_breach_rate_is_seldom_called_wrong(horizon, count):
    origins = pd.period_range("1960Q1", periods=count, freq="Q")
    runs = np.random.default_rng(0).random((500, count)) < 0.05
    records = (SimpleNamespace(breach=run, level=0.05, origins=origins, horizon=horizon) for run in runs)
    assert np.mean([breach_rate_p_value(record) < 0.05 for record in records]) < 0.07


def test_a_poor_record_is_flagged_for_either_fault_and_a_good_one_is_not(make_backtest):
    deviations = [2, 2.3, 3.5, 6]
    right, fair, wide, widest = align([make_backtest(deviation=value) for value in deviations], Period())
    assert poor_record(right, wide) is None
    assert "overstated the risk" in poor_record(wide, widest)
    assert "historical" not in poor_record(wide, widest)
    assert "historical quantiles had a better tail score" in poor_record(fair, right)


def test_a_high_breach_rate_is_flagged_even_where_the_test_is_too_weak_to_see_it(make_backtest):
    narrow, widest = align([make_backtest(deviation=value, horizon=8) for value in (1.5, 6)], Period())
    assert breach_rate_p_value(narrow) > 0.05
    assert "well above 5%, though the test cannot rule out luck" in poor_record(narrow, widest)
