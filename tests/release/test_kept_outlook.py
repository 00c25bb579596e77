"""Outlooks on made-up data, as releases kept them in each format. The files are never rewritten."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hsbqr_core
from hsbqr_core.kept import store

NAME = "Březen / 2012"


def frames(quarters):
    """The outlook was kept on 48."""
    steps, months = np.arange(quarters), pd.period_range("2000-01", periods=3 * quarters + 1, freq="M")
    orders = steps * 7 % 11 - 5.0
    growth = 2 + 0.5 * np.append(0, orders[:-1]) + (steps * 5 % 13 - 6) / 6
    columns = {"gdp": 100 * np.exp(np.cumsum(growth) / 400), "orders": orders}
    return [
        pd.DataFrame(columns, pd.period_range("2000Q1", periods=quarters, freq="Q")),
        pd.DataFrame({"survey": 45.0 + np.arange(len(months)) * 3 % 17}, months),
    ]


@pytest.fixture(autouse=True)
def added(hsbqr):
    assert hsbqr("data", "add", Path(__file__).with_name("kept_format_1.hsbqr")).code == 0


def test_it_shows_the_figures_and_words_that_were_kept(hsbqr):
    table = hsbqr("kept", NAME, "--format", "csv").table()
    assert table["target_date"].tolist() == ["2012Q1", "2012Q2", "2012Q3", "2012Q4"]
    assert table["gar"].tolist() == [1.9975639, -0.7793891, -1.746092, 1.4825653]
    assert table["median"].tolist() == [3.8597926, 1.6926805, 0.79671389, 3.3537618]
    kept = store.find(NAME).opened()
    assert [each.distribution.shortfall(0.05) for each in kept.own] == pytest.approx(table["shortfall"])
    shown = hsbqr("kept", NAME)
    assert "Ruritania's real GDP growth in 2012Q1 is below 2.0% annualised" in shown.out
    assert "monthly data to January 2012 · Blend · hsbqr 0.1.0" in shown.out and "is short" in shown.err


def test_its_data_open_whole_and_can_be_compared_with():
    panel, (quarters, months) = store.find(NAME).opened().panel, frames(48)
    assert np.allclose(panel.values[["gdp", "orders"]], quarters, rtol=1e-14)
    assert panel.monthly.values["survey"].tolist() == months["survey"].tolist()
    read = {"target": "gdp", "target_form": "level", "transform": {"orders": 1, "survey": 1}}
    row = hsbqr_core.forecast(frames(49), since=NAME, prior="blend", months="latest", **read).iloc[0]
    assert (row["kept_gar"], row["move_revisions"]) == (pytest.approx(-0.7793891), 0)
    assert row["kept_gar"] + row["move_new_data"] + row["move_model"] == pytest.approx(row["gar"])


def test_format_1_warnings_become_checks_and_it_has_no_house_view():
    kept = store.find(NAME).opened()
    assert kept.house_view is None and {check.code for check in kept.labels.checks} == {"kept-warning"}


def test_format_2_keeps_its_house_view_checks_and_groups(hsbqr):
    assert hsbqr("data", "add", Path(__file__).with_name("kept_format_2.hsbqr")).code == 0
    table = hsbqr("kept", "View", "--format", "csv").table()
    assert table["gar"].tolist() == pytest.approx([-0.46706684, 1.91190573, -0.81945458, 1.12428153])
    kept = store.find("View").opened()
    assert (kept.house_view.text, kept.house_view.rates) == ("2012Q1=0.5,2012=1.5", "compounded")
    assert [each.shift for each in kept.own] == pytest.approx(table["gar"] - table["model_gar"], abs=1e-6)
    assert [check.code for check in kept.labels.checks] == [
        "out-of-line",
        "short-sample",
        "house-view-far-out",
    ]
    assert kept.panel.chosen_groups == {"gdp": "Activity", "orders": "Activity"}
    assert "lower than nearly all of the model's paths" in hsbqr("kept", "View").err


def test_format_3_keeps_a_view_of_q4_on_q4_and_the_credit_for_its_data(hsbqr):
    assert hsbqr("data", "add", Path(__file__).with_name("kept_format_3.hsbqr")).code == 0
    table = hsbqr("kept", "Q4 on Q4", "--format", "csv").table()
    assert table["gar"].tolist() == pytest.approx([1.04502894, -1.80004202, -3.99191801, 0.56139406])
    kept = store.find("Q4 on Q4").opened()
    assert (kept.house_view.years, kept.house_view.rates) == (((2012, 1.5),), "q4")
    assert kept.panel.credits == ("own data",) and store.find(NAME).opened().panel.credits == ()
