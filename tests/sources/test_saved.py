import json
import zipfile
from dataclasses import replace

import pandas as pd
import pytest

from hsbqr_core.errors import InputError
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.inventory import remove_item, stored_items
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.sources.own_data import OwnData
from hsbqr_core.sources.saved import save, saved_sets
from pages.components import datasets
from tests.sources.layouts import panel_frame, stacked

FRAME = panel_frame()
CORRECTIONS = ReadOptions(country="Germany", transforms=(("spread", 2),), groups=(("spread", "Markets"),))


def own(frame=FRAME, options=CORRECTIONS):
    return OwnData([File("C:\\downloads\\mine.csv", stacked(frame))], options)


def test_saved_data_load_by_name_with_their_corrections_and_further_flags(hsbqr):
    assert save("Česko / GaR", own()).id == "česko-gar"
    panel = load_panel("česko-gar")
    assert panel is load_panel("Česko / GaR") is datasets.load("česko-gar") and panel.values.equals(FRAME)
    assert (panel.codes["spread"], panel.groups["spread"], panel.flags) == (
        2,
        "Markets",
        ("--data", "česko-gar"),
    )
    french = load_panel("česko-gar", ReadOptions(country="FR"))
    assert french.values.equals(2 * FRAME) and french.codes == panel.codes
    assert datasets.economies("česko-gar")["France"] is datasets.economies("česko-gar")["France"]
    assert "Česko / GaR" in hsbqr("data", "list").out
    remove_item(next(item for item in stored_items() if item.id == "česko-gar"))
    assert saved_sets() == {}


def test_a_newer_download_keeps_the_corrections_that_still_apply():
    save("mine", own(FRAME.iloc[:40]))
    with pytest.raises(InputError, match="Other data are saved as 'mine'"):
        save("Mine", own())
    assert len(load_panel("mine").values) == 40
    save("mine", own(), overwrite=True)
    assert len(load_panel("mine").values) == 48
    newer, lost = own(
        FRAME.drop(columns="spread"), replace(CORRECTIONS, target="unemployment")
    ).without_stale_choices()
    assert (lost, newer.panel.default_target) == (["spread"], "unemployment")


@pytest.mark.parametrize("name", ["", "..", "bundled", "2026-04", "Euro area", "upload", "NUL", "x" * 41])
def test_names_that_cannot_be_used(name, home):
    with pytest.raises(InputError, match="Choose another"):
        save(name, own())
    assert not home.exists()


def test_neither_a_name_nor_a_link_is_a_path(home, tmp_path):
    assert save("../../out", own()).path == home / "data" / "saved" / "out.zip"
    (tmp_path / "secret.csv").write_text(FRAME.to_csv())
    for link in (str(tmp_path / "secret.csv"), "../saved/out", "out.zip"):
        with pytest.raises(InputError, match="No data are stored"):
            datasets.load(link)


def write_format(home, version):
    """As version 1 is documented, and not through `save`."""
    about = {"format": version, "label": "Old", "stored_on": "2026-12-21", "span": "2000Q1 to 2011Q4"}
    about |= {"files": ["a.csv"], "options": {"country": ["France"], "transform": ["spread=2"]}}
    (home / "data" / "saved").mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(home / "data" / "saved" / "old.zip", "w") as archive:
        archive.writestr("about.json", json.dumps(about))
        archive.writestr("files/0", stacked(FRAME))


def test_version_1_opens(home):
    write_format(home, 1)
    pd.testing.assert_frame_equal(load_panel("old").values, 2 * FRAME)


def test_a_newer_or_damaged_file_is_named_and_harms_no_other(home):
    write_format(home, 4)
    save("good", own())
    (home / "data" / "saved" / "cut.zip").write_bytes(b"PK\3\4")
    for name, cause in (("old", "format 4.*Upgrade"), ("cut", r"cut\.zip is damaged")):
        with pytest.raises(InputError, match=cause):
            load_panel(name)
    assert [id for id, each in saved_sets().items() if not each.problem] == ["good"]
