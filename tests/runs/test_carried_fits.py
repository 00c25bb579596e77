"""Records that refit only when it is due."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.analysis.drivers import TREND, VOLATILITY, past_splits
from hsbqr_core.analysis.risk import backtest_table
from hsbqr_core.forecasting.models.registry import MODELS
from hsbqr_core.forecasting.work import Run
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.design import build_design
from hsbqr_core.information.refitting import anchors_with_followers
from hsbqr_core.runs.cache import user_cache
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import backtest_run, forecast_run
from hsbqr_core.sources.benchmark_data import BenchmarkData

pytestmark = pytest.mark.slow

NO_DATA = BenchmarkData()
Q = pd.Period


@pytest.fixture(scope="module")
def calm(small):
    """Some twenty origins, from 2002 to 2007."""
    return small.replace(end=Q("2007Q4"), start=Q("1989Q1"), effort="auto", prior="blend")


def record(sample):
    return execute(backtest_run(sample.settings.prior, sample, NO_DATA))


def knots(backtest):
    return np.array([forecast.distribution.knots for forecast in backtest.forecasts])


@pytest.mark.parametrize("changes", [{}, {"window": 60, "horizon": 2}, {"months": "1", "start": Q("1990Q1")}])
def test_anchors_are_full_fits_and_followers_stay_close_to_one(calm, changes):
    sample = calm.replace(**changes)
    carried, full = record(sample), record(sample.replace(effort="quick"))
    refitted = backtest_table(carried)["refitted"].to_numpy()
    assert list(carried.origins[refitted]) == [group[0] for group in anchors_with_followers(sample)]
    assert 0.3 < refitted.mean() < 0.7 and backtest_table(full)["refitted"].all()
    np.testing.assert_array_equal(knots(carried)[refitted], knots(full)[refitted])
    gaps = np.abs(carried.quantiles([0.05, 0.5]) - full.quantiles([0.05, 0.5]))[~refitted]
    stale = np.abs(np.diff(full.quantiles([0.05, 0.5]), axis=0))[~refitted[1:]]
    assert 0 < gaps.mean() < min(0.15, stale.mean() / 2)


def test_a_follower_learns_from_the_outcome_that_its_anchor_did_not_know(calm):
    sample = calm.replace(prior="factor", predictors=("UNRATE", "HOUST", "GS10"))
    anchor, follower = next(group for group in anchors_with_followers(sample)[::-1] if len(group) == 2)
    medians = []
    for growth in (0.5, 5.5):
        values = sample.panel.values.copy()
        values.loc[follower, "GDPC1"] = values.loc[anchor, "GDPC1"] * np.exp(growth / 400)
        forecast = record(build_sample(replace(sample.panel, values=values), sample.settings)).at(follower)
        assert forecast.carried_from == anchor
        medians.append(forecast.distribution.median)
    assert medians[1] > medians[0] + 0.1


def test_only_the_blend_and_its_two_own_models_carry_fits_and_only_at_automatic_effort(calm):
    def carries(model, **changes):
        sample = replace(calm, settings=calm.settings.replace(**changes))
        return model.record_request(sample, NO_DATA, calm.origins).carries_fits

    assert {key for key, model in MODELS.items() if carries(model)} == {"blend", "joint", "factor"}
    for changes in ({"effort": "quick"}, {"effort": "standard"}, {"real_time": True}):
        assert not carries(MODELS["blend"], **changes)


def test_a_single_forecast_from_a_follower_is_a_full_fit(calm):
    follower = next(group[1] for group in anchors_with_followers(calm) if len(group) > 1)
    automatic, named = (
        forecast_run("blend", sample, NO_DATA, follower) for sample in (calm, calm.replace(effort="standard"))
    )
    assert automatic.key == named.key


@pytest.mark.parametrize("changes", [{}, {"prior": "factor", "horizon": 2, "outcome": "average"}])
def test_changing_or_cutting_later_data_changes_nothing_up_to_then(calm, changes):
    sample = calm.replace(**changes)
    whole = record(sample)
    last = next(group[0] for group in anchors_with_followers(sample)[6:] if len(group) > 1)
    values = sample.panel.values.copy()
    values.loc[last + 1 :] *= np.random.default_rng(0).uniform(0.9, 1.1, values.loc[last + 1 :].shape)
    for other in (
        sample.replace(end=last),
        build_sample(replace(sample.panel, values=values), sample.settings),
    ):
        user_cache().clear()
        again = record(other)
        np.testing.assert_allclose(
            knots(again)[again.origins.isin(whole.origins) & (again.origins <= last)],
            knots(whole)[whole.origins <= last],
            atol=1e-10,
        )


def test_an_interrupted_record_draws_what_it_has_and_resumes_to_the_same_figures(calm):
    run, groups = backtest_run("blend", calm, NO_DATA), anchors_with_followers(calm)
    assert len(run.tasks) == 3 * len(groups)
    expected = knots(execute(run))
    user_cache().clear()
    entries = execute(Run("", run.tasks[:9][::-1] + run.tasks[-4:], dict))
    drawn = run.assemble(entries).until_first_gap()
    assert list(drawn.origins) == [origin for group in groups[:3] for origin in group]
    progress = []
    np.testing.assert_array_equal(knots(execute(run, progress.append)), expected)
    assert progress[0] == 13


def test_a_task_gives_the_same_entry_on_another_machine_and_with_more_threads(calm):
    longest = max(anchors_with_followers(calm), key=len)
    request = MODELS["blend"].record_request(calm, NO_DATA, longest[-1:])
    for task in MODELS["blend"].forecasts(request).tasks:
        np.testing.assert_equal(pickle.loads(pickle.dumps(task.compute))(2), task.compute(1))


@pytest.mark.parametrize("changes", [{}, {"window": 60}, {"months": "1"}])
def test_the_series_of_a_carried_fit_explain_its_move_from_average_conditions(calm, changes):
    """Recent volatility is what is left over, so it is checked against the model at average predictors."""
    sample = calm.replace(prior="joint", **changes)
    model, backtest = MODELS["joint"], record(sample)
    settings = sample.settings.replace(effort="quick")
    anchor, *followers = max(anchors_with_followers(sample), key=len)
    fitted = build_design(sample, anchor)
    design = fitted.carried_to(sample, followers[0])
    (draws,) = model.carried_on(fitted, [design], settings, model.draw_for_summary(fitted, settings, 1))
    at_average = model.fitted_model(design, draws).under(np.zeros(len(design.used))).quantile(0.05)
    split = past_splits(backtest)[followers[0]]
    assert split.others[TREND] + split.others[VOLATILITY] == pytest.approx(at_average, abs=0.003)
    totals = [split.by_group().sum() for split in past_splits(backtest).values()]
    assert totals == pytest.approx(backtest.quantiles(0.05))


def test_a_typing_error_is_carried_on_only_as_each_origin_saw_it(calm):
    values = calm.panel.values.copy()
    values.loc["2004Q1", "PAYEMS"] *= 10
    sample = build_sample(replace(calm.panel, values=values), calm.settings.replace(prior="factor"))
    assert Q("2004Q1") in sample.unsettled
    whole = record(sample)
    for last in (Q("2004Q1"), Q("2004Q2"), Q("2004Q3")):
        user_cache().clear()
        cut = record(sample.replace(end=last)).at(last)
        np.testing.assert_array_equal(cut.distribution.knots, whole.at(last).distribution.knots)


def test_a_benchmarks_record_is_a_task_a_decade_and_equals_its_single_forecasts(small):
    run = backtest_run("ar-garch", small, NO_DATA)
    assert len(run.tasks) == 2
    longer = backtest_run("ar-garch", small.replace(end=Q("2011Q4")), NO_DATA)
    assert longer.tasks[0].key == run.tasks[0].key and longer.tasks[1].key != run.tasks[1].key
    backtest = execute(run)
    for origin in small.origins[[0, 5, -1]]:
        alone = execute(forecast_run("ar-garch", small, NO_DATA, origin))
        np.testing.assert_array_equal(backtest.at(origin).distribution.knots, alone.distribution.knots)
