"""Made-up data of every kind, as version 0.1.0 stored them. The files are never rewritten."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from hsbqr_core.sources.inventory import stored_items
from hsbqr_core.sources.stored import default_panel, load_benchmark_data, load_stored_panel, stored_panels


@pytest.fixture(autouse=True)
def stored(home):
    shutil.copytree(Path(__file__).with_name("stored_by_0_1"), home / "data")


def test_everything_is_listed():
    assert list(stored_panels()) == ["2003-02", "to-2001Q4", "bundled"]
    assert default_panel().label == "FRED-QD 2003-02"
    assert {item.id: item.span for item in stored_items()[1:]} == {
        "2003-02": "2000Q1 to 2002Q4",
        "to-2001Q4": "2000Q1 to 2001Q4",
        "nfci": "2002Q1 to 2002Q3",
        "MADEUP": "2000Q1 to 2002Q4",
        **dict.fromkeys(["spf-levels", "spf-median", "spf-recess"], "2002Q1 to 2002Q2"),
    }


@pytest.mark.parametrize(("id", "quarters"), [("2003-02", 12), ("to-2001Q4", 8)])
def test_a_vintage_and_the_added_series_open_whole(id, quarters):
    panel = load_stored_panel(id)
    assert panel.codes == {
        "GDPC1": 5,
        "UNRATE": 2,
        "PAYEMS": 5,
        "HOUST": 4,
        "GS10": 2,
        "S&P 500": 5,
        "MADEUP": 5,
    }
    expected = np.arange(quarters)[:, None] + [100.25, 200.25, 300.25, 400.25, 500.25, 600.25, 1]
    expected[-1, 5] = np.nan
    np.testing.assert_array_equal(panel.values, expected)
    assert panel.names["MADEUP"] == "Made-up Output for Norland"


def test_the_benchmarks_data_open_whole():
    data = load_benchmark_data()
    levels = [[*(100 + survey + slope * np.arange(5)), np.nan] for survey in (1, 2) for slope in (1, 2, 4)]
    np.testing.assert_array_equal(data.spf_levels, levels)
    np.testing.assert_array_equal(data.spf_median, [[1.5, 2.5, 3.5, 4.5, np.nan], [-1, 2, 3, 4, 5]])
    np.testing.assert_array_equal(data.spf_recess, [[10, 20, 30, 40, 50], [5, 15, 25, 35, 45]])
    assert (data.nfci.tolist(), data.problems) == ([-0.5, 0.25, 1.5], ())
