import gzip
import logging
import traceback

import numpy as np
import pytest

from hsbqr_core.check import warnings_among
from hsbqr_core.checks import data_checks
from hsbqr_core.errors import InputError
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.information.target import target_of
from hsbqr_core.sources.adding import add_file
from hsbqr_core.sources.inventory import remove_item, stored_items
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.publishers import fred_client
from hsbqr_core.sources.publishers.fred_series import add_fred_series, search_fred
from tests.headless import in_view, visit
from tests.loopback import KEY, fred_qd_file


@pytest.fixture(autouse=True)
def no_waiting(request, monkeypatch):
    if "rate_limit" not in request.node.name:
        monkeypatch.setattr(fred_client, "SECONDS_BETWEEN_REQUESTS", 0)


def test_search(server, monkeypatch):
    monkeypatch.setenv("FRED_API_KEY", KEY)
    assert search_fred("bond spread")[["id", "first"]].to_numpy().tolist() == [["TESTSPREAD", "1960-01-01"]]
    assert search_fred("nothing like it").empty


def test_an_added_series_joins_every_us_panel_until_it_is_removed(server):
    add_file(fred_qd_file("2019Q4"), "2020-01-qd.csv")
    assert add_fred_series(" testsales ", KEY)[0].span == "1960Q1 to 2026Q2"
    for panel in (load_panel(), load_panel("bundled")):
        assert (panel.groups["TESTSALES"], panel.codes["TESTSALES"]) == ("Added from FRED", 5)
        assert panel.values.loc["1960Q1", "TESTSALES"] == pytest.approx(
            server.series["TESTSALES"][3][:3].mean()
        )
        assert target_of(panel, "TESTSALES").label == "Test Sales growth"
    remove_item(stored_items()[-1])
    assert "TESTSALES" not in load_panel().values


def test_a_clash_and_a_late_start_are_noted(server):
    *about, observations = server.series["TESTSPREAD"]
    server.series |= {"UNRATE": (*about, observations), "LATE": (*about, observations["1990":])}
    for name in ("UNRATE", "LATE"):
        add_fred_series(name, KEY)
    assert "UNRATE is left out" in " ".join(load_panel().notes)
    (check,) = warnings_among(data_checks(build_sample(load_panel(), Settings())))
    assert (check.code, check.subject) == ("added-unused", "LATE") and "--start 1990Q1" in check.remedy


@pytest.mark.parametrize(
    ("name", "key", "code", "failure", "cause"),
    [
        ("TESTSPREAD", None, None, None, "needs a FRED API key"),
        ("TESTSPREAD", KEY[::-1], None, None, "does not accept this API key"),
        ("TESTSPREAD", f"{KEY} x", None, None, "only letters and digits"),
        ("TEST SPREAD", KEY, None, None, "only letters, digits and underscores"),
        ("UNKNOWN", KEY, None, None, "no series with that id"),
        ("TESTANNUAL", KEY, None, None, "annual"),
        ("EMPTY", KEY, None, None, "no observations"),
        ("TESTSPREAD", KEY, 5, None, "a log needs positive values"),
        ("TESTSPREAD", KEY, None, "html", "web page"),
        ("TESTSPREAD", KEY, None, 429, "too many requests"),
        ("TESTSPREAD", KEY, None, "drop", "could not be reached"),
        ("TESTSPREAD", KEY, None, "hang", "in time"),
    ],
)
@pytest.mark.slow
def test_failures_are_explained_without_the_key(server, monkeypatch, home, name, key, code, failure, cause):
    server.series["EMPTY"] = ("Empty", "", "Monthly", server.series["TESTSALES"][3][:0])
    if failure:
        monkeypatch.setenv("HSBQR_TIMEOUT", "0.3")
        server.fail("/fred/", failure)
    with pytest.raises(InputError, match=cause) as caught:
        add_fred_series(name, key, code)
    assert caught.value.__context__ is None
    assert (key or KEY) not in "".join(traceback.format_exception(caught.value))
    assert not home.exists()


def test_the_key_reaches_no_log_and_no_file(server, caplog, home):
    with caplog.at_level(logging.DEBUG):
        add_fred_series("TESTSPREAD", KEY)
    assert "series_id=TESTSPREAD" in caplog.text and KEY not in caplog.text
    (stored,) = home.rglob("*.gz")
    assert KEY.encode() not in gzip.decompress(stored.read_bytes())


def test_the_rate_limit(server):
    add_fred_series("TESTSPREAD", KEY)
    assert np.diff([moment for moment, _ in server.requests]).min() > 0.4


@pytest.mark.parametrize(
    ("title", "is_us"),
    [
        ("Real Gross Domestic Product for Germany", False),
        ("Exports in U.S. Dollars for China", False),
        ("Real Residential Property Prices for United States", True),
    ],
)
def test_us_recessions_are_shown_only_for_a_series_known_to_be_about_the_us(server, title, is_us):
    server.series["ADDED"] = (title, *server.series["TESTSALES"][1:])
    add_fred_series("ADDED", KEY)
    assert bool(target_of(load_panel(), "ADDED").recessions) == is_us
    assert target_of(load_panel()).recessions


@pytest.mark.slow
def test_the_page_that_uses_the_api_shows_freds_notice_and_links_its_terms(monkeypatch):
    shown = in_view(visit("data", {"tab": "fred"}, monkeypatch))
    assert "terms_of_use.html" in shown
    assert (
        "This product uses the FRED® API but is not endorsed or certified by the Federal Reserve Bank of "
        "St. Louis."
    ) in shown
