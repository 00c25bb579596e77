"""One made-up economy, written in many units and under many names, must mean the same."""

import numpy as np
import pandas as pd
import pytest

from hsbqr_core.analysis.shocks import Shock, direct_moves
from hsbqr_core.analysis.watched import watched_risks
from hsbqr_core.errors import InputError
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.design import build_design
from hsbqr_core.information.settings import Settings
from hsbqr_core.information.target import target_of
from hsbqr_core.sources import saved
from hsbqr_core.sources.files.decode.sheets import File
from hsbqr_core.sources.load import load_panel, read_panel
from hsbqr_core.sources.meaning import parse_unit
from hsbqr_core.sources.options import ReadOptions
from hsbqr_core.sources.own_data import OwnData

rng = np.random.default_rng(11)
QUARTERS = pd.period_range("1995Q1", periods=100, freq="Q")
LOGS = pd.Series(np.log(1000) + np.cumsum(rng.normal(2.5, 2.5, 100)) / 400, QUARTERS)
LEVEL, NOISE = np.exp(LOGS), pd.Series(rng.normal(size=100), QUARTERS)
ON_QUARTER, ON_YEAR = 100 * LEVEL.pct_change(), 100 * LEVEL.pct_change(4)
COMPOUNDED = 100 * ((LEVEL / LEVEL.shift()) ** 4 - 1)
PRICES = pd.Series(
    80 * np.exp(np.cumsum(rng.normal(0.004, 0.004, 300))), pd.period_range("1995-01", periods=300, freq="M")
)
DRIFTING = (7 + np.sin(np.arange(100) / 4) + 0.1 * NOISE).round(1)


def read(columns, filename="data.csv", **flags):
    content = pd.DataFrame(columns).rename_axis("date").to_csv().encode()
    return read_panel(content, filename, ReadOptions.from_flags(flags))


def implied_logs(panel):
    target = target_of(panel)
    return target.meaning.to_logs(target.values).dropna(), target.span


@pytest.mark.parametrize(
    ("name", "values", "unit"),
    [
        ("gdp_growth_qoq", ON_QUARTER, "% on the quarter"),
        ("GDP, % change on previous quarter", ON_QUARTER, "% on the quarter"),
        ("GDP, growth rate, previous period", ON_QUARTER, "% on the quarter"),
        ("BIP, Veränderung gegenüber dem Vorquartal", ON_QUARTER, "% on the quarter"),
        ("namq_10_gdp.Q.CLV_PCH_PRE.SCA.B1GQ.DE", ON_QUARTER, "% on the quarter"),
        ("GDP (previous quarter = 100)", ON_QUARTER + 100, "% on the quarter"),
        ("GDP q/q, not annualised", ON_QUARTER, "% on the quarter"),
        ("gdp_qoq", ON_QUARTER / 100, "fraction on the quarter"),
        ("RGDP_PCA", COMPOUNDED, "%, annualised"),
        ("GDP, Compounded Annual Rate of Change", COMPOUNDED, "%, annualised"),
        ("GDP, % change from preceding period, annual rate", COMPOUNDED, "%, annualised"),
        ("gdp_qoq_saar", COMPOUNDED, "%, annualised"),
        ("RGDP_CCA", 400 * LOGS.diff(), "%, annualised"),
        ("dlog_gdp_annualized", 400 * LOGS.diff(), "%, annualised"),
        ("GDP, % change from year ago, annual rate", ON_YEAR, "% on the year"),
        ("GDP index (same quarter of previous year = 100)", ON_YEAR + 100, "% on the year"),
        ("GDP volume, previous year=100", ON_YEAR + 100, "% on the year"),
        ("ICP.Q.U2.N.000000.4.ANR", ON_YEAR, "% on the year"),
        ("GDP, % to corresponding quarter of previous year", ON_YEAR + 100, "% on the year"),
        ("gdp_q_q", 1 + ON_QUARTER / 100, "fraction on the quarter"),
        ("GDP growth (annual %)", ON_YEAR, "% on the year"),
        ("GDP chained to previous year", LEVEL / 1000, "%, annualised"),
        ("gdp_yoy", ON_YEAR / 100, "fraction on the year"),
        ("GDP growth on a year ago (%)", ON_YEAR / 100, "fraction on the year"),
        ("gdp_yoy", ON_YEAR.dropna().map("{!r}%".format), "% on the year"),
        ("GDP, previous year's prices", LEVEL, "%, annualised"),
        ("GDP chained to previous year (2015=100)", LEVEL / 11, "%, annualised"),
        ("Saw log price index", 0.3 * LEVEL, "%, annualised"),
        ("Pine logs", LEVEL / 40, "%, annualised"),
        ("log_sales", 100 * LOGS, "%, annualised"),
        ("Log of sales", LOGS, "%, annualised"),
    ],
)
def test_the_same_growth_is_understood_in_any_unit(name, values, unit):
    panel = read({name: values})
    logs, span = implied_logs(panel)
    assert target_of(panel).unit == unit and len(logs) >= 96
    assert logs.to_numpy() == pytest.approx(LOGS.diff(span)[logs.index].to_numpy(), abs=1e-9)


