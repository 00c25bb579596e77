from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.errors import InputError
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.design import build_design
from hsbqr_core.wording.notes import data_note, data_use
from tests.checks.test_data import said

Q = pd.Period


def trained_on(sample, origin):
    return sample.quarters[sample.training_rows(Q(origin))]


def test_outcomes_are_annualised_log_growth_of_one_quarter_or_of_the_span(small):
    gdp, row = small.panel.values["GDPC1"], small.row(Q("2008Q3"))
    assert small.replace(horizon=4).outcome[row] == pytest.approx(400 * np.log(gdp["2009Q3"] / gdp["2009Q2"]))
    assert small.replace(horizon=4, outcome="average").outcome[row] == pytest.approx(
        100 * np.log(gdp["2009Q3"] / gdp["2008Q3"])
    )


@pytest.mark.parametrize(
    ("changes", "is_shared"),
    [
        ({"horizon": 4, "outcome": "average", "prior": "blend", "seed": 3, "level": 0.1}, True),
        ({"start": Q("1995Q1")}, False),
        ({"end": Q("2009Q4")}, False),
        ({"months": "latest"}, False),
        ({"outliers": "keep"}, False),
        ({"target": "INDPRO"}, False),
        ({"predictors": ("UNRATE",)}, False),
    ],
)
def test_only_settings_that_leave_the_data_alone_share_them(small, changes, is_shared):
    first = small.replace(seed=71)
    second = first.replace(**changes)
    assert (second.predictors is first.predictors) == is_shared
    assert second.settings == second.judged_at(Q("2008Q3")).settings == first.settings.replace(**changes)


def test_windows(small):
    four = small.replace(horizon=4, start=Q("1970Q1"))
    assert four.origins[0] == Q("1983Q2")
    assert list(trained_on(four, "1983Q2")) == list(pd.period_range("1970Q1", periods=50, freq="Q"))
    assert list(trained_on(four.replace(window=30), "2000Q4")) == list(
        pd.period_range(end="1999Q4", periods=30, freq="Q")
    )


@pytest.mark.parametrize(
    ("start", "first", "rows", "usual"),
    [
        ("1970Q1", "1982Q3", 50, "1982Q3"),
        ("1994Q2", "2006Q4", 50, "2006Q4"),
        ("2000Q3", "2006Q4", 25, "2013Q1"),
        ("2005Q1", "2010Q1", 20, "2017Q3"),
    ],
)
def test_a_record_starts_before_the_financial_crisis_if_20_quarters_allow(small, start, first, rows, usual):
    sample = small.replace(start=Q(start), end=None)
    assert (sample.origins[0], len(trained_on(sample, first))) == (Q(first), rows)
    assert list(sample.usual_origins) == [each for each in sample.origins if not sample.is_short(each)]
    assert sample.usual_origins[0] == Q(usual)


def test_an_early_record_waits_until_the_target_varies(small):
    values = small.source.values.copy()
    values.loc[:"2008Q2", "GDPC1"] = 100.0
    settings = small.settings.replace(start=Q("2000Q1"), end=None, outliers="keep")
    sample = build_sample(replace(small.source, values=values), settings)
    assert sample.origins[0] == Q("2008Q3")


@pytest.mark.parametrize(
    ("changes", "first", "count"),
    [({}, "2019Q4", 5), ({"horizon": 6}, "2018Q3", 8), ({"horizon": 6, "outcome": "average"}, "2018Q3", 10)],
)
def test_the_pandemic_switch_drops_rows_whose_origin_or_outcome_is_in_2020(small, changes, first, count):
    sample = small.replace(end=None, **changes)
    dropped = trained_on(sample.replace(pandemic="include"), "2025Q1").difference(
        trained_on(sample, "2025Q1")
    )
    assert (str(dropped[0]), str(dropped[-1]), len(dropped)) == (first, "2020Q4", count)


def test_the_design_drops_clips_and_fills_and_says_so(small):
    values = small.panel.values.copy()
    values["GS10"] = 4.0
    values.loc[:"1995Q1", "HOUST"] = np.nan
    values.loc["2010Q4", ["UNRATE", "PAYEMS"]] = 1000, np.nan
    sample, origin = build_sample(replace(small.panel, values=values), small.settings), Q("2010Q4")
    design = build_design(sample, origin)
    now = dict(zip(design.columns, design.x_at(origin), strict=True))
    assert now["UNRATE"] == 5 and now["PAYEMS"] != 0
    np.testing.assert_allclose([design.x.mean(axis=0), design.x.std(axis=0) - 1], 0, atol=1e-9)
    status = data_use(sample, origin)["Status"]
    assert list(status[["GS10", "HOUST", "RPI"]]) == [
        "Left out: constant",
        "Left out: no value in 1990Q1",
        "Left out: not chosen",
    ]
    assert "1 in 2010Q4" in data_note(sample, origin)


def test_a_blank_target_in_the_newest_row_moves_the_origin_back(small):
    values = small.panel.values.loc[:"2010Q4"].copy()
    values.loc["2010Q4", "GDPC1"] = np.nan
    assert build_sample(replace(small.panel, values=values), small.settings).origins[-1] == Q("2010Q3")


def test_short_samples_and_coarse_grids_are_warned_of(small):
    assert not said(small)
    assert "trains on 23 quarters" in said(small.replace(start=Q("2001Q1")))
    assert "too coarse" in said(small.replace(quantiles=(0.05, 0.5, 0.95)))
    assert "too coarse" in said(small.replace(level=0.01))


@pytest.mark.parametrize(
    ("changes", "advice"),
    [
        ({"window": 500}, "window of at most 83"),
        ({"target": "GDP"}, "no series 'GDP'.*GDPC1"),
        ({"start": Q("2009Q1")}, "earlier start"),
        ({"start": Q("2050Q1"), "end": None}, "no values from 2050Q1"),
        ({"start": None, "end": Q("1900Q1")}, "no values"),
    ],
)
def test_settings_that_the_data_cannot_meet_say_what_to_change(small, changes, advice):
    with pytest.raises(InputError, match=advice):
        small.replace(**changes)


def test_inflation_itself_predicts_inflation_and_its_change_predicts_the_rest(small):
    logs = np.log(small.panel.values["CPIAUCSL"])
    for target, expected in (("CPIAUCSL", logs.diff()), ("GDPC1", logs.diff().diff())):
        sample = small.replace(target=target, predictors=("CPIAUCSL",))
        assert sample.predictors[-1, 0] == pytest.approx(expected["2010Q4"])
