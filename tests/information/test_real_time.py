import pickle
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import hsbqr_core
from hsbqr_core.errors import InputError
from hsbqr_core.forecasting.models.registry import runnable
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.design import build_design
from hsbqr_core.information.sample import Snapshot
from hsbqr_core.information.settings import Settings
from hsbqr_core.runs.cache import user_cache
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import backtest_run, forecast_run
from hsbqr_core.sources.adding import add_path
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.real_time import load_archive
from hsbqr_core.wording.real_time import record_basis
from tests.checks.test_data import said
from tests.past_vintages import MONTHS, gdp_vintages, store_archive, store_gdp, store_vintage, vintage_values

pytestmark = pytest.mark.slow

ORIGIN, NOVEMBER = pd.Period("2008Q3"), pd.Period("2008-11", "M")
SURVEYS = pd.period_range("1985Q1", "2019Q4", freq="Q")
DATA = BenchmarkData(
    spf_median=pd.DataFrame({f"drgdp{step}": 2 + np.sin(SURVEYS.asi8) for step in range(2, 7)}, SURVEYS),
    nfci=pd.Series(np.cos(SURVEYS.asi8), SURVEYS),
)


def sample_of(**settings):
    return build_sample(load_panel("bundled"), Settings(effort="quick", **settings))


def afresh(data=DATA, **settings):
    user_cache().clear()
    sample = sample_of(**settings)
    return execute(forecast_run(sample.settings.prior, sample, data, ORIGIN)).distribution.knots


@pytest.mark.parametrize(
    "settings",
    [
        {"as_of": NOVEMBER},
        {"real_time": True, "prior": "combined"},
        {"real_time": True, "horizon": 2, "outcome": "average", "release": "latest"},
        {"real_time": True, "target": "UNRATE", "outcome": "level"},
        {"real_time": True, "target_form": "year-on-year"},
    ],
)
def test_later_vintages_and_surveys_leave_a_forecast_unchanged(settings):
    store_archive(MONTHS[(MONTHS >= "2007-06") & (MONTHS <= NOVEMBER)])
    gdp, survey = gdp_vintages(), DATA.spf_median
    store_gdp(gdp.loc[:ORIGIN, :"2008-12"])
    then = afresh(replace(DATA, spf_median=survey.loc[: ORIGIN + 1]), **settings)

    for month in MONTHS[MONTHS > NOVEMBER]:
        store_vintage(month, vintage_values(month) ** 1.1)
    store_gdp(pd.concat([gdp.loc[:, :"2008-12"], gdp.loc[:, "2009-01":] ** 1.2], axis="columns"))
    later = replace(DATA, spf_median=survey.mask(np.tile(SURVEYS > ORIGIN + 1, (5, 1)).T, 9), nfci=-DATA.nfci)
    np.testing.assert_allclose(afresh(later, **settings), then, atol=1e-9)

    store_vintage(NOVEMBER, vintage_values(NOVEMBER) ** 1.1)
    assert not np.allclose(afresh(later, **settings), then)


@pytest.mark.parametrize("months", [0, 1, 2])
def test_a_row_of_the_record_is_that_months_outlook(months):
    store_archive()
    month = pd.Period("2008-10", "M") + months
    np.testing.assert_array_equal(afresh(real_time=True, months=str(months)), afresh(as_of=month))
    row = hsbqr_core.forecast(as_of=str(month), effort="quick").iloc[0]
    assert (row["origin"], row["months"], row["vintage"]) == ("2008Q3", months, str(month))
    assert np.isnan(row["actual"])


def test_the_known_quarters_of_growth_on_the_year_are_those_of_the_vintage():
    store_archive()
    gdp = gdp_vintages()["2008-12"]  # as known at the end of November
    for timing in ({"real_time": True}, {"as_of": NOVEMBER}):
        sample = sample_of(target_form="year-on-year", **timing)
        assert sample.known_part(ORIGIN) == pytest.approx(100 * np.log(gdp["2008Q3"] / gdp["2007Q4"]))


