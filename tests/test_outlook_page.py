import re

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.sources.load import read_panel
from tests.headless import visit


@pytest.mark.slow
def test_a_seasonal_target_is_warned_of_and_one_click_gives_year_on_year_growth(monkeypatch):
    rng = np.random.default_rng(0)
    quarters = pd.period_range("2000Q1", periods=36, freq="Q", name="date")
    gdp = 100 * np.exp(rng.normal(0.005, 0.005, 36).cumsum() + np.tile([-0.05, 0.02, 0, 0.03], 9))
    table = pd.DataFrame({"GDP": gdp, "Spread": rng.normal(size=36)}, quarters)
    upload = read_panel(table.to_csv().encode(), "mine.csv")
    app = visit("", {"data": "upload", "effort": "quick"}, monkeypatch, upload)
    assert "looks seasonal" in app.warning[0].value
    next(button for button in app.button if "year-on-year" in button.label).click().run()
    assert any(
        re.search("growth in 2009Q1 is below .*% on the year", part.proto.body) for part in app.get("html")
    )
    assert not any("looks seasonal" in each.value for each in app.warning)
