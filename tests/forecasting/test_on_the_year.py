"""Growth on the year is its known quarters plus the forecasts of the others."""

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.analysis.drivers import KNOWN_QUARTERS, effect_intervals, past_splits, split_level
from hsbqr_core.analysis.scenario import Scenario, play_forecast
from hsbqr_core.analysis.shocks import Shock
from hsbqr_core.analysis.year_ahead import YEARLY, fan
from hsbqr_core.checks import forecast_checks
from hsbqr_core.forecasting.spans import members_of
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import backtest_run, forecast_run, posteriors_run, year_ahead_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.panel import Panel
from tests.kept.economy import economy

pytestmark = pytest.mark.usefixtures("shared_results")

NO_DATA = BenchmarkData()
VALUES = economy(quarters=60)
LOGS = 100 * np.log(VALUES["gdp"])
ORIGIN = VALUES.index[-1]


def sample_of(values=VALUES, form="year-on-year", **settings):
    names = {name: name for name in values}
    panel = Panel(values, {"gdp": 5, "orders": 1, "mood": 1}, names, names, "", "gdp", None, False)
    return build_sample(panel, Settings(effort="quick", target_form=form, **settings))


def forecast_of(sample, model=None, origin=ORIGIN):
    return execute(forecast_run(model or sample.settings.prior, sample, NO_DATA, origin))


@pytest.mark.parametrize("model", ["horseshoe", "blend", "combined", "historical", "ar-garch"])
def test_one_quarter_ahead_every_quantile_is_the_known_quarters_plus_the_next(model):
    on_the_year = forecast_of(sample_of(), model).distribution
    next_quarter = forecast_of(sample_of(form="level"), model).distribution
    assert on_the_year.knots == pytest.approx(LOGS[ORIGIN] - LOGS[ORIGIN - 3] + next_quarter.knots / 4)


@pytest.mark.parametrize("form", ["level", "year-on-year"])
def test_four_quarters_ahead_it_is_the_year_ahead(form):
    figure = execute(year_ahead_run(sample_of(form="level"), NO_DATA, ORIGIN)).figures[0]
    year = sample_of(form=form).year_ahead()
    assert forecast_of(year).distribution.knots == pytest.approx(figure.distribution.knots, abs=1e-6)
    history = forecast_of(sample_of(form="level", horizon=4, outcome="average"), "historical")
    assert forecast_of(year, "historical").distribution.knots == pytest.approx(history.distribution.knots)


@pytest.mark.parametrize("outcome", ["quarter", "average"])
@pytest.mark.parametrize("horizon", [1, 2, 4, 6])
def test_the_known_part_and_the_weighted_quarters_make_up_the_outcome(horizon, outcome):
    sample = sample_of(horizon=horizon, outcome=outcome)
    origin = ORIGIN - 8
    quarters = 4 * LOGS.diff().loc[origin + 1 : origin + horizon]
    years = LOGS.diff(4).loc[origin + 1 : origin + horizon]
    actual = years.mean() if outcome == "average" else years.iloc[-1]
    assert sample.known_part(origin) + sample.quarter_weights @ quarters == pytest.approx(actual)
    assert sample.outcome[sample.row(origin)] == pytest.approx(actual)


def test_a_benchmark_joins_quarters_where_they_weigh_unequally():
    sample = sample_of(horizon=2, outcome="average")
    # The next quarter is in both years, and the one after in one.
    expected = sample.known_part(ORIGIN) + (2 + 1) / 8 * np.median(4 * LOGS.diff().dropna())
    assert forecast_of(sample, "historical").distribution.median == pytest.approx(expected, abs=0.1)


def test_the_rate_itself_is_fitted_on_request_for_seasonal_data_and_where_there_is_no_level():
    seasonal = VALUES.assign(gdp=VALUES["gdp"] * np.array([0.98, 1, 1.005, 1.015])[VALUES.index.quarter - 1])
    for sample in (sample_of(averaging="direct"), sample_of(recipe="paper"), sample_of(seasonal)):
        assert not sample.uses_paths and forecast_of(sample).paths is None
        assert sample.single(2).growth[-1] == pytest.approx(sample.target.values.iloc[-1])
    assert not sample_of(VALUES.assign(gdp=5 + LOGS.diff(4)), form="growth").uses_paths


