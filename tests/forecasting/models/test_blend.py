from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from statsmodels.multivariate.pca import PCA

from hsbqr_core.analysis import drivers
from hsbqr_core.analysis.scenario import Scenario, play_forecast
from hsbqr_core.analysis.shocks import Shock
from hsbqr_core.checks.settings import coarse_grid
from hsbqr_core.forecasting.components import components_of
from hsbqr_core.forecasting.spans import members_of
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.design import build_design
from hsbqr_core.information.settings import Settings
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import backtest_run, forecast_run, paths_run, posteriors_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.load import load_panel
from hsbqr_core.topics.drivers import trend_sentence, volatility_sentence

CRISIS, NO_DATA = pd.Period("2008Q4"), BenchmarkData()
MEMBERS = ("horseshoe", "joint", "factor")


def run_of(sample, origin=CRISIS):
    return forecast_run(sample.settings.prior, sample, NO_DATA, origin)


def posterior_of(sample, origin=CRISIS):
    return execute(posteriors_run(sample, origin))[0]


@pytest.mark.parametrize("start", ["1975Q1", "2000Q1"])  # more rows than predictors, and fewer
def test_components_are_those_of_the_training_rows(start):
    sample = build_sample(load_panel("bundled"), Settings(start=pd.Period(start), end=CRISIS))
    design = build_design(sample, CRISIS)
    ours, theirs = components_of(design), PCA(design.x, 8, standardize=False, normalize=False)
    scores = ours.unclipped(design.x)
    assert scores.std(axis=0) == pytest.approx(1)
    assert np.abs(np.diag(np.corrcoef(scores.T, theirs.factors.T)[:8, 8:])) == pytest.approx(1)
    assert ours.eigenvalues == pytest.approx(theirs.eigenvals / len(design.y))


def test_the_blend_is_the_mean_of_its_members_and_shares_their_fits(small):
    runs = {prior: run_of(small.replace(prior=prior)) for prior in (*MEMBERS, "blend")}
    assert [task.key for task in runs["blend"].tasks] == [runs[each].tasks[0].key for each in MEMBERS]
    *parts, blend = (execute(run) for run in runs.values())
    levels = [0.01, 0.05, 0.5, 0.99]
    mean = np.mean([part.distribution.quantile(levels) for part in parts], axis=0)
    assert blend.distribution.quantile(levels) == pytest.approx(mean)
    assert tuple(members_of(blend, small)) == MEMBERS


@pytest.mark.parametrize("changes", [{"horizon": 1}, {"horizon": 2}])
def test_members_are_shown_in_the_outcomes_own_terms(small, changes):
    sample = small.replace(prior="blend", target="UNRATE", outcome="level", level=0.95, **changes)
    forecast = execute(run_of(sample))
    alone = execute(run_of(sample.replace(prior="factor"))).distribution
    assert members_of(forecast, sample)["factor"].knots == pytest.approx(alone.knots)


@pytest.mark.parametrize("prior", ["joint", "factor"])
def test_the_grid_the_recipe_and_the_sampler_do_not_concern_the_new_models(small, prior):
    other = small.replace(prior=prior, quantiles=(0.25, 0.75), recipe="paper", sampler="paper")
    assert run_of(other).key == run_of(small.replace(prior=prior)).key
    assert coarse_grid(other) is None


def test_the_blends_paths_wait_for_the_factor_models_backtests_alone(small):
    blend, factor = (paths_run(small.replace(prior=each), NO_DATA, CRISIS, 4) for each in ("blend", "factor"))
    assert len({task.key for task in blend.tasks} - {task.key for task in factor.tasks}) == 2 * 4


