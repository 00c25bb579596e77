from playwright.sync_api import expect

from tests.browser.driver import SMALL, serving
from tests.loopback import workbook
from tests.past_vintages import MONTHS, fred_md_archive, gdp_rows, gdp_vintages
from tests.report.reading import text_of
from tests.world_files import made_up


def test_from_a_pull_to_the_euro_areas_monitor(new_tab, home, server):
    with serving(home) as address:
        tab = new_tab(address).open("data?effort=quick&quantiles=9&start=2012Q1")
        expect(tab.main).to_contain_text("CC BY-NC 4.0")
        assert not server.requests
        tab.page.get_by_role("button", name="Get the euro area").click()
        expect(tab.answer).to_contain_text("Euro area (EA-MD-QD 2026-08)")
        tab.settle().page.get_by_role("link", name="Monitor").click()
        for words in ("Growth →", "Inflation →", "Unemployment →", "Germany", "Greece"):
            expect(tab.main).to_contain_text(words)
        assert tab.settle().traces(0)["Median"] and tab.error.count() == 0


def test_an_uploaded_archive_opens_its_months(new_tab, home):
    files = {
        "a.zip": fred_md_archive(MONTHS[44:48]),
        "b.xlsx": workbook({"routput": gdp_rows(gdp_vintages())}),
    }
    with serving(home) as address:
        tab = new_tab(address).open(f"data?{SMALL}")
        tab.page.locator("input[type=file]").set_input_files(
            [{"name": name, "mimeType": "application/zip", "buffer": file} for name, file in files.items()]
        )
        expect(tab.main).to_contain_text("4 FRED-MD vintages, 2008-09 to 2008-12")
        expect(tab.page.get_by_role("combobox", name="As of")).to_be_enabled()


def test_from_a_name_to_mexicos_outlook_and_deck(new_tab, home, server):
    server.world = made_up(first="2015-01")
    server.fail("WS_SPP", 404)
    with serving(home) as address:
        tab = new_tab(address).open("data?effort=quick&quantiles=9&level=0.1")
        tab.select("Economy", "MEX")
        assert not server.requests
        tab.page.get_by_role("button", name="Get Mexico").click()
        expect(tab.answer).to_contain_text("Mexico's real GDP growth")
        expect(tab.main).to_contain_text("Only its predictors are missing")
        assert "data=world-mex" in tab.settle().page.url and tab.error.count() == 0
        tab.page.get_by_role("button", name="Briefing").click()
        deck = text_of(".pptx", tab.download(tab.page.get_by_role("button", name=".pptx")).read_bytes())
        assert tab.answer.inner_text() in deck and "Mexico (World Bank 2025-03)" in deck
