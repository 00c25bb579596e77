"""Two members of an archive with one id, and a store that holds the wrong one."""

import io
import json
import zipfile

import pandas as pd
import pytest

from hsbqr_core.errors import InputError
from hsbqr_core.sources import store
from hsbqr_core.sources.adding import add_file
from hsbqr_core.sources.inventory import stored_problems
from hsbqr_core.sources.load import read_panel
from hsbqr_core.sources.publishers.base import EURO_AREA
from hsbqr_core.sources.publishers.euro_area import SHELF
from hsbqr_core.sources.publishers.st_louis import FRED_QD
from hsbqr_core.sources.pull import pull
from hsbqr_core.sources.stored import economies, load_stored_panel
from tests.headless import visit
from tests.loopback import EURO_ARCHIVE, QD_ARCHIVE, euro_archive, euro_sheets, euro_workbook, fred_qd_file
from tests.past_vintages import zipped

QUICK = {"effort": "quick", "prior": "factor"}


def stored_prices():
    return load_stored_panel("euro-area-de").monthly.values["HICPOV_DE"].iloc[:24].tolist()


def adjusted_prices():
    header, *rows = euro_sheets("DE")["data"]
    return [row[header.index("HICPOV_DE")] for row in rows[:24]]


def store_as_earlier_releases_did(is_raw):
    """They wrote no `file_name`."""
    for code in ("DE", "EA"):
        add_file(euro_workbook(code, is_raw), f"{code}data.xlsx")
    for file in store.stored_files(SHELF):
        with zipfile.ZipFile(file.path) as packed:
            about, rows = json.loads(packed.read("about.json")), packed.read("rows.npy")
        del about["file_name"]
        store.write(
            SHELF.folder / f"{file.id}.npz", zipped({"about.json": json.dumps(about), "rows.npy": rows})
        )


def accused():
    return [name for name, panel in economies(EURO_AREA).items() if panel.warnings]


@pytest.mark.parametrize("is_raw_first", [False, True])
def test_a_pull_stores_the_adjusted_workbooks_in_either_order(server, is_raw_first):
    server.files[EURO_ARCHIVE] = euro_archive(is_raw_first)
    (outcome,) = pull([EURO_AREA])
    assert outcome.ok and "raw/ were passed over" in outcome.message and "replaced" not in outcome.message
    assert stored_prices() == adjusted_prices() and not accused()


def test_a_raw_copy_does_not_stand_in_for_a_damaged_workbook():
    members = {"DEdata.xlsx": b"PK\x03\x04 cut off", "raw/DEdata.xlsx": euro_workbook("DE", is_raw=True)}
    with pytest.raises(InputError, match="Nothing in the archive"):
        add_file(zipped(members), "a.zip")


def test_adjusted_workbooks_may_be_kept_in_a_folder_called_raw():
    assert not add_file(zipped({"data/raw/DEdata.xlsx": euro_workbook("DE")}), "a.zip").notices
    assert stored_prices() == adjusted_prices()


def test_of_two_members_with_one_id_the_second_is_named_and_left_out_every_time():
    members = {"b/DEdata.xlsx": euro_workbook("DE", is_raw=True), "a/Germany.xlsx": euro_workbook("DE")}
    for _ in range(2):
        receipt = add_file(zipped(members | {"c/copy.xlsx": euro_workbook("DE")}), "a.zip")
        (problem,) = receipt.problems
        assert problem.startswith("b/DEdata.xlsx was left out: a/Germany.xlsx was stored")
        assert stored_prices() == adjusted_prices() and len(receipt.entries) == 1


def test_a_revision_supersedes_its_first_file_and_says_so():
    members = {"2020-05-qd.csv": fred_qd_file("2019Q4"), "2020-rev-05-qd.csv": fred_qd_file("2020Q1")}
    receipt = add_file(zipped(members), "a.zip")
    assert not receipt.problems and "for its revision" in receipt.notices[0]
    assert load_stored_panel("2020-05").values.index[-1] == pd.Period("2020Q1")


def test_a_vintage_that_the_publishers_archive_holds_twice_is_named(server):
    server.files[QD_ARCHIVE] = zipped(
        {"a/2020-05.csv": fred_qd_file("2020Q1"), "b/2020-05.csv": fred_qd_file("2019Q4")}
    )
    assert "also holds b/2020-05.csv" in pull([FRED_QD.name], "2020-05")[0].message


@pytest.mark.parametrize("reader", [add_file, read_panel])
def test_one_path_with_two_contents_is_refused(reader):
    content = io.BytesIO(zipped({"2020-05.csv": fred_qd_file("2020Q1")}))
    with zipfile.ZipFile(content, "a") as archive, pytest.warns(UserWarning, match="Duplicate"):
        archive.writestr("2020-05.csv", fred_qd_file("2019Q4"))
    with pytest.raises(InputError, match="two different files"):
        reader(content.getvalue(), "a.zip")


def test_a_raw_workbook_on_its_own_is_warned_of():
    raw = euro_workbook("DE", is_raw=True)
    assert "Not seasonally adjusted: Germany" in add_file(raw, "DEdata.xlsx").notices[0]
    assert [check.code for check in read_panel(raw, "DEdata.xlsx").warnings] == ["unadjusted-copy"]
    add_file(euro_workbook("EA"), "EAdata.xlsx")
    assert accused() == ["Germany"]


def test_a_correct_store_of_an_earlier_release_is_not_accused():
    store_as_earlier_releases_did(is_raw=False)
    assert not accused() and not stored_problems()


def test_a_store_that_an_earlier_release_pulled_is_noticed_until_it_is_pulled_again(server, hsbqr):
    store_as_earlier_releases_did(is_raw=True)
    assert accused() == ["Euro area", "Germany"]
    assert hsbqr("data", "list").err.count("hsbqr data pull --euro-area") == 1
    pull([EURO_AREA])
    assert stored_prices() == adjusted_prices() and not accused() and not stored_problems()


@pytest.mark.slow
@pytest.mark.usefixtures("shared_results")
def test_the_forecast_and_the_pages_say_to_pull_again(hsbqr, monkeypatch):
    store_as_earlier_releases_did(is_raw=True)
    forecast = hsbqr("forecast", "--data", "euro-area-de", "--effort", "quick", "--prior", "factor")
    assert "Warning" in forecast.err and "hsbqr data pull --euro-area" in forecast.err
    outlook = visit(None, {"data": "euro-area-de", **QUICK}, monkeypatch)
    assert any("not seasonally adjusted" in box.value.lower() for box in outlook.warning)
    data_page = visit("data", {}, monkeypatch)
    assert any("Pull the data again" in box.value for box in data_page.warning)
