"""Series and files that join others: none is lost without a word."""

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.check import warnings_among
from hsbqr_core.checks import data_checks
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.design import build_design
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.load import load_economies, load_panel
from hsbqr_core.wording.notes import data_note
from tests.checks.test_data import economy
from tests.loopback import fred_qd_file


def stress_from(first):
    quarters = pd.period_range(first, "2026Q2", freq="Q")
    return pd.DataFrame({"stress": np.random.default_rng(0).standard_normal(len(quarters))}, quarters)


def used(sample):
    return build_design(sample, sample.origins[-1]).columns


def warned(sample):
    return {check.code: check.sentence for check in warnings_among(data_checks(sample))}


def test_the_start_waits_a_little_for_an_added_series_that_is_chosen():
    panel = load_panel(["bundled", stress_from("1971Q1")])
    sample = build_sample(panel, Settings())
    assert "stress" in used(sample) and not warned(sample)
    assert "starts in 1971Q1 to include 'stress'" in data_note(sample, sample.origins[-1])
    without = build_sample(panel, Settings(predictors=("UNRATE",)))
    assert str(without.quarters[0]) == "1970Q1" and not warned(without)


@pytest.mark.slow
def test_so_it_does_beside_fred_qd_given_as_a_file(tmp_path):
    (tmp_path / "qd.csv").write_bytes(fred_qd_file())
    assert "stress" in used(
        build_sample(load_panel([stress_from("1971Q1"), tmp_path / "qd.csv"]), Settings())
    )


@pytest.mark.parametrize(("first", "start"), [("1990Q1", None), ("1971Q1", pd.Period("1970Q1"))])
def test_an_added_series_that_is_left_out_is_a_warning_whose_remedy_works(first, start):
    panel = load_panel(["bundled", stress_from(first)])
    sample = build_sample(panel, Settings(start=start))
    assert str(sample.quarters[0]) == "1970Q1" and f"--start {first}" in warned(sample)["added-unused"]
    later = build_sample(panel, Settings(start=pd.Period(first)))
    assert "stress" in used(later) and not warned(later)


def test_a_late_series_in_a_second_file_is_a_warning_too(tmp_path):
    economy().to_csv(tmp_path / "gdp.csv")
    sample = build_sample(load_panel([tmp_path / "gdp.csv", stress_from("2018Q1")]), Settings())
    assert [check.code for check in data_checks(sample)] == ["added-unused"]


@pytest.mark.parametrize(
    ("heading", "names"),
    [("gdp", ["a/gdp.csv", "b/gdp.csv"]), ("France GDP", ["France (a/gdp.csv)", "France (b/gdp.csv)"])],
)
def test_compared_files_of_one_name_are_told_apart_by_their_paths(heading, names, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for seed, folder in enumerate("ab"):
        (tmp_path / folder).mkdir()
        economy(seed).rename(columns={"gdp": heading}).to_csv(f"{folder}/gdp.csv")
    panels = load_economies(["a/gdp.csv", "b/gdp.csv"])
    assert list(panels) == names
    for seed, panel in enumerate(panels.values()):
        np.testing.assert_allclose(panel.values[heading], economy(seed)["gdp"])


def test_compared_frames_are_numbered():
    assert list(load_economies([economy(0), economy(1)])) == ["DataFrame 1", "DataFrame 2"]


@pytest.mark.parametrize(
    ("first", "last", "is_kept"),
    [("2015", "2019", True), ("1996", "2019", True), ("1995", "2016", True), ("1995", "1999", False)],
)
def test_a_change_of_frequency_is_named_and_the_latest_quarters_stay(first, last, is_kept):
    months = pd.period_range("1995-01", "2019-12", freq="M")
    prices = pd.Series(100 + np.arange(len(months)) / 4, months)
    is_quarterly = (months.year >= int(first)) & (months.year <= int(last))
    written = prices.mask(is_quarterly & (months.month % 3 != 2))
    panel = load_panel(pd.DataFrame({"gdp": prices**2, "cpi": written}))
    expected = prices[is_kept | ~is_quarterly].resample("Q").mean()
    np.testing.assert_allclose(panel.values["cpi"].dropna(), expected)
    assert any("frequency changes" in note and f"cpi ({first}Q1 to {last}Q4)" in note for note in panel.notes)
    assert ("cpi" in panel.monthly.values) != is_kept
