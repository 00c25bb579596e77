"""FRED-MD as the bundled months, as news for FRED-QD and as a panel of its own."""

import io

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.errors import InputError
from hsbqr_core.sources.adding import add_file
from hsbqr_core.sources.publishers.bundled import bundled_panel
from hsbqr_core.sources.publishers.months import one_series, quarterly_means
from hsbqr_core.sources.stored import default_panel, load_stored_panel, stored_panels
from tests.loopback import fred_qd_file
from tests.past_vintages import fred_md_file, gdp_vintages, store_gdp, store_vintage, vintage_values


def test_the_bundled_months_make_its_quarters_and_run_to_july():
    panel = bundled_panel()
    months = panel.monthly.values
    assert str(months.index[-1]) == "2026-07" and np.isnan(months.loc["2025-10", "UNRATE"])
    pd.testing.assert_frame_equal(
        quarterly_means(months).loc[:"2026Q2"], panel.values.drop(columns="GDPC1"), rtol=1e-6, atol=1e-7
    )
    assert panel.risks == {"growth": "GDPC1", "inflation": "CPIAUCSL", "unemployment": "UNRATE"}


@pytest.mark.parametrize(
    ("blank", "means"),
    [
        ([], [9, 36]),
        ([1], [10, 36]),
        ([3], [(2 + 9 + 13) / 3, 36]),
        ([5], [9, 36]),
        ([4], [9, 36 + 1 / 3]),
        ([1, 2], [np.nan, 36]),
        ([4, 5], [9, (16 + 31 / 3 + 16 + 62 / 3 + 47) / 3]),
        ([3, 4], [8, (9 + 18 + 36 + 47) / 3]),
        ([3, 4, 5], [np.nan, np.nan]),
    ],
)
def test_only_a_short_gap_is_filled_and_never_from_the_next_quarter(blank, means):
    months = pd.DataFrame(
        {"a": [1.0, 2, 9, 16, 25, 36, 47, 60]}, pd.period_range("1999-12", periods=8, freq="M")
    )
    months.iloc[blank] = np.nan
    np.testing.assert_allclose(quarterly_means(months)["a"], [np.nan, *means, np.nan])


def test_fred_qd_takes_its_news_from_the_same_vintage_only_and_under_its_own_names():
    add_file(fred_qd_file("2008Q3").replace(b",PCEPI,", b",PCECTPI,"), "2008-11-qd.csv")
    store_vintage("2008-12")
    assert default_panel().monthly is None
    months = bundled_panel().monthly.values.loc[:"2008-10", ["PCEPI", "UNRATE"]].assign(BAAFFM=1.0)
    add_file(fred_md_file(months, {"UNRATE": 1, "BAAFFM": 1}), "FRED-MD_2008m11.csv")
    panel = default_panel()
    assert panel.monthly.codes == {"PCECTPI": 6, "UNRATE": 1, "BAAFFM": 1} and panel.codes["UNRATE"] == 2
    assert not panel.monthly.makes_quarters and panel.groups["BAAFFM"] == "Interest rates"
    np.testing.assert_array_equal(panel.monthly.values, months)
    assert one_series(panel, "BAAFFM").transformed.loc["2008Q3"].tolist() == [1.0]


def test_fred_md_is_a_panel_once_it_has_gdp_and_never_takes_later_gdp():
    assert add_file(fred_md_file(vintage_values("2008-11")), "current.csv").id == "md-2008-11"
    assert list(stored_panels()) == ["bundled"]
    with pytest.raises(InputError, match="routputMvQd"):
        load_stored_panel("md-2008-11")
    for stored_to, used in (("2008-10", "2008-10"), ("2011-06", "2008-12")):
        store_gdp(gdp_vintages(last=stored_to))
        panel = load_stored_panel("md-2008-11")
        assert panel.values["GDPC1"].dropna().tolist() == gdp_vintages()[used].dropna().tolist()
    assert list(stored_panels()) == ["bundled", "md-2008-11"] and panel.flags == ("--data", "md-2008-11")
    assert panel.values.loc["2008Q3", "HOUST"] == pytest.approx(
        vintage_values("2008-11")["HOUST"][-4:-1].mean()
    )


def test_a_vintage_cannot_hold_its_own_month_or_a_later_one():
    for name in ("2007-01", "2008-10"):
        with pytest.raises(InputError, match=rf"named as the {name} vintage.*ends in 2008-10"):
            add_file(fred_md_file(vintage_values("2008-11")), f"{name}.csv")
    assert add_file(fred_qd_file("2008Q3"), "2008-09-qd.csv").id == "to-2008Q3"
    assert "ends in 2008-10" in add_file(fred_md_file(vintage_values("2008-11")), "2010-01.csv").notices[0]


def test_a_resaved_vintage_reads_the_same():
    cells = pd.read_csv(io.BytesIO(fred_md_file(vintage_values("2008-11"))), dtype=str)
    resaved = cells.iloc[:, ::-1].rename(columns=str.lower).assign(Remarks="checked")
    add_file(resaved.to_csv(sep=";", index=False).replace(".", ",").encode("utf-16"), "2008-11.csv")
    store_gdp(gdp_vintages())
    months = load_stored_panel("md-2008-11").monthly.values
    pd.testing.assert_frame_equal(months.iloc[:, ::-1], vintage_values("2008-11"))
