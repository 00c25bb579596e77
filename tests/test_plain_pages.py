"""The audience's pages: plain words, a headline that cannot be misread, and no work for what is not shown."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.runs.cache import user_cache
from hsbqr_core.sources.load import load_panel, read_panel
from tests.headless import in_view, opening, visit, words
from tests.past_vintages import store_archive
from tests.plain_words import jargon

pytestmark = pytest.mark.slow

US = {"data": "bundled", "prior": "blend", "predictors": "GDPC1|UNRATE|HOUST", "start": "2000Q1"}
US |= {"end": "2014Q4", "effort": "quick", "quantiles": "9", "level": "0.1"}
ABROAD = {"data": "upload", "prior": "factor", "effort": "quick"}


def swedish(last_error=0.0):
    rng = np.random.default_rng(0)
    quarters = pd.period_range("2000Q1", periods=60, freq="Q", name="date")
    growth = rng.normal(0.005, 0.005, 60)
    growth[-1] += last_error
    table = pd.DataFrame({"GDP": 100 * np.exp(growth.cumsum()), "Spread": rng.normal(size=60)}, quarters)
    return replace(read_panel(table.to_csv().encode(), "sweden.csv"), label="My data")


def test_the_list_finds_words_ids_and_flags(small):
    text = "Its CRPS at the origin (--seed 1) for UNRATE in a.csv, against US GDP in 2008Q4 -- or so."
    assert jargon(text, small) == ["CRPS", "origin", "--seed", "a.csv", "UNRATE"]


@pytest.mark.parametrize("page", ["", "present", "monitor", "drivers", "scenarios"])
@pytest.mark.parametrize(
    ("query", "economy", "unit"),
    [(US, "US ", r"\d% annualised\."), (ABROAD, "Sweden's ", r"% annualised \(.+% on the quarter\)\.")],
    ids=["US", "Sweden"],
)
@pytest.mark.usefixtures("shared_results")
def test_a_page_speaks_plainly_and_names_the_economy_and_unit(page, query, economy, unit, monkeypatch):
    app = visit(page, query | {"scenario": "replay"}, monkeypatch, swedish())
    shown = in_view(app) if page in ("", "present", "monitor") else opening(app)
    assert jargon(shown, build_sample(load_panel("bundled"), Settings())) == []
    assert economy in opening(app) and re.search(unit, opening(app))


@pytest.mark.usefixtures("shared_results")
def test_the_outlook_drivers_and_calibration_agree(monkeypatch):
    outlook, drivers, calibration = (
        visit(page, US | {"horizon": "1"}, monkeypatch) for page in ("", "drivers", "calibration")
    )
    (moved,) = re.findall(
        r"Risk is (?:higher than|lower than|about the same as) a quarter ago", opening(outlook)
    )
    assert opening(drivers).startswith(moved)
    verdict, count = re.search(r"trusted\? (.+?\.) (In \d+ past .+? right\.)", opening(calibration)).groups()
    assert verdict in in_view(outlook) and count in opening(outlook)
    assert "revised data" in opening(calibration)
    assert re.search(r"say \S+ \(horseshoe\), \S+ \(joint\) and \S+ \(factor\)", in_view(outlook))


def test_calibration_adds_the_real_time_record_where_the_vintages_are_stored(monkeypatch):
    query = US | {"prior": "factor"}
    assert "In real time" not in opening(visit("calibration", query, monkeypatch))
    store_archive()
    stored = opening(visit("calibration", query | {"seed": "1"}, monkeypatch))
    assert re.search(r"In real time, on data as then published.*: in \d+ past quarters", stored)


def test_a_ready_shock_that_eases_the_risk_says_first_that_it_is_no_forecast(monkeypatch):
    query = US | {"prior": "factor", "predictors": "GDPC1|UNRATE|FEDFUNDS", "scenario": "rates"}
    for size, is_perverse in (("1", True), ("2", True), ("-1", False)):
        said = opening(visit("scenarios", query | {"size.FEDFUNDS": size}, monkeypatch))
        before, after = map(float, re.search(r"from (\S+)% to (\S+)%", said).groups())
        assert (after > before) == said.startswith("This is a past association") == is_perverse


def test_no_warning_is_folded_away(monkeypatch):
    query = ABROAD | {"prior": "horseshoe", "quantiles": "3", "start": "2006Q1"}
    for page in ("", "present", "monitor"):
        shown = in_view(visit(page, query, monkeypatch, swedish(last_error=0.5)))
        expected = (
            ("2014Q4", "sample is short") if page != "monitor" else ("may be wrong", "few years of data")
        )
        assert [text for text in (*expected, "too coarse", "with care") if text not in shown] == []


@pytest.mark.parametrize(("page", "backtests"), [("", 2), ("present", 2), ("monitor", 3), ("drivers", 1)])
@pytest.mark.usefixtures("shared_results")
def test_a_page_asks_for_no_backtest_that_it_does_not_show(page, backtests, monkeypatch):
    asked = []
    visit(page, US | {"prior": "lasso"}, monkeypatch, asked=asked)
    assert len({run.key for run in asked if run.label.startswith("Lasso backtest")}) == backtests


def test_folds_fill_when_opened_and_precompute_covers_them(hsbqr, monkeypatch):
    chosen = {"predictors": "GDPC1|UNRATE", "start": "2017Q1", "effort": "quick", "quantiles": "5"}
    flags = [word for name, value in chosen.items() for word in (f"--{name}", value)]
    assert hsbqr("precompute", "--prior", "blend", "--months", "latest", *flags).code == 0
    size, query = user_cache().size(), chosen | {"prior": "blend", "months": "latest"}
    for page, key, text in [
        ("", "fold_The year in detail", "The chance of falling quarters"),
        ("", "fold_The forecast month by month", "as the months came in"),
        ("drivers", "fold_The parts of the remainder", "Its parts"),
        ("drivers", "fold_The strongest predictors", "across quantiles"),
    ]:
        app = visit(page, query, monkeypatch)
        assert text not in words(app)
        app.session_state[key] = True
        assert text in words(app.run())
    assert not visit("monitor", query, monkeypatch).main.toggle[0].set_value(True).run().error
    assert user_cache().size() == size
