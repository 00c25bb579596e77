from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.analysis import drivers
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import backtest_run, forecast_run, posteriors_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from tests.past_vintages import store_archive

pytestmark = pytest.mark.slow

CRISIS = pd.Period("2008Q4")


def backtest(sample):
    return execute(backtest_run(sample.settings.prior, sample, BenchmarkData()))


@pytest.mark.parametrize(
    "changes",
    [{}, {"recipe": "paper", "level": 0.125}, {"prior": "combined"}, {"window": 60}, {"prior": "blend"}],
)
def test_the_parts_add_up_to_the_number_shown(small, changes):
    sample = small.replace(**changes)
    result = backtest(sample)
    gar = pd.Series(result.quantiles(sample.settings.level), result.origins)
    level = drivers.split_level(result.at(CRISIS), sample)
    change = drivers.split_change(result.at(CRISIS), result.at(CRISIS - 1), sample)
    for split, total in ((level, gar[CRISIS]), (change, gar.diff()[CRISIS])):
        assert split.by_group().sum() == pytest.approx(total)
        assert split.table()["contribution"].sum() == pytest.approx(total)
    parts, columns = drivers.through_time(drivers.past_splits(result)), drivers.driver_columns(result)
    assert list(parts.sum(axis=1)) == pytest.approx(list(gar)) == list(columns.sum(axis=1))
    assert dict(change.by_group()) == pytest.approx(dict(parts.diff().loc[CRISIS]))
    assert list(columns.columns[[0, 1, -2, -1]]) == [
        "driver_financial_conditions",
        "driver_credit",
        "driver_recent_volatility",
        "driver_remainder",
    ]
    housing = level.series["HOUST"]
    assert (columns.at[CRISIS, "driver_housing"], columns["driver_credit"].any()) == (housing, False)


def test_the_parts_are_the_regressions_own_terms_and_not_just_a_remainder(small):
    split = drivers.split_level(backtest(small).at(CRISIS), small)
    posteriors = execute(posteriors_run(small, CRISIS))
    design, draws = posteriors[0].design, posteriors[0].draws
    at_average = design.in_target_units(draws.by_level(draws.fitted(0 * design.x_at(CRISIS)))[0].mean())
    slopes = drivers.effect_intervals(posteriors, small).loc[0.05, "mean"]
    assert split.others[drivers.STARTING_POINT] == pytest.approx(at_average, abs=1e-4)
    assert list(split.series) == pytest.approx(list(slopes * design.x_at(CRISIS)), abs=1e-4)
    assert split.series.sum() < -2


def test_the_largest_parts_keep_the_sum():
    parts = pd.Series({"a": 1.0, "b": -5.0, "c": 0.5, "d": 2.0})
    assert drivers.largest(parts, 2, "rest").to_dict() == {"b": -5.0, "d": 2.0, "rest": 1.5}


def forecast(sample, origin):
    return execute(forecast_run(sample.settings.prior, sample, BenchmarkData(), origin))


def with_values(sample, change):
    values = sample.panel.values.copy()
    change(values)
    return build_sample(replace(sample.panel, values=values), sample.settings)


def test_a_series_without_a_new_reading_moves_nothing_and_a_late_one_is_known(small):
    def change(values):
        values.loc[CRISIS - 2 :, "GS10"] = values.at[CRISIS - 2, "GS10"]
        values.loc[CRISIS:, "HOUST"] = np.nan

    sample = with_values(small, change)
    now, before = forecast(sample, CRISIS), forecast(sample, CRISIS - 1)
    move = drivers.split_change(now, before, sample)
    terms = [drivers.split_level(each, sample).series["GS10"] for each in (now, before)]
    assert move.series["GS10"] == 0 != terms[0] - terms[1]
    assert move.remainder[drivers.RE_ESTIMATION] == pytest.approx(terms[0] - terms[1])
    assert move.filled == {"HOUST"} and not drivers.split_level(before, sample).filled


def test_hindsight_is_todays_regression_at_earlier_predictors(small):
    sample, earlier = small.replace(recipe="paper"), pd.Period("1991Q1")
    (posterior,), today = execute(posteriors_run(sample, CRISIS)), forecast(sample, CRISIS)
    fitted = [posterior.fitted_by_level(posterior.design.x_at(at))[0].mean() for at in (earlier, CRISIS)]
    splits = drivers.in_hindsight(today, sample, [earlier, CRISIS])
    assert splits[CRISIS].total == pytest.approx(drivers.at_risk(today, sample))
    assert splits[earlier].total - splits[CRISIS].total == pytest.approx(fitted[0] - fitted[1], abs=1e-4)


LONG = "Chain volume measures, Seasonally Adjusted"


@pytest.mark.parametrize(
    ("names", "bars"),
    [
        (
            [f"Tea: {LONG}", f"Tea: {LONG}, changes", f"Rice: {LONG}", "Jute: raw"],
            ["Tea", "Rice", "Jute: raw"],
        ),
        (
            [f"Peru: {each}, {LONG}" for each in ("tea", "rice", "jute")],
            None,
        ),  # a shared heading is no subject
        (["Remainder", "Tea"], ["Remainder (series)", "Tea"]),
        ([f"x{count}" for count in range(9)], ["Other"]),
    ],
)
def test_a_few_series_without_a_group_stand_under_their_own_subjects(small, names, bars):
    codes = tuple(small.panel.values.columns[: len(names)])
    named = {**small.panel.names, **dict(zip(codes, names, strict=True))}
    panel = replace(small.panel, names=named, chosen_groups=dict.fromkeys(codes, "Other"))
    sample = build_sample(panel, small.settings.replace(predictors=codes))
    groups = drivers.Split(sample, len(codes), pd.Series(1.0, codes), {}).groups
    assert list(groups.index) == (bars or names) and groups.sum() == len(codes)


def test_in_real_time_each_vintages_own_series_are_grouped(small):
    store_archive()
    record = build_sample(small.source, Settings(real_time=True, prior="factor", start=pd.Period("1995Q1")))
    result = backtest(record)
    columns = drivers.driver_columns(result)
    assert list(columns.sum(axis=1)) == pytest.approx(list(result.quantiles(0.05)))
    assert columns["driver_labour"].all() and "driver_other" not in columns
