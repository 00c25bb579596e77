"""The World Bank's and the BIS's files, the editions that they make, and each economy's panel."""

import io
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.checks import data_checks
from hsbqr_core.errors import InputError
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.adding import add_file, add_path
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.inventory import remove_item, stored_items, stored_problems
from hsbqr_core.sources.load import load_economies, load_panel
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.sources.own_data import OwnData
from hsbqr_core.sources.publishers.base import UnusedFileError
from hsbqr_core.sources.saved import save
from tests.past_vintages import zipped
from tests.world_files import CREDIT, GDP, HOUSE_PRICES, LOCAL_GDP, SHARES, WORKBOOKS, made_up, published

WORLD = made_up()
MEXICO = ReadOptions(country="Mexico")


@cache
def files_of(world):
    return world.files()


@cache
def workbooks_of(world):
    return world.workbooks()


def add(world=WORLD):
    for name, content in files_of(world).items():
        assert not add_file(content, name).problems


def bis_series(world, name, key):
    row = pd.read_csv(io.BytesIO(world.bis[name]), index_col="Series").loc[key].filter(like="-Q")
    return pd.Series(row.to_numpy(float), pd.PeriodIndex(row.index, freq="Q"))


def codes_of(panel, **settings):
    return {check.code for check in data_checks(build_sample(panel, Settings(**settings)))}


def test_single_files_in_any_order_and_under_mangled_names_give_the_panel_of_the_zip(monkeypatch, tmp_path):
    add()
    whole = load_panel("world", MEXICO)
    monkeypatch.setenv("HSBQR_HOME", str(tmp_path / "other"))
    for name, text in WORLD.bis.items():
        add_file(b"Saved from the BIS\n" + text.replace(b"Series", b"SERIES"), f"{name}.csv")
    for name in reversed(WORKBOOKS.values()):
        add_file(workbooks_of(WORLD)[name], name.replace(" ", "_").replace(".xlsx", " (1).xlsx"))
    single = load_panel("world", MEXICO)
    assert single.values.equals(whole.values) and single.monthly.values.equals(whole.monthly.values)
    assert single.label == whole.label == "Mexico (World Bank 2025-03)"
    assert single.credit == "Sources: World Bank, Global Economic Monitor, CC BY 4.0; BIS"


@pytest.mark.parametrize(
    "name", [LOCAL_GDP, "gdp.xlsx", "Stock Markets, US$.xlsx", "CPI Price, nominal, not seas. adj..xlsx"]
)
def test_a_workbook_under_another_name_is_never_taken_for_one_that_is_used(name):
    with pytest.raises(UnusedFileError, match="only by their names"):
        add_file(workbooks_of(WORLD)[LOCAL_GDP], name)


def test_each_series_is_only_as_late_as_it_is_published():
    add()
    panel = load_panel("world", MEXICO)
    credit = bis_series(WORLD, CREDIT, "Q:MX:P:A:M:770:A")
    houses = bis_series(WORLD, HOUSE_PRICES, "Q:MX:R:628")
    shares = WORLD.tables[SHARES]["Mexico"]
    moves = 100 * np.log(shares["2014-12":"2015-06"]).diff().abs()
    expected = {
        "GDP": WORLD.tables[GDP]["Mexico"]["2015Q2"],
        "CREDIT_1Y": credit["2014Q4"] - credit["2013Q4"],
        "CREDIT_3Y": credit["2014Q4"] - credit["2011Q4"],
        "HOUSE_PRICES": houses["2015Q1"],
        "HOUSE_PRICES_2Y": 100 * np.log(houses["2015Q1"] / houses["2013Q1"]),
        "REER": WORLD.tables["REER"]["Mexico"]["2015-01":"2015-03"].mean(),
        "SHARES_1Y": 100 * np.log(shares["2015-04":"2015-06"].mean() / shares["2014-04":"2014-06"].mean()),
        "SHARES_VOLATILITY": np.log(moves.mean()),
    }
    assert panel.values.loc["2015Q2", list(expected)].to_dict() == pytest.approx(expected)
    # The BIS's files run a year past GDP, and the last month of share prices is partial.
    assert str(panel.values.index[-1]) == "2024Q4"
    assert str(panel.monthly.values["SHARES"].last_valid_index()) == "2025-02"
    edge = build_sample(panel, Settings(months="latest")).edge
    assert (edge.reach["SHARES"], edge.reach["CPI"], edge.reach["PRODUCTION"], edge.ahead) == (2, 1, 0, ())