@pytest.mark.parametrize(
    ("release", "column"), [("first", "2009-02"), ("third", "2009-04"), ("latest", "2011-06")]
)
def test_growth_is_computed_within_the_release(release, column):
    store_archive()
    gdp = gdp_vintages()[column]
    sample = sample_of(real_time=True, release=release)
    assert sample.outcome[sample.row(ORIGIN)] == pytest.approx(400 * np.log(gdp["2008Q4"] / gdp["2008Q3"]))
    year = sample.replace(horizon=4, outcome="average")
    assert year.outcome[year.row(ORIGIN - 3)] == pytest.approx(100 * np.log(gdp["2008Q4"] / gdp["2007Q4"]))


def test_the_survey_is_known_from_a_quarters_second_month_and_the_nfci_never():
    store_archive()
    for settings, known in (
        ({"as_of": NOVEMBER}, ["spf-errors"]),
        ({"as_of": NOVEMBER - 1}, ["spf-errors"]),
        ({"real_time": True}, ["spf-errors"]),
        ({"real_time": True, "months": "0"}, []),
        ({}, ["abg", "spf-errors"]),
    ):
        assert runnable(["abg", "spf-errors"], sample_of(**settings), DATA) == known


@pytest.mark.parametrize(
    ("month", "is_out"), [("2008-10", False), ("2008-11", True), ("2019-02", False), ("2019-03", True)]
)
def test_each_origin_has_its_survey_once_that_is_out(month, is_out):
    """2019Q1's was put off to March."""
    month = pd.Period(month, "M")
    for each in (month - 3, month):
        store_vintage(each)
    store_gdp(gdp_vintages("2008-01", "2019-06"))
    origin, news = month.asfreq("Q") - 1, str((month.month - 1) % 3)
    other = replace(DATA, spf_median=DATA.spf_median.mask(np.tile(origin + 1 == SURVEYS, (5, 1)).T, 9))
    sample = sample_of(as_of=month, start=origin - 60)
    surveyed = execute(backtest_run("spf-errors", sample, DATA)).origins
    assert list(surveyed) == list(sample.origins[: None if is_out else -1])
    assert (f"SPF of {origin + 1} came out in" in record_basis(sample)[-1]) != is_out
    for each in (sample, sample_of(real_time=True, months=news)):
        one, two = (execute(forecast_run("combined", each, data, origin)) for data in (DATA, other))
        assert np.array_equal(one.distribution.knots, two.distribution.knots) != is_out


def test_an_end_ignores_all_that_was_published_later():
    def record():
        return hsbqr_core.backtest(real_time=True, end="2008Q3", predictors=["UNRATE"], release="latest")

    store_archive(MONTHS[(MONTHS >= "2007-06") & (MONTHS <= "2008-09")])
    store_gdp(gdp_vintages(last="2008-10"))
    then = record()
    store_archive(MONTHS[MONTHS >= "2007-06"])
    pd.testing.assert_frame_equal(record(), then)
    assert then["vintage"].iloc[-1] == "2008-08" and then["actual"].isna().tolist()[-2:] == [False, True]
    with pytest.raises(InputError, match="2007-06, is later than the end"):
        sample_of(real_time=True, end=pd.Period("2007Q1"))


def test_a_chosen_series_is_followed_through_a_change_of_id_and_named_where_it_lacks():
    store_gdp(gdp_vintages())
    for month in pd.period_range("2007-11", "2009-02", freq="M")[::3]:
        values = vintage_values(month)
        if month.month != 5:
            values["VIXCLSx" if month.year > 2008 else "VXOCLSx"] = values["UNRATE"].mask(
                (month.month == 8) & (values.index.year < 2000)
            )
        store_vintage(month, values)
    for name in ("vixclsx", "VXOCLSx"):
        record = sample_of(real_time=True, predictors=(name, "GS10"))
        used = [set(build_design(record, origin).columns) - {"GS10"} for origin in record.origins]
        assert used == [{"VXOCLSx"}, {"VXOCLSx"}, set(), set(), {"VXOCLSx"}, {"VIXCLSx"}]
        assert "under the id 'VXOCLSx' in 2007Q3 to 2007Q4 and 2008Q3" in record_basis(record)[-1]
        assert re.search("'VIXCLSx' is not used at 2 of 6.*2008Q1 to 2008Q2", said(record))
    then = sample_of(as_of=NOVEMBER, target="VIXCLSx")
    assert then.target.column == "VXOCLSx" and "'VXOCLSx' for 'VIXCLSx'" in then.panel.notes[-1]
    assert len(sample_of(real_time=True, target="VIXCLSx").origins) == 4


