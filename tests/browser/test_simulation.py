import re

import pandas as pd
import pytest
from playwright.sync_api import expect


def test_a_link_runs_a_design_whatever_the_data_settings(bare, new_tab):
    tab = new_tab(bare).open("simulation?design=dense&errors=scaled&effort=quick&target=absent")
    expect(tab.answer).to_contain_text("Elastic net comes closest")
    expect(tab.main).to_contain_text("the sidebar's settings do not apply")
    slope = tab.traces(1)
    assert slope["True"] == pytest.approx([-0.43, 0.33, 0.85, 1.37, 2.13], abs=0.01)
    assert {"Horseshoe", "Lasso", "Elastic net", "Adaptive lasso"} < slope.keys()

    buttons = tab.main.get_by_role("button", name="CSV")
    assert pd.read_csv(tab.download(buttons.nth(1)))["lasso"].tolist() == pytest.approx(slope["Lasso"])
    first = pd.read_csv(tab.download(buttons.last)).iloc[0]
    expect(tab.main).to_contain_text(f"{first['rmcb']:.3f} ±{first['rmcb_se']:.3f} [0.767]")

    tab.select("Errors", "Student t")
    expect(tab.main).to_contain_text("Heavy-tailed errors")
    expect(tab.page).to_have_url(re.compile("errors=student"))

    expect(tab.open("simulation?design=thin").error).to_contain_text("Choose from sparse, dense, block")
