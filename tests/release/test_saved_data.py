"""Made-up files and corrections, as releases saved them. The ZIP files are never rewritten."""

import json
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.errors import InputError
from hsbqr_core.information.target import target_of
from hsbqr_core.sources import saved
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.options import DETECT, ReadOptions
from tests.loopback import workbook
from tests.sources.layouts import delimited, panel_frame

FRAME = panel_frame()


@pytest.fixture(autouse=True)
def stored(home):
    (home / "data" / "saved").mkdir(parents=True)
    shutil.copy(Path(__file__).with_name("saved_format_1.zip"), home / "data" / "saved" / "made-up.zip")


def check_whole(panel):
    assert (panel.label, panel.default_target, panel.target_form) == ("Made up", "orders", "year-on-year")
    assert (panel.codes, panel.groups["spread"]) == ({"orders": 5, "spread": 1, "policy": 2}, "Markets")
    steps = np.arange(32)
    assert np.array_equal(panel.values, np.column_stack([200 + 2 * steps, steps % 3, steps / 4]))


@pytest.mark.parametrize("version", range(1, saved.FORMAT + 1))
def test_it_opens_with_every_file_and_correction(home, version):
    release = Path(__file__).with_name(f"saved_format_{version}.zip")
    shutil.copy(release, home / "data" / "saved" / "released.zip")
    panel = load_panel("released")
    check_whole(panel)
    assert target_of(panel).economy == "Chile" and not changes(panel)


def test_saving_it_with_a_title_moves_it_to_format_3():
    data = saved.opened(saved.saved_sets()["made-up"], ReadOptions(title="Chile: orders"))
    with zipfile.ZipFile(saved.save("Made up", data, overwrite=True).path) as archive:
        assert json.loads(archive.read("about.json"))["format"] == 3
    check_whole(panel := load_panel("made-up"))
    assert panel.title == "Chile: orders"


def saved_in_format_1(home, frame, **options):
    saved_earlier(home, 1, frame.to_csv(), **options)


def saved_earlier(home, version, content, span="", **options):
    about = {"format": version, "label": "Old", "stored_on": "", "span": span, "files": ["old.csv"]}
    with zipfile.ZipFile(home / "data" / "saved" / "old.zip", "w") as archive:
        archive.writestr("about.json", json.dumps(about | {"options": options}))
        archive.writestr("files/0", content)


def test_fiscal_quarters_saved_without_their_month_open_with_the_question(home):
    saved_in_format_1(home, FRAME.rename_axis("fiscal quarter"))
    panel = load_panel("old")
    assert panel.values.equals(FRAME) and "--fiscal-year-start" in panel.warnings[0].sentence
    answered = load_panel("old", ReadOptions(fiscal_year_start="April"))
    assert answered.values.index[-1] == FRAME.index[-1] - 3 and not answered.warnings


def test_a_choice_for_a_column_that_is_no_longer_a_series_is_passed_over_and_named(home):
    dated = FRAME.assign(ref=10 * FRAME.index.year + FRAME.index.quarter)
    saved_in_format_1(home, dated, transform=["ref=2", "spread=2"])
    panel = load_panel("old")
    assert panel.values.equals(FRAME) and panel.codes["spread"] == 2
    assert "choices for ref are passed over" in panel.warnings[0].sentence
    with pytest.raises(InputError, match="no series 'typo'"):
        load_panel("old", ReadOptions(target="typo"))


@pytest.mark.parametrize("chosen", ["2031-07-30", "2031-10-30"])
def test_a_vintage_that_was_saved_as_the_target_stays_the_target(home, chosen):
    vintages = {"2031-07-30": FRAME.iloc[:-1, 0], "2031-10-30": 1.01 * FRAME.iloc[:, 0]}
    saved_in_format_1(
        home, pd.concat(vintages, names=["vintage", "date"]).rename("value").swaplevel(), target=[chosen]
    )
    panel = load_panel("old")
    assert (list(panel.values), panel.default_target) == (list(vintages), chosen) and not panel.warnings
    assert np.allclose(panel.values[chosen].dropna(), vintages[chosen])


@pytest.mark.parametrize(
    ("choice", "columns"),
    [
        ({"filter": ["series=ref", "series=real_gdp"]}, ["real_gdp"]),
        ({"country": ["2031-07-30"]}, list(FRAME)),
    ],
)
def test_a_filter_or_country_that_is_no_longer_read_is_passed_over_and_named(home, choice, columns):
    saved_in_format_1(home, FRAME.assign(ref=10 * FRAME.index.year + FRAME.index.quarter), **choice)
    panel = load_panel("old")
    assert panel.values.equals(FRAME[columns])
    assert [check.code for check in panel.warnings] == ["saved-choices-lapsed"]


