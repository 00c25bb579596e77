import re
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.evaluation.coverage import christoffersen
from hsbqr_core.evaluation.diebold_mariano import diebold_mariano
from hsbqr_core.evaluation.records import Period, align
from hsbqr_core.evaluation.summary import breach_rate_p_value, summarise
from hsbqr_core.evaluation.uniformity import ks_test, pit_qq
from hsbqr_core.topics.priors import which_to_use
from hsbqr_core.topics.verdict import Contest, Verdict
from hsbqr_core.wording.score_tables import BLANK, score_tables
from hsbqr_core.wording.statistics import score
from hsbqr_core.wording.verdict import ranking, verdict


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
    assert sentence.startswith("Horseshoe passes the test of its breach rate")
    assert sentence.endswith("Horseshoe scores best both in the tail and overall, clearly ahead of Lasso.")


def test_the_verdict_admits_it_when_the_first_model_loses(make_backtest):
    backtests = [
        make_backtest(mean=5),
        make_backtest("lasso", mean=0, deviation=0.8),
        make_backtest("spf", deviation=3),
    ]
    sentence = verdict(align(backtests, Period()))
    assert sentence.startswith("Horseshoe understated the risk")
    assert "Lasso scores best in the tail, clearly ahead of Horseshoe." in sentence
    assert "SPF respondents scores best overall" in sentence


def test_the_verdict_claims_nothing_from_a_small_gap_a_short_record_or_a_lone_model(make_backtest):
    assert "no clear difference" in verdict(
        align([make_backtest(), make_backtest("spf", mean=2.4)], Period())
    )
    short = verdict(align([make_backtest(origins=slice(4)), make_backtest("spf", mean=9)], Period()))
    assert "too few forecasts to be sure" in short
    assert "too short a record" in short
    assert verdict(align([make_backtest()], Period())).endswith("its breach rate.")


def test_a_tie_is_called_a_tie_and_the_table_marks_both(make_backtest):
    backtests = [make_backtest(), make_backtest("lasso", mean=6), make_backtest("spf", mean=2.01)]
    records = align(backtests, Period())
    assert ranking(records) == "Horseshoe and SPF respondents tie both in the tail and overall."
    assert {row for row, _ in score_tables(summarise(records))[0].best} == {0, 2}
    assert poor_record(records[0], records[2]) is poor_record(records[2], records[0]) is None


def test_the_advice_names_a_clear_winner_calls_a_tie_and_shuns_an_understated_risk(make_backtest):
    def advice(**deviations):
        return which_to_use(align([make_backtest(m, deviation=d) for m, d in deviations.items()], Period()))

    assert re.fullmatch(
        r"Use Lasso for .+: Horseshoe did clearly worse in the tail\.", advice(horseshoe=6, lasso=2)
    )
    assert re.fullmatch(
        r"The models tie for .+: there is no clear difference in the tail\.", advice(horseshoe=2, lasso=2.2)
    )
    assert advice(horseshoe=6, lasso=2, blend=2).startswith("Use Lasso or Blend")
    assert advice(horseshoe=6, lasso=1).startswith("Use Horseshoe")
    assert advice(horseshoe=0.5, lasso=1).endswith("with care: all may have understated the risk.")


def test_a_lucky_lead_in_the_tail_gives_way_to_a_clear_lead_overall(make_backtest):
    right = make_backtest("blend")
    # Its 5% quantile is the one that scores best in hindsight, and the rest of it is far too high.
    lucky = np.nanquantile(right.actual, 0.05, method="inverted_cdf")
    records = align([make_backtest("lasso", mean=lucky + 1.6449 * 5, deviation=5), right], Period())
    assert records[0].quantile_score.mean() < records[1].quantile_score.mean()
    assert which_to_use(records).startswith("Use Blend")


def test_one_breach_too_many_and_one_too_few_are_both_marked(summary):
    rates = pd.concat([summary[:1]] * 3, ignore_index=True).assign(breach_rate=np.array([9, 8, 7]) / 170)
    assert score_tables(rates)[1].best == {(0, "Breach rate"), (1, "Breach rate")}


def test_with_nothing_to_score_the_model_that_ends_early_or_starts_late_is_named(make_backtest):
    backtests = [
        make_backtest(),
        make_backtest("spf", origins=slice(-20)),
        make_backtest("abg", origins=slice(20, None)),
    ]
    with pytest.raises(ValueError, match=r"\d\. SPF respondents ends early, in 2021Q1\. Compare fewer"):
        align(backtests, Period(first=pd.Period("2024Q1")))
    with pytest.raises(ValueError, match=r"\d\. Growth and NFCI starts late, in 1988Q1\. Compare fewer"):
        align(backtests, Period(last=pd.Period("1984Q1")))


