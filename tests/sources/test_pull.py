import time

import pandas as pd
import pytest
import requests

from hsbqr_core.errors import InputError
from hsbqr_core.sources.load import load_benchmark_data, load_panel, stored_panels
from hsbqr_core.sources.publishers.base import REAL_TIME
from hsbqr_core.sources.publishers.registry import DOWNLOADS
from hsbqr_core.sources.pull import pull, sources_of
from hsbqr_core.sources.real_time import load_archive
from tests.loopback import EARLY_ARCHIVE, MD_ARCHIVE, VINTAGE, Publishers, fred_qd_file
from tests.past_vintages import fred_md_archive, fred_md_file, store_vintage, vintage_values


def test_a_pull_stores_everything_and_reports_progress(server):
    steps = []
    assert all(outcome.ok for outcome in pull(progress=lambda _, done, total: steps.append((done, total))))
    assert steps == [(done, 7) for done in range(7)]
    assert load_panel().label == f"FRED-QD {VINTAGE}"
    assert all(part is not None for part in vars(load_benchmark_data()).values())
    assert server.count("-qd.csv") == server.count("qd.csv?sc_lang=en&hash=1") == 1


@pytest.mark.parametrize(
    ("how", "cause", "tries"),
    [
        (403, "HTTP 403", 1),
        (404, "HTTP 404", 1),
        (429, "too many requests", 3),
        (503, "HTTP 503", 3),
        ("html", "web page", 1),
        ("cut", "cut off", 3),
        ("drop", "could not be reached", 3),
        ("hang", "in time", 3),
        ("trickle", "in time", 1),
    ],
)
@pytest.mark.slow
def test_a_failure_is_explained_keeps_the_store_and_spares_other_sources(
    server, monkeypatch, how, cause, tries
):
    pull(["spf-recess"])
    before = load_benchmark_data().spf_recess
    monkeypatch.setenv("HSBQR_TIMEOUT", "0.4")
    server.fail("prob.xlsx", how)
    started = time.monotonic()
    failed, other = pull(["spf-recess", "nfci"])
    assert time.monotonic() - started < 4
    assert not failed.ok and cause in failed.message
    assert f"{server.url}/spf/historical-data/prob.xlsx" in failed.message
    # On a busy machine the deadline may pass before a hanging server's last try.
    assert server.count("prob.xlsx") - 1 in ((2, 3) if how == "hang" else (tries,))
    assert other.ok and load_benchmark_data().spf_recess is before


def test_a_passing_failure_is_retried(server):
    server.fail("fredgraph", 429, times=2)
    assert pull(["nfci"])[0].ok


def test_offline(monkeypatch, home):
    with Publishers() as stopped:
        for name, value in (stopped.environment | {"HSBQR_TIMEOUT": "0.5"}).items():
            monkeypatch.setenv(name, value)
    assert all("could not be reached" in outcome.message for outcome in pull())
    assert not home.exists()


def test_the_wrong_content_is_not_stored(server, home):
    server.files["prob.xlsx"] = server.files["medianGrowth.xlsx"]
    server.files[f"{VINTAGE}-qd.csv"] = fred_qd_file()[:-400]
    wrong, cut = pull(["spf-recess", "fred-qd"])
    assert "SPF median growth instead" in wrong.message and "cut off" in cut.message
    assert not home.exists()


def test_without_the_page_dated_names_are_tried_and_then_current(server):
    server.fail("fred-databases", 403)
    del server.files[f"{VINTAGE}-qd.csv"]
    assert "web page" in pull(["fred-qd"])[0].message
    server.files["current.csv"] = fred_qd_file("2019Q4")
    assert "FRED-QD to 2019Q4" in pull(["fred-qd"])[0].message
    month = str(pd.Timestamp.today().to_period("M") - 2)
    server.files[f"{month.replace('-', '-rev-')}-qd.csv"] = fred_qd_file("2019Q4")
    assert f"FRED-QD {month}" in pull(["fred-qd"])[0].message


@pytest.mark.slow
def test_an_old_current_file_gets_a_warning_and_pairs_with_fred_md(server, hsbqr):
    server.fail("fred-databases", 403)
    server.fail("d.csv", "html")
    server.files["current.csv"] = fred_qd_file("2019Q4")
    age = (pd.Timestamp.today().to_period("M") - pd.Period("2020-03")).n
    assert f"Warning: The newest FRED-QD that could be fetched is at least {age} months" in (
        hsbqr("data", "pull").err
    )
    store_vintage("2020-04")
    assert load_panel().monthly is None
    server.files["current.csv"] = fred_md_file(vintage_values("2020-02"))
    assert f"{age + 1} months old" in pull(["fred-md"])[0].warning
    assert load_panel().label == "FRED-QD to 2019Q4"
    assert str(load_panel().monthly.values.index[-1]) == "2020-01"


def test_a_recent_or_a_named_vintage_gets_no_warning(server):
    month = pd.Timestamp.today().to_period("M") - 2
    server.fail("fred-databases", 403)
    server.files[f"{month}-qd.csv"] = fred_qd_file()
    assert [each.warning for each in (*pull(["fred-qd"]), *pull(["fred-qd"], "2020-05"))] == [None, None]