@pytest.mark.parametrize(
    ("unit", "values"),
    [
        ("annualised", COMPOUNDED),
        ("Annualized log", 400 * LOGS.diff()),
        ("q/q", ON_QUARTER),
        ("% on the quarter", ON_QUARTER),
        ("quarter", ON_QUARTER / 100),
        ("year-on-year", ON_YEAR),
    ],
)
def test_a_stated_unit_outranks_the_name(unit, values):
    logs, span = implied_logs(read({"gdp_mom": values}, target_unit=unit))
    assert logs.to_numpy() == pytest.approx(LOGS.diff(span)[logs.index].to_numpy(), abs=1e-9)


def test_an_index_on_the_year_is_known_by_its_values_alone():
    growth = pd.Series(np.random.default_rng(3).normal(2.5, 2.5, 100), QUARTERS).rolling(4).mean().dropna()
    target = target_of(read({"GDP index": 100 + growth}))
    assert target.span == 4 and target.values.to_numpy() == pytest.approx(growth.to_numpy())
    assert target_of(read({"GDP index": 100 + 0.5 * NOISE.cumsum()})).form == "level"


def test_a_unit_that_cannot_hold_is_refused_with_a_way_out():
    assert target_of(read({"gdp": LEVEL}, target_unit="annualised")).form == "level"
    with pytest.raises(InputError, match=r"read as a level.*year-on-year"):
        read({"gdp": LEVEL}, target_unit="year")
    assert target_of(read({"gdp": LEVEL}, target_unit="year", target_form="growth")).span == 4
    with pytest.raises(InputError, match="'furlongs' is not a target unit"):
        parse_unit("furlongs")


@pytest.mark.parametrize(
    ("name", "values", "flags"),
    [
        ("PRICES_PCH", 100 * PRICES.pct_change(), {}),
        ("PRICES_PCA", 100 * ((PRICES / PRICES.shift()) ** 12 - 1), {}),
        ("Prices, previous month = 100", 100 * PRICES / PRICES.shift(), {}),
        ("x", 100 * PRICES.pct_change(), {"target_unit": "month"}),
    ],
)
def test_monthly_changes_give_the_growth_of_the_quarterly_average(name, values, flags):
    logs, _ = implied_logs(read({name: values}, **flags))
    expected = np.log(PRICES.groupby(PRICES.index.asfreq("Q")).mean()).diff().loc["1995Q3":]
    pd.testing.assert_series_equal(logs, expected, check_names=False)


@pytest.mark.parametrize(("name", "is_in_doubt"), [("gdp", True), ("series 1", True), ("GDP (%)", False)])
def test_growth_that_drifts_slowly_is_not_a_level(name, is_in_doubt):
    panel = read({name: DRIFTING})
    assert panel.target_form == "growth" and bool(panel.warnings) == is_in_doubt
    assert not read({name: DRIFTING}, target_unit="year").warnings


@pytest.mark.parametrize("values", [1.7 * np.exp(0.004 * NOISE.cumsum()), (LEVEL / 100).round(1)])
def test_gdp_in_trillions_is_a_level_even_if_it_stagnates_or_is_rounded(values):
    panel = read({"gdp": values})
    assert (panel.target_form, panel.warnings) == ("level", ())


def test_values_outrank_a_hint_in_a_name():
    columns = {
        "gdp": LEVEL,
        "P31G": LEVEL / 25,
        "exports_g": LEVEL / 100,
        "Growth stocks": LEVEL / 30,
        "m2_g": DRIFTING + NOISE,
    }
    assert list(read(columns).codes.values()) == [5, 5, 5, 5, 1]


def test_a_change_in_an_amount_or_a_rate_is_not_percent_growth():
    for name, values in {"Payrolls, change m/m": 200 * NOISE, "Unemployment rate, change q/q": NOISE}.items():
        assert target_of(read({name: values})).unit == "own units"


def test_a_data_set_named_after_gdp_does_not_make_its_parts_gdp():
    keys = [f"namq_10_gdp.Q.CLV10_MEUR.SCA.{item}.FR" for item in ("P51G", "B1GQ")]
    assert read(dict.fromkeys(keys, LEVEL)).default_target == keys[1]
    assert read({keys[0]: LEVEL}).risks == {}


@pytest.mark.parametrize(
    ("name", "filename", "economy"),
    [
        ("GDP_DE", "data.csv", "Germany"),
        ("MNA.Q.Y.U2.B1GQ.LR.N", "data.csv", "Euro area"),
        ("Real Gross Domestic Product for New Zealand", "data.csv", "New Zealand"),
        ("gdp", "uk_accounts.csv", "UK"),
        ("gdp", "south africa.csv", "South Africa"),
        ("GDP AT MARKET PRICES", "PIB_DE_MERCADO.csv", None),
        ("GDP_SA, in US dollars", "data.csv", None),
        ("gdp", "france_and_italy.csv", None),
    ],
)
def test_the_economy_is_named_only_where_it_is_plain(name, filename, economy):
    assert target_of(read({name: LEVEL}, filename)).economy == economy


