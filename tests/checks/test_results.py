"""The last checks: each names its cause beside the number, in every output, and clean data raise no alarm."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import hsbqr_core
from hsbqr_core.check import Severity
from hsbqr_core.checks import backtest_checks, data_checks, forecast_checks, predictors, results, target
from hsbqr_core.forecasting.results import Fit, Forecast
from hsbqr_core.forecasting.smoothing import from_points
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import forecast_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.files.notes import warning
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.sources.publishers.months import with_whole_quarters
from tests.checks.test_data import QUARTERS, codes, economy, said, sample_of

LAST = QUARTERS[-1]
MONTHS = pd.period_range("1995-01", "2019-12", freq="M")


def spanning(low, high):
    return Forecast(LAST, from_points(np.linspace(low, high, 200)))


def warned(values, **settings):
    return " ".join(hsbqr_core.forecast(values, effort="quick", **settings).attrs["warnings"])


def leaking():
    values = economy()
    return values.assign(realised=400 * np.log(values["gdp"]).diff().shift(-1))


def prices():
    rng = np.random.default_rng(0)
    spread = rng.standard_normal(len(MONTHS))
    cpi = 80 * np.exp(np.cumsum(0.002 + 0.001 * rng.standard_normal(len(MONTHS))))
    return pd.DataFrame({"cpi": cpi, "spread": spread}, MONTHS)


@pytest.mark.parametrize("prior", ["horseshoe", "factor"])
def test_a_predictor_that_is_the_outcome_is_named_under_any_model(prior):
    assert "'realised' all but equals the outcome" in warned(leaking(), prior=prior)


@pytest.mark.parametrize("command", ["forecast", "backtest", "year-ahead", "report"])
@pytest.mark.slow
def test_every_command_warns_of_a_forecast_that_is_too_narrow(command, hsbqr, tmp_path):
    leaking().iloc[-40:-1].to_csv(path := tmp_path / "leak.csv")
    out = ["--out", tmp_path / "briefing.html"] if command == "report" else []
    run = hsbqr(command, "--data", path, "--effort", "quick", "--pandemic", "include", *out)
    assert (
        "Warning: The risk may be understated: this forecast's likely range is implausibly narrow" in run.err
    )
    assert not out or "implausibly narrow" in out[1].read_text()


def test_a_series_that_only_follows_a_persistent_target_gives_nothing_away():
    rate = 5 + 0.2 * np.random.default_rng(0).standard_normal(len(QUARTERS)).cumsum()
    values = economy().assign(gdp=rate, survey=rate + 0.01 * economy()["survey"])
    assert values["survey"].corr(values["gdp"].shift(-1)) > 0.95
    assert predictors.leakage(sample_of(values, "growth")) is None


def test_narrow_is_judged_against_the_targets_surprises_whatever_its_units():
    growth = 400 * np.log(economy()["gdp"]).diff()
    for unit in (1, 0.01):
        sample = sample_of(economy().assign(gdp=unit * growth), "growth")
        assert results.narrow(spanning(0, 0.5 * unit), sample) and not results.narrow(
            spanning(0, 3 * unit), sample
        )


def test_the_targets_own_months_rightly_narrow_a_forecast():
    assert "The risk may be" not in warned(prices().iloc[:-1], months="latest")


@pytest.mark.parametrize(
    ("recent", "level", "text"),
    [
        ([-1, -2, -1, -1], 0.05, "understated: the last four outcomes were all below"),
        ([-1, -2, -1, -1], 0.95, "overstated"),
        ([7, 8, 7, 9], 0.95, "understated: the last four outcomes were all above"),
        ([2, -2, -1, -1], 0.05, None),
        ([-1, 8, -1, -1], 0.05, None),
    ],
)
def test_the_last_four_outcomes_on_one_side_of_the_range(recent, level, text):
    values = economy().assign(gdp=2 + economy()["survey"])
    values.iloc[-4:, 0] = recent
    line = results.out_of_line(spanning(0, 5), sample_of(values, "growth", level=level))
    assert text in line.detail if text else line is None


def test_a_rate_that_keeps_rising_is_judged_by_its_moves():
    values = economy().assign(gdp=5 + np.cumsum(0.1 * economy()["survey"]))
    values.iloc[-5:, 0] = [5, 5.3, 5.6, 5.9, 6.2]
    as_it_stands = load_panel(values["gdp"].rename("unemployment rate"), ReadOptions(target_form="growth"))
    for sample in (
        sample_of(values, "change", outcome="level", level=0.95),
        build_sample(as_it_stands, Settings(level=0.95)),
    ):
        assert results.out_of_line(spanning(6.3, 6.7), sample) is None
        assert "understated" in results.out_of_line(spanning(6, 6.4), sample).plain


@pytest.mark.parametrize(("scale", "is_absurd"), [(1, False), (100, True), (0.01, True)])
def test_a_size_that_is_absurd_for_its_unit(scale, is_absurd):
    growth = pd.DataFrame({"gdp": scale * 400 * np.log(economy()["gdp"]).diff()})
    unit = "annualised percent"
    assert ("implausible for its unit" in warned(growth, target_form="growth", target_unit=unit)) == is_absurd


def test_a_level_that_is_filled_past_its_end_is_named_but_a_rate_may_stand_still():
    values = economy()
    values.iloc[-2:, 0] = values.iloc[-3, 0]
    assert "value of 2025Q2 in 2025Q3 to 2025Q4" in said(sample_of(values))
    assert "--end 2025Q2" in said(sample_of(values)) and not said(sample_of(values, end=LAST - 2))
    values["gdp"] = (5 + np.cumsum(0.12 * values["survey"])).round(1)
    values.iloc[-2:, 0] = values.iloc[-3, 0]
    assert "repeats" not in said(sample_of(values, "change"))


def test_rows_dated_after_today_are_named():
    now = pd.Timestamp.today().to_period("Q")
    values = economy().set_axis(pd.period_range(end=now + 8, periods=len(QUARTERS)))
    assert f"rows for {now} to {now + 8} are dated after today" in said(sample_of(values))
    assert "after today" not in said(sample_of(values, end=now - 1))
    monthly = build_sample(load_panel(prices().iloc[:-1]), Settings(months="latest"))
    assert target.future(monthly, MONTHS[-2]) is None
    assert "from November 2019 on" in target.future(monthly, MONTHS[-3]).detail


@pytest.mark.parametrize("form", ["level", "year-on-year"])
@pytest.mark.parametrize(
    ("quarter", "factor"),
    [("2025Q4", 1.07), ("2025Q2", 0.93), ("2025Q4", 1.25), ("2009Q1", 0.7), ("2021Q2", 1.4)],
)
def test_a_change_of_base_is_named_once_even_in_a_crisis(quarter, factor, form):
    values = economy()
    values.loc[quarter:, "gdp"] *= factor
    (check,) = data_checks(sample_of(values, target_form=form))
    assert quarter in check.detail and "base or units" in check.remedy


def test_a_crisis_that_takes_several_quarters_is_no_change_of_base():
    values = economy()
    for quarter, factor in (("2008Q4", 0.95), ("2009Q1", 0.85)):
        values.loc[quarter:, "gdp"] *= factor
    assert not said(sample_of(values))
    assert codes(sample_of(values, end=pd.Period("2009Q1"))) == ["short-sample"]


@pytest.mark.parametrize("blank", [["2019-10"], ["2019-08"], ["2019-09"], ["2019-10", "2019-11"]])
def test_a_blank_month_is_not_the_edge_of_the_data_and_is_named(blank):
    whole = build_sample(load_panel(prices()), Settings(months="latest"))
    for columns in (["cpi"], ["cpi", "spread"]):
        values = prices()
        values.loc[blank, columns] = np.nan
        sample = build_sample(load_panel(values), Settings(months="latest"))
        assert sample.quarters.equals(whole.quarters) and sample.edge.reach == {"cpi": 0, "spread": 0}
        np.testing.assert_allclose(sample.growth, whole.growth, atol=0.4)
        assert np.isfinite(sample.predictors[-2:]).all()
        assert f"no value for {pd.Period(blank[0]).strftime('%B %Y')}" in said(sample)


def test_a_blank_month_is_warned_of_only_where_the_forecast_rests_on_it():
    values = prices().iloc[:-1].copy()
    values.loc[["2010-09", "2019-10"], "cpi"] = np.nan
    sample = build_sample(load_panel(values), Settings())
    assert not said(sample) and "October 2019" in said(sample.replace(months="latest"))
    assert with_whole_quarters(sample.panel) is sample.panel
    assert "September 2010" in said(sample.replace(end=pd.Period("2010Q3")))
    quarterly = economy()
    quarterly.loc[LAST - 1, "gdp"] = np.nan
    assert "no value for 2025Q3. So the forecast is made from 2025Q2" in said(sample_of(quarterly))


def test_an_old_blank_month_is_a_note_and_its_estimate_uses_nothing_unseen():
    def sample_with(november):
        values = prices()
        values.loc[["2010-10", "2010-11"], "cpi"] = np.nan, november * values.loc["2010-11", "cpi"]
        return build_sample(load_panel(values), Settings(months="1"))

    one, other, origin = sample_with(1), sample_with(1.001), pd.Period("2010Q3")
    assert one.fingerprint(origin) == other.fingerprint(origin)
    assert one.fingerprint(origin + 1) != other.fingerprint(origin + 1)
    assert codes(one) == ["months-lacking"] and "October 2010 (cpi)" in one.panel.notes[-1]


def test_a_targets_own_months_never_give_its_outcome_away():
    """A publisher's own quarters may lag its months. And a gap may be too long to estimate."""
    panel = load_panel(prices())
    lagging = replace(
        panel, values=panel.values.iloc[:-1], monthly=replace(panel.monthly, makes_quarters=False)
    )
    values = prices()
    values.loc["2019-07":"2019-09", "cpi"] = np.nan
    for each in (lagging, load_panel(values)):
        sample = build_sample(each, Settings(months="latest"))
        assert sample.edge.reach == {"cpi": 0, "spread": 3}
    assert "July 2019, August 2019 and September 2019. So the forecast is made from 2019Q2" in said(sample)


