"""Made-up files and corrections, as a release saved them in format 1. The file is never rewritten."""

import json
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest

from hsbqr_core.information.target import target_of
from hsbqr_core.sources import saved
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.options import ReadOptions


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