GDP = FRAME["real_gdp"]
VINTAGES = {"2031-04-30": GDP.iloc[:-2], "2031-07-30": 1.01 * GDP.iloc[:-1], "2031-10-30": 1.02 * GDP}


def in_long_form(vintages, heading="vintage"):
    return pd.concat(vintages, names=[heading, "date"]).rename("value").swaplevel()


def changes(panel):
    return " ".join(check.detail for check in panel.warnings if check.code == "saved-data-changed")


def test_a_vintage_that_was_left_out_stays_out_also_once_saved_again(home):
    saved_in_format_1(home, in_long_form(VINTAGES), filter=["series!=2031-10-30"])
    saved.save("New", saved.opened(saved.saved_sets()["old"], DETECT))
    for panel in (load_panel("old"), load_panel("new")):
        assert (list(panel.values), panel.default_target) == (["2031-04-30", "2031-07-30"], "2031-04-30")
        assert np.allclose(panel.values["2031-04-30"].dropna(), GDP.iloc[:-2]) and not panel.warnings


def test_a_vintage_that_was_chosen_as_a_country_stays_chosen(home):
    saved_in_format_1(home, in_long_form(VINTAGES, "realtime_start"), country=["2031-07-30"])
    assert np.allclose(load_panel("old").values.squeeze(), VINTAGES["2031-07-30"])


def test_a_trend_stays_the_target_where_the_adjusted_series_was_left_out(home):
    header = [["", "Real GDP", "Real GDP", "Jobless rate"], ["Kind", "Trend", "Adjusted", "Adjusted"]]
    rows = zip(FRAME.index, GDP.ewm(span=4).mean(), GDP, FRAME["unemployment"], strict=True)
    saved_earlier(home, 1, delimited([*header, ["Code", "Z1", "Z2", "Z3"], *rows]), filter=["series!=Z2"])
    panel = load_panel("old")
    assert (list(panel.values), panel.default_target) == (["Z1", "Z3"], "Z1")


def test_a_target_that_would_now_be_guessed_otherwise_stays_and_is_named(home):
    investment, gdp = (f"namq_10_gdp.Q.CLV10_MEUR.SCA.{item}.XX" for item in ("P51G", "B1GQ"))
    saved_in_format_1(home, pd.DataFrame({investment: GDP / 5, gdp: GDP}))
    panel = load_panel("old")
    assert panel.default_target == investment and f"'{gdp}' looks more like GDP" in changes(panel)


def test_a_sheet_that_is_no_longer_read_is_named(home):
    sheets = {"Data": FRAME, "Results": FRAME[["spread"]].set_axis(["fitted"], axis="columns")}
    tables = {
        name: [["date", *table], *([str(quarter), *row] for quarter, *row in table.itertuples())]
        for name, table in sheets.items()
    }
    saved_earlier(home, 1, workbook(tables))
    assert "left out now: Results" in changes(load_panel("old"))


def test_format_2_names_another_span_and_a_target_that_may_have_been_another(home):
    saved_earlier(home, 2, FRAME.to_csv(), "2000Q1 to 2011Q4")
    assert not load_panel("old").warnings
    income = FRAME.rename(columns={"real_gdp": "Real gross domestic income"})
    saved_earlier(home, 2, income.to_csv(), "2000Q1 to 2012Q4")
    said = changes(load_panel("old"))
    assert "may have been 'Real gross domestic income'" in said and "ran from 2000Q1 to 2012Q4" in said


def test_format_3_keeps_its_target_and_names_whatever_else_a_later_reader_changes(home):
    """The record is written by hand, as a reader with other rules would have left it."""
    series = {name: {"code": 1, "span": "2000Q1 to 2011Q4", "mean": FRAME[name].mean()} for name in FRAME}
    series["unemployment"] |= {"code": 2, "mean": 0.07}
    series["orders"] = series["spread"]
    about = {"format": 3, "label": "Old", "stored_on": "", "span": "", "files": ["old.csv"], "options": {}}
    about["read"] = {"target": "spread", "target_form": "growth", "series": series}
    with zipfile.ZipFile(home / "data" / "saved" / "old.zip", "w") as archive:
        archive.writestr("about.json", json.dumps(about))
        archive.writestr("files/0", FRAME.to_csv())
    panel = load_panel("old")
    assert panel.default_target == "spread"
    assert changes(panel).endswith(
        "No longer read: orders. With other values: unemployment. Transformed otherwise: real_gdp."
    )
