"""Made-up values of the world's economies, as format 1 stored them. The files are never rewritten."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from hsbqr_core.errors import InputError
from hsbqr_core.sources.publishers.world import tables
from hsbqr_core.sources.stored import load_stored_panel


@pytest.fixture(autouse=True)
def stored(home):
    shutil.copytree(Path(__file__).with_name("world_format_1"), home / "data" / "world")


@pytest.mark.parametrize(
    ("id", "gdp", "prices"), [("world-mex", 100.25, 50.25), ("world-kor-2003-03", 200.25, 70.25)]
)
def test_workbooks_and_a_pull_open_whole(id, gdp, prices):
    panel = load_stored_panel(id)
    assert panel.label.endswith("(World Bank 2003-03)") and str(panel.values.index[0]) == "2000Q1"
    np.testing.assert_array_equal(panel.values["GDP"], gdp + np.arange(12))
    np.testing.assert_array_equal(panel.monthly.values["CPI"], prices + np.arange(37))


def test_the_series_from_abroad_and_the_bis_open_whole():
    values = load_stored_panel("world-mex").values
    np.testing.assert_array_equal(values["WORLD_GDP"], 900.25 + np.arange(12))
    np.testing.assert_array_equal(values["HOUSE_PRICES"], 80.25 + np.arange(12))


def test_a_later_format_is_refused_by_name(monkeypatch):
    monkeypatch.setattr(tables, "FORMAT", 0)
    with pytest.raises(InputError, match="later version of hsbqr"):
        load_stored_panel("world-kor")
