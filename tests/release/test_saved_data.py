"""Made-up files and corrections, as a release saved them in format 1. The file is never rewritten."""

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
from hsbqr_core.sources.options import ReadOptions
from tests.sources.layouts import panel_frame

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


def test_it_opens_with_every_file_and_correction():
    check_whole(load_panel("made-up"))
    assert target_of(load_panel("made-up")).economy == "Chile"


def test_saving_it_with_a_title_moves_it_to_format_2():
    data = saved.opened(saved.saved_sets()["made-up"], ReadOptions(title="Chile: orders"))
    with zipfile.ZipFile(saved.save("Made up", data, overwrite=True).path) as archive:
        assert json.loads(archive.read("about.json"))["format"] == 2
    check_whole(panel := load_panel("made-up"))
    assert panel.title == "Chile: orders"


def saved_in_format_1(home, frame, **options):
    about = {"format": 1, "label": "Old", "stored_on": "", "span": "", "files": ["old.csv"]}
    with zipfile.ZipFile(home / "data" / "saved" / "old.zip", "w") as archive:
        archive.writestr("about.json", json.dumps(about | {"options": options}))
        archive.writestr("files/0", frame.to_csv())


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
    assert list(panel.values) == [chosen] and not panel.warnings
    assert np.allclose(panel.values[chosen], vintages[chosen])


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