def test_zenodo_alone_is_told_the_clients_name(server):
    assert all(outcome.ok for outcome in pull(["euro-area", "nfci", "fred-qd"]))
    named = [address for address, agent in server.agents.items() if agent.startswith("hsbqr/")]
    assert len(named) == 2 and all(address.startswith("/api/records/") for address in named)


def test_a_broken_download_does_not_fall_back_to_an_older_vintage(server):
    server.files["current.csv"] = fred_qd_file("2019Q4")
    server.fail(f"{VINTAGE}-qd.csv", "cut")
    assert not pull(["fred-qd"])[0].ok


def test_an_old_vintage_comes_from_the_archive(server):
    assert pull(["fred-qd"], "2020-05")[0].ok
    assert "FRED-QD 2020-06 was not fetched" in pull(["fred-qd"], "2020-06")[0].message
    assert list(stored_panels()) == ["2020-05", "bundled"]
    with pytest.raises(InputError, match="as in 2026-04"):
        pull(vintage="May")


def test_a_proxy_is_used(server, monkeypatch):
    with Publishers() as proxy:
        monkeypatch.setenv("http_proxy", proxy.url)
        monkeypatch.setenv("no_proxy", "")
        monkeypatch.delenv("NO_PROXY", raising=False)
        assert pull(["nfci"])[0].ok
    assert not server.requests
    assert proxy.requests[0][1].startswith(server.environment["HSBQR_FRED_GRAPH_URL"])


def test_a_pull_brings_the_news_of_fred_qds_own_vintage_when_fred_md_is_ahead(server):
    server.files["2026-10-md.csv"] = server.files[f"{VINTAGE}-md.csv"].replace(b".5", b".6")
    server.files["fred-databases"] += b'<a href="/fred-md/monthly/2026-10-md.csv"></a>'
    assert all(outcome.ok for outcome in pull(["fred-qd", "fred-md", "gdp-vintages"]))
    assert list(stored_panels()) == [VINTAGE, "bundled", "md-2026-10"]
    pd.testing.assert_frame_equal(load_panel().monthly.values, load_panel("bundled").monthly.values)


@pytest.mark.slow
def test_a_real_time_pull_keeps_what_arrived_and_fetches_only_the_rest(server):
    server.files["2026-rev-03-md.csv"] = fred_md_file(vintage_values("2026-03"))
    server.files["fred-databases"] = server.files["fred-databases"].replace(b"2015-01-to", b"2025-12-to")
    recent = MD_ARCHIVE.replace("2015-01", "2025-12")
    server.files[recent] = fred_md_archive(["2025-12"])
    server.fail(EARLY_ARCHIVE, "cut", times=3)
    _, failed, _ = pull(sources_of(REAL_TIME))
    assert (
        not failed.ok and "cut off" in failed.message and "still missing: 1999-08, 1999-09" in failed.message
    )
    assert list(load_archive().months.astype(str)) == ["2025-12", "2026-03", VINTAGE]
    assert all(outcome.ok for outcome in pull(sources_of(REAL_TIME)))
    assert len(load_archive().months) == 15
    assert server.count(recent) == server.count("2026-rev-03") == 1


def test_archives_are_found_without_the_page(server):
    server.fail("fred-databases", 403)
    assert pull(["fred-qd"], "2019-01")[0].ok
    assert "archive runs from 2018-05" in pull(["fred-qd"], "2010-01")[0].message


def test_months_after_an_archive_that_ends_early_are_fetched_one_by_one(server):
    server.fail("fred-databases", 403)
    server.fail(EARLY_ARCHIVE, 404)
    del server.files[MD_ARCHIVE]
    server.files[MD_ARCHIVE.replace("2025", "2024")] = fred_md_archive(["2024-12"])
    store_vintage("2025-02")
    pull(["fred-md-archive"])
    assert (server.count("/2025-01-md.csv"), server.count("/2025-02-md.csv")) == (1, 0)


@pytest.mark.slow
def test_a_mirror_is_never_left_for_the_publisher(server, monkeypatch):
    """The mirror's copies of the page and of the record still name the real sites."""
    asked, get = [], requests.get

    def only_the_mirror(url, **options):
        asked.append(url)
        return get(url if url.startswith(server.url) else "no-address", **options)

    monkeypatch.setattr(requests, "get", only_the_mirror)
    server.files["fred-databases"] = server.files["fred-databases"].replace(
        b'"/', b'"https://www.stlouisfed.org/'
    )
    server.files["latest"] = server.files["latest"].replace(server.url.encode(), b"https://zenodo.org")
    assert all(outcome.ok for outcome in pull(list(DOWNLOADS)))
    monkeypatch.delenv("HSBQR_FREDQD_PAGE_URL")
    assert pull(["fred-qd"], "2020-05")[0].ok
    assert [url for url in asked if not url.startswith(server.url)] == []