@pytest.mark.parametrize("prior", ["joint", "factor"])
@pytest.mark.parametrize("level", [0.05, 0.9])
@pytest.mark.slow
def test_drivers_walk_from_the_trend_and_width_to_the_figure(small, prior, level):
    sample = small.replace(prior=prior, level=level)
    split, posterior = drivers.split_level(execute(run_of(sample)), sample), posterior_of(sample)
    x = posterior.design.x_at(CRISIS)
    calm = posterior.under(0 * x)
    assert list(split.others) == [drivers.TREND, drivers.VOLATILITY]
    assert split.others[drivers.TREND] == pytest.approx(calm.median, abs=0.05)
    assert sum(split.others.values()) == pytest.approx(calm.quantile(level), abs=0.02)

    # Each series' term, by finite differences along the way.
    def slope(at, column):
        step = 0.05 * np.eye(len(x))[column]
        return (posterior.under(at + step).quantile(level) - posterior.under(at - step).quantile(level)) / 0.1

    way = (np.arange(20) + 0.5) / 20
    terms = [x[column] * np.mean([slope(share * x, column) for share in way]) for column in range(len(x))]
    assert list(split.series) == pytest.approx(terms, abs=0.05)


def test_a_scenario_moves_the_blend_by_its_members_mean_response(small):
    def moved(prior, *shocks):
        sample = small.replace(prior=prior)
        posteriors = execute(posteriors_run(sample, CRISIS - 8))
        outcome = play_forecast(
            Scenario(shocks), sample, execute(run_of(sample, CRISIS - 8)), posteriors, NO_DATA
        )
        return outcome.scenario.quantile(0.05) - outcome.baseline.quantile(0.05)

    slump = Shock("PAYEMS", -2)
    assert moved("blend") == pytest.approx(0, abs=1e-9)
    assert moved("blend", slump) == pytest.approx(np.mean([moved(each, slump) for each in MEMBERS]))
    assert moved("blend", slump) < -0.3


def test_the_states_find_a_slowdown_and_a_calm_and_see_nothing_later(make_sample, economy):
    quarters, origin = economy.index, pd.Period("2019Q4")
    noise, early = np.random.default_rng(1).standard_normal(len(quarters)), quarters.year < 2005
    growth = pd.Series(np.where(early, 4 + 2 * noise, 1 + 0.5 * noise), quarters)
    sample = make_sample(growth, prior="blend", effort="quick")
    states = posterior_of(sample, origin).states()
    assert states["trend"].iloc[-1] == pytest.approx(1, abs=0.4) and states["trend"].iloc[5] > 3
    sizes = states["with_conditions"]
    assert [sizes[:"2004Q4"].mean(), sizes["2008Q1":].mean()] == pytest.approx([2, 0.5], rel=0.35)
    assert " below " in trend_sentence(states, sample) and " below " in volatility_sentence(states, sample)
    other = make_sample(growth.mask(quarters > origin, 9.0), prior="blend", effort="quick", end=origin + 2)
    pd.testing.assert_frame_equal(posterior_of(other, origin).states(), states)


@pytest.mark.parametrize("predictors", [("GDPC1",), ("FLAT",), ("GDPC1", "TWIN")])
@pytest.mark.slow
def test_one_predictor_none_or_a_repeated_one_still_give_a_forecast_and_drivers(small, predictors):
    values = small.panel.values[["GDPC1"]].assign(FLAT=1.0, TWIN=small.panel.values["GDPC1"])
    names = {name: name for name in values}
    codes = {"GDPC1": 5, "FLAT": 1, "TWIN": 5}
    panel = replace(small.panel, values=values, codes=codes, names=names, groups=names, monthly=None)
    sample = build_sample(panel, small.settings.replace(prior="blend", predictors=predictors))
    result = execute(backtest_run("blend", sample, NO_DATA))
    assert (np.diff(result.quantiles([0.001, 0.05, 0.5, 0.95])) > 0).all()
    assert result.quantiles(0.5).mean() == pytest.approx(2.7, abs=1)
    split = drivers.split_level(result.at(CRISIS), sample)
    assert split.by_group().sum() == pytest.approx(split.total)
    assert len(drivers.effect_intervals([posterior_of(sample)], sample)) == 19 * len(split.series)
