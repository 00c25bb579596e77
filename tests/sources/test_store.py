import gzip
import io
import json
import subprocess
import sys
import zipfile

import pandas as pd
import pytest

from hsbqr_core.errors import InputError
from hsbqr_core.information.target import target_of
from hsbqr_core.sources.adding import add_file
from hsbqr_core.sources.catalogue import describe, is_known, recessions
from hsbqr_core.sources.inventory import remove_item, stored_items
from hsbqr_core.sources.load import load_benchmark_data, load_panel, load_stored_panel, stored_panels
from hsbqr_core.sources.options import ReadOptions
from tests.loopback import fred_qd_file, nfci_file, spf_files


def test_the_bundled_panel_is_the_default_and_complete_at_its_end():
    panel = load_panel()
    assert "FRED-MD subset 2026-08" in panel.label
    assert (panel.values.shape, str(panel.default_start)) == ((270, 118), "1970Q1")
    assert panel.transformed.loc["2020Q1":].notna().all(axis=None)
    assert all(map(is_known, panel.values.columns))


def test_the_catalogue():
    assert describe("hwix")[::2] == ("HWIx", "Labour market")
    assert describe("UNRATEx")[:2] == ("UNRATEx", "Unemployment rate")
    assert describe("NEW") == ("NEW", "NEW", "Other")
    assert [f"{peak}-{trough}" for peak, trough in recessions()[-2:]] == ["2007Q4-2009Q2", "2019Q4-2020Q2"]


@pytest.mark.slow
def test_loading_imports_nothing_heavy():
    script = "import sys, hsbqr_core.sources.load; print({'requests', 'fredapi', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_the_newest_vintage_is_the_default_and_the_others_stay():
    add_file(fred_qd_file(), "2026-rev-08-qd.csv")
    add_file(fred_qd_file("2021Q4"), "FRED-QD_2022m02.csv")
    add_file(fred_qd_file("2023Q4"), "2019-01 copy.csv")
    assert list(stored_panels()) == ["2026-08", "to-2023Q4", "2022-02", "bundled"]
    assert load_panel().label == "FRED-QD 2026-08"
    pd.testing.assert_frame_equal(load_panel("2022-02").values, load_panel("bundled").values.loc[:"2021Q4"])


def test_stored_data_are_the_same_object_until_they_change():
    add_file(fred_qd_file("2025Q4"), "2026-08-qd.csv")
    panel, benchmarks = load_panel(), load_benchmark_data()
    assert load_panel() is load_stored_panel("2026-08") is panel
    assert load_benchmark_data() is benchmarks
    add_file(fred_qd_file(), "2026-08-qd.csv")
    add_file(nfci_file(), "a.csv")
    assert str(load_panel().values.index[-1]) == str(load_benchmark_data().nfci.index[-1]) == "2026Q2"


def test_a_stored_id_is_never_a_path(tmp_path):
    (tmp_path / "a.csv").write_bytes(fred_qd_file())
    with pytest.raises(InputError, match="No data are stored"):
        load_stored_panel(str(tmp_path / "a.csv"))


def test_options_on_stored_data():
    panel = load_panel(None, ReadOptions(target="unrate", transforms=(("gs10", 1),)))
    assert (target_of(panel).label, panel.codes["GS10"]) == ("Change in Unemployment rate", 1)
    with pytest.raises(InputError, match="--data FILE"):
        load_panel(None, ReadOptions(country="Peru"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"\x1f\x8b", "damaged"), (gzip.compress(json.dumps({"format": 2}).encode()), "Upgrade")],
    ids=["damaged", "newer"],  # a gzip header holds the time, and both workers must name a test alike
)
def test_an_unreadable_file_does_not_take_the_rest_down(home, content, cause):
    add_file(fred_qd_file("2021Q4"), "2022-02-qd.csv")
    add_file(spf_files()["prob.xlsx"], "prob.xlsx")
    for name in ("fred-qd/2026-08", "benchmark/nfci", "fred-series/T10Y2Y"):
        (home / "data" / name).parent.mkdir(exist_ok=True)
        (home / "data" / f"{name}.json.gz").write_bytes(content)
    assert load_panel().label == "FRED-QD 2022-02"
    assert sum(cause in note for note in load_panel().notes) == 2
    benchmarks = load_benchmark_data()
    assert benchmarks.nfci is None and benchmarks.spf_recess is not None and cause in benchmarks.problems[0]
    with pytest.raises(InputError, match=cause):
        load_stored_panel("2026-08")
    for item in stored_items():
        if item.problem:
            remove_item(item)
    assert [item.id for item in stored_items()] == ["bundled", "2022-02", "spf-recess"]


def with_malformed_timestamp(content):
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(changed, "w") as copy:
        for name in source.namelist():
            member = source.read(name)
            if name == "docProps/core.xml":
                member = member.replace(b'W3CDTF">', b'W3CDTF">2026-05-13T 2:31:35')
            copy.writestr(name, member)
    return changed.getvalue()


@pytest.mark.parametrize(
    ("filename", "name"),
    [
        ("Individual_RGDP.xlsx", "spf-levels"),
        ("medianGrowth.xlsx", "spf-median"),
        ("prob.xlsx", "spf-recess"),
    ],
)
def test_spf_files_are_recognised_however_they_were_saved(filename, name):
    content = spf_files()[filename]
    *_, sheet = pd.read_excel(io.BytesIO(content), sheet_name=None, engine="calamine").values()
    resaved = "Survey\n" + sheet[::-1].rename(columns=str.lower).to_csv(sep=";", decimal=",", index=False)
    for copy in (with_malformed_timestamp(content), resaved.encode("utf-16")):
        assert add_file(copy, "download").id == name
        stored = getattr(load_benchmark_data(), name.replace("-", "_"))
        assert (str(stored.index[0]), str(stored.index[-1])) == ("1968Q4", "2026Q3")
        assert stored.to_numpy().tolist() == sheet[list(stored)].to_numpy().tolist()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"date,gdp,NFCI\n2000Q1,1,2\n2000Q2,1,2\n", "--data"),
        (fred_qd_file()[:-400], "cut off"),
        (fred_qd_file().replace(b"transform,5", b"transform,8"), "'GDPC1' has the unknown transformation"),
    ],
    ids=["own file", "cut off", "bad code"],
)
def test_other_files_are_not_stored(home, content, cause):
    with pytest.raises(InputError, match=cause):
        add_file(content, "2026-08-qd.csv")
    assert not home.exists()