@pytest.mark.parametrize(("months", "last_seen"), [("none", "2016-12"), ("latest", "2017-02")])
def test_changing_data_after_a_date_changes_nothing_at_that_date(months, last_seen):
    def later_raised(table):
        return table.mul(
            np.where(table.index.asfreq("M", "end") > pd.Period(last_seen), 1.2, 1), axis="index"
        )

    def unpublished_changed(name, first):
        table = pd.read_csv(io.BytesIO(WORLD.bis[name]))
        table.loc[:, first:] *= 1.5
        return table.to_csv(index=False).encode()

    bis = {
        CREDIT: unpublished_changed(CREDIT, "2016-Q3"),
        HOUSE_PRICES: unpublished_changed(HOUSE_PRICES, "2016-Q4"),
    }
    samples = []
    for world in (WORLD, replace(WORLD.changed(later_raised), bis=bis)):
        add(world)
        samples.append(build_sample(load_panel("world", MEXICO), Settings(months=months)))
    before, after = samples
    origin = pd.Period("2016Q4")
    assert before.fingerprint(origin) == after.fingerprint(origin)
    assert before.fingerprint(origin + 1) != after.fingerprint(origin + 1)


def test_an_economy_has_the_risks_that_it_has_series_for_and_a_region_is_none():
    add()
    panels = load_economies(["world"])
    assert list(panels) == ["United States", "United Kingdom", "Korea", "Mexico", "Kenya"]
    assert list(panels["Mexico"].risks) == ["growth", "inflation", "unemployment"]
    assert list(panels["Kenya"].risks) == ["growth", "inflation"]
    assert "BIS" not in panels["Kenya"].credit and "US_GDP" not in panels["United States"].values
    assert list(load_economies(["world"], ReadOptions(country="MEX|South Korea"))) == ["Mexico", "Korea"]


@pytest.mark.parametrize(
    ("data", "country", "message"),
    [
        ("world", None, "Name an economy"),
        ("world", "Mexcio", "Did you mean Mexico"),
        ("world", "Advanced Economies", "No economy is called"),
        ("world", "Brazil", "hsbqr data pull --economy BRA"),
        ("world", "Chad", "not known to have quarterly GDP"),
        ("world", "MEX|KOR", "Name one economy"),
        ("world-kor", "Mexico", "is not about Mexico"),
        ("world-2024-01", "Mexico", "Choose 2025-03"),
    ],
)
def test_a_wrong_choice_says_what_to_do(data, country, message):
    add_file(workbooks_of(WORLD)[WORKBOOKS[GDP]], WORKBOOKS[GDP])
    with pytest.raises(InputError, match=message):
        load_panel(data, ReadOptions(country=country))


def test_editions_are_kept_apart_in_whichever_order_they_come():
    rebased = made_up("2025-09").changed(lambda table: 2 * table)
    add(rebased)
    add()
    newest, earlier = (load_panel(data, MEXICO) for data in ("world", "world-2025-03"))
    assert newest.label.endswith("2025-09)") and not newest.warnings
    assert newest.values["GDP"].equals(rebased.tables[GDP]["Mexico"].dropna())
    assert earlier.values["GDP"].equals(WORLD.tables[GDP]["Mexico"].dropna())
    assert load_panel(earlier.flags[1]).values.equals(earlier.values)
    remove_item(next(item for item in stored_items() if item.id == "world-2025-09"))
    assert load_panel("world", MEXICO).label == earlier.label


def test_workbooks_of_two_editions_give_a_warning():
    add()
    add_file(workbooks_of(made_up("2025-09"))[WORKBOOKS[GDP]], WORKBOOKS[GDP])
    assert "mixed-editions" in codes_of(load_panel("world", MEXICO))


def test_an_earlier_edition_keeps_the_bis_file_of_its_time():
    table = pd.read_csv(io.BytesIO(WORLD.bis[HOUSE_PRICES])).loc[:, :"2024-Q3"]
    table.loc[:, "1990-Q1":] *= 3
    add(replace(WORLD, bis={HOUSE_PRICES: table.to_csv(index=False).encode()}))
    then = load_panel("world", MEXICO).values["HOUSE_PRICES"]
    add(made_up("2025-09"))
    assert load_panel("world-2025-03", MEXICO).values["HOUSE_PRICES"].equals(then)
    assert load_panel("world", MEXICO).values["HOUSE_PRICES"]["2020Q1"] == pytest.approx(then["2020Q1"] / 3)


