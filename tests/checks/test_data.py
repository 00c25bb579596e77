"""Ordinary faults in a file: each is named beside the number, and clean data raise no alarm."""

import numpy as np
import pandas as pd
import pytest

import hsbqr_core
from hsbqr_core.check import warnings_among
from hsbqr_core.checks import data_checks
from hsbqr_core.evaluation.records import Period, align
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.design import build_design
from hsbqr_core.information.settings import Settings
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import backtest_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.sources.panel import Panel
from hsbqr_core.wording.notes import data_note

QUARTERS = pd.period_range("1998Q1", "2025Q4", freq="Q")


def economy(seed=0):
    """Growth is 2.5 - 1.5 times last quarter's spread, plus noise."""
    rng = np.random.default_rng(seed)
    spread = np.zeros(len(QUARTERS))
    for row in range(1, len(spread)):
        spread[row] = 0.8 * spread[row - 1] + 0.6 * rng.standard_normal()
    growth = 2.5 - 1.5 * np.append(0, spread[:-1]) + 1.5 * rng.standard_normal(len(spread))
    columns = {"gdp": 1000 * np.exp(np.cumsum(growth) / 400), "spread": spread}
    return pd.DataFrame(columns | {"survey": rng.standard_normal(len(spread))}, QUARTERS)


def sample_of(values, form="level", guessed=False, **settings):
    names = {name: name for name in values}
    codes = dict.fromkeys(names, 1) | {"gdp": {"level": 5, "change": 2, "growth": 1}[form]}
    panel = Panel(values, codes, names, names, "Made up", "gdp", None, False, form, is_form_guessed=guessed)
    return build_sample(panel, Settings(effort="quick", **settings))


def changed(column, quarter, value, seed=0):
    values = economy(seed)
    values.loc[quarter, column] = value(values.loc[quarter, column])
    return values


def codes(sample):
    return [check.code for check in warnings_among(data_checks(sample))]


def said(sample):
    return " ".join(check.sentence for check in warnings_among(data_checks(sample)))


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.slow
def test_clean_data_raise_no_alarm(seed):
    assert codes(sample_of(economy(seed), guessed=True)) == []


@pytest.mark.parametrize("months", ["none", "latest"])
@pytest.mark.parametrize("target", ["GDPC1", "UNRATE", "CPIAUCSL", "PAYEMS", "INDPRO"])
def test_the_bundled_panel_with_its_crises_raises_no_alarm(target, months):
    assert codes(build_sample(load_panel("bundled"), Settings(target=target, months=months))) == []


@pytest.mark.parametrize("name", ["2020-05-QD.csv", "2025-10-QD.csv", "2026-04-QD.csv"])
@pytest.mark.parametrize("end", [None, pd.Period("2008Q4"), pd.Period("2020Q2")])
def test_fred_qd_raises_no_alarm(real_data, name, end):
    assert codes(build_sample(load_panel(real_data / "fredqd" / name), Settings(end=end))) == []


@pytest.mark.parametrize("blank", [1, 3])
def test_a_missing_predictor_decays_from_its_last_value_to_its_mean(blank):
    values = economy()
    values.iloc[-blank - 1, 1], values.iloc[-blank:, 1] = 3.0, np.nan
    design = build_design(sample_of(values, pandemic="include"), QUARTERS[-1])
    training = values["spread"].iloc[1:-1]
    expected = training.autocorr() ** blank * (3 - training.mean()) / training.std(ddof=0)
    assert design.x_at(QUARTERS[-1])[1] == pytest.approx(expected, rel=0.01)


def test_a_missing_predictor_is_warned_of_only_if_it_matters():
    for column, is_named in (("spread", True), ("survey", False)):
        result = hsbqr_core.forecast(changed(column, QUARTERS[-1], lambda _: np.nan, seed=1))
        assert any(f"'{column}'" in line for line in result.attrs["warnings"]) == is_named
        assert any(f"1 in 2025Q4 ('{column}')" in line for line in result.attrs["notes"])


