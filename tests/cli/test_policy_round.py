"""Several horizons and economies, a house view, the checks as data, and the calls that repeat a page."""

import json
import shlex

import numpy as np
import pandas as pd
import pytest

import hsbqr_core
from tests.headless import visit, words
from tests.report.reading import slides_before_the_appendix

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("shared_results")]
CHOSEN = {"start": "2000Q1", "end": "2007Q4", "effort": "quick", "predictors": "UNRATE|HOUST"}
QUICK = [word for name, value in CHOSEN.items() for word in (f"--{name}", value)]


@pytest.fixture
def economies(tmp_path):
    """Chile grows four points a year faster than Peru."""
    paths = []
    for country, pace in (("Chile", 0.015), ("Peru", 0.005)):
        rng = np.random.default_rng(0)
        quarters = pd.period_range("2010Q1", periods=26, freq="Q", name="date")
        gdp = 100 * np.exp(rng.normal(pace, 0.005, 26).cumsum())
        paths.append(tmp_path / f"{country.lower()}.csv")
        pd.DataFrame({"country": country, "GDP": gdp, "Spread": rng.normal(size=26)}, quarters).to_csv(
            paths[-1]
        )
    return paths


def test_a_list_of_horizons_gives_each_ones_own_row(hsbqr):
    rows = hsbqr("forecast", *QUICK, "--horizon", "1,3-4", "--format", "csv").table()
    assert list(rows["target_date"]) == ["2008Q1", "2008Q3", "2008Q4"] and list(rows["horizon"]) == [1, 3, 4]
    assert rows["gar"][1] == pytest.approx(hsbqr_core.forecast(horizon=3, **CHOSEN)["gar"][0])
    assert "2008Q4" in hsbqr("forecast", *QUICK, "--horizon", "1-4").out
    assert "breached" in hsbqr("forecast", *QUICK, "--horizon", "1,12").err


def test_economies_are_compared_and_not_joined(hsbqr, economies, tmp_path):
    flags = ["--data", economies[0], "--data", economies[1], "--compare", "--effort", "quick"]
    rows = hsbqr("forecast", *flags, "--format", "csv").table().set_index("economy")
    assert rows["gar"]["Peru"] == pytest.approx(hsbqr_core.forecast(economies[1], effort="quick")["gar"][0])
    assert rows["median"]["Chile"] - rows["median"]["Peru"] == pytest.approx(4, abs=0.1)
    assert "is worst for Peru" in hsbqr("forecast", *flags).out
    assert hsbqr("report", *flags, "--out", tmp_path / "a.pptx").code == 0
    slides = slides_before_the_appendix((tmp_path / "a.pptx").read_bytes())
    assert any("is worst for Peru" in slide.shapes.title.text for slide in slides)
    assert "at least two" in hsbqr("forecast", "--data", economies[0], "--compare").err
    assert "about one economy" in hsbqr("forecast", *flags, "--house-view", "2016Q3=1").err


def test_the_drivers_of_a_backtest_add_up_to_its_tail(hsbqr):
    rows = hsbqr("backtest", *QUICK, "--drivers", "--format", "csv").table()
    assert {"driver_labour", "driver_housing"} <= set(rows)
    np.testing.assert_allclose(rows.filter(like="driver_").sum(axis=1), rows["gar"], atol=1e-6)


def test_commands_follow_a_house_view_and_keep_the_models_figure_in_sight(hsbqr):
    own, view = hsbqr_core.forecast(**CHOSEN).iloc[0], ["--house-view", "2008Q1=1,2009=2.5"]
    result = hsbqr("forecast", *QUICK, *view, "--format", "csv")
    row = result.table().iloc[0]
    assert row["median"] == pytest.approx(100 * np.log(1.01), abs=0.02) and "compounded" in result.err
    assert (row["model_gar"], row["gar"] - row["median"]) == pytest.approx(
        (own["gar"], own["gar"] - own["median"])
    )
    assert "It is centred on the house forecast." in hsbqr("forecast", *QUICK, *view).out
    years = hsbqr_core.year_ahead(house_view={"2008Q1": 1, 2009: 2.5}, **CHOSEN).set_index("measure")
    assert years["median"]["next_year"] == pytest.approx(2.5, abs=0.02)
    assert list(years["model_gar"].dropna()) == list(hsbqr_core.year_ahead(**CHOSEN)["gar"].dropna())


def test_checks_are_given_as_data_beside_their_sentences(hsbqr):
    table = hsbqr_core.forecast(quantiles=3, **CHOSEN)
    (coarse,) = (each for each in table.attrs["checks"] if each["code"] == "coarse-grid")
    assert f"{coarse['detail']} {coarse['remedy']}" in table.attrs["warnings"] and "checks" not in table
    for command in ("forecast", "backtest", "evaluate"):
        assert (
            coarse
            in json.loads(hsbqr(command, *QUICK, "--quantiles", "3", "--format", "json").out)[0]["checks"]
        )


def test_levels_from_a_range_have_clean_names():
    table = hsbqr_core.forecast(quantiles=np.arange(0.05, 1, 0.05), **CHOSEN)
    assert list(table.filter(regex=r"^q0")) == [f"q{step / 20:.2f}" for step in range(1, 20)]


def test_a_page_offers_the_command_and_the_call_that_give_its_figure(hsbqr, monkeypatch):
    app = visit("", CHOSEN | {"prior": "factor", "months": "latest", "level": "0.1"}, monkeypatch)
    app.session_state["fold_Reproduce these figures"] = True
    shell, python = (each.value.splitlines() for each in app.run().code)
    assert hsbqr(*shlex.split(shell[1])[1:]).out.splitlines()[0] in words(app)
    assert f"{eval(python[1], {'hsbqr_core': hsbqr_core})['gar'][0]:z.1f}%" == app.metric[0].value