def test_a_cut_file_of_the_bis_is_refused_and_a_damaged_table_is_named(home):
    with pytest.raises(InputError, match="cut off"):
        add_file(WORLD.bis[CREDIT][:-300], "WS_TC_csv_col.csv")
    add()
    (home / "data" / "world" / "bank-gdp-2025-03.npz").write_bytes(b"PK")
    with pytest.raises(InputError, match=r"bank-gdp-2025-03\.npz is damaged"):
        load_panel("world", MEXICO)
    assert len(stored_problems()) == 1


def test_data_that_an_earlier_release_saved_as_world_still_open(home):
    frame = WORLD.tables[GDP][["Kenya"]].dropna().set_axis(["gdp"], axis="columns")
    saved = save("mine", OwnData([File("a.csv", frame.to_csv().encode())]))
    saved.path.rename(saved.path.with_stem("world"))
    add()
    assert load_panel("world").series == ("gdp",)
    assert load_panel("world-mex").economy == "Mexico"


@pytest.mark.parametrize("is_first", [False, True])
@pytest.mark.parametrize("column", ["GDP", "real_gdp"])
def test_own_gdp_takes_the_place_of_the_banks(tmp_path, column, is_first):
    add()
    gdp = 17 * WORLD.tables[GDP]["Mexico"].ffill()
    gdp.iloc[-1] *= 1.004  # the national release has one more quarter
    rate = 6 + np.sin(np.arange(len(gdp)))
    pd.DataFrame({column: gdp, "policy rate": rate}).to_csv(path := tmp_path / "mine.csv")
    panel = load_panel([path, "world"] if is_first else ["world", path], MEXICO)
    sample = build_sample(panel, Settings())
    assert (sample.target.column, sample.target.economy, str(sample.origins[-1])) == (
        column,
        "Mexico",
        "2025Q1",
    )
    np.testing.assert_allclose(panel.values[column], gdp)
    assert {"policy rate", "SHARES"} < set(panel.series) and panel.risks["inflation"] == "CPI"
    assert {"GDP", column} & set(panel.series) == {column} and not panel.warnings
    assert panel.credit.endswith("BIS; own data")


def test_a_gdp_that_is_not_the_same_series_does_not_replace_the_banks(tmp_path):
    add()
    real = WORLD.tables[GDP]["Mexico"].dropna()
    (real * 1.012 ** np.arange(len(real))).rename("my_gdp").to_csv(path := tmp_path / "mine.csv")
    panel = load_panel(["world", path], MEXICO)
    assert panel.default_target == "GDP" and "joined-economies" in codes_of(panel)


def test_an_upheaval_and_a_slowdown_give_warnings():
    def disturbed(table):
        if table.index.freqstr != "M":
            table = table.copy()
            table.loc["2012Q2":, "Mexico"] *= 0.8
            table["Kenya"] *= 1.012 ** np.minimum(np.arange(len(table)), 52)
        return table

    add(WORLD.changed(disturbed))
    panels = load_economies(["world"])
    special = {name: codes_of(panel) & {"upheaval", "slowed"} for name, panel in panels.items()}
    assert special == {name: set() for name in panels} | {"Mexico": {"upheaval"}, "Kenya": {"slowed"}}
    assert "upheaval" not in codes_of(panels["Mexico"], target="CPI")


def test_the_published_files_give_every_economy_a_sample(real_data):
    folder = real_data / "world"
    add_file(zipped({path.name: path.read_bytes() for path in folder.glob("*.xlsx")}), "GemDataEXTR.zip")
    add_path(real_data / "agencies" / "WS_CREDIT_GAP_csv_col.csv.gz")
    from_gap = load_panel("world", MEXICO).values["CREDIT_1Y"]
    for path in folder.glob("WS_*"):
        add_path(path)
    panels = load_economies(["world"])
    assert len(panels) == 88 and sum(panel.values["GDP"].count() >= 80 for panel in panels.values()) == 76
    np.testing.assert_allclose(panels["Mexico"].values["CREDIT_1Y"], from_gap, atol=0.11)
    for name, heading in {"Japan": "Japan", "Korea": "Korea, Rep."}.items():
        gdp = panels[name].values["GDP"]
        assert gdp.equals(published(folder).tables[GDP][heading].dropna())
        assert gdp.pct_change().round(5).nunique() > 100
    codes = {name: codes_of(panel, months="latest") for name, panel in panels.items()}
    assert (
        "upheaval" in codes["Ukraine"] & codes["Ireland"] and "slowed" in codes["China"] & codes["Argentina"]
    )
    assert "short-sample" in codes["Kuwait"] and not codes["Mexico"]
    assert not any("typing-error" in economy for economy in codes.values())