def test_the_best_of_each_horizon_is_starred_and_no_p_value_is(summary):
    accuracy, breaches, whole, _ = (table.starred() for table in score_tables(summary))
    for table, heading in [(accuracy, "CRPS"), (breaches, "Breach rate"), (whole, "Log score")]:
        assert list(table.text[heading].str.startswith("*")) == [True, False, True, False]
        assert "*" not in table.text.filter(regex=" p$").to_string()
    assert not score_tables(summary[:1])[0].best


@pytest.mark.parametrize("horizon", [1, 4])
def test_the_upper_tail_of_a_record_mirrors_the_lower_tail_of_its_negative(horizon, make_backtest):
    def records(sign, **settings):
        means = {"horseshoe": 0.5, "historical": 2}
        backtests = [
            make_backtest(name, sign * mean, horizon=horizon, **settings) for name, mean in means.items()
        ]
        return align(backtests, Period())

    upper, lower = records(1, level=0.95), records(-1, level=0.05, negated=True)
    assert np.array_equal(upper[0].breach, lower[0].breach)
    ours, mirrored = (
        summarise(each).select_dtypes("number").filter(regex="^(?!level|pseudo)") for each in (upper, lower)
    )
    pd.testing.assert_frame_equal(ours, mirrored, atol=0.005)
    assert poor_record(*upper) == poor_record(*lower)
    assert "understated" in poor_record(*upper)
    table = score_tables(summarise(upper))[1]
    assert table.best == score_tables(summarise(lower))[1].best
    assert "above the forecast's 95% quantile. The rate should be near 5%." in table.notes[0]


def test_growth_on_the_year_is_tested_as_overlapping_even_one_quarter_ahead(make_backtest):
    on_the_year = {"target_form": "year-on-year", "averaging": "direct"}
    backtests = [make_backtest(deviation=value, **on_the_year) for value in (1, 1.3)]
    right, wide = align(backtests, Period())
    row = summarise([right, wide]).iloc[1]
    assert christoffersen(right.breach) < 0.05 < summarise([right])["christoffersen_p"][0]
    assert row["ks_p"] == ks_test(wide.pit, 4).p_value
    assert row["dm_crps_p"] == diebold_mariano(wide.crps, right.crps, 4)


@pytest.mark.parametrize(("overlap", "count"), [(1, 40), (2, 120), (3, 171), (4, 250)])
def test_a_right_breach_rate_is_seldom_called_wrong(overlap, count):
    origins = pd.period_range("1960Q1", periods=count, freq="Q")
    runs = np.random.default_rng(0).random((500, count)) < 0.05
    records = (
        SimpleNamespace(breach=run, tail_chance=0.05, origins=origins, overlap=overlap) for run in runs
    )
    assert np.mean([breach_rate_p_value(record) < 0.05 for record in records]) < 0.07


def test_a_short_record_with_many_breaches_is_not_said_to_pass(make_backtest):
    (record,) = align([make_backtest(origins=slice(48), level=0.95)], Period())
    record = replace(record, actual=np.where(np.arange(48) % 8, 0.0, 9.0))
    assert breach_rate_p_value(record) > 0.05
    assert verdict([record]) == "Horseshoe may have understated the risk."


def test_a_poor_record_is_flagged_for_either_fault_and_a_good_one_is_not(make_backtest):
    deviations = [2, 2.5, 3.5, 6]
    right, fair, wide, widest = align([make_backtest(deviation=value) for value in deviations], Period())
    assert poor_record(right, wide) is None
    assert "overstated the risk" in poor_record(wide, widest)
    assert "history" not in poor_record(wide, widest)
    assert "did no better than history alone" in poor_record(fair, right)
    assert "history alone was a better guide" in poor_record(widest, right)


def test_a_high_breach_rate_is_flagged_even_where_the_test_is_too_weak_to_see_it(make_backtest):
    narrow, widest = align([make_backtest(deviation=value, horizon=8) for value in (1.5, 6)], Period())
    assert breach_rate_p_value(narrow) > 0.05
    assert "may have understated the risk" in poor_record(narrow, widest)


def poor_record(record, history):
    """The warning in the verdict on `record`, or None."""
    check = Verdict(record, [Contest(None, replace(history, model="historical"), record)], Period()).check
    return check and check.plain
