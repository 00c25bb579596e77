"""Each page by deep link, without and with the SPF."""

import json
import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.driver import SMALL, serving


@pytest.fixture(params=["bare", "stocked"])
def tab(request, new_tab):
    opened = new_tab(request.getfixturevalue(request.param))
    opened.has_spf = request.param == "stocked"
    return opened


def test_a_deep_link_works_as_the_first_request_to_a_fresh_server(new_tab, home):
    with serving(home) as address:
        tab = new_tab(address).open(f"recessions?{SMALL}&quarter=2005Q1&horizon=2&prior=lasso")
        expect(tab.answer).to_contain_text("growth in 2005Q1 was 4.4%")
        expect(tab.main).to_contain_text("With data to 2004Q3 (the origin)")
        assert "Lasso" in tab.traces(0)


def test_recessions(tab):
    tab.open(f"recessions?{SMALL}")
    expect(tab.answer).to_contain_text("growth in 2008Q4 was -8.9%")
    expect(tab.main).to_contain_text("Origin 2007Q4 → outcome 2008Q4 (4 ahead)")
    assert ("SPF respondents" in tab.traces(0)) == tab.has_spf
    assert ("hsbqr data pull" in tab.main.inner_text()) != tab.has_spf
    assert len(tab.traces(4)["Outcome"]) == 9
    tab.page.get_by_role("button", name="Later").click()
    expect(tab.answer).to_contain_text("growth in 2009Q1")
    tab.settle().select("Episode", "Calm: 2005Q1")
    expect(tab.answer).to_contain_text("growth in 2005Q1")


def test_calibration(tab):
    tab.open(f"calibration?{SMALL}&score_from=2000Q1&more_horizons=2")
    expect(tab.answer).to_contain_text("Can US Growth-at-Risk be trusted?")
    expect(tab.main).to_contain_text("In 52 past quarters the outcome")
    assert len(tab.traces(0)["Horseshoe"]) == 52
    scores = pd.read_csv(tab.download(tab.main.get_by_role("button", name="CSV").nth(6)))
    assert (set(scores["n"]), len(scores)) == ({52}, 12 if tab.has_spf else 6)
    accuracy = tab.main.get_by_role("table").filter(has_text="RMSFE p")
    expect(accuracy).to_contain_text(f"{scores['Tail score'][0]:#.3g}")
    expect(accuracy.locator("strong").first).to_be_visible()
    dates = pd.read_csv(tab.download(tab.main.get_by_role("button", name="Each date's PIT")))
    means = dates.groupby(["horizon", "model"], sort=False)["quantile_score"].mean()
    assert list(means) == pytest.approx(list(scores["Tail score"]))
    for heading in (
        "KS p",
        "Log score",
        "Kupiec p",
        "Christoffersen p",
        "DQ p",
        "R² at 95%",
        "Crossing rate",
    ):
        expect(tab.main.get_by_role("columnheader", name=heading)).to_be_attached()


def test_compare_priors(tab):
    tab.open(f"compare?{SMALL}")
    expect(tab.answer).to_have_text(re.compile("(Use .+|The models tie) for US real GDP growth"))
    expect(tab.main).to_contain_text("US Growth-at-Risk for 2013Q1 (%, annualised) ranges from")
    for chart in (0, 1, 7, 8):
        assert tab.traces(chart).keys() >= {"Horseshoe", "Lasso", "Elastic net", "Adaptive lasso"}
    assert "Blend" in tab.traces(0)
    ranges = tab.page.locator(".js-plotly-plot").evaluate_all(
        "all => all.map(c => String(c.layout.yaxis.range))"
    )
    assert len(set(ranges[2:7])) == 1
    tab.main.get_by_role("button", name="Last 10 years").first.click()
    expect(tab.page.locator(".js-plotly-plot").nth(2)).not_to_contain_text("2000Q1")
    horseshoe = tab.settle().traces(7)["Horseshoe"]
    assert min(horseshoe[0], horseshoe[-1]) > 4 * horseshoe[20]


