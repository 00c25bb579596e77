import re

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from tests.browser.conftest import OFFLINE
from tests.browser.driver import serving
from tests.past_vintages import store_archive

BRIEF = "predictors=UNRATE|CPIAUCSL&window=20&effort=quick"


def test_the_monitor_fits_one_screen_and_leads_to_the_upper_tail_of_inflation(new_tab, bare):
    tab = new_tab(bare).open(f"monitor?{BRIEF}&start=1998Q1&end=2008Q4")
    expect(tab.answer).to_have_text(re.compile(r"(Growth|Unemployment) risk stands out\. There is .* US "))
    expect(tab.main).to_contain_text(re.compile(r"Risk is high: .* since 2003 had more"))
    expect(tab.page.get_by_test_id("stMetricLabel")).to_have_text(
        [
            f"{name}, 2009Q1"
            for name in ("Growth-at-Risk (5%)", "Inflation-at-Risk (95%)", "Unemployment-at-Risk (95%)")
        ]
    )
    _, inflation, unemployment = tab.page.get_by_test_id("stMetricValue").all_inner_texts()
    assert 6.9 < float(unemployment.rstrip("%")) < 10, "the rate, which stood at 6.9%, and not its change"
    year_ahead = re.findall(r"Year ahead: (\S+) at risk", tab.main.inner_text())[1]
    charts = tab.page.locator(".js-plotly-plot")
    expect(charts.locator(".hm")).to_have_count(3)
    assert charts.count() == 4
    expect(charts.nth(2)).to_be_in_viewport(ratio=1)
    tab.main.get_by_text("Every horizon up to a year").click()
    expect(charts.last).to_contain_text("4Q")
    tab.settle()

    tab.main.get_by_role("link", name="Inflation").click()
    expect(tab.answer).to_contain_text(f"inflation over the year to 2009Q4 is above {year_ahead}.")
    expect(tab.page.locator("h2.second")).to_contain_text(f"in 2009Q1 is above {inflation} on the year.")
    expect(tab.settle().main).to_contain_text("Chance that inflation exceeds 3%")
    assert "Growth-at-Risk" not in tab.main.inner_text()
    past = pd.read_csv(tab.download(tab.main.get_by_role("button", name="CSV").last))
    breaches = past.query("actual > gar")["actual"]
    assert 0 < len(breaches) < len(past) / 3
    tab.page.get_by_text("Past forecasts and what happened").scroll_into_view_if_needed()
    np.testing.assert_allclose(tab.traces(2)["Breach"], breaches, rtol=1e-4)


def test_as_of_shows_the_news_of_its_month_and_nothing_later(new_tab, home):
    store_archive(pd.period_range("2008-09", "2009-03", freq="M"))
    with serving(home, **OFFLINE) as address:
        tab = new_tab(address)
        tab.page.goto(f"{address}/?{BRIEF}&start=2001Q1&months=latest&as_of=2009-03&horizon=1")
        expect(tab.answer).to_contain_text("real GDP growth in 2009Q1")
        tab.select("As of", "2008-12")
        expect(tab.answer).to_contain_text("real GDP growth in 2008Q4")
        expect(tab.settle().main).to_contain_text("GDP to 2008Q3, monthly data to November 2008")
        expect(tab.main).to_contain_text("As it would have been in December 2008. 2008Q4 had already ended")

        buttons = tab.main.get_by_role("button", name="CSV")
        assert pd.read_csv(tab.download(buttons.first)).dropna(subset="actual")["quarter"].max() == "2008Q3"
        assert (
            pd.read_csv(tab.download(buttons.last)).dropna(subset="actual")["target_date"].max() == "2008Q3"
        )
        assert "Recession" not in tab.main.locator(".js-plotly-plot").first.text_content()

        tab.main.get_by_text("The forecast month by month").click()
        expect(tab.main).to_contain_text("November's data")
        steps = pd.read_csv(tab.settle().download(buttons.nth(2))).set_index("step")["q0.05"]
        assert list(steps.index[-2:]) == ["With October", "With November"]
        expect(tab.answer).to_contain_text(f"below {steps.iloc[-1]:z.1f}%")
        tab.main.get_by_role("radio", name="With October").click()
        expect(tab.main).to_contain_text("With October: the move by group")
