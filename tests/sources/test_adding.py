"""Archives, and never storing one thing as, or over, another in silence."""

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.errors import InputError
from hsbqr_core.sources import store
from hsbqr_core.sources.adding import add_file, add_path
from hsbqr_core.sources.files.decode import archives
from hsbqr_core.sources.publishers.base import BENCHMARKS
from hsbqr_core.sources.publishers.st_louis import FRED_MD
from hsbqr_core.sources.stored import default_panel, load_benchmark_data, stored_label, stored_panels
from tests.loopback import QD_ARCHIVE, fred_qd_file, spf_files
from tests.loopback import archives as published_archives
from tests.past_vintages import MONTHS, fred_md_archive, fred_md_file, vintage_values, zipped


def vintage(month):
    return fred_md_file(vintage_values(month))


def test_months_without_a_leading_zero_are_vintages_of_their_own():
    ids = [add_file(fred_qd_file("2018Q4"), f"FRED-QD_2019m{month}.csv").id for month in (1, 2, 10)]
    assert ids == ["2019-01", "2019-02", "2019-10"]


@pytest.mark.parametrize("content", [fred_qd_file("2018Q4"), vintage("2008-11")], ids=["FRED-QD", "FRED-MD"])
def test_replacing_is_announced_only_when_the_data_differ(content):
    assert add_file(content, "a.csv").notices == add_file(content, "b.csv").notices == []
    (notice,) = add_file(content.replace(b".5", b".6", 1), "a.csv").notices
    assert notice.startswith("This replaced different data: FRED-")


def test_fred_qds_archive_fills_neither_the_menu_nor_the_default():
    assert (
        add_file(published_archives()[QD_ARCHIVE], "a.zip").stored == "2 FRED-QD vintages, 2019-01 to 2020-05"
    )
    assert list(stored_panels()) == ["bundled"] and default_panel().flags == ("--data", "bundled")
    assert (stored_label("2020-05"), stored_label("2020-06")) == ("FRED-QD 2020-05", None)


def test_bad_members_are_named_and_the_rest_kept():
    whole = vintage("2008-03")
    members = {
        "a/b/2008-01.csv": vintage("2008-01"),
        "2008-02.csv": vintage("2008-02"),
        "2008-03.csv": whole[: whole.index(b"1/1/2000")],
        "2008-04.csv": b"<html>Not found</html>",
        "2008-05.csv": b"0" * (archives.MAX_MEMBER_BYTES + 1),
        "../../2008-06.csv": vintage("2008-06"),
        "__MACOSX/._2008-01.csv": b"\0\5",
        "changes.pdf": b"%PDF",
        "appendix.csv": b"id,description\n1,Income\n",
    }
    content = bytearray(zipped(members))
    content[content.index(b"2008-02.csv") + 500] ^= 0xFF
    receipt = add_file(bytes(content), "a.zip")
    assert store.stored_ids(FRED_MD) == ["2008-01", "2008-06"]
    assert [problem[:11] for problem in receipt.problems] == [f"2008-0{month}.csv" for month in (2, 3, 4, 5)]
    assert "appendix.csv" in receipt.notices[0]


def test_an_interrupted_import_resumes_and_mends_a_damaged_copy(home):
    content = fred_md_archive(MONTHS[:5])

    def interrupt(_, done, total):
        if (done, total) == (3, 5):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        add_file(content, "a.zip", progress=interrupt)
    *kept, _ = store.stored_files(FRED_MD)
    (home / "data/fred-md/2005-03.npz").write_bytes(b"")
    assert add_file(content, "a.zip").stored == "5 FRED-MD vintages, 2005-01 to 2005-05"
    files = store.stored_files(FRED_MD)
    assert list(files[:2]) == kept and all(map(store.is_whole, files))


def test_archives_beyond_the_limits_or_without_data_are_refused(home, monkeypatch):
    monkeypatch.setattr(archives, "MAX_UNPACKED_BYTES", 2**20)
    for content, cause in (
        (zipped({f"{number}.csv": b"0" * 2**19 for number in range(3)}), "Once unpacked, the archive"),
        (zipped({f"{number}.csv": b"" for number in range(2001)}), "2,000 tables"),
        (zipped({"inner.zip": fred_md_archive(MONTHS[:1])}), "unpack it"),
        (fred_md_archive(MONTHS[:2])[:-200], "cut off"),
    ):
        with pytest.raises(InputError, match=cause):
            add_file(content, "a.zip")
    assert not home.exists()


def test_damage_anywhere_in_an_archive_is_an_input_error_or_harmless():
    content, rng = fred_md_archive(MONTHS[:1]), np.random.default_rng(0)
    for position in (*range(4, 40), *range(len(content) - 190, len(content))):
        damaged = bytearray(content)
        damaged[position] ^= rng.integers(1, 256)
        try:
            archive = archives.ZipArchive(bytes(damaged))
            members = list(map(archive.read, archive.tables()))
        except InputError:
            continue
        assert members in ([], [vintage(MONTHS[0])])


def test_the_spfs_means_are_not_taken_for_its_medians():
    add_file(spf_files()["Individual_RGDP.xlsx"], "a.xlsx")
    surveys = load_benchmark_data().spf_levels.groupby(level=0)

    def growth_file(levels):
        growth = 100 * ((levels / levels.shift(axis="columns")).iloc[:, 1:] ** 4 - 1)
        growth.columns = [f"drgdp{step}" for step in range(2, 7)]
        growth.index = pd.MultiIndex.from_arrays(
            [growth.index.year, growth.index.quarter], names=["YEAR", "QUARTER"]
        )
        return growth.round(4).to_csv().encode()

    add_file(growth_file(surveys.median()), "download.csv")
    medians = load_benchmark_data().spf_median
    for content, name in (
        (growth_file(surveys.mean()), "download.csv"),
        (spf_files()["medianGrowth.xlsx"], "meanGrowth.xlsx"),
    ):
        with pytest.raises(InputError, match="mean forecasts"):
            add_file(content, name)
    assert load_benchmark_data().spf_median is medians


def test_the_real_means_are_known_under_any_name_even_once_stored(real_data):
    path = real_data / "agencies/meanGrowth.xlsx"
    with pytest.raises(InputError, match="mean forecasts"):
        add_file(path.read_bytes(), "medianGrowth.xlsx")
    means = pd.read_excel(path, "RGDP", engine="calamine").iloc[:, 2:]
    means.index = pd.period_range("1968Q4", periods=len(means), freq="Q")
    store.save(store.StoredData(BENCHMARKS, "spf-median", "SPF median growth", means))
    assert load_benchmark_data().spf_median is None and "mean forecasts" in load_benchmark_data().problems[0]
    add_path(real_data / "spf/medianGrowth.xlsx")
    assert load_benchmark_data().spf_median is not None
