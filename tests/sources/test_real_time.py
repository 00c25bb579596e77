import pickle
import zipfile

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.errors import InputError
from hsbqr_core.sources.adding import add_file, add_path
from hsbqr_core.sources.catalogue import is_known
from hsbqr_core.sources.inventory import remove_item, stored_items
from hsbqr_core.sources.real_time import has_archive, load_archive
from hsbqr_core.sources.stored import load_stored_panel, stored_panels
from tests.past_vintages import (
    MONTHS,
    fred_md_file,
    gdp_vintages,
    store_archive,
    store_gdp,
    store_vintage,
    vintage_values,
)

NOVEMBER = pd.Period("2008-11")


def test_without_the_data_it_says_how_to_get_them():
    for store_more in (lambda: None, lambda: store_vintage(NOVEMBER)):
        store_more()
        assert not has_archive()
        with pytest.raises(InputError, match="data pull --real-time"):
            load_archive()


def test_a_month_is_its_own_vintage_and_the_next_months_gdp():
    store_archive()
    archive = load_archive()
    assert has_archive() and archive is load_archive() and archive.months.equals(MONTHS)
    lasts = [archive.history("GDPC1")[NOVEMBER + step].last_valid_index() for step in (-2, -1, 0)]
    assert list(map(str, lasts)) == ["2008Q2", "2008Q3", "2008Q3"]
    panel = pickle.loads(pickle.dumps(archive)).panel(NOVEMBER)
    assert panel is archive.panel(NOVEMBER) and panel.label == "FRED-MD as of 2008-11"
    np.testing.assert_array_equal(panel.monthly.values, vintage_values(NOVEMBER))
    np.testing.assert_array_equal(panel.values["GDPC1"], gdp_vintages()["2008-12"].dropna())
    for column in ("GDPC1", "UNRATE"):
        assert archive.history(column)[NOVEMBER].dropna().to_dict() == panel.values[column].to_dict()
    assert str(archive.history("GDPC1").columns[0]) == "1999-12"
    with pytest.raises(InputError, match=r"vintage 2011-01 is not stored.*from 2005-01 to 2010-12"):
        archive.panel(pd.Period("2011-01"))


def test_a_digest_depends_on_its_own_month_alone():
    store_vintage(NOVEMBER)
    store_gdp(gdp_vintages(last="2008-12"))
    alone = load_archive().digest(NOVEMBER)
    store_archive(MONTHS[40:50])
    assert load_archive().digest(NOVEMBER) == alone
    store_vintage(NOVEMBER, vintage_values(NOVEMBER) + 0.1)
    other_months = load_archive().digest(NOVEMBER)
    store_gdp(gdp_vintages() * 2)
    assert len({alone, other_months, load_archive().digest(NOVEMBER)}) == 3


@pytest.mark.parametrize(
    ("month", "origin", "column"),
    [("2019-01", "2018Q3", "2019-01"), ("2019-02", "2018Q4", "2019-03"), ("2003-11", "2003Q3", "2003-11")],
)
def test_gdp_is_never_known_early_and_never_forgotten(month, origin, column):
    """As the publisher has them, 19M2 holds a quarter that came out later, and 03M12 lacks one."""
    gdp, month = gdp_vintages("2003-01", "2019-06").copy(), pd.Period(month)
    gdp.loc["2003Q3", "2003-12"] = np.nan
    store_gdp(gdp)
    store_vintage(month)
    archive, known = load_archive(), gdp[column].dropna().tolist()
    history = archive.history("GDPC1")[month].dropna()
    assert str(history.index[-1]) == origin and history.tolist() == known
    for panel in (archive.panel(month), load_stored_panel(f"md-{month}")):
        assert panel.values["GDPC1"].dropna().tolist() == known


def test_a_misnamed_vintage_that_an_earlier_release_stored_is_not_used():
    store_archive()
    store_vintage(NOVEMBER - 1, vintage_values(NOVEMBER))
    with pytest.raises(InputError, match=r"2008-10.npz ends in 2008-10, so it is a later vintage"):
        load_archive().panel(NOVEMBER - 1)


def test_awkward_series_never_stop_a_vintage():
    values = vintage_values(NOVEMBER).assign(PAYEMS=np.nan, PPIFGS=100.0)
    values.loc["2008-05", "INDPRO"] = -1
    add_file(fred_md_file(values, {"PPIFGS": 6}), "2008-11.csv")
    store_gdp(gdp_vintages())
    panel = load_archive().panel(NOVEMBER)
    assert "PAYEMS" not in panel.values and panel.codes["WPSFD49207"] == 6
    assert panel.codes["INDPRO"] == panel.monthly.codes["INDPRO"] == 2 and "INDPRO" in panel.notes[-1]
    assert panel.transformed.iloc[-1].notna().all()


def test_an_archive_takes_one_line_and_a_damaged_vintage_is_named(home):
    store_archive()
    (home / "data/fred-md/2006-01.npz").write_bytes(b"PK")
    assert list(stored_panels()) == ["bundled", "md-2010-12"]
    _, damaged, newest, rest, _ = stored_items()
    assert "2006-01.npz is damaged" in damaged.problem
    assert (newest.id, rest.label, rest.span) == ("md-2010-12", "70 FRED-MD vintages", "2005-01 to 2010-11")
    assert load_archive().panel(NOVEMBER).monthly is not None
    remove_item(rest)
    assert len(load_archive().months) == 2


def test_the_releases_agree_with_the_philadelphia_feds_own_table(real_data):
    add_path(real_data / "realtime/routputMvQd.xlsx")
    store_vintage(NOVEMBER)
    levels = load_archive().history("GDPC1")
    growth = 100 * ((levels / levels.shift()) ** 4 - 1)
    path = real_data / "realtime/routput_first_second_third.xlsx"
    table = pd.read_excel(path, "DATA", skiprows=4, index_col=0, engine="calamine")
    table.index = pd.PeriodIndex(table.index.str.replace(":", ""), freq="Q")
    for position, release in ((0, "First"), (2, "Third")):
        theirs = table.loc["1999Q1":, release].dropna()
        ours = pd.Series({quarter: growth.loc[quarter].dropna().iloc[position] for quarter in theirs.index})
        assert len(theirs) > 100
        assert [str(quarter) for quarter in theirs.index[(ours - theirs).abs() > 0.001]] == []


def test_real_vintages_of_every_layout_equal_an_independent_read(real_data):
    add_path(real_data / "realtime/routputMvQd.xlsx")
    wanted = ("1999-08", "2003-11", "2015-08", "2019-12", "2024m03", "2025-10", "2025-11", "2026-01")
    for path in real_data.glob("realtime/*md*.zip"):
        with zipfile.ZipFile(path) as archive:
            for name in archive.namelist():
                if any(month in name.rpartition("/")[2] for month in wanted):
                    month = pd.Period(add_file(archive.read(name), name).id.removeprefix("md-"))
                    with archive.open(name) as member:
                        expected = pd.read_csv(member, index_col=0).iloc[1:].dropna(how="all")
                    panel = load_archive().panel(month)
                    np.testing.assert_allclose(panel.monthly.values, expected, rtol=1e-12)
                    assert all(map(is_known, panel.transformed)) and "WPSID61" in panel.values
    assert len(load_archive().months) == len(wanted)