@pytest.mark.parametrize(
    ("column", "quarter", "typo"),
    [
        ("spread", "2005Q2", lambda _: 250),
        ("spread", "1998Q1", lambda _: -870),
        ("spread", "1998Q2", lambda _: -870),
        ("spread", "2008Q4", lambda _: 250),
        ("gdp", "2012Q1", lambda value: value * 10),
        ("gdp", "2001Q3", lambda value: value / 10),
        ("gdp", "2009Q1", lambda value: value * 10),
        ("gdp", "2015Q3", lambda value: value * 0.8),
    ],
)
@pytest.mark.slow
def test_a_typing_error_is_named_and_kept_out_of_the_scale(column, quarter, typo):
    sample = sample_of(changed(column, quarter, typo))
    assert f"'{column}' is" in said(sample) and f"in {quarter}" in said(sample)
    design, clean = (build_design(each, QUARTERS[-1]) for each in (sample, sample_of(economy())))
    assert design.columns == clean.columns
    assert design.y_spread == pytest.approx(clean.y_spread, rel=0.05)
    assert design.scaling.spread == pytest.approx(clean.scaling.spread, rel=0.05)


def test_two_typing_errors_do_not_hide_each_other_and_can_be_kept():
    values = changed("spread", "2003Q1", lambda _: 900)
    values.loc["2006Q1", "spread"] = 40
    assert "2003Q1" in said(sample_of(values)) and "2006Q1" in said(sample_of(values))
    assert np.nanmax(sample_of(values, outliers="keep").predictors) == 900


def test_a_newest_value_is_questioned_but_a_predictor_keeps_its_alarm():
    sample = sample_of(changed("spread", QUARTERS[-1], lambda _: 250))
    assert "newest value" in said(sample)
    assert build_design(sample, QUARTERS[-1]).x_at(QUARTERS[-1])[1] == 5
    sample = sample_of(changed("gdp", QUARTERS[-1], lambda value: 10 * value))
    assert "newest value" in said(sample) and build_design(sample, QUARTERS[-1]).y_spread < 3


@pytest.mark.parametrize("column", ["gdp", "spread"])
def test_a_cell_is_not_judged_by_values_after_the_origin(column):
    values, origin = changed(column, "2015Q1", lambda value: 300 * value), pd.Period("2015Q1")
    later, then = (build_design(sample_of(each), origin) for each in (values, values.loc[:origin]))
    np.testing.assert_array_equal(later.y, then.y)
    np.testing.assert_array_equal(later.x_at(origin), then.x_at(origin))
    assert sample_of(values).fingerprint(origin) == sample_of(values.loc[:origin]).fingerprint(origin)


def test_a_collapse_and_rebound_in_2020_is_not_a_typing_error():
    assert said(sample_of(changed("gdp", "2020Q2", lambda value: 0.75 * value))) == ""


def test_seasons_are_warned_of_and_year_on_year_growth_removes_them():
    values = economy()
    values["gdp"] *= np.array([0.98, 1.0, 1.005, 1.015])[QUARTERS.quarter - 1]
    assert "--target-form year-on-year" in said(sample_of(values))
    annual = sample_of(values, target_form="year-on-year")
    assert said(annual) == ""
    assert annual.growth[-1] == pytest.approx(100 * np.log(values["gdp"].iloc[-1] / values["gdp"].iloc[-5]))
    values["survey"] += 4 * (QUARTERS.quarter == 4) - 4 * (QUARTERS.quarter == 1)
    assert "Seasonal predictors: 'survey'" in said(sample_of(values, target_form="year-on-year"))


def test_year_on_year_outcomes_that_hold_2020_neither_train_nor_score():
    sample = sample_of(economy(), target_form="year-on-year", averaging="direct")
    trained = sample.quarters[sample.training_rows(QUARTERS[-1])]
    assert [str(each) for each in trained[trained.year >= 2019][2:4]] == ["2019Q3", "2021Q4"]
    (record,) = align(
        [execute(backtest_run("historical", sample, BenchmarkData()))], Period(None, None, False)
    )
    assert [str(each) for each in record.target_dates if 2020 <= each.year <= 2021] == ["2021Q4"]
    assert sample.overlap == 4


def test_ties_a_break_and_an_implausible_guess_are_warned_of():
    values, rng = economy(), np.random.default_rng(0)
    steps = 0.25 * rng.choice([-1, 0, 1], len(values), p=[0.12, 0.76, 0.12])
    assert "is unchanged in" in said(sample_of(values.assign(gdp=5 + np.cumsum(steps)), "change"))
    rebased = values.assign(gdp=values["gdp"] * np.where(QUARTERS.year >= 2012, 1.4, 1))
    assert "break in its level" in said(sample_of(rebased)) and "2012Q1" in said(sample_of(rebased))
    for form, wrong in (
        ("level", values.assign(gdp=7 + 0.2 * rng.standard_normal(len(values)))),
        ("level", values.assign(gdp=np.log(values["gdp"]))),
        ("growth", values),
    ):
        assert "implausible" in said(sample_of(wrong, form, guessed=True))
        assert "implausible" not in said(sample_of(wrong, form))