@pytest.mark.parametrize("first", ["2006-01", "2008-04"])
def test_an_origin_whose_vintage_has_little_of_the_target_is_left_out_and_named(first):
    store_archive(MONTHS[36:52])
    values = vintage_values(NOVEMBER)
    store_vintage(NOVEMBER, values.assign(INDPRO=values["INDPRO"].loc[first:]))
    rows = hsbqr_core.backtest(real_time=True, target="INDPRO", predictors=["UNRATE"])
    assert list(rows["origin"]) == ["2007Q4", "2008Q1", "2008Q2", "2008Q4"]
    assert "too little of the past of 'INDPRO': 2008Q3." in " ".join(rows.attrs["notes"])


def test_vintages_before_2015_are_called_reconstructions():
    store_gdp(gdp_vintages("2014-01", "2015-06"))
    for month in ("2014-11", "2015-02"):
        store_vintage(month)
    samples = (
        sample_of(real_time=True),
        sample_of(as_of=pd.Period("2014-11")),
        sample_of(as_of=pd.Period("2015-02")),
    )
    assert ["reconstructions" in " ".join(record_basis(each)) for each in samples] == [True, True, False]


def test_late_gdp_gives_more_months_of_the_quarter_before_and_a_named_gap():
    store_archive()
    gdp = gdp_vintages().copy()
    gdp.loc[ORIGIN, ["2008-11", "2008-12"]] = np.nan
    store_gdp(gdp)
    row = hsbqr_core.forecast(as_of="2008-11", effort="quick").iloc[0]
    assert (row["origin"], row["months"]) == ("2008Q2", 4)
    record = sample_of(real_time=True)
    assert ORIGIN not in record.origins and "2008Q3" in record_basis(record)[-1]
    with pytest.raises(InputError, match=r"from 2008Q3: no stored vintage.*such as 2008Q2 or 2008Q4"):
        record.check_origin(ORIGIN)
    assert ORIGIN in record.replace(months="2").origins


def test_a_task_sent_elsewhere_carries_its_vintage(monkeypatch, tmp_path):
    store_archive()
    (task,) = forecast_run("historical", sample_of(real_time=True), DATA, ORIGIN).tasks
    sent, expected = pickle.loads(pickle.dumps(task.compute)), task.compute(1)
    assert isinstance(sent.sample, Snapshot) and sent.sample.quarters[-1] == ORIGIN
    np.testing.assert_array_equal(sent(1)["knots"], expected["knots"])


def test_vintages_never_stand_in_for_a_users_file(tmp_path):
    with pytest.raises(InputError, match="data pull --real-time"):
        hsbqr_core.forecast(as_of="2008-11")
    store_archive()
    with pytest.raises(InputError, match="Leave out --data"):
        hsbqr_core.forecast(tmp_path / "mine.csv", as_of="2008-11")


def test_every_published_vintage_gives_a_forecast(real_data):
    for path in [*real_data.glob("realtime/*md*.zip"), real_data / "realtime/routputMvQd.xlsx"]:
        add_path(path)
    months, late = load_archive().months, {}
    for month in months:
        sample = sample_of(as_of=month, quantiles=(0.05, 0.5, 0.95))
        origin = sample.quarters[-1]
        design = build_design(sample, origin)
        assert all(np.isfinite(each).all() for each in (design.x, design.y, design.x_at(origin)))
        assert sample.is_news[design.used].sum() > 60
        if sample.edge.used > 2:
            late[str(month)] = sample.edge.used
        if month.month == 1 or str(month) in late:  # a finite design is all that the sampler needs
            knots = execute(forecast_run("horseshoe", sample, DATA, origin)).distribution.knots
            assert (np.diff(knots) > 0).all()
    assert len(months) == 319
    assert late == {"2019-01": 3, "2025-10": 3, "2025-11": 4, "2026-01": 3}
