import numpy as np
import pandas as pd
import pytest
from scipy import stats

from hsbqr_core.forecasting.distribution import LEVELS, Distribution
from hsbqr_core.forecasting.models.combined import average, correct_coverage
from hsbqr_core.forecasting.results import Forecast


def normal(origin, mean, spread):
    return Forecast(origin, Distribution(stats.norm.ppf(LEVELS, mean, spread)))


def test_quantiles_are_averaged_over_the_members_present_at_each_origin():
    first, second = pd.period_range("2000Q1", periods=2, freq="Q")
    benchmarks = [[normal(first, 6, 4)], [], [normal(first, 2, 2)]]
    both, alone = average([normal(first, 0, 1), normal(second, 0, 1)], benchmarks)
    assert both.distribution.quantile(0.05) == pytest.approx(stats.norm.ppf(0.05, 2, 2))
    assert alone.distribution.quantile(0.05) == pytest.approx(stats.norm.ppf(0.05))


@pytest.mark.parametrize("spread", [0.3, 8])
def test_with_no_patience_a_constant_forecast_gets_the_tails_of_its_past_outcomes(small, spread):
    history = [normal(origin, 2.5, spread) for origin in small.quarters]
    (corrected,) = correct_coverage(history[-1:], history, small, patience=0)
    low, high = np.nanquantile(small.outcome, [0.05, 0.95])
    assert list(corrected.distribution.quantile([0.05, 0.5, 0.95])) == pytest.approx([low, 2.5, high])
