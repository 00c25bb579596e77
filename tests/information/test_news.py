from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import hsbqr_core
from hsbqr_core.checks import data_checks
from hsbqr_core.errors import InputError
from hsbqr_core.information.building import build_sample
from hsbqr_core.information.design import build_design
from hsbqr_core.information.settings import Settings
from hsbqr_core.runs.execute import execute
from hsbqr_core.runs.plans import forecast_run, news_run
from hsbqr_core.sources.benchmark_data import BenchmarkData
from hsbqr_core.sources.load import load_panel
from hsbqr_core.wording.moves import pushes
from hsbqr_core.wording.news import already_ended, news_move, seen, unused_news

MONTHS = pd.period_range("1995-01", "2019-11", freq="M")
LAST, CODES = pd.Period("2019Q3"), {"orders": 5, "survey": 1, "trade": 5}


def monthly_file():
    """GDP follows its own quarter's survey. Trade comes out three months after the other two."""
    rng = np.random.default_rng(0)
    levels = 100 * np.exp(np.cumsum(0.002 + 0.01 * rng.standard_normal((2, len(MONTHS))), axis=1))
    frame = pd.DataFrame(
        {"orders": levels[0], "survey": rng.standard_normal(len(MONTHS)), "trade": levels[1]}, MONTHS
    )
    survey = frame["survey"].groupby(MONTHS.asfreq("Q")).mean().loc[:LAST]
    gdp = 1000 * np.exp((2 + 4 * survey + 0.5 * rng.standard_normal(len(survey))).cumsum() / 400)
    frame["gdp"] = gdp.set_axis(gdp.index.asfreq("M", "end"))
    frame.loc["2019-09":, "trade"] = np.nan
    return frame


def sample_of(frame, **settings):
    panel = load_panel(frame)
    monthly = panel.monthly and replace(panel.monthly, codes=CODES)
    panel = replace(panel, codes={**panel.codes, **CODES}, monthly=monthly)
    return build_sample(panel, Settings(effort="quick", **settings))


def reading(sample, origin, name, is_news):
    (place,) = [i for i, each in enumerate(sample.columns) if each == name and sample.is_news[i] == is_news]
    return sample.predictors[sample.row(pd.Period(origin)), place]


@pytest.mark.parametrize(
    ("months", "held"),
    [("0", ["2008-09"] * 3), ("1", ["2008-10"] * 3), ("2", ["2008-10", "2008-11", "2008-11"])],
)
def test_the_last_known_month_is_carried_through_the_quarter_in_every_row(months, held):
    frame = monthly_file()
    sample, orders = sample_of(frame, months=months), frame["orders"]
    running = np.mean([orders[month] for month in held])
    assert reading(sample, "2008Q3", "orders", True) == pytest.approx(
        np.log(running / orders["2008-07":"2008-09"].mean())
    )
    assert reading(sample, "2008Q3", "survey", True) == pytest.approx(
        np.mean([frame["survey"][month] for month in held])
    )


def test_a_late_series_keeps_its_lag_and_adds_no_news():
    frame = monthly_file()
    sample, trade = sample_of(frame, months="1"), frame["trade"]
    assert sample.edge.reach == {"orders": 1, "survey": 1, "trade": -2} and sample.columns.count("trade") == 1
    assert reading(sample, "2008Q3", "trade", False) == pytest.approx(
        np.log(trade["2008-07"] / trade["2008-04":"2008-06"].mean())
    )


@pytest.mark.parametrize("months", [0, 1, 2])
def test_later_months_leave_a_forecast_unchanged(months):
    frame, origin, edge = monthly_file(), pd.Period("2012Q2"), pd.Period("2012-06", "M") + months

    def fitted_on(frame):
        sample = sample_of(frame, months=str(months))
        design = build_design(sample, origin)
        return (
            sample.fingerprint(origin),
            design.x.tobytes(),
            design.x_at(origin).tobytes(),
            design.y.tobytes(),
        )

    def changed_after(month):
        changed = frame.copy()
        changed.loc[month + 1 :, ["orders", "survey"]] *= 1.01
        changed.loc[month - 2 :, "trade"] *= 1.01
        return changed

    removed = frame.loc[:edge].copy()
    removed.loc[edge - 2 :, "trade"] = np.nan
    assert fitted_on(changed_after(edge)) == fitted_on(frame) == fitted_on(removed)
    assert fitted_on(changed_after(edge - 1)) != fitted_on(frame)