@pytest.mark.parametrize(
    ("title", "economy", "label"),
    [
        ("Germany: real GDP", "Germany", "Real GDP growth"),
        ("Ruritania: GDP growth", "Ruritania", "GDP growth"),
        ("GDP: chained volume", None, "GDP: chained volume growth"),
        ("Output: United States", "US", "Output growth"),
        (":", None, ": growth"),
    ],
)
def test_a_title_names_the_economy_and_the_target(title, economy, label):
    panel = read({"gdp": LEVEL, "cpi": LEVEL}, title=title)
    target, other = target_of(panel), target_of(panel, "cpi")
    assert (target.title, target.economy, target.label) == (title, economy, label)
    assert (other.economy, other.label) == (economy, "Inflation")


def test_growth_that_is_named_like_its_level_is_called_growth():
    assert target_of(read({"x": ON_YEAR}, title="Peru: real GDP")).label == "Real GDP growth"


def test_a_title_and_a_unit_apply_to_stored_data():
    assert target_of(load_panel("bundled")).title == "US: Real GDP growth"
    options = ReadOptions(target="FEDFUNDS", title="America: policy rate", target_unit="percent")
    target = target_of(load_panel("bundled", options))
    assert (target.economy, target.label, target.unit) == (
        "America",
        "Change in Policy rate",
        "percentage points",
    )


def test_an_annualised_figure_is_given_on_the_quarter():
    for name, values in {"gdp": LEVEL, "RGDP_PCA": COMPOUNDED}.items():
        target = target_of(read({name: values}))
        assert target.is_annualised
        assert target.on_the_quarter(target.values.iloc[-1]) == pytest.approx(ON_QUARTER.iloc[-1])


def test_the_threshold_of_inflation_is_in_its_own_unit():
    for name, values, threshold in (("cpi_yoy", ON_YEAR, 3), ("cpi_qoq", ON_QUARTER, 0.75)):
        panel = read({"gdp": LEVEL, name: values})
        assert watched_risks(panel, Settings())["inflation"].threshold == threshold


def test_a_rate_that_is_kept_as_it_stands_has_a_level_to_forecast():
    panel = read(
        {"gdp": LEVEL, "unemployment": DRIFTING, "partner_growth": NOISE}, transform="unemployment=1"
    )
    sample = build_sample(panel, Settings(target="unemployment", outcome="level"))
    assert sample.target.unit == "%" and sample.target.values.iloc[-1] == DRIFTING.iloc[-1]
    assert sample.single(1).growth[-1] == pytest.approx(DRIFTING.diff().iloc[-1])
    with pytest.raises(InputError, match="is not one"):
        build_sample(panel, Settings(target="partner_growth", outcome="level"))


@pytest.mark.parametrize("form", ["level", "year-on-year"])
@pytest.mark.parametrize("scale", [1, 100])
def test_a_shock_moves_a_log_as_it_moves_its_level(form, scale):
    def moved(name, values, size, unit):
        sample = build_sample(read({name: values}), Settings(target_form=form))
        return direct_moves([Shock(name, size, unit)], build_design(sample, sample.origins[-1]))

    expected = moved("gdp", LEVEL, -2, "percent")
    assert moved("ln_gdp", scale * LOGS, scale * np.log(0.98), "own") == pytest.approx(expected)
    assert moved("ln_gdp", scale * LOGS, -2, "percent") == pytest.approx(expected)


def test_a_unit_and_a_title_are_saved_and_stay_with_their_target():
    content = pd.DataFrame({"gdp": ON_QUARTER, "cpi": LEVEL}).to_csv().encode()
    options = ReadOptions(target_unit="quarter", title="Peru: <b>GDP</b>")
    saved.save("mine", OwnData([File("a.csv", content)], options))
    for again in (ReadOptions(), ReadOptions(target="gdp")):
        target = target_of(load_panel("mine", again))
        assert (target.title, target.unit) == ("Peru: <b>GDP</b>", "% on the quarter")
    assert target_of(load_panel("mine", ReadOptions(target="cpi"))).title == "Inflation"


def test_data_show_prints_the_card(hsbqr, tmp_path):
    pd.DataFrame({"gdp": ON_QUARTER, "spread": NOISE}).to_csv(tmp_path / "chile.csv")
    out = " ".join(hsbqr("data", "show", tmp_path / "chile.csv", "--target-unit", "quarter").out.split())
    latest = ", ".join(f"{quarter} {value:.2f}%" for quarter, value in ON_QUARTER.iloc[-4:].items())
    for line in ("Economy: Chile", "Unit: % on the quarter", "Predictors: 2", f"Latest: {latest}"):
        assert line in out
