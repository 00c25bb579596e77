import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.driver import SMALL, serving
from tests.loopback import KEY, VINTAGE, nfci_file

HOSTILE = "![x](/a.png) <b>gdp</b> www.example.invalid :smile:"


def forecast_with_it(tab):
    tab.settle().page.get_by_role("button", name="Forecast with this file").click()
    expect(tab.answer).to_contain_text("There is a 1-in-20 chance")
    # The fan needs more fits than the headline, and until they end the density is the first chart.
    expect(tab.page.locator(".js-plotly-plot").first).to_contain_text("Median")


def test_from_upload_to_fan_chart_in_one_session_only(new_tab, bare, tmp_path):
    rng = np.random.default_rng(0)
    quarters = pd.period_range("2000Q1", "2014Q4", freq="Q")
    countries = [
        pd.DataFrame(
            {
                "date": quarters,
                "country": name,
                "spread": rng.normal(size=60),
                HOSTILE: rng.normal(mean, 2, 60),
            }
        )
        for name, mean in (("Norland", 2), ("Sudland", 50))
    ]
    pd.concat(countries).to_csv(tmp_path / "mine.csv", sep=";", decimal=",", index=False)
    tab = new_tab(bare).open("data?tab=own&effort=quick&quantiles=9&horizon=1")
    tab.page.locator("input[type=file]").set_input_files(tmp_path / "mine.csv")
    expect(tab.error).to_contain_text("several countries")
    tab.settle().select("Country", "Sudland")
    expect(tab.main).to_contain_text("Read 2 series, 2000Q1 to 2014Q4")
    tab.settle().select("The target is", "Already a growth rate")
    forecast_with_it(tab)

    expect(tab.settle().answer).to_contain_text(f"{HOSTILE} in 2015Q1")
    expect(tab.main).to_contain_text("The sample is short")
    assert tab.traces(0)["Median"][-1] == pytest.approx(50, abs=1.5)
    assert tab.page.locator(".js-plotly-plot").nth(2).evaluate("c => c.layout.shapes?.length ?? 0") == 0
    expect(tab.page.locator("img, a[href*='example.invalid']")).to_have_count(0)
    expect(new_tab(bare).open("?data=upload").error).to_contain_text(
        "only the browser session that uploaded it"
    )
    tab.page.get_by_role("link", name="SPF").click()
    expect(tab.answer).to_have_text("The survey cannot be set beside this forecast.")


def test_every_users_file_gives_a_fan_chart(new_tab, bare, real_data):
    tab = new_tab(bare).open("data?tab=own&effort=quick&quantiles=9&horizon=1")
    for name, quarter in {
        "GaR-data.csv": "2026Q1",
        "DataVulnerability.xls": "2016Q4",
        "example_data.csv": "2018Q3",
        "GaR_panel.xlsx": "2021Q4",
        "fredqd_resaved_current.csv": "2022Q1",
    }.items():
        tab.page.get_by_role("link", name="Data").click()
        tab.page.locator("input[type=file]").set_input_files(real_data / "user" / name)
        if name != "GaR-data.csv":
            tab.page.get_by_role("button", name="Start afresh").click()
        if name == "GaR_panel.xlsx":
            expect(tab.error).to_contain_text("several countries")
            tab.settle().select("Country", "CHILE")
        # The last file's message stays up until the page's pass ends.
        expect(tab.page.get_by_test_id("stAlertContentSuccess").filter(has_text=name)).to_be_visible()
        forecast_with_it(tab)
        expect(tab.answer).to_contain_text(quarter)
        assert len(tab.traces(0)["Median"]) > 1


def test_from_a_pull_to_the_spf_page_with_one_source_failing(new_tab, home, server):
    server.fail("fredgraph.csv", "html")
    with serving(home) as address:
        tab = new_tab(address).open("data")
        tab.page.get_by_role("button", name="Get FRED-QD and the SPF").click()
        expect(tab.error).to_contain_text("NFCI was not fetched")
        expect(tab.answer).to_contain_text(f"FRED-QD {VINTAGE}")
        file = {"name": "by-hand.csv", "mimeType": "text/csv", "buffer": nfci_file()}
        tab.settle().page.locator("input[type=file]").set_input_files(file)
        expect(tab.main).to_contain_text("Stored NFCI")
        expect(tab.open(f"spf?{SMALL}").answer).to_contain_text("The survey's median")
        expect(tab.main).to_contain_text(f"FRED-QD {VINTAGE}")


def test_a_fred_series_is_found_added_and_browsed_without_showing_the_key(new_tab, home, server):
    with serving(home) as address:
        tab = new_tab(address).open("data?tab=fred")
        tab.page.get_by_role("textbox", name="FRED API key").fill(KEY)
        tab.page.get_by_role("textbox", name="Search FRED").fill("spread")
        tab.settle().page.get_by_role("button", name="Search").click()
        tab.page.get_by_role("button", name="Add", exact=True).click()
        expect(tab.main).to_contain_text("Added Test Bond Spread")
        assert KEY not in tab.page.url + tab.main.inner_text()
        tab.open("data?tab=browse&browse=TESTSPREAD")
        assert tab.traces(0)["Value"][4] == pytest.approx(np.sin(np.arange(3) / 9).mean(), abs=1e-3)
        tab.main.get_by_role("combobox", name="Predictors").fill("Group: Added")
        tab.page.get_by_role("option", name="Group: Added from FRED").click()
        expect(tab.answer).to_contain_text(": 1 series")