def test_the_readers_doubts_stand_beside_the_number_until_they_are_settled():
    doubts = (
        warning("guessed-target-form", "Is it a level?"),
        warning("dated-by-release", "Odd dates. See --target-form.", subject="survey"),
    )
    panel = replace(sample_of(economy()).panel, warnings=doubts)
    assert data_checks(build_sample(panel, Settings())) == list(doubts)
    assert codes(build_sample(panel, Settings(target_form="level"))) == ["dated-by-release"]
    assert codes(build_sample(panel, Settings(predictors=("spread",)))) == ["guessed-target-form"]


@pytest.mark.parametrize(
    ("width", "size", "r_hat", "error", "severity"),
    [
        (6, 500, 1.01, 0.06, None),
        (6, 500, 1.01, 0.3, Severity.WARNING),
        (6, 50, 1.12, 0.06, Severity.NOTE),
        (6, 8, 1.01, 0.06, Severity.WARNING),
        (6, 500, 1.3, 0.06, Severity.WARNING),
        (6, 8, 1.3, 0.02, Severity.NOTE),
        (0.5, 500, 1.01, 0.02, Severity.NOTE),
    ],
)
def test_simulation_error_is_a_warning_only_if_it_shows_and_may_be_large(width, size, r_hat, error, severity):
    forecast = replace(spanning(0, width), fit=Fit(np.array([size]), np.array([r_hat]), error))
    values = economy().assign(gdp=economy()["gdp"] ** (width / 6))
    check = results.simulation_error([forecast], sample_of(values))
    assert (check and check.severity) == severity
    assert severity != Severity.WARNING or "Raise the effort" in check.remedy


@pytest.mark.parametrize(("start", "today"), [("2008Q1", Severity.NOTE), ("2015Q1", Severity.WARNING)])
def test_a_short_first_window_matters_to_the_record_and_not_to_a_long_latest_fit(start, today):
    sample = sample_of(economy(), start=pd.Period(start))
    forecast = execute(forecast_run("horseshoe", sample, BenchmarkData(), LAST))
    for found, severity in (
        (forecast_checks(forecast, sample), today),
        (backtest_checks([forecast], sample), Severity.WARNING),
    ):
        assert {check.code: check.severity for check in found}["short-sample"] == severity
