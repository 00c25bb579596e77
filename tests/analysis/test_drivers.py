import pandas as pd
import pytest

from hsbqr_core.analysis import drivers
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import backtest_run, posteriors_run
from hsbqr_core.sources.benchmark_data import BenchmarkData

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
    assert list(drivers.split_through_time(result).sum(axis=1)) == pytest.approx(list(gar))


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
