import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.driver import SMALL, serving

TINY = "predictors=UNRATE|HOUST&start=2003Q1&end=2012Q4"


def test_changing_prior_and_horizon_changes_the_numbers_and_the_chart(new_tab, tmp_path):
    with serving(tmp_path / "nothing cached") as address:
        tab = new_tab(address)
        tab.page.goto(f"{address}/?prior=blend&months=latest&effort=quick")
        expect(tab.answer).to_contain_text(
            "There is a 1-in-20 chance that US real GDP growth over the year to 2027Q2 is below"
        )
        expect(tab.main).to_contain_text("US real GDP growth in 2026Q3 is below")
        expect(tab.main).to_contain_text("FRED-MD subset 2026-08")
        expect(tab.main.get_by_role("button", name="Get FRED-QD and the SPF")).to_be_visible()
        # The forecast is up while the backtest still runs, and the controls answer meanwhile.
        expect(tab.page.get_by_test_id("stProgress")).to_contain_text("Blend backtest")
        tiles, fan, density = tab.page.get_by_test_id("stMetricValue"), tab.traces(0), tab.traces(1)
        numbers = tiles.all_inner_texts()

        tab.select("Prior", "Lasso")
        expect(tab.page.get_by_test_id("stProgress")).to_contain_text("Lasso backtest")
        assert tiles.all_inner_texts() != numbers
        assert tab.traces(0)["Median"] != fan["Median"]

        tab.select("Horizon", "6 quarters ahead")
        expect(tab.answer).to_contain_text("2027Q4")
        expect(tab.page.get_by_test_id("stProgress")).to_contain_text("Lasso backtest, horizon 6")
        assert len(tab.traces(0)["GaR (5%)"]) == 6
        assert tab.traces(1)["Forecast"] != density["Forecast"]
        expect(tab.page).to_have_url(re.compile("prior=lasso&.*horizon=6"))


def test_the_download_holds_the_number_on_screen_and_the_backtest_is_drawn(new_tab, bare):
    tab = new_tab(bare).open(f"?{SMALL}&level=0.1&horizon=1")
    fan = pd.read_csv(tab.download(tab.main.get_by_role("button", name="CSV").first)).set_index("quarter")
    expect(tab.answer).to_have_text(
        "There is a 1-in-10 chance that US real GDP growth in 2013Q1 is below "
        f"{fan.loc['2013Q1', 'q0.10']:z.1f}% annualised."
    )
    assert min(tab.traces(2)["Breach"]) == pytest.approx(-8.85, abs=0.01)
    expect(tab.answer.locator("..")).to_contain_text("In 61 past quarters")
    expect(tab.main).to_contain_text("Scored on 61 outcomes from 1997Q4 to 2012Q4")


def test_the_outlook_is_short_and_its_answer_fan_and_briefing_are_on_the_first_screen(new_tab, bare):
    tab = new_tab(bare).open("?prior=blend&months=latest&predictors=GDPC1|UNRATE|PAYEMS|HOUST&start=2000Q1")
    expect(tab.main.locator(".js-plotly-plot:has(.trace)")).to_have_count(3)
    assert len(tab.main.inner_text().split()) <= 420
    briefing = tab.main.get_by_role("button", name="Briefing")
    for part in (tab.answer, tab.main.locator(".js-plotly-plot").first, briefing):
        expect(part).to_be_in_viewport(ratio=1)
    for label in ("Horizon", "Prior", "Quantile grid", "Window"):
        expect(tab.page.get_by_role("combobox", name=label).first).to_be_in_viewport()

    tab.main.get_by_role("button", name="Use the paper's horseshoe").click()
    expect(tab.page.locator(".st-key-status")).to_contain_text("· Horseshoe")
    tab.settle().main.get_by_text("The year in detail").click()
    expect(tab.main).to_contain_text("Two falling quarters in a row")


def test_a_poor_record_is_said_beside_the_number(new_tab, bare):
    tab = new_tab(bare).open(f"?{SMALL}&horizon=4&outcome=average&recipe=paper")
    expect(tab.page.get_by_test_id("stAlertContentWarning").first).to_contain_text(
        "Treat this forecast with care"
    )


def test_settings_follow_the_user_across_pages_and_into_the_presentation(new_tab, bare):
    tab = new_tab(bare).open(f"method?{TINY}&horizon=2")
    tab.select("Prior", "Elastic net")
    expect(tab.page).to_have_url(re.compile("prior=elastic-net"))
    tab.settle().page.get_by_role("link", name="Outlook").click()
    expect(tab.answer).to_contain_text("2013Q2")
    sentence = tab.settle().answer.inner_text()
    expect(new_tab(bare).open(tab.page.url.removeprefix(f"{bare}/")).answer).to_have_text(sentence)

    tab.page.get_by_role("link", name="Presentation view").click()
    expect(tab.page.get_by_test_id("stSidebar")).to_be_hidden()
    expect(tab.answer).to_have_text(sentence)
    expect(tab.main.get_by_role("button")).to_have_count(0)
    expect(tab.main).to_contain_text("The red area is the lowest 5%")


@pytest.mark.parametrize(
    ("query", "advice"),
    [
        ("window=900", "Choose a window of at most"),
        ("level=5", "outside (0, 1)"),
        ("target=NOPE", "no series 'NOPE'"),
        ("data=../../pyproject.toml", "No data are stored as"),
    ],
)
def test_impossible_settings_say_what_to_change(new_tab, bare, query, advice):
    expect(new_tab(bare).open(f"?{query}").error).to_contain_text(advice)


def test_five_sessions_at_once_get_the_same_answer(new_tab, bare):
    tabs = [new_tab(bare) for _ in range(5)]
    for tab in tabs:
        tab.page.goto(f"{bare}/?{TINY}&seed=5&horizon=1", wait_until="commit")
    for tab in tabs:
        expect(tab.main).to_contain_text("In 19 past quarters")
    assert len({tab.settle().main.inner_text() for tab in tabs}) == 1
