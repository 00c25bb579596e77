"""Economies from the stand-in for the World Bank's API and the BIS."""

import json
from dataclasses import replace

import pandas as pd
import pytest

from hsbqr_core.sources.adding import add_file, add_path
from hsbqr_core.sources.economies import economy_named
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.pull_world import economies_to_pull, pull_economies
from tests.world_files import World, made_up, published

MEXICO = [economy_named("Mexico")]


def stored(home):
    return {path.name: path.read_bytes() for path in home.glob("data/*/*")}


def assert_same(pulled, added):
    pd.testing.assert_frame_equal(pulled.values, added.values)
    pd.testing.assert_frame_equal(pulled.monthly.values, added.monthly.values)
    assert (pulled.label, pulled.default_start, pulled.notes) == (
        added.label,
        added.default_start,
        added.notes,
    )


def test_a_pull_over_several_pages_gives_the_panel_of_the_files(server, hsbqr, monkeypatch, tmp_path):
    server.world = replace(made_up(), most_per_page=700)
    ended = hsbqr("data", "pull", "--economy", "méxico", "--economy", "UK")
    assert ended.code == 0 and "Stored United Kingdom, Mexico (World Bank 2025-03)" in ended.out
    assert "Fetching Mexico" in ended.err and server.count("page=5") and not server.count("fred")
    pulled = load_panel("world-mex")
    monkeypatch.setenv("HSBQR_HOME", str(tmp_path / "other"))
    for name, content in made_up().files().items():
        add_file(content, name)
    assert_same(pulled, load_panel("world-mex"))


def test_a_pull_of_the_published_values_gives_the_panel_of_the_workbooks(server, real_data, home):
    server.world = published(real_data / "world")
    assert all(outcome.ok for outcome in pull_economies(economies_to_pull(["MEX|Turkey", "Argentina"])))
    pulled = {id: load_panel(id) for id in ("world-mex", "world-tur", "world-arg")}
    for path in home.glob("data/world/api-*"):
        path.unlink()
    for path in (real_data / "world").glob("*.xlsx"):
        if "2010 LCU" not in path.name:
            add_path(path)
    for id, panel in pulled.items():
        assert_same(panel, load_panel(id))


@pytest.mark.parametrize(
    ("part", "how", "cause"),
    [
        ("/v2/", 404, "HTTP 404"),
        ("MEX/indicator/IPTOT", "html", "a web page"),
        ("MEX/indicator/IPTOT", "cut", "cut off"),
        ("page=2", "hang", "in time"),
    ],
)
def test_a_failed_pull_changes_nothing(server, home, monkeypatch, part, how, cause):
    pull_economies(MEXICO)
    before = stored(home)
    server.world = replace(made_up("2025-09"), most_per_page=2_000)
    server.fail(part, how)
    monkeypatch.setenv("HSBQR_TIMEOUT", "0.3" if how == "hang" else "3")
    (outcome,) = pull_economies(MEXICO)
    assert not outcome.ok and cause in outcome.message and "GemDataEXTR.zip" in outcome.message
    assert stored(home) == before


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (
            [{"message": [{"id": "175", "key": "Invalid format", "value": "Not found"}]}],
            "refused the request",
        ),
        ([{"page": 0, "pages": 0, "per_page": 0, "total": 0}, None], "sent no values"),
        ([{"page": 1, "pages": 1, "per_page": 50, "total": 9}, []], "fewer rows"),
        ({"error": 1}, "could not be read"),
    ],
)
def test_a_reply_without_data_names_its_cause(server, home, monkeypatch, reply, cause):
    monkeypatch.setattr(World, "reply", lambda *_: json.dumps(reply).encode())
    (outcome,) = pull_economies(MEXICO)
    assert not outcome.ok and cause in outcome.message and not stored(home)


def test_without_the_bis_only_its_predictors_are_missing(server, hsbqr):
    server.fail("WS_TC", 404)
    ended = hsbqr("data", "pull", "--economy", "Mexico")
    assert ended.code == 0 and "Only its predictors are missing" in ended.err
    panel = load_panel("world-mex")
    assert "CREDIT_1Y" not in panel.values and "HOUSE_PRICES" in panel.values
    assert "The BIS's file of credit is not stored, so those predictors are missing." in panel.notes


def test_one_economy_without_data_does_not_stop_the_rest_and_a_slip_fetches_nothing(server, hsbqr):
    slip = hsbqr("data", "pull", "--economy", "Kenia")
    assert slip.code and "Did you mean Kenya?" in slip.err and not server.requests
    ended = hsbqr("data", "pull", "--economy", "Chad", "--economy", "Kenya")
    assert ended.code and "no quarterly GDP for Chad" in ended.err
    assert load_panel("world-ken").economy == "Kenya" and len(economies_to_pull(["all", "MEX"])) == 88


def test_a_server_that_goes_down_is_not_asked_for_every_economy(server):
    server.fail("/country/A", 403)
    (outcome,) = pull_economies(economies_to_pull(["all"]))
    assert "from Austria on, were not tried" in outcome.message and server.count("/v2/") == 6
