import re

import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.driver import serving

QUERY = "predictors=UNRATE|HOUST&start=2002Q3&effort=quick&horizon=1"
NAME = "<b>June</b> *08* / =1"


def test_an_outlook_is_kept_outlives_the_server_and_is_compared_passed_on_and_removed(new_tab, home):
    with serving(home) as address:
        tab = new_tab(address).open(f"?{QUERY}&end=2008Q2")
        said = tab.traces(0)["GaR (5%)"]
        for message in (f"Kept as '{NAME}'", "already kept as"):
            if not (name := tab.page.get_by_role("textbox", name="Name")).is_visible():
                tab.main.get_by_role("button", name="Keep").click()
            name.fill(NAME)
            tab.page.get_by_role("button", name="Keep this outlook").click()
            expect(tab.page.locator("body")).to_contain_text(message)
        tab.page.close()

    with serving(home) as address:
        tab = new_tab(address).open(f"?{QUERY}&end=2008Q3")
        tab.select("Compared with", f"Compared with {NAME}")
        expect(tab.main).to_contain_text(f"in '{NAME}', which put this figure for 2008Q4 at {said[1]:z.1f}%")
        expect(tab.main).to_contain_text("Revisions to old data: none.")
        expect(tab.page).to_have_url(re.compile("since="))
        tab.settle()
        buttons = tab.main.get_by_role("button", name="CSV")
        fan = pd.read_csv(tab.download(buttons.first)).set_index("quarter")
        assert fan.loc["2008Q3":"2009Q2", "kept_q0.05"].tolist() == pytest.approx(said)
        assert len(tab.traces(1)) == 3  # today, its tail and the kept one
        kept, revisions, new_data, model, today = pd.read_csv(tab.download(buttons.nth(2)))["size"]
        assert (revisions, model) == (0, 0) and kept + new_data == pytest.approx(today)
        assert today == pytest.approx(fan.loc["2008Q4", "q0.05"])

        tab.main.get_by_role("link", name="Kept").click()
        expect(tab.main).to_contain_text("2008Q3 came in at -2.1%")
        expect(tab.main.get_by_role("cell", name=NAME)).to_be_visible()
        file = tab.download(tab.settle().main.get_by_role("button", name="Download", exact=True))
        tab.main.get_by_role("button", name="Remove…").click()
        tab.page.get_by_role("button", name="Remove it").click()
        expect(tab.answer).to_have_text("No outlook is kept yet.")
        for content, message in ((b"PK", "was not added"), (file.read_bytes(), "of 1 kept outlook.")):
            sent = {"name": "sent.hsbqr", "mimeType": "application/octet-stream", "buffer": content}
            tab.settle().main.locator("input[type=file]").set_input_files(sent)
            expect(tab.main).to_contain_text(message)
