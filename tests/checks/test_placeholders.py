"""A number that stands for "no value" gives what a blank would, and is named."""

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.information.building import build_sample
from hsbqr_core.information.placeholders import find_placeholders
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.load import load_panel
from tests.checks.test_data import QUARTERS, codes, economy, said, sample_of
from tests.checks.test_results import prices

PLACES = [
    slice(0, 1),
    slice(0, 8),
    slice(0, 30),
    slice(42, 44),
    slice(50, 75),
    slice(-1, None),
    slice(-3, None),
]


def with_cells(values, column, rows, value):
    values = values.copy()
    values.iloc[rows, values.columns.get_loc(column)] = value
    return values


def assert_same(sample, other):
    assert sample.quarters.equals(other.quarters)
    np.testing.assert_array_equal(sample.outcome, other.outcome)
    np.testing.assert_array_equal(sample.predictors, other.predictors)


def growth_rates(digits=2):
    return economy().assign(gdp=400 * np.log(economy()["gdp"]).diff()).iloc[1:].round(digits)


@pytest.mark.parametrize("rows", PLACES)
@pytest.mark.parametrize(
    ("column", "code"),
    [("spread", 99999), ("spread", -99), ("survey", 9999.9), ("pmi", 0), ("gdp", -999), ("gdp", 999999)],
)
@pytest.mark.slow
def test_a_code_is_read_as_a_blank_wherever_it_stands(column, code, rows):
    values = economy().assign(pmi=52 + economy(1)["survey"])
    sample = sample_of(with_cells(values, column, rows, code))
    assert_same(sample, sample_of(with_cells(values, column, rows, np.nan)))
    assert codes(sample) == ["missing-code"]
    assert f"'{column}' is {code} in {QUARTERS[rows][0]}" in said(sample)
    assert ("Check the newest value" in said(sample)) == (rows.stop is None)


def test_any_number_that_pads_the_start_is_a_code():
    sample = sample_of(with_cells(economy(), "spread", slice(0, 25), 1234))
    assert codes(sample) == ["missing-code"] and sample.quarters[0] == QUARTERS[25]


def test_codes_that_are_kept_are_still_named_and_those_not_in_use_are_not():
    values = with_cells(economy(), "spread", slice(60, 62), 9999)
    kept = sample_of(values, outliers="keep")
    assert np.nanmax(kept.predictors) == 9999 and "used as a number" in said(kept)
    assert not said(sample_of(values, predictors=("survey",))) and not said(
        sample_of(values, end=QUARTERS[59])
    )


def test_a_month_with_a_code_does_not_reach_its_quarter():
    coded, blank = (
        build_sample(
            load_panel(with_cells(prices(), "spread", slice(100, 105), value)), Settings(months="latest")
        )
        for value in (99999, np.nan)
    )
    assert_same(coded, blank)
    assert "99999 in 2003-05 to 2003-09" in said(coded)


def test_real_nines_and_zeros_stay():
    rng, count = np.random.default_rng(0), len(QUARTERS)
    values = economy().assign(
        index=(99 + 0.3 * rng.standard_normal(count)).round(1),
        rate=np.maximum(0, 2 + 2.5 * np.sin(np.arange(count) / 9)).round(2),
        dummy=(rng.random(count) < 0.1) * 1.0,
        balance=(3 * rng.standard_normal(count)).round(),
    )
    assert (values["index"] == 99).any() and (values[["rate", "dummy", "balance"]] == 0).any().all()
    assert not find_placeholders(sample_of(values).source) and not said(sample_of(values))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_a_cell_is_judged_by_nothing_later(seed):
    rng, values = np.random.default_rng(seed), economy(seed).assign(pmi=52 + economy()["survey"])
    for column, code in (("spread", -99), ("gdp", 99999), ("pmi", 0), ("survey", 0)):
        first = rng.integers(30, 100)
        values = with_cells(values, column, slice(first, first + rng.integers(1, 6)), code)
    whole = sample_of(values)
    for origin in whole.origins[3::5]:
        then = sample_of(values.loc[:origin])
        assert then.quarters[-1] < origin or then.fingerprint(origin) == whole.fingerprint(origin)


@pytest.mark.parametrize("count", [1, 2])
def test_rows_of_zeros_are_unpublished_quarters(count):
    values = growth_rates()
    values.iloc[-count:] = 0
    sample = sample_of(values, "growth")
    assert_same(sample, sample_of(values.iloc[:-count], "growth"))
    assert codes(sample) == ["missing-code"] and str(QUARTERS[-count]) in said(sample)


@pytest.mark.parametrize(
    ("column", "digits", "rows", "is_named"),
    [
        ("gdp", 2, slice(-1, None), True),
        ("gdp", 1, slice(-1, None), False),
        ("gdp", 1, slice(-2, None), True),
        ("gdp", 1, slice(0, 8), True),
        ("gdp", 1, slice(40, 42), False),
        ("spread", 2, slice(-4, None), True),
    ],
)
def test_zeros_that_could_be_real_are_named_if_chance_would_hardly_give_them(column, digits, rows, is_named):
    sample = sample_of(with_cells(growth_rates(digits), column, rows, 0), "growth")
    assert ("zeros" in codes(sample)) == is_named and sample.quarters[-1] == pd.Period("2025Q4")
