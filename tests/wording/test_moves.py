from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from hsbqr_core.analysis.drivers import TREND, Split
from hsbqr_core.analysis.standing import Rank
from hsbqr_core.charts.drivers import split_chart
from hsbqr_core.forecasting.distribution import LEVELS, Distribution
from hsbqr_core.forecasting.results import Fit, Forecast
from hsbqr_core.wording.headline import rank_phrase, tiles
from hsbqr_core.wording.moves import comparison, pushes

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
    series = pd.Series({"HOUST": -0.83, "INDPRO": 0.44, "GS10": 0.4})
    assert pushes(Split(small, 0.01, series, {TREND: 0.0}, before=1)) == (
        "The largest push towards more risk came from housing (-0.83 pts); "
        "towards less, from activity (+0.44 pts)."
    )
    assert pushes(Split(small, 0.001, series * 0, {TREND: 0.001}, before=1)) == ""


def test_a_remainder_that_is_the_largest_part_is_explained(small):
    move = Split(small.replace(level=0.95), 1.4, pd.Series({"INDPRO": 0.44}), {TREND: 0.96}, before=1)
    assert pushes(move) == (
        "The largest part is the remainder, which no series explains: it is mainly a change in the trend, or "
        "what to expect with every series at its average. Of the others, the largest push towards more risk "
        "came from activity (+0.44 pts)."
    )


def test_the_bars_as_shown_add_up_to_the_change_on_the_outlooks_tile(small):
    rng = np.random.default_rng(0)
    for _ in range(40):
        series, others = pd.Series(rng.normal(0, 0.4, 6), small.series), {TREND: rng.normal(0, 0.1)}
        before = BEFORE.distribution.shifted(rng.normal())
        now = before.shifted(total := series.sum() + others[TREND])
        move = Split(
            small, total, series, others, frozenset(["UNRATE", "HOUST"]), float(before.quantile(0.05))
        )
        chart = split_chart("", move, "Whole")
        *parts, whole = (text for text, _ in chart.series[0].labels.values())
        assert f"{whole} pts" == tiles(small, now, before)[0].change
        assert (
            sum(map(float, parts)) == pytest.approx(float(whole)) == chart.numbers["contribution"][:-1].sum()
        )
    assert {"Housing (filled in)", "Labour (1 of 2 filled in)", "Activity"} < set(chart.x.categories)
    assert chart.caption.startswith("2 of 6 series end early")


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
