import pickle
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
from hsbqr_core.runs.plans import forecast_run
from hsbqr_core.sources.adding import add_path
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.load import load_panel
from hsbqr_core.sources.real_time import load_archive
from hsbqr_core.wording.news import record_basis
from tests.past_vintages import MONTHS, gdp_vintages, store_archive, store_gdp, store_vintage, vintage_values

ORIGIN, NOVEMBER = pd.Period("2008Q3"), pd.Period("2008-11", "M")
SURVEYS = pd.period_range("1985Q1", "2011Q4", freq="Q")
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


@pytest.mark.parametrize(
    ("release", "column"), [("first", "2009-02"), ("third", "2009-04"), ("latest", "2011-06")]
)
def test_growth_is_computed_within_the_release(release, column):
    store_archive()
    gdp = gdp_vintages()[column]
    sample = sample_of(real_time=True, release=release)
    assert sample.outcome[sample.row(ORIGIN)] == pytest.approx(400 * np.log(gdp["2008Q4"] / gdp["2008Q3"]))
    year = sample.but(horizon=4, outcome="average")
    assert year.outcome[year.row(ORIGIN - 3)] == pytest.approx(100 * np.log(gdp["2008Q4"] / gdp["2007Q4"]))


def test_the_survey_is_known_from_a_quarters_second_month_and_the_nfci_never():
    store_archive()
    for settings, known in (
        ({"as_of": NOVEMBER}, ["spf-errors"]),
        ({"as_of": NOVEMBER - 1}, []),
        ({"real_time": True}, ["spf-errors"]),
        ({"real_time": True, "months": "0"}, []),
        ({}, ["abg", "spf-errors"]),
    ):
        assert runnable(["abg", "spf-errors"], sample_of(**settings), DATA) == known


def test_late_gdp_gives_more_months_of_the_quarter_before_and_a_named_gap():
    store_archive()
    gdp = gdp_vintages().copy()
    gdp.loc[ORIGIN, ["2008-11", "2008-12"]] = np.nan
    store_gdp(gdp)
    row = hsbqr_core.forecast(as_of="2008-11", effort="quick").iloc[0]
    assert (row["origin"], row["months"]) == ("2008Q2", 4)
    record = sample_of(real_time=True)
    assert ORIGIN not in record.origins and "2008Q3" in record_basis(record)[-1]
    assert ORIGIN in record.but(months="2").origins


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
        run = forecast_run("horseshoe", sample, DATA, origin)
        knots = execute(run).distribution.knots
        assert (np.diff(knots) > 0).all()
    assert len(months) == 319
    assert late == {"2003-11": 4, "2025-10": 3, "2025-11": 4, "2026-01": 3}
