"""The rule that says when a fit is due, on data so calm that only what a test adds can set it off."""

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.information.building import build_sample
from hsbqr_core.information.refitting import anchors_with_followers
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.panel import Panel

Q = pd.Period
QUARTERS = pd.period_range("1970Q1", "2009Q4", freq="Q")


def calm(quarters=QUARTERS):
    """No value lies as much as 1.5 standard deviations from its mean."""
    time = quarters.asi8
    waves = {"growth": 2 + np.sin(time), "spread": np.sin(0.7 * time), "credit": np.cos(0.7 * time)}
    return pd.DataFrame(waves, quarters)


def sample_of(values, **settings):
    names, codes = {name: name for name in values}, dict.fromkeys(values, 1)
    panel = Panel(values, codes, names, names, "Made up", "growth", values.index[0], False)
    return build_sample(panel, Settings(target_form="growth", **settings))


def anchors(values, **settings):
    sample = sample_of(values, **settings)
    groups = anchors_with_followers(sample)
    assert [origin for group in groups for origin in group] == list(sample.origins)
    return [group[0] for group in groups]


@pytest.fixture(scope="module")
def follower():
    """The second of four origins after an anchor."""
    group = anchors_with_followers(sample_of(calm()))[-2]
    assert len(group) == 5
    return group[2]


@pytest.mark.parametrize("horizon", [1, 4])
def test_a_fit_is_due_once_the_rows_have_grown_by_more_than_three_percent(horizon):
    rows = [(origin - QUARTERS[0]).n - horizon + 1 for origin in anchors(calm(), horizon=horizon)]
    assert rows[:11] == [50, 52, 54, 56, 58, 60, 62, 64, 66, 68, 71]
    assert rows[20:25] == [101, 105, 109, 113, 117]


def test_a_rolling_window_is_due_once_three_percent_of_it_is_new():
    for window, quarters in [(30, 1), (40, 2), (100, 4)]:
        assert set(np.diff([origin.ordinal for origin in anchors(calm(), window=window)])) == {quarters}


def test_no_fit_serves_more_than_eight_quarters():
    long = anchors(calm(pd.period_range("1900Q1", "1999Q4", freq="Q")))
    assert set(np.diff([origin.ordinal for origin in long[-10:]])) == {8}


@pytest.mark.parametrize(("value", "is_due"), [(3.35, False), (3.5, True), (0.5, True)])
def test_an_outcome_beyond_two_standard_deviations_is_fitted_when_it_is_known(follower, value, is_due):
    values = calm()
    values.loc[follower, "growth"] = value  # the mean is 2, and the standard deviation 0.71
    assert (follower in anchors(values, predictors=("spread", "credit"))) == is_due
    assert follower - 1 not in anchors(values, predictors=("spread", "credit"))


@pytest.mark.parametrize(("value", "is_due"), [(0.97, False), (1.03, True)])
def test_predictors_with_a_mean_square_above_two_are_fitted(follower, value, is_due):
    values = calm()
    values.loc[follower, ["spread", "credit"]] = value  # their variance is a half
    assert (follower in anchors(values, predictors=("spread", "credit"))) == is_due


def test_a_series_that_begins_to_vary_in_the_training_rows_is_fitted_at_once(follower):
    values = calm().assign(reform=(follower - 1 <= QUARTERS).astype(float))
    assert follower in anchors(values, outliers="keep")
    assert follower - 1 not in anchors(values, outliers="keep")


def test_a_series_that_joins_a_rolling_window_is_fitted_at_once():
    joins = anchors(calm(), window=100)[3] + 1
    values = calm().assign(late=np.sin(0.3 * QUARTERS.asi8))
    values.loc[: joins - 101, "late"] = np.nan
    assert anchors(values, window=100)[3:5] == [joins - 1, joins]


@pytest.mark.parametrize("start", ["1970Q1", "1996Q1", "2003Q1"])
def test_cutting_the_data_moves_no_anchor_though_a_short_record_starts_sooner(start):
    values = calm(pd.period_range(start, periods=90, freq="Q"))
    whole, starts = anchors(values), set()
    for length in range(56, 90, 3):
        cut = anchors(values[:length])
        starts.add(cut[0])
        shared = [origin for origin in cut if origin >= whole[0]]
        assert shared == [origin for origin in whole if origin <= values.index[length - 1]]
    assert (len(starts) > 1) == (start != "2003Q1")