def test_news_moves_the_forecast_and_its_series_is_named():
    frame = monthly_file()
    frame.loc["2019-10":, "survey"] = 0.0, -2.5
    steps = execute(news_run(sample_of(frame, months="latest"), BenchmarkData()))
    assert [str(step.month) for step in steps] == ["2019-09", "2019-10", "2019-11"]
    split = steps[-1].split
    assert steps[-1].forecast.distribution.median < steps[-2].forecast.distribution.median - 3
    assert split.series.idxmin() == "survey" and split.by_group().sum() == pytest.approx(split.total)
    assert "November's data moved" in news_move(steps) and "more risk came from activity" in pushes(split)


def test_it_says_what_it_has_seen_what_it_left_and_that_the_quarter_is_over():
    sample = sample_of(monthly_file(), months="latest")
    assert seen(sample) == "GDP to 2019Q3, monthly data to November 2019" and unused_news(sample) is None
    assert "November 2019" in unused_news(sample.replace(months="none"))
    assert already_ended(sample, LAST, pd.Period("2019-12", "M")) is None
    assert "2019Q4 has already ended" in already_ended(sample, LAST, pd.Period("2020-01", "M"))


def test_months_that_the_data_lack_are_never_made_up():
    frame = monthly_file().loc[:"2019-10"]
    sample = sample_of(frame, months="2")
    assert sample.origins[-1] == LAST - 1
    with pytest.raises(InputError, match=r"end in 2019-10.*needs 2019-11"):
        hsbqr_core.forecast(frame, months=2)
    with pytest.raises(InputError, match="end in 2010-12"):
        forecast_run(
            "horseshoe", sample.replace(end=pd.Period("2010Q4")), BenchmarkData(), pd.Period("2010Q4")
        )


def test_predictors_a_whole_quarter_past_the_target_are_news():
    quarterly = monthly_file().loc[:"2019-06"].groupby(lambda month: month.asfreq("Q")).mean()
    quarterly.loc["2019Q2", ["gdp", "survey"]] = np.nan, -1.5
    plain, latest = (
        hsbqr_core.forecast(quarterly, months=months, effort="quick") for months in ("none", "latest")
    )
    assert "predictors for 2019Q2" in " ".join(plain.attrs["notes"])
    assert latest["median"][0] == pytest.approx(2 - 4 * 1.5, abs=0.7) and plain["median"][0] > 0
    with pytest.raises(InputError, match="no monthly news"):
        hsbqr_core.forecast(quarterly, months=1)


def test_a_mistyped_month_is_named_and_kept_out_of_the_news():
    frame = monthly_file()
    frame.loc["2005-04", "orders"] *= 10
    sample = sample_of(frame, months="1")
    (warning,) = (check.sentence for check in data_checks(sample))
    assert warning.count("'orders'") == 1 and "2005-04" in warning
    assert np.nanmax(np.abs(sample.predictors[:, np.array(sample.columns) == "orders"])) < 0.1


def test_a_backlog_holds_back_the_latest_origin_alone():
    frame = monthly_file().loc[:"2019-10"].copy()
    frame.loc["2019-08":, "trade"] = np.nan
    punctual = sample_of(frame, months="1")
    frame.loc["2019-10", "orders"] = np.nan
    panel = sample_of(frame).source
    panel = replace(panel, monthly=replace(panel.monthly, usual_lags={"orders": 0}))
    one, latest = (build_sample(panel, Settings(months=months)) for months in ("1", "latest"))
    assert one.fingerprint(LAST - 1) == punctual.fingerprint(LAST - 1) != latest.fingerprint(LAST - 1)
    assert one.fingerprint(LAST) == latest.fingerprint(LAST) != punctual.fingerprint(LAST)


def test_months_past_the_next_quarter_are_not_said_to_be_seen():
    frame = monthly_file()
    frame.loc["2019-04":, "gdp"] = np.nan
    sample = sample_of(frame, months="latest")
    assert seen(sample) == "GDP to 2019Q1, monthly data to June 2019"
    assert "November 2019. News past 2019Q2" in unused_news(sample)