def test_a_series_that_is_not_chosen_has_no_effect():
    values = changed("survey", "2018Q1", lambda _: 999)
    values.loc[:"2009Q4", "survey"] = np.nan
    chosen = sample_of(values, predictors=("gdp", "spread"))
    alone = sample_of(values.drop(columns="survey"))
    assert chosen.fingerprint(QUARTERS[-1]) == alone.fingerprint(QUARTERS[-1]) and said(chosen) == ""
    named = sample_of(values, predictors=("spread", "survey"))
    assert "starts in 2010Q1 to include 'survey'" in data_note(named, QUARTERS[-1])


@pytest.mark.parametrize(("first", "start"), [("2011Q1", "2011Q1"), ("2013Q1", "1998Q2")])
def test_a_late_predictor_never_costs_most_of_the_sample_unless_it_is_named(first, start):
    values = economy()
    values.loc[: pd.Period(first) - 1, "survey"] = np.nan
    sample = sample_of(values)
    assert sample.quarters[0] == pd.Period(start)
    assert sample_of(values, predictors=("spread", "survey")).quarters[0] == pd.Period(first)
    late = [check for check in data_checks(sample) if check.code == "late-predictors"]
    expected = [] if first == start else [("survey", "note")]
    assert [(check.subject, check.severity) for check in late] == expected
    if late:
        assert f"--start {first}" in late[0].remedy
        assert "survey" in build_design(sample.replace(start=pd.Period(first)), QUARTERS[-1]).columns
        assert codes(sample_of(values.drop(columns="spread"))) == ["late-predictors"]


@pytest.mark.parametrize("length", [2, 3, 12])
@pytest.mark.parametrize(("column", "factor"), [("gdp", 10), ("gdp", 0.5), ("spread", 0)])
@pytest.mark.slow
def test_a_run_of_wild_values_that_comes_back_is_no_break(column, factor, length):
    values, run = economy(), pd.period_range("2012Q1", periods=length, freq="Q")
    values.loc[run, column] = factor * values.loc[run, column] if factor else 250 + 10 * np.arange(length)
    sample = sample_of(values)
    assert codes(sample) == ["typing-error"]
    assert [jump.period for jump in sample.jumps] == list(run)
    for origin in (run[0], run[-1], run[-1] + 1):
        assert sample.fingerprint(origin) == sample_of(values.loc[:origin]).fingerprint(origin)


@pytest.mark.parametrize("rows", [slice(None, 8), slice(-2, None), slice(60, None)])
def test_wild_values_of_a_predictor_that_do_not_come_back_are_named(rows):
    values = economy()
    values.iloc[rows, 1] += 250
    assert codes(sample_of(values)) == ["predictor-break"] and "'spread'" in said(sample_of(values))


@pytest.mark.parametrize(("quarter", "severity"), [("2005Q2", "note"), ("2025Q3", "warning")])
def test_a_fault_in_one_predictor_among_many_is_a_warning_only_while_it_is_recent(quarter, severity):
    others = pd.DataFrame(np.random.default_rng(1).normal(size=(len(QUARTERS), 30)), QUARTERS).add_prefix("x")
    (check,) = data_checks(sample_of(changed("spread", quarter, lambda _: 250).join(others)))
    assert (check.code, check.severity, check.subject) == ("typing-error", severity, "spread")


@pytest.mark.parametrize(("divisor", "unit"), [(400, "quarter"), (100, "annualised"), (1, None)])
def test_growth_that_looks_like_a_fraction_names_its_unit(divisor, unit):
    values = economy().assign(gdp=400 * np.log(economy()["gdp"]).diff() / divisor)
    sample = build_sample(load_panel(values), Settings())
    assert codes(sample) == (["fraction"] if unit else [])
    if unit:
        assert f"(--target-unit {unit})" in said(sample)
        assert codes(build_sample(load_panel(values, ReadOptions(target_unit=unit)), Settings())) == []


def test_the_note_says_what_the_fit_did():
    values = economy()
    values.loc[:"2017Q4", "spread"] = np.nan
    assert "'spread'" in data_note(sample_of(values), QUARTERS[-1])
    assert "3 predictors." in (note := data_note(sample_of(values, window=20), QUARTERS[-1]))
    assert "spread" not in note
    assert "from 2003Q1" in data_note(sample_of(values, start=pd.Period("2003Q1")), QUARTERS[-1])
