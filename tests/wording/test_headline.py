from dataclasses import replace

import pandas as pd
import pytest
from scipy import stats

from hsbqr_core.forecasting.distribution import LEVELS, Distribution
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.wording.headline import decimals, headline, number, risk_name, tiles

NORMAL = Distribution(stats.norm.ppf(LEVELS, 2, 2))


@pytest.mark.parametrize(
    ("changes", "sentence"),
    [
        ({}, "a 1-in-20 chance that US real GDP growth in 2011Q1 is below -1.3% annualised."),
        (
            {"horizon": 4, "outcome": "average", "level": 0.08},
            "an 8% chance that US real GDP growth over the year to 2011Q4 is below -0.8%.",
        ),
        (
            {"target": "UNRATE", "level": 0.5},
            "a 1-in-2 chance that the change in the US unemployment rate in 2011Q1 is below 2.00 "
            "percentage points.",
        ),
    ],
)
def test_the_answer_follows_the_settings(small, changes, sentence):
    assert headline(small.replace(**changes), pd.Period("2010Q4"), NORMAL) == f"There is {sentence}"


@pytest.mark.parametrize(
    ("economy", "named"),
    [("Germany", "Germany's "), ("Netherlands", "Netherlands' "), ("Euro area", "euro area "), (None, "")],
)
def test_outside_the_us_the_quarters_figure_is_given_and_no_economy_is_guessed(small, economy, named):
    meanings = {"GDPC1": replace(small.source.meaning("GDPC1"), economy=economy)}
    sample = build_sample(replace(small.source, is_us=False, meanings=meanings), small.settings)
    assert headline(sample, pd.Period("2010Q4"), NORMAL.shifted(-3)).endswith(
        f"that {named}real GDP growth in 2011Q1 is below -4.3% annualised (-1.1% on the quarter)."
    )


def test_tiles_show_each_measure_and_its_change(small):
    shown = [(tile.value, tile.change) for tile in tiles(small, NORMAL, NORMAL.shifted(-2))]
    assert shown == [("-1.3%", "+2.0 pts"), ("-2.1%", "+2.0 pts"), ("16%", "-34 pts"), ("2.0%", "+2.0 pts")]


def test_the_upper_tail_mirrors_the_lower_and_a_rise_is_worse(small):
    upper = small.replace(level=0.95)
    assert headline(upper, pd.Period("2010Q4"), NORMAL).endswith(
        "a 1-in-20 chance that US real GDP growth in 2011Q1 is above 5.3% annualised."
    )
    shown = tiles(upper, NORMAL, None)
    assert [tile.value for tile in shown] == ["5.3%", "6.1%", "84%", "2.0%"]
    assert shown[0].explanation == "5% of outcomes are higher"
    assert all(tile.higher_is_worse for tile in shown)


def test_each_risk_goes_by_its_name_and_a_threshold_sets_the_chance(small):
    panel = replace(small.source, risks={"growth": "GDPC1", "inflation": "CPIAUCSL"})
    inflation = build_sample(panel, small.settings.replace(target="CPIAUCSL", level=0.95, threshold=3))
    at_risk, _, beyond, _ = tiles(inflation, NORMAL, None)
    assert at_risk.label == "Inflation-at-Risk (95%)"
    assert (beyond.label, beyond.value) == ("Chance that inflation exceeds 3%", "31%")
    below = tiles(inflation.replace(level=0.05), NORMAL, None)[2]
    assert (below.label, below.value) == ("Chance that inflation is below 3%", "69%")
    assert risk_name(inflation.replace(target="HOUST")) == "At-risk value"
    yearly = inflation.replace(target_form="year-on-year")
    assert "that US inflation in 2011Q1 is above 5.3% on the year" in headline(
        yearly, pd.Period("2010Q4"), NORMAL
    )


def test_a_collapse_in_2020_does_not_set_the_decimals(small):
    values = small.source.values.copy()
    values.loc["2020Q2", "GDPC1"] *= 0.5
    for form in ("level", "year-on-year"):
        sample = build_sample(replace(small.source, values=values), Settings(target_form=form))
        assert decimals(sample) == 1


@pytest.mark.parametrize(("value", "shown"), [(0.004, "0.00"), (-0.004, "0.00"), (0.006, "+0.01")])
def test_a_change_that_rounds_to_zero_has_no_sign(value, shown):
    assert number(value, 2, signed=True) == shown
