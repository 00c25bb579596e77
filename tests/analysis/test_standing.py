import numpy as np
import pytest
from scipy import stats

from hsbqr_core.analysis.standing import rank, risk_by_horizon
from hsbqr_core.evaluation.coverage import breach_rate_range
from hsbqr_core.forecasting.distribution import LEVELS, Distribution
from hsbqr_core.forecasting.results import Backtest, Forecast

NORMAL = Distribution(stats.norm.ppf(LEVELS))


def backtest(sample, centres):
    forecasts = (
        Forecast(origin, NORMAL.shifted(by)) for origin, by in zip(sample.origins, centres, strict=False)
    )
    return Backtest("horseshoe", sample, tuple(forecasts))


@pytest.mark.parametrize(("level", "share"), [(0.05, 0.8), (0.95, 0.2)])
def test_a_rank_counts_earlier_quarters_with_less_risk_in_the_chosen_tail(small, level, share):
    history = backtest(small.replace(level=level), [*range(25), 4.5, -99, -99])
    found = rank(history.forecasts[25], history)
    assert (found.share, found.since) == (share, small.origins[0])
    assert rank(history.forecasts[19], history) is None


def test_the_heat_map_ranks_each_horizon_within_itself(small):
    table = risk_by_horizon(
        {1: backtest(small, [0, -2, 1]), 2: backtest(small.replace(level=0.95), [10, 8, 11])}
    )
    np.testing.assert_allclose(table["rank"], [0.5, 1, 0, 0.5, 0, 1])


@pytest.mark.parametrize("breaches", [0, 3, 40])
def test_the_range_of_a_breach_rate_is_the_exact_binomial_one(breaches):
    assert breach_rate_range(breaches, 40) == pytest.approx(
        tuple(stats.binomtest(breaches, 40).proportion_ci())
    )