def test_spf(tab):
    tab.open(f"spf?{SMALL}")
    expect(tab.main).to_contain_text("Disagreement is not uncertainty")
    if not tab.has_spf:
        expect(tab.answer).to_contain_text("not stored yet")
        expect(tab.main.get_by_role("button", name="Get FRED-QD and the SPF")).to_be_enabled()
        return
    expect(tab.answer).to_contain_text("The survey's median for US real GDP growth in 2013Q1")
    assert tab.traces(0).keys() >= {"Horseshoe", "SPF respondents", "SPF plus past errors"}
    assert len(tab.traces(3)["SPF's own chance"]) == 62
    expect(tab.main).to_contain_text("Brier score")


def test_method(tab):
    expect(tab.open("method").main).to_contain_text("Simple models can win")


def test_drivers(new_tab, stocked):
    tab = new_tab(stocked).open(f"drivers?{SMALL}&start=2001Q1&end=2008Q4&prior=combined")
    expect(tab.answer).to_contain_text("a quarter ago: US Growth-at-Risk")
    expect(tab.main).to_contain_text("associations")
    change = pd.read_csv(tab.download(tab.main.get_by_role("button", name="CSV").nth(1)))
    bars = change.set_index("group")["contribution"][:-1]  # the last row is their sum
    shown = bars.drop("Remainder")
    assert shown.any()
    for longest in shown[shown != 0].groupby(shown > 0).agg(lambda way: max(way, key=abs)):
        expect(tab.answer.locator("..")).to_contain_text(f"({longest:+z.2f} pts)")
    expect(tab.page.locator(".js-plotly-plot").nth(1)).to_contain_text(f"{bars.sum():+z.1f}")
    assert {"Labour", "Housing"} <= set(bars.index)
    tab.main.get_by_text("The strongest predictors").click()
    expect(tab.main).to_contain_text("across quantiles")
    assert len(tab.traces(9)["Mean"]) == 19


def test_scenarios_open_on_a_ready_one_that_can_be_changed(new_tab, bare):
    tab = new_tab(bare).open(f"method?{SMALL}")
    tab.page.get_by_role("link", name="Scenarios").click()
    expect(tab.answer).to_contain_text("In this scenario, US Growth-at-Risk for 2013Q1 goes from")
    assert tab.settle().traces(2)["Scenario"][1] < tab.traces(2)["Baseline"][1] - 1
    tab.select("Start from the conditions of", "2012Q4 (the latest)")
    expect(tab.answer).to_contain_text("Pick a scenario")


def test_scenarios_shock_save_and_load(new_tab, bare, tmp_path):
    tab = new_tab(bare).open(f"scenarios?{SMALL}")
    assert tab.traces(0)["Scenario"] == pytest.approx(tab.traces(0)["Baseline"])
    tab.select("Shock series or groups", "Nonfarm payrolls")
    expect(tab.answer).to_contain_text("In this scenario, US Growth-at-Risk for 2013Q1 goes from")
    expect(tab.settle().page.locator(".js-plotly-plot").nth(1)).to_contain_text("Unemployment rate")
    assert tab.traces(2)["Scenario"][1:] != pytest.approx(tab.traces(2)["Baseline"][1:], abs=0.01)
    saved = tmp_path / "saved.json"
    saved.write_bytes(tab.download(tab.page.get_by_role("button", name="Save this scenario")).read_bytes())
    assert json.loads(saved.read_text())["shocks"] == [{"name": "PAYEMS", "size": -1, "unit": "sd"}]

    other = new_tab(tab.address).open(f"scenarios?{SMALL}&centre=spf")
    expect(other.error).to_contain_text("No SPF median is stored")
    other.page.get_by_role("button", name="Load a scenario").click()
    other.page.locator("input[type=file]").set_input_files(saved)
    expect(other.answer).to_have_text(tab.answer.inner_text())
