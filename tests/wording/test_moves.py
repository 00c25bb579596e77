from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from hsbqr_core.analysis.drivers import Split
from hsbqr_core.analysis.standing import Rank
from hsbqr_core.forecasting.distribution import LEVELS, Distribution
from hsbqr_core.forecasting.results import Fit, Forecast
from hsbqr_core.wording.moves import comparison, pushes
from hsbqr_core.wording.outlook import rank_phrase

BEFORE = Forecast(pd.Period("2010Q3"), Distribution(stats.norm.ppf(LEVELS, 2, 2)))


@pytest.mark.parametrize(
    ("level", "shift", "error", "said"),
    [
        (0.05, -1, 0.1, "higher than a quarter ago, when this figure was -1.3%"),
        (0.05, 1, 0.1, "lower than a quarter ago, when this figure was -1.3%"),
        (0.95, 1, 0.1, "higher than a quarter ago, when this figure was 5.3%"),
        (0.05, 0.01, 0, "about the same as a quarter ago, when this figure was -1.3%"),
        (0.05, 0.15, 0.1, "about the same as a quarter ago, when this figure was -1.3%"),
    ],
)
def test_the_comparison_follows_the_tail_and_passes_over_noise(small, level, shift, error, said):
    fit = Fit(np.ones(1), np.ones(1), error)
    now = replace(BEFORE, origin=BEFORE.origin + 1, distribution=BEFORE.distribution.shifted(shift), fit=fit)
    assert comparison(small.replace(level=level), now, BEFORE) == f"Risk is {said} (for 2010Q4)."


def test_the_largest_push_each_way_is_named_even_when_they_cancel(small):
    series, groups = pd.Series({"HOUST": -0.83, "INDPRO": 0.44, "GS10": 0.4}), small.panel.groups
    assert pushes(Split(small, 0.01, series, {"Refitting": 0.0})) == (
        f"The largest push towards more risk came from {groups['HOUST']} (-0.83 pts); "
        f"towards less, from {groups['INDPRO']} (+0.44 pts)."
    )
    assert pushes(Split(small.replace(level=0.95), 1.44, series[1:2], {"Refitting": 1.0})) == (
        "The largest push towards more risk came from “Refitting” (+1.00 pts)."
    )
    assert pushes(Split(small, 0.0, series * 0, {"Refitting": 0.001})) == ""


@pytest.mark.parametrize(
    ("share", "said"),
    [
        (0.03, "low: only 3% of quarters since 1983 had less"),
        (0.6, "about usual: 40% of quarters since 1983 had more"),
        (0.997, "high: only 1% of quarters since 1983 had more"),
        (1, "high: no quarter since 1983 had more"),
    ],
)
def test_a_low_rank_sounds_low(share, said):
    assert rank_phrase(Rank(share, pd.Period("1983Q1"))) == said
