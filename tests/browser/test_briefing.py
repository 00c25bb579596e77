from urllib.parse import urlencode

from playwright.sync_api import expect

from tests.browser.driver import serving
from tests.report.reading import text_of

QUICK = {
    "start": "2002Q1",
    "end": "2009Q4",
    "effort": "quick",
    "prior": "factor",
    "predictors": "UNRATE|HOUST",
}


def test_the_outlook_page_gives_three_briefings_and_the_web_page_opens_offline(
    browser, new_tab, home, tmp_path
):
    with serving(home) as address:
        tab = new_tab(address).open(f"?{urlencode(QUICK)}")
        headline = tab.answer.inner_text()
        tab.page.get_by_role("button", name="Briefing").click()
        whole = tab.page.get_by_text("Add the whole appendix")
        whole.click()
        tab.settle().page.keyboard.press("Escape")
        expect(whole).to_be_hidden()
        tab.settle().page.get_by_role("button", name="Briefing").click()
        expect(tab.page.get_by_role("switch", name="Add the whole appendix")).to_be_checked()
        for extension in (".pptx", ".xlsx", ".html"):
            content = tab.download(tab.page.get_by_role("button", name=extension)).read_bytes()
            assert headline in text_of(extension, content)
    saved = tmp_path / "briefing.html"
    saved.write_bytes(content)

    requests, complaints = [], []
    with browser.browser.new_context(offline=True) as context:
        page = context.new_page()
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(error.message))
        page.goto(saved.as_uri())
        assert page.locator("figure").count() > 15
        expect(page.locator("figure:has(.trace path)")).to_have_count(page.locator("figure").count())
        assert page.locator(".chart").first.evaluate("chart => chart._context.showSendToCloud") is False
        command = page.locator("#command").inner_text()
        assert command.startswith("hsbqr report --data") and command.endswith("--full --out briefing.html")
    assert requests == [saved.as_uri()] and complaints == []