@pytest.mark.parametrize("quarters_back", [0, 1, 3])
def test_a_gap_among_the_known_quarters_is_bridged_without_looking_ahead(quarters_back):
    origin = ORIGIN - 6
    values = VALUES.assign(gdp=VALUES["gdp"].mask(VALUES.index == origin - quarters_back))
    changed_later = values.assign(gdp=values["gdp"] * np.where(values.index > origin, 1.01, 1))
    known = sample_of(values).known_part(origin)
    assert known == sample_of(changed_later).known_part(origin)
    assert known == pytest.approx(LOGS[origin] - LOGS[origin - 3], abs=1e-9 if quarters_back == 1 else 1)


def test_a_leap_in_the_newest_level_counts_as_a_usual_quarter_in_the_figure_and_the_fan():
    sample = sample_of(VALUES.assign(gdp=VALUES["gdp"] * np.where(VALUES.index == ORIGIN, 1.3, 1)))
    usual = LOGS.iloc[:-1].diff().median()
    assert sample.known_part(ORIGIN) == pytest.approx(LOGS[ORIGIN - 1] - LOGS[ORIGIN - 3] + usual)
    forecast = forecast_of(sample)
    (in_the_fan,) = fan(sample, forecast.paths, YEARLY).ahead
    assert in_the_fan.median == pytest.approx(forecast.distribution.median, abs=1e-3)


def test_its_record_is_the_quarters_record_and_its_drivers_add_up():
    sample = sample_of(prior="blend").replace(effort="auto")
    on_the_year, by_quarter = (
        execute(backtest_run("blend", chosen, NO_DATA)) for chosen in (sample, sample.single(1))
    )
    errors, quarterly_errors = (
        pd.Series(record.actual - record.quantiles(0.05), record.origins).dropna()
        for record in (on_the_year, by_quarter)
    )
    assert len(errors) > 10 and sample.overlap == 1
    assert errors.to_numpy() == pytest.approx(quarterly_errors[errors.index].to_numpy() / 4)
    for origin, split in past_splits(on_the_year).items():
        quarterly = past_splits(by_quarter)[origin]
        assert split.others.pop(KNOWN_QUARTERS) == pytest.approx(LOGS[origin] - LOGS[origin - 3])
        assert split.by_group().to_numpy() == pytest.approx(quarterly.by_group().to_numpy() / 4)


def test_scenarios_effects_and_members_are_a_quarter_of_the_quarters():
    scenario = Scenario((Shock("orders", -2),))
    moves, effects, spreads = [], [], []
    for sample in (sample_of(prior="blend"), sample_of(form="level", prior="blend")):
        forecast = forecast_of(sample)
        posteriors = execute(posteriors_run(sample, ORIGIN))
        result = play_forecast(scenario, sample, forecast, posteriors, NO_DATA)
        moves.append(result.scenario.knots - result.baseline.knots)
        effects.append(effect_intervals(posteriors, sample).to_numpy())
        spreads.append(members_of(forecast, sample)["joint"].knots - forecast.distribution.knots)
    assert np.median(moves[0]) < -0.3
    for on_the_year, by_quarter in (moves, effects, spreads):
        assert on_the_year == pytest.approx(by_quarter / 4)


def test_a_range_that_is_narrow_because_quarters_are_known_raises_no_warning():
    growth = 2 + 6 * np.sin(np.arange(len(VALUES)) / 6) + np.random.default_rng(0).normal(size=len(VALUES))
    values = VALUES.assign(gdp=100 * np.exp(growth.cumsum() / 400))
    sample = sample_of(values)
    forecast = forecast_of(sample)
    assert not {check.code for check in forecast_checks(forecast, sample)} & {"narrow-range", "out-of-line"}
    assert KNOWN_QUARTERS not in split_level(forecast_of(sample.year_ahead()), sample.year_ahead()).others
