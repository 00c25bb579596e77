import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr, ndtri

from hsbqr_core.analysis.year_ahead import event_records, fan, fan_kinds, path_length, year_ahead
from hsbqr_core.forecasting.distribution import LEVELS, Distribution
from hsbqr_core.forecasting.results import Backtest, Drivers, Fit, Forecast, Paths
from hsbqr_core.forecasting.spans import summed
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.settings import Settings
from hsbqr_core.sources.meaning import Meaning
from hsbqr_core.sources.panel import Panel
from hsbqr_core.topics.year_ahead import _notes

QUARTERS = pd.period_range("2005Q1", "2018Q2", freq="Q")
# 2017 totals 400. 2018 has 102 and 103 so far.
LEVEL = pd.Series([*(98 + np.sin(np.arange(48))), 99, 100, 100, 101, 102, 103], QUARTERS)
AHEAD = np.array([104, 105, 104, 106, 107, 109.0])


def sample_of(series, form, unit=None, **settings):
    names = {"gdp": "gdp"}
    meanings = {"gdp": unit} if unit else {}
    panel = Panel(
        series.to_frame("gdp"), {"gdp": 1}, names, names, "", "gdp", None, False, form, meanings=meanings
    )
    return build_sample(panel, Settings(**settings))


def paths_of(means, spread=1e-6, origin=QUARTERS[-1]):
    fit, drivers = Fit(*np.ones((2, 1)), 0.0), Drivers(0.0, np.ones(1), 0.0)
    quarters = (
        Forecast(origin, Distribution(mean + spread * ndtri(LEVELS)), fit=fit, drivers=drivers)
        for mean in means
    )
    return Paths(tuple(quarters), np.eye(len(means)))


def medians(ahead):
    return {figure.key: figure.distribution.median for figure in ahead.figures}


WHOLE = pd.Series([*LEVEL, *AHEAD], pd.period_range("2005Q1", "2019Q4", freq="Q"))
FORMS = {
    "level": (LEVEL, "level", None, 400 * np.log(WHOLE).diff()),
    "year-on-year": (LEVEL, "year-on-year", None, 100 * np.log(WHOLE).diff(4)),
    **{
        name: (rate(LEVEL), "growth", Meaning("growth", scale, "quarter", *flags), rate(WHOLE))
        for name, rate, scale, *flags in (
            ("annualised", lambda level: 400 * np.log(level).diff(), 100, True, False),
            ("quarterly", lambda level: 100 * np.log(level).diff(), 100, False, False),
            ("compounded", lambda level: 100 * ((level / level.shift()) ** 4 - 1), 100, True, True),
            ("fraction", lambda level: level.pct_change(), 1, False, True),
        )
    },
}


@pytest.mark.parametrize("name", FORMS)
def test_calendar_years_match_a_worked_case(name):
    """2018 totals 102 + 103 + 104 + 105 = 414, which is 3.5% above 400. 2019 totals 426."""
    series, form, unit, growth = FORMS[name]
    ahead = year_ahead(
        sample_of(series, form, unit, averaging="direct"), paths_of(growth.iloc[-6:], spread=1e-8)
    )
    expected = {"next_four_quarters": 100 * np.log(106 / 103), "this_year": 3.5, "next_year": 100 * 12 / 414}
    assert medians(ahead) == pytest.approx(expected, abs=1e-4)
    assert [(str(each.first), each.known) for each in ahead.figures] == [
        ("2018Q3", 0),
        ("2018Q1", 2),
        ("2019Q1", 0),
    ]


def test_a_fourth_quarter_origin_starts_a_fresh_year():
    assert [path_length(pd.Period(f"2018Q{quarter}")) for quarter in (1, 2, 3, 4)] == [7, 6, 5, 8]
    growth = FORMS["level"][3].iloc[-8:]
    ahead = year_ahead(sample_of(LEVEL, "level"), paths_of(growth, origin=pd.Period("2017Q4")))
    assert medians(ahead)["this_year"] == pytest.approx(3.5, abs=1e-4)


def test_a_rate_is_averaged_and_growth_of_unknown_scale_gives_no_calendar_year():
    rate = year_ahead(sample_of(LEVEL, "change", level=0.95), paths_of(WHOLE.diff().iloc[-6:]))
    assert medians(rate) == pytest.approx({"next_four_quarters": 106, "this_year": 103.5, "next_year": 106.5})
    assert rate.chances == {}
    unknown = year_ahead(sample_of(LEVEL.diff(), "growth"), paths_of([1, 2, 3, 6, 0, 0]))
    assert medians(unknown) == pytest.approx({"next_four_quarters": 3}, abs=1e-4)


def test_a_rate_goes_on_from_a_leap_in_its_newest_value():
    rate = pd.Series([*(4 + 0.1 * np.sin(np.arange(len(QUARTERS) - 1))), 13], QUARTERS)
    sample = sample_of(rate, "change")
    assert [jump.is_newest for jump in sample.jumps] == [True]
    assert medians(year_ahead(sample, paths_of([0] * 6)))["next_four_quarters"] == pytest.approx(13, abs=1e-4)


@pytest.mark.parametrize("form", ["level", "year-on-year"])
def test_a_leap_in_the_newest_level_leaves_out_the_calendar_years_and_says_so(form):
    ahead = year_ahead(sample_of(LEVEL * np.where(QUARTERS[-1] == QUARTERS, 1.5, 1), form), paths_of([2] * 6))
    assert medians(ahead) == pytest.approx({"next_four_quarters": 2}, abs=1e-4)
    assert "rows are left out" in _notes(ahead, {})[0]


def test_the_fan_reads_the_same_paths_three_ways():
    sample, paths = sample_of(LEVEL, "level"), paths_of(FORMS["level"][3].iloc[-6:])
    truths = FORMS["level"][3], FORMS["year-on-year"][3], 100 * WHOLE / LEVEL.iloc[-1]
    for kind, truth in zip(fan_kinds(sample), truths, strict=True):
        read = fan(sample, paths, kind)
        assert [*read.past.iloc[-3:], *(each.median for each in read.ahead)] == pytest.approx(
            list(truth.iloc[-9:]), abs=1e-4
        )


def test_the_chances_of_falls_match_quarters_that_share_only_their_scale():
    from scipy import stats

    # Given the copula's chi-square, uncorrelated quarters are independent.
    squares = stats.chi2.ppf((np.arange(2000) + 0.5) / 2000, 4)
    p = ndtr(stats.t.ppf(ndtr(-1 / 2), 4) * np.sqrt(squares / 4))
    chances = year_ahead(sample_of(LEVEL, "level"), paths_of([1] * 6, spread=2)).chances
    assert chances == pytest.approx(
        {"one_fall": np.mean(1 - (1 - p) ** 4), "two_falls": np.mean(3 * p**2 - 2 * p**3)}, abs=0.005
    )


def test_the_record_sets_the_chance_beside_the_frequency_known_then():
    growth = pd.Series(2 + 0.1 * np.sin(np.arange(len(QUARTERS))), QUARTERS)
    growth.iloc[[10, 47]] = -1
    sample = sample_of(growth, "growth", horizon=4, outcome="average", outliers="keep")
    origins = QUARTERS[[42, 44]]  # only the second has a fall within its year
    forecasts = tuple(summed(paths_of([0, 9, 9, 9], 1, origin), sample) for origin in origins)
    record = event_records(Backtest("horseshoe", sample, forecasts))["one_fall"]
    assert (record.count, record.happened, record.model) == pytest.approx((2, 1, 0.25))
    assert record.frequency == pytest.approx(((4 / 39) ** 2 + (1 - 4 / 41) ** 2) / 2)
