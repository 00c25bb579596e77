"""The navigation, the sidebar and the address."""

import re
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect

from tests.browser.driver import SMALL, serving
from tests.past_vintages import store_archive


def address_of(tab):
    return dict(parse_qsl(urlsplit(tab.settle().page.url).query))


def shows(tab, label, text):
    expect(tab.page.get_by_role("combobox", name=label).first).to_have_value(text)


def test_back_and_forward_restore_the_settings(new_tab, bare):
    tab = new_tab(bare).open(f"method?{SMALL}")
    status = tab.page.locator(".st-key-status")
    for prior in ("Elastic net", "Combined"):
        tab.select("Prior", prior)
        expect(status).to_contain_text(prior)
    tab.settle().page.get_by_role("link", name="Data", exact=True).click()
    expect(tab.answer).to_contain_text("The forecast uses")
    for step, prior in [
        ("back", "Combined"),
        ("back", "Elastic net"),
        ("back", "Horseshoe"),
        ("forward", "Elastic net"),
    ]:
        getattr(tab.settle().page, f"go_{step}")()
        expect(tab.answer).to_contain_text("1 outcome in 20")
        expect(status).to_contain_text(prior)
        shows(tab, "Prior", prior)
    assert address_of(tab)["prior"] == "elastic-net"


def test_a_fresh_visit_has_the_blend_and_the_news_and_a_risk_is_its_settings_in_the_address(new_tab, bare):
    tab = new_tab(bare).open("method")
    assert address_of(tab) == {"prior": "blend", "months": "latest", "data": "bundled"}
    expect(tab.main).to_contain_text("GDP to 2026Q2, monthly data to July")
    links = tab.page.locator(".st-key-navigation a")
    assert links.count() == 12
    assert len({link.bounding_box()["y"] for link in links.all()}) == 1

    tab.select("Risk", "Inflation")
    shows(tab, "Level", "95%")
    assert address_of(tab).items() >= {"target": "CPIAUCSL", "level": "0.95", "threshold": "3"}.items()
    tab.select("Risk", "Growth")
    shows(tab, "Level", "5%")
    assert address_of(tab) == {"prior": "blend", "months": "latest", "data": "bundled"}


def test_the_real_time_switch_stays_on_its_own_pages(new_tab, home):
    store_archive()
    with serving(home) as address:
        tab = new_tab(address).open(f"recessions?{SMALL}&effort=quick&quantiles=9")
        expect(tab.answer).to_contain_text("2008Q4 was -8.9%")
        tab.main.get_by_text("Real time", exact=True).click()
        expect(tab.main).to_contain_text("As of November 2008")
        third = tab.settle().answer.inner_text()
        tab.select("Outcomes", "First release")
        expect(tab.answer).not_to_have_text(third)

        tab.settle().main.get_by_text("By month").click()
        expect(tab.main).to_contain_text("2008Q4 as of November 2008")
        tab.settle().page.get_by_role("button", name="Later").click()
        expect(tab.main).to_contain_text("As of December 2008 (GDP to 2008Q3, monthly data to November 2008)")
        assert len(tab.settle().traces(0)["Median"]) == 11

        tab.page.get_by_role("link", name="Drivers").click()
        expect(tab.answer).to_contain_text("a quarter ago")
        expect(tab.page.locator(".st-key-status")).not_to_contain_text(re.compile("real time", re.I))
