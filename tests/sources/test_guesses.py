import numpy as np
import pandas as pd
import pytest

from hsbqr_core.errors import InputError
from hsbqr_core.information.target import target_of
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.options import ReadOptions

rng = np.random.default_rng(3)
QUARTERS = pd.period_range("1995Q1", periods=100, freq="Q")
GROWTH = rng.normal(2.5, 2.5, 100)
LOGS = np.log(1000) + np.cumsum(GROWTH) / 400
LEVEL, NOISE = np.exp(LOGS), rng.normal(size=100)
YEARLY = pd.Series(GROWTH).rolling(4).mean().to_numpy()


def read(columns, index=QUARTERS, **flags):
    return load_panel(pd.DataFrame(columns, index=index), ReadOptions.from_flags(flags))


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("lgdp", LOGS),
        ("gdp", LOGS),
        ("lngdp", 100 * LOGS),
        ("gdp", 100 * LOGS),
        ("log10_gdp", LOGS / np.log(10)),
        ("ln_gdp", LEVEL),
        ("gdp", LEVEL / 140),  # in trillions, and so the size of a log
        ("GDP_GR", LEVEL),
        ("gdp_vol", LEVEL),
        ("GDP, annual rate", LEVEL / 10),
        ("gdp_growth", LEVEL),
    ],
)
def test_gdp_gives_the_same_growth_however_it_is_written(name, values):
    assert target_of(read({name: values})).values.iloc[1:].to_numpy() == pytest.approx(GROWTH[1:])


def test_a_code_with_a_log_overrules_the_guess_of_logs():
    assert read({"lgdp": LOGS}, transform="lgdp=5").meaning("lgdp").kind == "level"


def test_a_calm_level_is_not_taken_for_logs():
    assert read({"employment": 1500 + np.arange(100.0)}).meaning("employment").kind == "level"


def test_growth_that_barely_moves_is_not_a_level():
    panel = read({"gdp": 7 + 0.2 * NOISE})
    assert (panel.target_form, panel.is_form_guessed) == ("growth", True)
    assert not read({"gdp": 7 + 0.2 * NOISE}, target_form="level").is_form_guessed


@pytest.mark.parametrize(
    ("name", "values", "is_yearly"),
    [
        ("gdp_yoy", GROWTH, True),
        ("gdp", YEARLY, True),
        ("gdp", GROWTH, False),
        ("gdp_yoy", YEARLY / 100, True),
    ],
)
def test_growth_on_the_year_is_known_by_name_or_values(name, values, is_yearly):
    assert (target_of(read({name: values})).span == 4) == is_yearly


@pytest.mark.parametrize(
    ("name", "values", "code"),
    [
        ("x", np.linspace(4, -0.4, 100), 2),
        ("confidence", np.r_[12 + 3 * NOISE[:90], -5 + NOISE[90:]], 1),
        ("partner", np.abs(0.6 + 0.3 * NOISE), 1),
        ("Share index, Total Return", 4000 * np.exp(np.cumsum(0.05 * NOISE)), 5),
        ("sales", np.r_[LEVEL[:99], 0], 2),
    ],
)
def test_a_guessed_code_never_stops_a_run(name, values, code):
    panel = read({"gdp": LEVEL, name: values})
    assert panel.codes[name] == code and panel.transformed[name].count() >= 99


def test_data_that_are_already_transformed_are_left_alone_but_for_a_trending_level():
    columns = {f"x{at}": rng.normal(size=100) for at in range(10)}
    codes = read(columns | {"starts": 11 + np.cumsum(0.05 * NOISE), "gdp": LEVEL}).codes
    assert [name for name, code in codes.items() if code != 1] == ["gdp"]


@pytest.mark.parametrize(
    "names",
    [
        ("Gross Domestic Product, Government Consumption, Real", "Gross Domestic Product, Real"),
        ("GDP, current prices", "GDP, constant prices"),
        ("GDP per capita, real", "GDP"),
        ("Real GDP, not seasonally adjusted", "Real GDP, seasonally adjusted"),
        ("credit_to_gdp", "PIB en volume"),
        ("Exports, % of GDP", "Estimate of GDP"),
        ("NGDP_SA_XDC", "NGDP_R_SA_XDC"),
        ("GDP (MNA.Q.Y.DE.B1GQ.EUR.V.N)", "GDP (MNA.Q.Y.DE.B1GQ.EUR.LR.N)"),
        ("UNRATE", "CLVMNACSCAB1GQDE"),
    ],
)
def test_the_target_is_real_gdp_itself(names):
    assert read(dict.fromkeys(names, LEVEL)).default_target == names[1]


def test_the_target_runs_to_the_end():
    assert read({"gdp_old": np.r_[LEVEL[:80], [np.nan] * 20], "gdp_new": LEVEL}).default_target == "gdp_new"


def test_risks_are_only_what_is_plainly_named_and_in_percent():
    rate = 7 + np.cumsum(0.1 * NOISE)
    doubtful = {
        "core_cpi": LEVEL,
        "youth_unemployment": rate,
        "unemployment": 400 * rate,
        "nominal_gdp": LEVEL,
    }
    assert read(doubtful).risks == {}
    plain = {
        "growth": "gdp",
        "inflation": "HICP",
        "unemployment": "Jobless rate",
        "house prices": "house_prices",
    }
    assert read(doubtful | dict.fromkeys(plain.values(), LEVEL) | {"Jobless rate": rate}).risks == plain


def test_only_complete_months_of_monthly_weekly_and_daily_series_are_kept():
    days = pd.date_range("2000-01-01", "2010-05-12")
    quarterly = pd.Series(LEVEL[days.to_period("Q").asi8 - 120], days)
    steps = pd.Series(np.arange(len(days)) + 100.0, days)
    columns = {
        "gdp": quarterly[days.is_quarter_end],
        "copied": quarterly[days.is_month_end],
        "monthly": steps[days.is_month_end],
        "weekly": steps[days.day_of_week == 4],
        "daily": steps[days.day_of_week < 5],
    }
    panel = read(columns, days)
    assert (
        list(panel.monthly.values) == ["monthly", "weekly", "daily"]
        and str(panel.values.index[-1]) == "2010Q1"
    )
    for name, months in panel.monthly.values.items():
        expected = columns[name].groupby(columns[name].index.to_period("M")).mean().loc[:"2010-04"]
        pd.testing.assert_series_equal(months, expected, check_names=False)


def test_rows_of_predictors_past_the_target_are_kept():
    assert read({"gdp": np.r_[LEVEL[:99], np.nan], "spread": NOISE}).values["spread"].count() == 100


def test_a_fault_stops_the_run_only_in_a_series_that_is_chosen():
    columns = {"gdp": LEVEL, "spread": NOISE, "bad": [*LEVEL[:99], "12x"]}
    assert list(read(columns, predictors="spread").values) == ["gdp", "spread"]
    for flags in (
        {},
        {"predictors": "spread|BAD"},
        {"predictors": "Your series"},
        {"predictors": "gdp", "target": "bad"},
    ):
        with pytest.raises(InputError, match="'12x' is not a number"):
            read(columns, **flags)


def test_a_fault_never_moves_the_target_to_another_series():
    with pytest.raises(InputError, match="'12x' is not a number"):
        read({"y": [*LEVEL[:99], "12x"], "spread": NOISE}, predictors="spread")
