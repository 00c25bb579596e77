import numpy as np
import pandas as pd
import pytest

from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.information.target import target_of
from hsbqr_core.sources.adding import add_file
from hsbqr_core.sources.catalogue import is_known
from hsbqr_core.sources.load import load_benchmark_data, load_panel
from hsbqr_core.sources.options import ReadOptions


@pytest.mark.parametrize(
    ("name", "vintage", "last_gdp", "series"),
    [
        ("fredqd/2020-05-QD.csv", "2020-05", "2020Q1", 248),
        ("fredqd/FRED-QD_2022m06.csv", "2022-06", "2022Q1", 245),
        ("fredqd/2025-10-QD.csv", "2025-10", "2025Q2", 245),
        ("fredqd/2026-04-QD.csv", "2026-04", "2026Q1", 245),
        ("user/fredqd_resaved_current.csv", "to-2021Q4", "2021Q4", 246),
    ],
)
def test_fred_qd_vintages(real_data, name, vintage, last_gdp, series):
    assert add_file((real_data / name).read_bytes(), name).id == vintage
    stored, direct = load_panel(), load_panel(real_data / name)
    pd.testing.assert_frame_equal(stored.transformed, direct.transformed)
    assert target_of(direct).is_us_gdp and direct.default_start == stored.default_start == pd.Period("1970Q1")
    assert (str(target_of(stored).values.last_valid_index()), stored.values.shape[1]) == (last_gdp, series)
    assert all(map(is_known, stored.values.columns))


def test_the_reference_figures_of_the_2026_04_vintage(real_data):
    panel = load_panel(real_data / "fredqd/2026-04-QD.csv")
    assert panel.transformed.loc["1970Q1"].count() == 228
    assert target_of(panel).values["2008Q4"] == pytest.approx(-8.85, abs=0.005)


@pytest.mark.parametrize(
    ("name", "country", "target", "unit", "start", "series", "is_us"),
    [
        ("GaR-data.csv", None, "GDPC1_PCH", "% on the quarter", "1971Q1", 2, True),
        ("DataVulnerability.xls", None, "A191RL1Q225SBEA", "%, annualised", "1973Q1", 2, True),
        ("example_data.csv", None, "real_gdp_moving_sum_yoy", "fraction on the year", "2008Q1", 20, False),
        ("GaR_panel.xlsx", "peru", "g_GDP", "% on the year", "1992Q1", 3, False),
    ],
)
def test_users_files(real_data, name, country, target, unit, start, series, is_us):
    panel = load_panel(real_data / "user" / name, ReadOptions(country=country))
    assert (panel.default_target, panel.target_form, target_of(panel).unit) == (target, "growth", unit)
    assert (str(build_sample(panel, Settings()).quarters[0]), panel.is_us) == (start, is_us)
    late = 1 if country == "peru" else 0  # its FCI starts in 2009, and would cost most of the sample
    assert panel.transformed.loc[start].count() + late == panel.values.shape[1] == series


def test_the_spf_and_the_nfci(real_data):
    for path in (*real_data.glob("spf/*.xlsx"), real_data / "fred/NFCI.csv"):
        add_file(path.read_bytes(), "download")
    data = load_benchmark_data()
    survey = data.spf_levels.loc["2008Q4"]
    growth = (400 * np.log(survey["RGDP2"] / survey["RGDP1"])).dropna()
    assert len(growth) == 51
    assert list(growth.quantile([0.05, 0.5, 0.95])) == pytest.approx([-4.03, -2.98, -1.01], abs=0.005)
    assert [str(part.index[-1]) for part in (data.spf_median, data.spf_recess, data.nfci)] == [
        "2026Q1", "2024Q2", "2026Q1",
    ]  # fmt: skip
